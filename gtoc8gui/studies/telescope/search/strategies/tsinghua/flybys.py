"""From launch to the flybys that leave two spacecraft mirrored and the third in the ecliptic.

The first spacecraft meets the Moon at one node and takes the Moon's own ellipse, tilted about the
node line, to the other. The second arrives there straight from its spiral, and they leave as mirror
images. The third meets the Moon half a month later, on the opposite side.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.vectors import angle_between, norm, unit
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.indirect.transfer import (
    AngleGrid,
    FixedTimeTransfer,
    solve_transfer,
    within_limits,
)
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.launch import Launch, Spiral, aim_at_moon
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.studies.telescope.search.strategies.tsinghua.used_range import used_range_km

MIRROR = np.array([1.0, 1.0, -1.0])

_THROTTLE_CUTS = (1.0, 0.99, 0.98, 0.97, 0.96, 0.95)
"""Each gives the second spacecraft another v-infinity, for the first to match."""
_LOWEST_APOGEE, _LOWEST_FIRST_APOGEE, _APOGEES_TRIED = 1.05, 1.1, 4
"""After a flyby, in distances of the Moon. Chosen by trial on the official rules."""


@dataclass(frozen=True, eq=False)
class Departures:
    """Three trajectories from launch. Each ends just after its last flyby."""

    trajectories: tuple[Trajectory, Trajectory, Trajectory]
    first_flyby_mjd: float

    @property
    def start_mjd(self) -> float:
        return min(trajectory.start_mjd for trajectory in self.trajectories)


def depart(rules: Rules, settings: TsinghuaSettings, choice: LaunchChoice | None) -> Departures:
    """Without a choice of launch, the node from which the mirrored pair sets out soonest."""
    choices = [choice] if choice else [LaunchChoice(node="descending"), LaunchChoice()]
    found, failures = [], []
    for option in choices:
        try:
            found.append(_depart_by(rules, settings, option))
        except InfeasibleError as error:
            failures.append(error)
    if not found:
        raise failures[0]
    return min(found, key=lambda each: each.trajectories[0].end_mjd - each.start_mjd)


def _depart_by(rules: Rules, settings: TsinghuaSettings, choice: LaunchChoice) -> Departures:
    first = aim_at_moon(rules, choice)
    other_node = "ascending" if choice.node == "descending" else "descending"
    for cut in _THROTTLE_CUTS:
        slower = choice.model_copy(update={"node": other_node, "throttle": cut * choice.throttle})
        second = _next_launch(rules, slower, first.arrival_mjd)
        if pair := _mirrored_pair(first, second, settings):
            third = _next_launch(rules, choice, second.arrival_mjd)
            for velocity in _outgoing_velocities(third, settings, 0.0):
                flat = Flight.after(third.trajectory).flyby(velocity).trajectory()
                return Departures((*pair, flat), first.arrival_mjd)
    raise InfeasibleError(
        "no flybys leave two spacecraft mirrored in the ecliptic with "
        f"{named(rules, 'min_flyby_altitude_km', 'min_v_infinity_km_s', 'max_thrust_n')}; "
        f"try another launch, or a lower {named(settings, 'flyby_inclination_deg')}"
    )


def _next_launch(rules: Rules, choice: LaunchChoice, after_mjd: float) -> Launch:
    """Only the mission's first launch has to be within the window."""
    passages_mjd = world.node_passages_mjd(rules, choice.node)
    for arrival_mjd in passages_mjd[passages_mjd > after_mjd]:
        spiral = Spiral(rules, choice, norm(world.moon_states(rules, arrival_mjd)))
        launch = spiral.aim(arrival_mjd)
        if launch.launch_mjd >= rules.epoch_mjd:
            return launch
    raise InfeasibleError(
        f"{named(rules, 'duration_days')} ends before all three have passed the Moon"
    )


def _mirrored_pair(
    first: Launch, second: Launch, settings: TsinghuaSettings
) -> tuple[Trajectory, Trajectory] | None:
    tilt_rad = math.radians(settings.flyby_inclination_deg)
    for inclination_rad in (tilt_rad, -tilt_rad):
        for velocity in _outgoing_velocities(second, settings, inclination_rad):
            if upper := _cross_to_other_node(first, second.arrival_mjd, MIRROR * velocity):
                return upper, Flight.after(second.trajectory).flyby(velocity).trajectory()
    return None


