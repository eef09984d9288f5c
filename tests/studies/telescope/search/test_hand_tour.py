"""Tours that are laid out by hand: their estimates, and what is then flown."""

from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand import flying
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.timing import Timings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import with_tour
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import Ring, predict
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from tests.benchmarks.hand_tours import clicked_tour, estimated, flown, scenario_with

SKY = practice_sky()


@pytest.mark.parametrize("seed", [11, 22])
def test_a_tour_is_flown_in_its_order_in_about_the_time_and_thrust_expected(seed):
    tour = clicked_tour(SKY, seed)
    scenario = scenario_with(tour)
    estimate, result = estimated(scenario, SKY), design_mission(scenario, SKY, 1)
    mission, (note,) = result.mission, result.notes
    ids, days, thrust_days = flown(mission)
    assert verify_mission(mission).valid and estimate.days <= estimate.available_days
    assert ids == estimate.kept_ids and mission.source_count == len(ids)
    assert days == pytest.approx(estimate.ring_days, rel=0.2)
    assert thrust_days == pytest.approx(estimate.thrust_days, rel=0.3)
    assert all((f"source {each}, as" in note) == (each not in ids) for each in tour)
    assert mission.method.endswith(note)

    lost, short, *_ = ids
    first_of_short = next(item for item in mission.observations if item.source_id == short)
    left = [x for x in mission.observations if x.source_id != lost and x is not first_of_short]
    account = flying.account_of(replace(mission, observations=tuple(left)), tuple(ids), {}, 3)
    assert f"source {lost}, as the optimiser could not" in account and f"{short} has 2" in account


def test_the_filter_gives_the_least_energy_that_a_direct_solution_does():
    ring, turns = Ring(0.055, 4e-4, 15.0, 0.55, 0.2, 0.03), np.array([0.04, 0.15j, -0.03 + 0.05j])
    timings = Timings.at_first_source(ring)
    for turn in turns:
        timings = timings.turned(ring, turn, np.inf)
    days = timings.days[0]
    # The unknowns are the first drift and a push in each short step, all of unit variance.
    step = days[-1] / 20_000
    ages = np.maximum(days[1:, None] - (np.arange(20_000) + 0.5) * step, 1e-3)
    pushes = predict(ring, ages, np.zeros(1))[0] * ring.tilt_acceleration_rad_day2
    drift = predict(ring, days[1:, None], np.zeros(1))[0] * ring.first_drift_variance**0.5
    effects = np.hstack([drift, pushes * (step / 1.5) ** 0.5])
    least = np.linalg.lstsq(effects, np.cumsum(turns))[0]
    assert timings.energies[0, -1] == pytest.approx(np.sum(np.abs(least) ** 2), rel=1e-3)
    assert np.diff(days).min() >= 15 and np.diff(days).argmax() == 1


def test_each_source_that_cannot_be_kept_has_its_reason_and_costs_nothing():
    first, second, third = clicked_tour(SKY, 0)[:3]
    square = int(SKY.ids[np.abs(SKY.directions @ SKY.direction(first)).argmin()])
    estimate = estimated(
        scenario_with([first, square, second, third], sky={"forbidden": [second]}), SKY
    )
    assert "from the ring's pole" in estimate.steps[1].obstacle
    assert "forbidden" in estimate.steps[2].obstacle
    plain = estimated(scenario_with([first, third]), SKY)
    assert (estimate.days, estimate.thrust_days) == (plain.days, plain.thrust_days)
    with pytest.raises(InfeasibleError, match=f"give up required source {square}, as it is over"):
        design_mission(scenario_with([first, square], sky={"required": [square]}), SKY, 1)
    with pytest.raises(InfeasibleError, match=f"none of the tour can be flown: source {first}"):
        design_mission(scenario_with([first], sky={"forbidden": [first]}), SKY, 1)


def test_a_tour_that_fails_is_tried_without_its_dearest_turn(monkeypatch):
    scenario, fly = scenario_with(clicked_tour(SKY, 3)), flying.fly_candidate
    dearest = max(estimated(scenario, SKY).steps, key=lambda step: step.thrust_days).source_id

    def fly_only_two(run, candidate, steps):
        return fly(run, candidate, steps) if len(candidate.tour.sources) == 2 else None

    monkeypatch.setattr(flying, "fly_candidate", fly_only_two)
    result = design_mission(scenario, SKY, 1)
    assert result.mission.source_count == 2
    assert f"source {dearest}, as no valid mission was found with it" in result.notes[0]


def test_a_wrong_tour_is_refused_and_an_empty_one_leaves_no_trace():
    with pytest.raises(InputError, match=r"polar-ring\.tour: the catalogue has no source 9999"):
        design_mission(scenario_with([1, 9999]), SKY, 1)
    with pytest.raises(InputError, match="source 7 comes twice"):
        design_mission(scenario_with([7, 8, 7]), SKY, 1)
    assert with_tour(with_tour(Scenario(), (7, 8)), ()) == Scenario()
