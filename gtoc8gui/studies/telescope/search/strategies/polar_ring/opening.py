"""A small mission that is ready at once: the three fan out from the flyby, and nearly coast."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from gtoc8gui.astro import kepler, triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import SolverOptions
from gtoc8gui.studies.telescope.search.flyable import push_days
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.moon.departure import flyby_outcomes
from gtoc8gui.studies.telescope.search.run import TelescopeRun

_METHOD = (
    "The three spacecraft leave one Moon flyby in different directions, drawn at random so that "
    "their coasting triangle passes near a few sources. Sequential convex programming made the "
    "pointing exact."
)

# Chosen by trial on the scenarios of tests/benchmarks/scenarios.py.
_DATES, _LEAST_GAP_DAYS = 4, 15.0
_DIRECTIONS, _FANS = 200, 4000
_REACH = 0.1
"""The detour that a visit may need, as a share of what thrust gives since the flyby."""
_LOWEST_HEIGHT = 1.2
"""In least heights, since a detour changes h."""
_STEP_DEG, _OPTIONS = 24.0, SolverOptions(3, damping=0.05, ramp=2)
_STREAM = 1000
"""Of the run's random streams, one that no candidate takes."""


def _dates_mjd(run: TelescopeRun, arrival: Trajectory) -> Array:
    gap_days = max(run.rules.min_spacing_days * margins.FORMATION_SPACING, _LEAST_GAP_DAYS)
    end_mjd = arrival.start_mjd + run.rules.duration_days - margins.FORMATION_END_DAYS
    last_mjd = min(end_mjd, arrival.end_mjd + _DATES * gap_days)
    dates_mjd = last_mjd - gap_days * np.arange(_DATES)[::-1]
    return dates_mjd[dates_mjd > arrival.end_mjd]


def _targets(run: TelescopeRun, normals: Array) -> Indices:
    """For each fan and date, the nearest allowed source, or else the required ones in turn."""
    if len(required := np.flatnonzero(run.wishes.required)):
        return np.broadcast_to(np.resize(required, normals.shape[1]), normals.shape[:2])
    rows = np.flatnonzero(run.wishes.allowed)
    directions = run.catalogue.directions[rows]
    return rows[KDTree(np.vstack([directions, -directions])).query(normals)[1] % len(rows)]


def opening_mission(run: TelescopeRun, arrival: Trajectory) -> Mission | None:
    """Not yet verified; None if no fan passes near a source."""
    rules, random, dates_mjd = run.rules, run.random(_STREAM), _dates_mjd(run, arrival)
    states, allowed = flyby_outcomes(arrival)
    if not allowed.any() or not len(dates_mjd):
        return None
    states = random.permutation(states[allowed])[:_DIRECTIONS]
    days = dates_mjd - arrival.end_mjd
    coasts = np.array(
        [kepler.propagate_samples(state, days * DAY_S, rules.earth_mu_km3_s2) for state in states]
    )
    fans = random.integers(len(states), size=(_FANS, 3))
    fans = fans[(fans != np.roll(fans, 1, axis=1)).all(axis=1)]
    if not len(fans):
        return None
    corners = np.ascontiguousarray(coasts[fans, :, :3].swapaxes(1, 2))
    rows = _targets(run, triangle.normals(corners))
    detours_km = np.ptp(np.einsum("fdcx,fdx->fdc", corners, run.catalogue.directions[rows]), axis=2)
    heights_km = triangle.heights_km(corners)
    usable = detours_km < _REACH * np.minimum((days / push_days(rules, 1.0)) ** 2, heights_km)
    usable &= heights_km > _LOWEST_HEIGHT * rules.min_height_km
    best = np.argmax(np.sum(usable * heights_km * run.catalogue.weights[rows], axis=1))
    if not (seen := usable[best]).any():
        return None
    end_mjd = dates_mjd[seen][-1]
    fan = run.mission(
        (
            Flight.after(arrival).flyby(s[3:]).coast(end_mjd).trajectory()
            for s in states[fans[best]]
        ),
        map(Observation, dates_mjd[seen].tolist(), run.catalogue.ids[rows[best, seen]].tolist()),
        method=_METHOD,
    )
    plan = replace(plan_of(fan, timetable_of(fan), _STEP_DEG), rules=rules)
    if not (iterate := make_feasible(plan, _OPTIONS, run.advance)):
        return None
    mission = mission_of(iterate.plan, fan)
    bounds_mjd = mission.start_mjd, arrival.end_mjd, mission.end_mjd
    return replace(mission, phases=tuple(map(Phase, ("Spiral", "Fan"), bounds_mjd, bounds_mjd[1:])))
