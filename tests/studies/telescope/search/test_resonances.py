"""A scenario's resonant sequence is the one that is flown."""

import numpy as np
import pytest
from pydantic import ValidationError

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import FlybyChoice, LaunchChoice, Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.moon.launch import aim_at_moon
from gtoc8gui.studies.telescope.search.moon.resonances import (
    fly_resonances,
    fly_sequence,
    sequences_from,
)
from gtoc8gui.studies.telescope.verify.judge import verify_mission


def scenario_with(strategy, *resonances):
    return Scenario(
        rules=Rules(duration_days=600.0),
        search={"strategy": strategy, "effort": "quick"},
        launch=LaunchChoice(),
        flyby=FlybyChoice(pull_deg=105.0, resonances=resonances),
    )


def test_the_key_is_checked_and_left_out_of_a_dump_when_unset():
    assert FlybyChoice().model_dump(mode="json") == {"pull_deg": 100.0, "crank_deg": 90.0}
    chosen = FlybyChoice(resonances=["3:2"])
    assert FlybyChoice(**chosen.model_dump(mode="json")) == chosen
    for text in ("2:2", "5:1", "3/2"):
        with pytest.raises(ValidationError, match="lowest terms"):
            FlybyChoice(resonances=[text])


def test_every_sequence_on_offer_is_found_again_and_returns_to_the_moon(rules):
    spiral = aim_at_moon(rules, LaunchChoice()).trajectory
    random = np.random.default_rng(4)
    for pull_deg, crank_deg in random.uniform((95, 0), (130, 360), (4, 2)).tolist():
        ways = sequences_from(spiral, FlybyChoice(pull_deg=pull_deg, crank_deg=crank_deg))
        for sequence in ways.n_best(8):
            assert ways.through(sequence.ratios) == sequence
            flown = fly_sequence(spiral, sequence)
            miss_km = flown.arriving_states[-1, :3] - world.moon_states(rules, flown.end_mjd)[:3]
            assert np.linalg.norm(miss_km) < 0.1
    with pytest.raises(InfeasibleError, match="1:4 do not lead"):
        fly_resonances(spiral, FlybyChoice(resonances=["1:4"]))


@pytest.mark.parametrize("strategy", ["polar-ring", "target-formation"])
def test_the_search_flies_the_sequence(strategy):
    mission = design_mission(scenario_with(strategy, "1:1", "2:1"), practice_sky()).mission
    assert verify_mission(mission).valid
    for path in mission.trajectories:
        months = np.diff(path.jump_epochs_mjd("flyby")) / world.moon_period_days(mission.rules)
        assert months == pytest.approx([1, 2], abs=1e-6)


def test_a_strategy_with_flybys_of_its_own_says_so():
    with pytest.raises(InfeasibleError, match="chooses its own flybys"):
        design_mission(scenario_with("tsinghua", "1:1"), practice_sky())
