"""The order in which to eliminate unknowns, by approximate minimum fill.

An eliminated unknown lives on as a clique of its neighbours. Unknowns with the same neighbours are
merged, and are eliminated together as one group. That is the method of Amestoy, Davis and Duff;
as in Rothberg and Eisenstat's, a degree is the root of the fill outside the newest clique.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Indices, Mask, inlined_kernel, kernel

NONE = -1
_CROWDED = 100
"""An unknown with more neighbours, such as a track's propellant, is left to the end."""


class Elimination(NamedTuple):
    """Groups in the order of their elimination. The last holds the crowded unknowns, if any."""

    groups: Indices
    """Of each unknown."""
    parents: Indices
    borders: Indices
    """How many unknowns a group is tied to when its turn comes, crowded ones aside."""


@kernel
def _neighbours(
    rows: Indices, columns: Indices, hosts: Indices
) -> tuple[Indices, Indices, Indices]:
    """Each host's neighbours in one pool, with their starts and counts."""
    size = len(hosts)
    starts, counts = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    for entry in range(len(rows)):
        starts[hosts[rows[entry]] + 1] += 1
        starts[hosts[columns[entry]] + 1] += 1
    for unknown in range(size):
        starts[unknown + 1] += starts[unknown]
    pool = np.empty(starts[size], np.int64)
    for entry in range(len(rows)):
        row, column = hosts[rows[entry]], hosts[columns[entry]]
        if row != column:
            pool[starts[row] + counts[row]], pool[starts[column] + counts[column]] = column, row
            counts[row] += 1
            counts[column] += 1
    return pool, starts, counts


@inlined_kernel
def _scrambled(unknown: int) -> int:
    """Sums of these tell sets of neighbours apart."""
    bits = (unknown + 1) * 0x2545F4914F6CDD1D
    return (bits ^ (bits >> 29)) * 0x5851F42D4C957F2D


@kernel
def eliminate(rows: Indices, columns: Indices, hosts: Indices, late: Mask) -> Elimination:
    """For the symmetric matrix with entries at these rows and columns.

    Each unknown is eliminated together with its host, which may be itself. The `late` ones are
    treated as crowded.
    """
    size, (pool, starts, counts) = len(hosts), _neighbours(rows, columns, hosts)
    # A weight counts the unknowns merged into one; it is 0 for the merged, eliminated and crowded.
    weights, leaders = np.ones(size, np.int64), np.full(size, NONE, np.int64)
    cliques, parents = np.full(size, NONE, np.int64), np.full(size + 1, NONE, np.int64)
    borders, outside = np.zeros(size + 1, np.int64), np.zeros(size, np.int64)
    met, measured = np.full(size, NONE, np.int64), np.full(size, NONE, np.int64)
    members, member_starts = np.empty(4 * size, np.int64), np.zeros(size + 1, np.int64)
    signatures = np.zeros(size, np.int64)
    # Rings of unknowns of one degree, each through a head that stands at size + degree.
    after, before = np.arange(2 * size + _CROWDED + 1), np.arange(2 * size + _CROWDED + 1)
    left = lowest = count = 0
    for unknown in range(size):
        if hosts[unknown] != unknown:
            weights[unknown], leaders[unknown] = 0, hosts[unknown]
            weights[hosts[unknown]] += 1
    for unknown in range(size):
        if late[unknown] or counts[unknown] > _CROWDED:
            weights[unknown] = 0
        elif weights[unknown]:
            head = size + counts[unknown]
            after[unknown], before[unknown] = after[head], head
            before[after[head]] = after[head] = unknown
            left += weights[unknown]
    while left:
        while after[size + lowest] == size + lowest:
            lowest += 1
        pivot = after[size + lowest]
        after[before[pivot]], before[after[pivot]] = after[pivot], before[pivot]
        left -= weights[pivot]
        weights[pivot], cliques[pivot] = 0, count
        first = end = member_starts[count]
        if first + size > len(members):
            members = np.concatenate((members, members))

        # The new clique: the pivot's neighbours, and the members of the cliques among them.
        for entry in range(starts[pivot], starts[pivot] + counts[pivot]):
            clique = cliques[pool[entry]]
            if clique == NONE:
                source, low, high = pool, entry, entry + 1
            else:
                source, low, high = members, member_starts[clique], member_starts[clique + 1]
                parents[clique] = count
            for place in range(low, high):
                member = source[place]
                if weights[member] and met[member] != count:
                    met[member], members[end] = count, member
                    end += 1
        for place in range(first, end):
            member = members[place]
            after[before[member]], before[after[member]] = after[member], before[member]
            for entry in range(starts[member], starts[member] + counts[member]):
                clique = cliques[pool[entry]]
                if clique != NONE and clique != count:
                    if measured[clique] != count:
                        measured[clique], outside[clique] = count, borders[clique]
                    outside[clique] -= weights[member]

        # What each member is tied to outside the new clique, which replaces its other ties.
        for place in range(first, end):
            member = members[place]
            kept, degree, signature = starts[member], 0, 0
            for entry in range(starts[member], starts[member] + counts[member]):
                other = pool[entry]
                clique = cliques[other]
                if clique == NONE:
                    if not weights[other] or met[other] == count:
                        continue
                    degree += weights[other]
                elif clique == count or parents[clique] != NONE:
                    continue
                else:
                    degree += outside[clique]
                pool[kept] = other
                kept += 1
                signature += _scrambled(other)
            if kept == starts[member]:
                left -= weights[member]
                weights[member], leaders[member] = 0, pivot
                continue
            pool[kept], counts[member] = pivot, kept + 1 - starts[member]
            signatures[member], before[member] = signature, degree
            borders[count] += weights[member]

        kept = first
        for place in range(first, end):
            member = members[place]
            if not weights[member]:
                continue
            for later in range(place + 1, end):
                twin = members[later]
                if signatures[twin] == signatures[member] and weights[twin]:
                    weights[member] += weights[twin]
                    weights[twin], leaders[twin] = 0, member
            inside = borders[count] - weights[member]
            degree = min(int(math.sqrt(before[member] * (before[member] + 2 * inside))), size)
            head, lowest = size + degree, min(lowest, degree)
            after[member], before[member] = after[head], head
            before[after[head]] = after[head] = members[kept] = member
            kept += 1
        count += 1
        member_starts[count] = kept

    groups = np.empty(size, np.int64)
    for unknown in range(size):
        leader = unknown
        while leaders[leader] != NONE:
            leader = leaders[leader]
        groups[unknown] = count if cliques[leader] == NONE else cliques[leader]
    for group in range(count):
        if parents[group] == NONE:
            parents[group] = count
    return Elimination(groups, parents[: count + 1], borders[: count + 1])
