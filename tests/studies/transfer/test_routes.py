"""The search over grids with flybys, against brute force, the thesis and real missions."""

import json
import math
from dataclasses import replace
from datetime import datetime
from itertools import product

import pytest

from gtoc8gui import api
from gtoc8gui.astro.lambert import ArcKind, arc_kinds
from gtoc8gui.core.dates import mjd_of
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.model.system import mission_of, states_at
from gtoc8gui.studies.transfer.search.grid.sequences import sequences_of
from gtoc8gui.studies.transfer.search.sketch import RouteSketch, fly_sketch, sketch_of
from gtoc8gui.studies.transfer.study import STUDY
from gtoc8gui.studies.transfer.verify.judge import first_breaches

GALILEO = {
    "launch": {"dates": ["1989-10-01", "1989-11-30"], "v_infinity_km_s": [0, 4.5]},
    "leg": [
        {"to": "venus", "days": [90, 170], "revolutions": 0},
        {"to": "earth", "days": [270, 340], "revolutions": 0},
        {"to": "earth", "resonances": "2:1"},
        {"to": "jupiter", "days": [800, 1300]},
    ],
}


def design(search=(), **keys):
    search = {"effort": "quick", "refine": False, **dict(search)}
    return api.design({"study": "transfer", "search": search} | keys)


def legs(*rows):
    return [{"to": to, "days": [a, b], "step_days": s, "revolutions": 0} for to, a, b, s in rows]


def figures(routes):
    return [x for route in routes for x in (route.duration_days, route.cost_km_s)]


def breaches(mission, **keys):
    keys = mission.scenario.model_dump(by_alias=True) | keys
    verdict = STUDY.verify(replace(mission, scenario=TransferScenario(**keys)))
    return {check.rule for check in verdict.breaches}


@pytest.mark.parametrize(
    "keys",
    [
        {"limits": {"max_defect_km_s": 9}},
        {"limits": {"max_defect_km_s": 12, "max_duration_days": 1400, "min_distance_au": 0.62}},
        {"limits": {"max_defect_km_s": 12, "max_c3_km2_s2": 30}, "arrival": {"kind": "capture"}},
    ],
)
def test_the_front_and_the_n_best_equal_brute_force(keys):
    route = legs(("venus", 100, 160, 30), ("earth", 270, 330, 30), ("mars", 150, 1050, 150))
    route[2]["revolutions"] = 1
    launch = {"dates": ["1989-10-01", "1989-11-30"], "step_days": 30, "parking_altitude_km": 200}
    mission = design({"best": 7}, launch=launch, leg=route, **keys)
    scenario, flown = mission.scenario, []
    system, bodies = system_of(scenario), scenario.given_bodies
    states = states_at(system, product(bodies, range(47800, 49500, 10)))
    spans = (47800, 47830, 47860), (100, 130, 160), (270, 300, 330), range(150, 1051, 150)
    for *days, kind in product(*spans, arc_kinds(1)):
        dates = tuple(sum(days[: k + 1]) for k in range(4))
        try:
            sketch = RouteSketch(bodies, dates, (ArcKind(), ArcKind(), kind))
            flown.append(fly_sketch(scenario, system, sketch, states))
        except api.InfeasibleError:
            assert kind.revolutions
    verdicts = zip(flown, first_breaches(scenario, system, flown), strict=True)
    valid = sorted((x for x, breach in verdicts if not breach), key=lambda x: x.cost_km_s)
    assert 7 < len(valid) < len(flown)
    assert figures(mission.shortlist) == pytest.approx(figures(valid[:7]))
    front = pareto_front(valid, lambda x: (x.duration_days, x.cost_km_s))
    assert figures(mission.front) == pytest.approx(figures(front))


def thesis_case(outside_file, first, last, step, route):
    tables = {"elements": "planets_gtop_analytic.csv", "constants": "bodies.csv"}
    system = {key: str(outside_file(f"planets/{name}")) for key, name in tables.items()}
    return {
        "system": system | {"elements_epoch_jd": 2415020.0},
        "launch": {"dates": [first, last], "step_days": step, "v_infinity_km_s": [3, 5]},
        "limits": {"max_defect_km_s": 2},
        "leg": route,
    }


