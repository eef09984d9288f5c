"""A massless body among tabulated masses, in their barycentre's frame.

The step is a continuous function of the state, with no trial to accept or reject, so rounding on
another machine cannot lead to other steps.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, inlined_kernel, kernel

_DAY_S = 86400.0
# Of the times in which the body falls to a mass, and passes it. For a method of order 8.
_FALL_SHARE, _PASS_SHARE = 0.08, 0.25
_SHORTEST_STEP_DAYS = 1e-4
"""Steps only get so short inside a planet."""


class Attractors(NamedTuple):
    mu: Array
    states: Array
    """By date, mass and component."""
    first_mjd: float
    step_days: float


class Tableau(NamedTuple):
    """Butcher's, of an explicit Runge-Kutta method."""

    a: Array
    b: Array
    c: Array


@inlined_kernel
def _row_and_share(attractors: Attractors, mjd: float) -> tuple[int, float]:
    place = (mjd - attractors.first_mjd) / attractors.step_days
    row = min(max(int(place), 0), len(attractors.states) - 2)
    return row, place - row


@inlined_kernel
def _coordinate_km(attractors: Attractors, row: int, share: float, mass: int, axis: int) -> float:
    """By Hermite's cubic."""
    table, seconds = attractors.states, attractors.step_days * _DAY_S
    chord = table[row + 1, mass, axis] - table[row, mass, axis]
    leaving = table[row, mass, 3 + axis] * seconds - chord
    arriving = table[row + 1, mass, 3 + axis] * seconds - chord
    bow = (1 - share) * ((1 - share) * leaving - share * arriving)
    return table[row, mass, axis] + share * (chord + bow)


@kernel
def _step_days(attractors: Attractors, mjd: float, state: Array) -> float:
    row, share = _row_and_share(attractors, mjd)
    seconds = math.inf
    for mass in range(len(attractors.mu)):
        distance_squared = speed_squared = 0.0
        for axis in range(3):
            before = attractors.states[row, mass, 3 + axis]
            own = before + share * (attractors.states[row + 1, mass, 3 + axis] - before)
            speed_squared += (state[3 + axis] - own) ** 2
            distance_squared += (
                state[axis] - _coordinate_km(attractors, row, share, mass, axis)
            ) ** 2
        cube = distance_squared * math.sqrt(distance_squared)
        falling = _FALL_SHARE * math.sqrt(cube / attractors.mu[mass])
        seconds = min(seconds, falling, _PASS_SHARE * math.sqrt(distance_squared / speed_squared))
    return seconds / _DAY_S


@kernel
def _step(
    attractors: Attractors, tableau: Tableau, mjd: float, end_mjd: float, state: Array, rates: Array
) -> float:
    """Moves `state` one step towards `end_mjd`, and returns its date. A collision gives NaN."""
    days = _step_days(attractors, mjd, state)
    if not (days > _SHORTEST_STEP_DAYS and math.isfinite(state[0])):
        for axis in range(6):
            state[axis] = math.nan
        return end_mjd
    reached = end_mjd if days >= abs(end_mjd - mjd) else mjd + math.copysign(days, end_mjd - mjd)
    seconds, stages = (reached - mjd) * _DAY_S, len(tableau.b)
    for stage in range(stages):
        for axis in range(6):
            change = 0.0
            for earlier in range(stage):
                change += tableau.a[stage, earlier] * rates[earlier, axis]
            rates[stages, axis] = state[axis] + seconds * change
        row, share = _row_and_share(attractors, mjd + tableau.c[stage] * (reached - mjd))
        ax = ay = az = 0.0
        for mass in range(len(attractors.mu)):
            x = _coordinate_km(attractors, row, share, mass, 0) - rates[stages, 0]
            y = _coordinate_km(attractors, row, share, mass, 1) - rates[stages, 1]
            z = _coordinate_km(attractors, row, share, mass, 2) - rates[stages, 2]
            square = x * x + y * y + z * z
            pull = attractors.mu[mass] / (square * math.sqrt(square))
            ax, ay, az = ax + pull * x, ay + pull * y, az + pull * z
        for axis in range(3):
            rates[stage, axis] = rates[stages, 3 + axis]
        rates[stage, 3], rates[stage, 4], rates[stage, 5] = ax, ay, az
    for axis in range(6):
        change = 0.0
        for stage in range(stages):
            change += tableau.b[stage] * rates[stage, axis]
        state[axis] += seconds * change
    return reached


@kernel
def carry(
    attractors: Attractors, tableau: Tableau, states: Array, start_mjd: Array, end_mjd: Array
) -> None:
    """Moves each row of `states` from its start to its end, forwards or back."""
    rates = np.empty((len(tableau.b) + 1, 6))
    for row in range(len(states)):
        mjd = start_mjd[row]
        while mjd != end_mjd[row]:
            mjd = _step(attractors, tableau, mjd, end_mjd[row], states[row], rates)


def carry_in_steps(
    attractors: Attractors, tableau: Tableau, state: Array, start_mjd: float, end_mjd: float
) -> tuple[Array, Array]:
    """The date and the state before each step, and after the last."""
    dates, states, rates = [start_mjd], [state], np.empty((len(tableau.b) + 1, 6))
    while dates[-1] != end_mjd:
        states.append(states[-1].copy())
        dates.append(_step(attractors, tableau, dates[-1], end_mjd, states[-1], rates))
    return np.array(dates), np.array(states)
