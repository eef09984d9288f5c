"""The first filter: the sources that one impulse each, half way along a leg, would reach.

To face a source, the three must come level along its direction. An impulse moves a spacecraft
that way by at most its reach, so the least thrust is set by the pair with the widest gap for its
reach. That is the paper's BOBYQA problem, which has this closed form once it is linearised.
"""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.triangle import baselines_km
from gtoc8gui.astro.vectors import Triple
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.sky import SkyTable, survey

_NUDGE_KM_S = 1e-6

_REQUIRED_WEIGHT = 1e9
"""Puts a required source before every other."""

# The columns of what the scan finds.
_NODE, _LEG, _ROW = range(3)


def find_targets(
    rules: Rules, sky: SkyTable, states: Array, legs_days: Array, thrust_n: float, most: int
) -> tuple[Indices, Indices, Indices, Array]:
    """Every way to one of the `most` best sources of each of n formations, valued with P = 1.

    Returns the formation's place, the leg's place in `legs_days`, the source's row, and h.
    """
    mu, seconds = rules.earth_mu_km3_s2, legs_days * DAY_S
    ends = _coast_ends(states, seconds, mu)
    normals, _, cells = survey(ends.reshape(-1, 3, 7))
    shape = ends.shape[:2]
    reaches_km = _reaches_km(ends, normals.reshape(*shape, 3), seconds, thrust_n, mu)
    found, heights_km = _scan(
        ends,
        reaches_km,
        cells.reshape(shape),
        sky.neighbours,
        sky.directions,
        np.where(sky.required, _REQUIRED_WEIGHT, sky.weights),
        most,
    )
    return found[:, _NODE], found[:, _LEG], found[:, _ROW], heights_km


@kernel
def _coast_ends(states: Array, seconds: Array, mu: float) -> Array:
    ends = np.empty((len(states), len(seconds), 3, 7))
    for node in range(len(states)):
        for leg in range(len(seconds)):
            for craft in range(3):
                propagate_into(states[node, craft], seconds[leg], mu, ends[node, leg, craft])
                ends[node, leg, craft, MASS] = states[node, craft, MASS]
    return ends


@kernel
def _reaches_km(ends: Array, normals: Array, seconds: Array, thrust_n: float, mu: float) -> Array:
    """How far along the normal the best impulse moves each spacecraft.

    Two-body motion is symplectic, so nudging the end velocity along a direction and coasting back
    gives the gradient of the end position along it with respect to an earlier impulse.
    """
    reaches_km = np.empty(ends.shape[:3])
    plain, nudged = np.empty(6), np.empty(6)
    for node in range(len(ends)):
        for leg in range(len(seconds)):
            for craft in range(3):
                end = ends[node, leg, craft]
                for axis in range(3):
                    nudged[axis] = end[axis]
                    nudged[3 + axis] = end[3 + axis] + _NUDGE_KM_S * normals[node, leg, axis]
                propagate_into(end, -seconds[leg] / 2, mu, plain)
                propagate_into(nudged, -seconds[leg] / 2, mu, nudged)
                square = 0.0
                for axis in range(3):
                    square += (nudged[axis] - plain[axis]) ** 2
                impulse_km_s = KN_PER_N * thrust_n / end[MASS] * seconds[leg]
                reaches_km[node, leg, craft] = impulse_km_s * math.sqrt(square) / _NUDGE_KM_S
    return reaches_km


@kernel
def _height_within_reach_km(
    sides_km: tuple[Triple, Triple], reaches_km: Triple, direction: Triple
) -> float:
    """h of the triangle as seen from a direction, or 0 if the three cannot come level."""
    (ax, ay, az), (bx, by, bz) = sides_km
    x, y, z = direction
    a_gap, b_gap = ax * x + ay * y + az * z, bx * x + by * y + bz * z
    if not (
        abs(a_gap) <= reaches_km[0] + reaches_km[1]
        and abs(b_gap) <= reaches_km[0] + reaches_km[2]
        and abs(a_gap - b_gap) <= reaches_km[1] + reaches_km[2]
    ):
        return 0.0
    longest = max(
        ax * ax + ay * ay + az * az - a_gap**2,
        bx * bx + by * by + bz * bz - b_gap**2,
        (ax - bx) ** 2 + (ay - by) ** 2 + (az - bz) ** 2 - (a_gap - b_gap) ** 2,
    )
    double_area = (ay * bz - az * by) * x + (az * bx - ax * bz) * y + (ax * by - ay * bx) * z
    return abs(double_area) / math.sqrt(longest)


@kernel
def _scan(
    ends: Array,
    reaches_km: Array,
    cells: Indices,
    neighbours: Indices,
    directions: Array,
    weights: Array,
    most: int,
) -> tuple[Indices, Array]:
    nodes, legs = cells.shape
    # Each node keeps `most` sources on each leg at most, after meeting no more than its neighbours.
    room = (nodes * min(most, neighbours.shape[1]) + neighbours.shape[1]) * legs
    found, heights_km = np.empty((room, 3), np.int64), np.empty(room)
    values_km, seen = np.zeros(len(weights)), np.empty(legs * neighbours.shape[1], np.int64)
    met_on = np.full(len(weights), -1)
    count = 0
    for node in range(nodes):
        first, sources = count, 0
        for leg in range(legs):
            sides_km = baselines_km(ends[node, leg])
            reaches = reaches_km[node, leg, 0], reaches_km[node, leg, 1], reaches_km[node, leg, 2]
            for row in neighbours[cells[node, leg]]:
                direction = directions[row, 0], directions[row, 1], directions[row, 2]
                height_km = _height_within_reach_km(sides_km, reaches, direction)
                if height_km > 0 and met_on[row] != node * legs + leg:
                    if met_on[row] < node * legs:
                        seen[sources], values_km[row] = row, 0.0
                        sources += 1
                    met_on[row] = node * legs + leg
                    values_km[row] = max(values_km[row], height_km * weights[row])
                    found[count, _NODE], found[count, _LEG], found[count, _ROW] = node, leg, row
                    heights_km[count] = height_km
                    count += 1
        if sources > most:
            count = _keep_best(found, heights_km, first, count, seen[:sources], values_km, most)
    return found[:count], heights_km[:count]


@kernel
def _keep_best(
    found: Indices,
    heights_km: Array,
    first: int,
    end: int,
    seen: Indices,
    values_km: Array,
    most: int,
) -> int:
    """Drop the entries from `first` on whose source is not among the best; return the new end."""
    kept = first
    for place in range(first, end):
        own, better = found[place, _ROW], 0
        for row in seen:
            tied = values_km[row] == values_km[own]
            better += row < own if tied else values_km[row] > values_km[own]
        if better < most:
            for column in range(3):
                found[kept, column] = found[place, column]
            heights_km[kept] = heights_km[place]
            kept += 1
    return kept
