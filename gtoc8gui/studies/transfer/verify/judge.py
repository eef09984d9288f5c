"""Every check of a transfer: its arcs, its events, its bodies and its scenario's limits."""

import math
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, zip_longest

from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.checks import Check, Checklist
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.orbit import is_perturbed, orbit_of
from gtoc8gui.studies.transfer.model.summary import body_title, event_title, spk_name
from gtoc8gui.studies.transfer.model.system import BodyStates, states_at, system_for, with_altitudes
from gtoc8gui.studies.transfer.verify.coasting import Coast, coast
from gtoc8gui.studies.transfer.verify.costs import due_km_s, highest_pass_km
from gtoc8gui.studies.transfer.verify.moons import MoonChecklist, moon_checks
from gtoc8gui.studies.transfer.verify.small_bodies import small_body_checks
from gtoc8gui.studies.transfer.verify.wishes import wish_checks

POSITION_KM, VELOCITY_KM_S = 1.0, 1e-6
METHOD = (
    "Each arc was flown again from its first event by a propagator that the search does not use, "
    "and must reach the next within 1 km and 1 mm/s. Each body was looked up again in the "
    "ephemeris, and each cost and altitude worked out from the velocities. The other routes of "
    "the front are not part of this verdict."
)


def verify_mission(mission: TransferMission) -> Checklist:
    checks = [*_route_checks(mission), *_constant_checks(mission)]
    try:
        checks += list(_body_checks(mission, system_for(mission), {}))
    except InputError as error:
        return Checklist(
            tuple(checks),
            f"The planets' states were taken on trust, for want of {spk_name(mission)} "
            f"({error.cause}). Put that file beside the mission file to check them.",
        )
    return (MoonChecklist if mission.scenario.moons else Checklist)(tuple(checks))


def first_breaches(
    scenario: TransferScenario, system: BodySystem, routes: Sequence[Itinerary]
) -> Iterator[Check | None]:
    """For each of many routes that a search found in that system; None for a valid one."""
    visits = ((x.body, x.mjd) for route in routes for x in route.events if x.body)
    states = states_at(system, visits)
    for route in routes:
        mission = TransferMission(scenario, system, route)
        checks = chain(_route_checks(mission), _body_checks(mission, system, states))
        yield next((check for check in checks if not check.holds), None)


def _route_checks(mission: TransferMission) -> Iterator[Check]:
    coasts = [_fly(start, end, mission.mu_km3_s2) for start, end in pairwise(mission.events)]
    yield from _arc_checks(mission, coasts)
    yield from _event_checks(mission)
    yield from moon_checks(mission)
    yield from wish_checks(mission, coasts)
    yield from small_body_checks(mission)


def _fly(start: Event, end: Event, mu: float) -> Coast | None:
    """None for a stay."""
    if start.kind == "arrival":
        return None
    return coast(start.position_km, start.velocity_out_km_s, (end.mjd - start.mjd) * DAY_S, mu)


def _near(
    rule: str, subject: str, state: Sequence[Sequence[float]], wanted: Sequence[Sequence[float]]
) -> Iterator[Check]:
    miss_km, miss_km_s = map(math.dist, state, wanted)
    yield Check(f"{rule} in position", subject, miss_km, "at most", POSITION_KM, "km")
    yield Check(f"{rule} in velocity", subject, miss_km_s, "at most", VELOCITY_KM_S, "km/s")


def _arc_checks(mission: TransferMission, coasts: Sequence[Coast | None]) -> Iterator[Check]:
    for number, (flown, end) in enumerate(zip(coasts, mission.events[1:], strict=True), 1):
        if flown:
            arc, state = f"Arc {number}", (flown.position_km, flown.velocity_km_s)
            yield from _near("arc's miss", arc, state, (end.position_km, end.velocity_in_km_s))


def _may_follow(before: Event, event: Event) -> bool:
    if event.kind == "launch" or before.kind == "arrival":
        stays = (before.kind, event.kind, before.body) == ("arrival", "launch", event.body)
        return stays and event.mjd > before.mjd
    return event.mjd > before.mjd


def _event_checks(mission: TransferMission) -> Iterator[Check]:
    events = mission.events
    ending = "flyby" if mission.scenario.inclination else "arrival"
    ending = "encounter" if mission.scenario.asteroids else ending
    beginning = "flyby" if mission.scenario.moons else "launch"
    misplaced = (events[0].kind != beginning) + (events[-1].kind != ending)
    misplaced += sum(not _may_follow(*pair) for pair in pairwise(events))
    yield Check("count of misplaced events", "Mission", misplaced, "at most", 0)
    for event in events:
        title, error = event_title(event), event.cost_km_s - due_km_s(event, mission)
        yield Check("error in cost", title, abs(error), "at most", VELOCITY_KM_S, "km/s")
        at_rest = {"launch": event.velocity_in_km_s, "arrival": event.velocity_out_km_s}
        if event.kind in at_rest and event.body_velocity_km_s:
            speed = math.dist(at_rest[event.kind], event.body_velocity_km_s)
            yield Check("speed while at the body", title, speed, "at most", VELOCITY_KM_S, "km/s")
        if event.kind == "flyby" and event.body:
            body = mission.constants[event.body]
            height_km = highest_pass_km(event, body, event.cost_km_s + VELOCITY_KM_S)
            if height_km != math.inf:
                yield Check("altitude", title, height_km, "at least", body.min_altitude_km, "km")


def _constant_checks(mission: TransferMission) -> Iterator[Check]:
    """A user's own system is what the mission says it is, but for the scenario's altitudes."""
    stored, scenario = mission.constants, mission.scenario
    true = with_altitudes(stored if scenario.system.is_own else solar_system(), scenario)
    true = system_for(mission) if scenario.moons else true

    def constants(body: Body) -> tuple[object, ...]:
        return body.name, body.mu_km3_s2, body.radius_km, body.min_altitude_km

    known = {body.name: body for body in true.bodies}
    for body in stored.bodies:  # a small body is what its elements say, and has no pull
        orbit, rule = orbit_of(body), scenario.system.perturbed
        if orbit and scenario.catalogue and body.name not in known:
            as_asked = orbit.perturbed == is_perturbed(orbit.comet, rule)
            known |= {body.name: Body(body.name, radius_km=body.radius_km)} if as_asked else {}
    pairs = [(x, known.get(x.name)) for x in stored.bodies]
    for body, real in ((stored.centre, true.centre), *pairs):
        wrong = sum(
            a != b for a, b in zip_longest(constants(body), constants(real) if real else ())
        )
        yield Check("count of wrong constants", body_title(body.name), wrong, "at most", 0)


def _body_checks(
    mission: TransferMission, system: BodySystem, known: BodyStates
) -> Iterator[Check]:
    """Raises `InputError` only if the user's own file has no answer."""
    for event in mission.events:
        if event.body and event.body in system and event.body_velocity_km_s:
            try:
                found = known.get((event.body, event.mjd))
                state = (system[event.body].state(event.mjd) if found is None else found).tolist()
            except InputError:
                if mission.scenario.system.spk:
                    raise
                state = [math.nan] * 6
            stated = event.position_km, event.body_velocity_km_s
            yield from _near("body's error", event_title(event), stated, (state[:3], state[3:]))
