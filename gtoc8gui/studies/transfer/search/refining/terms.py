"""The one form that every cost and limit takes, and the step that lowers a linear model of them.

A term is `weight * max(0, sqrt(|r|^2 + floor^2) - free)` of its residual r, a three-vector. A burn
has neither floor nor free part; a capture has the escape speed as its floor; a limit has a large
weight, and is free up to its value. The corner is rounded off over `smoothing * width`, as in
Huber's loss, so that Newton's method applies.
"""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, Mask, inlined_kernel, kernel

TERM = np.dtype([("weight", float), ("floor", float), ("free", float), ("width", float)])
Terms = np.ndarray

_MOST_NEWTON_STEPS, _MOST_LINE_STEPS = 20, 30
_LONGEST_LINE = 4.0
"""In Newton steps."""
_LAST_GAIN = 3e-3
"""Of all that a step gains: a Newton step that would add less is not taken."""
_FLAT_ENOUGH = 0.02
"""Of the slope at the start of a line."""


@inlined_kernel
def _shape(
    term: np.void, x: float, y: float, z: float, smoothing: float
) -> tuple[float, float, float]:
    """A term's value, and p and q of its gradient p r and its Hessian p I + q r r'."""
    length = math.sqrt(x * x + y * y + z * z + term["floor"] ** 2) + 1e-100
    excess, weight = length - term["free"], term["weight"]
    smoothing *= term["width"]
    if excess <= 0:
        return 0.0, 0.0, 0.0
    if excess < smoothing:
        pull = weight * excess / (smoothing * length)
        return pull * length * excess / 2, pull, weight * term["free"] / (smoothing * length**3)
    return weight * (excess - smoothing / 2), weight / length, -weight / length**3


@kernel
def total(terms: Terms, residuals: Array, smoothing: float) -> float:
    """Three residuals for each term. NaN gives infinity."""
    value = 0.0
    for k in range(len(terms)):
        x, y, z = residuals[3 * k], residuals[3 * k + 1], residuals[3 * k + 2]
        value += _shape(terms[k], x, y, z, smoothing)[0]
    return value if value < math.inf else math.inf


@kernel
def gradient_into(terms: Terms, residuals: Array, smoothing: float, out: Array) -> None:
    """Of `total`, against the residuals."""
    for k in range(len(terms)):
        x, y, z = residuals[3 * k], residuals[3 * k + 1], residuals[3 * k + 2]
        pull = _shape(terms[k], x, y, z, smoothing)[1]
        out[3 * k], out[3 * k + 1], out[3 * k + 2] = pull * x, pull * y, pull * z


@kernel
def multiply_into(matrix: Array, vector: Array, out: Array) -> None:
    for row in range(len(out)):
        value = 0.0
        for column in range(len(vector)):
            value += matrix[row, column] * vector[column]
        out[row] = value


@kernel
def inner(a: Array, b: Array) -> float:
    value = 0.0
    for k in range(len(a)):
        value += a[k] * b[k]
    return value


@inlined_kernel
def _add_outer(factor: float, vectors: Array, row: int, lower: Array) -> None:
    for i in range(len(lower)):
        scaled = factor * vectors[row, i]
        if scaled != 0:
            for j in range(np.uint64(i + 1)):
                lower[i, j] += scaled * vectors[row, j]


@kernel
def _add_terms(
    terms: Terms, residuals: Array, jacobian: Array, smoothing: float, slope: Array, hessian: Array
) -> None:
    """Their part of the model's gradient, and of its Hessian's lower triangle."""
    along = np.empty((1, len(slope)))
    for k in range(len(terms)):
        x, y, z = residuals[3 * k], residuals[3 * k + 1], residuals[3 * k + 2]
        _, pull, bend = _shape(terms[k], x, y, z, smoothing)
        if pull == 0:
            continue
        for i in range(len(slope)):
            along[0, i] = (
                x * jacobian[3 * k, i] + y * jacobian[3 * k + 1, i] + z * jacobian[3 * k + 2, i]
            )
            slope[i] += pull * along[0, i]
        for row in range(3 * k, 3 * k + 3):
            _add_outer(pull, jacobian, row, hessian)
        _add_outer(bend, along, 0, hessian)


