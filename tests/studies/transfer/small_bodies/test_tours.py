import json
import math
from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest

from gtoc8gui.astro.flyby import defect_km_s
from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.astro.lambert import SOLVED, arc_between, arc_kinds
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.settings import with_keys
from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
from gtoc8gui.studies.transfer.jobs.campaign import campaign_of, merged_mission
from gtoc8gui.studies.transfer.model.costs import half_turn_sine
from gtoc8gui.studies.transfer.model.small_bodies.practice import practice_catalogue
from gtoc8gui.studies.transfer.model.small_bodies.tour import (
    count_of,
    encounters_of,
    phase_angle_deg,
)
from gtoc8gui.studies.transfer.search.asteroids.design import replanned
from gtoc8gui.studies.transfer.search.asteroids.field import LIMIT_WEIGHT
from gtoc8gui.studies.transfer.search.asteroids.programming import Stops, TourGraph
from gtoc8gui.studies.transfer.search.asteroids.screening import near_passes, states_along
from gtoc8gui.studies.transfer.study import STUDY
from tests.studies.transfer.small_bodies.cases import beam_search_km_s, tour_scenario, touring_of
from tests.studies.transfer.small_bodies.samples import belt_csv


@pytest.fixture(scope="module")
def touring():
    return touring_of(tour_scenario())


@pytest.fixture(scope="module")
def baselines(touring):
    """A direct one, and one by Mars."""
    found = touring.baselines(40)
    return [next(x for x in found if len(x.codes) == size) for size in (1, 2)]


@pytest.fixture(scope="module")
def mission():
    return STUDY.design(tour_scenario(), 2).mission


def passed(mission):
    return [event.body for event in encounters_of(mission.itinerary)]


def brute_force(touring, stops, count):
    """Every tour's cost, by its stops."""
    mu, arcs, costs = touring.field.mu, {}, {}
    for i, j in combinations(range(len(stops.mjd)), 2):
        seconds, guide = (stops.mjd[j] - stops.mjd[i]) * DAY_S, stops.guides[i]
        a = 1 / (2 / np.linalg.norm(stops.states[i, :3]) - guide[3:] @ guide[3:] / mu)
        periods = seconds / (math.tau * math.sqrt(a**3 / mu))
        kinds = [x for x in arc_kinds(4) if int(periods - 0.1) <= x.revolutions <= periods + 0.1]
        start = np.r_[stops.states[i, :3], guide[3:]]
        solved = [arc_between(start, stops.states[j], seconds, mu, kind) for kind in kinds]
        if solved := [arc for arc in solved if arc.status == SOLVED]:
            arcs[i, j] = min(solved, key=lambda arc: math.dist(arc.departure_km_s, guide[3:]))
    for chosen in combinations(np.flatnonzero(stops.codes >= 0).tolist(), count):
        way = tuple(sorted({*chosen, *np.flatnonzero(stops.needed).tolist()}))
        if sum(stops.codes[list(way)] >= 0) != count or stops.codes[way[-1]] < 0:
            continue
        if None in (flown := [arcs.get(pair) for pair in pairwise(way)]):
            continue
        cost = math.dist(flown[0].departure_km_s, stops.states[0, 3:])
        cost += LIMIT_WEIGHT * max(cost - 6, 0) - stops.worth_km_s[list(way)].sum()
        for stop, (coming, going) in zip(way[1:], pairwise(flown), strict=False):
            a, b = np.array([coming.arrival_km_s, going.departure_km_s]) - stops.states[stop, 3:]
            before, after = math.hypot(*a), math.hypot(*b)
            sine = half_turn_sine(touring.system["mars"], before) * (stops.codes[stop] < 0)
            cost += defect_km_s(before, after, a @ b / (before * after), sine)
        costs[way] = cost
    return costs


@pytest.mark.parametrize("seed", range(6))
def test_the_n_best_tours_are_those_of_brute_force(seed, touring, baselines):
    random, baseline = np.random.default_rng(seed), baselines[seed % 2]
    passes = touring.candidates([baseline], True)[0]
    stops = touring.graph(baseline, random.choice(passes, 12, replace=False)).stops
    if seed > 1:
        stops.worth_km_s[:] = random.normal(0, 0.3, len(stops.mjd)) * (stops.codes >= 0)
        stops.needed[random.integers(1, 10)] = True
    graph = TourGraph(touring.field, stops, 5)
    for count in (1, 3, 5):
        costs, found = brute_force(touring, stops, count), graph.best(count, 20)
        assert [way for _, way in found] == sorted(costs, key=costs.get)[:20]
        np.testing.assert_allclose([km_s for km_s, _ in found], sorted(costs.values())[:20])
        assert graph.least_km_s[count] == pytest.approx(min(costs.values(), default=math.inf))
    assert len(found) == 20


