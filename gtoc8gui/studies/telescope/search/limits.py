"""Rules under which no strategy can work, told apart before any search starts."""

import math

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.rules import Rules

_LARGEST_HEIGHT = 1.5
"""Of an equilateral triangle, in radii of the circle through its corners."""
_ROOM_PAST_THE_MOON = 1.2
"""The least range limit that is searched, in apogees of the Moon. A judgement, not a bound."""


def check_limits(rules: Rules) -> None:
    largest_km = _LARGEST_HEIGHT * rules.max_range_km
    if rules.min_height_km > largest_km:
        raise InfeasibleError(
            f"min_height_km is {rules.min_height_km:,.0f}, but no triangle within max_range_km is "
            f"higher than {largest_km:,.0f} km"
        )
    moon_apogee_km = rules.moon_axis_km * (1 + rules.moon_eccentricity)
    if rules.max_range_km < _ROOM_PAST_THE_MOON * moon_apogee_km:
        raise InfeasibleError(
            f"max_range_km is {rules.max_range_km:,.0f}, but every strategy swings past the Moon "
            f"and needs at least {math.ceil(_ROOM_PAST_THE_MOON * moon_apogee_km):,} km"
        )
