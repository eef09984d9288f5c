"""Refined routes on the real planets, judged by the verifier."""

import math
from dataclasses import replace
from datetime import date
from itertools import product

import pytest

from gtoc8gui.astro.conics import Conic
from gtoc8gui.astro.lambert import ArcKind
from gtoc8gui.core.bodies import AU_KM, Body, BodySystem, ConicEphemeris
from gtoc8gui.core.dates import YEAR_DAYS, mjd_of
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.model.costs import priced
from gtoc8gui.studies.transfer.model.mission import MEASURES
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.system import mission_of
from gtoc8gui.studies.transfer.search.refining.missions import refine_mission
from gtoc8gui.studies.transfer.search.refining.routes import refine_routes
from gtoc8gui.studies.transfer.search.sketch import ResonantArc, RouteSketch, fly_sketch
from gtoc8gui.studies.transfer.verify.judge import first_breaches, verify_mission

DIRECT = ArcKind()
CASSINI = (
    "earth venus venus earth jupiter saturn",
    "1997-11-23 1998-05-22 1999-07-01 1999-08-20 2001-01-02 2004-07-03",
)
TO_JUPITER = (
    "earth venus earth earth jupiter",
    "2023-06-03 2023-11-26 2024-10-17 2026-10-17 2030-01-07",
)


def sketch(bodies, dates, arcs=None):
    mjd = tuple(mjd_of(date.fromisoformat(day)) for day in dates.split())
    return RouteSketch(tuple(bodies.split()), mjd, arcs or (DIRECT,) * (len(mjd) - 1))


def mission(route, legs=None, **keys):
    asked = [{"to": name} | (legs or {}).get(k, {}) for k, name in enumerate(route.bodies[1:])]
    scenario = TransferScenario(leg=asked, **{"search": {"effort": "quick"}} | keys)
    system = system_of(scenario)
    return mission_of(scenario, system, fly_sketch(scenario, system, route))


def refined(before):
    after = refine_mission(before, 2)
    assert after is not before and verify_mission(after).valid
    assert after.itinerary.defects_km_s == 0 and after.itinerary.bodies == before.itinerary.bodies
    return after


def burns(route):
    return [event.cost_km_s for event in route.events if event.kind == "burn"]


def cassini():
    limits = {"max_duration_days": 6.91 * YEAR_DAYS}
    return mission(sketch(*CASSINI), launch={"v_infinity_km_s": [3, 5]}, limits=limits)


def test_cassini_within_its_years_beats_the_thesis():
    after = refined(cassini())
    assert after.cost_km_s <= 9.60 and after.duration_days <= 6.91 * YEAR_DAYS
    assert len(burns(after)) == 2 and min(burns(after)) > 0.1


def with_a_revolution():
    dates = "1997-10-22 1998-03-26 1999-08-04 2001-04-09 2007-09-09"
    ways = [(DIRECT, ArcKind(1, branch), DIRECT, DIRECT) for branch in (False, True)]
    missions = (
        mission(
            sketch("earth venus earth jupiter saturn", dates, arcs), {1: {"revolutions": [1, 1]}}
        )
        for arcs in ways
    )
    return min(missions, key=lambda each: each.cost_km_s)


def test_a_leg_with_a_revolution_beats_the_thesis():
    assert refined(with_a_revolution()).cost_km_s <= 9.56


def resonant(**keys):
    cranks = ((DIRECT, DIRECT, ResonantArc(1, k * math.tau / 12), DIRECT) for k in range(12))
    missions = (mission(sketch(*TO_JUPITER, x), {2: {"resonances": "2:1"}}, **keys) for x in cranks)
    return min(missions, key=lambda each: each.cost_km_s)


def test_a_resonant_leg_stays_one():
    assert refined(resonant()).cost_km_s < 9.1296  # the thesis's grid


@pytest.mark.parametrize(
    "keys",
    [
        {"launch": {"parking_altitude_km": 200}, "arrival": {"kind": "capture"}},
        {"arrival": {"kind": "flyby"}, "limits": {"min_altitude_km": {"earth": 3000}}},
        {"arrival": {"free_km_s": 3}, "launch": {"dates": [date(2023, 6, 3)] * 2}},
    ],
)
def test_each_kind_of_cost_is_lowered(keys):
    before, plain = resonant(**keys), refined(resonant())
    after = refined(before)
    assert after.cost_km_s < before.cost_km_s
    other = replace(before, itinerary=priced(before.scenario, before.constants, plain.events))
    assert not verify_mission(other).valid or after.cost_km_s < other.cost_km_s + 1e-3


