"""How fast the spacecraft can go from source to source, and how many visits each can get."""

import math
from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.flyable import push_days
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    ring_period_days,
    ring_radius_km,
)

# Chosen by trial on the scenarios of tests/benchmarks/scenarios.py.
_TURN_PUSHES = 0.7
"""The time from one source to its neighbour, in `push_days` of the way on the ring."""
_SAMPLED_SOURCES, _WIDEST_GAP_RAD = 12, 0.5
"""So many near the pole show how far apart the sources are."""
_LADDER_TOP = 1.1
"""In radii of the ring: what the least h may grow to by the repeat ratio, with room to spare."""
_WORTH_RADII = 1.4, 4.5, 10.0
"""The usual J of a source of weight 1, in radii of the ring, by its number of visits."""
_PARTING_DAYS, _PARTING_PUSHES, _MOST_PARTING_PERIODS = 6.0, 1.1, 1.3
"""From the flyby to the first triangle: at least, and for one of `_SMALL_HEIGHT_KM`. A larger
one cannot be held against the Earth's pull until the orbit is higher, and waits in proportion."""
_SMALL_HEIGHT_KM = 1e4
_COARSEST_STEP_DEG, _STEPS_PER_TURN = 24.0, 1.5
"""Of the optimiser's grid, and the fewest of its steps from one visit of the ring to the next."""


@dataclass(frozen=True)
class Pace:
    visits: int
    """To each source: three, unless the least h and the repeat ratio leave room for fewer."""
    first_days: float
    """Between the first of three visits, whose triangles are the smallest."""
    turn_days: float
    """Between all others."""
    step_deg: float
    source_km: float
    """The J that a source of weight 1 is expected to give."""

    @property
    def source_days(self) -> float:
        return self.small_days + self.turn_days

    @property
    def small_days(self) -> float:
        """Of one source's slots before the ring."""
        return (self.visits > 2) * self.first_days + (self.visits > 1) * self.turn_days


def parting_days(rules: Rules) -> float:
    """How long spacecraft that reach the Moon together need to form a triangle."""
    small_days = _PARTING_PUSHES * push_days(rules, _SMALL_HEIGHT_KM)
    days = max(_PARTING_DAYS, small_days * rules.min_height_km / _SMALL_HEIGHT_KM)
    return min(days, _MOST_PARTING_PERIODS * ring_period_days(rules))


def pace_for(rules: Rules, offsets_rad: Array) -> Pace:
    """`offsets_rad` are the angles from the ring's pole to the sources that it may face."""
    radius_km, nearest_rad = ring_radius_km(rules), np.sort(offsets_rad)[:_SAMPLED_SOURCES]
    gap_rad = min(nearest_rad[-1] * math.sqrt(math.pi / len(nearest_rad)), _WIDEST_GAP_RAD)
    turn_days = max(rules.min_spacing_days, _TURN_PUSHES * push_days(rules, gap_rad * radius_km))
    tops_km = rules.min_height_km * rules.repeat_ratio ** np.array([1, 2])
    visits = 1 + int(np.count_nonzero(tops_km <= _LADDER_TOP * radius_km))
    step_deg = min(_COARSEST_STEP_DEG, 360 * turn_days / ring_period_days(rules) / _STEPS_PER_TURN)
    source_km = _WORTH_RADII[visits - 1] * radius_km
    return Pace(visits, rules.min_spacing_days, turn_days, step_deg, source_km)
