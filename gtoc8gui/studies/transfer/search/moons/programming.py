"""The front of delta-v against time over a graph of legs, by dynamic programming.

A leg fixes all on which the rest of a tour depends, so each keeps only the tours into it that no
other beats in both. The graph has cycles and some 10^5 legs, which is why this is not
`search.dynamic_programming`. Backward passes first find the best tour for a few prices of time.
A forward pass then fills each gap between two of those, and drops whatever cannot end inside it.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask, kernel
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import front_places
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.search.moons.graph import MoonGraph

_SPLITS = 8
"""How often the front's widest gap is split, before the gaps are filled."""
_MOST_LABELS, _FEW_LABELS = 400_000, 40_000
"""Of partial tours in a forward pass. One with more than the few is its gap's last."""
_WIDTHS = (1 / 1024, 1 / 256, 1 / 64, 1 / 16, 1 / 4, 1.0)
"""See `_Pricing.bounds`. The last gives the exact front; a large graph stops short of it."""
_LIMIT_GAP_WEIGHT = 20
"""The gap across a limit holds the tour that a user most likely wants."""
_SLOWEST_OVER_QUICKEST = 4
"""Without a limit on the duration. The very cheapest tour is absurdly slow."""
# Far below all that matters and above rounding: the weight that breaks ties, and a true saving.
_TIE, _LEAST_KM_S = 1e-9, 1e-12
# Wider than a node's three copies of the circle, so that one sorted key serves all nodes.
_NODE_SPAN_RAD = 32.0


class LegChain(NamedTuple):
    days: float
    cost_km_s: float
    legs: tuple[int, ...]


class _Links(NamedTuple):
    """A flyby joins leg k to each of `legs[first[k]:stop[k]]`."""

    legs: Indices
    first: Indices
    stop: Indices


class _Bounds(NamedTuple):
    """A row for each price. A tour's worth is `per_km_s` x cost + `per_day` x days."""

    per_km_s: Array
    per_day: Array
    to_go: Array
    """For each leg, the least worth from its start to the end."""
    most: Array
    """The worth that a whole tour may have."""


class _Gap(NamedTuple):
    """Between two known tours. One inside it beats its corner, which is within the limits."""

    price: float
    """In km/s a day, at which the two are worth the same."""
    corner_days: float
    corner_km_s: float
    size: float


class _Labels(NamedTuple):
    """Tours so far: each is a leg after another label, or after -1."""

    leg: Indices
    parent: Indices
    days: Array
    cost_km_s: Array


def _links(graph: MoonGraph, forwards: bool) -> _Links:
    legs = graph.legs
    ends = (legs.end, legs.end_pull_rad), (legs.start, legs.start_pull_rad)
    (node, pull_rad), (other_node, other_rad) = ends if forwards else ends[::-1]
    keys = other_node * _NODE_SPAN_RAD + other_rad
    # A turn may pass through 180 degrees, so legs near there are listed on its other side too.
    wraps = np.flatnonzero(np.abs(other_rad) + graph.most_turn_rad[other_node] >= math.pi)
    listed = np.r_[np.arange(len(keys)), wraps]
    keys = np.r_[keys, keys[wraps] - np.copysign(math.tau, other_rad[wraps])]
    order = np.argsort(keys, kind="stable")
    keys, own, turn = keys[order], node * _NODE_SPAN_RAD + pull_rad, graph.most_turn_rad[node]
    return _Links(listed[order], keys.searchsorted(own - turn), keys.searchsorted(own + turn))


@kernel
def _least_to_go(earlier: _Links, worth: Array, closes: Mask) -> tuple[Array, Indices]:
    """Dijkstra's method, backwards: each leg's least worth to the end, and the leg after it."""
    to_go, after = np.full(len(worth), np.inf), np.full(len(worth), -1)
    unseen = np.arange(len(earlier.legs) + 1)  # leads past the places that were visited
    heap = [(0.0, 0)][:0]
    for leg in range(len(worth)):
        if closes[leg]:
            to_go[leg] = worth[leg]
            heapq.heappush(heap, (worth[leg], leg))
    while heap:
        least, leg = heapq.heappop(heap)
        place = earlier.first[leg]
        while place < earlier.stop[leg]:
            if unseen[place] != place:
                unseen[place] = unseen[unseen[place]]
                place = unseen[place]
                continue
            unseen[place], before = place + 1, earlier.legs[place]
            if to_go[before] == np.inf:
                to_go[before], after[before] = least + worth[before], leg
                heapq.heappush(heap, (to_go[before], before))
    return to_go, after


