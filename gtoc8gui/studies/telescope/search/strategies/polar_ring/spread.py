"""From the Moon to the ring: one trunk turns polar, then three branches spread apart."""

import math
from dataclasses import dataclass, replace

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
from gtoc8gui.studies.telescope.search.convex.track import Track, TrackLeg
from gtoc8gui.studies.telescope.search.convex.transcription import transcribe
from gtoc8gui.studies.telescope.search.convex.units import DAY, NODE_SIZE
from gtoc8gui.studies.telescope.search.flyable import push_days
from gtoc8gui.studies.telescope.search.moon.departure import (
    TargetOrbit,
    flyby_towards,
    steer_to_orbit,
)

_LEADS_RAD = (math.tau / 3, 0.0, -math.tau / 3)

# The rest were chosen by trial on the official rules.
_RADIUS_SHARE = 0.993
_TRUNK_THROTTLE, _BRANCH_THROTTLE = 0.7, 0.85
"""Less than full thrust, which leaves room to point."""
_TRUNK_DAY_PRICE, _BRANCH_DAY_PRICE = 0.06, 0.02
_CLIMB_PERIODS = 2.3
"""With this many spreading times to go, the guess rises at the usual rate."""
_SPREADING_PUSHES = 2.2
"""Spreading takes a period, or on a small ring so many `push_days` of its radius."""
_GUESS_PERIODS = 2
"""How far past the spreading the guess is flown, to cut the branches from."""
_TRUNK_LEAD = 0.2
"""Of the spreading time. The trunk will dip before the fork, and so get there sooner."""
_BRANCH_THRUST_DAYS = 200
"""The least propellant that a branch is given, whatever the guess has used."""

# The goals' penalties, and the most that each is asked to change in a step.
_ORBIT_PENALTY, _ORBIT_STRIDE = 60.0, 0.2
_PHASE_PENALTY = 10.0
_FORK_DAY_PENALTY, _FORK_STRIDE_DAYS = 0.2, 10
_RING_DAY_PENALTY, _RING_STRIDE_DAYS = 0.6, 8
_STRIDE_SPREADING_DAYS = 115
"""A longer spreading has longer strides in time."""


@dataclass(frozen=True)
class Guess:
    """How the first guess gets from the flyby to the ring. Each leads to another local optimum."""

    climb: float = 1.0
    """How eagerly it rises after the flyby, against the usual."""
    spreading: float = 1.0
    """How long it takes to spread, against the usual."""
    extra_turns: float = 0.35
    """That the middle branch makes beyond the ring's, since it flies lower. Where spreading is
    slow against the period, thrust cannot take it so low, and they fade with the cube of that."""
    lateness: float = 0.0
    """The share of the usual spreading time by which the ring opens after its first visit."""
    phase_rad: float = 0.0
    """Of the small triangle at the fork."""


USUAL_GUESS, SLOW_CLIMB, FAST_CLIMB = Guess(), Guess(climb=0.3), Guess(climb=1.8)


def random_guess(random: np.random.Generator) -> Guess:
    climb, *others = random.uniform(
        [-1.1, 1.0, 0.2, -0.13, -math.pi], [0.4, 1.4, 0.8, 0.25, math.pi]
    )
    return Guess(math.exp(climb), *others)


def ring_radius_km(rules: Rules) -> float:
    """A little inside the range limit, as thrust across the ring makes it wobble."""
    return _RADIUS_SHARE * rules.max_range_km


def ring_period_days(rules: Rules) -> float:
    return period_s(ring_radius_km(rules), rules.earth_mu_km3_s2) / DAY_S


