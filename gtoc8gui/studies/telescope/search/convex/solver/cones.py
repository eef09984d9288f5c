"""The algebra of the second-order cone: a size, then a three-vector that is no longer.

The names are those of Vandenberghe's "The CVXOPT linear and quadratic cone program solvers".
"""

import math

from gtoc8gui.astro.jit import Array, kernel

Point = tuple[float, float, float, float]


@kernel
def point_at(points: Array, cone: int) -> Point:
    return points[cone, 0], points[cone, 1], points[cone, 2], points[cone, 3]


@kernel
def dot(a: Point, b: Point) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]


@kernel
def _lorentz(a: Point, b: Point) -> float:
    return a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3]


@kernel
def product(a: Point, b: Point) -> Point:
    """Jordan's."""
    return (
        dot(a, b),
        a[0] * b[1] + b[0] * a[1],
        a[0] * b[2] + b[0] * a[2],
        a[0] * b[3] + b[0] * a[3],
    )


@kernel
def quotient(a: Point, b: Point) -> Point:
    """The point whose product with `b` is `a`."""
    size, inverse = _lorentz(a, b) / _lorentz(b, b), 1 / b[0]
    x, y, z = a[1] - size * b[1], a[2] - size * b[2], a[3] - size * b[3]
    return size, x * inverse, y * inverse, z * inverse


@kernel
def scaling(primal: Point, dual: Point) -> tuple[Point, float]:
    """Nesterov and Todd's: the boost and the factor which, applied twice, take dual to primal."""
    p, d = 1 / math.sqrt(_lorentz(primal, primal)), 1 / math.sqrt(_lorentz(dual, dual))
    factor, norm = math.sqrt(d / p), 1 / math.sqrt(2 + 2 * p * d * dot(primal, dual))
    p, d = p * norm, d * norm
    x, y, z = p * primal[1] - d * dual[1], p * primal[2] - d * dual[2], p * primal[3] - d * dual[3]
    return (p * primal[0] + d * dual[0], x, y, z), factor


@kernel
def mirrored(a: Point) -> Point:
    """Of a boost, its inverse."""
    return a[0], -a[1], -a[2], -a[3]


@kernel
def scaled(a: Point, boost: Point, factor: float) -> Point:
    size = dot(a, boost)
    along = (a[0] + size) / (1 + boost[0])
    x, y, z = a[1] + along * boost[1], a[2] + along * boost[2], a[3] + along * boost[3]
    return factor * size, factor * x, factor * y, factor * z


@kernel
def exit_rate(a: Point, change: Point) -> float:
    """One over the share of a change that takes a point out of the cone; at most 0 if none."""
    here, mixed = _lorentz(a, a), _lorentz(a, change)
    return (math.sqrt(max(mixed * mixed - here * _lorentz(change, change), 0.0)) - mixed) / here
