"""Delimited text: the official layout, spreadsheets, and the exports of VizieR, SIMBAD and NED."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue.angles import is_angle
from gtoc8gui.studies.telescope.files.catalogue.frames import frame_of_preamble
from gtoc8gui.studies.telescope.files.catalogue.headings import angle_headed, meaning_of, unit_named
from gtoc8gui.studies.telescope.files.catalogue.table import (
    SourceTable,
    check_row_count,
    columns_of,
)

_DELIMITERS = ("\t", ";", ",", "|", " ")
_ROW_DELIMITERS = ("\t", ";", " ", ",", "|")  # a row's commas may be decimal ones
_PREAMBLE_LINES = 200  # searched for a header; comments do not count
_MAX_CELLS = 20_000_000  # more than a file of the largest size can fill

_BLANK_SEPARATED_HEADING = re.compile(
    r"(?:right\s+ascension|source\s+(?:id|name|number)\b|[^\s(\[]+)(?:\s*[(\[][^)\]]*[)\]])*", re.I
)
_MAY_NAME_ANGLES = re.compile(r"r\W?a|right|alpha|lon|coord|l(?:ii)?(?:\b|_|deg)", re.I)
_NUMBER_SIGN_HEADING = re.compile(r"\s*#\s*[,;\t|]\s*\w")
_RULER = re.compile(r"(?=.*[-=_])[-=_+|:;,\"\s]+")
_ARCHIVE = re.compile(r"VizieR|SIMBAD|Extragalactic\sDatabase", re.I)
_VIZIER_COLUMN = re.compile(r"^(?:#Column\t| +)(\S+)\s(.*)\[ucd=([^\]\n]*)\]", re.M)

Line = tuple[int, str]
"""A line's index and text."""


@dataclass(frozen=True)
class Layout:
    delimiter: str
    first_row: int
    """The index of the first line below any title and header."""
    headings: list[str]
    heading_line: int
    units: tuple[str, ...] = ()

    def table(self, lines: list[str], path: Path | str) -> SourceTable:
        width, rows = len(self.headings), {}
        for line, cells in self._rows(
            lines[self.first_row : table_end(lines, self.first_row)], path
        ):
            rows[line] = cells
            check_row_count(len(rows), path, line)
            if len(cells) > width:
                cause = f"has {len(cells)} cells, but {width} columns are named"
                raise InputError(f"{cause}; check the header and the delimiter", path, line)
        if width * len(rows) > _MAX_CELLS:
            raise InputError(f"has more than the limit of {_MAX_CELLS:,} cells", path)
        columns = columns_of(self.headings, list(rows.values()))
        for place, unit in enumerate(self.units[:width]):
            columns[place] = replace(columns[place], unit=unit)
        table = SourceTable(path, columns, list(rows), self.heading_line)
        return with_preamble(table, lines, self.first_row)

    def _rows(self, below: list[str], path: Path | str) -> Iterator[tuple[int, list[str]]]:
        """The line number and cells of each row that is neither empty nor a comment."""
        if self.delimiter == " ":
            below = [" ".join(line.split()) for line in below]
        kept = ("" if self._is_remark(line) else f"{line}\n" for line in below)
        reader = csv.reader(kept, delimiter=self.delimiter, skipinitialspace=True)
        number = self.first_row + 1
        try:
            for cells in reader:
                if filled := _trimmed(cells):
                    yield number, filled
                number = self.first_row + reader.line_num + 1
        except csv.Error:
            raise InputError("a quoted cell is not closed properly", path, number) from None

    def _is_remark(self, line: str) -> bool:
        if not _is_comment(line):
            return is_ruler(line)
        # A row may start with a name such as "#12", and then it has all its cells.
        named_first = meaning_of(self.headings[0]) == "name" and self.delimiter != " "
        return not (named_first and line.count(self.delimiter) >= len(self.headings) - 1)


def is_ruler(line: str) -> bool:
    return bool(_RULER.fullmatch(line))


def table_end(lines: list[str], first_row: int) -> int:
    """VizieR puts the tables of one query into one file."""
    starts = ("#RESOURCE=", "#Table\t", "#Table ")
    if not any(line.startswith(starts) for line in lines[:first_row]):
        return len(lines)
    ends = (index for index in range(first_row, len(lines)) if lines[index].startswith(starts))
    return next(ends, len(lines))


def with_preamble(table: SourceTable, lines: list[str], first_row: int) -> SourceTable:
    """Adds what the lines above the rows say of the table and its columns."""
    preamble = "\n".join(lines[:first_row])
    described = {name: rest for name, *rest in _VIZIER_COLUMN.findall(preamble)}
    columns = []
    for column in table.columns:
        description, ucd = described.get(column.heading.split("(")[0].strip(), ("", ""))
        columns.append(replace(column, description=description, ucd=ucd))
    more = table_end(lines, first_row) < len(lines)
    return replace(
        table,
        columns=columns,
        frame=frame_of_preamble("\n".join(lines[: table.heading_line and table.heading_line - 1])),
        published=bool(_ARCHIVE.search(preamble)),
        notes=("The file holds several tables, and the first was read.",) if more else (),
    )


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith(("#", "%"))


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    return _trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))


def _headings(line: str, delimiter: str) -> list[str]:
    if not _NUMBER_SIGN_HEADING.match(line):
        line = line.lstrip("#% ")
    return _BLANK_SEPARATED_HEADING.findall(line) if delimiter == " " else _cells(line, delimiter)


