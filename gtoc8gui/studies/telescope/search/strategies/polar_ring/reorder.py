"""Which source to face in which slot, by annealing on the thrust that pointing takes.

Pointing is linear in position, and position is nearly linear in thrust across the orbit. The least
control energy for a whole timetable is therefore a quadratic form in the sources' directions.
"""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate, Plan
from gtoc8gui.studies.telescope.search.convex.units import NODE_SIZE

# Chosen by trial on the official rules.
_SWAPS_PER_PAIR = 400
_FIRST_HEAT, _COOLING = 0.3, 0.01
"""As a share of the usual energy of a misplaced source, and the share of that left at the end."""
_REGULARISER = 1e-5
"""Keeps the energy finite where thrust can hardly move a spacecraft."""


def _responses(track: LinearTrack, days: Array, direction: Array) -> tuple[Array, Array, Array]:
    """Positions on given days, how far thrust across the orbit moves them along a direction, and
    the present such thrust. Thrust is scaled so that its squared length is the control energy.
    """
    nodes = track.segment_nodes
    poles = np.cross(nodes[:, :3], nodes[:, 3:6])
    poles /= np.linalg.norm(poles, axis=1, keepdims=True)
    positions, _, _, slopes = track.positions_at(days)
    segments = track.segments_at(days)
    responses = np.zeros((len(days), len(nodes)))
    node_by_thrust = np.zeros((NODE_SIZE, len(nodes)))
    for segment, transition in enumerate(track.transitions):
        for place in np.flatnonzero(segments == segment):
            along = direction @ slopes[place]
            responses[place] = along[:NODE_SIZE] @ node_by_thrust
            responses[place, segment] = along[NODE_SIZE:] @ poles[segment]
        node_by_thrust = transition[:, :NODE_SIZE] @ node_by_thrust
        node_by_thrust[:, segment] = transition[:, NODE_SIZE:] @ poles[segment]
    roots = np.sqrt(track.days)
    return positions, responses / roots, np.sum(track.throttles * poles, 1) * roots


@kernel
def _anneal(
    costs: Array, misses: Array, order: Indices, swaps: Indices, thresholds: Array
) -> tuple[Indices, float]:
    """Try the swaps in turn. `misses[slot, source]` are the slot's two entries in the form."""
    current = np.empty(len(costs))
    for slot in range(len(order)):
        current[2 * slot], current[2 * slot + 1] = (
            misses[slot, order[slot], 0],
            misses[slot, order[slot], 1],
        )
    slope = np.zeros(len(costs))
    energy = 0.0
    for row in range(len(costs)):
        for column in range(len(costs)):
            slope[row] += costs[row, column] * current[column]
        energy += slope[row] * current[row]
    rows, changes = np.empty(4, dtype=np.int64), np.empty(4)
    for attempt in range(len(swaps)):
        first, second = swaps[attempt, 0], swaps[attempt, 1]
        for side in range(2):
            rows[side], rows[2 + side] = 2 * first + side, 2 * second + side
            changes[side] = misses[first, order[second], side] - current[rows[side]]
            changes[2 + side] = misses[second, order[first], side] - current[rows[2 + side]]
        rise = 0.0
        for a in range(4):
            rise += 2 * changes[a] * slope[rows[a]]
            for b in range(4):
                rise += changes[a] * costs[rows[a], rows[b]] * changes[b]
        if rise < thresholds[attempt]:
            order[first], order[second] = order[second], order[first]
            energy += rise
            for a in range(4):
                current[rows[a]] += changes[a]
                for row in range(len(costs)):
                    slope[row] += costs[rows[a], row] * changes[a]
    return order, energy


def pointing_energy_form(plan: Plan) -> tuple[Array, Array]:
    """`costs` and `misses` of the energy m' costs m, in days of full thrust.

    If slot k faces the source now in slot order[k], m is misses[k, order[k]] flattened.
    """
    assert plan.timetable
    iterate, timetable = Iterate(plan), plan.timetable
    assert iterate.observing
    directions = timetable.catalogue.directions[timetable.sources]
    directions = directions * np.sign(directions @ directions[-1])[:, None]
    centre = directions.sum(axis=0) / np.linalg.norm(directions.sum(axis=0))
    positions, responses, thrusts = zip(
        *(_responses(track, timetable.days, centre) for track in iterate.tracks), strict=True
    )
    rows = [
        np.hstack([responses[craft] * ((craft == other) - (craft == 0)) for craft in range(3)])
        for other in (1, 2)
    ]
    by_thrust = np.stack(rows, axis=1).reshape(2 * len(directions), -1)
    baselines = np.stack(positions[1:], axis=1) - positions[0][:, None]
    undriven = -(by_thrust @ np.concatenate(thrusts)).reshape(-1, 1, 2)
    misses = np.einsum("kbx,sx->ksb", baselines, directions) + undriven
    reach = by_thrust @ by_thrust.T
    costs = np.linalg.inv(reach + _REGULARISER * np.eye(len(reach)))
    return costs * np.repeat(iterate.observing.movable, 2), misses


def anneal_order(
    plan: Plan, groups: list[Indices], random: np.random.Generator, restarts: int = 6
) -> Plan:
    """The plan with the sources of each group of slots shuffled to need the least thrust."""
    assert plan.timetable
    costs, misses = pointing_energy_form(plan)
    order = np.arange(len(misses))
    for group in (group for group in groups if len(group) > 1):
        attempts = _SWAPS_PER_PAIR * len(group) ** 2
        _, energy = _anneal(costs, misses, order, np.empty((0, 2), dtype=np.int64), np.empty(0))
        spread = np.einsum("kk->k", costs).reshape(-1, 2)[group] * misses[np.ix_(group, group)].var(
            axis=1
        )
        cooling = np.exp(np.linspace(0, math.log(_COOLING), attempts))
        heat = _FIRST_HEAT * spread.sum(axis=1).mean() * cooling
        for _ in range(restarts):
            first = random.integers(len(group), size=attempts)
            second = (first + random.integers(1, len(group), size=attempts)) % len(group)
            swaps = np.column_stack([group[first], group[second]])
            thresholds = heat * random.exponential(size=attempts)
            other, other_energy = _anneal(costs, misses, order.copy(), swaps, thresholds)
            if other_energy < energy:
                order, energy = other, other_energy
    return replace(plan, timetable=replace(plan.timetable, sources=plan.timetable.sources[order]))
