"""A sample of tests/benchmarks/scenarios.py, and the rules that once misled the searches."""

from pathlib import Path

import numpy as np
import pytest

from gtoc8gui import api
from gtoc8gui.core.result import BestSoFar, Progress
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.flyable import flyable_rules
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from tests.benchmarks.scenarios import CASES, DEFAULT, Case, measure, misses

SCENARIOS = Path(__file__).parents[3] / "data" / "scenarios"
QUICK = {"effort": "quick"}
RING_ALONE = {"settings": {"polar-ring": {"fall_back": False}}}


def test_the_benchmark_varies_every_rule():
    assert len(CASES) >= 30
    assert {key for case in CASES.values() for key in case.changes} == set(Rules.model_fields)


def test_the_benchmark_reports_each_kind_of_miss():
    def scoring(score_km, outcome="valid", note=""):
        return {"outcome": outcome, "score_km": score_km, "note": note}

    results = {
        "base": {DEFAULT: scoring(100), "tsinghua": scoring(50)},
        "spacing-30": {DEFAULT: scoring(50), "tsinghua": scoring(56)},
        "thrust-1": {DEFAULT: scoring(96), "tsinghua": scoring(0, "refused", "too many turns")},
        "sky-5": {DEFAULT: scoring(0, "invalid", "a ring")},
    }
    assert sorted(misses(results)) == [
        "sky-5: polar-ring is invalid: a ring",
        "spacing-30: polar-ring is 10.7% behind tsinghua",
        "thrust-1: polar-ring scores 4.0% less than for base",
        "thrust-1: tsinghua has no mission, but has one for base",
        "thrust-1: tsinghua has no mission, but has one for spacing-30",
        "thrust-1: tsinghua names no limit: too many turns",
    ]


def test_a_sample_of_the_benchmark_has_no_miss_and_looser_rules_pay():
    looser = ["spacing-5", "thrust-1", "range-5000000"]
    results = {name: {DEFAULT: measure(CASES[name])} for name in ["base", *looser]}
    for name in ("base", "range-5000000"):
        results[name]["tsinghua"] = measure(CASES[name], "tsinghua")
    assert not list(misses(results))
    base_km = results["base"][DEFAULT]["score_km"]
    assert all(results[name][DEFAULT]["score_km"] > 1.15 * base_km for name in looser)


def test_flyable_rules_are_never_looser_and_leave_the_official_ones_alone():
    assert flyable_rules(Scenario()) == Rules()
    random = np.random.default_rng(0)
    for _ in range(20):
        changes = {
            "max_thrust_n": 10 ** random.uniform(-1.3, 0.3),
            "duration_days": random.uniform(100, 3650),
            "min_mass_kg": random.uniform(10, 2100),
            "max_range_km": random.uniform(5e5, 5e6),
            "min_height_km": 10 ** random.uniform(2, 5.8),
            "min_spacing_days": random.uniform(5, 40),
        }
        flyable = flyable_rules(Scenario(rules=changes))
        assert Case(changes).is_looser_than(Case(flyable.model_dump()))


@pytest.mark.parametrize(("name", "floor_km"), [("spacing_5", 109e6), ("impulse_2.5", 35e6)])
def test_a_scenario_that_a_limit_once_spoiled(name, floor_km, official_sky):
    scenario = api.load_scenario(SCENARIOS / f"{name}.toml").model_copy(update=RING_ALONE)
    verdict = verify_mission(design_mission(scenario, official_sky).mission)
    assert verdict.valid
    assert verdict.score_km > floor_km


def test_there_is_a_mission_to_keep_early_in_a_quick_search():
    fractions = []

    def stop_at_the_first(event):
        if isinstance(event, Progress):
            fractions.append(event.fraction)
        elif isinstance(event, BestSoFar):
            raise KeyboardInterrupt

    result = design_mission(Scenario(search=QUICK), practice_sky(), 1, stop_at_the_first)
    assert result.interrupted
    assert verify_mission(result.mission).valid
    assert fractions[-1] < 0.2


def test_another_strategy_steps_in_where_there_is_no_time_for_a_ring():
    scenario = Scenario(rules={"duration_days": 270}, search=QUICK)
    result = design_mission(scenario, practice_sky())
    assert result.alternatives[0].label.endswith("in place of a ring")
    assert result.mission.scenario == scenario
    assert verify_mission(result.mission).valid

    alone = scenario.model_copy(update=RING_ALONE)
    assert 0 < design_mission(alone, practice_sky()).mission.score_km < result.mission.score_km


def test_target_formation_takes_longer_where_its_transfer_time_is_too_short():
    scenario = Scenario(
        rules={"duration_days": 700}, search={**QUICK, "strategy": "target-formation"}
    )
    mission = design_mission(scenario, practice_sky()).mission
    assert verify_mission(mission).valid
    _, transfer, formation = mission.phases
    assert formation.name == "Formation"
    assert transfer.end_mjd - transfer.start_mjd > 2 * (formation.end_mjd - formation.start_mjd)
