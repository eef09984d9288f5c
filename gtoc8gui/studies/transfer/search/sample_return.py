"""Out to a small body, a stay, and home (Bellome's thesis, section 5.5.5).

The grid is searched once each way. On the way home, each departure date starts with the cost of
the cheapest way out that suits it, so the two are chosen together.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from typing import Any

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import YEAR_DAYS, calendar_date, date_text
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.core.settings import with_keys
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.porkchop import DayGrid
from gtoc8gui.search.rows import Rows
from gtoc8gui.search.run import BEST_KEPT, Run
from gtoc8gui.studies.transfer.model.costs import SpeedCost, arrival_cost, priced
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import (
    LaunchSettings,
    TargetSettings,
    TransferScenario,
)
from gtoc8gui.studies.transfer.model.small_bodies.settings import entry_speed_km_s
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.model.system import mission_of
from gtoc8gui.studies.transfer.search.flyby_layers import GRID_STAGE, FlybyLayers, towards
from gtoc8gui.studies.transfer.search.grid.layers import Layer
from gtoc8gui.studies.transfer.search.grid.plans import LegOptions
from gtoc8gui.studies.transfer.search.refining.routes import REFINING_STAGE, refine_routes
from gtoc8gui.studies.transfer.search.sketch import fly_sketch
from gtoc8gui.studies.transfer.verify.judge import first_breaches

_USUAL_DATES = date(2030, 1, 1), date(2039, 12, 31)
_COMET_LEG_DAYS = 60.0, 2500.0
_DEPARTURE_STEP_DAYS, _STEPS_A_STAY = 20.0, 3
_WAYS_A_SEQUENCE, _MOST_WAYS = 400, 2500
_FAMILY_DAYS = YEAR_DAYS / 2
"""Ways by the same planets that start and end within this of each other are of one family."""
# By effort: families of each way that are refined, and the best ways that are then crossed.
_FAMILIES, _CROSSED, _LAST_HOPS = (5, 20, 60), (2, 3, 6), (4, 30, 150)
_FIRST_HOPS = 1


@dataclass(frozen=True, eq=False)
class _Ways(Rows):
    """Out, or home."""

    sketch: Any
    family: Indices
    start_mjd: Array
    end_mjd: Array
    cost_km_s: Array


def search_sample_return(
    scenario: TransferScenario, system: BodySystem, run: Run[TransferMission]
) -> None:
    _SampleReturn(scenario, system, run).perform()


def _halves(route: Itinerary) -> tuple[tuple[Event, ...], tuple[Event, ...]]:
    cut = [event.kind for event in route.events].index("arrival") + 1
    return route.events[:cut], route.events[cut:]


class _SampleReturn:
    def __init__(
        self, scenario: TransferScenario, system: BodySystem, run: Run[TransferMission]
    ) -> None:
        assert scenario.comet
        self._scenario, self._run, self._comet = scenario, run, scenario.comet
        self._system = system
        self._home = self._system[scenario.launch.origin]
        self._most_days = scenario.limits.max_duration_days or math.inf
        self._way_days = min(self._comet.max_way_days, self._most_days - self._comet.stay_days[0])
        self._complaint = "an arc is missing"

    def perform(self) -> None:
        run, comet = self._run, self._comet
        if not comet.max_return_km_s(self._home):
            raise InfeasibleError(
                f"comet.max_entry_speed_km_s is {comet.max_entry_speed_km_s:g}, but nothing falls "
                f"to {self._home.name} at less than {entry_speed_km_s(self._home, 0):.2f} km/s"
            )
        with run.stage(GRID_STAGE, 0.3):
            out = self._ways_out()
        with run.stage(GRID_STAGE, 0.3):
            home = self._ways_home(out)
        routes = self._joined(out, home)
        self._offer(routes, is_final=not self._scenario.search.refine)
        if self._scenario.search.refine:
            routes = self._refined(routes, _FIRST_HOPS, 0.25)
            self._offer(routes, is_final=False)
            routes += self._refined(self._crossed(routes), _FIRST_HOPS, 0.05)
            best = sorted(routes, key=lambda route: route.cost_km_s)[: run.by_effort(1, 2, 4)]
            routes += self._refined(best, run.by_effort(*_LAST_HOPS), 0.1)
            self._offer(routes, is_final=True)

    def _grid(self, scenario: TransferScenario, body: str, dates: Any) -> TransferScenario:
        target = TargetSettings(body=body, max_flybys=self._comet.max_flybys, via=self._comet.via)
        return towards(scenario, target, max(self._way_days, 1.0), dates, scenario.search.effort)

    def _adapt(self, leg: LegOptions) -> LegOptions:
        """A comet is met anywhere on its orbit, so its legs may be far longer than Hohmann's."""
        if self._comet.body not in (leg.origin.name, leg.target.name):
            return leg
        shortest, longest = (min(days, self._way_days) for days in _COMET_LEG_DAYS)
        return replace(leg, durations=DayGrid(shortest, longest, leg.durations.step))

    def _ways(
        self,
        grid: TransferScenario,
        price: SpeedCost,
        fastest_km_s: float,
        spent_km_s: Callable[[Array], Array] = np.zeros_like,
    ) -> _Ways | None:
        """For each sequence, the cheapest by date at the comet and by half year at home."""
        assert grid.target
        end, parts = grid.target.body, list[_Ways]()

        def figures(layer: Layer) -> tuple[Array, Array, Array]:
            starts_mjd = layer.launch_mjd[layer.labels["launch"]]
            return starts_mjd, layer.by_label(layer.arcs["mjd"]), layer.whole_costs_km_s(price)

        def choice(layer: Layer) -> Indices:
            starts, ends, costs = figures(layer)
            there, at_home = (ends, starts) if end == self._comet.body else (starts, ends)
            kinds = kinds_of(there.astype(np.int64), (at_home // _FAMILY_DAYS).astype(np.int64))
            return select_beam(-costs, _WAYS_A_SEQUENCE, kinds)

        layers = FlybyLayers(grid, self._system, self._run, self._adapt, spent_km_s)
        for bodies, layer in layers:
            if last := layers.onward(layer, (*bodies, end), (0.0, fastest_km_s), choice):
                sketches = np.array(last.sketches(np.arange(len(last.labels))), object)
                parts.append(_Ways(sketches, np.full(len(sketches), len(parts)), *figures(last)))
        if not parts:
            return None
        ways = _Ways.concatenate(parts)
        halves = ((mjd // _FAMILY_DAYS).astype(np.int64) for mjd in (ways.start_mjd, ways.end_mjd))
        ways = replace(ways, family=kinds_of(ways.family, *halves))
        # The best of every pair of dates comes first, so that the quick ways are not all lost.
        dated = kinds_of(
            *((x // _DEPARTURE_STEP_DAYS).astype(int) for x in (ways.start_mjd, ways.end_mjd))
        )
        return ways[select_beam(-ways.cost_km_s, _MOST_WAYS, dated, 2)]

    def _ways_out(self) -> _Ways:
        grid = self._grid(
            self._scenario, self._comet.body, self._scenario.launch.dates or _USUAL_DATES
        )
        if not (ways := self._ways(grid, SpeedCost(), math.inf)):
            raise InfeasibleError(
                f"no way out reaches {self._comet.body} within {self._way_days:g} days; raise "
                "launch.v_infinity_km_s, comet.max_flybys or the limits on time"
            )
        return ways

    def _stay_fits(self, arrival_mjd: Any, departure_mjd: Any) -> Any:
        """A stay of nearly fixed length is given a step of the grid, which refining takes back."""
        shortest, longest = self._comet.stay_days
        slack = max(_DEPARTURE_STEP_DAYS / _STEPS_A_STAY - (longest - shortest), 0) / 2
        days = departure_mjd - arrival_mjd
        return (days >= shortest - slack) & (days <= longest + slack)

    def _ways_home(self, out: _Ways) -> _Ways:
        """Their costs are without the way out."""

        def spent_km_s(mjd: Array) -> Array:
            fits = self._stay_fits(out.end_mjd, mjd[:, None])
            fits &= mjd[:, None] + _COMET_LEG_DAYS[0] - out.start_mjd < self._most_days
            return np.where(fits, out.cost_km_s, np.inf).min(axis=1)

        comet, scenario = self._comet, self._scenario
        span_mjd = out.end_mjd.min() + comet.stay_days[0], out.end_mjd.max() + comet.stay_days[1]
        room_days = comet.stay_days[1] - comet.stay_days[0]
        step_days = np.clip(room_days, _DEPARTURE_STEP_DAYS / _STEPS_A_STAY, _DEPARTURE_STEP_DAYS)
        launch = LaunchSettings.model_validate({"from": comet.body, "step_days": float(step_days)})
        back = with_keys(scenario, "limits", max_c3_km2_s2=None)
        back = back.model_copy(update={"launch": launch, "legs": ()})
        grid = self._grid(back, self._home.name, tuple(calendar_date(x).date() for x in span_mjd))
        fastest_km_s = comet.max_return_km_s(self._home)
        ways = self._ways(grid, arrival_cost(scenario, self._home), fastest_km_s, spent_km_s)
        if not ways:
            raise InfeasibleError(
                f"no way home from {comet.body} takes at most {self._way_days:g} days and enters "
                f"at {comet.max_entry_speed_km_s:g} km/s or less; raise one, or comet.max_flybys"
            )
        return replace(ways, cost_km_s=ways.cost_km_s - spent_km_s(ways.start_mjd))

    def _joined(self, out: _Ways, home: _Ways) -> list[Itinerary]:
        """The best families of each way, each with its best partner; and some quicker pairs."""
        days = home.end_mjd - out.start_mjd[:, None]
        fits = self._stay_fits(out.end_mjd[:, None], home.start_mjd) & (days <= self._most_days)
        if not fits.any():
            raise InfeasibleError(
                f"no way out and way home fit in limits.max_duration_days, {self._most_days:g}"
            )
        first, second = np.nonzero(fits)
        gains, most = (
            -out.cost_km_s[first] - home.cost_km_s[second],
            self._run.by_effort(*_FAMILIES),
        )
        years = (days[fits] // YEAR_DAYS).astype(np.int64)
        best = select_beam(gains, len(gains), years)
        quick = pareto_front(best.tolist(), lambda k: (years[k], -gains[k]))[-most // 2 :]
        families = (select_beam(gains, most, x) for x in (out.family[first], home.family[second]))
        routes = []
        for pair in dict.fromkeys(np.concatenate([*families, quick]).tolist()):
            with suppress(InfeasibleError):
                ways = out.sketch[first[pair]], home.sketch[second[pair]]
                there, back = (fly_sketch(self._scenario, self._system, way).events for way in ways)
                routes.append(priced(self._scenario, self._system, [*there, *back]))
        return routes

    def _refined(self, routes: Sequence[Itinerary], hops: int, share: float) -> list[Itinerary]:
        with self._run.stage(REFINING_STAGE, share):
            if not routes:
                return []
            return refine_routes(self._scenario, self._system, routes, self._run, hops)

    def _crossed(self, routes: Sequence[Itinerary]) -> list[Itinerary]:
        """Refining changes which ways are best, so they are paired again."""
        outs, homes = map(dict.fromkeys, zip(*map(_halves, routes), strict=True))
        crossed = [
            Itinerary((*out, *home))
            for out, home in product(outs, homes)
            if self._stay_fits(out[-1].mjd, home[0].mjd)
            and home[-1].mjd - out[0].mjd <= self._most_days
        ]
        distinct = _distinct(crossed)[: self._run.by_effort(*_CROSSED)]
        return [route for route in distinct if route not in routes]

    def _offer(self, routes: Sequence[Itinerary], is_final: bool) -> None:
        scenario, system, valid = self._scenario, self._system, []
        for route, breach in zip(routes, first_breaches(scenario, system, routes), strict=True):
            self._complaint = str(breach or self._complaint)
            valid += [] if breach else [route]
        if not (shortlist := _distinct(valid)):
            if is_final or not routes:
                raise InfeasibleError(f"no return keeps to the limits. {self._complaint}")
            return
        front = pareto_front(shortlist, lambda route: (route.duration_days, route.cost_km_s))
        whole = mission_of(scenario, system, shortlist[0], front, shortlist)
        for route in dict.fromkeys([*shortlist[:BEST_KEPT], *front] if is_final else shortlist[:1]):
            label = f"{sequence_title(route.bodies)}, {date_text(route.launch_mjd)}"
            offer = self._run.offer_afresh if route is shortlist[0] else self._run.offer
            offer(replace(whole, itinerary=route), label)


def _distinct(routes: Sequence[Itinerary]) -> list[Itinerary]:
    """The cheapest of each sequence, launch year and year of return; cheapest first."""
    kept: dict[object, Itinerary] = {}
    for route in sorted(routes, key=lambda route: route.cost_km_s):
        years = (event.mjd // YEAR_DAYS for event in (route.events[0], route.events[-1]))
        kept.setdefault((route.bodies, *years), route)
    return list(kept.values())
