import json
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui import api
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.files.scenario_file import parse_scenario
from gtoc8gui.search.run import Run
from gtoc8gui.studies.registry import STUDIES
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.moons.systems import PLANET_OF, circular_km_s
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.moons.design import itinerary_of
from gtoc8gui.studies.transfer.search.moons.graph import graph_of
from gtoc8gui.studies.transfer.search.moons.programming import front_chains
from gtoc8gui.studies.transfer.study import STUDY
from tests.cli.commands import gtoc8

EXAMPLE = next(path for path in STUDY.example_paths() if path.stem == "titan-to-enceladus")
SMALL = """study = "transfer"
[moons]
from = "Ganymede"
to = "europa"
start_v_infinity_km_s = 3
start_pull_deg = 60
end_v_infinity_km_s = 1.2
levels = 8
max_turns = 6
"""


def tour(origin, to, start, end, limits=(), **more):
    keys = {"from": origin, "to": to, "start_v_infinity_km_s": start, "end_v_infinity_km_s": end}
    return TransferScenario.model_validate({"moons": keys | more, "limits": dict(limits)})


def every_tour(graph, most_days):
    """The days and the cost of each, with nothing pruned."""
    legs, tours = graph.legs, []
    turns = np.abs(np.angle(np.exp(1j * (legs.start_pull_rad - legs.end_pull_rad[:, None]))))
    fits = (legs.start == legs.end[:, None]) & (turns <= graph.most_turn_rad[legs.start])
    days, km_s, may_follow = np.zeros(1), np.zeros(1), graph.opens[None]
    while len(days):
        rows, leg = np.nonzero(may_follow)
        days, km_s = days[rows] + legs.days[leg], km_s[rows] + np.abs(legs.boost_km_s[leg])
        ended, going = (
            (days <= most_days) & graph.closes[leg],
            (days < most_days) & ~graph.closes[leg],
        )
        tours += zip(days[ended].round(6), km_s[ended].round(9), strict=True)
        assert going.sum() < 100_000, "too many to list"
        days, km_s, may_follow = days[going], km_s[going], fits[leg[going]]
    return tours


@pytest.mark.parametrize(
    ("scenario", "most_days"),
    [
        (tour("ganymede", "europa", 2.0, 1.5, levels=5, max_turns=4, start_pull_deg=40), 34),
        (tour("europa", "europa", 1.6, 1.0, levels=4, max_turns=4, start_pull_deg=30), 38),
        (tour("titan", "titan", 2.0, 1.2, levels=3, max_turns=3, max_burn_km_s=0.2), 73),
    ],
)
def test_the_front_is_that_of_brute_force(scenario, most_days):
    run = Run(scenario.search, MEASURES, STUDY.verify, 1)
    graph = graph_of(scenario.moons, scenario.limits, system_of(scenario), run)
    tours = every_tour(graph, most_days)
    front = pareto_front(tours, lambda x: x)
    assert len(tours) > 100 and len(front) > 2
    for most_km_s in (None, front[1][1] + 1e-6):
        found = [(x.days, x.cost_km_s) for x in front_chains(graph, most_days, most_km_s, run)]
        np.testing.assert_allclose(found, front[bool(most_km_s) :], atol=1e-6)


def test_titan_to_enceladus_is_found_within_the_thesis_s_cost_and_time():
    scenario = api.load_mission(EXAMPLE).scenario
    quick = scenario.search.model_copy(update={"effort": "quick"})
    found = STUDY.design(scenario.model_copy(update={"search": quick})).mission
    for mission in (found, api.load_mission(EXAMPLE)):
        first, *_, last = mission.events
        assert (first.body, first.v_infinity_in_km_s) == ("titan", pytest.approx(2.8))
        assert last.body == "enceladus" and last.v_infinity_in_km_s <= 0.35 + 1e-9
        assert mission.cost_km_s <= 0.55 and mission.duration_days <= 1100
        assert STUDY.verify(mission).valid and len(mission.front) > 10


@pytest.mark.parametrize(
    "scenario",
    [
        tour("callisto", "io", 4.0, 1.5, levels=8, max_turns=8),
        tour("io", "ganymede", 2.0, 1.5, levels=8, max_turns=6, via=[]),
        tour("titan", "titan", 4, 2, {"min_altitude_km": {"titan": 3000}}, levels=6, max_turns=5),
    ],
)
def test_other_tours_give_fronts_that_verify(scenario):
    mission = STUDY.design(scenario, 1).mission
    days, costs = np.array([(x.duration_days, x.cost_km_s) for x in mission.front]).T
    assert (np.diff(days) > 0).all() and (np.diff(costs) < 0).all()
    assert mission.itinerary is mission.front[-1]
    assert tuple(dict.fromkeys(mission.itinerary.bodies)) == scenario.moons.route
    assert STUDY.verify(replace(mission, itinerary=mission.front[0])).valid


