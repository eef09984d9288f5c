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
from gtoc8gui.studies.telescope.search import margins

LEG_DAYS, UNKNOWNS = 9, 10
"""The unknowns are three throttle components for each spacecraft, then the days."""

# Range is watched at some points of the arc, and then of the coast that would follow it.
_ON_ARC, _WATCHED = 6, 10
# Residuals: the unknowns, two of pointing, the shortest time, and each spacecraft's ranges.
_POINTING, _TOO_SOON, _RANGES, _ROWS = 10, 12, 13, 13 + 3 * _WATCHED

# Chosen by trial on the official rules.
_COAST_STEP_RAD = 0.4
_POINTING_WEIGHT, _TOO_SOON_WEIGHT, _RANGE_WEIGHT, _DAYS_WEIGHT = 1e10, 3e6, 3e3, 1e-4
"""Of squared residuals, against a squared throttle."""
_UNIT_SHARE = 0.05
"""Distances are measured in this share of the range limit."""
_MOST_ACTIVE_SETS = 8
"""Tried for one step. The next step goes on from the last."""
_HOPELESS_STEP, _SETTLED_STEP = 20, 1e-7
_RANGE_SAMPLES = 40


class TargetingConstants(NamedTuple):
    """The rules that the kernels need, and how firmly they hold the formation's radius."""

    mu: float
    exhaust_km_s: float
    max_thrust_n: float
    max_range_km: float
    radius_km: float
    radius_hold: float


def constants_of(rules: Rules, radius_km: float, radius_hold: float) -> TargetingConstants:
    mu, limits = rules.earth_mu_km3_s2, (rules.max_thrust_n, rules.max_range_km)
    return TargetingConstants(mu, rules.exhaust_km_s, *limits, radius_km, radius_hold)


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
    constants: TargetingConstants,
    start: Array,
    throttle: Array,
    days: float,
    series: Array,
    ranges: Array,
) -> Array:
    """Fly one spacecraft, note its watched ranges, and return its state at the end of the arc."""
    state, thrust, later = start.copy(), np.empty(3), np.empty(6)
    for axis in range(3):
        thrust[axis] = throttle[axis] * constants.max_thrust_n
    for point in range(_ON_ARC):
        fly_in_place(
            state, thrust, days * DAY_S / _ON_ARC, constants.mu, constants.exhaust_km_s, series
        )
        ranges[point] = norm(state)
    step_s = _COAST_STEP_RAD * math.sqrt(constants.radius_km**3 / constants.mu)
    for point in range(_ON_ARC, _WATCHED):
        propagate_into(state, (point + 1 - _ON_ARC) * step_s, constants.mu, later)
        ranges[point] = norm(later)
    return state


