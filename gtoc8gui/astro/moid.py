"""Where two orbits come nearest: the minimum orbit intersection distance, near a first guess."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.vectors import difference, dot, norm

_MOST_STEPS = 40
# Of the time in which the first body moves by its distance from the centre.
_LONGEST_STEP, _LAST_STEP = 0.3, 1e-5


@kernel
def local_moid(first: Array, second: Array, mu: float) -> tuple[float, float, float]:
    """The distance in km, and the seconds after which each body is at its end of it.

    Newton's method runs downhill from the bodies' present places, so of the minima that two
    orbits may have, this is the one nearby. All are NaN if it does not settle.
    """
    a, b = np.empty(6), np.empty(6)
    first_s = second_s = 0.0
    radian_s = norm(first) / norm(first[3:])
    for _ in range(_MOST_STEPS):
        propagate_into(first, first_s, mu, a)
        propagate_into(second, second_s, mu, b)
        gap, own, other = difference(a, b), (a[3], a[4], a[5]), (b[3], b[4], b[5])
        slope_a, slope_b, mixed = dot(gap, own), -dot(gap, other), -dot(own, other)
        curve_a = dot(own, own) - mu * dot(gap, a) / norm(a) ** 3
        curve_b = dot(other, other) + mu * dot(gap, b) / norm(b) ** 3
        # Where the orbits run side by side, the curvature must be raised to lead downhill.
        least = (curve_a + curve_b) / 2 - math.hypot((curve_a - curve_b) / 2, mixed)
        lift = max(-2 * least, 0.0) + 1e-12 * dot(own, own)
        determinant = (curve_a + lift) * (curve_b + lift) - mixed * mixed
        step_a = (mixed * slope_b - (curve_b + lift) * slope_a) / determinant
        step_b = (mixed * slope_a - (curve_a + lift) * slope_b) / determinant
        size = max(abs(step_a), abs(step_b)) / radian_s
        share = min(_LONGEST_STEP / size, 1.0)
        first_s, second_s = first_s + share * step_a, second_s + share * step_b
        if size < _LAST_STEP:
            fall = slope_a * step_a + slope_b * step_b
            return math.sqrt(max(dot(gap, gap) + fall, 0.0)), first_s, second_s
    return math.nan, math.nan, math.nan