def test_no_beam_search_is_better(touring, baselines):
    stops = touring.graph(baselines[0], touring.candidates(baselines, True)[0]).stops
    stops = Stops(*(column[:40] for column in stops))
    free = touring.field._replace(limits=touring.field.limits._replace(most_launch_km_s=math.inf))
    graph = TourGraph(free, stops, 8)
    nodes = np.isfinite(graph._nodes.least_km_s).sum(axis=0).max()
    beams_km_s = [beam_search_km_s(graph, 8, width) for width in (5, nodes, 5 * nodes)]
    assert graph.least_km_s[8] <= min(beams_km_s) + 1e-9 < math.inf
    assert graph.least_km_s[8] < beams_km_s[0]


def test_the_sieve_finds_every_close_pass(touring, baselines):
    field, limit_km = touring.field, 2e7
    near, phased = (near_passes(field, baselines, limit_km, x, touring._run) for x in (False, True))
    for course, passes, candidates in zip(baselines, near, phased, strict=True):
        mjd = course.mjd[0] + np.arange(30, field.limits.most_days - 10, 4.0)
        craft, seconds = states_along(field, course, mjd), (mjd - field.epoch_mjd[0]) * DAY_S
        gaps = np.array([propagate_samples(x, seconds, field.mu) - craft for x in field.states])
        distances_km = np.linalg.norm(gaps[..., :3], axis=2)
        places = distances_km.argmin(axis=1)
        clear = (places > 0) & (places < len(mjd) - 1) & (np.abs(mjd[places] - course.mjd[-1]) > 20)
        wanted = np.flatnonzero(clear & (distances_km.min(axis=1) < 0.99 * limit_km))
        assert len(wanted) > 10 and set(wanted) <= set(passes["asteroid"])
        assert (distances_km.min(axis=1)[passes["asteroid"]] < 1.5 * limit_km).all()
        assert len(candidates) > 5 and (candidates["moid_km"] <= candidates["miss_km"] + 1).all()


def test_a_tour_is_whole_and_its_figures_are_exported(mission):
    assert STUDY.verify(mission).headline == "VALID" and len(set(passed(mission))) == 4
    assert "generated, not real" in STUDY.describe(mission)["Small bodies"]
    assert mission.itinerary in mission.tour.by_count
    assert list(map(count_of, mission.tour.by_count)) == list(range(1, 8))
    result = json.loads(STUDY.exports["gtoc8"].contents(mission)["result.json"])
    assert [x["body"] for x in result["encounters"]] == passed(mission)
    event = encounters_of(mission.itinerary)[0]
    sunward = -np.array(event.position_km) / math.hypot(*event.position_km)
    from_the_sun = replace(event, velocity_in_km_s=tuple(event.body_velocity_km_s - sunward))
    assert phase_angle_deg(from_the_sun) == pytest.approx(0, abs=1e-6)
    assert [len(cloud.states) for cloud in STUDY.scene(mission).clouds][::2] == [3000, 4]


def test_refining_gains_on_the_transcription(mission):
    search = mission.scenario.search.model_copy(update={"refine": False})
    plain = STUDY.design(mission.scenario.model_copy(update={"search": search}), 1).mission
    assert mission.cost_km_s < plain.cost_km_s


def test_wishes_are_met(mission):
    unwanted, wanted = passed(mission)[0], ["practice 40", "practice 90000"]
    keys = {"forbidden": [unwanted], "required": [40], "weights_km_s": {"Practice 90000": 50}}
    found = STUDY.design(tour_scenario(**keys, filter={"eccentricity": [0, 0.9]}, largest=None), 2)
    assert set(wanted) <= set(passed(found.mission)) and unwanted not in passed(found.mission)
    assert "50.000 km/s" in STUDY.describe(found.mission)["Worth"]


