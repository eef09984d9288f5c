"""The arcs that leave a body on some dates, by Lambert's problem or on resonant orbits."""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.elements import apsides_from_km, axis_for_period_km
from gtoc8gui.astro.flyby import frame, pull_for_axis_rad
from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.lambert import arcs_between
from gtoc8gui.astro.vectors import dot, norm, triple_at
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.transfer.search.grid.plans import DATE_DECIMALS, LegOptions

_V_INFINITIES = [(f"{end}_{part}", float) for end in ("out", "in") for part in (*"xyz", "km_s")]
ARC = np.dtype([*_V_INFINITIES, ("mjd", float), ("way", np.int32), ("crank_deg", np.float32)])
"""V-infinity at both ends, as a direction and a speed; the date of arrival; and the arc's place
among its leg's kinds and then its returns."""
Arcs = np.ndarray


class DatedArcs(NamedTuple):
    """Those that leave on date k are `arcs[rows[k] : rows[k + 1]]`."""

    arcs: Arcs
    rows: Indices


def v_infinities(arcs: Arcs, end: str) -> Array:
    """A vector for each arc, at its "out" or its "in" end."""
    return np.transpose([arcs[f"{end}_{axis}"] * arcs[f"{end}_km_s"] for axis in "xyz"])


def row_starts(counts: Indices) -> Indices:
    return np.concatenate([np.zeros(1, np.int64), np.cumsum(counts)])


class _Solved(NamedTuple):
    """For each cell: its bodies' states, and by kind the velocities at its ends, or NaN."""

    departure: Indices
    starts: Array
    ends: Array
    arrival_mjd: Array
    revolutions: Indices
    leaving: Array
    arriving: Array


@kernel
def _pack(
    solved: _Solved,
    mu: float,
    range_km: tuple[float, float],
    fastest_km_s: float,
    arcs: Arcs,
    counts: Indices,
) -> None:
    """Puts the arcs that keep to the limits in `arcs`, and counts them by departure."""
    cells, count = len(solved.departure), 0
    for cell in range(cells):
        start, end = triple_at(solved.starts, cell, 0), triple_at(solved.ends, cell, 0)
        home, there = triple_at(solved.starts, cell, 3), triple_at(solved.ends, cell, 3)
        start_km, end_km = norm(start), norm(end)
        for kind in range(len(solved.revolutions)):
            leaving = triple_at(solved.leaving, kind * cells + cell, 0)
            x, y, z = leaving[0] - home[0], leaving[1] - home[1], leaving[2] - home[2]
            speed = math.sqrt(x * x + y * y + z * z)
            if not 0 < speed <= fastest_km_s:
                continue
            arriving = triple_at(solved.arriving, kind * cells + cell, 0)
            low_km, high_km = apsides_from_km(start, leaving, mu)
            falls, ends_falling = dot(start, leaving) < 0, dot(end, arriving) < 0
            goes_round = falls == ends_falling and falls == (end_km > start_km)
            if not (goes_round or solved.revolutions[kind]):
                low_km = low_km if falls and not ends_falling else min(start_km, end_km)
                high_km = high_km if ends_falling and not falls else max(start_km, end_km)
            if low_km < range_km[0] or high_km > range_km[1]:
                continue
            arc = arcs[count]
            arc["out_x"], arc["out_y"], arc["out_z"] = x / speed, y / speed, z / speed
            arc["out_km_s"] = speed
            x, y, z = arriving[0] - there[0], arriving[1] - there[1], arriving[2] - there[2]
            speed = math.sqrt(x * x + y * y + z * z)
            arc["in_x"], arc["in_y"], arc["in_z"] = x / speed, y / speed, z / speed
            arc["in_km_s"], arc["mjd"] = speed, solved.arrival_mjd[cell]
            arc["way"], arc["crank_deg"] = kind, 0.0
            counts[solved.departure[cell]] += 1
            count += 1


