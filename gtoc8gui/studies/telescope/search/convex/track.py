"""A spacecraft as the optimiser sees it: nodes a fixed eccentric anomaly apart, time as a state.

On such a grid a change of phase is a change of the nodes' times, which is nearly linear, and a
perigee pass keeps its nodes however much it moves in time.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from gtoc8gui.astro import kepler
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.convex.units import DAY, LENGTH_KM, earth_mu

Start = Literal["launch", "flyby", "fixed", "free"]


@dataclass(frozen=True, eq=False)
class TrackLeg:
    """From one flyby to the next. An elastic leg may stretch all its steps alike."""

    nodes: Array
    throttles: Array
    steps_rad: Array
    elastic: bool


@dataclass(frozen=True, eq=False)
class Sequel:
    """A trajectory that a track rejoins at one date, and that stays as it is from then on.

    A spacecraft that arrives heavier or lighter flies the same path with all its thrust scaled in
    proportion, so only the engine and the tank limit its mass.
    """

    trajectory: Trajectory
    mjd: float

    @cached_property
    def state(self) -> Array:
        return self.trajectory.states_at(self.mjd)

    @property
    def least_mass_kg(self) -> float:
        final_kg = self.trajectory.leaving_states[-1, MASS]
        return float(self.state[MASS] * self.trajectory.rules.min_mass_kg / final_kg)

    @cached_property
    def most_mass_kg(self) -> float:
        thrusts_n = self.trajectory.thrusts_n[self.trajectory.epochs_mjd[1:] > self.mjd]
        peak_n = np.linalg.norm(thrusts_n, axis=1).max(initial=0.0)
        limit_n = self.trajectory.rules.max_thrust_n
        return float(self.state[MASS] * limit_n / peak_n) if peak_n else np.inf


@dataclass(frozen=True, eq=False)
class Track:
    """Legs joined by flybys.

    A "launch" start leaves the parking orbit when and where it likes, by an impulse of fixed size.
    A "flyby" or "fixed" one goes on from the end of `prefix`, which stays as it is, with or without
    a flyby. A "free" one is left to a goal. With a `sequel`, the last leg is elastic.
    """

    legs: tuple[TrackLeg, ...]
    start: Start
    start_mass_kg: float
    prefix: Trajectory | None = None
    impulse_km_s: float = 0.0
    max_throttle: float = 1.0
    day_price: float = 0.003
    """The cost of a day of full thrust."""
    sequel: Sequel | None = None

    @property
    def last_node(self) -> Array:
        return self.legs[-1].nodes[-1]

    def with_last_leg(self, leg: TrackLeg) -> "Track":
        return replace(self, legs=(*self.legs[:-1], leg))


def step_durations(rules: Rules, nodes: Array, steps_rad: Array) -> tuple[Array, Array, Array]:
    """The days that `kepler.anomaly_step_s` gives, and their derivatives by state and by step."""
    mu = earth_mu(rules)
    position, velocity = nodes[:, :3], nodes[:, 3:6]
    distance = np.linalg.norm(position, axis=1, keepdims=True)
    least = LENGTH_KM / (2 * rules.max_range_km)
    inverse_axis = np.maximum(2 / distance - np.sum(velocity**2, 1, keepdims=True) / mu, least)
    axis_slope = np.hstack([-2 * position / distance**3, -2 * velocity / mu]) * (
        inverse_axis > least
    )
    e_cos = 1 - distance * inverse_axis
    cos_slope = -distance * axis_slope
    cos_slope[:, :3] -= inverse_axis * position / distance
    root = np.sqrt(inverse_axis / mu)
    e_sin = root * np.sum(position * velocity, 1, keepdims=True)
    sin_slope = root * np.hstack([velocity, position]) + e_sin / (2 * inverse_axis) * axis_slope
    step = steps_rad[:, None]
    sin, cos, per_rad = np.sin(step), np.cos(step), 1 / np.sqrt(mu * inverse_axis**3)
    days = per_rad * (step - e_cos * sin + e_sin * (1 - cos))
    by_state = per_rad * ((1 - cos) * sin_slope - sin * cos_slope)
    by_state -= 1.5 * days / inverse_axis * axis_slope
    return days[:, 0], by_state, (per_rad * (1 - e_cos * cos + e_sin * sin))[:, 0]


def moved_nodes(rules: Rules, nodes: Array, changes: Array) -> Array:
    """Nodes after a step, bent so that range and energy change as the linear model expects.

    A plain sum would turn a small rotation of a perigee node into a large change of period.
    """
    mu = earth_mu(rules)
    position, velocity = nodes[:, :3], nodes[:, 3:6]
    distance = np.linalg.norm(position, axis=1)
    rise = np.sum(position * changes[:, :3], 1) / distance
    energy = (
        np.sum(velocity * (velocity / 2 + changes[:, 3:6]), 1)
        - mu * (distance - rise) / distance**2
    )
    moved = nodes + changes
    new_distance = np.maximum(distance + rise, distance / 2)
    moved[:, :3] *= (new_distance / np.linalg.norm(moved[:, :3], axis=1))[:, None]
    plain_squared = np.sum(moved[:, 3:6] ** 2, 1)
    speed_squared = np.maximum(2 * (energy + mu / new_distance), plain_squared / 2)
    moved[:, 3:6] *= np.sqrt(speed_squared / plain_squared)[:, None]
    return moved


def ending_after(rules: Rules, leg: TrackLeg, day: float) -> TrackLeg:
    """The leg cut, or lengthened by coasting, so that its last segment holds a day."""
    count = max(int(np.searchsorted(leg.nodes[:-1, DAY], day)), 1)
    nodes, step_rad = list(leg.nodes[: count + 1]), float(np.median(leg.steps_rad))
    mu, max_axis = earth_mu(rules), 2 * rules.max_range_km / LENGTH_KM
    while nodes[-1][DAY] < day:  # in the optimiser's units, as `mu` is
        days = kepler.anomaly_step_s(nodes[-1], step_rad, mu, max_axis)
        nodes.append(kepler.propagate(nodes[-1], days, mu))
        nodes[-1][DAY] += days
    added = len(nodes) - 1 - count
    throttles = np.vstack([leg.throttles[:count], np.zeros((added, 3))])
    return TrackLeg(
        np.array(nodes), throttles, np.append(leg.steps_rad[:count], [step_rad] * added), False
    )
