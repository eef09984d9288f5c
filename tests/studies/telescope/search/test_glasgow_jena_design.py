"""Small designs by the GlasgowJena+ strategy, from launch to a verified mission."""

import math

import numpy as np
import pytest

from gtoc8gui.astro.vectors import angle_between
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import BestSoFar
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.conversion import Converter
from gtoc8gui.studies.telescope.verify.judge import verify_mission

SMALL = {
    "polish": False,
    "steering": "analytical",
    "longest_spiral_share": 0.55,
    "formations": 100_000,
    "swarms": 1,
    "swarm_step_days": 1.0,
    "beam_width": 120,
}


def design(settings=None, workers=1, listener=None, **parts):
    scenario = Scenario.model_validate(
        {
            "rules": {"duration_days": 370.0},
            "search": {"strategy": "glasgow-jena", "effort": "quick"},
            "settings": {"glasgow-jena": SMALL | (settings or {})},
            **parts,
        }
    )
    return design_mission(scenario, practice_sky(), workers, listener)


@pytest.fixture(scope="module")
def result():
    return design()


def test_the_mission_is_valid_and_points_exactly(result):
    mission = result.mission
    assert verify_mission(mission).valid
    assert len(mission.observations) >= 6
    assert max(item.pointing_error_deg for item in mission.scored) < 1e-5
    assert len(result.alternatives) >= 3
    assert mission.phases[0].name == "Apogee raising"
    assert mission.phases[-1].end_mjd == mission.end_mjd


def test_each_spacecraft_makes_one_flyby_and_has_no_short_segment(result):
    for trajectory in result.mission.trajectories:
        assert [jump.kind for jump in trajectory.jumps] == ["impulse", "flyby"]
        states = trajectory.arriving_states
        for segment in np.flatnonzero(trajectory.thrusts_n.any(axis=1)):
            assert angle_between(states[segment], states[segment + 1]) >= math.radians(0.15)


def test_two_workers_give_the_same_mission_and_an_early_one_is_offered(result):
    events = []
    again = design(workers=2, listener=events.append).mission
    assert again.observations == result.mission.observations
    assert again.score_km == result.mission.score_km
    first = next(place for place, event in enumerate(events) if isinstance(event, BestSoFar))
    assert events[first - 1].fraction < 0.25


def test_wishes_about_the_sky_and_the_launch_are_obeyed(result):
    forbidden = sorted({item.source_id for item in result.mission.observations})
    required = [source for source in (150, 151, 152) if source not in forbidden][:1]
    mission = design(
        sky={"forbidden": forbidden, "required": required},
        launch={"law": "inversion", "node": "descending"},
    ).mission
    observed = {item.source_id for item in mission.observations}
    assert observed >= set(required)
    assert not observed & set(forbidden)
    for trajectory in mission.trajectories:
        arrival = trajectory.arriving_states[trajectory.jumps[-1].node]
        assert math.degrees(math.atan2(arrival[1], arrival[0])) == pytest.approx(98.0954 - 180)


def test_the_search_goes_round_a_leg_that_does_not_convert(monkeypatch):
    solve, refused = Converter._solve, []

    def refuse_the_seventh(*arguments):
        refused.append(len(refused) == 6)
        return None if refused[-1] else solve(*arguments)

    monkeypatch.setattr(Converter, "_solve", refuse_the_seventh)
    result = design({"beam_width": 60, "two_impulse_thrust": 0.8})
    assert any(item.label.endswith("cut short") for item in result.alternatives)
    assert len(result.mission.observations) >= 5


@pytest.mark.parametrize(
    ("rules", "limit"),
    [
        ({"duration_days": 150.0}, "duration_days"),
        ({"min_mass_kg": 2500.0}, "min_mass_kg"),
        ({"duration_days": 370.0, "min_v_infinity_km_s": 2.0}, "min_v_infinity_km_s"),
        ({"duration_days": 370.0, "min_height_km": 1.49e6}, "min_height_km"),
    ],
)
def test_an_impossible_scenario_names_the_limit(rules, limit):
    with pytest.raises(InfeasibleError, match=limit):
        design(rules=rules)


def test_impulse_counts_in_the_wrong_order_are_refused():
    with pytest.raises(InputError, match="fewest_impulses"):
        design({"fewest_impulses": 9, "most_impulses": 6})