@pytest.mark.filterwarnings("error")
def test_any_scenario_gives_a_tour_that_verifies_or_says_that_there_is_none():
    dice, solved = random.Random(2), 0
    for _ in range(40):
        origin = dice.choice(list(PLANET_OF))
        to = dice.choice([name for name in PLANET_OF if PLANET_OF[name] == PLANET_OF[origin]])
        start = dice.choice([0.08, 0.15, 0.3, 0.94]) * circular_km_s(origin)
        end = 0.8 * start if origin == to else dice.choice([0.1, 1.0, 2.0, 20.0])
        more = {"levels": dice.choice([2, 5, 8]), "max_turns": dice.choice([1, 4, 8])}
        more |= {"max_burn_km_s": dice.choice([0, 0.1, 1]), "via": dice.choice([None, None, []])}
        scenario = tour(origin, to, start, end, start_pull_deg=dice.choice([None, 0, 90]), **more)
        run, system = Run(scenario.search, MEASURES, STUDY.verify, 1), system_of(scenario)
        graph = graph_of(scenario.moons, scenario.limits, system, run)
        try:
            chains = front_chains(graph, None, None, run)
        except InfeasibleError as error:
            assert "no chain of legs" in str(error)
            continue
        solved += 1
        for chain in (chains[0], chains[-1]):
            route = itinerary_of(
                graph, chain, system.centre.mu_km3_s2, scenario.moons.start_pull_deg
            )
            assert STUDY.verify(TransferMission(scenario, system, route)).breaches == ()
            assert (route.duration_days, route.cost_km_s) == pytest.approx(chain[:2])
    assert solved >= 5


def test_too_large_a_search_is_refused_before_it_starts():
    with pytest.raises(InputError, match=r"set moons\.levels to 23 or less"):
        STUDY.design(tour("titan", "enceladus", 2.8, 0.35, max_turns=30))


def test_the_files_say_that_phasing_is_ignored(tmp_path):
    (path := tmp_path / "s.toml").write_text(SMALL)
    assert gtoc8("design", path, "--out", tmp_path / "out").exit_code == 0
    verdict = gtoc8("verify", tmp_path / "out")
    assert verdict.exit_code == 0 and "VALID (the moons' real phases are not" in verdict.stdout
    result = json.loads((tmp_path / "out" / "result.json").read_text())
    assert result["phasing"].startswith("Ignored between moons") and result["centre"] == "jupiter"
    jumps = [
        math.dist(x["velocity_in_km_s"], x["velocity_out_km_s"])
        for x in result["events"]
        if x["kind"] == "burn"
    ]
    assert sum(jumps) == pytest.approx(result["cost_km_s"]) and jumps
    assert sum(x["days"] for x in result["moons"]) == pytest.approx(result["duration_days"])
    mission = api.load_mission(tmp_path / "out" / "mission.gtoc8")
    for name in ("csv", "vtk", "oem"):
        paths = api.export(mission, tmp_path / name, name)
    assert "Ignored between moons" in paths[0].read_text()
    with pytest.raises(InputError, match="SPICE does not know the axes"):
        api.export(mission, tmp_path / "spk", "spk")


def broken_rules(mission):
    return {check.rule for check in STUDY.verify(mission).breaches}


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"start_v_infinity_km_s": 2.81}, "error in v-infinity"),
        ({"start_pull_deg": 52.0}, "error in pull angle"),
        ({"end_v_infinity_km_s": 0.34}, "arrival v-infinity"),
        ({"max_burn_km_s": 0.005}, "burn"),
        ({"max_total_km_s": 0.05}, "sum of burns"),
        ({"via": ("dione", "rhea", "tethys")}, "count of moons out of turn"),
    ],
)
def test_the_verifier_holds_a_tour_to_its_scenario(change, rule):
    mission = api.load_mission(EXAMPLE)
    moons = mission.scenario.moons.model_copy(update=change)
    scenario = mission.scenario.model_copy(update={"moons": moons})
    assert broken_rules(replace(mission, scenario=scenario)) == {rule}


def test_the_verifier_sees_a_late_return_and_a_moon_that_is_too_heavy():
    mission = api.load_mission(EXAMPLE)
    *events, last = mission.events
    late = Itinerary((*events, replace(last, mjd=last.mjd + 1e-4)))
    assert "body's error in position" in broken_rules(replace(mission, itinerary=late))
    titan, *others = mission.constants.bodies
    heavy = replace(mission.constants, bodies=(replace(titan, mu_km3_s2=9999), *others))
    assert broken_rules(replace(mission, constants=heavy)) == {"count of wrong constants"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"europa"', '"titan"', "line 4.*starts at Jupiter"),
        ("levels = 8", 'via = ["europa"]', "line 8.*does not come back"),
        ("= 3", "= 12", "line 5.*the most at ganymede is 10.33"),
        ("levels = 8", "levels = 500", "line 8"),
        ("max_turns = 6", '[[leg]]\nto = "mars"', r"cannot go with \[moons\]"),
        ("max_turns = 6", "[limits.min_altitude_km]\nio = 9", "'io' is not on the tour"),
    ],
)
def test_a_bad_scenario_is_refused_with_its_line(old, new, words):
    with pytest.raises(InputError, match=words):
        parse_scenario(SMALL.replace(old, new).encode(), "s.toml", STUDIES)


@pytest.mark.parametrize(
    ("limits", "more", "words"),
    [({"max_duration_days": 2}, {}, "the quickest takes"), ({}, {"max_burn_km_s": 0}, "no chain")],
)
def test_it_says_why_there_is_no_tour(limits, more, words):
    with pytest.raises(InfeasibleError, match=words):
        STUDY.design(tour("europa", "europa", 1.6, 1.0, limits, levels=4, max_turns=4, **more), 1)
