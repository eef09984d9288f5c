"""Which source to face in which slot, by annealing on the thrust that pointing takes.

Pointing is linear in position, and position is nearly linear in thrust across the orbit. The least
control energy for a whole timetable is therefore a quadratic form in the sources' directions.
"""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate, Plan
from gtoc8gui.studies.telescope.search.convex.units import COST_KM, DAY, LENGTH_KM, NODE_SIZE
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes
from gtoc8gui.studies.telescope.search.strategies.polar_ring.annealing import Board, anneal

# Chosen by trial on the official rules.
_ENERGY_PRICE = 0.02
"""In millions of km of J, for a day of full thrust across the orbit."""
_PRICE_SCATTER, _PRICE_KNOTS = 0.4, 14
_MOVES_PER_PAIR = 300
_FRESH_HEATS = np.array([0.3, 0.2, 0.1])
"""As shares of the usual cost of a misplaced source."""
_LEAST_HEAT, _MOST_HEAT = 0.05, 0.5
"""Of a stir, in millions of km of J."""
_CANDIDATES = 3
"""For each source of the timetable."""
_HELD = 0.99
_REGULARISER = 1e-3
"""Keeps the cost finite where thrust can hardly move a spacecraft."""


def _responses(
    track: LinearTrack, days: Array, direction: Array, prices: Array
) -> tuple[Array, Array, Array]:
    """Positions on given days, how far thrust across the orbit moves them along a direction, and
    the present such thrust. Thrust is scaled so that its squared length is its cost.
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
    roots = np.sqrt(track.days * prices)
    return positions, responses / roots, np.sum(track.throttles * poles, 1) * roots


def _pointing_form(iterate: Iterate, directions: Array, prices: list[Array]) -> tuple[Array, Array]:
    """A `Board`'s costs and misses, about the first direction and for each of the others."""
    assert iterate.plan.timetable and iterate.observing
    days = iterate.plan.timetable.days
    positions, responses, thrusts = zip(
        *(
            _responses(track, days, directions[0], track_prices)
            for track, track_prices in zip(iterate.tracks, prices, strict=True)
        ),
        strict=True,
    )
    rows = [
        np.hstack([responses[craft] * ((craft == other) - (craft == 0)) for craft in range(3)])
        for other in (1, 2)
    ]
    by_thrust = np.stack(rows, axis=1).reshape(2 * len(days), -1)
    baselines = np.stack(positions[1:], axis=1) - positions[0][:, None]
    undriven = -(by_thrust @ np.concatenate(thrusts)).reshape(-1, 1, 2)
    misses = np.einsum("kbx,sx->ksb", baselines, directions[1:]) + undriven
    reach = by_thrust @ by_thrust.T
    movable = np.repeat(iterate.observing.movable, 2)
    costs = np.linalg.inv(reach + _REGULARISER * np.eye(len(reach))) * np.outer(movable, movable)
    return costs, np.ascontiguousarray(misses)


def _free_heights(iterate: Iterate) -> Array:
    """In millions of km. One that its ladder holds down could be as high as its rung's highest."""
    timetable, observing = iterate.plan.timetable, iterate.observing
    assert timetable and observing
    heights, (lower, higher) = observing.heights.copy(), timetable.ladder
    held = iterate.plan.rules.repeat_ratio * heights[lower] > _HELD * heights[higher]
    for slot in lower[held & (timetable.rungs[lower] > 0)]:
        heights[slot] = observing.heights[timetable.rungs == timetable.rungs[slot]].max()
    return heights * LENGTH_KM / COST_KM