def _goals(target: TargetOrbit, pole: Array, fork_day: float, ring_day: float) -> list[Goal]:
    scale = max((ring_day - fork_day) / _STRIDE_SPREADING_DAYS, 1.0)

    def on_ring(node: Array) -> Array:
        return target.errors(node[..., :6] * units.STATE_SCALE)

    def leading(nodes: Array) -> Array:
        ahead, behind = nodes[..., :3], nodes[..., NODE_SIZE : NODE_SIZE + 3]
        angle = np.arctan2(np.cross(behind, ahead) @ pole, np.sum(behind * ahead, -1))
        return ((angle + math.tau / 6) % math.tau - math.tau / 2)[..., None]

    def on_day(track: int, day: float, penalty: float, stride_days: float) -> EndCondition:
        return EndCondition(
            (track,), lambda node: node[..., DAY:] - day, penalty, stride=scale * stride_days
        )

    goals: list[Goal] = [on_day(0, fork_day, _FORK_DAY_PENALTY, _FORK_STRIDE_DAYS)]
    for branch in (1, 2, 3):
        goals.append(Fork(0, branch))
        goals.append(EndCondition((branch,), on_ring, _ORBIT_PENALTY, stride=_ORBIT_STRIDE))
        goals.append(on_day(branch, ring_day, _RING_DAY_PENALTY, _RING_STRIDE_DAYS))
    return [*goals, *(EndCondition(pair, leading, _PHASE_PENALTY) for pair in ((1, 2), (2, 3)))]


def spreading_plan(
    arrival: Trajectory,
    pole: Array,
    ring_day: float,
    step_deg: float,
    guess: Guess,
    choice: FlybyChoice | None = None,
) -> Plan:
    """Tracks: the trunk, then the leading, middle and trailing branch, which end on `ring_day`.

    The branches start out alike but for how many degrees they run, so their phases are right from
    the start and only their times, in which the problem is nearly linear, have to change.
    """
    rules = arrival.rules
    period_days, flyby_day = ring_period_days(rules), arrival.end_mjd - rules.epoch_mjd
    target = TargetOrbit.circle(rules, pole, ring_radius_km(rules))
    usual_days = max(period_days, _SPREADING_PUSHES * push_days(rules, ring_radius_km(rules)))
    ring_day += guess.lateness * usual_days
    # The less time there is, the sooner the guess must rise.
    climb = guess.climb * _CLIMB_PERIODS * usual_days / (ring_day - flyby_day)
    target = replace(target, climb=climb)
    spreading_days = min(guess.spreading * usual_days, (ring_day - flyby_day) / 2)
    fork_mjd = rules.epoch_mjd + ring_day - spreading_days
    flight = Flight.after(arrival).flyby(flyby_towards(arrival, target, choice)[3:])
    end_mjd = fork_mjd + (_GUESS_PERIODS + guess.spreading * usual_days / period_days) * period_days
    path = steer_to_orbit(flight, target, end_mjd, _TRUNK_THROTTLE).trajectory()
    cut_mjd = fork_mjd + _TRUNK_LEAD * spreading_days
    trunk = transcribe(path, arrival.end_mjd, cut_mjd, step_deg, elastic=True)
    onward = transcribe(path, cut_mjd, path.end_mjd, step_deg)
    whole = onward.legs[0]
    tracks = [replace(trunk, max_throttle=_TRUNK_THROTTLE, day_price=_TRUNK_DAY_PRICE)]
    extra_turns = guess.extra_turns * (period_days / usual_days) ** 3
    for lead_rad in _LEADS_RAD:
        arc_rad = math.tau * (spreading_days / period_days + extra_turns) + lead_rad
        count = int(np.searchsorted(np.cumsum(whole.steps_rad), arc_rad)) + 1
        leg = TrackLeg(
            whole.nodes[: count + 1], whole.throttles[:count], whole.steps_rad[:count], True
        )
        mass_kg = max(
            onward.start_mass_kg, rules.min_mass_kg + _BRANCH_THRUST_DAYS * rules.full_flow_kg_day
        )
        tracks.append(
            Track(
                (leg,), "free", mass_kg, max_throttle=_BRANCH_THROTTLE, day_price=_BRANCH_DAY_PRICE
            )
        )
    return Plan(
        rules, tuple(tracks), goals=tuple(_goals(target, pole, ring_day - spreading_days, ring_day))
    )