def cassini(outside_file, step):
    inner = ("venus", 30, 400, step), ("venus", 100, 470, step), ("earth", 30, 400, step)
    outer = ("jupiter", 400, 2000, 2 * step), ("saturn", 1000, 6000, 2 * step)
    return thesis_case(outside_file, "1997-01-01", "1998-01-01", step, legs(*inner, *outer))


@pytest.mark.parametrize(
    ("step", "cost", "points"), [(2, 9.447, 560), (3, 9.494, 333), (5, 9.566, 205)]
)
def test_cassini_as_in_the_thesis(outside_file, step, cost, points):
    mission = design(**cassini(outside_file, step))
    assert (round(mission.cost_km_s, 3), len(mission.front)) == (cost, points)


def test_juice_and_the_resonant_way_to_jupiter(outside_file):
    inner = ("venus", 50, 750, 3), ("earth", 50, 750, 3)
    route = legs(*inner, ("mars", 50, 850, 3), ("earth", 50, 850, 3), ("jupiter", 500, 2500, 6))
    case = thesis_case(outside_file, "2023-01-01", "2024-01-01", 3, route)
    mission = design(**case)
    assert (round(mission.cost_km_s, 4), len(mission.front)) == (8.9477, 190)
    route[2:4] = [{"to": "earth", "resonances": ["2:1"]}]
    cost = design(**case).cost_km_s
    print(f"2:1 to Jupiter: {cost:.4f}")
    assert cost <= 9.1296


def test_voyager_2s_dates_give_its_v_infinities():
    moments = "1977-08-20 14:29,1979-07-09 22:29,1981-08-26 03:24,1986-01-24 17:59,1989-08-25 03:56"
    dates = tuple(mjd_of(datetime.fromisoformat(x)) for x in moments.split(","))
    scenario = TransferScenario(leg=[{"to": x} for x in ("jupiter", "saturn", "uranus", "neptune")])
    system = system_of(scenario)
    route = fly_sketch(
        scenario, system, RouteSketch(scenario.given_bodies, dates, (ArcKind(),) * 4)
    )
    speeds = [v for x in route.events for v in (x.v_infinity_in_km_s, x.v_infinity_out_km_s) if v]
    wanted = [10.151, 7.889, 7.791, 10.824, 10.697, 14.764, 14.757, 16.741]
    assert speeds == pytest.approx(wanted, abs=1e-3)
    assert STUDY.verify(mission_of(scenario, system, route)).valid


@pytest.fixture(scope="module")
def galileo():
    return design(**GALILEO)


def test_a_resonant_leg_is_closed_by_a_small_burn_and_moves_as_one(galileo):
    _, _, first, burn, second, _ = galileo.events
    assert second.mjd - first.mjd == pytest.approx(730.51, abs=0.02) and burn.cost_km_s < 0.005
    assert abs(first.mjd - mjd_of(datetime(1990, 12, 8))) < 20  # when Galileo came by
    scenario, sketch = galileo.scenario, sketch_of(galileo.itinerary, galileo.mu_km3_s2)
    again = fly_sketch(scenario, system_of(scenario), sketch)
    assert again.cost_km_s == pytest.approx(galileo.cost_km_s, abs=1e-6)
    moved = fly_sketch(scenario, system_of(scenario), sketch.moved(2, first.mjd + 1))
    assert moved.events[4].mjd == pytest.approx(second.mjd + 1)
    assert api.verify(replace(galileo, itinerary=moved)).valid


@pytest.mark.parametrize(
    ("keys", "rule"),
    [
        ({"limits": {"max_c3_km2_s2": 4}}, "C3"),
        ({"limits": {"max_defect_km_s": 0}}, "defect"),
        ({"limits": {"min_distance_au": 0.75}}, "least distance"),
        ({"limits": {"max_distance_au": 4}}, "most distance"),
        ({"arrival": {"max_v_infinity_km_s": 5}}, "arrival v-infinity"),
        ({"arrival": {"kind": "flyby"}}, "error in cost"),
        ({"leg": [], "target": {"body": "jupiter", "max_flybys": 2}}, "count of flybys"),
        (
            {"leg": [], "target": {"body": "jupiter", "via": "venus"}},
            "count of bodies off the route",
        ),
        (
            {"leg": [*GALILEO["leg"][:2], {"to": "earth", "resonances": "3:1"}, {"to": "jupiter"}]},
            "distance from a resonance",
        ),
    ],
)
def test_the_verifier_holds_a_route_to_each_wish(galileo, keys, rule):
    assert breaches(galileo, **keys) == {rule}


