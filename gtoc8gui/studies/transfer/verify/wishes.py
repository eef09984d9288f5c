"""Whether a route is the one that its scenario asks for, and within its limits."""

import math
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.checks import Check, checks_within
from gtoc8gui.core.dates import DAY_S, mjd_of
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import turns_of
from gtoc8gui.studies.transfer.model.summary import event_title
from gtoc8gui.studies.transfer.verify.coasting import Coast, apsides_km, coast

# An MJD is rounded to 1e-11 days, which must not put a date or a duration past its limit.
_DAY_DECIMALS = 9
# Nor must rounding do that to a speed that is exactly at its limit.
_SPEED_DECIMALS = 11


def wish_checks(mission: TransferMission, coasts: Sequence[Coast | None]) -> Iterator[Check]:
    """`coasts` has one for each pair of events: None for a stay."""
    yield from _end_checks(mission)
    yield from _distance_checks(mission, coasts)
    yield from _sequence_checks(mission)
    yield from _leg_checks(mission, coasts)


def _at_most(
    rule: str, subject: str, value: float, limit: float | None, unit: str = ""
) -> Iterator[Check]:
    if limit is not None:
        yield Check(rule, subject, value, "at most", limit, unit)


def _end_checks(mission: TransferMission) -> Iterator[Check]:
    scenario, first, last = mission.scenario, mission.events[0], mission.events[-1]
    launch, limits = scenario.launch, scenario.limits
    window_mjd = [mjd_of(day) for day in launch.dates or ()]
    yield from checks_within(
        "launch date", "Launch", round(first.mjd, _DAY_DECIMALS), window_mjd, "MJD"
    )
    speed = round(first.v_infinity_out_km_s or 0.0, _SPEED_DECIMALS)
    yield from checks_within("launch v-infinity", "Launch", speed, launch.v_infinity_km_s, "km/s")
    yield from _at_most("C3", "Launch", mission.c3_km2_s2, limits.max_c3_km2_s2, "km²/s²")
    speed, most = last.v_infinity_in_km_s or 0.0, scenario.arrival.max_v_infinity_km_s
    yield from _at_most("arrival v-infinity", "Arrival", speed, most, "km/s")
    days = round(mission.duration_days, _DAY_DECIMALS)
    yield from _at_most("duration", "Mission", days, limits.max_duration_days, "days")
    for flyby in (event for event in mission.events if event.kind == "flyby"):
        title, defect = event_title(flyby), round(flyby.cost_km_s, _SPEED_DECIMALS)
        yield from _at_most("defect", title, defect, limits.max_defect_km_s, "km/s")
    if scenario.inclination and (least_deg := scenario.inclination.min_deg):
        reached_deg = mission.itinerary.inclination_deg
        yield Check("inclination", "Final orbit", reached_deg, "at least", least_deg, "deg")


def _distance_checks(mission: TransferMission, coasts: Sequence[Coast | None]) -> Iterator[Check]:
    limits, last = mission.scenario.limits, mission.events[-1]
    spans_km = {f"Arc {k}": (x.closest_km, x.farthest_km) for k, x in enumerate(coasts, 1) if x}
    if last.kind == "flyby":
        state = last.position_km, last.velocity_out_km_s
        spans_km["Final orbit"] = apsides_km(*state, mission.mu_km3_s2)
    surface_km = mission.constants.centre.radius_km
    for name, (near_km, far_km) in spans_km.items():
        yield Check("distance from the centre", name, near_km, "at least", surface_km, "km")
        if least_au := limits.min_distance_au:
            yield Check("least distance", name, near_km / AU_KM, "at least", least_au, "AU")
        yield from _at_most("most distance", name, far_km / AU_KM, limits.max_distance_au, "AU")


def _sequence_checks(mission: TransferMission) -> Iterator[Check]:
    scenario = mission.scenario
    ends = (event.body for event in mission.events if event.kind in ("flyby", "arrival"))
    bodies, given = [mission.events[0].body, *ends], scenario.given_bodies
    target, tour = scenario.target, scenario.inclination
    if tour:
        # Of the returns to the last body, as many as may be are taken for the tour's.
        whole = len(bodies)
        while len(bodies) > max(len(given), 2, whole - tour.max_resonant_legs):
            if bodies[-1] != bodies[-2]:
                break
            bodies.pop()
    fixed = bodies if scenario.goal == "legs" else bodies[: len(given)]
    wrong = sum(a != b for a, b in zip_longest(given, fixed))
    if target:
        wrong += bodies[-1] != target.body
        if target.via is not None:
            wrong += sum(name not in target.via for name in bodies[len(given) : -1])
        yield Check("count of flybys", "Mission", len(bodies) - 2, "at most", target.max_flybys)
    yield Check("count of bodies off the route", "Mission", wrong, "at most", 0)


def _leg_checks(mission: TransferMission, coasts: Sequence[Coast | None]) -> Iterator[Check]:
    """A leg runs from a launch or a flyby to the next flyby or arrival."""
    events, legs = mission.events, mission.scenario.legs
    starts = [k for k, event in enumerate(events) if event.kind in ("launch", "flyby")]
    ends = [k for k, event in enumerate(events) if event.kind in ("flyby", "arrival")]
    for number, (leg, start, end) in enumerate(zip(legs, starts, ends, strict=False), 1):
        name, days = f"Leg {number}", round(events[end].mjd - events[start].mjd, _DAY_DECIMALS)
        yield from checks_within("time of flight", name, days, leg.days, "days")
        turns = sum(flown.periods for flown in coasts[start:end] if flown)
        yield from checks_within("count of revolutions", name, turns // 1, leg.revolution_range)
        if leg.resonances:
            flown_turns = _body_turns(events[start], days, mission.mu_km3_s2), turns
            off = min(math.dist(turns_of(ratio), flown_turns) for ratio in leg.resonances)
            yield Check("distance from a resonance", name, off, "at most", 0.5, "turns")


def _body_turns(visit: Event, days: float, mu: float) -> float:
    own_km_s = visit.body_velocity_km_s or (0.0, 0.0, 0.0)
    return coast(visit.position_km, own_km_s, days * DAY_S, mu).periods
