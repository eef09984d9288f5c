"""Kernels that write and read rows of decimal numbers, to the same last bit as Python would.

They take only plain rows, and say when they meet anything else; the callers then use Python's own
conversions, which are ten times slower.
"""

import math

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.jit import Array, Indices, inlined_kernel, kernel, standalone_kernel

_Bytes = NDArray[np.uint8]

_NEWLINE, _BLANK, _TAB, _HASH, _PLUS, _MINUS, _POINT, _ZERO, _E, _CAPITAL_E = b"\n \t#+-.0eE"
_MOST_POWER, _MOST_DIGITS = 120, 18
_DATE_WIDTH, _DATE_DECIMALS, _CELL_WIDTH, _CELL_DECIMALS = 17, 11, 23, 15
"""Those of "%.11f" and " %22.15e"."""
_SIXTEEN_DIGITS = 10**16
_DOUBT = 1e-29
"""More than the relative error of `_scaled`."""


def _power_of_ten(power: int) -> tuple[float, float]:
    """The nearest float, and what that lacks."""
    above, below = 10 ** max(power, 0), 10 ** max(-power, 0)
    top, bottom = (above / below).as_integer_ratio()
    return above / below, (above * bottom - top * below) / (below * bottom)


_POWERS = np.array([_power_of_ten(power) for power in range(-_MOST_POWER, _MOST_POWER + 1)])


@kernel
def _halves(value: float) -> tuple[float, float]:
    spread = (2.0**27 + 1) * value
    high = spread - (spread - value)
    return high, value - high


@kernel
def _scaled(value: float, rest: float, power: int) -> tuple[float, float]:
    """(value + rest) * 10**power to about 31 digits, as the sum of two floats (Dekker's method)."""
    scale, lack = _POWERS[_MOST_POWER + power, 0], _POWERS[_MOST_POWER + power, 1]
    product = value * scale
    a, b = _halves(value)
    c, d = _halves(scale)
    return product, ((a * c - product) + a * d + b * c) + b * d + (value * lack + rest * scale)


@kernel
def _rounded(value: float, power: int) -> int:
    """The whole number nearest to value * 10**power; of two, the even one."""
    product, error = _scaled(value, 0.0, power)
    whole = math.floor(product)
    rest = (product - whole) + error
    carry = math.floor(rest)
    whole, rest = whole + carry, rest - carry
    return whole + (rest > 0.5 or (rest == 0.5 and whole % 2 == 1))


@inlined_kernel
def _put_digits(text: _Bytes, start: int, end: int, point: int, digits: int) -> None:
    left, ten = np.uint64(digits), np.uint64(10)  # without a sign, dividing is quicker
    for at in range(end - 1, start - 1, -1):
        if at == point:
            text[at] = _POINT
        else:
            text[at] = np.uint64(_ZERO) + left % ten
            left //= ten


@kernel
def _reaches(size: float, power: int) -> bool:
    scale = _POWERS[_MOST_POWER + power, 0]
    return size > scale or (size == scale and _POWERS[_MOST_POWER + power, 1] <= 0)


@inlined_kernel
def _put_cell(text: _Bytes, at: int, value: float) -> None:
    size, digits, power = abs(value), 0, 0
    if size != 0:
        power = math.floor(math.log10(size))  # which may be one out
        power += int(_reaches(size, power + 1)) - int(not _reaches(size, power))
        digits = _rounded(size, _CELL_DECIMALS - power)
        if digits == _SIXTEEN_DIGITS:
            digits, power = digits // 10, power + 1
    text[at] = _BLANK
    text[at + 1] = _MINUS if math.copysign(1.0, value) < 0 else _BLANK
    _put_digits(text, at + 2, at + 19, at + 3, digits)
    text[at + 19] = _E
    text[at + 20] = _MINUS if power < 0 else _PLUS
    _put_digits(text, at + 21, at + _CELL_WIDTH, -1, abs(power))