def board_of(
    iterate: Iterate, wishes: SkyWishes, whole: bool, prices: list[Array]
) -> tuple[Indices, Board]:
    """The candidates, as rows of the catalogue, and the board. `prices` are for each segment.

    Unless `whole`, only the small visits change places. Otherwise the ring's do too, and sources
    may be replaced by their neighbours.
    """
    timetable, observing = iterate.plan.timetable, iterate.observing
    assert timetable and observing
    sources, catalogue = timetable.sources, timetable.catalogue
    faced = catalogue.directions[sources]
    centre = np.sign(faced @ faced[-1]) @ faced
    nearness = np.abs(catalogue.directions @ faced.T).max(axis=1) * wishes.allowed
    nearest = np.argsort(-nearness, kind="stable")[: whole * _CANDIDATES * len(set(sources))]
    rows = np.union1d(nearest[wishes.allowed[nearest]], sources)
    directions = np.vstack([centre / np.linalg.norm(centre), catalogue.directions[rows]])
    directions *= np.sign(directions @ centre)[:, None]

    rungs, visits = timetable.rungs.astype(np.int64), np.bincount(sources)[sources]
    free = observing.movable & (visits == visits.max()) & (whole | (rungs < rungs.max()))
    groups = [np.flatnonzero(free & (rungs == rung)) for rung in range(3)]
    kept = wishes.required[rows] | np.isin(rows, sources[~observing.movable])
    return rows, Board(
        *_pointing_form(iterate, directions, prices),
        weights=catalogue.weights[rows],
        heights=_free_heights(iterate) * whole,
        factors=timetable.factors,
        ratio=iterate.plan.rules.repeat_ratio,
        rungs=rungs,
        groups=np.concatenate(groups),
        group_starts=np.cumsum([0, *map(len, groups)]),
        replaceable=~kept & whole,
    )


def _annealed(
    iterate: Iterate, rows: Indices, board: Board, heats: Array, random: np.random.Generator
) -> Plan:
    """The best of one annealing from each heat."""
    timetable = iterate.plan.timetable
    assert timetable
    moves = _MOVES_PER_PAIR * int(np.sum(np.diff(board.group_starts) ** 2)) + 1
    orders = [np.searchsorted(rows, timetable.sources) for _ in heats]
    gains = [
        anneal(board, order, heat, moves, int(random.integers(2**62)))
        for order, heat in zip(orders, heats, strict=True)
    ]
    sources = rows[orders[int(np.argmax(gains))]]
    return replace(iterate.plan, timetable=replace(timetable, sources=sources))


def _misplacing_cost(board: Board) -> float:
    """The usual cost of a wrong source in the slot of a small visit, if nothing else adapts."""
    small = board.groups[board.rungs[board.groups] == board.rungs.max() - 1]
    spread = np.diag(board.costs).reshape(-1, 2)[small] * board.misses[small].var(axis=1)
    return float(spread.sum() / max(len(small), 1))


def with_small_visits_ordered(
    iterate: Iterate, wishes: SkyWishes, random: np.random.Generator
) -> Plan:
    """For the least control energy, whatever their order was."""
    prices = [np.full(len(track.days), _ENERGY_PRICE) for track in iterate.tracks]
    rows, board = board_of(iterate, wishes, False, prices)
    return _annealed(iterate, rows, board, _FRESH_HEATS * _misplacing_cost(board), random)


def stirred(iterate: Iterate, wishes: SkyWishes, random: np.random.Generator) -> Plan:
    """Annealed from a random heat under prices that drift at random, so that tries differ."""
    days = np.concatenate([track.segment_nodes[:, DAY] for track in iterate.tracks])
    knots = np.linspace(days.min(), days.max(), _PRICE_KNOTS)
    logs = random.normal(math.log(_ENERGY_PRICE), _PRICE_SCATTER, (len(iterate.tracks), len(knots)))
    prices = [
        np.exp(np.interp(track.segment_nodes[:, DAY], knots, track_logs))
        for track, track_logs in zip(iterate.tracks, logs, strict=True)
    ]
    rows, board = board_of(iterate, wishes, True, prices)
    heats = np.exp(random.uniform(math.log(_LEAST_HEAT), math.log(_MOST_HEAT), 1))
    return _annealed(iterate, rows, board, heats, random)
