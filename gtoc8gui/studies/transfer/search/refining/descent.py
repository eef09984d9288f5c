"""Descending to the nearest minimum of a `BurnProblem`.

The residuals are linearised and the terms kept whole, so a burn that is not needed falls to zero
and a limit is met exactly. BFGS learns the residuals' curvature, and Levenberg's damping keeps the
steps where the model holds.
"""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.studies.transfer.search.refining.flying import fly
from gtoc8gui.studies.transfer.search.refining.layout import BurnProblem, BurnTrack
from gtoc8gui.studies.transfer.search.refining.terms import (
    best_step,
    gradient_into,
    inner,
    multiply_into,
    total,
)

_NUDGE = 3e-7
"""For finite differences, in scaled variables: the root of the rounding of a date."""
_FIRST_CURVATURE, _FIRST_DAMPING, _MOST_DAMPING = 1.0, 10.0, 1e9
_SETTLED = 2e-3
"""Of the smoothing: a stage ends when its model promises less."""
_CORRECTIONS = 2
_GOOD, _POOR = 0.6, 0.2
"""Shares of the promised gain that ease or stiffen the damping."""


@kernel
def _differentiate(
    problem: BurnProblem, x: Array, free: Indices, track: BurnTrack, residuals: Array, out: Array
) -> None:
    """From the last variable to the first, so that the track before each one's leg still holds."""
    for column in range(len(free) - 1, -1, -1):
        at = free[column]
        value, nudge = x[at], _NUDGE * problem.scale[at]
        x[at] = value + nudge if value + nudge <= problem.upper[at] else value - nudge
        fly(problem, x, track, problem.leg_of[at])
        per_step = problem.scale[at] / (x[at] - value)
        x[at] = value
        for row in range(len(residuals)):
            slope = (track.residuals[row] - residuals[row]) * per_step
            out[row, column] = slope if math.isfinite(slope) else 0.0


@kernel
def _learn(curvature: Array, step: Array, change: Array) -> None:
    """The BFGS update, with Powell's damping to keep it positive."""
    bent = np.empty(len(step))
    multiply_into(curvature, step, bent)
    expected, found = inner(step, bent), inner(step, change)
    if not expected > 0:
        return
    if found < 0.2 * expected:
        share = 0.8 * expected / (expected - found)
        for i in range(len(step)):
            change[i] = share * change[i] + (1 - share) * bent[i]
        found = 0.2 * expected
    for i in range(len(step)):
        for j in range(len(step)):
            curvature[i, j] += change[i] * change[j] / found - bent[i] * bent[j] / expected


@kernel
def _copy(source: Array, target: Array) -> None:
    for k in range(len(source)):
        target[k] = source[k]


@kernel
def descend(
    problem: BurnProblem,
    x: Array,
    free: Indices,
    track: BurnTrack,
    smoothings: Array,
    most_steps: int,
    to_beat: float,
) -> float:
    """Moves the `free` entries of `x`, and its `track` with them, in a stage for each smoothing.

    Returns the smoothed sum of the terms. Less smoothing only raises that, so the descent gives
    up after a stage that ends above `to_beat`.
    """
    terms, size, rows = problem.terms, len(free), len(track.residuals)
    residuals, shifted, pulls = np.empty(rows), np.empty(rows), np.empty(rows)
    jacobian, earlier = np.zeros((rows, size)), np.zeros((rows, size))
    curvature, damped = np.zeros((size, size)), np.empty((size, size))
    step, change, low, high = np.zeros(size), np.empty(size), np.empty(size), np.empty(size)
    trial, whole = np.empty(len(x)), problem.leg_of[0]
    _copy(track.residuals, residuals)
    if total(terms, residuals, smoothings[0]) == math.inf:
        return math.inf
    _differentiate(problem, x, free, track, residuals, jacobian)
    for i in range(size):
        curvature[i, i] = _FIRST_CURVATURE
    value, damping = math.inf, _FIRST_DAMPING
    for smoothing in smoothings:
        value, damping = total(terms, residuals, smoothing), min(damping, _FIRST_DAMPING)
        for _ in range(most_steps):
            for i in range(size):
                at = free[i]
                low[i] = (problem.lower[at] - x[at]) / problem.scale[at]
                high[i] = (problem.upper[at] - x[at]) / problem.scale[at]
                step[i] = 0.0
                _copy(curvature[i], damped[i])
                damped[i, i] += damping
            promised = value - best_step(
                terms, residuals, jacobian, damped, smoothing, (low, high), step
            )
            if not promised > _SETTLED * smoothing / max(damping, 1.0) or damping > _MOST_DAMPING:
                break
            reached = math.inf
            for correction in range(_CORRECTIONS + 1):
                _copy(x, trial)
                for i in range(size):
                    at = free[i]
                    moved = x[at] + step[i] * problem.scale[at]
                    trial[at] = min(max(moved, problem.lower[at]), problem.upper[at])
                fly(problem, trial, track, whole)
                before, reached = reached, total(terms, track.residuals, smoothing)
                if value - reached > _GOOD * promised or correction == _CORRECTIONS:
                    break
                if reached >= before:
                    break
                # Valleys curve: solve again with what the linear model missed (Fletcher, 1982).
                multiply_into(jacobian, step, shifted)
                for row in range(rows):
                    shifted[row] = track.residuals[row] - shifted[row]
                best_step(terms, shifted, jacobian, damped, smoothing, (low, high), step)
            if value - reached < _POOR * promised:
                damping = max(4 * damping, _FIRST_CURVATURE / 10)
            elif value - reached > _GOOD * promised:
                damping /= 4
            if reached < value:
                value, jacobian, earlier = reached, earlier, jacobian
                _copy(trial, x)
                _copy(track.residuals, residuals)
                _differentiate(problem, x, free, track, residuals, jacobian)
                gradient_into(terms, residuals, smoothing, pulls)
                for i in range(size):
                    change[i] = 0.0
                    for row in range(rows):
                        change[i] += pulls[row] * (jacobian[row, i] - earlier[row, i])
                _learn(curvature, step, change)
        if value > to_beat:
            break
    fly(problem, x, track, whole)
    return value
