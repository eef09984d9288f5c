"""First guesses for getting from the Moon to a wanted orbit: one flyby, then a feedback law."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from typing import Self

import numpy as np

from gtoc8gui.astro import elements, flyby, kepler
from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory

# Chosen by trial on the official rules.
_SHAPE_WEIGHT = 0.15
"""Of a squared error in eccentricity, against one in angular momentum."""
_PULL_STEP_DEG, _CRANK_STEP_DEG = 3.0, 6.0
_LOWEST_PERIGEE, _HIGHEST_APOGEE = 3, 0.97
"""After the flyby, as multiples of the range limits."""
_STEP_RAD = 0.13
_SLOW_RANGE = 0.8
"""In semi-major axes. The feedback law coasts below it."""
_GAIN = 15
"""Throttle for each unit of distance, so that thrust fades on arrival."""

_MOST_ECCENTRIC = 0.999
_BROKEN_LIMIT_COST = 1e3
_VELOCITY_NUDGES = 1e-6 * np.vstack([np.zeros(6), np.eye(6)[3:]])
"""The first row is none."""


def _cross(first: Array, second: Array) -> Array:
    """As `np.cross`, which takes far longer on a few vectors."""
    ahead, behind = [1, 2, 0], [2, 0, 1]
    return first[..., ahead] * second[..., behind] - first[..., behind] * second[..., ahead]


def orbit_vectors(states: Array, mu: float) -> tuple[Array, Array]:
    """Angular momentum and eccentricity vectors of any batch of states, in any units."""
    position, velocity = states[..., :3], states[..., 3:6]
    momentum = _cross(position, velocity)
    outward = position / np.linalg.norm(position, axis=-1, keepdims=True)
    return momentum, _cross(velocity, momentum) / mu - outward


def _finite_apogee_km(momentum: Array, eccentricity: Array, mu: float) -> Array:
    """Finite for an open orbit too, so that the feedback law has a slope to follow."""
    openness = np.minimum(np.linalg.norm(eccentricity, axis=-1), _MOST_ECCENTRIC)
    return np.sum(momentum**2, axis=-1) / mu / (1 - openness)


@dataclass(frozen=True, eq=False)
class TargetOrbit:
    """An orbit without a place on it."""

    momentum_km2_s: Array
    eccentricity: Array
    mu: float
    climb: float = 1.0
    """How much `distance` minds a wrong apogee: planes turn most cheaply high up."""

    @classmethod
    def circle(cls, rules: Rules, pole: Array, radius_km: float) -> Self:
        mu = rules.earth_mu_km3_s2
        return cls(pole * math.sqrt(mu * radius_km), np.zeros(3), mu)

    def errors(self, states: Array) -> Array:
        """Six numbers that are zero on the orbit, scaled so that they cost thrust about alike."""
        return self._errors(*orbit_vectors(states, self.mu))

    def _errors(self, momentum: Array, eccentricity: Array) -> Array:
        plane = (momentum - self.momentum_km2_s) / np.linalg.norm(self.momentum_km2_s)
        return np.concatenate(
            [plane, math.sqrt(_SHAPE_WEIGHT) * (eccentricity - self.eccentricity)], -1
        )

    def distance(self, states: Array) -> Array:
        vectors = orbit_vectors(states, self.mu)
        own_km = _finite_apogee_km(*vectors, self.mu)
        wanted_km = _finite_apogee_km(self.momentum_km2_s, self.eccentricity, self.mu)
        size = self.climb * (own_km / wanted_km - 1)
        return np.hypot(np.linalg.norm(self._errors(*vectors), axis=-1), size)


def flyby_outcomes(arrival: Trajectory, choice: FlybyChoice | None = None) -> tuple[Array, Mask]:
    """Outgoing states on a grid of angles, the choice's last, and which keep the limits."""
    rules = arrival.rules
    moon = world.moon_states(rules, arrival.end_mjd)
    incoming = arrival.arriving_states[-1, 3:6] - moon[3:]
    speed = float(np.linalg.norm(incoming))
    pulls = np.radians(np.arange(1, 180, _PULL_STEP_DEG))
    cranks = np.radians(np.arange(0, 360, _CRANK_STEP_DEG))
    angles = list(product(pulls, cranks))
    if choice:
        angles.append((math.radians(choice.pull_deg), math.radians(choice.crank_deg)))
    states = np.array([flyby.outgoing_state(moon, speed, *pair) for pair in angles])
    perigees_km, apogees_km = elements.batch_apsides(states, rules.earth_mu_km3_s2)
    allowed = (states[:, 3:] - moon[3:]) @ incoming >= speed**2 * math.cos(
        world.max_turn_rad(rules, speed)
    )
    allowed &= perigees_km > _LOWEST_PERIGEE * rules.min_range_km
    allowed &= apogees_km < _HIGHEST_APOGEE * rules.max_range_km
    return states, allowed


def flyby_towards(
    arrival: Trajectory, target: TargetOrbit, choice: FlybyChoice | None = None
) -> Array:
    """The allowed outgoing state nearest to the target orbit, or to the user's choice."""
    states, allowed = flyby_outcomes(arrival, choice)
    costs = np.linalg.norm(states - states[-1], axis=1) if choice else target.distance(states)
    return states[np.argmin(costs + _BROKEN_LIMIT_COST * ~allowed)]


def feedback_thrust_n(distance: Callable[[Array], Array], state: Array, size_n: float) -> Array:
    """The thrust that shrinks a distance fastest. `distance` takes any batch of states."""
    distances = distance(state[:6] + _VELOCITY_NUDGES)
    slope = distances[1:] - distances[0]
    return -size_n * slope / max(float(np.linalg.norm(slope)), 1e-30)


def steer_to_orbit(
    flight: Flight, target: TargetOrbit, until_mjd: float, throttle: float
) -> Flight:
    """Thrust down the slope of the distance to the target, on the slow part of each revolution.

    The result only nears the target and may break any limit; it is where the optimiser starts.
    """
    rules = flight.rules
    while flight.mjd < until_mjd:
        state = flight.state[:6]
        near = min(1.0, _GAIN * float(target.distance(state)))
        high = np.linalg.norm(state[:3]) > _SLOW_RANGE * elements.semi_major_axis_km(
            state, target.mu
        )
        size_n = rules.max_thrust_n * throttle * near * high
        days = kepler.anomaly_step_s(state, _STEP_RAD, target.mu, rules.max_range_km) / DAY_S
        flight.thrust(feedback_thrust_n(target.distance, state, size_n), flight.mjd + days)
    return flight
