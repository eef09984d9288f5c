"""Mehrotra's predictor and corrector for a cone program, from the point where nothing moves.

A row may have a slack on either side, at a price. The slack's multiplier is that price plus or
minus the row's, so slacks need no unknowns of their own in the linear system.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask, kernel
from gtoc8gui.studies.telescope.search.convex.solver import cones
from gtoc8gui.studies.telescope.search.convex.solver.cones import point_at
from gtoc8gui.studies.telescope.search.convex.solver.factors import Factors, factorise, solve
from gtoc8gui.studies.telescope.search.convex.solver.fronts import Places

# Chosen by trial on the programs of the official rules.
_MOST_ITERATIONS = 60
_FIRST_PRODUCT = 1.0
"""Of each slack and its dual, at the start."""
_FIRST_ROW_ROOM, _FIRST_CONE_ROOM = 10.0, 0.3
_REACH = 0.99
"""The share of the way to the nearest bound that a step goes."""
_STEP_RATIO = 3.0
"""The steps of the variables and of the multipliers may differ by this factor."""


class ConeProgram(NamedTuple):
    """Least costs . x + weights . x^2 / 2 + prices . slacks, where slacks are at least 0,
    matrix @ x + signs * slacks = limits, and each cone holds offsets + x[variables].

    Unknowns are the variables and then the rows' multipliers.
    """

    costs: Array
    weights: Array
    row_starts: Indices
    columns: Places
    coefficients: Array
    limits: Array
    slack_rows: Places
    slack_signs: Array
    slack_prices: Array
    cone_variables: Indices
    cone_offsets: Array
    distant: Mask
    """Rows that tie far-apart variables, and are best eliminated last."""


class _State(NamedTuple):
    """An iterate, or a change to one."""

    unknowns: Array
    slacks: Array
    slack_duals: Array
    points: Array
    point_duals: Array


@kernel
def _empty_state(program: ConeProgram) -> _State:
    slacks, shape = len(program.slack_rows), program.cone_offsets.shape
    unknowns = np.zeros(len(program.costs) + len(program.limits))
    return _State(unknowns, np.zeros(slacks), np.zeros(slacks), np.zeros(shape), np.zeros(shape))


@kernel
def _start(program: ConeProgram) -> _State:
    state, size = _empty_state(program), len(program.costs)
    for cone in range(len(state.points)):
        _, x, y, z = point_at(program.cone_offsets, cone)
        point = math.sqrt(x * x + y * y + z * z) + _FIRST_CONE_ROOM, x, y, z
        dual = cones.quotient((_FIRST_PRODUCT, 0.0, 0.0, 0.0), point)
        state.unknowns[program.cone_variables[cone, 0]] = point[0]
        for axis in range(4):
            state.points[cone, axis], state.point_duals[cone, axis] = point[axis], dual[axis]
    multipliers = state.unknowns[size:]
    for slack, row in enumerate(program.slack_rows):
        if not program.slack_prices[slack]:
            multipliers[row] = _FIRST_PRODUCT / max(program.limits[row], _FIRST_ROW_ROOM)
    for slack, row in enumerate(program.slack_rows):
        if program.slack_signs[slack] < 0:
            multipliers[row] = min(multipliers[row], program.slack_prices[slack] / 2)
    for slack, row in enumerate(program.slack_rows):
        dual = program.slack_prices[slack] + program.slack_signs[slack] * multipliers[row]
        state.slacks[slack], state.slack_duals[slack] = _FIRST_PRODUCT / dual, dual
    return state


@kernel
def _residuals(program: ConeProgram, state: _State, left: Array) -> None:
    """What is missing from the balance of costs on each variable, and from each row."""
    size, unknowns = len(program.costs), state.unknowns
    columns, coefficients = program.columns, program.coefficients
    for variable in range(size):
        left[variable] = -program.costs[variable] - program.weights[variable] * unknowns[variable]
    for row in range(len(program.limits)):
        total, multiplier = program.limits[row], unknowns[size + row]
        for entry in range(program.row_starts[row], program.row_starts[row + 1]):
            column, coefficient = columns[np.uint64(entry)], coefficients[np.uint64(entry)]
            total -= coefficient * unknowns[column]
            left[column] -= coefficient * multiplier
        left[size + row] = total
    for slack, row in enumerate(program.slack_rows):
        left[size + row] -= program.slack_signs[slack] * state.slacks[slack]
    for cone in range(len(state.points)):
        for axis in range(4):
            left[program.cone_variables[cone, axis]] += state.point_duals[cone, axis]


@kernel
def _linearise(
    program: ConeProgram, state: _State, values: Array, scalings: Array, diagonal: Array
) -> None:
    """Bring the linear system's `values` up to date."""
    size = len(program.costs)
    for unknown in range(len(diagonal)):
        values[unknown] = diagonal[unknown]
    for slack, row in enumerate(program.slack_rows):
        values[size + row] -= state.slacks[slack] / state.slack_duals[slack]
    entry = len(state.unknowns)
    for cone in range(len(state.points)):
        boost, factor = cones.scaling(
            point_at(state.points, cone), point_at(state.point_duals, cone)
        )
        scalings[cone, 4], back, stiffness = factor, cones.mirrored(boost), 1 / factor**2
        for row in range(4):
            scalings[cone, row] = boost[row]
            for column in range(row, 4):
                unit = (row == column) * (1.0 if row else -1.0)
                values[entry] = stiffness * (2 * back[row] * back[column] + unit)
                entry += 1


