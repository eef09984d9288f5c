"""The Tsinghua strategy's trajectories, and a short mission from launch to the verifier."""

import numpy as np
import pytest

from gtoc8gui.astro import triangle
from gtoc8gui.astro.elements import apsides_km, elements_from_state
from gtoc8gui.astro.vectors import angle_between
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar, trade_off_front
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.measures import MEASURES
from gtoc8gui.studies.telescope.model.mission import corners_km
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.branch_and_prune import (
    Breadth,
    search_by_kind,
)
from gtoc8gui.studies.telescope.search.strategies.tsinghua.circles import circularise
from gtoc8gui.studies.telescope.search.strategies.tsinghua.corrections import Pilot
from gtoc8gui.studies.telescope.search.strategies.tsinghua.flybys import depart
from gtoc8gui.studies.telescope.search.strategies.tsinghua.nominal import nominal_trajectories
from gtoc8gui.studies.telescope.search.strategies.tsinghua.reachable import find_reachable
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.studies.telescope.verify.judge import verify_mission

PAPER, RUN = TsinghuaSettings(), TelescopeRun(Scenario(), practice_sky())
MU = RUN.rules.earth_mu_km3_s2


@pytest.fixture(scope="module")
def nominal():
    departures = depart(RUN.rules, PAPER, LaunchChoice(node="descending"))
    return nominal_trajectories(departures, circularise(RUN, PAPER, departures), PAPER)


def test_the_flybys_leave_a_mirrored_pair_on_the_papers_orbit(nominal):
    first, second, third = (each.leaving_states[-1] for each in nominal.departures.trajectories)
    np.testing.assert_allclose(first[:6], second[:6] * [1, 1, -1, 1, 1, -1], rtol=0, atol=1e-3)
    assert np.degrees(elements_from_state(first, MU)[2]) == pytest.approx(2)
    assert third[[2, 5]] == pytest.approx(0, abs=1e-6)
    assert [apsides_km(each, MU)[1] for each in (first, third)] == pytest.approx([8e5, 8e5])
    assert [len(each.jump_epochs_mjd("flyby")) for each in nominal.departures.trajectories] == [
        2,
        1,
        1,
    ]


def test_the_nominal_trajectories_rise_by_stages_to_the_largest_triangle(nominal):
    starts = {phase.name.split(" (")[0]: phase.start_mjd for phase in nominal.phases}
    for name, inclination_deg in (
        ("First coast", 2),
        ("Second coast", 13),
        ("Final formation", 60),
    ):
        state = nominal.first.states_at(starts[name])
        assert np.degrees(elements_from_state(state, MU)[2]) == pytest.approx(
            inclination_deg, abs=0.1
        )
        assert apsides_km(state, MU) == pytest.approx((9.9e5, 9.9e5), rel=0.002)
    assert np.linalg.norm(nominal.first.thrusts_n, axis=1).max() == pytest.approx(0.08)
    corners = nominal.corners_km(starts["Final formation"] + np.arange(0, 60, 0.1))
    assert triangle.heights_km(corners).max() == pytest.approx(1.5 * 9.9e5, rel=0.01)
    assert np.abs(triangle.normals(corners)[:, 2]).max() < 1e-9


def test_a_slow_engine_still_reaches_opposite_sides_of_the_circle():
    run = TelescopeRun(Scenario(rules={"max_thrust_n": 0.06}), practice_sky())
    circles = circularise(run, PAPER, depart(run.rules, PAPER, LaunchChoice()))
    pair, third = circles.pair.states_at(6e4), circles.third.states_at(6e4)
    assert np.degrees(angle_between(pair, third)) > 177
    assert apsides_km(third, MU) == pytest.approx((9.9e5, 9.9e5))


def test_the_multi_point_problem_reaches_what_single_legs_miss(nominal):
    reachable = find_reachable(RUN, PAPER, nominal, reach=1.5)
    schedule = search_by_kind(reachable.table, Breadth(200, 200), 7e5, 15)[-5:]
    alone = Pilot(RUN, PAPER.model_copy(update={"max_joined_legs": 1}), reachable).fly(schedule)
    joined = Pilot(RUN, PAPER, reachable).fly(schedule)
    assert len(alone.schedule) < len(joined.schedule) == 5
    seen = reachable.opportunities[np.array(schedule)]
    corners = corners_km(joined.trajectories, seen.mjd)
    assert seen.misses_deg.max() > 1
    assert np.degrees(triangle.pointing_errors_rad(corners, seen.directions)).max() < 1e-6


def test_a_moon_that_cannot_turn_the_spacecraft_is_named():
    with pytest.raises(InfeasibleError, match="min_flyby_altitude_km = 50,000"):
        depart(Rules(min_flyby_altitude_km=5e4, max_thrust_n=0.4), PAPER, LaunchChoice())


def test_a_short_design_obeys_the_scenario_and_offers_alternatives():
    scenario = Scenario(
        rules={"max_thrust_n": 0.2, "min_mass_kg": 1800.0, "duration_days": 420.0},
        search={"strategy": "tsinghua", "effort": "quick"},
        sky={"required": (150,), "forbidden": tuple(range(205, 215))},
        launch={"node": "descending"},
        settings={"tsinghua": {"polish": False, "candidate_sources": 30, "barrier": 0.05}},
    )
    events = []
    result = design_mission(scenario, practice_sky(), 1, events.append)
    mission = result.mission
    assert verify_mission(mission).valid
    assert [item.factor for item in mission.scored].count(6) >= 2
    assert max(item.pointing_error_deg for item in mission.scored) < 1e-6
    seen = {item.source_id for item in mission.observations}
    assert 150 in seen
    assert not seen & set(scenario.sky.forbidden)
    first = mission.trajectories[0]
    assert first.states_at(first.jump_epochs_mjd("flyby")[0])[1] < 0  # the descending node
    assert (mission.phases[0].name, mission.phases[-1].end_mjd) == (
        "Raise to the Moon",
        mission.end_mjd,
    )
    assert len(trade_off_front(result.alternatives, MEASURES)) >= 3
    assert len(result.charts[0].series[2].x) == len(mission.observations)
    offered = [event.mission for event in events if isinstance(event, BestSoFar)]
    assert offered[0].score_km < offered[-1].score_km

    again = design_mission(scenario, practice_sky(), 2)
    assert [each.mission.score_km for each in again.alternatives] == [
        each.mission.score_km for each in result.alternatives
    ]
