import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import BestSoFar
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.edits import (
    MoveObservation,
)
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate, SolverOptions
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.editing.reflying import refly
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import moves
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import (
    anneal_order,
    pointing_energy_form,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import Ring, search_tours
from gtoc8gui.studies.telescope.verify.judge import verify_mission

SHORT = {"rules": {"duration_days": 480}, "search": {"effort": "quick"}}


def designed(workers=1, listener=None, **changes):
    return design_mission(Scenario(**{**SHORT, **changes}), practice_sky(), workers, listener)


@pytest.fixture(scope="module")
def mission():
    return designed().mission


@pytest.fixture(scope="module")
def plan(mission):
    return plan_of(mission, timetable_of(mission))


def test_every_source_is_visited_three_times_with_exact_pointing(mission):
    assert verify_mission(mission).valid
    assert mission.source_count >= 6
    assert sorted(item.factor for item in mission.scored) == sorted(
        [1, 3, 6] * mission.source_count
    )
    assert max(item.pointing_error_deg for item in mission.scored) < 1e-4
    assert [phase.name for phase in mission.phases] == [
        "Spiral",
        "First visits",
        "Second visits",
        "Ring",
    ]


def test_the_same_seed_gives_the_same_mission_on_any_number_of_workers(mission):
    assert designed(workers=2).mission.observations == mission.observations


def test_quick_effort_passes_220_million_km_on_the_official_sky(official_sky):
    mission = design_mission(Scenario(search={"effort": "quick"}), official_sky).mission
    assert verify_mission(mission).score_km > 220e6


def test_visits_on_the_spiral_add_sources_and_an_interrupt_keeps_the_best():
    offered = []

    def interrupt_after_the_third(event):
        if isinstance(event, BestSoFar):
            offered.append(event.mission)
            if len(offered) == 3:
                raise KeyboardInterrupt

    settings = {"polar-ring": {"spiral_visits": "always"}}
    result = designed(2, interrupt_after_the_third, rules={"duration_days": 700}, settings=settings)
    flyby_mjd = result.mission.trajectories[0].jump_epochs_mjd("flyby")[0]
    assert result.interrupted
    assert result.mission is offered[2]
    assert verify_mission(result.mission).valid
    assert result.mission.source_count > offered[1].source_count
    assert sum(item.mjd < flyby_mjd for item in result.mission.observations) >= 6

    # An edit before the flyby flies some of the spiral again.
    wanted_mjd = result.mission.observations[0].mjd - 0.05
    edited = refly(result.mission, MoveObservation(0, wanted_mjd))
    assert edited.observations[0].mjd == pytest.approx(wanted_mjd, abs=1e-8)
    assert verify_mission(edited).valid


def test_required_and_forbidden_sources_are_obeyed(mission):
    used = sorted({item.source_id for item in mission.observations})
    far_south = 40
    sky = {"required": (far_south,), "forbidden": tuple(used[:2])}
    observed = {item.source_id for item in designed(sky=sky).mission.observations}
    assert far_south in observed
    assert not observed & set(used[:2])


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"rules": {"duration_days": 170}}, InfeasibleError, "duration_days"),
        ({"rules": {"min_height_km": 2e6}}, InfeasibleError, "min_height_km"),
        ({"rules": {"max_range_km": 3e5}}, InfeasibleError, "max_range_km"),
        ({"sky": {"required": (1,), "patch": {"ra_deg": 10}}}, InfeasibleError, "outside"),
        ({"sky": {"required": (999,)}}, InputError, "no source 999"),
        ({"settings": {"polar-ring": {"sourcse": 3}}}, InputError, "sourcse"),
    ],
)
def test_an_impossible_scenario_says_what_stands_in_the_way(changes, error, words):
    with pytest.raises(error, match=words):
        designed(**changes)


def test_a_tours_energy_is_that_of_the_least_squares_thrust():
    """Three oscillators across the ring, 120 degrees apart, solved as one dense problem."""
    ring = Ring(0.055, 3.8e-4, 15.0, 0.6, 0.2, 0.03)
    places = np.array([0, 0.05 + 0.08j, 0.15j, -0.11 + 0.1j, -0.1 - 0.02j])
    (tour,) = search_tours(ring, places, np.ones(5), longest=4, width=200)[-1]
    assert len(tour.sources) == 4

    rate, tilts = ring.rate_rad_day, places[tour.sources] - places[tour.sources[0]]
    times = (np.arange(4000) + 0.5) * tour.days[-1] / 4000
    lags = tour.days[1:, None] - times
    pushes = np.sin(rate * lags) / rate * (lags > 0) * math.sqrt(tour.days[-1] / 4000)
    # The first drift is free at the price of one spacing's noise. It keeps a circle of tilts.
    drift = np.sin(rate * tour.days[1:, None]) / rate * math.sqrt(ring.spacing_days)
    by_thrust = ring.tilt_acceleration_rad_day2 * np.hstack([pushes, drift])
    energy = 0.0
    for phase in np.arange(3) * math.tau / 3:
        heights = (tilts[1:].conj() * np.exp(1j * (rate * tour.days[1:] + phase))).real
        energy += np.sum(np.linalg.lstsq(by_thrust, heights)[0] ** 2)
    assert tour.energy == pytest.approx(energy, rel=1e-3)


def test_annealing_finds_the_order_that_exhaustive_search_does(plan):
    seconds = np.flatnonzero(plan.timetable.rungs == 1)[:6]
    costs, misses = pointing_energy_form(plan)
    slots = np.arange(len(misses))

    def energy(shuffled):
        order = slots.copy()
        order[seconds] = shuffled
        flat = misses[slots, order].ravel()
        return flat @ costs @ flat

    best = list(min(itertools.permutations(seconds), key=energy))
    annealed = anneal_order(plan, [seconds], np.random.default_rng(0)).timetable.sources
    assert annealed[seconds].tolist() == plan.timetable.sources[best].tolist()


def test_moves_swap_or_drop_all_three_visits_of_a_source(mission, plan):
    run, iterate = TelescopeRun(mission.scenario, mission.catalogue), Iterate(plan)
    before = plan.timetable.sources
    swapped = moves.swap(run, iterate, run.random()).timetable.sources
    assert np.count_nonzero(swapped != before) == 3
    assert not np.isin(swapped[swapped != before], before).any()
    dropped = moves.drop(run, iterate, run.random()).timetable
    assert np.bincount(dropped.rungs.astype(int)).tolist() == [mission.source_count - 1] * 3


def test_an_observation_that_cannot_be_flown_is_given_up(mission, plan):
    """Ten days after the flyby no thrust can have made a triangle 100,000 km high."""
    rules = mission.rules.model_copy(update={"min_height_km": 1e5})
    iterate = make_feasible(replace(plan, rules=rules), SolverOptions(2, damping=0.05))
    result = mission_of(iterate.plan, mission)
    assert result.observations[0].mjd > mission.observations[0].mjd + 10
    assert min(item.height_km for item in result.scored) >= 1e5
    assert verify_mission(result).valid