@kernel
def _newton(
    program: ConeProgram,
    state: _State,
    factors: Factors,
    scalings: Array,
    left: Array,
    target: float,
    change: _State,
) -> tuple[float, float]:
    """The change that brings each product of a slack and its dual to `target`, allowing for
    the products of the former `change` unless that is 0. Returns one over the longest steps along
    it, for the variables and for the multipliers.
    """
    size, right = len(program.costs), left.copy()
    for slack, row in enumerate(program.slack_rows):
        wanted = target - change.slacks[slack] * change.slack_duals[slack] if target else 0.0
        change.slacks[slack] = wanted / state.slack_duals[slack] - state.slacks[slack]
        right[size + row] -= program.slack_signs[slack] * change.slacks[slack]
    for cone in range(len(state.points)):
        dual, pull = point_at(state.point_duals, cone), (0.0, 0.0, 0.0, 0.0)
        if target:
            boost, factor = point_at(scalings, cone), scalings[cone, 4]
            back = cones.mirrored(boost)
            a, b, c, d = cones.product(
                cones.scaled(point_at(change.points, cone), back, 1 / factor),
                cones.scaled(point_at(change.point_duals, cone), boost, factor),
            )
            pull = cones.quotient((target - a, -b, -c, -d), cones.scaled(dual, boost, factor))
            pull = cones.scaled(pull, back, 1 / factor)
        for axis in range(4):
            change.point_duals[cone, axis] = pull[axis] - dual[axis]
            right[program.cone_variables[cone, axis]] += pull[axis] - dual[axis]
    solve(factors, right, change.unknowns)
    rate = dual_rate = 1e-9
    for slack, row in enumerate(program.slack_rows):
        change.slack_duals[slack] = program.slack_signs[slack] * change.unknowns[size + row]
        growth = change.slack_duals[slack] / state.slack_duals[slack]
        change.slacks[slack] -= growth * state.slacks[slack]
        rate, dual_rate = (
            max(rate, -change.slacks[slack] / state.slacks[slack]),
            max(dual_rate, -growth),
        )
    for cone in range(len(state.points)):
        for axis in range(4):
            change.points[cone, axis] = change.unknowns[program.cone_variables[cone, axis]]
        moved, back = point_at(change.points, cone), cones.mirrored(point_at(scalings, cone))
        along, plain = 2 * cones.dot(back, moved), cones.mirrored(moved)
        stiffness = 1 / scalings[cone, 4] ** 2
        for axis in range(4):
            change.point_duals[cone, axis] -= stiffness * (along * back[axis] - plain[axis])
        dual, dual_change = point_at(state.point_duals, cone), point_at(change.point_duals, cone)
        rate = max(rate, cones.exit_rate(point_at(state.points, cone), moved))
        dual_rate = max(dual_rate, cones.exit_rate(dual, dual_change))
    return rate, dual_rate