def test_the_verifier_holds_a_tour_to_its_scenario_and_its_elements(mission):
    def breach(**keys):
        changed = replace(mission, scenario=with_keys(mission.scenario, "asteroids", **keys))
        return " ".join(map(str, STUDY.verify(changed).breaches))

    narrow = mission.scenario.asteroids.filter.model_copy(update={"axis_au": (9, 10)})
    assert "different asteroids" in breach(count=5) and "encounters" in breach(count=3)
    assert "required" in breach(required=("x",)) and "filter" in breach(filter=narrow)
    assert "forbidden" in breach(forbidden=(passed(mission)[1],))
    moved = [
        replace(x, ephemeris=replace(x.ephemeris, node_rad=1.0)) if x.ephemeris else x
        for x in mission.constants.bodies
    ]
    changed = replace(mission, constants=replace(mission.constants, bodies=tuple(moved)))
    assert "body's error" in str(STUDY.verify(changed).breaches[0])


def test_a_perturbed_tour_opens_and_verifies_without_its_catalogue(tmp_path):
    (path := tmp_path / "belt.csv").write_text(belt_csv(practice_catalogue().bodies[np.arange(60)]))
    scenario = tour_scenario(catalogue=str(path), count=2)
    system = scenario.system.model_copy(update={"perturbed": "all"})
    content = STUDY.store(STUDY.design(scenario.model_copy(update={"system": system}), 2).mission)
    path.unlink()
    mission = STUDY.load(content, "m.gtoc8")
    assert STUDY.verify(mission).headline == "VALID" and STUDY.store(mission) == content
    assert "planets' pull" in STUDY.describe(mission)["Small bodies"]
    assert [cloud.name for cloud in STUDY.scene(mission).clouds] == ["candidates", "passed"]


def test_it_says_why_there_is_no_tour():
    with pytest.raises(InputError, match="has 0 asteroids that pass the filter"):
        STUDY.design(tour_scenario(filter={"axis_au": [9, 10]}))
    with pytest.raises(InputError, match="has no body 'ceres'"):
        STUDY.design(tour_scenario(required="Ceres"))
    with pytest.raises(InfeasibleError, match=r"raise asteroids\.threshold_au"):
        STUDY.design(tour_scenario(threshold_au=0.001, max_flybys=0))


def test_a_campaign_merges_tours_with_their_asteroids(mission, tmp_path):
    (tmp_path / "m.gtoc8").write_bytes(STUDY.store(mission))
    assert len(campaign_of(mission.scenario).runs) == 1
    merged = merged_mission(mission.scenario, [tmp_path / "m.gtoc8"])
    assert merged.tour and STUDY.verify(STUDY.load(STUDY.store(merged), "m")).valid


def test_a_campaign_ranks_tours_with_their_weights(mission, tmp_path):
    scenario = with_keys(mission.scenario, "asteroids", weights_km_s={"practice 50000": 90.0})
    dear = replanned(mission, scenario, catalogue_at)
    assert dear.cost_km_s > mission.cost_km_s and "practice 50000" in passed(dear)
    plan, paths = campaign_of(scenario), [tmp_path / "dear.gtoc8", tmp_path / "cheap.gtoc8"]
    for path, run in zip(paths, (dear, replace(mission, scenario=scenario)), strict=True):
        path.write_bytes(STUDY.store(run))
    figures = [plan.judge(path)[1] for path in paths]
    assert figures[0] < figures[1] and len(figures[0]) == len(plan.columns)
    merged = merged_mission(scenario, paths)
    assert merged.itinerary == dear.itinerary and merged.tour


def test_a_worker_that_lacks_the_catalogue_does_not_fail_the_run_for_good(tmp_path):
    plan, lacking = campaign_of(tour_scenario()), tour_scenario(catalogue=str(tmp_path / "gone"))
    with pytest.raises(RuntimeError, match="the worker lacks a file"):
        plan.design(lacking, 1, None)


def test_any_asteroid_can_be_put_into_a_tour(mission):
    wished = with_keys(mission.scenario, "asteroids", required=("practice 50000",))
    found = replanned(mission, wished, catalogue_at)
    assert "practice 50000" in passed(found) and len(passed(found)) == 4
    assert STUDY.verify(STUDY.load(STUDY.store(found), "m")).headline == "VALID"
