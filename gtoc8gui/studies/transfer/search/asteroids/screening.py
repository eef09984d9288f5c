"""Which asteroids come near each of many courses, and when.

The thesis (algorithm 4) finds every asteroid's MOID and then tests its phasing. Here a sieve goes
first: on each of a series of dates, the spacecraft of all courses are put in a grid, in which every
asteroid looks up its own cell. Only the few that come near get a MOID.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, inlined_kernel, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.moid import local_moid
from gtoc8gui.astro.vectors import difference, dot, norm
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.search.asteroids.field import Course, TourField

PASS = np.dtype(
    [("course", np.int64), ("asteroid", np.int64)]
    + [(name, float) for name in ("mjd", "miss_km", "moid_km")]
)
Passes = np.ndarray

_STEP_DAYS, _STEPS_A_TASK = 10.0, 16
_HALF_STEP_S = 0.6 * _STEP_DAYS * DAY_S
"""A little more than half, so that no pass falls between two dates."""
_FASTEST_PASS_KM_S = 25.0
# Beyond the first distance, a task's leapfrog steps stray by less than the second.
_LEAPFROG_FROM_KM, _SLACK_KM = 1.5 * AU_KM, 0.008 * AU_KM
_CELLS = 64
"""Along x and along y, after which the grid repeats."""
_NEWTON_STEPS = 2
_SPARE_DAYS = 15.0
"""Between an asteroid and a planet."""


class _Paths(NamedTuple):
    """Path p has the arcs from `first[p]` to `first[p + 1]`."""

    first: Indices
    mjd: Array
    states: Array
    end_mjd: Array
    mu: float


def _paths_of(field: TourField, courses: Sequence[Course]) -> _Paths:
    return _Paths(
        np.cumsum([0, *(len(course.mjd) for course in courses)]),
        np.concatenate([course.mjd for course in courses]),
        np.concatenate([course.leaving for course in courses]),
        np.array([course.mjd[0] + field.limits.most_days for course in courses]),
        field.mu,
    )


@inlined_kernel
def _craft_into(paths: _Paths, path: int, mjd: float, out: Array) -> None:
    arc = paths.first[path]
    while arc + 1 < paths.first[path + 1] and paths.mjd[arc + 1] <= mjd:
        arc += 1
    propagate_into(paths.states[arc], (mjd - paths.mjd[arc]) * DAY_S, paths.mu, out)


@kernel
def _states_along(paths: _Paths, path: int, mjd: Array) -> Array:
    states = np.empty((len(mjd), 6))
    for row in range(len(mjd)):
        _craft_into(paths, path, mjd[row], states[row])
    return states


def states_along(field: TourField, course: Course, mjd: Array) -> Array:
    return _states_along(_paths_of(field, [course]), 0, mjd)


@kernel
def _step_all(states: Array, mu: float) -> None:
    seconds = _STEP_DAYS * DAY_S
    for row in range(len(states)):
        x = states[row, 0] + states[row, 3] * seconds / 2
        y = states[row, 1] + states[row, 4] * seconds / 2
        z = states[row, 2] + states[row, 5] * seconds / 2
        square = x * x + y * y + z * z
        if square < _LEAPFROG_FROM_KM**2:
            propagate_into(states[row], seconds, mu, states[row])
            continue
        kick = -mu * seconds / (square * math.sqrt(square))
        for axis, middle in enumerate((x, y, z)):
            states[row, 3 + axis] += kick * middle
            states[row, axis] = middle + states[row, 3 + axis] * seconds / 2


@kernel
def _sieve(
    field: TourField, paths: _Paths, threshold_km: float, first_mjd: float
) -> list[tuple[int, int, float]]:
    """The path, the asteroid and a rough date of each pass that may be within the threshold."""
    asteroids, craft = np.empty_like(field.states), np.empty((len(paths.end_mjd), 6))
    for row in range(len(asteroids)):
        seconds = (first_mjd - field.epoch_mjd[row]) * DAY_S
        propagate_into(field.states[row], seconds, field.mu, asteroids[row])
    within_km = threshold_km + _SLACK_KM
    cell_km = math.hypot(within_km, _FASTEST_PASS_KM_S * _HALF_STEP_S)
    # Each cell has a chain of the spacecraft in it and in its eight neighbours.
    heads, links = np.empty((_CELLS, _CELLS), np.int64), np.empty(9 * len(craft), np.int64)
    found = [(0, 0, 0.0) for _ in range(0)]
    for step in range(_STEPS_A_TASK):
        mjd = first_mjd + step * _STEP_DAYS
        heads.fill(-1)
        for path in range(len(craft)):
            if paths.mjd[paths.first[path]] <= mjd <= paths.end_mjd[path] + _STEP_DAYS:
                _craft_into(paths, path, mjd, craft[path])
                for near in range(9):
                    i = (math.floor(craft[path, 0] / cell_km) + near // 3 - 1) % _CELLS
                    j = (math.floor(craft[path, 1] / cell_km) + near % 3 - 1) % _CELLS
                    links[9 * path + near], heads[i, j] = heads[i, j], 9 * path + near
        for row in range(len(asteroids)):
            x, y, z = asteroids[row, 0], asteroids[row, 1], asteroids[row, 2]
            link = heads[math.floor(x / cell_km) % _CELLS, math.floor(y / cell_km) % _CELLS]
            while link >= 0:
                path, link = link // 9, links[link]
                gap = x - craft[path, 0], y - craft[path, 1], z - craft[path, 2]
                if dot(gap, gap) < cell_km**2:
                    u, v = asteroids[row, 3] - craft[path, 3], asteroids[row, 4] - craft[path, 4]
                    drift = u, v, asteroids[row, 5] - craft[path, 5]
                    seconds = -dot(gap, drift) / dot(drift, drift)
                    miss_squared = dot(gap, gap) + seconds * dot(gap, drift)
                    if abs(seconds) <= _HALF_STEP_S and miss_squared <= within_km**2:
                        found.append((path, row, mjd + seconds / DAY_S))
        _step_all(asteroids, field.mu)
    return found


@kernel
def _settle(field: TourField, paths: _Paths, passes: Passes, at_moid: bool) -> None:
    """Moves each date to the closest approach; or to when the asteroid is at its MOID point."""
    craft, asteroid = np.empty(6), np.empty(6)
    for each in passes:
        row, mjd = each["asteroid"], each["mjd"]
        for step in range(_NEWTON_STEPS):
            _craft_into(paths, each["course"], mjd, craft)
            seconds = (mjd - field.epoch_mjd[row]) * DAY_S
            propagate_into(field.states[row], seconds, field.mu, asteroid)
            gap, drift = difference(asteroid, craft), difference(asteroid[3:], craft[3:])
            each["mjd"], each["miss_km"] = mjd, norm(gap)
            if step == 0 and at_moid:
                each["moid_km"], seconds, _ = local_moid(asteroid, craft, field.mu)
                mjd += seconds / DAY_S
            else:
                days = -dot(gap, drift) / dot(drift, drift) / DAY_S
                mjd += min(max(days, -_STEP_DAYS), _STEP_DAYS)


@kernel
def _sieved_passes(
    field: TourField, paths: _Paths, threshold_km: float, at_moid: bool, first_mjd: float
) -> Passes:
    found = _sieve(field, paths, threshold_km, first_mjd)
    passes = np.empty(len(found), PASS)
    for k, (path, row, mjd) in enumerate(found):
        each = passes[k]
        each["course"], each["asteroid"], each["mjd"], each["moid_km"] = path, row, mjd, math.nan
    _settle(field, paths, passes, at_moid)
    return passes


def near_passes(
    field: TourField, courses: Sequence[Course], threshold_km: float, at_moid: bool, run: Run[Any]
) -> list[Passes]:
    """For each course, the nearest pass of each asteroid that has one within the threshold."""
    paths, span_days = _paths_of(field, courses), _STEPS_A_TASK * _STEP_DAYS
    starts = np.arange(paths.mjd.min(), paths.end_mjd.max() + _STEP_DAYS, span_days).tolist()
    parts = run.map(partial(_sieved_passes, field, paths, threshold_km, at_moid), starts)
    passes = np.concatenate([part[part["miss_km"] <= threshold_km] for part in parts])
    kinds = kinds_of(passes["course"], passes["asteroid"])
    passes = passes[select_beam(-passes["miss_km"], len(passes), kinds)]
    passes = passes[np.argsort(passes["course"], kind="stable")]
    pieces = np.split(passes, np.searchsorted(passes["course"], np.arange(1, len(courses))))
    return [
        x[_has_room(field, course, x["mjd"])] for course, x in zip(courses, pieces, strict=True)
    ]


def _has_room(field: TourField, course: Course, mjd: Array) -> Any:
    apart = np.abs(mjd[:, None] - course.mjd[course.codes < 0]).min(axis=1) >= _SPARE_DAYS
    return apart & (mjd > course.mjd[0]) & (mjd < course.mjd[0] + field.limits.most_days)


@kernel
def _nearest_dates(field: TourField, craft: Array, mjd: Array, passes: Passes) -> None:
    asteroid = np.empty(6)
    for each in passes:
        row = each["asteroid"]
        for k in range(len(mjd)):
            seconds = (mjd[k] - field.epoch_mjd[row]) * DAY_S
            propagate_into(field.states[row], seconds, field.mu, asteroid)
            miss_km = norm(difference(asteroid, craft[k]))
            if miss_km < each["miss_km"]:
                each["mjd"], each["miss_km"] = mjd[k], miss_km


def nearest_passes(field: TourField, course: Course, asteroids: Indices) -> Passes:
    """Of a few asteroids, however far off they stay."""
    passes = np.zeros(len(asteroids), PASS)
    if not len(passes):
        return passes
    passes["asteroid"], passes["miss_km"], passes["moid_km"] = asteroids, np.inf, np.nan
    mjd = course.mjd[0] + np.arange(0, field.limits.most_days - _STEP_DAYS, _STEP_DAYS)
    mjd, paths = mjd[_has_room(field, course, mjd)], _paths_of(field, [course])
    _nearest_dates(field, _states_along(paths, 0, mjd), mjd, passes)
    passes = passes[passes["miss_km"] < np.inf]
    _settle(field, paths, passes, False)
    return passes
