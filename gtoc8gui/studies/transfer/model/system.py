"""The bodies that a scenario means, and stand-ins for them where its files are not at hand."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.dates import DAY_S, JD_MINUS_MJD
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.files.places import typed_path
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import ECLIPTIC, OWN_FRAME, TransferMission
from gtoc8gui.studies.transfer.model.moons.systems import moon_system
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.orbit import orbit_of

BodyStates = Mapping[tuple[str, float], Array]
"""By a body's name and an MJD."""


def with_small_bodies(system: BodySystem, bodies: Iterable[Body]) -> BodySystem:
    """Adds the small ones among those bodies that it lacks."""
    known = set(system.names)
    added = {body.name: body for body in bodies if orbit_of(body) and body.name not in known}
    return BodySystem(system.centre, (*system.bodies, *added.values()))


def built_in_system(scenario: TransferScenario) -> BodySystem:
    """The moons of a tour, or else the planets; with the scenario's least altitudes."""
    if scenario.moons:
        return with_altitudes(moon_system(scenario.moons.route), scenario)
    spk = scenario.system.spk
    return with_altitudes(solar_system(spk and typed_path(spk)), scenario)


def elements_epoch_mjd(scenario: TransferScenario) -> float:
    return scenario.system.elements_epoch_jd - JD_MINUS_MJD


def with_altitudes(system: BodySystem, scenario: TransferScenario) -> BodySystem:
    asked = scenario.limits.min_altitude_km or {}
    bodies = (
        replace(body, min_altitude_km=asked[body.name]) if body.name in asked else body
        for body in system.bodies
    )
    return BodySystem(system.centre, tuple(bodies))


def system_for(mission: TransferMission) -> BodySystem:
    """The bodies of its scenario, with no need of a catalogue or the user's own tables."""
    if tour := mission.scenario.moons:
        return with_altitudes(moon_system(tour.route, mission.events), mission.scenario)
    if mission.scenario.system.is_own:
        return mission.constants
    return with_small_bodies(built_in_system(mission.scenario), mission.constants.bodies)


def mission_of(
    scenario: TransferScenario,
    system: BodySystem,
    itinerary: Itinerary,
    front: Iterable[Itinerary] = (),
    shortlist: Iterable[Itinerary] = (),
) -> TransferMission:
    front, shortlist = tuple(front), tuple(shortlist)
    if scenario.system.is_own:
        return TransferMission(scenario, system, itinerary, front, OWN_FRAME, shortlist)
    names = {name for route in (itinerary, *front, *shortlist) for name in route.bodies}
    bodies = (
        replace(body, ephemeris=orbit_of(body)) for body in system.bodies if body.name in names
    )
    constants = BodySystem(system.centre, tuple(bodies))
    return TransferMission(scenario, constants, itinerary, front, ECLIPTIC, shortlist)


def states_at(system: BodySystem, visits: Iterable[tuple[str, float]]) -> BodyStates:
    """Each body is asked once, which is far quicker than once for each date."""
    dates: dict[str, list[float]] = {}
    for name, mjd in dict.fromkeys(visits):
        dates.setdefault(name, []).append(mjd)
    return {
        (name, mjd): state
        for name, each in dates.items()
        for mjd, state in zip(each, system[name].state(each), strict=True)
    }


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


def revolutions_along(events: Sequence[Event], mu: float) -> float:
    """The sum over the arcs between them of their time in periods."""
    return sum(
        (after.mjd - event.mjd) / period_days(event.leaving_state, mu)
        for event, after in pairwise(events)
    )


@dataclass(frozen=True)
class _RecordedEphemeris:
    """The conic through a body's state at the nearest of its events."""

    events: tuple[Event, ...]
    mu_km3_s2: float

    def states(self, mjd: Array) -> Array:
        nearest = np.abs(mjd[:, None] - [event.mjd for event in self.events]).argmin(axis=1)
        states = np.empty((len(mjd), 6))
        for index, event in enumerate(self.events):
            state, near = event.body_state, nearest == index
            states[near] = propagate_samples(state, (mjd[near] - event.mjd) * DAY_S, self.mu_km3_s2)
        return states


def bodies_to_draw(mission: TransferMission) -> dict[str, Body]:
    """Those visited, and any others that are known throughout the mission."""
    span_mjd, visited = (mission.events[0].mjd, mission.events[-1].mjd), mission.itinerary.bodies
    try:
        wanted = (x for x in system_for(mission).bodies if not orbit_of(x) or x.name in visited)
        bodies = {x.name: x for x in wanted if is_known(x, *span_mjd)}
    except InputError:
        bodies = {}
    for name in visited:
        if name not in bodies:
            events = tuple(event for event in mission.events if event.body == name)
            ephemeris = _RecordedEphemeris(events, mission.mu_km3_s2)
            bodies[name] = replace(mission.constants[name], ephemeris=ephemeris)
    return bodies
