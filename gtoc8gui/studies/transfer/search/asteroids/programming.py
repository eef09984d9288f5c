"""The cheapest tours through dated stops, by dynamic programming (the thesis, section 6.5).

A node is an arc between two stops, because the burn at a stop needs both of its arcs. The table
holds the least cost of reaching each node with each count of asteroids. The N best tours are read
back from it best first, which gives the same ones as keeping N routes at every node.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask, inlined_kernel, kernel
from gtoc8gui.astro.lambert import SOLVED
from gtoc8gui.astro.vectors import Triple, difference, norm, triple_at
from gtoc8gui.studies.transfer.search.asteroids.field import (
    LIMIT_WEIGHT,
    TourField,
    TourLimits,
    defect_parts_km_s,
    guided_arc,
)


class Stops(NamedTuple):
    """In order of date. The first is the launch."""

    codes: Indices
    mjd: Array
    states: Array
    guides: Array
    """The state of the course that they are near. Arcs keep to its number of revolutions."""
    needed: Mask
    """No tour may leave it out."""
    worth_km_s: Array


class _Nodes(NamedTuple):
    """The arc from stop i to stop j has the row j (j - 1) / 2 + i."""

    leaving: Array
    arriving: Array
    least_km_s: Array
    """By node and count, with the stop that it reaches."""


@inlined_kernel
def _row(start: int, end: int) -> int:
    return end * (end - 1) // 2 + start


@kernel
def _launch_km_s(limits: TourLimits, speed: float) -> float:
    past = max(speed - limits.most_launch_km_s, limits.least_launch_km_s - speed, 0.0)
    cost = math.hypot(speed, limits.launch_escape_km_s) - limits.launch_free_km_s
    return max(cost, 0.0) + LIMIT_WEIGHT * past


@kernel
def _flyby_km_s(before: Triple, after: Triple, own: Triple, ease: float, most: float) -> float:
    along, across = defect_parts_km_s(difference(before, own), difference(after, own), ease)
    defect = math.hypot(along, across)
    return defect + LIMIT_WEIGHT * max(defect - most, 0.0)


@kernel
def _jumps_into(
    field: TourField,
    stops: Stops,
    stop: int,
    velocity: Triple,
    others: Array,
    size: int,
    out: Array,
) -> None:
    """From one velocity to each column of `others`, at an asteroid or a planet."""
    if stops.codes[stop] >= 0:
        for k in range(np.uint64(size)):
            x, y = others[0, k] - velocity[0], others[1, k] - velocity[1]
            z = others[2, k] - velocity[2]
            out[k] = math.sqrt(x * x + y * y + z * z)
        return
    own, ease = triple_at(stops.states, stop, 3), field.turn_ease[~stops.codes[stop]]
    for k in range(size):
        after = others[0, k], others[1, k], others[2, k]
        out[k] = _flyby_km_s(velocity, after, own, ease, field.limits.most_defect_km_s)


@kernel
def _fill(field: TourField, stops: Stops, nodes: _Nodes) -> None:
    count, levels = len(stops.mjd), nodes.least_km_s.shape[1]
    ends, onward, jumps = np.empty(count, np.int64), np.empty((3, count)), np.empty(count)
    best, earliest = np.empty((levels, count)), 0
    for stop in range(count - 1):
        size, place, guide = 0, triple_at(stops.states, stop, 0), triple_at(stops.guides, stop, 3)
        for end in range(stop + 1, count):
            days = stops.mjd[end] - stops.mjd[stop]
            arc = guided_arc(place, triple_at(stops.states, end, 0), days, guide, field.mu)
            if arc.status == SOLVED:
                for axis in range(3):
                    nodes.leaving[_row(stop, end), axis] = arc.departure_km_s[axis]
                    nodes.arriving[_row(stop, end), axis] = arc.arrival_km_s[axis]
                    onward[axis, size] = arc.departure_km_s[axis]
                ends[size] = end
                size += 1
            if stops.needed[end]:
                break
        best.fill(math.inf)
        for k in range(size if stop == 0 else 0):
            velocity = onward[0, k], onward[1, k], onward[2, k]
            speed = norm(difference(velocity, triple_at(stops.states, 0, 3)))
            best[0, k] = _launch_km_s(field.limits, speed)
        for start in range(earliest, stop):
            node = _row(start, stop)
            _jumps_into(field, stops, stop, triple_at(nodes.arriving, node, 0), onward, size, jumps)
            for level in range(levels):
                so_far = nodes.least_km_s[node, level]
                for k in range(np.uint64(size if so_far < math.inf else 0)):
                    cost = so_far + jumps[k]
                    best[level, k] = cost if cost < best[level, k] else best[level, k]
        for k in range(size):
            gained, worth = int(stops.codes[ends[k]] >= 0), stops.worth_km_s[ends[k]]
            for level in range(levels - gained):
                nodes.least_km_s[_row(stop, ends[k]), level + gained] = best[level, k] - worth
        earliest = stop if stops.needed[stop] else earliest


@kernel
def _ways_in(field: TourField, stops: Stops, nodes: _Nodes, stop: int, end: int) -> Array:
    """What is paid at `stop` to go on to `end`, after coming from each earlier stop."""
    after, jumps = triple_at(nodes.leaving, _row(stop, end), 0), np.empty(stop)
    own, most = triple_at(stops.states, stop, 3), field.limits.most_defect_km_s
    for start in range(stop):
        before = triple_at(nodes.arriving, _row(start, stop), 0)
        if stops.codes[stop] >= 0:
            jumps[start] = norm(difference(after, before))
        else:
            ease = field.turn_ease[~stops.codes[stop]]
            jumps[start] = _flyby_km_s(before, after, own, ease, most)
    return jumps


class TourGraph:
    """A tour starts at the launch, ends at an asteroid, and takes in every stop that is needed.

    Its cost is less the worth of its asteroids.
    """

    def __init__(self, field: TourField, stops: Stops, most_asteroids: int) -> None:
        self._field, self.stops = field, stops
        self._end_of = np.repeat(np.arange(len(stops.mjd)), np.arange(len(stops.mjd)))
        size = len(self._end_of)
        least_km_s = np.full((size, most_asteroids + 1), np.inf)
        self._nodes = _Nodes(np.zeros((size, 3)), np.zeros((size, 3)), least_km_s)
        _fill(field, stops, self._nodes)
        may_end = stops.codes >= 0
        may_end[: np.flatnonzero(stops.needed)[-1]] = False
        self._last = np.flatnonzero(may_end[self._end_of])

    @property
    def least_km_s(self) -> Array:
        """By count; infinite where there is no tour."""
        return self._nodes.least_km_s[self._last].min(axis=0, initial=np.inf)

    def best(self, count: int, most: int) -> list[tuple[float, tuple[int, ...]]]:
        """The cost and the stops of so many tours, cheapest first."""
        stops, table = self.stops, self._nodes.least_km_s
        # The whole cost, the stops from some node on, what they add, and the count at that node.
        ends: list[tuple[float, tuple[int, ...], float, int]] = []
        for node in self._last[_cheapest(table[self._last, count], most)].tolist():
            end = int(self._end_of[node])
            ends.append((table[node, count], (node - end * (end - 1) // 2, end), 0.0, count))
        tours: list[tuple[float, tuple[int, ...]]] = []
        while ends and len(tours) < most:
            whole, way, added, level = heapq.heappop(ends)
            stop, end = way[:2]
            if stop == 0:
                tours.append((float(whole), way))
                continue
            level -= int(stops.codes[end] >= 0)
            rest = (
                added - stops.worth_km_s[end] + _ways_in(self._field, stops, self._nodes, stop, end)
            )
            wholes = table[stop * (stop - 1) // 2 :][:stop, level] + rest
            for start in _cheapest(wholes, most).tolist():
                heapq.heappush(ends, (wholes[start], (start, *way), rest[start], level))
        return tours

    def leaving_km_s(self, way: tuple[int, ...]) -> Array:
        """From each stop of a tour but the last."""
        starts, ends = np.array(way[:-1]), np.array(way[1:])
        return self._nodes.leaving[ends * (ends - 1) // 2 + starts]


def _cheapest(costs: Array, most: int) -> Indices:
    places = np.argpartition(costs, most)[:most] if most < len(costs) else np.arange(len(costs))
    places = places[np.lexsort((places, costs[places]))]
    return places[costs[places] < np.inf]