@kernel
def _put_rows(rows: Array, text: _Bytes) -> bool:
    at = 0
    for row in range(rows.shape[0]):
        if not 1e4 <= rows[row, 0] <= 99_999:
            return False
        date = _rounded(rows[row, 0], _DATE_DECIMALS)
        _put_digits(text, at, at + _DATE_WIDTH, at + _DATE_WIDTH - _DATE_DECIMALS - 1, date)
        at += _DATE_WIDTH
        for column in range(1, rows.shape[1]):
            if not (rows[row, column] == 0 or 1e-98 < abs(rows[row, column]) < 1e98):
                return False
            _put_cell(text, at, rows[row, column])
            at += _CELL_WIDTH
        text[at] = _NEWLINE
        at += 1
    return True


def dated_rows_text(rows: Array) -> bytes | None:
    """A date and then 16 digits of each number. None if any would not fill its usual width."""
    text = np.empty(len(rows) * (_DATE_WIDTH + (rows.shape[1] - 1) * _CELL_WIDTH + 1), np.uint8)
    return text.tobytes() if _put_rows(np.require(rows, float, ["C", "W"]), text) else None


@inlined_kernel
def _read_digits(text: _Bytes, at: int, whole: int) -> tuple[int, int]:
    """Appends them to `whole`, and gives the place after them. Too many overflow it."""
    while _ZERO <= text[at] <= _ZERO + 9:
        whole = 10 * whole + (text[at] - _ZERO)
        at += 1
    return whole, at


@inlined_kernel
def _read_number(text: _Bytes, at: int) -> tuple[float, int]:
    """With the place after it. NaN if it is none, or if its nearest float is in doubt."""
    sign = -1.0 if text[at] == _MINUS else 1.0
    start = at + (text[at] == _MINUS or text[at] == _PLUS)
    whole, at = _read_digits(text, start, 0)
    count, power = at - start, 0
    if text[at] == _POINT:
        start = at + 1
        whole, at = _read_digits(text, start, whole)
        count, power = count + at - start, start - at
    if text[at] == _E or text[at] == _CAPITAL_E:
        downwards = text[at + 1] == _MINUS
        start = at + 1 + (downwards or text[at + 1] == _PLUS)
        exponent, at = _read_digits(text, start, 0)
        if not 0 < at - start <= _MOST_DIGITS:
            return math.nan, at
        power += -exponent if downwards else exponent
    if not (0 < count <= _MOST_DIGITS and abs(power) <= _MOST_POWER):
        return math.nan, at
    product, error = _scaled(float(whole), float(whole - int(float(whole))), power)
    low, high = product + (error - _DOUBT * product), product + (error + _DOUBT * product)
    return sign * low if low == high else math.nan, at


@standalone_kernel
def _read_rows(text: _Bytes, longest_line: int, rows: Array, line_numbers: Indices) -> int:
    """Returns how many there are, or -1. The text's last newline ends every loop."""
    at = count = line = 0
    while at < len(text):
        start, column = at, 0
        while text[at] != _NEWLINE:
            if text[at] == _BLANK or text[at] == _TAB:
                at += 1
            elif text[at] == _HASH and column == 0:
                while text[at] != _NEWLINE:
                    at += 1
            else:
                value, at = _read_number(text, at)
                ended = text[at] == _BLANK or text[at] == _TAB or text[at] == _NEWLINE
                if math.isnan(value) or not ended or column == rows.shape[1]:
                    return -1
                rows[count, column] = value
                column += 1
        if at - start > longest_line or 0 < column < rows.shape[1]:
            return -1
        at, line = at + 1, line + 1
        if column:
            line_numbers[count] = line
            count += 1
    return count


def plain_rows(
    text: str, columns: int, most_lines: int, longest_line: int
) -> tuple[Array, Indices] | None:
    """The rows and their line numbers, if the text is only comments and numbers between blanks."""
    letters = np.frombuffer(text.encode(errors="replace"), np.uint8)
    lines = np.count_nonzero(letters == _NEWLINE)
    if not text.endswith("\n") or lines > most_lines:
        return None
    rows, line_numbers = np.empty((lines, columns)), np.empty(lines, np.int64)
    count = _read_rows(letters, longest_line, rows, line_numbers)
    return (rows[:count], line_numbers[:count]) if count >= 0 else None
