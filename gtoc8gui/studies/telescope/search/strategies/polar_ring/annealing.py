"""Simulated annealing of sources over slots, for the most J less the cost of pointing."""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask, inlined_kernel, kernel

NO_SLOT = -1
_LONGEST_RUN = 5
"""Of neighbouring slots that one move turns round or rotates."""
_REPLACING_SHARE, _RUN_SHARE = 0.2, 0.35
_MOST_GAIN = 0.15
"""Of the best slot's J. A move that costs more in pointing is not worth scoring."""
_COOLING = 0.02
"""The share of the first heat that is left at the end."""


class Board(NamedTuple):
    """Sources are counted among the candidates. Pointing costs m' costs m, in millions of km of J,
    where m has two entries for each slot: `misses[slot, source]`.
    """

    costs: Array
    misses: Array
    weights: Array
    heights: Array
    """That each slot could have, in millions of km, were it not for the ladder."""
    factors: Array
    ratio: float
    rungs: Indices
    groups: Indices
    """The slots whose sources may change places, rung by rung and in order of time."""
    group_starts: Indices
    replaceable: Mask
    """Sources that may leave the timetable, or join it."""


@inlined_kernel
def _worth(board: Board, source: int, slots: Indices) -> float:
    total, most = 0.0, np.inf
    for rung in range(slots.shape[1] - 1, -1, -1):
        slot = slots[source, rung]
        if slot != NO_SLOT:
            height = min(board.heights[slot], most)
            total, most = total + board.factors[slot] * height, height / board.ratio
    return board.weights[source] * total


@inlined_kernel
def _draw(state: Indices) -> float:
    """Knuth's linear congruence; a generator of NumPy's would take most of a move's time."""
    state[0] = state[0] * 6364136223846793005 + 1442695040888963407
    return ((state[0] >> 11) & (2**53 - 1)) / 2**53


@inlined_kernel
def _propose(board: Board, order: Indices, slots: Indices, state: Indices, move: Indices) -> int:
    """Fills rows of `move` with a slot, its new source and its old one, and says how many."""
    kind, count = _draw(state), 0
    if kind < _REPLACING_SHARE:
        old, new = order[int(_draw(state) * len(order))], int(_draw(state) * len(slots))
        if not (board.replaceable[old] and board.replaceable[new]) or old == new:
            return 0
        for rung in range(slots.shape[1]):
            for leaving, coming in ((old, new), (new, old)):
                if slots[leaving, rung] != NO_SLOT:
                    move[count, 0], move[count, 1] = slots[leaving, rung], coming
                    count += 1
    elif len(board.groups):
        place = int(_draw(state) * len(board.groups))
        rung = board.rungs[board.groups[place]]
        first, end = board.group_starts[rung], board.group_starts[rung + 1]
        if kind < _REPLACING_SHARE + _RUN_SHARE:
            count = min(2 + int(_draw(state) * (_LONGEST_RUN - 1)), end - place)
            shift = int(_draw(state) * count)
            for step in range(count):
                other = (step + shift) % count if shift else count - 1 - step
                move[step, 0] = board.groups[place + step]
                move[step, 1] = order[board.groups[place + other]]
        else:
            a, b = board.groups[place], board.groups[first + int(_draw(state) * (end - first))]
            move[0, 0], move[0, 1], move[1, 0], move[1, 1] = a, order[b], b, order[a]
            count = 2 * (a != b)
    for step in range(count):
        move[step, 2] = order[move[step, 0]]
    return count


@inlined_kernel
def _seat(board: Board, slots: Indices, move: Indices, count: int, side: int) -> None:
    """Put the move's new sources (side 1) or its old ones (side 2) in its slots."""
    for step in range(count):
        slots[move[step, 3 - side], board.rungs[move[step, 0]]] = NO_SLOT
    for step in range(count):
        slots[move[step, side], board.rungs[move[step, 0]]] = move[step, 0]


@inlined_kernel
def _worth_of_move(board: Board, slots: Indices, move: Indices, count: int, side: int) -> float:
    total = 0.0
    for step in range(count):
        repeated = False
        for earlier in range(step):
            repeated |= move[earlier, side] == move[step, side]
        if not repeated:
            total += _worth(board, move[step, side], slots)
    return total


@kernel
def anneal(board: Board, order: Indices, heat: float, moves: int, seed: int) -> float:
    """Changes `order`, the source of each slot, and returns the J that this should gain."""
    costs, misses, state = board.costs, board.misses, np.full(1, seed)
    slots, slope = np.full((len(board.weights), 3), NO_SLOT), np.zeros(len(costs))
    for slot, source in enumerate(order):
        slots[source, board.rungs[slot]] = slot
        for row in range(len(costs)):
            slope[row] += costs[2 * slot, row] * misses[slot, source, 0]
            slope[row] += costs[2 * slot + 1, row] * misses[slot, source, 1]
    move, changes = np.empty((2 * _LONGEST_RUN, 3), np.int64), np.empty(4 * _LONGEST_RUN)
    most_gain = 0.0
    for slot in range(len(order)):
        most_gain = max(most_gain, _MOST_GAIN * board.factors[slot] * board.heights[slot])
    gained, cooling = 0.0, _COOLING ** (1 / moves)
    for _ in range(moves):
        heat *= cooling
        count, rise = _propose(board, order, slots, state, move), 0.0
        for entry in range(2 * count):
            slot, side = move[entry // 2, 0], entry % 2
            change = misses[slot, move[entry // 2, 1], side] - misses[slot, order[slot], side]
            row, changes[entry] = 2 * slot + side, change
            pull = 2 * slope[row] + costs[row, row] * change
            for earlier in range(entry):
                pull += 2 * costs[row, 2 * move[earlier // 2, 0] + earlier % 2] * changes[earlier]
            rise += change * pull
        allowed = -heat * math.log(_draw(state))
        if not count or rise > allowed + most_gain:
            continue
        rise += _worth_of_move(board, slots, move, count, 2)
        _seat(board, slots, move, count, 1)
        rise -= _worth_of_move(board, slots, move, count, 1)
        if rise > allowed:
            _seat(board, slots, move, count, 2)
            continue
        gained -= rise
        for entry in range(2 * count):
            order[move[entry // 2, 0]] = move[entry // 2, 1]
            row, change = 2 * move[entry // 2, 0] + entry % 2, changes[entry]
            for column in range(len(costs)):
                slope[column] += costs[row, column] * change
    return gained
