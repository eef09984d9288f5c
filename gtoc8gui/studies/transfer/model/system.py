"""The bodies that a scenario means, and stand-ins for them where its files are not at hand."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario


def system_of(scenario: TransferScenario) -> BodySystem:
    """Raises `InputError` if a file that it names cannot be read."""
    return solar_system(os.path.expanduser(scenario.system.spk))  # noqa: PTH111 - it never raises


def constants_of(system: BodySystem, names: Iterable[str]) -> BodySystem:
    bodies = (replace(system[name], ephemeris=None) for name in dict.fromkeys(names))
    return BodySystem(system.centre, tuple(bodies))


def is_known(body: Body, *mjd: float) -> bool:
    try:
        body.state(mjd)
    except InputError:
        return False
    return True


def period_days(state: Array, mu: float) -> float:
    """Infinite for an open orbit."""
    inverse_axis = float(2 / np.linalg.norm(state[:3]) - state[3:] @ state[3:] / mu)
    return math.tau / math.sqrt(mu * inverse_axis**3) / DAY_S if inverse_axis > 0 else math.inf


@dataclass(frozen=True)
class _RecordedEphemeris:
    """The conic through a body's state at the nearest of its events."""

    events: tuple[Event, ...]
    mu_km3_s2: float

    def states(self, mjd: Array) -> Array:
        nearest = np.abs(mjd[:, None] - [event.mjd for event in self.events]).argmin(axis=1)
        states = np.empty((len(mjd), 6))
        for index, event in enumerate(self.events):
            state, near = np.r_[event.position_km, event.body_velocity_km_s], nearest == index
            states[near] = propagate_samples(state, (mjd[near] - event.mjd) * DAY_S, self.mu_km3_s2)
        return states


def bodies_to_draw(mission: TransferMission) -> dict[str, Body]:
    """Those visited, and any others that are known throughout the mission."""
    span_mjd = mission.events[0].mjd, mission.events[-1].mjd
    try:
        bodies = {x.name: x for x in system_of(mission.scenario).bodies if is_known(x, *span_mjd)}
    except InputError:
        bodies = {}
    for name in mission.itinerary.bodies:
        if name not in bodies:
            events = tuple(event for event in mission.events if event.body == name)
            ephemeris = _RecordedEphemeris(events, mission.mu_km3_s2)
            bodies[name] = replace(mission.constants[name], ephemeris=ephemeris)
    return bodies
