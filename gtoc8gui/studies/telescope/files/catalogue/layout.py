"""Works out how a catalogue's text is laid out: delimiter, header and the meaning of columns."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue.angles import Unit, parse_angle_deg

_DELIMITERS = ("\t", ";", ",", "|", " ")
_PREAMBLE_LINES = 200

_EPOCH = r"(?:j?2000|icrs)?"
_UNIT = r"(?:in)?(?P<unit>deg(?:rees?)?|dms|d|h|hms|hhmmss|ddmmss|hrs?|hours?|rad(?:ians?)?)?"
_SUFFIX = _EPOCH + _UNIT + _EPOCH
_HEADINGS = {
    "ra": rf"(?:ra|rightascension|alpha|(?:e|ecl|ecliptic)?lon(?:g|gitude)?){_SUFFIX}",
    "dec": rf"(?:de|decl?|declination|delta|(?:e|ecl|ecliptic)?lat(?:itude)?){_SUFFIX}",
    "id": r"(?:source|src)?(?:id|no|nr|num|number|index)",
    "name": r"(?:source|src|iau|ivs|object)?(?:name|designation)|object|label",
    "source": r"source|src",
}
_BLANK_SEPARATED_HEADING = re.compile(
    r"(?:right\s+ascension|source\s+(?:id|name|number)\b|[^\s(\[]+)(?:\s*[(\[][^)\]]*[)\]])*", re.I
)


@dataclass(frozen=True)
class Layout:
    delimiter: str
    first_row: int
    """The index of the first line below any title and header."""
    columns: dict[str, int]
    """Of "ra", "dec" and, where present, "id", "name" and "source", which may be either."""
    width: int
    ra_unit: Unit = ""
    dec_unit: Unit = ""

    def rows(self, lines: list[str], path: Path | str) -> Iterator[tuple[int, list[str]]]:
        """The line number and cells of each row that is neither empty nor a comment."""
        below = lines[self.first_row :]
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
        # A row may start with a name such as "#12", and then it has all its cells.
        named_first = self.columns.get("name") == 0 and self.delimiter != " "
        return _is_comment(line) and not (
            named_first and line.count(self.delimiter) >= self.width - 1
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


def _is_number(cell: str) -> bool:
    try:
        parse_angle_deg(cell)
    except ValueError:
        return False
    return True


def _word(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.lower().replace("#", "no").replace("°", "deg"))


def _unit(word: str | None) -> Unit:
    if not word:
        return ""
    return "deg" if word[0] == "d" else "hour" if word[0] == "h" else "rad"


def _header(line: str, index: int, delimiter: str, path: Path | str) -> Layout | None:
    if not re.match(r"#\s*[,;\t|]", line):  # there "#" heads the column of ids
        line = line.lstrip("#% ")
    cells = _BLANK_SEPARATED_HEADING.findall(line) if delimiter == " " else _cells(line, delimiter)
    found: dict[str, list[int]] = {}
    units: dict[str, Unit] = {}
    for column, word in enumerate(map(_word, cells)):
        for meaning, pattern in _HEADINGS.items():
            if match := re.fullmatch(pattern, word):
                found.setdefault(meaning, []).append(column)
                units[meaning] = _unit(match.groupdict().get("unit"))
    if not {"ra", "dec"} <= found.keys():
        return None
    for meaning, columns in found.items():
        if len(columns) > 1 and meaning != "name":
            first, second = (cells[column] for column in columns[:2])
            cause = f"the columns {first!r} and {second!r} mean the same; keep one"
            raise InputError(cause, path, index + 1)
    firsts = {meaning: columns[0] for meaning, columns in found.items()}
    return Layout(delimiter, index + 1, firsts, len(cells), units["ra"], units["dec"])


def _headerless(line: str, index: int) -> Layout | None:
    """The official layout, id, right ascension and declination, perhaps with a name after them."""
    for delimiter in (*_DELIMITERS[:2], " ", *_DELIMITERS[2:4]):
        cells = _cells(line, delimiter)
        if len(cells) > 1 and _is_number(cells[0]) and not cells[0].endswith(","):
            columns = {"id": 0, "ra": 1, "dec": 2}
            if len(cells) == 4 and not _is_number(cells[3]):
                columns["name"] = 3
            return Layout(delimiter, index, columns, len(columns))
    return None


def _headers(line: str, index: int, path: Path | str) -> Iterator[Layout]:
    if not re.search(_HEADINGS["ra"], _word(line)):  # trying every cell is slow
        return
    for delimiter in _DELIMITERS:
        if layout := _header(line, index, delimiter, path):
            yield layout


def _commented_header(comments: list[str], row: str, index: int, path: Path | str) -> Layout | None:
    """The last comment that has a heading for each cell of the first row."""
    for comment in reversed(comments):
        try:
            headers = list(_headers(comment, index - 1, path))
        except InputError:
            continue  # prose that happens to name an angle twice
        for header in headers:
            named_all = len(header.columns) >= header.width - 1 or header.delimiter != " "
            if named_all and len(_cells(row, header.delimiter)) == header.width:
                return header
    return None


def _past_units(header: Layout, rows_below: list[tuple[int, str]]) -> Layout:
    """A row of units and a row of dashes may follow the headings, as in astronomers' tables."""
    for index, line in rows_below:
        cells = [_word(cell) for cell in _cells(line, header.delimiter)] + [""] * header.width
        ra, dec = (re.fullmatch(_UNIT, cells[header.columns[angle]]) for angle in ("ra", "dec"))
        if not (ra and dec and (ra["unit"] or not any(cells))):
            break
        ra_unit, dec_unit = (
            _unit(ra["unit"]) or header.ra_unit,
            _unit(dec["unit"]) or header.dec_unit,
        )
        header = replace(header, first_row=index + 1, ra_unit=ra_unit, dec_unit=dec_unit)
    return header


def find_layout(lines: list[str], path: Path | str) -> Layout:
    comments, rows = [], []
    for index, line in enumerate(lines[:_PREAMBLE_LINES]):
        if _is_comment(line) and not re.match(r"#\s*[,;\t|]\s*\w", line):
            comments.append((index, line))
        elif line.strip(" \t,;|"):
            rows.append((index, line))
    for index, line in rows:
        headers = _headers(line, index, path)
        # A title such as "Sources by RA and Dec" is no header: the row below does not fit it.
        below = next((text for place, text in rows if place > index), "")
        for header in headers:
            cells = _cells(below, header.delimiter) + [""] * header.width
            fits = any(_is_number(cells[header.columns[angle]]) for angle in ("ra", "dec"))
            if fits or len(header.columns) == header.width:
                return _past_units(header, [row for row in rows if row[0] > index][:2])
    for index, line in rows:
        above = [text for place, text in comments if place < index]
        if layout := _commented_header(above, line, index, path) or _headerless(line, index):
            return layout
        if not _is_title(line):
            break
    if not rows:
        raise InputError("holds no sources", path)
    cause = 'no columns "RA" and "Dec" are named, and the row is not id, RA and Dec'
    raise InputError(cause, path, index + 1)


def _is_title(line: str) -> bool:
    """Skipping a damaged row would lose a source, and unknown headings would hide the order."""
    words = line.lower().split()
    known = any(re.fullmatch(pattern, word) for pattern in _HEADINGS.values() for word in words)
    return not (
        (len(words) > 2 and all(map(_is_number, words[-2:])))
        or (len(words) == 3 and known)
        or any(len(_cells(line, delimiter)) > 2 for delimiter in _DELIMITERS[:4])
    )
