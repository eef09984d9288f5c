"""The room that a scenario gives to the refinement of one route, and where that starts."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import mjd_of
from gtoc8gui.studies.transfer.model.costs import SpeedCost, arrival_cost, launch_cost
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.scenario import LegSettings, TransferScenario, turns_of
from gtoc8gui.studies.transfer.model.small_bodies.settings import CometSettings
from gtoc8gui.studies.transfer.model.system import period_days, revolutions_along
from gtoc8gui.studies.transfer.search.refining import layout
from gtoc8gui.studies.transfer.search.refining.hopping import aimed
from gtoc8gui.studies.transfer.search.refining.layout import BurnProblem
from gtoc8gui.studies.transfer.search.refining.problem import BurnLeg, BurnPlan
from gtoc8gui.studies.transfer.search.refining.tables import Span
from gtoc8gui.studies.transfer.search.sketch import allowed_distances_km

_LAUNCH_ROOM_DAYS, _LEG_ROOM = 45.0, 0.25
"""How far the launch and each leg's duration may move. Any more would make it another route."""
_LEAST_COAST_DAYS, _LEAST_COAST_SHARE = 1.0, 0.01
"""Between a burn and a visit, whichever is less."""
BURN_WEIGHT = 1.002
"""Or a burn on the last day would replace the arrival's v-infinity, to gain under 1 m/s."""
_MOST_BURNS = 8
_HARDLY_A_TURN = 0.05
"""So that a resonant leg does not get one more burn by rounding."""
_OFF_RESONANCE = 0.35
"""In turns of the body and of the spacecraft. Both together stay within half a turn."""
_INSIDE = 1e-9
"""Keeps a speed, worked out again from two velocities, within its limits."""

_STARTS = {
    "launch": layout.LAUNCH,
    "flyby": layout.FLYBY,
    "encounter": layout.ENCOUNTER,
    "arrival": layout.STAY,
}


def plan_for(
    scenario: TransferScenario, system: BodySystem, route: Itinerary, keep_duration: bool
) -> BurnPlan:
    mu, origin, target = system.centre.mu_km3_s2, system[route.bodies[0]], system[route.bodies[-1]]
    legs = [_leg_plan(events, system) for events in route.legs]
    for k, (events, asked) in enumerate(zip(route.legs, scenario.legs, strict=False)):
        legs[k] = _as_asked(legs[k], asked, events, mu)
    least, most = scenario.launch_range_km_s
    inside = min(_INSIDE, (most - least) / 2)
    legs[0] = replace(
        legs[0],
        launch_km_s=(least + inside, most - inside),
        launch_cost=launch_cost(scenario, origin),
    )
    most_km_s = scenario.arrival.max_v_infinity_km_s
    if scenario.comet:
        legs = _as_sample_return(legs, scenario.comet, route)
        most_km_s = scenario.comet.max_return_km_s(target)
    legs[-1] = replace(
        legs[-1],
        arrival_cost=arrival_cost(scenario, target),
        most_arrival_km_s=math.inf if most_km_s is None else most_km_s,
    )
    least_deg = 0.0
    if scenario.inclination:
        legs.append(BurnLeg(layout.FLYBY, target, (0.0, 0.0), burns=0))
        least_deg = scenario.inclination.min_deg or route.inclination_deg
    near_mjd = route.launch_mjd - _LAUNCH_ROOM_DAYS, route.launch_mjd + _LAUNCH_ROOM_DAYS
    window, most_days = scenario.launch.dates, scenario.limits.max_duration_days or math.inf
    return BurnPlan(
        mu,
        origin,
        _within(near_mjd, window and (mjd_of(window[0]), mjd_of(window[1]))),
        tuple(legs),
        min(most_days, route.duration_days) if keep_duration else most_days,
        allowed_distances_km(scenario, system),
        math.radians(least_deg),
        BURN_WEIGHT,
    )


