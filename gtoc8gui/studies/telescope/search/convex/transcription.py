"""Between trajectories and tracks."""

import math
from itertools import pairwise

import numpy as np

from gtoc8gui.astro import kepler
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.convex.track import Start, Track, TrackLeg, step_durations
from gtoc8gui.studies.telescope.search.convex.units import (
    DAY,
    LENGTH_KM,
    SPEED_KM_S,
    nodes_from_states,
)

_STEP_SHARES = 0.6, 1.0, 1.4
"""The shortest, the wanted and the longest step of a grid."""
_FITTING_STEPS = 12
"""Of Newton's method on a segment's anomaly. What is left is a defect for the optimiser."""


def _grid_mjd(trajectory: Trajectory, start_mjd: float, end_mjd: float, step_rad: float) -> Array:
    """Dates about a step apart. The trajectory's own are preferred, as they need no averaging."""
    rules, own = trajectory.rules, trajectory.epochs_mjd
    grid = [start_mjd]
    while True:
        mjd, state = grid[-1], trajectory.states_at(grid[-1])
        early, due, late = (
            mjd
            + kepler.anomaly_step_s(
                state, share * step_rad, rules.earth_mu_km3_s2, 2 * rules.max_range_km
            )
            / DAY_S
            for share in _STEP_SHARES
        )
        if math.isnan(late):
            raise InfeasibleError(f"a trajectory cannot be followed past MJD {mjd:.1f}")
        if late >= end_mjd:
            return np.array([*grid, end_mjd])
        near = own[np.searchsorted(own, early) : np.searchsorted(own, late)]
        near = near[near < end_mjd - (early - mjd) / 2]
        grid.append(float(near[np.argmin(np.abs(near - due))]) if len(near) else due)


def _mean_thrusts_n(trajectory: Trajectory, grid_mjd: Array) -> Array:
    impulses = trajectory.thrusts_n * np.diff(trajectory.epochs_mjd)[:, None]
    totals = np.vstack([np.zeros(3), np.cumsum(impulses, axis=0)])
    on_grid = np.column_stack(
        [np.interp(grid_mjd, trajectory.epochs_mjd, axis) for axis in totals.T]
    )
    return np.diff(on_grid, axis=0) / np.diff(grid_mjd)[:, None]


def _leg(trajectory: Trajectory, grid_mjd: Array, step_rad: float, elastic: bool) -> TrackLeg:
    rules = trajectory.rules
    states = trajectory.states_at(grid_mjd)
    if len(own := np.flatnonzero(trajectory.epochs_mjd == grid_mjd[-1])):
        states[-1] = trajectory.arriving_states[own[0]]
    nodes = nodes_from_states(rules, states, grid_mjd)
    steps_rad = np.full(len(grid_mjd) - 1, step_rad)
    for _ in range(_FITTING_STEPS):
        days, _, by_step = step_durations(rules, nodes[:-1], steps_rad)
        steps_rad += np.clip((np.diff(grid_mjd) - days) / by_step, -steps_rad / 2, steps_rad / 2)
    return TrackLeg(
        nodes, _mean_thrusts_n(trajectory, grid_mjd) / rules.max_thrust_n, steps_rad, elastic
    )


def own_step_deg(trajectory: Trajectory, start_mjd: float) -> float:
    """The usual eccentric anomaly that a trajectory's thrusting segments span after a date."""
    chosen = trajectory.thrusts_n.any(axis=1) & (trajectory.epochs_mjd[:-1] >= start_mjd)
    if not chosen.any():
        return math.inf
    rules = trajectory.rules
    nodes = nodes_from_states(rules, trajectory.leaving_states, trajectory.epochs_mjd)[:-1][chosen]
    days_per_deg = step_durations(rules, nodes, np.full(len(nodes), math.radians(1)))[0]
    return float(np.median(np.diff(trajectory.epochs_mjd)[chosen] / days_per_deg))


def transcribe(
    trajectory: Trajectory,
    start_mjd: float | None,
    end_mjd: float,
    step_deg: float = 15.0,
    *,
    elastic: bool = False,
) -> Track:
    """The track of a trajectory between two dates; what comes before stays fixed.

    With no `start_mjd` the launch is optimised too. A flyby at `start_mjd` may change its outgoing
    direction. Legs that end in a flyby are always elastic, and the last is if `elastic` says so.
    """
    impulses = [jump for jump in trajectory.jumps if jump.kind == "impulse"]
    flybys_mjd = trajectory.jump_epochs_mjd("flyby")
    start: Start = "flyby" if start_mjd in flybys_mjd else "fixed"
    if start_mjd is None:
        start, start_mjd = "launch", min(trajectory.first_propulsion_mjd, end_mjd - 1)
    dates = [start_mjd, *(mjd for mjd in flybys_mjd if start_mjd < mjd < end_mjd), end_mjd]
    step_rad = math.radians(step_deg)
    legs = tuple(
        _leg(
            trajectory,
            _grid_mjd(trajectory, first, last, step_rad),
            step_rad,
            elastic or last < end_mjd,
        )
        for first, last in pairwise(dates)
    )
    mass_kg = float(trajectory.states_at(start_mjd)[MASS])
    if start == "launch":
        size_km_s = sum(float(np.linalg.norm(jump.vector)) for jump in impulses)
        return Track(legs, start, mass_kg, impulse_km_s=size_km_s)
    return Track(legs, start, mass_kg, trajectory.until(start_mjd))


def _outgoing_velocity_km_s(flight: Flight, node: Array) -> Array:
    """The node's velocity, at the node's energy from where the flight really is.

    The two places differ by millimetres, but each flyby would multiply an error in period.
    """
    velocity = node[3:6] * SPEED_KM_S
    depth = 1 / np.linalg.norm(flight.state[:3]) - 1 / np.linalg.norm(node[:3] * LENGTH_KM)
    return velocity * math.sqrt(
        1 + 2 * flight.rules.earth_mu_km3_s2 * depth / (velocity @ velocity)
    )


def trajectory_of(rules: Rules, track: Track) -> Trajectory:
    """Replay a track's controls in one pass. Only a closed track stays on its nodes."""
    if track.prefix:
        flight = Flight.after(track.prefix)
    else:
        first = track.legs[0].nodes[0]
        flight = Flight(rules, rules.epoch_mjd + first[DAY])
        if track.impulse_km_s:
            change = first[3:6] * SPEED_KM_S - flight.state[3:6]
            flight.impulse(change * track.impulse_km_s / np.linalg.norm(change))
    for index, leg in enumerate(track.legs):
        if index or track.start == "flyby":
            flight.flyby(_outgoing_velocity_km_s(flight, leg.nodes[0]))
        flight.thrust(leg.throttles * rules.max_thrust_n, rules.epoch_mjd + leg.nodes[1:, DAY])
    return flight.trajectory()
