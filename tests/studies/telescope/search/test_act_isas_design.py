"""Short ACT-ISAS missions from launch to the verifier."""

import numpy as np
import pytest

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.verify.judge import verify_mission

SMALL = {"polish": False, "tour_beam": 30, "tree_beam": 16, "candidates": 2}
# Twice the thrust halves the spirals and the transfers.
STRONG = {"max_thrust_n": 0.2, "min_mass_kg": 1800.0}


def design(days, settings, workers=1, listener=None, rules=STRONG, **scenario):
    chosen = Scenario(
        rules={**rules, "duration_days": days},
        search={"strategy": "act-isas", "effort": "quick"},
        settings={"act-isas": {**SMALL, **settings}},
        **scenario,
    )
    return design_mission(chosen, practice_sky(), workers, listener)


def factors(mission):
    return [item.factor for item in mission.scored]


def test_the_winning_design_obeys_the_sky_and_names_its_phases():
    events, sky = [], {"required": (30,), "forbidden": tuple(range(200, 220))}
    result = design(520.0, {"transfer_observations": 1}, listener=events.append, sky=sky)
    mission = result.mission
    assert verify_mission(mission).valid
    assert factors(mission).count(6) >= 4
    seen = {item.source_id for item in mission.observations}
    assert 30 in seen
    assert not seen & set(sky["forbidden"])
    names = [phase.name.split(":")[0] for phase in mission.phases]
    assert names == ["Phase 1", "Phase 2", "Phase 3a", "Phase 3b"]
    assert mission.phases[-1].end_mjd == mission.end_mjd
    assert len(result.alternatives) >= 3
    assert [series.label for series in result.charts[0].series[:2]] == [
        "Candidate 1",
        "Candidate 2",
    ]
    # The first mission comes before the transfers are even started.
    first = next(place for place, event in enumerate(events) if isinstance(event, BestSoFar))
    assert not any("Phase 3" in event.stage for event in events[:first])


def test_formation_flying_sees_each_source_at_10_and_30_thousand_km():
    mission = design(450.0, {"variant": "formation-flying", "transfer_observations": 0}).mission
    assert verify_mission(mission).valid
    assert [len(item.jump_epochs_mjd("flyby")) for item in mission.trajectories] == [2, 2, 2]
    inner = [item.height_km for item in mission.scored if item.mjd < mission.phases[1].end_mjd]
    count = factors(mission).count(6)
    assert count >= 3
    assert inner == pytest.approx([1e4] * count + [3e4] * count, rel=0.01)


@pytest.mark.parametrize("ranking", ["score", "time-average", "time"])
def test_each_of_the_papers_rankings_completes_sources_by_flybys_alone(ranking):
    mission = design(
        330.0, {"variant": "pure-resonance", "ranking": ranking, "tour_beam": 10}
    ).mission
    assert verify_mission(mission).valid
    assert 6 in factors(mission)
    for trajectory in mission.trajectories:
        after = trajectory.epochs_mjd[:-1] >= trajectory.jump_epochs_mjd("flyby")[0]
        assert not trajectory.thrusts_n[after].any()


def test_workers_do_not_change_the_mission_and_the_launch_is_the_scenarios():
    settings = {"variant": "pure-resonance", "tour_beam": 150}
    launch = {"law": "apogee-rise", "node": "descending"}
    one, two = (design(170.0, settings, workers, launch=launch).mission for workers in (1, 2))
    assert one.observations == two.observations
    first = one.trajectories[0]
    arrival = first.states_at(first.jump_epochs_mjd("flyby")[0])
    node_rad = np.radians(one.rules.moon_node_deg)
    assert arrival[:2] @ [np.cos(node_rad), np.sin(node_rad)] < -3e5


def test_too_little_propellant_is_named():
    with pytest.raises(InfeasibleError, match="min_mass_kg"):
        design(500.0, {}, rules={"min_mass_kg": 2500.0})