@kernel
def _solve_downhill(lower: Array, slope: Array, held: Mask, out: Array) -> None:
    """Newton's direction by Cholesky's method, which overwrites `lower`. Held entries get 0."""
    size = len(slope)
    for i in range(size):
        for j in range(i + 1):
            value = lower[i, j]
            for k in range(np.uint64(j)):
                value -= lower[i, k] * lower[j, k]
            if j < i:
                lower[i, j] = value * lower[j, j]
            else:  # kept as its inverse; a pivot lost in rounding holds its entry too
                lower[i, i] = 0.0 if held[i] or value <= 0 else 1 / math.sqrt(value)
        value = -slope[i]
        for k in range(i):
            value -= lower[i, k] * out[k]
        out[i] = value * lower[i, i]
    for i in range(size - 1, -1, -1):
        out[i] *= lower[i, i]
        for k in range(i):
            out[k] -= lower[i, k] * out[i]


@kernel
def _line_minimum(
    terms: Terms,
    residuals: Array,
    change: Array,
    smoothing: float,
    quadratic: tuple[float, float],
    longest: float,
    flat: float,
) -> float:
    """How far to go along `change`. `quadratic` is the slope and curvature added to the terms'."""
    low, high, length = 0.0, longest, min(1.0, longest)
    for _ in range(_MOST_LINE_STEPS):
        slope, curvature = quadratic[0] + length * quadratic[1], quadratic[1]
        for k in range(len(terms)):
            a, b, c = change[3 * k], change[3 * k + 1], change[3 * k + 2]
            x, y = residuals[3 * k] + length * a, residuals[3 * k + 1] + length * b
            z = residuals[3 * k + 2] + length * c
            _, pull, bend = _shape(terms[k], x, y, z, smoothing)
            along = a * x + b * y + c * z
            slope += pull * along
            curvature += pull * (a * a + b * b + c * c) + bend * along * along
        if abs(slope) <= flat or (slope < 0 and length == longest):
            return length
        low, high = (length, high) if slope < 0 else (low, length)
        length = min(length - slope / curvature, longest)
        if not (low < length < high or (length == high == longest and slope < 0)):
            length = (low + high) / 2
    return high


@kernel
def best_step(
    terms: Terms,
    residuals: Array,
    jacobian: Array,
    curvature: Array,
    smoothing: float,
    room: tuple[Array, Array],
    step: Array,
) -> float:
    """Moves `step` to the least of total(residuals + jacobian step) + step' curvature step / 2.

    It stays between the two arrays of `room`. Returns the model's value there.
    """
    size, (low, high) = len(step), room
    now, change = np.empty(len(residuals)), np.empty(len(residuals))
    slope, direction, bent = np.empty(size), np.empty(size), np.empty(size)
    hessian, held = np.empty((size, size)), np.zeros(size, np.bool_)
    multiply_into(jacobian, step, now)
    for row in range(len(now)):
        now[row] += residuals[row]
    gained = 0.0
    for _ in range(_MOST_NEWTON_STEPS):
        multiply_into(curvature, step, slope)
        for i in range(size):
            for j in range(i + 1):
                hessian[i, j] = curvature[i, j]
        _add_terms(terms, now, jacobian, smoothing, slope, hessian)
        for i in range(size):
            held[i] = held[i] or (step[i] <= low[i] if slope[i] > 0 else step[i] >= high[i])
        _solve_downhill(hessian, slope, held, direction)
        fall = -inner(slope, direction)
        if not fall > _LAST_GAIN * gained:
            freed, steepest = -1, 0.0  # the held entry that most wants to leave its bound
            for i in range(size):
                inward = -slope[i] if step[i] <= low[i] else slope[i]
                if held[i] and inward > steepest:
                    freed, steepest = i, inward
            if freed < 0:
                break
            held[freed] = False
            continue
        longest, first_met = _LONGEST_LINE, -1
        for i in range(size):
            if direction[i] != 0:
                reach = ((high[i] if direction[i] > 0 else low[i]) - step[i]) / direction[i]
                held[i] = reach <= 0
                if reach < longest:
                    longest, first_met = reach, i
        if longest <= 0:
            continue
        multiply_into(jacobian, direction, change)
        multiply_into(curvature, direction, bent)
        quadratic = inner(bent, step), inner(bent, direction)
        flat = _FLAT_ENOUGH * fall
        length = _line_minimum(terms, now, change, smoothing, quadratic, longest, flat)
        for i in range(size):
            step[i] += length * direction[i]
        for row in range(len(now)):
            now[row] += length * change[row]
        if length == longest and first_met >= 0:
            step[first_met] = high[first_met] if direction[first_met] > 0 else low[first_met]
            held[first_met] = True
        gained += length * fall / 2
    multiply_into(curvature, step, bent)
    return total(terms, now, smoothing) + inner(bent, step) / 2
