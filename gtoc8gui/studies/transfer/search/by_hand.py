"""Changing a route's dates by hand, and the porkchop of each of its legs."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gtoc8gui.astro.lambert import ArcKind
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.search.porkchop import porkchop
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.system import system_for
from gtoc8gui.studies.transfer.search.leg_grid import day_grid
from gtoc8gui.studies.transfer.search.sketch import RouteSketch, fly_sketch, sketch_of

_CHART_STEPS = 200
_CHART_REACH = 0.5
"""A leg's porkchop goes this share of the leg's duration to each side of its dates."""


def has_free_dates(mission: TransferMission) -> bool:
    """Tours and sample returns tie their dates to more than Lambert's arcs."""
    return mission.scenario.goal in ("legs", "target")


@dataclass(frozen=True, eq=False)
class RouteInHand:
    """A mission's route without its deep-space burns, whose work becomes defects."""

    mission: TransferMission

    @cached_property
    def _system(self) -> BodySystem:
        return system_for(self.mission)

    @cached_property
    def _sketch(self) -> RouteSketch:
        return sketch_of(self.mission.itinerary, self.mission.mu_km3_s2)

    def with_dates(self, dates_mjd: dict[int, float]) -> TransferMission:
        """By the place of each visit, launch first. Raises `InfeasibleError` if no arc fits."""
        sketch = self._sketch
        for visit, mjd in dates_mjd.items():
            sketch = sketch.moved(visit, mjd)
        route = fly_sketch(self.mission.scenario, self._system, sketch)
        return replace(self.mission, itinerary=route)

    def leg_chart(self, leg: int) -> PorkchopChart:
        """With the leg's own revolutions and branch. Cells that pass another visit are barred."""
        sketch = self._sketch
        if not isinstance(kind := sketch.arcs[leg], ArcKind):
            raise InfeasibleError("this leg is resonant, so its duration is fixed")
        before, start, end, after = (-math.inf, *sketch.mjd, math.inf)[leg : leg + 4]
        reach_days = _CHART_REACH * (end - start)
        launches = day_grid(start - reach_days, start + reach_days, _CHART_STEPS)
        durations = day_grid(end - start - reach_days, end - start + reach_days, _CHART_STEPS)
        origin, target = (self._system[name] for name in sketch.bodies[leg : leg + 2])
        grid = porkchop(origin, target, self.mission.mu_km3_s2, launches, durations, (kind,))
        leaving, arriving = grid.departure_km_s[0], grid.arrival_km_s[0]
        launch_mjd = grid.launch_mjd[:, None]
        in_order = (launch_mjd > before) & (launch_mjd + grid.durations_days < after)
        allowed = in_order & np.isfinite(leaving)
        return PorkchopChart(grid.launch_mjd, grid.durations_days, leaving, arriving, allowed)
