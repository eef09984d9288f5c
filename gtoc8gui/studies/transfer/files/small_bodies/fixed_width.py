"""The Minor Planet Center's MPCORB and CometEls, and JPL's ELEMENTS files."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from gtoc8gui.studies.transfer.files.small_bodies import cells
from gtoc8gui.studies.transfer.files.small_bodies.collecting import RowBatch, RowCollector
from gtoc8gui.studies.transfer.files.small_bodies.headings import (
    ElementColumns,
    element_columns,
)

NumberedLines = list[tuple[int, str]]
Layout = Callable[[Iterable[NumberedLines], RowCollector], None]
"""Reads blocks of lines, from the file's first."""

# The decimal points show that a row's columns are where they belong, and that it is whole.
_ASTEROID_ROW = re.compile(r".{29}\..{10}\..{10}\..{10}\..{8}\..{31}")
_COMET_ROW = re.compile(r".{24}\..{7}\..{9}\..{11}\..{9}\..{9}\..{4}")
_ASTEROID_COLUMNS = {
    "magnitude": (8, 13, cells.numbers),
    "epoch": (20, 25, cells.each_distinct(cells.packed_mjd)),
    "mean": (26, 35, cells.numbers),
    "argument": (37, 46, cells.numbers),
    "node": (48, 57, cells.numbers),
    "i": (59, 68, cells.numbers),
    "e": (70, 79, cells.numbers),
    "a": (92, 103, cells.numbers),
}
_COMET_COLUMNS = {
    "perihelion": (14, 29, cells.each_distinct(cells.calendar_mjd)),
    "q": (30, 39, cells.numbers),
    "e": (41, 49, cells.numbers),
    "argument": (51, 59, cells.numbers),
    "node": (61, 69, cells.numbers),
    "i": (71, 79, cells.numbers),
    "epoch": (81, 89, cells.each_distinct(cells.calendar_mjd)),
}
_ASTEROID_TITLE, _COMET_TITLE = slice(166, 194), slice(102, 158)
_ASTEROID_PACKED, _COMET_PACKED = slice(7), slice(12)
_RULE = re.compile(r"-+( -+){6,}\s*")
_MISPLACED = "the columns are out of place or cut short"


def fixed_width_layout(start: Sequence[str]) -> Layout | None:
    """From the file's first lines; None if it is none of these."""
    header_lines = 0
    for number, line in enumerate(start, 1):
        if number > 1 and _RULE.fullmatch(line):
            ends = [0, *(match.end() for match in re.finditer(r"-+", line))]
            spans = [slice(*pair) for pair in pairwise(ends)]
            headings = [start[number - 2][span].strip() for span in spans]
            # JPL's epoch is an MJD, and its date of perihelion is in the calendar.
            units = {"Epoch": "epoch mjd", "Tp": "tp cal"}
            if not (columns := element_columns([units.get(x, x) for x in headings])).missing:
                return partial(_read_jpl, number, spans, columns)
        if line.startswith("-" * 20):
            header_lines = number
        if _ASTEROID_ROW.match(line) and re.fullmatch(r" [I-L]\d\d\w\w ", line[19:26]):
            return partial(_read_asteroids, header_lines)
        if _COMET_ROW.match(line) and re.fullmatch(r" [-\d]{4} \d\d ", line[13:22]):
            return partial(_read_comets, header_lines)
    return None


def _sound_rows(
    blocks: Iterable[NumberedLines], header_lines: int, row: re.Pattern[str], rows: RowCollector
) -> Iterator[tuple[list[int], list[str]]]:
    for block in blocks:
        numbers, lines = [], []
        for number, line in block:
            if number > header_lines and row.match(line):
                numbers.append(number)
                lines.append(line)
            elif number > header_lines and line.strip():
                rows.skip(_MISPLACED, number, line)
        yield numbers, lines


def _batch(
    numbers: list[int],
    lines: list[str],
    title: slice,
    packed: slice,
    columns: dict[str, tuple[int, int, cells.Converter]],
) -> RowBatch:
    """A row that ends before its title is known by its packed designation."""
    titles = [line[title].strip() or " ".join(line[packed].split()).lstrip("0") for line in lines]
    cut = {key: ([x[a:b] for x in lines], convert) for key, (a, b, convert) in columns.items()}
    return RowBatch(numbers, titles, cut)


def _read_asteroids(header_lines: int, blocks: Iterable[NumberedLines], rows: RowCollector) -> None:
    for numbers, lines in _sound_rows(blocks, header_lines, _ASTEROID_ROW, rows):
        batch = _batch(numbers, lines, _ASTEROID_TITLE, _ASTEROID_PACKED, _ASTEROID_COLUMNS)
        rows.add(replace(batch, comets=[False] * len(lines)))


def _read_comets(header_lines: int, blocks: Iterable[NumberedLines], rows: RowCollector) -> None:
    for numbers, lines in _sound_rows(blocks, header_lines, _COMET_ROW, rows):
        batch = _batch(numbers, lines, _COMET_TITLE, _COMET_PACKED, _COMET_COLUMNS)
        rows.add(replace(batch, comets=[True] * len(lines)))


def _read_jpl(
    header_lines: int,
    spans: Sequence[slice],
    columns: ElementColumns,
    blocks: Iterable[NumberedLines],
    rows: RowCollector,
) -> None:
    """In a sound row, each number ends where its rule does."""
    ends = sorted(spans[columns.places[key]].stop for key in ("e", "i", "node", "argument"))
    last = max(spans[place].stop for key, place in columns.places.items() if key != "magnitude")
    row = re.compile("".join(rf"(?=.{{{end - 1}}}\d(?!\d))" for end in {*ends, last}))
    for numbers, lines in _sound_rows(blocks, header_lines, row, rows):
        cut = {key: [line[spans[k]] for line in lines] for key, k in columns.places.items()}
        rows.add(columns.batch(numbers, cut))
