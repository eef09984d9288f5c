"""One solution file's rows of numbers, as our export or another tool wrote them."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import MAX_LINE_LENGTH, shown, split_lines
from gtoc8gui.studies.telescope.files.solution.decimals import plain_rows
from gtoc8gui.studies.telescope.model.solution import Listing

MAX_MAGNITUDE = 1e15
_COMMENT_MARKS = ("#", "%", "!")
_NUMBER_START = re.compile(r"\"?(?:[-+.\d]|nan|inf\b)", re.I)


def _numbered_rows(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Without comments, blank lines, and any title or headings above the first row."""
    started = False
    for number, line in enumerate(lines, 1):
        line = line.strip(" \t\f\xa0,;")
        if not line or line.startswith(_COMMENT_MARKS):
            continue
        started = started or _is_row(line)
        if started:
            yield number, line


def _is_row(line: str) -> bool:
    cells = re.split(r"[\s;]+", line[:1000])
    numbers = sum(bool(_NUMBER_START.match(cell) and cell.strip("-")) for cell in cells)
    return 2 * numbers > len(cells) or line[:1000].count(".") > 8


def _plain(body: str, first_row: str) -> str:
    """With blanks between cells, decimal points, and E for Fortran's D."""
    decimal_commas = "." not in first_row and len(re.split(r"[\s;]+", first_row)) > 1
    changes = {"D": "e", "d": "e", ";": " ", '"': " ", "\u2212": "-", "\xa0": " "}
    for old, new in {**changes, ",": "." if decimal_commas else " "}.items():
        if old in body:
            body = body.replace(old, new)
    return body


def count_columns(text: str) -> int:
    """Of the first row; 0 if there is none."""
    _, first = next(_numbered_rows(text.split("\n")), (0, ""))
    cells = _plain(first, first).partition("#")[0].split()
    return len(cells) if all(map(_NUMBER_START.match, cells)) else 0


def parse_table(text: str, path: Path | str, columns: int, max_rows: int) -> Listing:
    plain = plain_rows(text, columns, max_rows, MAX_LINE_LENGTH)
    if plain and (np.abs(plain[0]) < MAX_MAGNITUDE).all():
        return Listing(*plain, str(path))
    return _parse_any_table(text, path, columns, max_rows)


def _parse_any_table(text: str, path: Path | str, columns: int, max_rows: int) -> Listing:
    rows = dict(_numbered_rows(split_lines(text, path, max_rows)))
    if len(rows) > max_rows:
        raise InputError(f"has more than the limit of {max_rows:,} rows", path)
    numbers, lines = np.array(list(rows), dtype=np.int64), list(rows.values())
    if not lines:
        return Listing(np.empty((0, columns)), numbers, str(path))
    plain = _plain("\n".join(lines), lines[0]).split("\n")
    values = _values(plain, columns)
    if values is None:
        index = _first_fault(plain, columns)
        raise InputError(_fault(plain[index], columns), path, int(numbers[index]))
    if not text.endswith("\n") and text.endswith(lines[-1]) and _last_number_is_cut(plain):
        raise InputError("the file is cut short within its last number", path, int(numbers[-1]))
    return Listing(values, numbers, str(path))


def _values(lines: list[str], columns: int) -> Array | None:
    try:
        # The added row sets the width, and keeps the parser from warning of an empty table.
        values = np.loadtxt(["0 " * columns, *lines], ndmin=2)[1:]
    except ValueError:
        return None
    return values if len(values) == len(lines) and (np.abs(values) < MAX_MAGNITUDE).all() else None


def _first_fault(lines: list[str], columns: int) -> int:
    """By halving, so that the fast parser alone decides what a number is."""
    low, high = 0, len(lines)
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if _values(lines[low:middle], columns) is None else (middle, high)
    return low


def _fault(line: str, columns: int) -> str:
    cells = line.partition("#")[0].split()
    if len(cells) != columns:
        hint = "; is the file cut short?" if len(cells) < columns else ""
        return f"has {len(cells)} columns, but {columns} are needed{hint}"
    column = _first_fault(cells, 1)
    return f"column {column + 1}, {shown(cells[column])}, is not a finite number below 1e15"


def _last_number_is_cut(lines: list[str]) -> bool:
    """It is shorter than those above it, which all have one length."""
    *above, last = (len(line.split()[-1].lstrip("+-")) for line in lines[-20:])
    return len(above) > 2 and len(set(above)) == 1 and last < above[0]
