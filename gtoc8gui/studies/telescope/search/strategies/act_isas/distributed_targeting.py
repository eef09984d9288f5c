"""Distributed low-thrust targeting (Eq. 9): three constant thrusts that turn the triangle.

The unknowns are nine throttle components and the time of flight. They are found by Gauss-Newton
steps on weighted residuals, with the Jacobian of the first guess throughout: the thrust moves a
spacecraft by a few percent of its range, so the problem is nearly linear.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.vectors import dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

# Range is watched at some points of the arc, and then of the coast that would follow it.
_ON_ARC, _WATCHED = 6, 10
_COAST_STEP_RAD = 0.4
# Residuals: ten unknowns, two of pointing, the shortest time, and each spacecraft's ranges.
_POINTING, _TOO_SOON, _RANGES, _ROWS = 10, 12, 13, 13 + 3 * _WATCHED
_EXACT, _FIRM, _LOOSE = 1e10, 3e3, 1e-4
_UNIT_SHARE = 0.05
_CEILING_SHARE = 0.998


class Engine(NamedTuple):
    """The numbers that the kernels need."""

    mu: float
    exhaust_km_s: float
    max_thrust_n: float
    max_range_km: float
    radius_km: float
    radius_hold: float


def engine_of(rules: Rules, radius_km: float, radius_hold: float) -> Engine:
    mu, limits = rules.earth_mu_km3_s2, (rules.max_thrust_n, rules.max_range_km)
    return Engine(mu, rules.exhaust_km_s, *limits, radius_km, radius_hold)


@kernel
def coasting_corners_km(fleets: Array, days: Array, mu: float) -> Array:
    """For fleets of shape (n, 3, 7) and m waits each, the triangles (n, m, 3, 3)."""
    corners = np.empty((len(fleets), days.shape[1], 3, 3))
    state = np.empty(6)
    for row in range(len(fleets)):
        for column in range(days.shape[1]):
            for craft in range(3):
                propagate_into(fleets[row, craft], days[row, column] * DAY_S, mu, state)
                for axis in range(3):
                    corners[row, column, craft, axis] = state[axis]
    return corners


@kernel
def _watch(
    engine: Engine, start: Array, throttle: Array, days: float, series: Array, ranges: Array
) -> Array:
    """Fly one spacecraft, note its watched ranges, and return its state at the end of the arc."""
    state, thrust, later = start.copy(), np.empty(3), np.empty(6)
    for axis in range(3):
        thrust[axis] = throttle[axis] * engine.max_thrust_n
    for point in range(_ON_ARC):
        fly_in_place(state, thrust, days * DAY_S / _ON_ARC, engine.mu, engine.exhaust_km_s, series)
        ranges[point] = norm(state)
    step_s = _COAST_STEP_RAD * math.sqrt(engine.radius_km**3 / engine.mu)
    for point in range(_ON_ARC, _WATCHED):
        propagate_into(state, (point + 1 - _ON_ARC) * step_s, engine.mu, later)
        ranges[point] = norm(later)
    return state


@kernel
def _evaluate(
    engine: Engine,
    fleet: Array,
    source: Array,
    unknowns: Array,
    series: Array,
    ends: Array,
    values: Array,
) -> None:
    """The end states, and the distances (km) that the pointing and range residuals measure."""
    for craft in range(3):
        ranges = values[_RANGES + craft * _WATCHED :]
        end = _watch(engine, fleet[craft], unknowns[3 * craft :], unknowns[9], series, ranges)
        for entry in range(7):
            ends[craft, entry] = end[entry]
    for pair in range(2):
        values[_POINTING + pair] = dot(ends[pair], source) - dot(ends[2], source)


@kernel
def _jacobian(
    engine: Engine,
    fleet: Array,
    source: Array,
    days: float,
    series: Array,
    ends: Array,
    values: Array,
) -> Array:
    """Of the residuals about the coast, by differences."""
    nudge = 1e-3
    per_km = 1 / (_UNIT_SHARE * engine.max_range_km)
    jacobian, ranges = np.zeros((_ROWS, 10)), np.empty(_WATCHED)
    for column in range(9):
        craft, throttle = column // 3, np.zeros(3)
        throttle[column % 3] = nudge
        end = _watch(engine, fleet[craft], throttle, days, series, ranges)
        rate = (dot(end, source) - dot(ends[craft], source)) * per_km / nudge
        for pair in range(2):
            jacobian[_POINTING + pair, column] = rate * ((craft == pair) - (craft == 2))
        for point in range(_WATCHED):
            row = _RANGES + craft * _WATCHED + point
            jacobian[row, column] = (ranges[point] - values[row]) * per_km / nudge
    for column in range(10):
        jacobian[column, column] = 1.0
    jacobian[_TOO_SOON, 9] = -1.0
    return jacobian


@kernel
def _solve(matrix: Array, vector: Array) -> None:
    """Gaussian elimination of a positive definite system, leaving the answer in `vector`."""
    size = len(vector)
    for pivot in range(size):
        for row in range(pivot + 1, size):
            factor = matrix[row, pivot] / matrix[pivot, pivot]
            vector[row] -= factor * vector[pivot]
            for column in range(pivot, size):
                matrix[row, column] -= factor * matrix[pivot, column]
    for row in range(size - 1, -1, -1):
        for column in range(row + 1, size):
            vector[row] -= matrix[row, column] * vector[column]
        vector[row] /= matrix[row, row]


@kernel
def _step(engine: Engine, jacobian: Array, residuals: Array, active: Array) -> Array:
    """The least-squares step. `active` marks the limits that bind, and is brought up to date."""
    sag = (_CEILING_SHARE - engine.radius_km / engine.max_range_km) / _UNIT_SHARE
    step = np.zeros(10)
    for _ in range(8):
        matrix, step = np.zeros((10, 10)), np.zeros(10)
        for row in range(_ROWS):
            if row < _TOO_SOON:
                weight = 1.0 if row < 9 else _LOOSE if row == 9 else _EXACT
            else:
                weight = active[row] * (1e3 * _FIRM if row == _TOO_SOON else _FIRM)
            hold = engine.radius_hold / _WATCHED if row >= _RANGES else 0.0
            pull = weight * residuals[row] + hold * (residuals[row] + sag)
            for first in range(10):
                if jacobian[row, first] != 0:
                    step[first] -= pull * jacobian[row, first]
                    scaled = (weight + hold) * jacobian[row, first]
                    for second in range(10):
                        matrix[first, second] += scaled * jacobian[row, second]
        _solve(matrix, step)
        settled = True
        for row in range(_TOO_SOON, _ROWS):
            after = residuals[row]
            for column in range(10):
                after += jacobian[row, column] * step[column]
            settled = settled and (after > 0) == (active[row] > 0)
            active[row] = after > 0
        if settled:
            break
    return step


@kernel
def target(
    engine: Engine,
    fleets: Array,
    sources: Array,
    guess_days: Array,
    least_days: Array,
    steps: int,
) -> tuple[Array, Array]:
    """For each fleet and source: nine throttle components and the days, and the fleet then.

    Two steps are enough to compare targets and twenty make the pointing exact. The caller checks
    that it is, and that the throttles and ranges are within their limits.
    """
    solutions, arrivals = np.zeros((len(fleets), 10)), np.empty_like(fleets)
    series, values, residuals = workspace(), np.empty(_ROWS), np.zeros(_ROWS)
    per_km = 1 / (_UNIT_SHARE * engine.max_range_km)
    for case in range(len(fleets)):
        fleet, source, unknowns, ends = fleets[case], sources[case], solutions[case], arrivals[case]
        unknowns[9] = guess_days[case]
        _evaluate(engine, fleet, source, unknowns, series, ends, values)
        jacobian = _jacobian(engine, fleet, source, unknowns[9], series, ends, values)
        active = np.zeros(_ROWS)
        for _ in range(steps):
            for column in range(9):
                residuals[column] = unknowns[column]
            for pair in range(2):
                closing = dot(ends[pair, 3:], source) - dot(ends[2, 3:], source)
                jacobian[_POINTING + pair, 9] = closing * DAY_S * per_km
                residuals[_POINTING + pair] = values[_POINTING + pair] * per_km
            residuals[9] = unknowns[9] - guess_days[case]
            residuals[_TOO_SOON] = least_days[case] + 1e-3 - unknowns[9]
            for row in range(_RANGES, _ROWS):
                residuals[row] = (values[row] - _CEILING_SHARE * engine.max_range_km) * per_km
            step, largest = _step(engine, jacobian, residuals, active), 0.0
            for column in range(10):
                unknowns[column] += step[column]
                largest = max(largest, abs(step[column]))
            if not largest < 20:  # hopeless, and such a thrust could be slow to fly
                break
            _evaluate(engine, fleet, source, unknowns, series, ends, values)
            if largest < 1e-7:
                break
    return solutions, arrivals


@kernel
def greatest_ranges_km(engine: Engine, fleets: Array, solutions: Array) -> Array:
    """The farthest that any of the three gets on each arc, from 40 samples of it."""
    greatest = np.zeros(len(fleets))
    series, thrust = workspace(), np.empty(3)
    for case in range(len(fleets)):
        seconds = solutions[case, 9] * DAY_S / 40
        for craft in range(3):
            state = fleets[case, craft].copy()
            for axis in range(3):
                thrust[axis] = solutions[case, 3 * craft + axis] * engine.max_thrust_n
            for _ in range(40):
                fly_in_place(state, thrust, seconds, engine.mu, engine.exhaust_km_s, series)
                greatest[case] = max(greatest[case], norm(state))
    return greatest
