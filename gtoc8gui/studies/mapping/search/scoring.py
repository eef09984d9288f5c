"""Quick judgements of passes: whether they are allowed, and what they map of a sample of facets."""

import math
from collections.abc import Iterable, Sequence

import numpy as np

from gtoc8gui.astro.imaging import MAPPED, Terrain, look, rough_horizons
from gtoc8gui.astro.jit import Mask
from gtoc8gui.astro.moon_pass import least_separation_km
from gtoc8gui.studies.mapping.model.coverage import imager_of, terrain_of
from gtoc8gui.studies.mapping.model.geometry import PassGeometry, geometry_of, state_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MoonPass

_MOST_FRAMES = 200
"""More are thinned evenly, which can only lose facets."""
_ROOM = 1.001
"""A pass keeps this far inside its limits, so that the verifier agrees that it does."""


def broken_limit(geometry: PassGeometry, flown: MoonPass) -> str:
    """The key of a limit that it breaks, or "" for none."""
    scenario, figures = geometry.case.scenario, geometry.figures(flown)
    if not figures.periapsis_altitude_km >= _ROOM * scenario.limits.min_periapsis_altitude_km:
        return "limits.min_periapsis_altitude_km"
    if not figures.distance_km >= _ROOM * geometry.case.optics.keep_out_km:
        return "limits.keep_out_km"
    if _ROOM * math.degrees(figures.slew_rad_s) > (scenario.camera.max_slew_deg_s or math.inf):
        return "camera.max_slew_deg_s"
    return ""


def keeps_clear(geometry: PassGeometry, flown: MoonPass, others: Iterable[MoonPass]) -> bool:
    least_km, state = _ROOM * geometry.case.scenario.limits.min_separation_km, state_of(flown)
    return all(
        least_separation_km(state, state_of(other), other.time_s - flown.time_s, geometry.mu)
        >= least_km
        for other in others
    )


class FacetSample:
    """Points an equal area apart along the tree's order, which spreads them evenly."""

    def __init__(self, case: MappingCase, points: int, for_many: bool = False) -> None:
        """`for_many` passes, it pays to find the horizons first, which spare most rays."""
        self.geometry = geometry_of(case)
        (tree, *facets), self._imager = terrain_of(case.shape), imager_of(case)
        order = tree.faces
        areas_km2 = np.cumsum(case.shape.areas_km2[order])
        places = np.searchsorted(areas_km2, (np.arange(points) + 0.5) * areas_km2[-1] / points)
        places, self.points = np.unique(places, return_counts=True)
        """How many fell on each of `rows`."""
        self.rows = order[places]
        self._terrain = Terrain(tree, *(each[self.rows] for each in facets))
        if for_many:
            self._terrain = self._terrain._replace(horizons=rough_horizons(self._terrain))
        self._places = np.arange(len(self.rows))
        self._weights = 100 * self.points / points

    def mapped(self, flown: MoonPass, among: Mask | slice = slice(None)) -> Mask:
        times_s = self.geometry.frame_times_s(flown)
        frames = self.geometry.frames(flown, times_s[:: len(times_s) // _MOST_FRAMES + 1])
        return (
            look(self._terrain, self._places[among], frames, self._imager, False).outcomes == MAPPED
        )

    def missed_by(self, mapped: Sequence[Mask]) -> Mask:
        return ~np.any(mapped, axis=0) if mapped else np.ones(len(self.rows), bool)

    def percent(self, facets: Mask) -> float:
        return float(self._weights[facets].sum())

    def gain(self, flown: MoonPass, missed: Mask) -> float:
        """The points of coverage that a pass adds."""
        return float(self._weights[missed][self.mapped(flown, missed)].sum())
