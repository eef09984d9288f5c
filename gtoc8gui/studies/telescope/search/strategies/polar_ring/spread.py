"""From the Moon to the ring: one trunk turns polar, then three branches spread apart."""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.elements import period_s
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition, Fork, Goal
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan
from gtoc8gui.studies.telescope.search.convex.track import Leg, Track
from gtoc8gui.studies.telescope.search.convex.transcription import transcribe
from gtoc8gui.studies.telescope.search.moon.departure import (
    TargetOrbit,
    flyby_towards,
    steer_to_orbit,
)

_LEADS_RAD = (math.tau / 3, 0.0, -math.tau / 3)
# Less than full thrust, which leaves room to point.
_TRUNK_THROTTLE, _BRANCH_THROTTLE = 0.7, 0.85


def ring_radius_km(rules: Rules) -> float:
    """A little inside the range limit, as thrust across the ring makes it wobble."""
    return 0.993 * rules.max_range_km


def ring_period_days(rules: Rules) -> float:
    return period_s(ring_radius_km(rules), rules.earth_mu_km3_s2) / DAY_S


def _goals(target: TargetOrbit, pole: Array, fork_day: float, ring_day: float) -> list[Goal]:
    def on_ring(node: Array) -> Array:
        return target.errors(node[..., :6] * units.STATE_SCALE)

    def leading(nodes: Array) -> Array:
        ahead, behind = nodes[..., :3], nodes[..., 7:10]
        angle = np.arctan2(np.cross(behind, ahead) @ pole, np.sum(behind * ahead, -1))
        return ((angle + math.tau / 6) % math.tau - math.tau / 2)[..., None]

    goals: list[Goal] = [EndCondition((0,), lambda node: node[..., 6:] - fork_day, 0.2, stride=10)]
    for branch in (1, 2, 3):
        goals.append(Fork(0, branch))
        goals.append(EndCondition((branch,), on_ring, 60.0, stride=0.2))
        goals.append(EndCondition((branch,), lambda node: node[..., 6:] - ring_day, 0.6, stride=8))
    return [*goals, EndCondition((1, 2), leading, 10.0), EndCondition((2, 3), leading, 10.0)]


def spreading_plan(
    arrival: Trajectory,
    pole: Array,
    ring_day: float,
    step_deg: float,
    climb: float,
    choice: FlybyChoice | None = None,
) -> Plan:
    """Tracks: the trunk, then the leading, middle and trailing branch, which end on `ring_day`.

    The branches start out alike but for how many degrees they run, so their phases are right from
    the start and only their times, in which the problem is nearly linear, have to change.
    """
    rules = arrival.rules
    period_days, flyby_day = ring_period_days(rules), arrival.end_mjd - rules.epoch_mjd
    target = TargetOrbit.circle(rules, pole, ring_radius_km(rules))
    # The less time there is, the sooner the guess must rise.
    target = replace(target, climb=climb * 2.3 * period_days / (ring_day - flyby_day))
    spreading_days = min(period_days, (ring_day - flyby_day) / 2)
    fork_mjd = rules.epoch_mjd + ring_day - spreading_days
    flight = Flight.after(arrival).flyby(flyby_towards(arrival, target, choice)[3:])
    guess = steer_to_orbit(flight, target, fork_mjd + 3 * period_days, _TRUNK_THROTTLE).trajectory()
    # The trunk will dip before the fork, and so get there sooner.
    cut_mjd = fork_mjd + 0.2 * spreading_days
    trunk = transcribe(guess, arrival.end_mjd, cut_mjd, step_deg, elastic=True)
    onward = transcribe(guess, cut_mjd, guess.end_mjd, step_deg)
    whole = onward.legs[0]
    tracks = [replace(trunk, max_throttle=_TRUNK_THROTTLE, day_price=0.06)]
    for lead_rad in _LEADS_RAD:
        arc_rad = math.tau * (spreading_days / period_days + 0.35) + lead_rad
        count = int(np.searchsorted(np.cumsum(whole.steps_rad), arc_rad)) + 1
        leg = Leg(whole.nodes[: count + 1], whole.throttles[:count], whole.steps_rad[:count], True)
        mass_kg = max(onward.start_mass_kg, rules.min_mass_kg + 200 * rules.full_flow_kg_day)
        tracks.append(Track((leg,), "free", mass_kg, max_throttle=_BRANCH_THROTTLE, day_price=0.02))
    return Plan(
        rules, tuple(tracks), goals=tuple(_goals(target, pole, ring_day - spreading_days, ring_day))
    )
