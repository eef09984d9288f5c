"""State transition matrices: how the end of a thrust arc depends on its start and its thrust.

A matrix is 6 x 10: end position and velocity against start position, velocity and mass, then
thrust. Any units of length and time will do, if thrust is in thousandths of their unit of force,
as newtons are for km and s.
"""

import numpy as np

from gtoc8gui.astro.arcs import (
    CUBE,
    FIFTH,
    GRADIENT,
    INVERSE_MASS,
    MAX_ORDER,
    MAX_STEPS,
    RANGE_SQUARED,
    SCALED,
    evaluate,
    expand,
    workspace,
)
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.lanes import LANES, add_mix
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import norm

THRUST = MASS + 1
"""The first of a matrix's three columns for thrust."""
_SPARE_TERMS = 3
"""Thrust first shows in the third term of a position's series."""


@kernel
def _expand_gravity_gradient(series: Array, order: int) -> None:
    """The series of the six distinct entries of 3 mu r r' / r^5 - mu / r^3."""
    for k in range(order - 1):
        total = series[CUBE, k]
        for j in range(k):
            total -= series[RANGE_SQUARED, k - j] * series[FIFTH, j]
        series[FIFTH, k] = total / series[RANGE_SQUARED, 0]
        x = y = z = 0.0
        for j in range(k + 1):
            x += series[FIFTH, j] * series[0, k - j]
            y += series[FIFTH, j] * series[1, k - j]
            z += series[FIFTH, j] * series[2, k - j]
        series[SCALED, k], series[SCALED + 1, k], series[SCALED + 2, k] = 3 * x, 3 * y, 3 * z
        xx = xy = xz = yy = yz = 0.0
        for j in range(k + 1):
            xx += series[SCALED, j] * series[0, k - j]
            xy += series[SCALED, j] * series[1, k - j]
            xz += series[SCALED, j] * series[2, k - j]
            yy += series[SCALED + 1, j] * series[1, k - j]
            yz += series[SCALED + 1, j] * series[2, k - j]
        xx -= series[CUBE, k]
        yy -= series[CUBE, k]
        series[GRADIENT, k], series[GRADIENT + 1, k], series[GRADIENT + 2, k] = xx, xy, xz
        series[GRADIENT + 3, k], series[GRADIENT + 4, k] = yy, yz
        series[GRADIENT + 5, k] = -xx - yy


@kernel
def _force_columns(
    state: Array, thrust: Array, flow: float, elapsed: float, order: int, series: Array, out: Array
) -> None:
    """Start term k + 2 of each column with what the column does to the thrust's acceleration."""
    thrust_squared = thrust[0] ** 2 + thrust[1] ** 2 + thrust[2] ** 2
    for k in range(order - 1):
        for column in range(MASS):
            out[k + 2, 0, column] = out[k + 2, 1, column] = out[k + 2, 2, column] = 0.0
    for column in range(MASS, LANES):
        # The column changes the mass by mass_offset + mass_drift * t within this step.
        mass_drift = 0.0
        if column >= THRUST and thrust_squared > 0:
            mass_drift = -flow * thrust[column - THRUST] / thrust_squared
        mass_offset = 1.0 if column == MASS else mass_drift * elapsed
        for k in range(order - 1):
            lighter = -mass_offset * (k + 1) * series[INVERSE_MASS, k]
            if k > 0:
                lighter -= mass_drift * k * series[INVERSE_MASS, k - 1]
            lighter /= state[MASS]
            for axis in range(3):
                direct = series[INVERSE_MASS, k] * (column == THRUST + axis)
                out[k + 2, axis, column] = thrust[axis] * lighter + direct


@kernel
def _advance_columns(step: float, order: int, series: Array, columns: Array, matrix: Array) -> None:
    """`columns[k]` is term k of the series of the sensitivity matrix's position rows."""
    for axis in range(3):
        for column in range(LANES):
            columns[0, axis, column] = matrix[axis, column]
            columns[1, axis, column] = matrix[3 + axis, column]
    for k in range(order - 1):
        for j in range(k + 1):
            xx, xy, xz = series[GRADIENT, j], series[GRADIENT + 1, j], series[GRADIENT + 2, j]
            yy, yz = series[GRADIENT + 3, j], series[GRADIENT + 4, j]
            add_mix(columns, 3 * k + 6, 3 * (k - j), xx, xy, xz)
            add_mix(columns, 3 * k + 7, 3 * (k - j), xy, yy, yz)
            add_mix(columns, 3 * k + 8, 3 * (k - j), xz, yz, series[GRADIENT + 5, j])
        integral = 1.0 / ((k + 1) * (k + 2))
        for axis in range(3):
            for column in range(LANES):
                columns[k + 2, axis, column] *= integral
    for axis in range(3):
        for column in range(LANES):
            value, rate = columns[order, axis, column], 0.0
            for k in range(order, 0, -1):
                rate = rate * step + value
                value = value * step + columns[np.uint64(k - 1), axis, column]
            matrix[axis, column], matrix[3 + axis, column] = value, rate


@kernel
def fly_each_with_stm(
    states: Array,
    thrusts: Array,
    durations: Array,
    mu: float,
    exhaust_speed: float,
    digits_share: float,
) -> tuple[Array, Array]:
    """The end states and state transition matrices of independent arcs, one per row.

    The matrices get about `digits_share` of the states' digits, in its square of the time.
    """
    ends = states.copy()
    sensitivities = np.zeros((len(ends), 6, LANES))
    series, columns = workspace(), np.empty((MAX_ORDER + 1, 3, LANES))
    for row in range(len(ends)):
        state, thrust, sensitivity = ends[row], thrusts[row], sensitivities[row]
        flow = KN_PER_N * norm(thrust) / exhaust_speed
        for entry in range(6):
            sensitivity[entry, entry] = 1.0
        left = durations[row]
        for _ in range(MAX_STEPS):
            if not abs(left) > 0:
                break
            order, step = expand(state, thrust, flow, left, mu, series)
            terms = min(int(digits_share * order) + _SPARE_TERMS, order)
            _expand_gravity_gradient(series, terms)
            _force_columns(state, thrust, flow, durations[row] - left, terms, series, columns)
            _advance_columns(step, terms, series, columns, sensitivity)
            for axis in range(3):
                state[axis], state[3 + axis] = evaluate(series, axis, order, step)
            state[MASS] -= flow * step
            left -= step
        if left != 0:
            state[:] = np.nan
    return ends, sensitivities
