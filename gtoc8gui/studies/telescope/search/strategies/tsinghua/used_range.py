"""How much of the allowed range the strategy uses."""

import math

from gtoc8gui.astro.elements import period_s
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

_LONGEST_PERIOD_SHARE = 0.3
"""Of the mission. A slower circle takes too long to reach, and sweeps past too few sources."""


def used_range_km(rules: Rules) -> float:
    """The maximum range, or less where a circle there would be too slow for the mission."""
    period_days = period_s(rules.max_range_km, rules.earth_mu_km3_s2) / DAY_S
    share = _LONGEST_PERIOD_SHARE * rules.duration_days / period_days
    return rules.max_range_km * min(1.0, math.pow(share, 2 / 3))
