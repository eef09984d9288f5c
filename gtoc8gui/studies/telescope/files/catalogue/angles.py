"""Angles as people write them: decimal or sexagesimal, in degrees, hours or radians."""

import functools
import math
import re

_PLAIN = str.maketrans({"\u2212": "-", "\u2013": "-", ",": ".", "\xa0": " ", "\u202f": " "})
_DECIMAL = re.compile(
    r"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ed][+-]?\d{1,3})?) ?(°|º|deg|d|h)?", re.ASCII
)
_SEXAGESIMAL = re.compile(
    r"([+-]?) ?(\d{1,3}) ?([:hd°º ]) *(\d{1,2}(?:\.\d*)?)"
    r"(?: ?[:m'\u2032\u2019 ] *(\d{1,2}(?:\.\d*)?) ?(?:s|\"|''|\u2033|\u201d)?| ?[m'\u2032])?",
    re.ASCII,
)
_DEGREES = {"deg": 1.0, "hour": 15.0, "rad": math.degrees(1), "": 1.0}
_UNIT_OF_MARK = {"h": "hour", "d": "deg", "°": "deg", "º": "deg", "deg": "deg"}


def parse_angle_deg(text: str, unit: str = "", sexagesimal_unit: str = "deg") -> float:
    """A unit in the text comes first, then `unit`, the column's. Raises ValueError with the cause.

    No angle reaches a thousand, so a comma can only be a decimal one.
    """
    text = text.translate(_PLAIN).strip().lower()
    if match := _DECIMAL.fullmatch(text):
        return float(match[1].replace("d", "e")) * _size_deg(_UNIT_OF_MARK.get(match[2], unit))
    match = _SEXAGESIMAL.fullmatch(text)
    if not match:
        raise ValueError("is not a number or a sexagesimal angle" if text else "is missing")
    sign, whole, mark, minutes, seconds = match.groups("0")
    if float(minutes) > 60 or float(seconds) > 60:
        raise ValueError("has more than 60 minutes or seconds")
    unit_used = _UNIT_OF_MARK.get(mark) or unit or sexagesimal_unit
    if unit_used == "hour" and int(whole) > 24:
        raise ValueError('is past 24 hours; if it is in degrees, head the column "RA (deg)"')
    size = int(whole) + float(minutes) / 60 + float(seconds) / 3600
    return (-size if sign == "-" else size) * _size_deg(unit_used)


def is_angle(text: str) -> bool:
    try:
        parse_angle_deg(text)
    except ValueError:
        return False
    return True


def has_sixty(text: str) -> bool:
    """Whether minutes or seconds were rounded up to 60 and not carried."""
    match = "60" in text and _SEXAGESIMAL.fullmatch(text.translate(_PLAIN).strip().lower())
    return bool(match and 60 in (float(match[4]), float(match[5] or 0)))


@functools.lru_cache
def _size_deg(unit: str) -> float:
    if unit in _DEGREES:
        return _DEGREES[unit]
    from astropy import units  # slow to import, and seldom needed

    try:
        return float(units.Unit(unit).to(units.deg))
    except ValueError:
        raise ValueError(f"is in {unit!r}, which is not a unit of angle") from None
