"""Tables with headings: the exports of JPL's small-body database, and spreadsheets' CSV."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import shown
from gtoc8gui.studies.transfer.files.small_bodies.collecting import RowCollector
from gtoc8gui.studies.transfer.files.small_bodies.fixed_width import Layout, NumberedLines
from gtoc8gui.studies.transfer.files.small_bodies.headings import (
    ElementColumns,
    element_columns,
)

_DELIMITERS = ",;\t|"
_BATCH_ROWS = 5000
_FEWEST_KNOWN = 3
"""A line with so many known headings was meant as the headings."""
_EXAMPLE = "name, epoch_mjd, a_au, e, i_deg, node_deg, argp_deg, M_deg"


def delimited_layout(start: Sequence[str], path: Path) -> Layout:
    """From the file's first lines, of which any before the headings are a title."""
    tries = [
        (element_columns(headings), number, delimiter, headings)
        for number, line in enumerate(start, 1)
        for delimiter in _DELIMITERS
        if line.count(delimiter) >= _FEWEST_KNOWN - 1
        for headings in csv.reader([line], delimiter=delimiter, skipinitialspace=True)
    ]
    tries = [each for each in tries if len(each[0].places) >= _FEWEST_KNOWN]
    if not tries:
        raise InputError(
            "is not MPCORB, CometEls, one of JPL's ELEMENTS files, or a table with headings "
            f"such as {_EXAMPLE}",
            path,
            1,
        )
    columns, number, delimiter, headings = min(tries, key=lambda each: len(each[0].missing))
    if columns.missing:
        cause = f"has no column for {', '.join(columns.missing)}; headings may be {_EXAMPLE}"
        raise InputError(cause, path, number)
    if columns.doubled:
        raise InputError(f"has the column {shown(columns.doubled)} twice", path, number)
    return partial(_read, path, number, delimiter, headings, columns)


def _records(
    path: Path, lines: Iterable[str], header_lines: int, delimiter: str, width: int
) -> Iterator[tuple[int, list[str]]]:
    """Each with its first line. An open quote must not swallow the rows after it."""
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = header_lines + 1
    try:
        for record in reader:
            following = header_lines + reader.line_num + 1
            if following > number + 1 and (
                len(record) != width or any(cell.count(delimiter) >= width - 1 for cell in record)
            ):
                raise csv.Error
            yield number, record
            number = following
    except csv.Error:
        raise InputError("a quote is opened and not closed", path, number) from None


def _read(
    path: Path,
    header_lines: int,
    delimiter: str,
    headings: list[str],
    columns: ElementColumns,
    blocks: Iterable[NumberedLines],
    rows: RowCollector,
) -> None:
    lines = (f"{line}\n" for block in blocks for number, line in block if number > header_lines)
    width, last = len(headings), max(columns.places.values())
    records, equinox = (
        _records(path, lines, header_lines, delimiter, width),
        columns.places.get("equinox"),
    )
    while batch := list(islice(records, _BATCH_ROWS)):
        numbers, sound = [], []
        for number, record in batch:
            if not any(map(str.strip, record)) or record == headings or record[0].startswith("#"):
                continue
            if len(record) <= last or any(map(str.strip, record[width:])):
                rows.skip(f"the cells do not match the {width} headings", number, record[0])
            elif equinox is not None and record[equinox].strip().upper() not in ("", "J2000"):
                rows.skip("the equinox is not J2000", number, record[equinox])
            else:
                numbers.append(number)
                sound.append(record)
        cut = {key: [record[place] for record in sound] for key, place in columns.places.items()}
        rows.add(columns.batch(numbers, cut))
