"""A solution as the competition's files list it, and the lines that a mission gives."""

import math
from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import arcs
from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.vectors import angle_between, cross, dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.rules import Conventions
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory

TRAJECTORY_COLUMNS, OBSERVATION_COLUMNS = 11, 16

_AIMED_ANGLE_SHARE, _OVERSHOOT = 0.9, 1.05
"""Lines aim at this share of the largest angle allowed, and may overshoot the aim by this."""
_SHORTENING, _MOST_SHORTENINGS = 0.8, 20
"""Of a piece that overshoots. The verifier finds any that is still too long."""


@dataclass(frozen=True, eq=False)
class Listing:
    """The rows of one file. `line_numbers` and `name` say where they were read, if they were."""

    rows: Array
    line_numbers: Indices | None = None
    name: str = ""


@dataclass(frozen=True, eq=False)
class Solution:
    """Trajectory rows are MJD, position, velocity, mass, thrust.

    Observation rows are MJD, source id, P, h, the three positions, the observing direction.
    """

    trajectories: tuple[Listing, ...]
    observations: Listing


@kernel
def _thrust_rows(
    epochs_mjd: Array,
    states: Array,
    thrusts: Array,
    step_rad: float,
    mu: float,
    exhaust_km_s: float,
) -> Array:
    """Rows at most `step_rad` apart along thrusting segments, up to but not at their last node."""
    rows = np.empty((4 * len(thrusts) + 64, TRAJECTORY_COLUMNS))
    count = 0
    series = arcs.workspace()
    for segment in range(len(thrusts)):
        mjd, end_mjd, state = epochs_mjd[segment], epochs_mjd[segment + 1], states[segment].copy()
        while mjd < end_mjd:
            if count == len(rows):
                rows = np.concatenate((rows, rows))
            rows[count, 0] = mjd
            for entry in range(7):
                rows[count, 1 + entry] = state[entry]
            for axis in range(3):
                rows[count, 8 + axis] = thrusts[segment, axis]
            count += 1
            days = step_rad * dot(state, state) / norm(cross(state, state[3:])) / DAY_S
            next_mjd, after = end_mjd, state
            for _ in range(_MOST_SHORTENINGS):
                # Equal pieces, so that the last is not a sliver.
                pieces = np.ceil((end_mjd - mjd) / days)
                next_mjd = mjd + (end_mjd - mjd) / pieces if pieces > 1 else end_mjd
                after = state.copy()
                seconds = (next_mjd - mjd) * DAY_S
                arcs.fly_in_place(after, thrusts[segment], seconds, mu, exhaust_km_s, series)
                if not angle_between(state, after) > _OVERSHOOT * step_rad:
                    break
                days = _SHORTENING * (next_mjd - mjd)
            mjd, state = next_mjd if next_mjd > mjd else end_mjd, after
    return rows[:count]


def _coasting_row(mjd: float, state: Array) -> Array:
    return np.concatenate([[mjd], state, np.zeros(3)])[None]


def _arc_rows(trajectory: Trajectory, first: int, last: int, end_state: Array) -> list[Array]:
    """The lines that switch thrust on at one node, follow it, and reach another."""
    rules, epochs = trajectory.rules, trajectory.epochs_mjd
    thrusts = np.array(trajectory.thrusts_n[first:last], order="C")
    inner = _thrust_rows(
        np.array(epochs[first : last + 1]),
        trajectory.leaving_states[first:last],
        thrusts,
        _AIMED_ANGLE_SHARE * math.radians(Conventions().max_line_angle_deg),
        rules.earth_mu_km3_s2,
        rules.exhaust_km_s,
    )
    return [inner, np.concatenate([[epochs[last]], end_state, thrusts[-1]])[None]]


def trajectory_rows(trajectory: Trajectory, start_mjd: float, end_mjd: float) -> Array:
    """One spacecraft's lines, with coasts added where they would not cover these dates."""
    if trajectory.end_mjd < end_mjd:
        trajectory = Flight.after(trajectory).coast(end_mjd).trajectory()
    epochs = trajectory.epochs_mjd
    # At a node where velocity jumps or thrust switches, one state arrives and another may leave.
    before_jump: dict[int, Array] = {}
    restarted: dict[int, Array] = {}
    for jump in trajectory.jumps:
        if jump.kind == "restart":
            restarted[jump.node] = jump.vector
        else:
            arriving = restarted.get(jump.node, trajectory.arriving_states[jump.node])
            before_jump.setdefault(jump.node, arriving)
    powered = np.concatenate([[False], trajectory.thrusts_n.any(axis=1), [False]])
    switches = np.flatnonzero(powered[1:] != powered[:-1]).tolist()
    breaks = sorted({0, len(epochs) - 1, *switches, *before_jump})

    blocks = []
    if start_mjd < epochs[0]:
        blocks.append(_coasting_row(start_mjd, trajectory.states_at(start_mjd)))
        if breaks[1:] and 0 not in before_jump and not powered[1]:
            del breaks[0]  # the added coast and the first are one
    for previous, node in zip([0, *breaks], breaks, strict=False):
        leaving = trajectory.leaving_states[node]
        arriving = before_jump.get(node, leaving)
        if powered[node]:
            blocks += _arc_rows(trajectory, previous, node, arriving)
        blocks.append(_coasting_row(epochs[node], arriving))
        if node in before_jump:
            blocks.append(_coasting_row(epochs[node], leaving))
    return np.vstack(blocks)


def solution_of(mission: Mission) -> Solution:
    """The lines that exporting a mission writes."""
    tables = tuple(
        Listing(trajectory_rows(trajectory, mission.start_mjd, mission.end_mjd))
        for trajectory in mission.trajectories
    )
    rows = [
        [
            item.mjd,
            item.source_id,
            item.factor,
            item.height_km,
            *item.corners_km.flat,
            *item.direction,
        ]
        for item in mission.scored
    ]
    return Solution(tables, Listing(np.array(rows, dtype=float).reshape(-1, OBSERVATION_COLUMNS)))
