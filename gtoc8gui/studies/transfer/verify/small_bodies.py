"""Whether an asteroid tour or a sample return is the one that its scenario asks for."""

import math
from collections.abc import Iterator, Sequence

from gtoc8gui.core.bodies import Body
from gtoc8gui.core.checks import Check, checks_within
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.small_bodies.orbit import orbit_of
from gtoc8gui.studies.transfer.model.small_bodies.settings import (
    ENTRY_ALTITUDE_KM,
    AsteroidSettings,
    BodyFilter,
    CometSettings,
)
from gtoc8gui.studies.transfer.model.small_bodies.tour import is_called

_DECIMALS = 9
"""Rounding must not put a figure past its limit."""


def small_body_checks(mission: TransferMission) -> Iterator[Check]:
    if mission.scenario.asteroids:
        yield from _tour_checks(mission, mission.scenario.asteroids)
    if mission.scenario.comet:
        yield from _return_checks(mission, mission.scenario.comet)


def _none(what: str, count: int) -> Check:
    return Check(f"count of {what}", "Mission", count, "at most", 0)


def _flyby_checks(
    subject: str, events: Sequence[Event], given: int, settings: AsteroidSettings | CometSettings
) -> Iterator[Check]:
    """The first so many flybys are the scenario's legs, which are checked as such."""
    planets = [event.body for event in events if event.kind == "flyby"]
    yield Check("count of flybys", subject, len(planets), "at most", settings.max_flybys)
    others = sum(name not in settings.via for name in planets[given:])
    yield Check("count of flybys of other planets", subject, others, "at most", 0)


def _tour_checks(mission: TransferMission, settings: AsteroidSettings) -> Iterator[Check]:
    events = mission.events
    names = [str(event.body) for event in events if event.kind == "encounter"]
    passed = [body for name in dict.fromkeys(names) if orbit_of(body := mission.constants[name])]
    yield Check("count of different asteroids", "Mission", len(passed), "at least", settings.count)
    yield Check("count of encounters", "Mission", len(names), "at most", settings.count)
    yield _none("stays", sum(event.kind == "arrival" for event in events))
    yield from _flyby_checks("Mission", events, len(mission.scenario.legs), settings)

    def is_passed(word: str) -> bool:
        return any(is_called(body, word) for body in passed)

    yield _none("required asteroids missed", sum(not is_passed(x) for x in settings.required))
    yield _none("forbidden asteroids passed", sum(map(is_passed, settings.forbidden)))
    free = [body for body in passed if not any(is_called(body, x) for x in settings.required)]
    yield _none("asteroids outside the filter", sum(not _passes(x, settings.filter) for x in free))


def _passes(body: Body, limits: BodyFilter) -> bool:
    orbit = orbit_of(body)
    assert orbit
    e = orbit.eccentricity
    figures = (
        (limits.diameter_km, 2 * body.radius_km or math.nan),
        (limits.axis_au, orbit.perihelion_au / (1 - e) if e < 1 else math.inf),
        (limits.eccentricity, e),
        (limits.inclination_deg, math.degrees(orbit.inclination_rad)),
    )
    return all(ends[0] - 1e-9 <= value <= ends[1] + 1e-9 for ends, value in figures if ends)


def _return_checks(mission: TransferMission, settings: CometSettings) -> Iterator[Check]:
    events = mission.events
    arrivals = [k for k, event in enumerate(events) if event.kind == "arrival"]
    wanted = [settings.body, mission.scenario.launch.origin]
    wrong = [events[k].body for k in arrivals] != wanted
    yield _none("returns with a wrong stay or end", int(wrong))
    if wrong:
        return
    out, home = events[: arrivals[0] + 1], events[arrivals[0] + 1 :]
    days = round(home[0].mjd - out[-1].mjd, _DECIMALS)
    yield from checks_within("stay", "Mission", days, settings.stay_days, "days")
    for subject, way, given in (
        ("Way out", out, len(mission.scenario.legs)),
        ("Way home", home, 0),
    ):
        days = round(way[-1].mjd - way[0].mjd, _DECIMALS)
        yield Check("time of the way", subject, days, "at most", settings.max_way_days, "days")
        yield from _flyby_checks(subject, way, given, settings)
    planet = mission.constants[wanted[1]]
    fall = planet.mu_km3_s2 / (planet.radius_km + ENTRY_ALTITUDE_KM)
    speed = math.sqrt((events[-1].v_infinity_in_km_s or 0.0) ** 2 + 2 * fall)
    yield Check("entry speed", "Arrival", speed, "at most", settings.max_entry_speed_km_s, "km/s")
