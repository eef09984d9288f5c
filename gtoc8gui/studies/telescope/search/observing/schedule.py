"""Scheduling opportunities by dynamic programming (Bellome's thesis, sections 5.3 and 6.5).

A node is an opportunity. Spacing, reach and effort depend only on two successive observations, and
the duration only on the last, so Bellman's principle holds for them. It holds for J too as long as
no source is seen twice, and the results are then exact.

P depends on a source's earlier visits, which a node does not record. So each opportunity is given a
fixed worth beforehand: what it adds to a reference schedule, or what its loss would cost. That is
exact for schedules that differ from the reference by at most one visit to each source, and an
estimate for the rest. Where the best route would add several visits to one source, all but the best
of them are ruled out. Every schedule found is then scored by the full rule.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.search.dynamic_programming import (
    Cost,
    Route,
    best_route,
    n_best_routes,
    pareto_routes,
)
from gtoc8gui.studies.telescope.model.scoring import visit_factors

_REQUIRED_HEIGHTS = 100
"""The bonus for a required source, in greatest heights. A source's visits earn under 12."""
Schedule = tuple[int, ...]
"""Places in an `OpportunityTable`, in time order."""


@dataclass(frozen=True, eq=False)
class OpportunityTable:
    """Opportunities in time order, and which of them can follow which."""

    mjd: Array
    sources: Indices
    heights_km: Array
    weights: Array
    required: Mask
    """Whether the opportunity's source must be observed."""
    efforts: Array
    """Of observing the column next after the row; infinite if too soon or out of reach."""
    repeat_ratio: float

    def __len__(self) -> int:
        return len(self.mjd)

    def __getitem__(self, places: Indices) -> "OpportunityTable":
        return OpportunityTable(
            self.mjd[places],
            self.sources[places],
            self.heights_km[places],
            self.weights[places],
            self.required[places],
            self.efforts[np.ix_(places, places)],
            self.repeat_ratio,
        )

    @cached_property
    def free_from(self) -> Indices:
        """For each opportunity, the first place from which any can follow it without effort."""
        return np.where(self.efforts != 0, np.arange(1, len(self) + 1), 0).max(axis=1, initial=0)

    @cached_property
    def bonus_km(self) -> float:
        """For observing a required source: more than any one choice could otherwise be worth."""
        return _REQUIRED_HEIGHTS * float(self.heights_km.max(initial=0.0))

    def factors(self, schedule: Schedule) -> Indices:
        """P of each visit, by the full rule."""
        sources, heights_km = self.sources[list(schedule)], self.heights_km[list(schedule)]
        return np.array(visit_factors(sources, heights_km.tolist(), self.repeat_ratio), dtype=int)

    def score_km(self, schedule: Schedule) -> float:
        places = list(schedule)
        return float((self.heights_km[places] * self.weights[places]) @ self.factors(schedule))

    def merit_km(self, schedule: Schedule) -> float:
        """J, and the bonus for each required source."""
        seen = {self.sources[place] for place in schedule if self.required[place]}
        return self.score_km(schedule) + self.bonus_km * len(seen)

    def effort(self, schedule: Schedule) -> float:
        return float(sum(self.efforts[link] for link in pairwise(schedule)))

    def ranked(self, schedules: Iterable[Schedule]) -> list[Schedule]:
        """Best first, each once."""
        return sorted(dict.fromkeys(schedules), key=self.merit_km, reverse=True)


def best_schedule(table: OpportunityTable, reference: Schedule = ()) -> Schedule:
    """The single-objective form, repeated from its own result for as long as that improves."""
    while table.merit_km(found := _Graph(table, reference).best) > table.merit_km(reference):
        reference = found
    return reference


def n_best_schedules(
    table: OpportunityTable, count: int, reference: Schedule = ()
) -> list[Schedule]:
    """The `count` schedules of greatest worth, in order of their true J."""
    routes = n_best_routes(_START, _Graph(table, reference).score_edges, _is_end, count)
    return table.ranked(map(_schedule, routes))


def pareto_schedules(table: OpportunityTable, reference: Schedule = ()) -> list[Schedule]:
    """The front of worth, last date and effort, in order of true J.

    Its size, and the time it takes, grow with the number of distinct efforts: round them first.
    """
    routes = pareto_routes(_START, _Graph(table, reference).trade_off_edges, _is_end)
    return table.ranked(map(_schedule, routes))


# A node is a kind and a place. Waiting at a place means being free to observe it or any later one,
# which keeps the edges few although a gap may be of any length.
_Node = tuple[str, int]
_START, _END = ("wait", 0), ("end", 0)


def _is_end(node: _Node) -> bool:
    return node == _END


def _schedule(route: Route[_Node]) -> Schedule:
    return tuple(place for kind, place in route.nodes if kind == "observe")


class _Graph:
    """Worths against a reference, and the `best` schedule under them."""

    def __init__(self, table: OpportunityTable, reference: Schedule) -> None:
        self._table = table
        self._worths_km = [self._worth_km(place, reference) for place in range(len(table))]
        while True:
            route = best_route(_START, self.score_edges, _is_end)
            self.best = _schedule(route) if route else ()
            surplus = self._surplus(set(self.best) - set(reference))
            if not surplus:
                return
            for place in surplus:
                self._worths_km[place] = -table.bonus_km

    def _surplus(self, added: set[int]) -> set[int]:
        """All but the best of the visits added to each source; their worths do not add up."""
        worthy = sorted((self._worths_km[place], place) for place in added)
        best = {self._table.sources[place]: place for _, place in worthy}
        return {place for worth_km, place in worthy if worth_km > 0} - set(best.values())

    def _worth_km(self, place: int, reference: Schedule) -> float:
        table = self._table
        others = [k for k in reference if table.sources[k] == table.sources[place] and k != place]
        return table.merit_km(tuple(sorted([*others, place]))) - table.merit_km(tuple(others))

    def trade_off_edges(self, node: _Node) -> Iterator[tuple[_Node, Cost]]:
        """Costs are minus the worth, the last date and the effort."""
        (kind, place), table = node, self._table
        if kind == "wait" and place < len(table):
            yield ("observe", place), (-self._worths_km[place], 0.0, 0.0)
            yield ("wait", place + 1), (0.0, 0.0, 0.0)
        elif kind == "observe":
            free_from = int(table.free_from[place])
            efforts = table.efforts[place, :free_from]
            for after in np.flatnonzero(np.isfinite(efforts)).tolist():
                yield ("observe", after), (-self._worths_km[after], 0.0, float(efforts[after]))
            yield ("wait", free_from), (0.0, 0.0, 0.0)
            yield _END, (0.0, float(table.mjd[place]), 0.0)

    def score_edges(self, node: _Node) -> Iterator[tuple[_Node, Cost]]:
        return ((after, cost[:1]) for after, cost in self.trade_off_edges(node))
