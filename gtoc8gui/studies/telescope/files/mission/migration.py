"""Version 1 stored no states. This finds again the flight that its controls were designed for.

A plain replay leaves that flight unless every bit is rounded as it was then. A flyby fixes the
outgoing velocity, so each miss of the Moon is up to ten times the one before. Years of thrust on
eccentric orbits can turn a centimetre into hundreds of kilometres. But the designed flight met the
Moon and faced its sources. So we look, by least squares, for anchors that bring that back, and take
them only if they are as near to the replay as rounding could have left them.
"""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.trajectory import Trajectory, within_reach

_OFFSET_WEIGHT = 1e-3
"""Of an offset from the Moon, against a gap in the flight: rounding is far the smaller of them."""
_LARGEST_OFFSET_KM = 0.1
"""A tenth of what the rules allow. A flight that misses by more was not aimed by our searches."""
_PROBE_KM = 0.01
_MOST_FLYBYS = 300
"""More than one a month for the longest flight that a file may hold."""

_FACING_KM = 5.0
"""Triangles whose corners are this near to facing their sources are on the designed flight."""
_SHIFT_KM, _SHIFT_PROBE_KM = 1e-4, 1e-7
"""The largest shift at a flyby, which weighs as much as 1 km of pointing; and a trial one."""
_ITERATIONS = 5


def meeting_the_moon(trajectory: Trajectory) -> Trajectory:
    """Anchored at its flybys, if rounding can explain their misses; or else as it is."""
    restarts = [jump.node for jump in trajectory.jumps if jump.kind == "restart"]
    flybys = {jump.node for jump in trajectory.jumps if jump.kind == "flyby"}
    known = max(restarts, default=0)  # an imported flight has its states as far as this
    nodes = sorted(node for node in flybys if node > known)
    if not 2 <= len(nodes) <= _MOST_FLYBYS:
        return trajectory
    moon_km = world.moon_states(trajectory.rules, trajectory.epochs_mjd[nodes])[:, :3]
    with np.errstate(all="ignore"):
        arrivals, slopes = _legs_from_the_moon(trajectory, nodes, moon_km)
    if not (np.isfinite(arrivals).all() and np.isfinite(slopes).all()):
        return trajectory
    offsets_km = _offsets_km(arrivals[:, :3] - moon_km, slopes[:, :3])
    arrivals[1:] += np.einsum("kij,kj->ki", slopes, offsets_km[:-1])
    anchors = np.hstack([moon_km + offsets_km, arrivals[:, 3:]])
    if np.abs(offsets_km).max() > _LARGEST_OFFSET_KM or not all(
        map(within_reach, arrivals, anchors)
    ):
        return trajectory
    return replace(trajectory, anchors=dict(zip(nodes, anchors, strict=True)))


def _legs_from_the_moon(
    trajectory: Trajectory, nodes: list[int], moon_km: Array
) -> tuple[Array, Array]:
    """Position and velocity on arrival at each flyby, had the one before met the Moon's centre.

    Also, for each but the first, their derivatives by the position at the flyby before.
    """
    arrivals, slopes = [trajectory.arriving_states[nodes[0]]], []
    for (first, last), centre_km in zip(pairwise(nodes), moon_km, strict=False):
        jumps = (jump for jump in trajectory.jumps if first <= jump.node < last)
        leg = Trajectory(
            trajectory.rules,
            arrivals[-1],
            trajectory.epochs_mjd[first : last + 1],
            trajectory.thrusts_n[first:last],
            tuple(replace(jump, node=jump.node - first) for jump in jumps),
        )
        starts_km = centre_km + _PROBE_KM * np.vstack([np.zeros(3), np.eye(3)])
        starts = (np.concatenate([start_km, arrivals[-1][3:]]) for start_km in starts_km)
        ends = np.array([replace(leg, start_state=x).arriving_states[-1] for x in starts])
        arrivals.append(ends[0])
        slopes.append((ends[1:] - ends[0])[:, :6].T / _PROBE_KM)
    return np.array(arrivals)[:, :6], np.array(slopes)


def _offsets_km(misses_km: Array, slopes: Array) -> Array:
    """Small offsets d for which d[k + 1] is nearly misses[k + 1] + slopes[k] d[k]."""
    size = misses_km.size
    gaps = np.eye(size)
    for leg, slope in enumerate(slopes):
        gaps[3 * leg + 3 : 3 * leg + 6, 3 * leg : 3 * leg + 3] = -slope
    equations = np.vstack([gaps, _OFFSET_WEIGHT * np.eye(size)])
    wanted = np.concatenate([misses_km.ravel(), np.zeros(size)])
    return np.linalg.lstsq(equations, wanted)[0].reshape(-1, 3)


def facing_the_sources(mission: Mission) -> Mission:
    """With each spacecraft shifted at its last flyby, if that brings all of the pointing back."""
    nodes = [
        max((jump.node for jump in each.jumps if jump.kind == "flyby"), default=0)
        for each in mission.trajectories
    ]
    known = all(item.source_id in mission.catalogue for item in mission.observations)
    if not (all(nodes) and known and mission.observations) or mission.catalogue.stands_for:
        return mission
    mjd = np.array([item.mjd for item in mission.observations])
    sources = np.array([mission.catalogue.direction(x.source_id) for x in mission.observations])

    def shifted(shifts_km: Array) -> Mission:
        flights = map(_shifted, mission.trajectories, nodes, shifts_km.reshape(3, 3))
        return replace(mission, trajectories=tuple(flights))

    def misses_km(flown: Mission) -> Array:
        depths_km = np.einsum("kcj,kj->kc", flown.corners_km(mjd), sources)
        return np.diff(depths_km).ravel()

    shifts_km, flown = np.zeros(9), mission
    with np.errstate(all="ignore"):
        for _ in range(_ITERATIONS):
            if np.abs(misses := misses_km(flown)).max() <= _FACING_KM:
                return flown
            probes = shifts_km + _SHIFT_PROBE_KM * np.eye(9)
            slopes = np.array([misses_km(shifted(x)) - misses for x in probes]).T / _SHIFT_PROBE_KM
            if not np.isfinite(slopes).all():
                break
            equations = np.vstack([slopes, np.eye(9) / _SHIFT_KM])
            wanted = -np.concatenate([misses, shifts_km / _SHIFT_KM])
            shifts_km = shifts_km + np.linalg.lstsq(equations, wanted)[0]
            if np.abs(shifts_km).max() > _SHIFT_KM:
                break
            flown = shifted(shifts_km)
    return mission


def _shifted(trajectory: Trajectory, node: int, shift_km: Array) -> Trajectory:
    if not shift_km.any():
        return trajectory
    anchor = trajectory.arriving_states[node, :6] + np.concatenate([shift_km, np.zeros(3)])
    return replace(trajectory, anchors={**trajectory.anchors, node: anchor})
