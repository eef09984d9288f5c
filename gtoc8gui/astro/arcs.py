"""Arcs of inertially constant thrust, by Taylor series of adaptive order and step.

A state is position (km), velocity (km/s) and mass (kg); thrust is in N and exhaust speed in km/s.
"""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import norm

MAX_ORDER = 22
TOLERANCE = 1e-16
MAX_STEPS = 100_000

# Rows of the workspace, each a series in time. Rows 0 to 2 are the position.
RANGE_SQUARED, CUBE, FIFTH, INVERSE_MASS, SCALED, GRADIENT = 3, 4, 5, 6, 7, 10


@kernel
def workspace() -> Array:
    return np.empty((GRADIENT + 6, MAX_ORDER + 1))


@kernel
def expand(
    state: Array, thrust: Array, flow: float, duration: float, mu: float, series: Array
) -> tuple[int, float]:
    """Fill in the position's series until it is good for `duration`; return its order and step."""
    for axis in range(3):
        series[axis, 0] = state[axis]
        series[axis, 1] = state[3 + axis]
    allowed = TOLERANCE * norm(state)
    power = abs(duration)
    size = last_size = math.inf
    for k in range(MAX_ORDER - 1):
        square = 0.0
        for j in range(k + 1):
            square += (
                series[0, j] * series[0, k - j]
                + series[1, j] * series[1, k - j]
                + series[2, j] * series[2, k - j]
            )
        series[RANGE_SQUARED, k] = square
        if k == 0:
            series[CUBE, 0] = mu / (square * math.sqrt(square))
            series[INVERSE_MASS, 0] = KN_PER_N / state[MASS]
        else:
            total = 0.0
            for j in range(k):
                total += (0.5 * j - 1.5 * k) * series[RANGE_SQUARED, k - j] * series[CUBE, j]
            series[CUBE, k] = total / (k * series[RANGE_SQUARED, 0])
            series[INVERSE_MASS, k] = series[INVERSE_MASS, k - 1] * flow / state[MASS]
        x = y = z = 0.0
        for j in range(k + 1):
            x += series[CUBE, j] * series[0, k - j]
            y += series[CUBE, j] * series[1, k - j]
            z += series[CUBE, j] * series[2, k - j]
        integral = 1.0 / ((k + 1) * (k + 2))
        series[0, k + 2] = (thrust[0] * series[INVERSE_MASS, k] - x) * integral
        series[1, k + 2] = (thrust[1] * series[INVERSE_MASS, k] - y) * integral
        series[2, k + 2] = (thrust[2] * series[INVERSE_MASS, k] - z) * integral
        last_size = size
        size = abs(series[0, k + 2]) + abs(series[1, k + 2]) + abs(series[2, k + 2])
        if last_size * power < 10 * allowed and size * power * abs(duration) < allowed:
            return k + 2, duration
        power *= abs(duration)
    reach = min((allowed / size) ** (1 / MAX_ORDER), (allowed / last_size) ** (1 / (MAX_ORDER - 1)))
    return MAX_ORDER, math.copysign(min(reach, abs(duration)), duration)


@kernel
def evaluate(series: Array, row: int, order: int, step: float) -> tuple[float, float]:
    value, rate = series[row, order], 0.0
    for k in range(order - 1, -1, -1):
        rate = rate * step + value
        value = value * step + series[row, k]
    return value, rate


@kernel
def fly_in_place(
    state: Array, thrust: Array, seconds: float, mu: float, exhaust_km_s: float, series: Array
) -> None:
    """Advance `state`, allocating nothing. An arc that cannot be followed ends in NaN."""
    flow = KN_PER_N * norm(thrust) / exhaust_km_s
    if flow == 0:
        propagate_into(state, seconds, mu, state)
        return
    for _ in range(MAX_STEPS):
        if not abs(seconds) > 0:
            return
        order, step = expand(state, thrust, flow, seconds, mu, series)
        for axis in range(3):
            state[axis], state[3 + axis] = evaluate(series, axis, order, step)
        state[MASS] -= flow * step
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