@kernel
def _is_promising(bounds: _Bounds, leg: int, days: float, cost_km_s: float) -> bool:
    for k in range(len(bounds.most)):
        worth = bounds.per_km_s[k] * cost_km_s + bounds.per_day[k] * days
        if worth + bounds.to_go[k, leg] > bounds.most[k]:
            return False
    return True


@kernel
def _spread(
    later: _Links,
    leg_days: Array,
    leg_km_s: Array,
    closes: Mask,
    bounds: _Bounds,
    labels: _Labels,
) -> int:
    """Fills `labels` and counts them, or stops when full. The last of `later` is the start's.

    Tours are extended in order of time, so one is beaten unless it is a leg's cheapest yet.
    """
    to_beat = np.full(len(leg_days), np.inf)
    heap, count = [(0.0, 0.0, -1)], 0
    while heap:
        days, cost_km_s, label = heapq.heappop(heap)
        last = labels.leg[label] if label >= 0 else len(leg_days)
        for place in range(later.first[last], later.stop[last]):
            leg = later.legs[place]
            if cost_km_s >= to_beat[leg]:
                continue
            to_beat[leg] = cost_km_s - _LEAST_KM_S
            if not _is_promising(bounds, leg, days, cost_km_s):
                continue
            if count == len(labels.leg):
                return count
            labels.leg[count], labels.parent[count] = leg, label
            labels.days[count] = days + leg_days[leg]
            labels.cost_km_s[count] = cost_km_s + leg_km_s[leg]
            if not closes[leg]:
                heapq.heappush(heap, (labels.days[count], labels.cost_km_s[count], count))
            count += 1
    return count


class _Pricing:
    """The backward passes."""

    def __init__(self, graph: MoonGraph) -> None:
        self._graph, self._earlier = graph, _links(graph, forwards=False)
        self._km_s = np.abs(graph.legs.boost_km_s)
        self._to_go: dict[tuple[float, float], Array] = {}
        self._best: dict[tuple[float, float], LegChain] = {}
        self.known: list[LegChain] = []

    def solve(self, per_km_s: float, per_day: float) -> LegChain:
        if (price := (per_km_s, per_day)) in self._best:
            return self._best[price]
        graph, days = self._graph, self._graph.legs.days
        worth = per_km_s * self._km_s + per_day * days
        to_go, after = _least_to_go(self._earlier, worth, graph.closes)
        if not np.isfinite(from_start := np.where(graph.opens, to_go, np.inf)).any():
            raise InfeasibleError(
                "no chain of legs leads from the start to the end; allow more in "
                "moons.max_burn_km_s, moons.max_turns or moons.levels, or ease the start or the end"
            )
        legs = [int(from_start.argmin())]
        while after[legs[-1]] >= 0:
            legs.append(int(after[legs[-1]]))
        chain = LegChain(float(days[legs].sum()), float(self._km_s[legs].sum()), tuple(legs))
        self._to_go[price], self._best[price] = to_go, chain
        self.known = _front_of([*self.known, chain])
        return chain

    def gaps(self, most_days: float, most_km_s: float) -> list[_Gap]:
        """Those that have room within the limits, the largest first."""
        gaps = []
        for quick, slow in pairwise(self.known):
            price = (quick.cost_km_s - slow.cost_km_s) / (slow.days - quick.days)
            days, km_s = min(slow.days, most_days), min(quick.cost_km_s, most_km_s)
            if days > quick.days and km_s > slow.cost_km_s:
                size = (days - quick.days) * (km_s - slow.cost_km_s) / quick.cost_km_s
                weight = _LIMIT_GAP_WEIGHT if slow.days > days or quick.cost_km_s > km_s else 1
                gaps.append(_Gap(price, days, km_s, size * weight))
        return sorted(gaps, key=lambda gap: -gap.size)

    def split_widest(self, gaps: list[_Gap]) -> None:
        if untried := [gap for gap in gaps if (1.0, gap.price) not in self._best]:
            self.solve(1.0, untried[0].price)

    def bounds(self, gap: _Gap) -> Iterator[_Bounds]:
        """Ever wider: at the gap's own price, a share of the way from the best to the corner."""
        best, own = self.solve(1.0, gap.price), (1.0, gap.price)
        prices = [own, *(price for price in self._to_go if price != own)]
        per_km_s, per_day = np.array(prices).T.copy()
        to_go = np.array([self._to_go[price] for price in prices])
        corner = per_km_s * gap.corner_km_s + per_day * gap.corner_days
        room = corner[0] - (best.cost_km_s + gap.price * best.days)
        for width in _WIDTHS if room >= 0 else ():
            most = np.r_[corner[0] - (1 - width) * room, corner[1:]]
            yield _Bounds(per_km_s, per_day, to_go, most + _TIE)


