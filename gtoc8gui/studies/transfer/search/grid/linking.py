"""One step of the dynamic programming: across a flyby, from the arcs that come to those that go.

A node is an arc, because a flyby's defect needs both of its arcs. A label is one route into a
node. Its duration depends only on its launch date, so a node keeps a label unless N others launch
no earlier and cost no more. That is exact for the N cheapest routes and for the front.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.flyby import defect_km_s
from gtoc8gui.astro.jit import Array, Indices, inlined_kernel, kernel
from gtoc8gui.studies.transfer.search.grid.arcs import Arcs

LABEL = np.dtype([("cost_km_s", float), ("launch", np.int32), ("parent", np.int32)])
"""`launch` is a place among the launch dates, and `parent` among the labels of the leg before.
A node's labels are together, with the latest launch first."""
Labels = np.ndarray


class Incoming(NamedTuple):
    """The nodes that reach a body, in order of date and then of speed."""

    x: Array
    y: Array
    z: Array
    km_s: Array
    half_turn_sine: Array
    least_cosine: Array
    """No sharper turn than this is within the limit on defects."""
    first_label: Indices
    stop_label: Indices
    labels: Labels


class LinkRules(NamedTuple):
    most_defect_km_s: float
    most_change_km_s: float
    """Of the size of v-infinity."""
    most_cost_km_s: float
    most_days: float
    least_arrival_km_s: float
    most_arrival_km_s: float
    best: int


@inlined_kernel
def _first_at_least(values: Array, wanted: float, low: int, high: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if values[middle] < wanted:
            low = middle + 1
        else:
            high = middle
    return low


@inlined_kernel
def _insert(
    costs: Array, parents: Indices, first: int, place: int, cost: float, parent: int
) -> None:
    """Into a list that runs from `first` to `place` in rising cost. Its dearest is dropped."""
    while place > first and costs[place - 1] > cost:
        costs[place], parents[place] = costs[place - 1], parents[place - 1]
        place -= 1
    costs[place], parents[place] = cost, parent


@kernel
def link(
    incoming: Incoming,
    incoming_rows: Indices,
    arcs: Arcs,
    arc_rows: Indices,
    launch_mjd: Array,
    rules: LinkRules,
    first_arc: int,
    counts: Indices,
    out: Labels,
) -> tuple[int, int]:
    """Writes the labels of each arc from `first_arc` on to `out`, and their number to `counts`.

    Both arrays of rows are by date. It stops when `out` may not hold another arc's labels, and
    returns the arc to go on from and the number of labels written.
    """
    best, ceiling, labels = rules.best, rules.most_cost_km_s, incoming.labels
    # A list of the cheapest for each launch date, and then one of the cheapest of all.
    overall = len(launch_mjd) * best
    costs, parents = np.full(overall + best, ceiling), np.zeros(overall + best, np.int64)
    date, written = 0, 0
    for place in range(first_arc, len(arcs)):
        if written + overall > len(out):
            return place, written
        while place >= arc_rows[date + 1]:
            date += 1
        arc = arcs[place]
        if not rules.least_arrival_km_s <= arc["in_km_s"] <= rules.most_arrival_km_s:
            continue
        x, y, z, speed = arc["out_x"], arc["out_y"], arc["out_z"], arc["out_km_s"]
        earliest_mjd, stop = arc["mjd"] - rules.most_days, incoming_rows[date + 1]
        slowest = speed - rules.most_change_km_s
        first, last = len(launch_mjd), -1
        for node in range(_first_at_least(incoming.km_s, slowest, incoming_rows[date], stop), stop):
            if incoming.km_s[node] > speed + rules.most_change_km_s:
                break
            cosine = x * incoming.x[node] + y * incoming.y[node] + z * incoming.z[node]
            if cosine < incoming.least_cosine[node]:
                continue
            defect = defect_km_s(incoming.km_s[node], speed, cosine, incoming.half_turn_sine[node])
            if defect > rules.most_defect_km_s:
                continue
            for parent in range(incoming.first_label[node], incoming.stop_label[node]):
                launch, cost = int(labels[parent]["launch"]), labels[parent]["cost_km_s"] + defect
                dearest = launch * best + best - 1
                if cost < costs[dearest]:
                    if launch_mjd[launch] < earliest_mjd:
                        break
                    _insert(costs, parents, launch * best, dearest, cost, parent)
                    first, last = min(first, launch), max(last, launch)
        for launch in range(last, first - 1, -1):
            for slot in range(launch * best, launch * best + best):
                cost, costs[slot] = costs[slot], ceiling
                if cost < costs[overall + best - 1]:
                    _insert(costs, parents, overall, overall + best - 1, cost, 0)
                    label = out[written]
                    label["cost_km_s"], label["launch"], label["parent"] = (
                        cost,
                        launch,
                        parents[slot],
                    )
                    counts[place] += 1
                    written += 1
        for slot in range(overall, overall + best):
            costs[slot] = ceiling
    return len(arcs), written


def least_cosines(speeds_km_s: Array, half_turn_sines: Array, most_defect_km_s: float) -> Array:
    """For `Incoming`, with a little to spare for rounding."""
    shares = most_defect_km_s / speeds_km_s
    burn_rad = np.where(shares < 1, np.arcsin(np.minimum(shares, 1)), math.pi)
    return np.cos(np.minimum(2 * np.arcsin(half_turn_sines) + burn_rad, math.pi)) - 1e-9
