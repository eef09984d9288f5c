import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import BestSoFar
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.edits import (
    MoveObservation,
)
from gtoc8gui.studies.telescope.model.scenario import Scenario, SkyChoice
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate, SolverOptions, optimise
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.editing.reflying import refly
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes
from gtoc8gui.studies.telescope.search.strategies.polar_ring import moves, refining
from gtoc8gui.studies.telescope.search.strategies.polar_ring.annealing import anneal
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import (
    board_of,
    stirred,
    with_small_visits_ordered,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import Ring, search_tours
from gtoc8gui.studies.telescope.verify.judge import verify_mission

SHORT = {
    "rules": {"duration_days": 480},
    "search": {"effort": "quick"},
    "settings": {"polar-ring": {"spiral_visits": "never"}},
}


def designed(workers=1, listener=None, **changes):
    return design_mission(Scenario(**{**SHORT, **changes}), practice_sky(), workers, listener)


@pytest.fixture(scope="module")
def mission():
    return designed().mission


@pytest.fixture(scope="module")
def long_mission():
    return designed(rules={"duration_days": 700}, settings={}).mission


@pytest.fixture(scope="module")
def plan(mission):
    return plan_of(mission, timetable_of(mission))


def test_every_source_is_visited_three_times_and_the_tolerance_is_used_with_a_margin(mission):
    assert verify_mission(mission).valid
    assert mission.source_count >= 6
    assert sorted(item.factor for item in mission.scored) == sorted(
        [1, 3, 6] * mission.source_count
    )
    assert 0.09 < max(item.pointing_error_deg for item in mission.scored) < 0.0971
    assert [phase.name for phase in mission.phases] == [
        "Spiral",
        "First visits",
        "Second visits",
        "Ring",
    ]


def test_the_same_seed_gives_the_same_mission_on_any_number_of_workers(mission):
    assert designed(workers=2).mission.observations == mission.observations


def test_quick_effort_passes_250_million_km_on_the_official_sky(official_sky):
    mission = design_mission(Scenario(search={"effort": "quick"}), official_sky).mission
    assert verify_mission(mission).score_km > 250e6


def test_visits_on_the_spiral_add_sources(long_mission):
    flyby_mjd = long_mission.trajectories[0].jump_epochs_mjd("flyby")[0]
    assert verify_mission(long_mission).valid
    assert (
        long_mission.source_count >= designed(rules={"duration_days": 700}).mission.source_count + 3
    )
    assert sum(item.mjd < flyby_mjd for item in long_mission.observations) >= 10

    # An edit before the flyby flies some of the spiral again.
    wanted_mjd = long_mission.observations[0].mjd - 0.05
    edited = refly(long_mission, MoveObservation(0, wanted_mjd))
    assert edited.observations[0].mjd == pytest.approx(wanted_mjd, abs=1e-8)
    assert verify_mission(edited).valid


def test_an_interrupt_keeps_the_best():
    offered = []

    def interrupt_after_the_first_ring(event):
        if isinstance(event, BestSoFar):
            offered.append(event.mission)
            if len(offered) == 2:
                raise KeyboardInterrupt

    result = designed(2, interrupt_after_the_first_ring, search={"effort": "standard"})
    assert result.interrupted
    assert result.mission is offered[1]
    assert verify_mission(result.mission).valid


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


def board_for(run, iterate, whole):
    prices = [np.full(len(track.days), 0.02) for track in iterate.tracks]
    rows, board = board_of(iterate, run.wishes, whole, prices)
    return board, np.searchsorted(rows, iterate.plan.timetable.sources)


def worth(board, order):
    """J less the cost of pointing, worked out afresh."""
    misses = board.misses[np.arange(len(order)), order].ravel()
    total = -misses @ board.costs @ misses
    for source in set(order):
        most = np.inf
        for slot in np.flatnonzero(order == source)[::-1]:
            most = min(most, board.heights[slot])
            total += board.weights[source] * board.factors[slot] * most
            most /= board.ratio
    return total


@pytest.fixture
def run(mission):
    return TelescopeRun(mission.scenario, mission.catalogue)


def test_annealing_finds_the_order_that_exhaustive_search_does(run, plan):
    board, order = board_for(run, Iterate(plan), whole=False)
    seconds = np.flatnonzero(plan.timetable.rungs == 1)[:6]
    board = board._replace(groups=seconds, group_starts=np.array([0, 0, 6, 6]))
    orders = np.tile(order, (720, 1))
    orders[:, seconds] = list(itertools.permutations(order[seconds]))
    worths = [worth(board, each) for each in orders]
    order = orders[np.argmin(worths)].copy()
    anneal(board, order, np.ptp(worths) / 10, 30_000, 0)
    assert order.tolist() == orders[np.argmax(worths)].tolist()


@pytest.mark.parametrize("seed", range(5))
def test_annealing_gains_what_it_says_and_keeps_every_ladder(run, plan, seed):
    board, before = board_for(run, Iterate(plan), whole=True)
    gain = anneal(board, order := before.copy(), 300.0, 400, seed)
    assert set(order) != set(before)
    assert gain == pytest.approx(worth(board, order) - worth(board, before), rel=1e-6)
    assert all(board.rungs[order == source].tolist() == [0, 1, 2] for source in order)


def test_the_annealed_order_flies_better_than_a_shuffled_one(run, long_mission):
    plan = plan_of(long_mission, timetable_of(long_mission))
    random, sources = np.random.default_rng(0), plan.timetable.sources.copy()
    seconds = plan.timetable.rungs == 1
    sources[seconds] = random.permutation(sources[seconds])
    shuffled = replace(plan, timetable=replace(plan.timetable, sources=sources))
    annealed = with_small_visits_ordered(Iterate(shuffled), run.wishes, random)
    ring = plan.timetable.rungs == 2
    assert annealed.timetable.sources[ring].tolist() == sources[ring].tolist()
    options = SolverOptions(10, damping=0.005, ramp=3)
    assert optimise(annealed, options).merit > optimise(shuffled, options).merit + 2


def test_stirring_keeps_required_sources_and_takes_no_forbidden_one(mission, plan):
    """On a sky that offers a heavier twin of every source."""
    sky, used = mission.catalogue, np.unique(plan.timetable.sources)
    twins = Catalogue(
        np.r_[sky.ids, 1000 + sky.ids],
        np.r_[sky.ra_deg, sky.ra_deg],
        np.r_[sky.dec_deg, 0.97 * sky.dec_deg],
    )
    iterate = Iterate(replace(plan, timetable=replace(plan.timetable, catalogue=twins)))

    def taken(**wishes):
        wishes, random = SkyWishes(SkyChoice(**wishes), twins), np.random.default_rng(0)
        return {row for _ in range(3) for row in stirred(iterate, wishes, random).timetable.sources}

    assert max(taken()) >= len(sky)
    assert taken(required=sky.ids[used].tolist()) == set(used)
    assert max(taken(forbidden=(1000 + sky.ids).tolist())) < len(sky)


def test_a_drop_takes_a_whole_source_and_an_insert_fills_its_gap(mission, run, plan):
    dropped = moves.dropped(run, Iterate(plan))
    counts = np.bincount(dropped.timetable.rungs.astype(int)).tolist()
    assert counts == [mission.source_count - 1] * 3
    inserted = moves.inserted(run, Iterate(dropped)).timetable
    assert len(set(inserted.sources)) == mission.source_count
    assert np.diff(inserted.days).min() >= 0.8 * mission.rules.min_spacing_days


def test_more_effort_reorders_and_then_refines_from_launch(long_mission, monkeypatch):
    monkeypatch.setattr(refining, "_GRIDS", ((24.0, 6),))
    mission = long_mission
    scenario = mission.scenario.model_copy(update={"search": Scenario().search})
    run = TelescopeRun(scenario, mission.catalogue, 2)
    reordered = refining.reorder_best(run, [mission])
    assert run.best_km > mission.score_km
    before = run.best
    refining.polish_best(run, [max(reordered, key=lambda each: each.score_km)], short_spiral=True)
    assert run.best_km > before.score_km
    masses_kg = [
        path.states_at(path.jump_epochs_mjd("flyby")[0])[6]
        for path in (before.trajectories[0], run.best.trajectories[0])
    ]
    assert abs(masses_kg[1] - masses_kg[0]) > 0.01


def test_an_observation_that_cannot_be_flown_is_given_up(mission, plan):
    """Ten days after the flyby no thrust can have made a triangle 100,000 km high."""
    rules = mission.rules.model_copy(update={"min_height_km": 1e5})
    iterate = make_feasible(replace(plan, rules=rules), SolverOptions(2, damping=0.05))
    result = mission_of(iterate.plan, mission)
    assert result.observations[0].mjd > mission.observations[0].mjd + 10
    assert min(item.height_km for item in result.scored) >= 1e5
    assert verify_mission(result).valid