@pytest.mark.parametrize(
    "keys",
    [
        {"limits": {"max_c3_km2_s2": 9}},
        {"limits": {"min_distance_au": 0.7}},
        {"arrival": {"max_v_infinity_km_s": 4.6}},
        {"limits": {"max_duration_days": 2200}},
    ],
)
def test_a_route_past_a_limit_is_brought_to_it(keys):
    before = mission(sketch(*CASSINI), **keys)
    assert not verify_mission(before).valid
    refined(before)


def test_an_inclination_is_left_no_lower():
    route = sketch("earth venus earth", "2023-06-03 2023-11-26 2024-10-20")
    before = mission(route, inclination={"max_resonant_legs": 0}, limits={"max_distance_au": 3})
    after = refined(before)
    assert after.itinerary.inclination_deg >= before.itinerary.inclination_deg > 5
    assert after.cost_km_s < before.cost_km_s


def test_an_encounter_a_stay_at_a_comet_and_the_way_home():
    scenario = TransferScenario()
    planets = system_of(scenario)
    mu = planets.centre.mu_km3_s2
    comet = Body("comet", ephemeris=ConicEphemeris(Conic(1.2 * AU_KM, 0.4, 0.1, 1, 1, 0), 6e4, mu))
    system = BodySystem(planets.centre, (*planets.bodies, comet))
    ways = (
        RouteSketch(("earth", "mars", "comet"), (6e4, 60_300.0, 60_800.0), (DIRECT, DIRECT)),
        RouteSketch(("comet", "earth"), (60_900.0, 61_300.0), (DIRECT,)),
    )
    launch, passed, *rest = (x for way in ways for x in fly_sketch(scenario, system, way).events)
    scenario = scenario.model_copy(
        update={
            "legs": tuple(scenario.legs[0].model_copy(update={"to": x}) for x in ("comet", "earth"))
        }
    )
    route = priced(scenario, system, [launch, replace(passed, kind="encounter"), *rest])
    run = Run(scenario.search, MEASURES, verify_mission, 1)
    (found,) = refine_routes(scenario, system, [route], run, 6)
    assert found.cost_km_s < route.cost_km_s - 1
    assert next(first_breaches(scenario, system, [found])) is None


def test_routes_depend_on_the_seed_alone_and_keep_their_durations():
    first = mission(sketch(*CASSINI))
    scenario, system = first.scenario, system_of(first.scenario)
    moves = product((1, 5), (-4, 6))
    sketches = [sketch(*CASSINI).moved(k, sketch(*CASSINI).mjd[k] + days) for k, days in moves]
    routes = [fly_sketch(scenario, system, each) for each in sketches]
    runs = (Run(scenario.search, MEASURES, verify_mission, workers) for workers in (1, 3))
    alone, together = (refine_routes(scenario, system, routes, run, 4, True) for run in runs)
    assert alone == together
    for before, after in zip(routes, alone, strict=True):
        assert after.cost_km_s < before.cost_km_s and after.duration_days <= before.duration_days


def test_a_route_that_cannot_be_bettered_is_handed_back_as_it_is():
    route = sketch("earth venus earth", "2023-06-03 2023-11-26 2024-10-27")
    fixed = {k: {"days": [days] * 2} for k, days in enumerate((176, 336))}
    before = mission(route, fixed, launch={"dates": [date(2023, 6, 3)] * 2})
    for _ in range(3):
        after = refine_mission(before, 1)
        assert after is before or after.cost_km_s <= before.cost_km_s
        before = after
    too_cheap = replace(before.events[0], cost_km_s=before.events[0].cost_km_s - 5e-7)
    before = replace(
        before, itinerary=replace(before.itinerary, events=(too_cheap, *before.events[1:]))
    )
    assert refine_mission(before, 1) is before


def test_it_reports_its_progress_and_stops_when_told():
    heard = []

    def cancel(progress):
        heard.append(progress.fraction)
        if progress.fraction > 0.3:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        refine_mission(mission(sketch(*CASSINI)), 2, cancel)
    assert heard == sorted(heard) and len(heard) > 8 and heard[-1] < 0.4
