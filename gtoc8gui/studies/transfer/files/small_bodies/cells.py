"""Numbers and dates from the text of cells. What cannot be read becomes NaN."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import JD_MINUS_MJD

Converter = Callable[[Sequence[str]], Array]

_CALENDAR = re.compile(
    r"(-?\d{3,4})[-/ ]+(\d\d?)[-/ ]+(\d\d?(?:[.,]\d*)?)"
    r"(?:[T ](\d\d?):(\d\d)(?::(\d\d(?:\.\d*)?))?Z?)?|(-?\d{3,4})(\d\d)(\d\d(?:[.,]\d*)?)"
)
_GROUPED = re.compile(r"\d{1,3}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d*)?")
_FIRST_GREGORIAN_DAY = 1582, 10, 15
_PACKED_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUV"
# With no unit named, a number is an MJD from 1900 to 2132, or a JD from 1000 BC to AD 4000.
_LIKELY_MJD, _LIKELY_JD = (15_020, 100_000), (1_356_000, 3_182_000)


def _number(text: str) -> float:
    try:
        return float(text.replace("\u2212", "-").replace(",", ".").strip(" \xa0°'"))
    except ValueError:
        return math.nan


def numbers(cells: Sequence[str]) -> Array:
    try:
        values = np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        values = np.array([_number(cell) if cell else math.nan for cell in cells])
    return np.where(np.isfinite(values), values, np.nan)


def each_distinct(read: Callable[[str], float]) -> Converter:
    """A catalogue has few different epochs."""

    def convert(cells: Sequence[str]) -> Array:
        known = {cell: read(" ".join(cell.split())) for cell in set(cells)}
        return np.fromiter(map(known.__getitem__, cells), float, len(cells))

    return convert


def _mjd_on(year: int, month: int, day: float) -> float:
    """Astronomers count in the Julian calendar before the Gregorian began."""

    def first_of(month: int) -> int:
        years, months = divmod(12 * year + month - 3, 12)  # from March, so a leap day comes last
        days = 365 * years + years // 4 + (153 * months + 2) // 5 - 678_883
        return days + years // 400 - years // 100 + 2 if gregorian else days

    gregorian = (year, month, day) >= _FIRST_GREGORIAN_DAY
    if not (1 <= month <= 12 and 0 <= day < first_of(month + 1) - first_of(month) + 1):
        return math.nan
    return first_of(month) + day - 1


def calendar_mjd(text: str) -> float:
    """From the year, the month and the day, such as 2021-11-02.07, 20211102.07 or with a time."""
    if not (match := _CALENDAR.fullmatch(text)):
        return math.nan
    year, month, day = (match[k] or match[k + 6] for k in (1, 2, 3))
    hours, minutes, seconds = (float(match[k] or 0) for k in (4, 5, 6))
    if hours > 23 or minutes > 59 or seconds > 60:
        return math.nan
    return (
        _mjd_on(int(year), int(month), _number(day)) + (hours + minutes / 60 + seconds / 3600) / 24
    )


def packed_mjd(text: str) -> float:
    """The Minor Planet Center's: K20CH is 2020-12-17."""
    if not re.fullmatch(r"[I-L][0-9]{2}[1-9A-C][1-9A-V]", text):
        return math.nan
    century, month, day = (_PACKED_DIGITS.index(text[k]) for k in (0, 3, 4))
    return _mjd_on(100 * century + int(text[1:3]), month, day)


def day_number(text: str) -> float:
    """A spreadsheet may group its thousands."""
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    return value if math.isfinite(value := _number(text)) else math.nan


def any_mjd(text: str) -> float:
    """From an MJD, a JD or a calendar date, which cannot be taken for one another."""
    value = day_number(text)
    if _LIKELY_MJD[0] <= value <= _LIKELY_MJD[1]:
        return value
    if _LIKELY_JD[0] <= value <= _LIKELY_JD[1]:
        return value - JD_MINUS_MJD
    return calendar_mjd(text)
