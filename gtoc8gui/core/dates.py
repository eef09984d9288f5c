"""Dates are MJD in TDB, whose days all have 86,400 s."""

from datetime import UTC, date, datetime, timedelta

import numpy as np

from gtoc8gui.astro.jit import Array

DAY_S = 86400.0
YEAR_DAYS = 365.25
JD_MINUS_MJD = 2_400_000.5
J2000_MJD = 51_544.5

_MJD_ZERO = datetime(1858, 11, 17, tzinfo=UTC)


def calendar_date(mjd: float) -> datetime:
    return _MJD_ZERO + timedelta(days=mjd)


def mjd_of(moment: date | datetime) -> float:
    """A day without a time means its start."""
    if not isinstance(moment, datetime):
        moment = datetime(moment.year, moment.month, moment.day)
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - _MJD_ZERO) / timedelta(days=1)


def iso_dates(mjd: Array, unit: str = "us") -> list[str]:
    """Calendar dates, cut to a unit of numpy's such as "s" or "D"."""
    days, fractions = np.divmod(mjd, 1)
    microseconds = days.astype(np.int64) * 86_400_000_000 + np.rint(fractions * 864e8).astype(int)
    dates = np.datetime64("1858-11-17", "us") + microseconds.astype("timedelta64[us]")
    return dates.astype(f"datetime64[{unit}]").astype(str).tolist()


def moment_text(mjd: float, unit: str = "m") -> str:
    """The day and the time, to the minute or with "s" to the second."""
    return iso_dates(np.array([mjd]), unit)[0].replace("T", " ")


def date_text(mjd: float) -> str:
    """The day, for a message; the bare number if no calendar has it."""
    try:
        return calendar_date(mjd).date().isoformat()
    except (OverflowError, ValueError):
        return f"MJD {mjd:g}"
