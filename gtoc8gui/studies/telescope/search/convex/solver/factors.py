"""L D L' of a quasi-definite matrix, front by front. Any order of pivots will do (Vanderbei)."""

from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.studies.telescope.search.convex.solver.fronts import WIDTH, Fronts
from gtoc8gui.studies.telescope.search.convex.solver.ordering import NONE
from gtoc8gui.studies.telescope.search.convex.solver.row_sums import subtract_rows

_LEAST_PIVOT, _MENDED_PIVOT = 1e-13, 2e-7
"""Rounding can leave a pivot next to nothing, or of the wrong sign. It is then replaced."""
_at = np.uint64
"""Spares numba's test for a negative index."""


class Factors(NamedTuple):
    fronts: Fronts
    signs: Array
    """Of the pivots, by rank; 0 for the first of a pair."""
    panels: Array
    """For each front, the rows of L' of its pivots."""
    inverse_pivots: Array
    """By rank: the diagonal of the inverse of D, and the entry to its right."""
    workspace: Array


@kernel
def empty_factors(fronts: Fronts, positives: int, hosts: Indices) -> Factors:
    """For a matrix whose first unknowns have positive pivots, and the rest negative ones."""
    size = len(fronts.ranks)
    signs = np.empty(size)
    for unknown in range(size):
        signs[fronts.ranks[unknown]] = 1.0 if unknown < positives else -1.0
        if hosts[unknown] != unknown:
            signs[fronts.ranks[hosts[unknown]]] = 0.0
    panels, workspace = np.empty(fronts.panel_starts[-1]), np.zeros(max(fronts.slots[-1], size + 1))
    return Factors(fronts, signs, panels, np.zeros((size, 2)), workspace)


@kernel
def factorise(factors: Factors, values: Array) -> None:
    """`values` are those of the entries that the fronts were planned for."""
    fronts, panels, work = factors.fronts, factors.panels, factors.workspace
    entries, entry_places, in_parent = fronts.entries, fronts.entry_places, fronts.in_parent
    signs, inverse_pivots = factors.signs, factors.inverse_pivots
    for front in range(len(fronts.parents)):
        slot, width, panel = fronts.slots[front], fronts.widths[front], fronts.panel_starts[front]
        rank, first = fronts.pivot_starts[front], fronts.starts[front]
        pivots, size = fronts.pivot_starts[front + 1] - rank, fronts.starts[front + 1] - first
        for place in range(fronts.entry_starts[front], fronts.entry_starts[front + 1]):
            work[_at(slot + entry_places[_at(place)])] += values[entries[_at(place)]]
        done = 0
        for row in range(size):
            start, out = slot + row * width, panel + row * width
            for run in range(row // WIDTH * WIDTH, width, WIDTH):
                subtract_rows(work, start + run, slot + run, panels, panel + row, width, done)
            if row >= pivots or not signs[_at(rank + row)]:
                continue
            pivot, sign = work[_at(start + row)], signs[_at(rank + row)]
            if done == row:
                inverse = 1 / (pivot if pivot * sign > _LEAST_PIVOT else sign * _MENDED_PIVOT)
                inverse_pivots[_at(rank + row), 0] = inverse
                for column in range(row + 1, size):
                    panels[_at(out + column)] = inverse * work[_at(start + column)]
            else:
                upper, tie = work[_at(start - width + done)], work[_at(start - width + row)]
                scale = 1 / (upper * pivot - tie * tie)
                a, b, c = scale * pivot, -scale * tie, scale * upper
                inverse_pivots[_at(rank + done), 0], inverse_pivots[_at(rank + done), 1] = a, b
                inverse_pivots[_at(rank + row), 0], panels[_at(out - width + row)] = c, 0.0
                for column in range(row + 1, size):
                    above, below = work[_at(start - width + column)], work[_at(start + column)]
                    panels[_at(out - width + column)] = a * above + b * below
                    panels[_at(out + column)] = b * above + c * below
            done = row + 1
        parent = fronts.parents[front]
        if parent != NONE:
            parent_slot, parent_width = fronts.slots[parent], fronts.widths[parent]
            for row in range(pivots, size):
                start = slot + row * width
                target = parent_slot + in_parent[_at(first + row)] * parent_width
                for column in range(row, size):
                    work[_at(target + in_parent[_at(first + column)])] += work[_at(start + column)]
        for place in range(size * width):
            work[_at(slot + place)] = 0.0


@kernel
def solve(factors: Factors, right: Array, answer: Array) -> None:
    fronts, panels, work = factors.fronts, factors.panels, factors.workspace
    ranks, members, inverse_pivots = fronts.ranks, fronts.members, factors.inverse_pivots
    for unknown in range(len(ranks)):
        work[_at(ranks[unknown])] = right[unknown]
    for front in range(len(fronts.parents)):
        rank, first, width = fronts.pivot_starts[front], fronts.starts[front], fronts.widths[front]
        size, panel = fronts.starts[front + 1] - first, fronts.panel_starts[front]
        for row in range(fronts.pivot_starts[front + 1] - rank):
            value, start = work[_at(rank + row)], panel + row * width
            for column in range(row + 1, size):
                work[members[_at(first + column)]] -= panels[_at(start + column)] * value
    carried = 0.0
    for rank in range(len(ranks)):
        value, tie = work[rank], inverse_pivots[rank, 1]
        work[rank] = inverse_pivots[rank, 0] * value + carried + tie * work[rank + 1]
        carried = tie * value
    for front in range(len(fronts.parents) - 1, -1, -1):
        rank, first, width = fronts.pivot_starts[front], fronts.starts[front], fronts.widths[front]
        size, panel = fronts.starts[front + 1] - first, fronts.panel_starts[front]
        for row in range(fronts.pivot_starts[front + 1] - rank - 1, -1, -1):
            value, start = work[_at(rank + row)], panel + row * width
            for column in range(size - 1, row, -1):
                value -= panels[_at(start + column)] * work[members[_at(first + column)]]
            work[_at(rank + row)] = value
    for unknown in range(len(ranks)):
        answer[unknown] = work[_at(ranks[unknown])]
        work[_at(ranks[unknown])] = 0.0
