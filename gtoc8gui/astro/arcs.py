"""Arcs of inertially constant thrust, by Taylor series of adaptive order and step.

A state is position (km), velocity (km/s) and mass (kg); thrust is in N and exhaust speed in km/s.
A sensitivity matrix is 6 x 10: end position and velocity against start position, velocity and mass,
then thrust.
"""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import coast_into
from gtoc8gui.astro.lanes import LANES, add_mix
from gtoc8gui.astro.vectors import norm

MAX_ORDER = 22
TOLERANCE = 1e-16
MAX_STEPS = 100_000

# Rows of the workspace, each a series in time. Rows 0 to 2 are the position.
_RANGE_SQUARED, _CUBE, _FIFTH, _INVERSE_MASS, _SCALED, _GRADIENT = 3, 4, 5, 6, 7, 10


@kernel
def workspace() -> Array:
    return np.empty((_GRADIENT + 6, MAX_ORDER + 1))


@kernel
def _expand(
    state: Array, thrust: Array, flow: float, seconds: float, mu: float, series: Array
) -> tuple[int, float]:
    """Fill in the position's series until it is good for `seconds`; return its order and step."""
    for axis in range(3):
        series[axis, 0] = state[axis]
        series[axis, 1] = state[3 + axis]
    allowed = TOLERANCE * norm(state)
    power = abs(seconds)
    size = last_size = math.inf
    for k in range(MAX_ORDER - 1):
        square = 0.0
        for j in range(k + 1):
            square += (
                series[0, j] * series[0, k - j]
                + series[1, j] * series[1, k - j]
                + series[2, j] * series[2, k - j]
            )
        series[_RANGE_SQUARED, k] = square
        if k == 0:
            series[_CUBE, 0] = mu / (square * math.sqrt(square))
            series[_INVERSE_MASS, 0] = 1e-3 / state[6]
        else:
            total = 0.0
            for j in range(k):
                total += (0.5 * j - 1.5 * k) * series[_RANGE_SQUARED, k - j] * series[_CUBE, j]
            series[_CUBE, k] = total / (k * series[_RANGE_SQUARED, 0])
            series[_INVERSE_MASS, k] = series[_INVERSE_MASS, k - 1] * flow / state[6]
        x = y = z = 0.0
        for j in range(k + 1):
            x += series[_CUBE, j] * series[0, k - j]
            y += series[_CUBE, j] * series[1, k - j]
            z += series[_CUBE, j] * series[2, k - j]
        integral = 1.0 / ((k + 1) * (k + 2))
        series[0, k + 2] = (thrust[0] * series[_INVERSE_MASS, k] - x) * integral
        series[1, k + 2] = (thrust[1] * series[_INVERSE_MASS, k] - y) * integral
        series[2, k + 2] = (thrust[2] * series[_INVERSE_MASS, k] - z) * integral
        last_size = size
        size = abs(series[0, k + 2]) + abs(series[1, k + 2]) + abs(series[2, k + 2])
        if last_size * power < 10 * allowed and size * power * abs(seconds) < allowed:
            return k + 2, seconds
        power *= abs(seconds)
    reach = min((allowed / size) ** (1 / MAX_ORDER), (allowed / last_size) ** (1 / (MAX_ORDER - 1)))
    return MAX_ORDER, math.copysign(min(reach, abs(seconds)), seconds)


@kernel
def _evaluate(series: Array, row: int, order: int, step: float) -> tuple[float, float]:
    value, rate = series[row, order], 0.0
    for k in range(order - 1, -1, -1):
        rate = rate * step + value
        value = value * step + series[row, k]
    return value, rate


@kernel
def _expand_gravity_gradient(series: Array, order: int) -> None:
    """The series of the six distinct entries of 3 mu r r' / r^5 - mu / r^3."""
    for k in range(order - 1):
        total = series[_CUBE, k]
        for j in range(k):
            total -= series[_RANGE_SQUARED, k - j] * series[_FIFTH, j]
        series[_FIFTH, k] = total / series[_RANGE_SQUARED, 0]
        x = y = z = 0.0
        for j in range(k + 1):
            x += series[_FIFTH, j] * series[0, k - j]
            y += series[_FIFTH, j] * series[1, k - j]
            z += series[_FIFTH, j] * series[2, k - j]
        series[_SCALED, k], series[_SCALED + 1, k], series[_SCALED + 2, k] = 3 * x, 3 * y, 3 * z
        xx = xy = xz = yy = yz = 0.0
        for j in range(k + 1):
            xx += series[_SCALED, j] * series[0, k - j]
            xy += series[_SCALED, j] * series[1, k - j]
            xz += series[_SCALED, j] * series[2, k - j]
            yy += series[_SCALED + 1, j] * series[1, k - j]
            yz += series[_SCALED + 1, j] * series[2, k - j]
        xx -= series[_CUBE, k]
        yy -= series[_CUBE, k]
        series[_GRADIENT, k], series[_GRADIENT + 1, k], series[_GRADIENT + 2, k] = xx, xy, xz
        series[_GRADIENT + 3, k], series[_GRADIENT + 4, k] = yy, yz
        series[_GRADIENT + 5, k] = -xx - yy


