"""A scenario's porkchop under its limits: what is allowed, and what is best."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.astro.lambert import ArcKind
from gtoc8gui.core import words
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.pareto import front_places, thinned
from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.search.porkchop import Porkchop, PorkchopCell, porkchop
from gtoc8gui.studies.transfer.model.costs import arrival_cost, launch_cost
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.system import mission_of
from gtoc8gui.studies.transfer.search.leg_grid import LegGrid, leg_grid
from gtoc8gui.studies.transfer.search.sketch import RouteSketch, fly_sketch
from gtoc8gui.studies.transfer.verify.judge import verify_mission

_MOST_ON_FRONT = 500
"""More than a plot can show. A finer grid's front is thinned evenly."""


def kind_title(kind: ArcKind) -> str:
    if not kind.revolutions:
        return "Direct"
    turns = words.count(kind.revolutions, "revolution")
    return f"{turns}, {'long' if kind.long_period else 'short'} period"


@dataclass(frozen=True, eq=False)
class Survey:
    scenario: TransferScenario
    system: BodySystem
    grid: LegGrid
    arcs: Porkchop

    @cached_property
    def _short_enough(self) -> Mask:
        return self.arcs.durations_days <= (self.scenario.limits.max_duration_days or np.inf)

    @cached_property
    def cost_km_s(self) -> Array:
        """By kind, launch date and duration; infinite with no arc, or past a limit."""
        scenario, leaving, arriving = (
            self.scenario,
            self.arcs.departure_km_s,
            self.arcs.arrival_km_s,
        )
        least, most = scenario.launch_range_km_s
        allowed = (leaving >= least) & (leaving <= most) & self._short_enough
        if (fastest := scenario.arrival.max_v_infinity_km_s) is not None:
            allowed &= arriving <= fastest
        cost = launch_cost(scenario, self.grid.origin).of(leaving)
        return np.where(
            allowed, cost + arrival_cost(scenario, self.grid.target).of(arriving), np.inf
        )

    @cached_property
    def best_kinds(self) -> Indices:
        """For each launch date and duration: the cheapest allowed, or else the cheapest."""
        unlimited = np.nan_to_num(self.arcs.departure_km_s + self.arcs.arrival_km_s, nan=np.inf)
        any_allowed = np.isfinite(self.cost_km_s).any(axis=0)
        return np.where(any_allowed, self.cost_km_s.argmin(axis=0), unlimited.argmin(axis=0))

    def chart(self, kind: int | None = None) -> PorkchopChart:
        """Of one kind of arc, or of the best in each cell."""
        arcs = self.arcs
        leaving, arriving, cost = (
            np.take_along_axis(x, self.best_kinds[None], 0)[0] if kind is None else x[kind]
            for x in (arcs.departure_km_s, arcs.arrival_km_s, self.cost_km_s)
        )
        allowed = np.isfinite(cost)
        return PorkchopChart(arcs.launch_mjd, arcs.durations_days, leaving, arriving, allowed)

    def itinerary(self, cell: PorkchopCell) -> Itinerary:
        """Raises `InfeasibleError` if the cell has no arc."""
        mjd, days = self.arcs.launch_mjd[cell.launch], self.arcs.durations_days[cell.duration]
        dates, kinds = (float(mjd), float(mjd + days)), (self.grid.kinds[cell.kind],)
        sketch = RouteSketch(self.scenario.given_bodies, dates, kinds)
        return fly_sketch(self.scenario, self.system, sketch)

    def mission(self, itinerary: Itinerary, front: Iterable[Itinerary] = ()) -> TransferMission:
        return mission_of(self.scenario, self.system, itinerary, front)

    @cached_property
    def front(self) -> list[Itinerary]:
        """The verified routes that are cheaper than all shorter ones."""
        by_duration = self.cost_km_s.reshape(-1, self.cost_km_s.shape[2])
        places = front_places(self.arcs.durations_days, by_duration.min(axis=0))
        front = []
        for place in thinned(places.tolist(), _MOST_ON_FRONT):
            kind, launch = divmod(int(by_duration[:, place].argmin()), len(self.arcs.launch_mjd))
            itinerary = self.itinerary(PorkchopCell(kind, launch, place))
            if verify_mission(self.mission(itinerary)).valid:
                front.append(itinerary)
        return front


def survey_of(scenario: TransferScenario, system: BodySystem) -> Survey:
    """For a scenario of one leg."""
    grid, mu = leg_grid(scenario, system), system.centre.mu_km3_s2
    arcs = porkchop(grid.origin, grid.target, mu, grid.launches, grid.durations, grid.kinds)
    return Survey(scenario, system, grid, arcs)
