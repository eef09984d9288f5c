"""The plan of a multifrontal factorisation: which unknowns meet in which small dense matrix."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.jit import Indices, Mask, kernel
from gtoc8gui.studies.telescope.search.convex.solver.ordering import NONE, Elimination, eliminate

WIDTH = 8
"""Rows of a front are padded to a multiple of this, for vector instructions."""
_SPARE_ZEROS = 40
"""A group joins its parent's front if that stores no more zeros than this. Chosen by trial."""

Places = NDArray[np.uint32]
"""Unsigned, which spares the hot loops numba's test for a negative index."""


class Fronts(NamedTuple):
    """Children come before their parents. Arrays of starts have one entry more, for the end."""

    ranks: Indices
    """Each unknown's place in the order of elimination."""
    pivot_starts: Indices
    parents: Indices
    starts: Indices
    members: Places
    """By rank: a front's pivots, then its border."""
    in_parent: Places
    """Where each member of a border stands in the parent's front."""
    widths: Indices
    slots: Indices
    """Where a front is built in the workspace; the last entry is the workspace's size."""
    panel_starts: Indices
    entry_starts: Indices
    entries: Places
    """The matrix's entries, front by front."""
    entry_places: Places


@kernel
def _grouped(keys: Indices, count: int) -> tuple[Indices, Indices]:
    """The places of the keys in a stable order, and where each key starts in it."""
    starts, order = np.zeros(count + 2, np.int64), np.empty(len(keys), np.int64)
    for key in keys:
        starts[key + 2] += 1
    for key in range(count):
        starts[key + 2] += starts[key + 1]
    for place in range(len(keys)):
        order[starts[keys[place] + 1]] = place
        starts[keys[place] + 1] += 1
    return order, starts[:-1]


@kernel
def _front_tree(elimination: Elimination) -> tuple[Indices, Indices]:
    """The front of each group and the parent of each front, numbered subtree by subtree."""
    parents, borders, count = elimination.parents, elimination.borders, len(elimination.parents)
    pivots, zeros = np.zeros(count, np.int64), np.zeros(count, np.int64)
    sizes, joined = np.ones(count, np.int64), np.zeros(count, np.int64)
    for group in elimination.groups:
        pivots[group] += 1
    for group in range(count - 1):
        parent = parents[group]
        added = zeros[group] + pivots[group] * (pivots[parent] + borders[parent] - borders[group])
        if parent < count - 1 and added + zeros[parent] <= _SPARE_ZEROS:
            joined[group] = 1
            pivots[parent] += pivots[group]
            zeros[parent] += added
        sizes[parent] += sizes[group] - joined[group]
    # The latest child, usually the largest, goes first, so that few fronts wait half built.
    fronts, free = np.empty(count, np.int64), np.zeros(count, np.int64)
    front_parents = np.full(sizes[-1], NONE, np.int64)
    fronts[-1] = sizes[-1] - 1
    for group in range(count - 2, -1, -1):
        parent = parents[group]
        free[group] = free[parent]
        free[parent] += sizes[group] - joined[group]
        fronts[group] = fronts[parent] if joined[group] else free[parent] - 1
        if not joined[group]:
            front_parents[fronts[group]] = fronts[parent]
    return fronts, front_parents


@kernel
def _workspace_slots(parents: Indices, sizes: Indices) -> Indices:
    """A front is begun when its first child is done, and its slot is free once it is done."""
    slots, free = np.full(len(parents) + 1, NONE, np.int64), np.empty(len(parents), np.int64)
    largest = spare = used = 0
    for size in sizes:
        largest = max(largest, size)
    for front in range(len(parents)):
        for begun in (front, parents[front]):
            if begun != NONE and slots[begun] == NONE:
                if spare:
                    spare -= 1
                    slots[begun] = free[spare]
                else:
                    slots[begun] = used
                    used += largest
        free[spare] = slots[front]
        spare += 1
    slots[-1] = used
    return slots


@kernel
def plan_fronts(rows: Indices, columns: Indices, hosts: Indices, late: Mask) -> Fronts:
    """For the symmetric matrix with entries at these rows and columns; repeated ones add up.

    An unknown whose host is another, earlier one is ranked right after that.
    """
    size, elimination = len(hosts), eliminate(rows, columns, hosts, late)
    group_fronts, parents = _front_tree(elimination)
    count = len(parents)
    by_host, _ = _grouped(hosts, size)
    by_group = by_host[_grouped(elimination.groups[by_host], len(group_fronts))[0]]
    homes, ranks = np.empty(size, np.int64), np.empty(size, np.int64)
    for place in range(size):
        homes[place] = group_fronts[elimination.groups[by_group[place]]]
    order, pivot_starts = _grouped(homes, count)
    for rank in range(size):
        ranks[by_group[order[rank]]] = rank
    entry_fronts = np.empty(len(rows), np.int64)
    for entry in range(len(rows)):
        entry_fronts[entry] = homes[order[min(ranks[rows[entry]], ranks[columns[entry]])]]
    by_front, entry_starts = _grouped(entry_fronts, count)
    children, child_starts = _grouped(parents[:-1].copy(), count)

    starts, panel_starts = np.zeros(count + 1, np.int64), np.zeros(count + 1, np.int64)
    widths, areas = np.empty(count, np.int64), np.empty(count, np.int64)
    members, in_parent = np.empty(4 * size, np.uint32), np.empty(4 * size, np.uint32)
    entries, entry_places = np.empty(len(rows), np.uint32), np.empty(len(rows), np.uint32)
    met, places = np.full(size, NONE, np.int64), np.empty(size, np.int64)
    for front in range(count):
        first = end = starts[front]
        if first + size > len(members):
            members = np.concatenate((members, members))
            in_parent = np.concatenate((in_parent, in_parent))
        for rank in range(pivot_starts[front], pivot_starts[front + 1]):
            members[end], met[rank] = rank, front
            end += 1
        for place in range(entry_starts[front], entry_starts[front + 1]):
            rank = max(ranks[rows[by_front[place]]], ranks[columns[by_front[place]]])
            if met[rank] != front:
                members[end], met[rank] = rank, front
                end += 1
        for child in children[child_starts[front] : child_starts[front + 1]]:
            pivots = pivot_starts[child + 1] - pivot_starts[child]
            for place in range(starts[child] + pivots, starts[child + 1]):
                if met[members[place]] != front:
                    members[end], met[members[place]] = members[place], front
                    end += 1
        for place in range(first + 1, end):  # an insertion sort, as they are nearly in order
            while place > first and members[place - 1] > members[place]:
                members[place - 1], members[place] = members[place], members[place - 1]
                place -= 1

        width = widths[front] = -(-(end - first) // WIDTH) * WIDTH
        starts[front + 1], areas[front] = end, width * (end - first)
        pivots = pivot_starts[front + 1] - pivot_starts[front]
        panel_starts[front + 1] = panel_starts[front] + pivots * width
        for place in range(first, end):
            places[members[place]] = place - first
        for child in children[child_starts[front] : child_starts[front + 1]]:
            for place in range(starts[child], starts[child + 1]):
                in_parent[place] = places[members[place]]
        for place in range(entry_starts[front], entry_starts[front + 1]):
            entry = entries[place] = by_front[place]
            row, column = places[ranks[rows[entry]]], places[ranks[columns[entry]]]
            entry_places[place] = min(row, column) * width + max(row, column)
    slots = _workspace_slots(parents, areas)
    return Fronts(
        ranks,
        pivot_starts,
        parents,
        starts,
        members,
        in_parent,
        widths,
        slots,
        panel_starts,
        entry_starts,
        entries,
        entry_places,
    )