@kernel
def _gap_after(state: _State, change: _State, step: float, dual_step: float) -> float:
    gap = 0.0
    for slack in range(len(state.slacks)):
        dual = state.slack_duals[slack] + dual_step * change.slack_duals[slack]
        gap += dual * (state.slacks[slack] + step * change.slacks[slack])
    for cone in range(len(state.points)):
        for axis in range(4):
            dual = state.point_duals[cone, axis] + dual_step * change.point_duals[cone, axis]
            gap += dual * (state.points[cone, axis] + step * change.points[cone, axis])
    return gap


@kernel
def _add(values: Array, changes: Array, step: float) -> None:
    for place in range(len(values)):
        values[place] += step * changes[place]


@kernel
def _steps(rate: float, dual_rate: float, reach: float) -> tuple[float, float]:
    rate, dual_rate = max(rate, dual_rate / _STEP_RATIO), max(dual_rate, rate / _STEP_RATIO)
    return min(reach / rate, 1.0), min(reach / dual_rate, 1.0)


@kernel
def descend(
    program: ConeProgram, factors: Factors, values: Array, wanted_gap: float, wanted_miss: float
) -> tuple[Array, float, float]:
    """The variables, how far their cost may be from the least, and by how much they miss a row.

    `values` are the linear system's: its diagonal, the cones' blocks, and the rows' coefficients.
    """
    state, change, size = _start(program), _empty_state(program), len(program.costs)
    left, scalings = np.empty(len(state.unknowns)), np.empty((len(state.points), 5))
    diagonal, pairs = values[: len(left)].copy(), max(len(state.slacks) + len(state.points), 1)
    for count in range(_MOST_ITERATIONS + 1):
        _residuals(program, state, left)
        gap, imbalance, miss = _gap_after(state, change, 0.0, 0.0), 0.0, 0.0
        for variable in range(size):
            imbalance += abs(left[variable] * state.unknowns[variable])
        for row in range(size, len(left)):
            miss = max(miss, abs(left[row]))
        near = gap + imbalance < wanted_gap and miss < wanted_miss
        if (near and count) or count == _MOST_ITERATIONS:
            break
        _linearise(program, state, values, scalings, diagonal)
        factorise(factors, values)
        rate, dual_rate = _newton(program, state, factors, scalings, left, 0.0, change)
        step, dual_step = _steps(rate, dual_rate, 1.0)
        centring = min(_gap_after(state, change, step, dual_step) / gap, 1.0) ** 3
        target = max(centring * gap, wanted_gap / 10) / pairs
        rate, dual_rate = _newton(program, state, factors, scalings, left, target, change)
        step, dual_step = _steps(rate, dual_rate, _REACH)
        if not abs(_gap_after(state, change, step, dual_step)) + abs(change.unknowns[0]) < np.inf:
            break
        _add(state.unknowns[:size], change.unknowns[:size], step)
        _add(state.slacks, change.slacks, step)
        _add(state.points.ravel(), change.points.ravel(), step)
        _add(state.unknowns[size:], change.unknowns[size:], dual_step)
        _add(state.slack_duals, change.slack_duals, dual_step)
        _add(state.point_duals.ravel(), change.point_duals.ravel(), dual_step)
    return state.unknowns[:size], gap + imbalance, miss