def test_a_higher_least_altitude_is_kept_and_checked(galileo):
    high = design(**GALILEO, limits={"min_altitude_km": {"earth": 6000}})
    assert high.cost_km_s > galileo.cost_km_s
    assert "altitude" in breaches(replace(high, itinerary=galileo.itinerary))


def test_defects_are_shown_until_refining_removes_them(galileo, tmp_path):
    api.export(galileo, tmp_path)
    result = json.loads((tmp_path / "result.json").read_text())
    defects = sum(event["defect_km_s"] or 0 for event in result["events"])
    assert 0 < defects == pytest.approx(result["defects_km_s"])
    assert set(result["front_sequences"]) == {"EVEEJ"} and "Flyby defects" in STUDY.describe(
        galileo
    )
    assert api.load_mission(tmp_path).front == galileo.front
    refined = design({"refine": True}, **GALILEO)
    assert refined.cost_km_s < galileo.cost_km_s and refined.itinerary.defects_km_s == 0


@pytest.mark.parametrize(
    ("keys", "reason"),
    [
        ({"limits": {"max_duration_days": 1000}}, "leg 1, .*max_duration_days is 1,000"),
        ({"limits": {"max_c3_km2_s2": 4}}, "leg 1, .*max_c3_km2_s2"),
        ({"limits": {"max_distance_au": 3}}, "leg 4, .*max_distance_au"),
        ({"arrival": {"max_v_infinity_km_s": 2}}, "leg 4, .*the least found is"),
        ({"leg": [GALILEO["leg"][0], {"to": "neptune"}]}, "leg 2, .*max_defect_km_s, 2;"),
    ],
)
def test_an_empty_search_names_its_leg_and_limit(keys, reason):
    with pytest.raises(api.InfeasibleError, match=reason):
        design(**GALILEO | keys)


def test_a_grid_too_large_is_refused_with_a_step():
    route = [leg | {"step_days": 0.01} for leg in GALILEO["leg"][:2]]
    with pytest.raises(
        api.InputError, match=r"the grid would .* a step of 0\.\d+ days .* would do"
    ):
        design(launch=GALILEO["launch"], leg=route)


def test_the_tisserand_graph_has_the_thesiss_sequences():
    scenario = TransferScenario(launch={"v_infinity_km_s": [3, 5]}, target={"body": "saturn"})
    found = set(map(sequence_title, sequences_of(scenario, system_of(scenario))))
    thesis = "EVEES EVEJS EVVEJS EVEEJS EVEMES EVMEES EVMEJS EVVMES EVEEES EMMMJS"
    assert set(thesis.split()) <= found and not {"ES", "EJS", "EVS", "EMS"} & found


def test_a_target_alone_finds_galileos_way(galileo):
    target = {"body": "jupiter", "max_flybys": 3, "via": ["venus", "earth"]}
    mission = design(launch=GALILEO["launch"], target=target, limits={"max_duration_days": 2500})
    costs = {sequence_title(route.bodies): route.cost_km_s for route in mission.shortlist}
    assert len(costs) > 1 and costs["EVEEJ"] < galileo.cost_km_s + 0.5


def test_a_resonant_tour_tilts_the_orbit_up_to_the_ceiling():
    approach = {"launch": GALILEO["launch"], "leg": GALILEO["leg"][:2]}
    tour = design(**approach, inclination={"min_deg": 15})
    last = tour.events[-1]
    ceiling = math.asin(last.v_infinity_in_km_s / math.hypot(*last.body_velocity_km_s))
    assert 15 <= tour.itinerary.inclination_deg <= math.degrees(ceiling) + 0.05
    assert breaches(tour, inclination={"min_deg": 40}) == {"inclination"}
    assert design(**approach, inclination={}).itinerary.inclination_deg > 16
    with pytest.raises(api.InfeasibleError, match="the steepest tour reaches"):
        design(**approach, inclination={"min_deg": 60})
