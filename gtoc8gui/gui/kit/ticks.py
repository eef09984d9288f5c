"""Round places along an axis, with their labels."""

from datetime import date

from gtoc8gui.core.dates import YEAR_DAYS, calendar_date, mjd_of
from gtoc8gui.core.round_steps import round_step, ticks_every
from gtoc8gui.gui.kit import wording

_MONTH_DAYS = YEAR_DAYS / 12
_MOST_DAYS_APART = 20


def number_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    return ticks_every(round_step((high - low) / max(most, 1)), low, high)


def calendar_ticks(low_mjd: float, high_mjd: float, most: float) -> list[tuple[float, str]]:
    """On the starts of years, months or days, or between them, as the span allows."""
    least_days = (high_mjd - low_mjd) / max(most, 1)
    if least_days <= _MOST_DAYS_APART:
        layout = "%Y-%m-%d" if least_days > 0.5 else "%m-%d %H:%M"
        return [(x, wording.date(x, layout)) for x, _ in number_ticks(low_mjd, high_mjd, most)]
    months = next((n for n in (1, 2, 3, 6, 12) if n * _MONTH_DAYS >= least_days), 0)
    months = months or 12 * round(round_step(least_days / YEAR_DAYS))
    first, last = (12 * x.year + x.month - 1 for x in map(calendar_date, (low_mjd, high_mjd)))
    counts = range(-(-first // months) * months, last + 1, months)
    places = (mjd_of(date(count // 12, count % 12 + 1, 1)) for count in counts)
    layout = "%Y-%m" if months < 12 else "%Y"
    return [(mjd, wording.date(mjd, layout)) for mjd in places if mjd >= low_mjd]
