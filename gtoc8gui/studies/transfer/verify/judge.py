"""Every check of a transfer: its arcs, its events, its bodies and its scenario's limits."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest

from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.checks import Check, Checklist
from gtoc8gui.core.dates import DAY_S, mjd_of
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.summary import body_title, event_title, spk_name
from gtoc8gui.studies.transfer.model.system import system_of
from gtoc8gui.studies.transfer.verify.coasting import Coast, coast
from gtoc8gui.studies.transfer.verify.costs import due_km_s

POSITION_KM, VELOCITY_KM_S = 1.0, 1e-6
METHOD = (
    "Each arc was flown again from its first event by a propagator that the search does not use, "
    "and must reach the next within 1 km and 1 mm/s. Each body was looked up again in the "
    "ephemeris, and each cost worked out from the velocities. The other routes of the front are "
    "not part of this verdict."
)
# An MJD is rounded to 1e-11 days, which must not put a date or a duration past its limit.
_DAY_DECIMALS = 9


def verify_mission(mission: TransferMission) -> Checklist:
    coasts = [_fly(start, end, mission.mu_km3_s2) for start, end in pairwise(mission.events)]
    checks = [*_arc_checks(mission, coasts), *_event_checks(mission)]
    checks += [*_limit_checks(mission), *_leg_checks(mission, coasts)]
    checks += _constant_checks(mission.constants, solar_system())
    try:
        checks += list(_body_checks(mission, system_of(mission.scenario)))
    except InputError as error:
        return Checklist(
            tuple(checks),
            f"The planets' states were taken on trust, for want of {spk_name(mission)} "
            f"({error.cause}). Put that file beside the mission file to check them.",
        )
    return Checklist(tuple(checks))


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


def _within(
    rule: str, subject: str, value: float, ends: Sequence[float] | None, unit: str = ""
) -> Iterator[Check]:
    if ends:
        yield Check(rule, subject, value, "at least", ends[0], unit)
        yield Check(rule, subject, value, "at most", ends[1], unit)


def _arc_checks(mission: TransferMission, coasts: Sequence[Coast | None]) -> Iterator[Check]:
    surface_km = mission.constants.centre.radius_km
    for number, (flown, end) in enumerate(zip(coasts, mission.events[1:], strict=True), 1):
        if flown:
            arc, state = f"Arc {number}", (flown.position_km, flown.velocity_km_s)
            yield from _near("arc's miss", arc, state, (end.position_km, end.velocity_in_km_s))
            rule = "distance from the centre"
            yield Check(rule, arc, flown.closest_km, "at least", surface_km, "km")


def _may_follow(before: Event, event: Event) -> bool:
    if event.kind == "launch" or before.kind == "arrival":
        stays = (before.kind, event.kind, before.body) == ("arrival", "launch", event.body)
        return stays and event.mjd > before.mjd
    return event.mjd > before.mjd


def _event_checks(mission: TransferMission) -> Iterator[Check]:
    events = mission.events
    misplaced = (events[0].kind != "launch") + (events[-1].kind != "arrival")
    misplaced += sum(not _may_follow(*pair) for pair in pairwise(events))
    yield Check("count of misplaced events", "Mission", misplaced, "at most", 0)
    for event in events:
        title, error = event_title(event), event.cost_km_s - due_km_s(event, mission.constants)
        yield Check("error in cost", title, abs(error), "at most", VELOCITY_KM_S, "km/s")
        at_rest = {"launch": event.velocity_in_km_s, "arrival": event.velocity_out_km_s}
        if event.kind in at_rest and event.body_velocity_km_s:
            speed = math.dist(at_rest[event.kind], event.body_velocity_km_s)
            yield Check("speed while at the body", title, speed, "at most", VELOCITY_KM_S, "km/s")


def _limit_checks(mission: TransferMission) -> Iterator[Check]:
    launch, first = mission.scenario.launch, mission.events[0]
    window_mjd = [mjd_of(day) for day in launch.dates or ()]
    yield from _within("launch date", "Launch", round(first.mjd, _DAY_DECIMALS), window_mjd, "MJD")
    speed = first.v_infinity_out_km_s or 0.0
    yield from _within("launch v-infinity", "Launch", speed, launch.v_infinity_km_s, "km/s")
    if most_days := mission.scenario.limits.max_duration_days:
        days = round(mission.duration_days, _DAY_DECIMALS)
        yield Check("duration", "Mission", days, "at most", most_days, "days")


def _leg_checks(mission: TransferMission, coasts: Sequence[Coast | None]) -> Iterator[Check]:
    """A leg runs from a launch or a flyby to the next flyby or arrival."""
    events, scenario = mission.events, mission.scenario
    starts = [k for k, event in enumerate(events) if event.kind in ("launch", "flyby")]
    ends = [k for k, event in enumerate(events) if event.kind in ("flyby", "arrival")]
    wanted = [scenario.launch.origin, *(leg.to for leg in scenario.legs)]
    wrong = sum(a != b for a, b in zip_longest(wanted, (events[k].body for k in (0, *ends))))
    yield Check("count of bodies off the route", "Mission", wrong, "at most", 0)
    for number, (leg, start, end) in enumerate(zip(scenario.legs, starts, ends, strict=False), 1):
        name, days = f"Leg {number}", round(events[end].mjd - events[start].mjd, _DAY_DECIMALS)
        yield from _within("time of flight", name, days, leg.days, "days")
        turns = sum(flown.periods for flown in coasts[start:end] if flown) // 1
        yield from _within("count of revolutions", name, turns, leg.revolution_range)


def _constant_checks(stored: BodySystem, true: BodySystem) -> Iterator[Check]:
    def constants(body: Body) -> tuple[object, ...]:
        return body.name, body.mu_km3_s2, body.radius_km, body.min_altitude_km

    known = {body.name: body for body in true.bodies}
    pairs = [(x, known.get(x.name)) for x in stored.bodies]
    for body, real in ((stored.centre, true.centre), *pairs):
        wrong = sum(
            a != b for a, b in zip_longest(constants(body), constants(real) if real else ())
        )
        yield Check("count of wrong constants", body_title(body.name), wrong, "at most", 0)


def _body_checks(mission: TransferMission, system: BodySystem) -> Iterator[Check]:
    """Raises `InputError` only if the user's own file has no answer."""
    for event in mission.events:
        if event.body and event.body in system and event.body_velocity_km_s:
            try:
                state = system[event.body].state(event.mjd).tolist()
            except InputError:
                if mission.scenario.system.spk:
                    raise
                state = [math.nan] * 6
            stated = event.position_km, event.body_velocity_km_s
            yield from _near("body's error", event_title(event), stated, (state[:3], state[3:]))
