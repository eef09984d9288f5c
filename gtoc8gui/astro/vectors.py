"""Three-vectors inside kernels. Only the first three entries are read, so a state is a position."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, inlined_kernel, kernel

Triple = tuple[float, float, float]
"""A vector for innermost loops, since it is never allocated. Kernels here read it as an array."""
Vector = Array | Triple


def triple(vector: Vector) -> Triple:
    """Outside kernels: plain floats, which can be hashed and stored."""
    return float(vector[0]), float(vector[1]), float(vector[2])


@inlined_kernel
def triple_at(table: Array, row: int, first: int) -> Triple:
    """In a table of states, a position starts at 0 and a velocity at 3."""
    return table[row, first], table[row, first + 1], table[row, first + 2]


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def norm(a: Vector) -> float:
    return math.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2])


@kernel
def difference(a: Vector, b: Vector) -> Triple:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@kernel
def cross_triple(a: Vector, b: Vector) -> Triple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@kernel
def cross(a: Array, b: Array) -> Array:
    product = np.empty(3)
    product[0], product[1], product[2] = cross_triple(a, b)
    return product


@kernel
def unit(a: Array) -> Array:
    length = norm(a)
    direction = np.empty(3)
    for axis in range(3):
        direction[axis] = a[axis] / length
    return direction


@kernel
def angle_between(a: Array, b: Array) -> float:
    """Accurate for tiny and near-straight angles alike."""
    return math.atan2(norm(cross(a, b)), dot(a, b))
