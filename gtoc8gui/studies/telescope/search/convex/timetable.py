"""The observations a plan must make, and the factors P that it means to earn with them."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.scoring import visit_factors

# Heights that stand for the steps of a ladder; no repeat ratio allowed by the rules exceeds it.
_RUNG = 10.0
OFF_LADDER = 0.5
"""The rung of a visit whose height is tied to no other's."""


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What a whole mission asks of a timetable that holds only some of its observations.

    Each array has an entry for each observation. No h is rewarded beyond `enough_heights_km`.
    """

    factors: Array
    directions: Array
    least_heights_km: Array
    most_heights_km: Array
    enough_heights_km: Array
    first_day: float
    last_day: float


@dataclass(frozen=True, eq=False)
class Timetable:
    """Observations in time order, as days since the epoch and rows of the catalogue.

    Of two visits to a source, the one a rung higher is kept at least the repeat ratio higher.
    Rungs 0, 1, 2 in time order earn P = 1, 3, 6. A `pinned` observation keeps its day, and each
    day by which the last comes sooner is worth `haste`. Unless `exact`, a triangle may use the
    pointing tolerance.
    """

    catalogue: Catalogue
    days: Array
    sources: Indices
    rungs: Array
    pinned: tuple[int, ...] = ()
    haste: float = 0.0
    surroundings: Surroundings | None = None
    exact: bool = False

    @cached_property
    def factors(self) -> Array:
        if self.surroundings:
            return self.surroundings.factors
        heights = (_RUNG**self.rungs).tolist()
        return np.array(visit_factors(self.sources.tolist(), heights, _RUNG), dtype=float)

    @property
    def directions(self) -> Array:
        """Where each triangle is to face."""
        if self.surroundings:
            return self.surroundings.directions
        return self.catalogue.directions[self.sources]

    @property
    def values(self) -> Array:
        """What each km of h adds to J."""
        return self.factors * self.catalogue.weights[self.sources]

    @property
    def ladder(self) -> tuple[Indices, Indices]:
        """The lower and the higher observation of each pair that must keep the ratio."""
        same = self.sources[:, None] == self.sources
        lower, higher = np.nonzero(same & (self.rungs[:, None] + 1 == self.rungs))
        return lower, higher

    def with_visit(self, day: float, source: int) -> "Timetable":
        """With one more observation, on the lowest rung, and none pinned."""
        place = int(np.searchsorted(self.days, day))
        days, sources = np.insert(self.days, place, day), np.insert(self.sources, place, source)
        return Timetable(self.catalogue, days, sources, np.insert(self.rungs, place, 0))

    def without(self, places: Indices) -> "Timetable":
        kept = np.delete(np.arange(len(self.days)), places)
        pinned = tuple(np.flatnonzero(np.isin(kept, self.pinned)).tolist())
        days, sources, rungs = self.days[kept], self.sources[kept], self.rungs[kept]
        return replace(self, days=days, sources=sources, rungs=rungs, pinned=pinned)


def rungs_from_heights(sources: Indices, heights: Array, ratio: float) -> Array:
    """The rungs that keep the factors these heights earn, when `ratio` is the rules' own.

    A smaller ratio also claims factors that the heights just miss.
    """
    rungs = np.zeros(len(sources))
    for source in np.unique(sources):
        visits = np.flatnonzero(sources == source)
        rungs[visits[3:]] = OFF_LADDER  # later visits score nothing
        visits = visits[:3]
        low, *rest = visits[np.argsort(heights[visits])]
        if not rest or heights[rest[-1]] < ratio * heights[low]:
            continue
        rungs[rest[-1]] = 1
        if len(rest) == 2:
            middle, high = rest
            over_low = heights[middle] >= ratio * heights[low]
            if over_low and heights[high] >= ratio * heights[middle]:
                rungs[middle], rungs[high] = 1, 2
            elif over_low:
                rungs[middle] = 1
            elif heights[high] < ratio * heights[middle]:
                rungs[middle] = OFF_LADDER
    return rungs