def _as_asked(leg: BurnLeg, asked: LegSettings, events: tuple[Event, ...], mu: float) -> BurnLeg:
    if asked.revolution_range:
        leg = replace(leg, turns=(asked.revolution_range[0], asked.revolution_range[1] + 1))
    if asked.resonances:
        start, end = events[0], events[-1]
        year_days = period_days(start.body_state, mu)
        flown = (end.mjd - start.mjd) / year_days, revolutions_along(events, mu)
        years, turns = min(map(turns_of, asked.resonances), key=partial(math.dist, flown))
        near_days = (years - _OFF_RESONANCE) * year_days, (years + _OFF_RESONANCE) * year_days
        near_turns = turns - _OFF_RESONANCE, turns + _OFF_RESONANCE
        leg = replace(leg, days=_within(leg.days, near_days), turns=near_turns)
    return replace(leg, days=_within(leg.days, asked.days))


def _as_sample_return(legs: list[BurnLeg], asked: CometSettings, route: Itinerary) -> list[BurnLeg]:
    """The legs of each way share the time that it has to spare."""
    stay = [leg.start for leg in legs].index(layout.STAY)
    days = np.diff([visit.mjd for visit in route.visits])
    longest = np.empty(len(legs))
    for way in (slice(0, stay), slice(stay + 1, None)):
        longest[way] = days[way] * (asked.max_way_days - _INSIDE) / days[way].sum()
    return [
        replace(leg, days=asked.stay_days if k == stay else _within(leg.days, (0.0, longest[k])))
        for k, leg in enumerate(legs)
    ]


def _within(wanted: Span, allowed: Span | None) -> Span:
    first, last = np.clip(wanted, *allowed).tolist() if allowed else wanted
    return first, last


def _leg_plan(events: tuple[Event, ...], system: BodySystem) -> BurnLeg:
    start, end = events[0], events[-1]
    days, kind = end.mjd - start.mjd, _STARTS[start.kind]
    turns = revolutions_along(events, system.centre.mu_km3_s2)
    burns = max(min(math.ceil(turns - _HARDLY_A_TURN), _MOST_BURNS), len(events) - 2, 1)
    least_share = min(_LEAST_COAST_DAYS / days, _LEAST_COAST_SHARE)
    return BurnLeg(
        kind,
        system[str(end.body)],
        (days * (1 - _LEG_ROOM), days * (1 + _LEG_ROOM)),
        0 if kind == layout.STAY else burns,
        (least_share, 1 - least_share),
        arrival_cost=SpeedCost() if end.kind == "arrival" else None,
    )


def starts_for(problem: BurnProblem, route: Itinerary) -> list[Array]:
    """The route itself, with each defect as a burn just after its flyby; and with burns spread."""
    starts, legs = [], route.legs
    visits = route.visits[: len(problem.legs)]
    headings = np.array([np.array(x.velocity_out_km_s) - x.body_velocity_km_s for x in visits])
    for spread in (0.0, 1.0):
        x = np.zeros(len(problem.lower))
        x[layout.LAUNCH_DATE] = route.launch_mjd
        for leg, (start, *burns, end) in zip(problem.legs, legs, strict=False):
            x[leg["variable"] + layout.DAYS] = days = end.mjd - start.mjd
            added = leg["burns"] - len(burns)
            # Not at the half turn, where a Lambert arc has no plane.
            shares = spread * np.arange(1, added + 1) / (added + 1.2)
            rows = [[start.mjd + share * days, 0.0, 0.0, 0.0] for share in shares]
            rows += ([b.mjd, *np.subtract(b.velocity_out_km_s, b.velocity_in_km_s)] for b in burns)
            if rows:
                block = np.array(sorted(rows))
                since_mjd = np.r_[start.mjd, block[:-1, 0]]
                block[:, 0] = (block[:, 0] - since_mjd) / (end.mjd - since_mjd)
                first = leg["variable"] + layout.BURNS
                x[first : first + block.size - 3] = block.ravel()[:-3]
        starts.append(aimed(problem, x, headings))
    return starts
