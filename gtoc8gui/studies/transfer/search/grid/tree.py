"""Searching every sequence, depth first, so that those which begin alike share their first legs."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.astro.vectors import Triple
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.costs import arrival_cost
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.search.grid.arcs import v_infinities
from gtoc8gui.studies.transfer.search.grid.choosing import Keep, front_and_best
from gtoc8gui.studies.transfer.search.grid.failures import DeadEnd, Inquest
from gtoc8gui.studies.transfer.search.grid.layers import (
    Choice,
    GridTooLargeError,
    Layer,
    LayerGrower,
    LegRules,
    Tally,
)
from gtoc8gui.studies.transfer.search.grid.plans import RoutePlanner
from gtoc8gui.studies.transfer.search.grid.sequences import Bodies, TisserandGraph
from gtoc8gui.studies.transfer.search.grid.sizing import check_grid_size, outgrown
from gtoc8gui.studies.transfer.search.sketch import RouteSketch


class GridRoute(NamedTuple):
    sketch: RouteSketch
    duration_days: float
    cost_km_s: float
    """Without the small burns that close resonant legs."""
    arrival_km_s: Triple
    """V-infinity."""

    @property
    def bodies(self) -> Bodies:
        return self.sketch.bodies


Tell = Callable[[Sequence[GridRoute]], object]


def find_routes(
    scenario: TransferScenario,
    system: BodySystem,
    run: Run[Any],
    keep: Keep | None = None,
    tell: Tell = lambda routes: None,
) -> list[GridRoute]:
    """Those that `keep` chooses of each sequence: by default, its front and its N best.

    `tell` gets each sequence's as they are found. This takes the run's present stage. It raises
    `InputError` for a grid that is too large, and `InfeasibleError` if there is no route.
    """

    def pilot(coarse: RoutePlanner) -> Tally:
        with run.stage("Sizing the grid", 0.0):
            search = SequenceTree(coarse, run)
            search.explore([scenario.given_bodies])
        return search.tally

    planner = RoutePlanner(scenario, system)
    try:
        check_grid_size(planner, pilot)
        graph = TisserandGraph(planner) if scenario.target else None
        sequences = graph.sequences() if graph else [scenario.given_bodies]
        search = SequenceTree(planner, run, keep, tell, graph)
        if routes := search.explore(sequences):
            return routes
        raise InfeasibleError(search.why_none(sequences))
    except GridTooLargeError:
        raise outgrown(planner) from None


class SequenceTree:
    """Without a graph it is exact. With one, it drops routes that are too dear or slow to help."""

    def __init__(
        self,
        planner: RoutePlanner,
        run: Run[Any],
        keep: Keep | None = None,
        tell: Tell = lambda routes: None,
        graph: TisserandGraph | None = None,
    ) -> None:
        self._planner, self._run, self._tell, self._graph = planner, run, tell, graph
        self._keep = keep or front_and_best(planner.scenario.search.best)
        self._grower = LayerGrower(planner, run, shares=graph is not None)
        self._routes: list[GridRoute] = []
        self._dead_end: DeadEnd | None = None
        self._legs_done, self._legs = 0, 0

    @property
    def tally(self) -> Tally:
        return self._grower.tally

    def explore(self, sequences: Sequence[Bodies]) -> list[GridRoute]:
        self._legs = _count_legs(sequences, 1)
        self._branch(None, 1, sequences, 0.0)
        return self._routes

    def why_none(self, sequences: Sequence[Bodies]) -> str:
        if not self._dead_end:
            return (
                f"no sequence of flybys can reach {self._planner.last_body} within the limits on "
                "the launch and on defects; raise one, or target.max_flybys, or add to target.via"
            )
        with self._run.stage("Finding out why there is no route", 0.0):
            reason = Inquest(self._planner, self._run, self._dead_end).reason()
        if len(sequences) == 1:
            return reason
        title = sequence_title(self._dead_end.bodies)
        return f"none of {len(sequences)} sequences has a route. On {title}, {reason}"

    def _branch(
        self, layer: Layer | None, depth: int, sequences: Sequence[Bodies], launch_km_s: float
    ) -> None:
        """The sequences share their first `depth` bodies, which `layer` has reached."""
        for bodies in dict.fromkeys(each[: depth + 1] for each in sequences):
            if bodies in sequences:
                self._finish(layer, bodies)
            longer = [x for x in sequences if x[: depth + 1] == bodies and x != bodies]
            if not longer:
                continue
            rules = self._rules_on_the_way(bodies, longer, launch_km_s)
            if not (after := self._grow(layer, bodies, rules)):
                self._legs_done += _count_legs(longer, depth + 1)
                continue
            cheapest_km_s = launch_km_s
            if self._graph and depth <= max(len(self._planner.scenario.legs), 1):
                costs = after.labels["cost_km_s"]
                cheapest_km_s = float(costs.min())
                most_km_s = cheapest_km_s + self._planner.allowance_km_s(0)
                after = after if layer else after.only(np.flatnonzero(costs <= most_km_s))
            self._branch(after, depth + 1, longer, cheapest_km_s)
            del after

    def _rules(self, arrival_km_s: tuple[float, float]) -> LegRules:
        planner = self._planner
        launch_km_s = planner.scenario.launch_range_km_s
        return LegRules(launch_km_s, arrival_km_s, planner.most_defect_km_s, planner.most_days)

    def _rules_on_the_way(
        self, bodies: Bodies, longer: Sequence[Bodies], launch_km_s: float
    ) -> LegRules:
        planner, flybys = self._planner, len(bodies) - 2
        rests = [each[len(bodies) - 1 :] for each in longer]
        legs_to_go = (planner.legs(each)[flybys + 1 :] for each in longer)
        days_to_go = min(sum(leg.shortest_days for leg in legs) for legs in legs_to_go)
        rules = self._rules((0.0, math.inf))._replace(most_days=planner.most_days - days_to_go)
        if not self._graph or flybys < len(planner.scenario.legs):
            return rules
        return rules._replace(
            arrival_km_s=(min(map(self._least_arrival_km_s, rests)), planner.fastest_km_s),
            most_cost_km_s=launch_km_s + planner.allowance_km_s(flybys),
        )

    def _least_arrival_km_s(self, rest: Bodies) -> float:
        """At the first of these bodies, to be able to go on to the next other one."""
        assert self._graph
        for flybys, name in enumerate(rest):
            if name != rest[0]:
                burns_km_s = flybys * self._planner.most_defect_km_s
                return self._graph.least_km_s(rest[0], name) - burns_km_s
        return 0.0

    def _grow(
        self, layer: Layer | None, bodies: Bodies, rules: LegRules, choice: Choice | None = None
    ) -> Layer | None:
        leg = self._planner.legs(bodies)[-1]
        self._run.advance(self._legs_done / self._legs)
        with self._run.stage(f"Searching {sequence_title(bodies)}", 1 / self._legs):
            after = self._grower.grown(layer, leg, rules, choice)
        self._legs_done += 1
        if len(after.labels):
            return after
        if not self._routes and (not self._dead_end or (choice and not self._ends_at_target())):
            self._dead_end = DeadEnd(bodies, layer, leg, rules)
        return None

    def _ends_at_target(self) -> bool:
        return self._dead_end is not None and self._dead_end.bodies[-1] == self._planner.last_body

    def _finish(self, layer: Layer | None, bodies: Bodies) -> None:
        scenario = self._planner.scenario
        price = arrival_cost(scenario, self._planner.system[bodies[-1]])

        def choice(last: Layer) -> Indices:
            speeds = last.by_label(last.arcs["in_km_s"])
            return self._keep(last.durations_days, last.whole_costs_km_s(price), speeds)

        fastest = scenario.arrival.max_v_infinity_km_s
        rules = self._rules((0.0, math.inf if fastest is None else fastest))
        if last := self._grow(layer, bodies, rules, choice):
            arrivals = v_infinities(last.arcs, "in")
            figures = last.durations_days.tolist(), last.whole_costs_km_s(price).tolist()
            sketches = last.sketches(np.arange(len(last.labels)))
            routes = list(map(GridRoute, sketches, *figures, map(tuple, arrivals.tolist())))
            self._routes += routes
            self._dead_end = None
            self._tell(routes)


def _count_legs(sequences: Sequence[Bodies], depth: int) -> int:
    """After the first `depth` bodies, counting a shared leg once."""
    on_the_way = {each[:stop] for each in sequences for stop in range(depth + 1, len(each))}
    return len(on_the_way) + len(sequences)