def lambert_arcs(
    leg: LegOptions, mu: float, mjd: Array, latest_mjd: float, fastest_km_s: float
) -> DatedArcs:
    grid_mjd = leg.arrivals_mjd(mjd)
    in_time = np.isfinite(grid_mjd) & (grid_mjd <= latest_mjd)
    departure, arrival_mjd = np.nonzero(in_time)[0].copy(), grid_mjd[in_time]
    dates = np.unique(arrival_mjd)
    starts = leg.origin.state(mjd).take(departure, 0)
    ends = leg.target.state(dates).take(np.searchsorted(dates, arrival_mjd), 0)
    seconds = (arrival_mjd - mjd[departure]) * DAY_S
    _, *velocities = zip(
        *(arcs_between(starts, ends, seconds, mu, x) for x in leg.kinds), strict=True
    )
    leaving, arriving = map(np.concatenate, velocities)
    turns = np.array([kind.revolutions for kind in leg.kinds])
    solved = _Solved(departure, starts, ends, arrival_mjd, turns, leaving, arriving)
    arcs, counts = np.empty(len(leaving), ARC), np.zeros(len(mjd), np.int64)
    _pack(solved, mu, leg.distance_km, fastest_km_s, arcs, counts)
    return DatedArcs(arcs[: counts.sum()], row_starts(counts))


class _ResonantGrid(NamedTuple):
    """`wanted` says, by date and level, which speeds to leave at. Level k is k steps."""

    states: Array
    wanted: np.ndarray
    step_km_s: float
    cranks_rad: Array
    axes_km: Array
    arrival_mjd: Array
    first_way: int


@kernel
def _crank(
    grid: _ResonantGrid, mu: float, range_km: tuple[float, float], arcs: Arcs, counts: Indices
) -> None:
    """As `_pack`. A resonant orbit comes back with the v-infinity that it left with."""
    cosines, sines, count = np.cos(grid.cranks_rad), np.sin(grid.cranks_rad), 0
    for date in range(len(grid.states)):
        state = grid.states[date]
        along, outward, pole = frame(state)
        place, home = triple_at(grid.states, date, 0), triple_at(grid.states, date, 3)
        for level in range(1, grid.wanted.shape[1]):
            for way in range(len(grid.axes_km) if grid.wanted[date, level] else 0):
                speed = level * grid.step_km_s
                pull = pull_for_axis_rad(state, speed, grid.axes_km[way], mu)
                if math.isnan(pull) or math.isinf(grid.arrival_mjd[date, way]):
                    continue
                on, off = math.cos(pull), math.sin(pull)
                for k in range(len(cosines)):
                    x = on * along[0] + off * (cosines[k] * outward[0] + sines[k] * pole[0])
                    y = on * along[1] + off * (cosines[k] * outward[1] + sines[k] * pole[1])
                    z = on * along[2] + off * (cosines[k] * outward[2] + sines[k] * pole[2])
                    velocity = home[0] + speed * x, home[1] + speed * y, home[2] + speed * z
                    low_km, high_km = apsides_from_km(place, velocity, mu)
                    if low_km < range_km[0] or high_km > range_km[1]:
                        continue
                    arc = arcs[count]
                    arc["out_x"], arc["out_y"], arc["out_z"], arc["out_km_s"] = x, y, z, speed
                    arc["in_x"], arc["in_y"], arc["in_z"], arc["in_km_s"] = x, y, z, speed
                    arc["mjd"], arc["way"] = grid.arrival_mjd[date, way], grid.first_way + way
                    arc["crank_deg"] = math.degrees(grid.cranks_rad[k])
                    counts[date] += 1
                    count += 1


def resonant_arcs(
    leg: LegOptions,
    mu: float,
    mjd: Array,
    latest_mjd: float,
    wanted: np.ndarray,
    step_km_s: float,
    cranks: int,
) -> DatedArcs:
    """At each crank angle, for each of the leg's returns and each level of speed that is wanted."""
    turns, days = np.array(leg.returns, float).T
    arrival_mjd = np.round(mjd[:, None] + days, DATE_DECIMALS)
    arrival_mjd[arrival_mjd > latest_mjd] = np.inf
    axes_km = axis_for_period_km(days / turns * DAY_S, mu)
    cranks_rad = np.arange(cranks) * math.tau / cranks
    states = np.ascontiguousarray(leg.origin.state(mjd))
    grid = _ResonantGrid(
        states, wanted, step_km_s, cranks_rad, axes_km, arrival_mjd, len(leg.kinds)
    )
    arcs, counts = np.empty(wanted.sum() * len(days) * cranks, ARC), np.zeros(len(mjd), np.int64)
    _crank(grid, mu, leg.distance_km, arcs, counts)
    return DatedArcs(arcs[: counts.sum()], row_starts(counts))