class _Spreading:
    """The forward passes."""

    def __init__(self, graph: MoonGraph) -> None:
        links, opening = _links(graph, forwards=True), np.flatnonzero(graph.opens)
        legs = np.r_[links.legs, opening]
        self._later = _Links(
            legs, np.r_[links.first, len(links.legs)], np.r_[links.stop, len(legs)]
        )
        self._graph, size = graph, _MOST_LABELS
        self._labels = _Labels(
            np.empty(size, np.int64), np.empty(size, np.int64), np.empty(size), np.empty(size)
        )

    def fronts(self, widening: Iterator[_Bounds]) -> Iterator[LegChain]:
        """The front within each of the bounds, for as long as that is cheap."""
        graph, labels = self._graph, self._labels
        days, km_s = graph.legs.days, np.abs(graph.legs.boost_km_s)
        for bounds in widening:
            count = _spread(self._later, days, km_s, graph.closes, bounds, labels)
            ends = np.flatnonzero(graph.closes[labels.leg[:count]])
            places = front_places(labels.days[ends], labels.cost_km_s[ends])
            yield from map(self._chain, ends[places])
            if count > _FEW_LABELS:
                return

    def _chain(self, last: int) -> LegChain:
        labels, legs, label = self._labels, [], last
        while label >= 0:
            legs.append(int(labels.leg[label]))
            label = labels.parent[label]
        return LegChain(float(labels.days[last]), float(labels.cost_km_s[last]), tuple(legs[::-1]))


def _front_of(chains: list[LegChain]) -> list[LegChain]:
    """The same legs in another order differ by rounding, and count as one."""
    days, km_s = np.array([(x.days, x.cost_km_s) for x in chains]).T
    return [chains[place] for place in front_places(days.round(6), km_s.round(9))]


def front_chains(
    graph: MoonGraph, most_days: float | None, most_km_s: float | None, run: Run
) -> list[LegChain]:
    """Quickest first. Raises `InfeasibleError`, with the reason, if there is none."""
    pricing = _Pricing(graph)
    quickest, cheapest = pricing.solve(_TIE, 1.0), pricing.solve(1.0, _TIE)
    if most_days is None:
        most_days = _SLOWEST_OVER_QUICKEST * quickest.days if most_km_s is None else math.inf
    most_km_s = math.inf if most_km_s is None else most_km_s
    for done in range(_SPLITS):
        run.advance(0.3 * done / _SPLITS)
        pricing.split_widest(pricing.gaps(most_days, most_km_s))
    gaps, spreading, found = pricing.gaps(most_days, most_km_s), _Spreading(graph), []
    for done, gap in enumerate(gaps):
        run.advance(0.3 + 0.7 * done / len(gaps))
        found += list(spreading.fronts(pricing.bounds(gap)))
    found += pricing.known
    if not (allowed := [x for x in found if x.days <= most_days and x.cost_km_s <= most_km_s]):
        raise InfeasibleError(
            f"no tour keeps to the limits: the quickest takes {quickest.days:,.1f} days for "
            f"{quickest.cost_km_s:.3f} km/s, and the cheapest {cheapest.cost_km_s:.3f} km/s; "
            "raise limits.max_duration_days or moons.max_total_km_s"
        )
    return _front_of(allowed)
