"""From the best decision vector to a flight on the true ephemeris, without its burns of nothing."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.transfer.search.refining.descent import descend
from gtoc8gui.studies.transfer.search.refining.flying import fly_afresh, new_track
from gtoc8gui.studies.transfer.search.refining.layout import (
    PER_BURN,
    BurnProblem,
    BurnTrack,
    burn_places,
    free_variables,
    visit_nodes,
)
from gtoc8gui.studies.transfer.search.refining.problem import BurnPlan
from gtoc8gui.studies.transfer.search.refining.tables import FINE_RAD, radian_days, tabulate

_SETTLING_KM_S, _CLOSING_KM_S = np.logspace(-3, -6, 4), np.logspace(-6, -11, 6)
"""Smoothings. A burn that is of no use ends below the last."""
_SETTLING_STEPS, _CLOSING_STEPS = 150, 25
_TRIFLE_KM_S, _TRIFLE_WEIGHT = 1e-3, 30.0
"""A burn too small to be worth making, and a price at which no such burn pays."""
_REACH_RAD = 0.1
"""Of a body's motion: how far a date may still move on the fine tables."""
_MISS_KM, _MISS_KM_S = 0.2, 2e-7
"""What leaving out a burn may change: a fifth of what the verifier allows."""


def closed_track(plan: BurnPlan, problem: BurnProblem, start: Array) -> BurnTrack:
    x, track = start.copy(), new_track(problem)

    def settle(problem: BurnProblem, smoothings: Array, most_steps: int) -> None:
        fly_afresh(problem, x, track)
        descend(problem, x, free_variables(problem), track, smoothings, most_steps, math.inf)

    settle(problem, _SETTLING_KM_S, _SETTLING_STEPS)
    while stricter := _without_trifles(problem, x, track):
        problem = stricter
        settle(problem, _SETTLING_KM_S, _CLOSING_STEPS)
    visits = visit_nodes(problem.legs)
    dates_mjd = track.mjd[visits]
    reach_days = _REACH_RAD * np.array([radian_days(state) for state in track.body[visits]])
    spans_mjd = np.c_[dates_mjd - reach_days, dates_mjd + reach_days]
    fine = problem._replace(tables=tabulate(plan.bodies, dates_mjd, spans_mjd, FINE_RAD))
    settle(fine, _CLOSING_KM_S, _CLOSING_STEPS)
    return track


def _without_trifles(problem: BurnProblem, x: Array, track: BurnTrack) -> BurnProblem | None:
    """Holds the small burns of `x` at zero; or makes them dear, where a Lambert arc sets them.

    None if that has been done to them all.
    """
    terms, lower, upper = problem.terms.copy(), problem.lower.copy(), problem.upper.copy()
    sizes_km_s = np.linalg.norm(track.residuals.reshape(-1, 3), axis=1)
    for share, term, left in zip(*burn_places(problem.legs), strict=True):
        if sizes_km_s[term] < _TRIFLE_KM_S:
            terms["weight"][term] = _TRIFLE_WEIGHT
            held = slice(share, share + (PER_BURN if left > 1 else 1))
            x[held][1:] = 0.0
            lower[held] = upper[held] = x[held]
    changed = (terms != problem.terms).any()
    return problem._replace(terms=terms, lower=lower, upper=upper) if changed else None


def needed_burns(track: BurnTrack, start: int, end: int, mu: float) -> list[int]:
    """The nodes between two visits, but for those that a coast through does not miss."""
    kept = [start]
    for node in range(start + 1, end):
        seconds = (track.mjd[node + 1] - track.mjd[kept[-1]]) * DAY_S
        miss = propagate(track.leaving[kept[-1]], seconds, mu) - track.arriving[node + 1]
        if not (np.linalg.norm(miss[:3]) < _MISS_KM and np.linalg.norm(miss[3:]) < _MISS_KM_S):
            kept.append(node)
    return kept[1:]
