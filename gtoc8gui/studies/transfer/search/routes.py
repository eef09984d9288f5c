"""The search for routes by flybys: the grid, the front and shortlist, and their refinement."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import TypeVar

import numpy as np

from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import date_text
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import front_places, thinned
from gtoc8gui.search.run import BEST_KEPT, Run
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.summary import defects_text, sequence_title
from gtoc8gui.studies.transfer.model.system import mission_of, states_at
from gtoc8gui.studies.transfer.search.grid.tree import GridRoute, find_routes
from gtoc8gui.studies.transfer.search.inclination import find_inclined_routes
from gtoc8gui.studies.transfer.search.refining.routes import REFINING_STAGE, refine_routes
from gtoc8gui.studies.transfer.search.sketch import fly_sketch
from gtoc8gui.studies.transfer.verify.judge import first_breaches

_Route = TypeVar("_Route", GridRoute, Itinerary)

MOST_ON_FRONT = 2000
"""A longer front is thinned evenly."""
# Each alternative is a whole mission with the front in it, so only a sample of it is offered.
_FRONT_OFFERED = 16
# Of each sequence, in case its cheapest fails verification.
_SPARE_ROUTES = 2
# A few descents get nearly all that refining can gain. The cheapest routes then get a full search.
_QUICK_HOPS = 4


def search_routes(
    scenario: TransferScenario, system: BodySystem, run: Run[TransferMission]
) -> None:
    _RouteDesign(scenario, system, run).perform()


def front_of(routes: Sequence[_Route]) -> list[_Route]:
    days, costs = np.array([(x.duration_days, x.cost_km_s) for x in routes]).T
    return thinned([routes[place] for place in front_places(days.round(6), costs)], MOST_ON_FRONT)


def shortlist_of(routes: Iterable[_Route], best: int, per_sequence: int = 1) -> list[_Route]:
    counts: dict[tuple[str, ...], int] = {}
    kept = []
    for rank, route in enumerate(sorted(routes, key=lambda x: x.cost_km_s)):
        counts[route.bodies] = counts.get(route.bodies, 0) + 1
        if rank < best or counts[route.bodies] <= per_sequence:
            kept.append(route)
    return kept


def _label(route: Itinerary) -> str:
    label = f"{sequence_title(route.bodies)}, {date_text(route.launch_mjd)}"
    return f"{label}, with defects" if defects_text(route) else label


class _RouteDesign:
    def __init__(
        self, scenario: TransferScenario, system: BodySystem, run: Run[TransferMission]
    ) -> None:
        self._scenario, self._system, self._run = scenario, system, run
        self._best = scenario.search.best
        self._complaint = ""

    def perform(self) -> None:
        scenario, run = self._scenario, self._run
        refining_share = (0.45 if scenario.target else 0.7) * scenario.search.refine
        with run.stage("Searching the grid", 0.9 - refining_share):
            if scenario.inclination:
                found = find_inclined_routes(scenario, self._system, run)
            elif scenario.target:
                found = find_routes(scenario, self._system, run, tell=self._offer_if_best)
            else:
                found = find_routes(scenario, self._system, run)
        with run.stage("Verifying the front", 0.1):
            chosen = *front_of(found), *shortlist_of(found, self._best, _SPARE_ROUTES)
            if not (routes := self._flown(dict.fromkeys(chosen))):
                cause = "the cheapest routes all fail verification; widen the ranges"
                raise InfeasibleError(f"{cause}. {self._complaint}")
            self._offer(routes, is_final=not scenario.search.refine)
        if scenario.search.refine:
            with run.stage(REFINING_STAGE, refining_share):
                self._offer(self._refined(routes, found), is_final=True)

    def _flown(self, routes: Iterable[GridRoute]) -> list[Itinerary]:
        """Those that pass verification."""
        scenario, system = self._scenario, self._system
        sketches, flown, valid = [route.sketch for route in routes], [], []
        visits = (visit for x in sketches for visit in zip(x.bodies, x.mjd, strict=True))
        states = states_at(system, visits)
        for sketch in sketches:
            with suppress(InfeasibleError):
                flown.append(fly_sketch(scenario, system, sketch, states))
        for route, breach in zip(flown, first_breaches(scenario, system, flown), strict=True):
            self._run.check_stop()
            if breach:
                self._complaint = str(breach)
            else:
                valid.append(route)
        return valid

    def _offer_if_best(self, routes: Sequence[GridRoute]) -> None:
        """So that there is something to see, and to keep after a cancel."""
        cheapest, best = min(routes, key=lambda route: route.cost_km_s), self._run.best
        if best is None or cheapest.cost_km_s < best.cost_km_s:
            for route in self._flown([cheapest]):
                self._run.offer(mission_of(self._scenario, self._system, route), _label(route))

    def _offer(self, routes: Sequence[Itinerary], is_final: bool) -> None:
        front, shortlist = front_of(routes), shortlist_of(routes, self._best)
        best, *others = dict.fromkeys([*shortlist[:BEST_KEPT], *thinned(front, _FRONT_OFFERED)])
        whole = mission_of(self._scenario, self._system, best, front, shortlist)
        self._run.offer_afresh(whole, _label(best))
        for route in others if is_final else ():
            self._run.offer(replace(whole, itinerary=route), _label(route))

    def _refined(self, routes: list[Itinerary], found: Sequence[GridRoute]) -> list[Itinerary]:
        """Burns save far more on some sequences than on others, so those are ranked first."""
        run = self._run
        listed = shortlist_of(routes, self._best)[: run.by_effort(6, 24, 60)]
        routes = self._improved(routes, listed, 0.3, _QUICK_HOPS)
        self._offer(routes, is_final=False)
        samples = run.by_effort(6, 16, 50)
        along = thinned(front_of(routes), samples)
        for leader in shortlist_of(routes, 1)[: run.by_effort(1, 2, 4)]:
            own = front_of([route for route in found if route.bodies == leader.bodies])
            along += self._flown(thinned(own, samples))
        along = list(dict.fromkeys(along))
        routes = self._improved(routes, along, 0.4, _QUICK_HOPS, keep_duration=True)
        return self._improved(routes, shortlist_of(routes, 1)[: run.by_effort(1, 2, 4)], 0.3, None)

    def _improved(
        self,
        routes: Sequence[Itinerary],
        chosen: Sequence[Itinerary],
        share: float,
        hops: int | None,
        keep_duration: bool = False,
    ) -> list[Itinerary]:
        """A refined route takes the place of its own, unless that is shorter and on the front."""
        scenario, run = self._scenario, self._run
        with run.stage(REFINING_STAGE, share):
            better = refine_routes(scenario, self._system, chosen, run, hops, keep_duration)
        together = list(dict.fromkeys([*better, *routes]))
        superseded = set(chosen) - set(better) - set(front_of(together))
        return [route for route in together if route not in superseded]
