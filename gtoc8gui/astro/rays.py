"""Rays against a mesh of triangles, through a tree of bounding boxes."""

from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, inlined_kernel, kernel
from gtoc8gui.astro.vectors import Triple, cross_triple, dot

NO_HIT = -1
_LEAF_TRIANGLES = 4
_NEARLY_ZERO = 1e-30


class BoxTree(NamedTuple):
    """Nodes are in depth-first order, so a walk needs no stack. A leaf is followed by `after`."""

    lows: Array
    highs: Array
    after: Indices
    """The first node that is not inside each."""
    starts: Indices
    """A leaf has the triangles from its own start to that of the next node."""
    corners: Array
    """Shape (n, 3, 3). Neighbours in space are mostly neighbours here."""
    faces: Indices
    """Each triangle's row in the mesh."""


@kernel
def _split(centres: Array, order: Indices, start: int, end: int) -> int:
    """Sorts a range about the middle of its longest side, and returns where the halves meet."""
    axis, longest, middle = 0, 0.0, 0.0
    for each in range(3):
        low, high = np.inf, -np.inf
        for row in range(start, end):
            low, high = min(low, centres[row, each]), max(high, centres[row, each])
        if high - low > longest:
            axis, longest, middle = each, high - low, (low + high) / 2
    border = start
    for row in range(start, end):
        if centres[row, axis] < middle:
            order[row], order[border] = order[border], order[row]
            for each in range(3):
                centres[row, each], centres[border, each] = (
                    centres[border, each],
                    centres[row, each],
                )
            border += 1
    return border if start < border < end else (start + end) // 2


@kernel
def _divide(centres: Array, order: Indices) -> Indices:
    """The start of each node, and then the count of triangles."""
    starts, ends = np.empty(2 * len(order), np.int64), np.empty(len(order), np.int64)
    nodes, waiting, start = 0, 1, 0
    ends[0] = len(order)
    while waiting:
        starts[nodes], end = start, ends[waiting - 1]
        nodes += 1
        if end - start > _LEAF_TRIANGLES:
            ends[waiting] = _split(centres, order, start, end)
            waiting += 1
        else:
            start, waiting = end, waiting - 1
    starts[nodes] = start
    return starts[: nodes + 1].copy()


@kernel
def _enclose(tree: BoxTree) -> None:
    lows, highs, after, starts = tree.lows, tree.highs, tree.after, tree.starts
    for node in range(len(after) - 1, -1, -1):
        leaf = starts[node + 1] > starts[node]
        after[node] = node + 1 if leaf else after[after[node + 1]]
        for axis in range(3):
            low, high = np.inf, -np.inf
            for row in range(starts[node], starts[node + 1]):
                for corner in range(3):
                    value = tree.corners[row, corner, axis]
                    low, high = min(low, value), max(high, value)
            if not leaf:
                low = min(lows[node + 1, axis], lows[after[node + 1], axis])
                high = max(highs[node + 1, axis], highs[after[node + 1], axis])
            lows[node, axis], highs[node, axis] = low, high


def box_tree(vertices: Array, faces: Indices) -> BoxTree:
    order = np.arange(len(faces), dtype=np.int64)
    starts = _divide(vertices[faces].mean(axis=1), order)
    lows, highs = np.empty((2, len(starts) - 1, 3))
    after = np.empty(len(lows), np.int64)
    _enclose(tree := BoxTree(lows, highs, after, starts, vertices[faces[order]], order))
    return tree


@inlined_kernel
def distance_to(corners: Array, row: int, origin: Triple, direction: Triple) -> float:
    """Möller and Trumbore's test, in lengths of `direction`. A miss is infinitely far."""
    x, y, z = corners[row, 0, 0], corners[row, 0, 1], corners[row, 0, 2]
    first = corners[row, 1, 0] - x, corners[row, 1, 1] - y, corners[row, 1, 2] - z
    second = corners[row, 2, 0] - x, corners[row, 2, 1] - y, corners[row, 2, 2] - z
    offset = origin[0] - x, origin[1] - y, origin[2] - z
    across, over = cross_triple(direction, second), cross_triple(offset, first)
    scale = 1 / dot(first, across)
    u, v = dot(offset, across) * scale, dot(direction, over) * scale
    distance = dot(second, over) * scale
    return distance if u >= 0 and v >= 0 and u + v <= 1 and distance > 0 else np.inf


@kernel
def hit(tree: BoxTree, origin: Triple, direction: Triple, nearest: bool) -> int:
    """The row in `tree.corners` of the nearest triangle, or else of any; or `NO_HIT`."""
    lows, highs, after, starts, corners, _ = tree
    x, y, z = direction
    steps = 1 / (x + _NEARLY_ZERO), 1 / (y + _NEARLY_ZERO), 1 / (z + _NEARLY_ZERO)
    found, least, node = NO_HIT, np.inf, 0
    while node < len(after):
        enters, leaves = 0.0, least
        for axis in range(3):
            a = (lows[node, axis] - origin[axis]) * steps[axis]
            b = (highs[node, axis] - origin[axis]) * steps[axis]
            enters, leaves = max(enters, min(a, b)), min(leaves, max(a, b))
        if enters > leaves:
            node = after[node]
            continue
        for row in range(starts[node], starts[node + 1]):
            distance = distance_to(corners, row, origin, direction)
            if distance < least:
                if not nearest:
                    return row
                found, least = row, distance
        node += 1
    return found


@kernel
def first_faces(tree: BoxTree, origins: Array, directions: Array) -> Indices:
    """For each ray, the mesh's row of the first face that it meets, or `NO_HIT`."""
    faces = np.empty(len(origins), np.int64)
    for ray in range(len(origins)):
        origin = origins[ray, 0], origins[ray, 1], origins[ray, 2]
        row = hit(tree, origin, (directions[ray, 0], directions[ray, 1], directions[ray, 2]), True)
        faces[ray] = NO_HIT if row == NO_HIT else tree.faces[row]
    return faces