def _headers(line: str, index: int) -> Iterator[Layout]:
    if not _MAY_NAME_ANGLES.search(line):  # trying every cell is slow
        return
    for delimiter in _DELIMITERS:
        headings = _headings(line, delimiter)
        meanings = [meaning_of(heading) for heading in headings]
        has_position = "position" in meanings and len(meanings) > 1 and delimiter != " "
        if has_position or {"ra", "dec"} <= set(meanings):
            if meanings[-1] == "dec" and "ra" in meanings:
                # Headings merged over minutes and seconds: the last has as many blanks as RA.
                between = headings[meanings.index("ra") + 1 : -1]
                headings += [] if any(between) else between
            yield Layout(delimiter, index + 1, headings, index + 1)


def _angle_cells(header: Layout, line: str) -> list[str]:
    cells = _cells(line, header.delimiter) + [""] * len(header.headings)
    pairs = zip(header.headings, cells, strict=False)
    return [cell for heading, cell in pairs if meaning_of(heading) in ("ra", "dec", "position")]


def _known(header: Layout) -> int:
    return len({meaning_of(heading) for heading in header.headings} - {""})


def _headerless(line: str, index: int) -> Layout | None:
    """The official layout, id, right ascension and declination, perhaps with a name after them."""
    for delimiter in _ROW_DELIMITERS:
        cells = _cells(line, delimiter)
        if len(cells) > 1 and is_angle(cells[0]) and not cells[0].endswith(","):
            named = len(cells) == 4 and not is_angle(cells[3])
            return Layout(delimiter, index, ["id", "lon", "lat"] + ["name"] * named, index + 1)
    return None


def _commented_header(comments: list[Line], row: str, index: int) -> Layout | None:
    """The last comment that has a heading for each cell of the first row."""
    for place, comment in reversed(comments[-_PREAMBLE_LINES:]):
        for header in _headers(comment, place):
            width = len(header.headings)
            angles = list(filter(None, map(angle_headed, header.headings)))
            is_prose = len(set(angles)) < len(angles) or not angles
            named_all = _known(header) >= width - 1 or header.delimiter != " "
            if all(len(each) == 1 for each in header.headings if angle_headed(each)):
                named_all = _known(header) == width  # "l" and "b" stand for much else
            if named_all and not is_prose and len(_cells(row, header.delimiter)) == width:
                return replace(header, first_row=index)
    return None


def _past_units(header: Layout, below: list[Line]) -> Layout:
    """A row of units may follow the headings, as in astronomers' tables."""
    for index, line in below[:1]:
        cells = [cell.strip('()[]"') for cell in _angle_cells(header, line)]
        units = [unit_named(cell) or cell in ("arcmin", "arcsec", "mas") for cell in cells]
        if any(units) and not any(map(is_angle, cells)):
            spelt = tuple(cell.strip('()[]"') for cell in _cells(line, header.delimiter))
            return replace(header, first_row=index + 1, units=spelt)
    return header


def _first_lines(lines: list[str]) -> tuple[list[Line], list[Line]]:
    """The comments and the other lines at the top, but for rulers and empty rows."""
    comments: list[Line] = []
    rows: list[Line] = []
    for index, line in enumerate(lines):
        if _is_comment(line) and not _NUMBER_SIGN_HEADING.match(line):
            comments.append((index, line))
        elif line.strip(" \t,;|") and not is_ruler(line):
            rows.append((index, line))
            if len(rows) == _PREAMBLE_LINES:
                break
    return comments, rows


def first_line(lines: list[str]) -> int | None:
    """The number of the first line that is not a comment."""
    return next((index + 1 for index, _ in _first_lines(lines)[1]), None)


def find_layout(lines: list[str], path: Path | str) -> Layout | None:
    """By a header that names the angles, or else as the official layout."""
    comments, rows = _first_lines(lines)
    if not rows:
        raise InputError("holds no sources", path)
    for place, (index, line) in enumerate(rows):
        for header in _headers(line, index):
            header = _past_units(header, rows[place + 1 :])
            # A title such as "Sources by RA and Dec" is no header: the row below does not fit it.
            below = next((text for at, text in rows[place:] if at >= header.first_row), "")
            starts = [cell.split()[0] for cell in _angle_cells(header, below) if cell]
            fits = any(map(is_angle, starts + _angle_cells(header, below)))
            if fits or header.units or _known(header) == len(header.headings) > 1:
                return header
    for index, line in rows:
        above = [comment for comment in comments if comment[0] < index]
        if layout := _commented_header(above, line, index) or _headerless(line, index):
            return layout if len(_cells(line, layout.delimiter)) <= len(layout.headings) else None
        if not _is_title(line):
            break
    return None


def any_layout(lines: list[str]) -> Layout | None:
    """A table with two numbers to a row, whatever its headings, for the user to choose from."""
    for index, line in _first_lines(lines)[1]:
        for delimiter in _ROW_DELIMITERS:
            cells = _cells(line, delimiter)
            if sum(is_angle(cell) and not cell.endswith(",") for cell in cells) < 2:
                continue
            above = (at for at in reversed(range(index)) if lines[at].strip())
            for at in islice((at for at in above if not is_ruler(lines[at])), 1):
                headings = _headings(lines[at], delimiter)
                if len(headings) >= len(cells) and not any(map(is_angle, headings)):
                    return Layout(delimiter, index, headings, at + 1)
            return Layout(delimiter, index, [""] * len(cells), index + 1)
    return None


def _is_title(line: str) -> bool:
    """Skipping a damaged row would lose a source, and unknown headings would hide the order."""
    words = line.split()
    return not (
        (len(words) > 2 and all(map(is_angle, words[-2:])))
        or (len(words) == 3 and any(map(meaning_of, words)))
        or any(len(_cells(line, delimiter)) > 2 for delimiter in _DELIMITERS[:4])
    )