@kernel
def _force_columns(
    state: Array, thrust: Array, flow: float, elapsed: float, order: int, series: Array, out: Array
) -> None:
    """Start term k + 2 of each column with what the column does to the thrust's acceleration."""
    thrust_squared = thrust[0] ** 2 + thrust[1] ** 2 + thrust[2] ** 2
    for k in range(order - 1):
        for column in range(6):
            out[k + 2, 0, column] = out[k + 2, 1, column] = out[k + 2, 2, column] = 0.0
    for column in range(6, LANES):
        # The column changes the mass by mass_offset + mass_drift * t within this step.
        mass_drift = 0.0
        if column > 6 and thrust_squared > 0:
            mass_drift = -flow * thrust[column - 7] / thrust_squared
        mass_offset = 1.0 if column == 6 else mass_drift * elapsed
        for k in range(order - 1):
            lighter = -mass_offset * (k + 1) * series[_INVERSE_MASS, k]
            if k > 0:
                lighter -= mass_drift * k * series[_INVERSE_MASS, k - 1]
            lighter /= state[6]
            for axis in range(3):
                direct = series[_INVERSE_MASS, k] * (column == 7 + axis)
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
            xx, xy, xz = series[_GRADIENT, j], series[_GRADIENT + 1, j], series[_GRADIENT + 2, j]
            yy, yz = series[_GRADIENT + 3, j], series[_GRADIENT + 4, j]
            add_mix(columns, 3 * k + 6, 3 * (k - j), xx, xy, xz)
            add_mix(columns, 3 * k + 7, 3 * (k - j), xy, yy, yz)
            add_mix(columns, 3 * k + 8, 3 * (k - j), xz, yz, series[_GRADIENT + 5, j])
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
def fly_in_place(
    state: Array, thrust: Array, seconds: float, mu: float, exhaust_km_s: float, series: Array
) -> None:
    """Advance `state`, allocating nothing. An arc that cannot be followed ends in NaN."""
    flow = 1e-3 * norm(thrust) / exhaust_km_s
    if flow == 0:
        coast_into(state, seconds, mu, state)
        return
    for _ in range(MAX_STEPS):
        if not abs(seconds) > 0:
            return
        order, step = _expand(state, thrust, flow, seconds, mu, series)
        for axis in range(3):
            state[axis], state[3 + axis] = _evaluate(series, axis, order, step)
        state[6] -= flow * step
        seconds -= step
    state[:] = np.nan


@kernel
def fly(state: Array, thrust: Array, seconds: float, mu: float, exhaust_km_s: float) -> Array:
    """The state after an arc, forwards or backwards in time."""
    end = state.copy()
    fly_in_place(end, thrust, seconds, mu, exhaust_km_s, workspace())
    return end


@kernel
def fly_each(
    states: Array, thrusts: Array, seconds: Array, mu: float, exhaust_km_s: float
) -> Array:
    """The end states of independent arcs, one per row."""
    ends = states.copy()
    series = workspace()
    for row in range(len(ends)):
        fly_in_place(ends[row], thrusts[row], seconds[row], mu, exhaust_km_s, series)
    return ends


@kernel
def fly_chain(
    state: Array, thrusts: Array, seconds: Array, mu: float, exhaust_km_s: float
) -> Array:
    """The states at the ends of consecutive arcs, after `state` itself in the first row."""
    nodes = np.empty((len(seconds) + 1, 7))
    current = state.copy()
    series = workspace()
    for row in range(len(nodes)):
        if row:
            fly_in_place(current, thrusts[row - 1], seconds[row - 1], mu, exhaust_km_s, series)
        for entry in range(7):
            nodes[row, entry] = current[entry]
    return nodes


@kernel
def fly_each_with_sensitivities(
    states: Array, thrusts: Array, seconds: Array, mu: float, exhaust_km_s: float
) -> tuple[Array, Array]:
    """The end states and sensitivity matrices of independent arcs, one per row."""
    ends = states.copy()
    sensitivities = np.zeros((len(ends), 6, LANES))
    series, columns = workspace(), np.empty((MAX_ORDER + 1, 3, LANES))
    for row in range(len(ends)):
        state, thrust, sensitivity = ends[row], thrusts[row], sensitivities[row]
        flow = 1e-3 * norm(thrust) / exhaust_km_s
        for entry in range(6):
            sensitivity[entry, entry] = 1.0
        left = seconds[row]
        for _ in range(MAX_STEPS):
            if not abs(left) > 0:
                break
            order, step = _expand(state, thrust, flow, left, mu, series)
            _expand_gravity_gradient(series, order)
            _force_columns(state, thrust, flow, seconds[row] - left, order, series, columns)
            _advance_columns(step, order, series, columns, sensitivity)
            for axis in range(3):
                state[axis], state[3 + axis] = _evaluate(series, axis, order, step)
            state[6] -= flow * step
            left -= step
        if left != 0:
            state[:] = np.nan
    return ends, sensitivities
