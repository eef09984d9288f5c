"""What time and observations are worth, for the choices that the paper's authors made by eye."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gtoc8gui.astro.elements import period_s
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.run import TelescopeRun

# What good missions achieve, as found by trial on the official rules.
_PHASE_2_SLOWNESS = 1.1
"""The time between its observations, over the least that spacing and the Moon's nodes allow."""
_SMALL_VISITS_FACTOR = 2.5
"""The J of a source's two smaller visits, in greatest heights that its second may have."""
_OBSERVATIONS_PER_ORBIT, _HEIGHT_RADII, _WEIGHT = 5, 1.3, 1.2
"""Of the formation: its good observations, their h, and the weight of their sources."""
_REQUIRED_SOURCES = 2
"""A required source counts for this many more."""


@dataclass(frozen=True)
class Prices:
    pace_days: float
    """Between the observations of a good Phase 2."""
    full_factor: float
    """The J of a source's three visits over that of the largest at P = 1."""
    day_km: float
    """The J that one more day of mission would bring."""
    required_km: float
    """Outweighs any source that is not required."""

    @classmethod
    def under(cls, rules: Rules, radius_km: float) -> Self:
        pace_days = _PHASE_2_SLOWNESS * max(
            rules.min_spacing_days, world.moon_period_days(rules) / 2
        )
        full_factor = 6 + _SMALL_VISITS_FACTOR / rules.repeat_ratio
        outer_days = period_s(radius_km, rules.earth_mu_km3_s2) / DAY_S / _OBSERVATIONS_PER_ORBIT
        source_km = full_factor * _WEIGHT * _HEIGHT_RADII * radius_km
        day_km = source_km / (2 * pace_days + max(outer_days, rules.min_spacing_days))
        return cls(pace_days, full_factor, day_km, _REQUIRED_SOURCES * source_km)

    def worth_km(self, run: TelescopeRun, rows: Indices, heights_km: Array) -> Array:
        """Of large observations: the J they promise, less the time their two other visits take."""
        promise_km = self.full_factor * heights_km * run.catalogue.weights[rows]
        visits_km = 2 * self.pace_days * self.day_km
        return promise_km - visits_km + self.required_km * run.wishes.required[rows]


def sources_worth_trying(
    run: TelescopeRun, most: int, max_declination_deg: float = 90.0
) -> Indices:
    """Catalogue rows: the required sources, and the allowed ones nearest to the ecliptic."""
    declinations = np.abs(run.catalogue.dec_deg)
    rows = np.flatnonzero(run.wishes.allowed & (declinations <= max_declination_deg))
    nearest = rows[np.argsort(declinations[rows], kind="stable")[:most]]
    return np.union1d(nearest, np.flatnonzero(run.wishes.required))
