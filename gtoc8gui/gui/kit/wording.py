"""Numbers, dates and names as every view writes them."""

import contextlib
import math
from datetime import datetime

from gtoc8gui.core.dates import calendar_date, mjd_of
from gtoc8gui.core.result import Measure, MissionT
from gtoc8gui.core.words import count as count
from gtoc8gui.gui.kit.numbers import parse_number


def km(value_km: float) -> str:
    return f"{value_km:,.0f} km"


def date(mjd: float, layout: str = "%Y-%m-%d") -> str:
    """Someone else's solution may hold dates that no calendar has."""
    try:
        return calendar_date(mjd).strftime(layout)
    except (OverflowError, ValueError):
        return "no date"


def moment(mjd: float) -> str:
    return f"MJD {mjd:.2f} · {date(mjd, '%Y-%m-%d %H:%M')}"


def degrees(angle_deg: float) -> str:
    return f"{angle_deg:.4f}°" if angle_deg < 0.1 else f"{angle_deg:.2f}°"


def number(value: float) -> str:
    """Short, whatever its size."""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e12 else f"{value:.4g}"


def stopwatch(seconds: float) -> str:
    return "{}:{:02}".format(*divmod(math.floor(seconds), 60))


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters alone."""
    return text[:1].upper() + text[1:]


def sentence(text: str) -> str:
    return capitalised(text) + ("" if text.endswith((".", "?")) else ".")


def polish_note(measure: Measure[MissionT], before: MissionT | None, after: MissionT) -> str:
    if before is None:
        return ""
    return (
        f"The paper's method alone: {measure.text(before)}. After polishing: {measure.text(after)}."
    )


def parse_mjd(text: str) -> float | None:
    """From a number or an ISO date; None if the text is neither."""
    with contextlib.suppress(ValueError):
        return mjd if math.isfinite(mjd := parse_number(text)) else None
    with contextlib.suppress(ValueError):
        return mjd_of(datetime.fromisoformat(text.strip()))
    return None