def _can_turn(rules: Rules, moon: Array, incoming: Array, outgoing: Array) -> bool:
    before, after = incoming - moon[3:], outgoing - moon[3:]
    fast_enough = norm(before) >= rules.min_v_infinity_km_s
    return fast_enough and angle_between(before, after) < world.max_turn_rad(rules, norm(before))


def _outgoing_velocities(
    launch: Launch, settings: TsinghuaSettings, inclination_rad: float
) -> Iterator[Array]:
    """Those that a flyby can give, for the wanted apogee and then for lower ones."""
    rules, moon = launch.trajectory.rules, launch.moon_state
    highest_km = max(
        settings.flyby_apogee_share * used_range_km(rules), _LOWEST_FIRST_APOGEE * norm(moon)
    )
    for apogee_km in np.linspace(highest_km, _LOWEST_APOGEE * norm(moon), _APOGEES_TRIED):
        velocity = _velocity_for_apogee(launch, apogee_km, inclination_rad)
        if velocity is not None and _can_turn(rules, moon, launch.arrival_state[3:6], velocity):
            yield velocity


def _velocity_for_apogee(launch: Launch, apogee_km: float, inclination_rad: float) -> Array | None:
    """The outbound velocity with the launch's v-infinity, if there is one."""
    moon, mu = launch.moon_state, launch.trajectory.rules.earth_mu_km3_s2
    outward = unit(moon * np.array([1.0, 1.0, 0.0, 0.0, 0.0, 0.0]))
    across = math.cos(inclination_rad) * np.array([-outward[1], outward[0], 0.0])
    across[2] = math.sin(inclination_rad)
    # Energy and angular momentum together put the two components on an ellipse.
    most_outward = math.sqrt(2 * mu * (1 / norm(moon) - 1 / apogee_km))
    most_across = most_outward / math.sqrt(1 - (norm(moon) / apogee_km) ** 2)

    def velocity(angle_rad: float) -> Array:
        return most_outward * math.sin(angle_rad) * outward + (
            most_across * math.cos(angle_rad) * across
        )

    def excess_km_s(angle_rad: float) -> float:
        return norm(velocity(angle_rad) - moon[3:]) - norm(launch.v_infinity_km_s)

    if not excess_km_s(0.0) < 0 < excess_km_s(math.pi / 2):
        return None
    return velocity(brentq(excess_km_s, 0.0, math.pi / 2, xtol=1e-15))


def _tilted(moon: Array, axis: Array, v_infinity_km_s: float) -> Array:
    """The Moon's state on its own ellipse turned about the node line, to get this v-infinity."""
    across_km_s = np.linalg.norm(np.cross(axis, moon[3:]))
    angle_rad = 2 * math.asin(min(v_infinity_km_s / (2 * across_km_s), 1.0))
    return np.concatenate([moon[:3], Rotation.from_rotvec(angle_rad * axis).apply(moon[3:])])


def _cross_to_other_node(first: Launch, arrival_mjd: float, outgoing: Array) -> Trajectory | None:
    """Two flybys, and between them the thrust that matches v-infinity to `outgoing` (Eq. 11)."""
    rules, moon = first.trajectory.rules, world.moon_states(first.trajectory.rules, arrival_mjd)
    for axis in (unit(moon), -unit(moon)):
        leaving = _tilted(first.moon_state, axis, norm(first.v_infinity_km_s))
        target = _tilted(moon, axis, norm(outgoing - moon[3:]))
        if not (
            _can_turn(rules, first.moon_state, first.arrival_state[3:6], leaving[3:])
            and _can_turn(rules, moon, target[3:], outgoing)
        ):
            continue
        flight = Flight.after(first.trajectory).flyby(leaving[3:])
        guide = Flight(rules, flight.mjd, flight.state).coast(arrival_mjd).trajectory()
        epochs_mjd = AngleGrid(guide).epochs_mjd(flight.mjd, arrival_mjd)
        link = solve_transfer(FixedTimeTransfer(rules, flight.state, epochs_mjd, target))
        if link and within_limits(link.trajectory):
            return flight.follow(link.trajectory).flyby(outgoing).trajectory()
    return None
