"""Refining a tour's dates, with one Lambert arc between each pair of visits.

Each visit has two of the terms of `refining.terms`: what it costs, and the price of passing its
limit. The last visit costs nothing, and its limit is the duration.
"""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.vectors import difference, norm, triple_at
from gtoc8gui.studies.transfer.search.asteroids.field import (
    LIMIT_WEIGHT,
    Course,
    TourField,
    defect_parts_km_s,
    guided_arc,
    states_of,
)
from gtoc8gui.studies.transfer.search.refining.terms import TERM, Terms, best_step, total

ROOM_DAYS = 30.0
"""How far a date may move in one refinement, as in the thesis."""
_ROWS = 6
"""Of residuals, for each visit."""
_LIMIT_AT = 2.0
"""A limit's residual is this plus the excess, so that it is positive and its term is a hinge."""
_MARGIN = 2e-4
"""Of km/s, inside each limit, for the smoothing and the planets' tables."""
_DAYS_A_KM_S = 50.0
"""What a day past the duration counts as."""
_SMOOTHINGS_KM_S = np.array([0.02, 2e-3, 1e-4])
_MOST_STEPS, _SETTLED = 20, 0.02
_NUDGE_DAYS = 1e-4
_FIRST_DAMPING, _MOST_DAMPING = 1e-3, 1e4  # km/s for each square day


@kernel
def _fly(
    field: TourField, codes: Indices, mjd: Array, guides: Array, leaving: Array, residuals: Array
) -> None:
    """An arc that does not exist leaves NaN."""
    states, limits, last = states_of(field, codes, mjd), field.limits, len(codes) - 1
    before = triple_at(states, 0, 3)
    for k in range(last + 1):
        place, own, after = triple_at(states, k, 0), triple_at(states, k, 3), before
        following, excess = before, -math.inf
        if k < last:
            end, guide = triple_at(states, k + 1, 0), triple_at(guides, k, 3)
            arc = guided_arc(place, end, mjd[k + 1] - mjd[k], guide, field.mu)
            after, following = arc.departure_km_s, arc.arrival_km_s
        cost = difference(after, before)
        if k == 0:
            excess = max(
                norm(cost) - limits.most_launch_km_s, limits.least_launch_km_s - norm(cost)
            )
        elif k == last:
            excess = (mjd[last] - mjd[0] - limits.most_days) / _DAYS_A_KM_S
        elif codes[k] < 0:
            ease = field.turn_ease[~codes[k]]
            along, across = defect_parts_km_s(difference(before, own), difference(after, own), ease)
            cost = along, across, 0.0
            excess = norm(cost) - limits.most_defect_km_s
        for axis in range(3):
            leaving[k, axis], leaving[k, 3 + axis] = place[axis], after[axis]
            residuals[_ROWS * k + axis] = cost[axis]
        residuals[_ROWS * k + 3] = _LIMIT_AT + max(excess + _MARGIN, -_LIMIT_AT / 2)
        before = following


@kernel
def _differentiate(
    field: TourField, codes: Indices, mjd: Array, guides: Array, residuals: Array, out: Array
) -> None:
    """A visit depends only on its own date and its neighbours', so three flights are enough."""
    count, leaving, nudged = len(mjd), np.empty_like(guides), np.zeros_like(residuals)
    for first in range(3):
        dates = mjd.copy()
        for k in range(first, count, 3):
            dates[k] += _NUDGE_DAYS
        _fly(field, codes, dates, guides, leaving, nudged)
        for k in range(first, count, 3):
            for row in range(_ROWS * max(k - 1, 0), _ROWS * min(k + 2, count - 1)):
                slope = (nudged[row] - residuals[row]) / _NUDGE_DAYS
                out[row, k] = slope if math.isfinite(slope) else 0.0
    duration = _ROWS * (count - 1) + 3
    out[duration, 0], out[duration, count - 1] = -1 / _DAYS_A_KM_S, 1 / _DAYS_A_KM_S


@kernel
def _descend(
    field: TourField, terms: Terms, codes: Indices, mjd: Array, leaving: Array, room: Array
) -> float:
    """Levenberg's method. It changes `mjd` and `leaving`, and returns the cost."""
    count, guides, tried_leaving = len(mjd), leaving.copy(), leaving.copy()
    residuals, tried = np.zeros(_ROWS * count), np.zeros(_ROWS * count)
    jacobian, curvature = np.zeros((_ROWS * count, count)), np.zeros((count, count))
    step, low, high, dates = np.empty(count), np.empty(count), np.empty(count), np.empty(count)
    _fly(field, codes, mjd, guides, leaving, residuals)
    if total(terms, residuals, _SMOOTHINGS_KM_S[0]) == math.inf:
        return math.inf
    _differentiate(field, codes, mjd, guides, residuals, jacobian)
    for smoothing in _SMOOTHINGS_KM_S:
        value, damping = total(terms, residuals, smoothing), _FIRST_DAMPING
        for _ in range(_MOST_STEPS):
            for k in range(count):
                low[k], high[k] = room[0, k] - mjd[k], room[1, k] - mjd[k]
                step[k], curvature[k, k] = 0.0, damping
            model = best_step(terms, residuals, jacobian, curvature, smoothing, (low, high), step)
            if not value - model > _SETTLED * smoothing or damping > _MOST_DAMPING:
                break
            for k in range(count):
                dates[k] = min(max(mjd[k] + step[k], room[0, k]), room[1, k])
            _fly(field, codes, dates, guides, tried_leaving, tried)
            reached = total(terms, tried, smoothing)
            damping *= 1 / 3 if value - reached > (value - model) / 2 else 4.0
            if reached < value:
                value, residuals, tried = reached, tried, residuals
                for k in range(count):
                    mjd[k] = dates[k]
                _differentiate(field, codes, mjd, guides, residuals, jacobian)
    _fly(field, codes, mjd, guides, leaving, residuals)
    return total(terms, residuals, 1e-12)


def redated(field: TourField, course: Course, launch_mjd: Array, hold_planets: bool) -> Course:
    """With its cost, which is infinite if an arc is missing. `launch_mjd` is the window."""
    limits, terms = field.limits, np.empty((len(course.mjd), 2), TERM)
    terms[:, 0], terms[:, 1] = (1.0, 0.0, 0.0, 1.0), (LIMIT_WEIGHT, 0.0, _LIMIT_AT, 1.0)
    terms[0, 0] = 1.0, limits.launch_escape_km_s, limits.launch_free_km_s, 1.0
    days = np.where((course.codes < 0) & hold_planets, 0.0, ROOM_DAYS)
    room = np.array([course.mjd - days, course.mjd + days])
    room[:, 0] = room[:, 0].clip(*launch_mjd)
    mjd, leaving = course.mjd.clip(*room), course.leaving.copy()
    cost_km_s = _descend(field, terms.ravel(), course.codes, mjd, leaving, room)
    return replace(course, mjd=mjd, leaving=leaving, cost_km_s=cost_km_s)