@kernel
def _evaluate(
    constants: TargetingConstants,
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
        end = _watch(
            constants, fleet[craft], unknowns[3 * craft :], unknowns[LEG_DAYS], series, ranges
        )
        for entry in range(7):
            ends[craft, entry] = end[entry]
    for pair in range(2):
        values[_POINTING + pair] = dot(ends[pair], source) - dot(ends[2], source)


@kernel
def _jacobian(
    constants: TargetingConstants,
    fleet: Array,
    source: Array,
    days: float,
    series: Array,
    ends: Array,
    values: Array,
) -> Array:
    """Of the residuals about the coast, by differences."""
    nudge = 1e-3
    per_km = 1 / (_UNIT_SHARE * constants.max_range_km)
    jacobian, ranges = np.zeros((_ROWS, UNKNOWNS)), np.empty(_WATCHED)
    for column in range(LEG_DAYS):
        craft, throttle = column // 3, np.zeros(3)
        throttle[column % 3] = nudge
        end = _watch(constants, fleet[craft], throttle, days, series, ranges)
        rate = (dot(end, source) - dot(ends[craft], source)) * per_km / nudge
        for pair in range(2):
            jacobian[_POINTING + pair, column] = rate * ((craft == pair) - (craft == 2))
        for point in range(_WATCHED):
            row = _RANGES + craft * _WATCHED + point
            jacobian[row, column] = (ranges[point] - values[row]) * per_km / nudge
    for column in range(UNKNOWNS):
        jacobian[column, column] = 1.0
    jacobian[_TOO_SOON, LEG_DAYS] = -1.0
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
def _step(constants: TargetingConstants, jacobian: Array, residuals: Array, active: Array) -> Array:
    """The least-squares step. `active` marks the limits that bind, and is brought up to date."""
    sag = (
        margins.TARGETING_AIMED_RANGE - constants.radius_km / constants.max_range_km
    ) / _UNIT_SHARE
    step = np.zeros(UNKNOWNS)
    for _ in range(_MOST_ACTIVE_SETS):
        matrix, step = np.zeros((UNKNOWNS, UNKNOWNS)), np.zeros(UNKNOWNS)
        for row in range(_ROWS):
            if row < _TOO_SOON:
                weight = (
                    1.0 if row < LEG_DAYS else _DAYS_WEIGHT if row == LEG_DAYS else _POINTING_WEIGHT
                )
            else:
                weight = active[row] * (_TOO_SOON_WEIGHT if row == _TOO_SOON else _RANGE_WEIGHT)
            hold = constants.radius_hold / _WATCHED if row >= _RANGES else 0.0
            pull = weight * residuals[row] + hold * (residuals[row] + sag)
            for first in range(UNKNOWNS):
                if jacobian[row, first] != 0:
                    step[first] -= pull * jacobian[row, first]
                    scaled = (weight + hold) * jacobian[row, first]
                    for second in range(UNKNOWNS):
                        matrix[first, second] += scaled * jacobian[row, second]
        _solve(matrix, step)
        settled = True
        for row in range(_TOO_SOON, _ROWS):
            after = residuals[row]
            for column in range(UNKNOWNS):
                after += jacobian[row, column] * step[column]
            settled = settled and (after > 0) == (active[row] > 0)
            active[row] = after > 0
        if settled:
            break
    return step


@kernel
def target(
    constants: TargetingConstants,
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
    solutions, arrivals = np.zeros((len(fleets), UNKNOWNS)), np.empty_like(fleets)
    series, values, residuals = workspace(), np.empty(_ROWS), np.zeros(_ROWS)
    per_km = 1 / (_UNIT_SHARE * constants.max_range_km)
    for case in range(len(fleets)):
        fleet, source, unknowns, ends = fleets[case], sources[case], solutions[case], arrivals[case]
        unknowns[LEG_DAYS] = guess_days[case]
        _evaluate(constants, fleet, source, unknowns, series, ends, values)
        jacobian = _jacobian(constants, fleet, source, unknowns[LEG_DAYS], series, ends, values)
        active = np.zeros(_ROWS)
        for _ in range(steps):
            for column in range(LEG_DAYS):
                residuals[column] = unknowns[column]
            for pair in range(2):
                closing = dot(ends[pair, 3:], source) - dot(ends[2, 3:], source)
                jacobian[_POINTING + pair, LEG_DAYS] = closing * DAY_S * per_km
                residuals[_POINTING + pair] = values[_POINTING + pair] * per_km
            residuals[LEG_DAYS] = unknowns[LEG_DAYS] - guess_days[case]
            residuals[_TOO_SOON] = least_days[case] + margins.SOLVED_DATE_DAYS - unknowns[LEG_DAYS]
            for row in range(_RANGES, _ROWS):
                residuals[row] = (
                    values[row] - margins.TARGETING_AIMED_RANGE * constants.max_range_km
                ) * per_km
            step, largest = _step(constants, jacobian, residuals, active), 0.0
            for column in range(UNKNOWNS):
                unknowns[column] += step[column]
                largest = max(largest, abs(step[column]))
            if not largest < _HOPELESS_STEP:  # such a thrust could be slow to fly
                break
            _evaluate(constants, fleet, source, unknowns, series, ends, values)
            if largest < _SETTLED_STEP:
                break
    return solutions, arrivals


@kernel
def greatest_ranges_km(constants: TargetingConstants, fleets: Array, solutions: Array) -> Array:
    """The farthest that any of the three gets on each arc, from samples of it."""
    greatest = np.zeros(len(fleets))
    series, thrust = workspace(), np.empty(3)
    for case in range(len(fleets)):
        seconds = solutions[case, LEG_DAYS] * DAY_S / _RANGE_SAMPLES
        for craft in range(3):
            state = fleets[case, craft].copy()
            for axis in range(3):
                thrust[axis] = solutions[case, 3 * craft + axis] * constants.max_thrust_n
            for _ in range(_RANGE_SAMPLES):
                fly_in_place(state, thrust, seconds, constants.mu, constants.exhaust_km_s, series)
                greatest[case] = max(greatest[case], norm(state))
    return greatest
