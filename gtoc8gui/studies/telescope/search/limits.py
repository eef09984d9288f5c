"""How a refusal names the user's limits, and rules under which no strategy can work."""

import math

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.settings import Settings, extra
from gtoc8gui.studies.telescope.model.rules import Rules

LARGEST_HEIGHT = 1.5
"""Of an equilateral triangle, in radii of the circle through its corners."""
_ROOM_PAST_THE_MOON = 1.2
"""The least range limit that is searched, in apogees of the Moon. A judgement, not a bound."""


def named(settings: Settings, *keys: str) -> str:
    """Settings by their titles in the form and their keys in a scenario file, with their values.

    For example "Duration (duration_days = 200 days)".
    """
    phrases = []
    for key in keys:
        field, value = type(settings).model_fields[key], getattr(settings, key)
        amount = f" = {value:,.10g} {extra(field, 'unit')}" if isinstance(value, float) else ""
        phrases.append(f"{field.title} ({key}{amount.rstrip()})")
    *others, last = phrases
    return f"{', '.join(others)} and {last}" if others else last


def least_range_km(rules: Rules) -> float:
    return _ROOM_PAST_THE_MOON * (rules.moon_axis_km * (1 + rules.moon_eccentricity))


def check_limits(rules: Rules) -> None:
    largest_km = LARGEST_HEIGHT * rules.max_range_km
    if rules.min_height_km > largest_km:
        raise InfeasibleError(
            f"no triangle within {named(rules, 'max_range_km')} is higher than {largest_km:,.0f} "
            f"km, which is under {named(rules, 'min_height_km')}"
        )
    if rules.max_range_km < least_range_km(rules):
        raise InfeasibleError(
            f"{named(rules, 'max_range_km')} is too small: every strategy swings past the Moon, "
            f"and needs at least {math.ceil(least_range_km(rules)):,} km"
        )
