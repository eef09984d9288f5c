"""Whole tracks from the trunk and its branches: small triangles early, a tilting ring late."""

import math

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.track import Track, TrackLeg, ending_after
from gtoc8gui.studies.telescope.search.convex.units import DAY, LENGTH_KM
from gtoc8gui.studies.telescope.search.flyable import push_days
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import ring_radius_km

# The sizes that the guess passes through, chosen by trial on the official rules.
_FIRST_HEIGHT = 1.3
"""In least heights."""
_EARLY_SECOND_HEIGHT = 3.5
"""In heights of the first visits."""
_SECOND_SHARE = 0.25
"""The h of the later second visits, as a share of the ring's radius."""
_GROWTH = 0.25
"""How far that h can grow before the fork, in acceleration times time squared."""
_USUAL_RATIO = 3.0
"""The repeat ratio that those two are for. A greater one moves them."""
_FADING_SPACINGS = 3
"""After the fork, the small triangle's offsets fade in this time."""
_HEIGHT_PER_SIZE = 1.7
"""A usual h on the relative ellipse, over its minor semi-axis."""


def _ellipse_offsets(nodes: Array, sizes: Array, fork: int, fork_phase_rad: float) -> Array:
    """The 2:1 relative ellipse on which neighbours of one period circle each other.

    The order around it, and the usual phase at the fork, are those of the branches as they begin
    to spread, so the triangle grows into the ring without turning inside out.
    """
    outward = nodes[:, :3] / np.linalg.norm(nodes[:, :3], axis=1, keepdims=True)
    onward = np.cross(np.cross(outward, nodes[:, 3:6]), outward)
    onward /= np.linalg.norm(onward, axis=1, keepdims=True)
    turned = np.cumsum(np.r_[0, np.arccos(np.clip(np.sum(outward[1:] * outward[:-1], 1), -1, 1))])
    phase = (turned - turned[fork] + fork_phase_rad)[:, None]
    offsets = sizes[:, None] * (np.cos(phase) * outward - 2 * np.sin(phase) * onward)
    return np.hstack([offsets, np.gradient(offsets, nodes[:, DAY], axis=0)])


def _tilt_offsets(nodes: Array, timetable: Timetable) -> Array:
    """What carries the ring's plane smoothly from each large observation to the next."""
    large = timetable.rungs == timetable.rungs.max()
    days, directions = (
        timetable.days[large],
        timetable.catalogue.directions[timetable.sources[large]],
    )
    if len(days) < 2:
        return np.zeros((len(nodes), 6))
    directions = directions * np.sign(directions @ directions[0])[:, None]
    normals = CubicSpline(days, directions, bc_type="clamped")(
        np.clip(nodes[:, DAY], days[0], days[-1])
    )
    turn = Rotation.from_rotvec(np.cross(directions[0], normals))
    offsets = turn.apply(nodes[:, :3]) - nodes[:, :3]
    return np.hstack([offsets, np.gradient(offsets, nodes[:, DAY], axis=0)])


def whole_plan(
    spread: Plan, arrivals: tuple[Trajectory, ...], timetable: Timetable, phase_rad: float
) -> Plan:
    rules, (trunk, *branches) = spread.rules, (track.legs[0] for track in spread.tracks)
    flyby_day, fork_day = trunk.nodes[0, DAY], trunk.nodes[-1, DAY]
    second_day = timetable.days[np.argmax(timetable.rungs == 1)]
    first_km = _FIRST_HEIGHT * rules.min_height_km
    steepness = max(rules.repeat_ratio / _USUAL_RATIO, 1.0)
    early_km = _EARLY_SECOND_HEIGHT * steepness * first_km if timetable.rungs[0] == 0 else first_km
    second_km = _SECOND_SHARE * ring_radius_km(rules) / steepness
    growth_km = _GROWTH * (max(fork_day - second_day, 0.0) / push_days(rules, 1.0)) ** 2
    second_km = max(min(second_km, early_km + growth_km), early_km / _FIRST_HEIGHT)
    early_km = min(early_km, second_km)
    lead_days = rules.min_spacing_days
    parted_day = max(flyby_day + lead_days, timetable.days[0])
    ramp_days = [flyby_day, parted_day, second_day - lead_days, second_day]
    ramp_days += [(second_day + fork_day) / 2, fork_day, fork_day + _FADING_SPACINGS * lead_days]
    ramp_km = [0, first_km, first_km, early_km, second_km, second_km, 0]
    if timetable.rungs.min() == 2:  # no small visits
        ramp_km = [0] * len(ramp_km)
    tracks = []
    for craft, (branch, arrival) in enumerate(zip(branches, arrivals, strict=True)):
        joined = TrackLeg(
            np.vstack([trunk.nodes[:-1], branch.nodes]),
            np.vstack([trunk.throttles, branch.throttles]),
            np.concatenate([trunk.steps_rad, branch.steps_rad]),
            elastic=False,
        )
        leg = ending_after(rules, joined, timetable.days[-1])
        nodes = leg.nodes.copy()
        sizes = (
            np.interp(nodes[:, DAY], np.maximum.accumulate(ramp_days), ramp_km)
            / _HEIGHT_PER_SIZE
            / LENGTH_KM
        )
        fork = min(len(trunk.throttles), len(nodes) - 1)
        own_rad = phase_rad + (craft - 1) * math.tau / 3
        nodes[:, :6] += _ellipse_offsets(leg.nodes, sizes, fork, own_rad)
        nodes[:, :6] += _tilt_offsets(leg.nodes, timetable)
        leg = TrackLeg(nodes, leg.throttles, leg.steps_rad, elastic=False)
        tracks.append(Track((leg,), "flyby", float(arrival.arriving_states[-1, MASS]), arrival))
    return Plan(rules, tuple(tracks), timetable)
