"""Round places along an axis, with their labels."""

from datetime import date

from gtoc8gui.core.dates import DAY_S, YEAR_DAYS, calendar_date, mjd_of
from gtoc8gui.core.round_steps import round_step, ticks_every
from gtoc8gui.gui.kit import wording

_MONTH_DAYS = YEAR_DAYS / 12
_MOST_DAYS_APART = 20
_ROUND_STEPS_S = (1, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def number_ticks(low: float, high: float, most: float) -> list[tuple[float, str]]:
    return ticks_every(round_step((high - low) / max(most, 1)), low, high)


def calendar_ticks(low_mjd: float, high_mjd: float, most: float) -> list[tuple[float, str]]:
    """On the starts of years, months or days, or at round times of day, as the span allows."""
    least_days = (high_mjd - low_mjd) / max(most, 1)
    if step_s := next((each for each in _ROUND_STEPS_S if each >= least_days * DAY_S), 0):
        layout = "%H:%M:%S" if step_s < 60 else "%H:%M" if step_s <= 3600 else "%m-%d %H:%M"
        ticks = ticks_every(step_s / DAY_S, low_mjd, high_mjd)
        return [(x, wording.date(x + 0.1 / DAY_S, layout)) for x, _ in ticks]  # never :59.999
    if least_days <= _MOST_DAYS_APART:
        return [(x, wording.date(x)) for x, _ in number_ticks(low_mjd, high_mjd, most)]
    months = next((n for n in (1, 2, 3, 6, 12) if n * _MONTH_DAYS >= least_days), 0)
    months = months or 12 * round(round_step(least_days / YEAR_DAYS))
    first, last = (12 * x.year + x.month - 1 for x in map(calendar_date, (low_mjd, high_mjd)))
    counts = range(-(-first // months) * months, last + 1, months)
    places = (mjd_of(date(count // 12, count % 12 + 1, 1)) for count in counts)
    layout = "%Y-%m" if months < 12 else "%Y"
    return [(mjd, wording.date(mjd, layout)) for mjd in places if mjd >= low_mjd]
