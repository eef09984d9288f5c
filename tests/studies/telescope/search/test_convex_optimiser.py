import math
from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.astro import kepler
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.search.convex import units
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition, EndCost
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, SolverOptions, close, optimise
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.track import step_durations
from gtoc8gui.studies.telescope.search.convex.transcription import trajectory_of, transcribe
from gtoc8gui.studies.telescope.search.moon.departure import TargetOrbit

START = 59000.0
POLE = np.array([0, 0, 1.0])


def circling(rules, radius_km, days):
    speed = math.sqrt(rules.earth_mu_km3_s2 / radius_km)
    state = np.array([radius_km, 0, 0, 0, speed, 0, 2000.0])
    return Flight(rules, START - 1, state).coast(START + days).trajectory()


def test_a_program_with_a_known_answer():
    """The point of the unit ball farthest along (3, 4, 0), then the same with x held softly."""
    for penalty, answer in ((1e-9, [0.6, 0.8, 0]), (100.0, [0, 1, 0])):
        program = Program()
        point, size = program.variables(1, 3), program.variables(1)
        program.within(point, np.zeros((1, 3)), size)
        program.at_most(size, 1.0, 1.0)
        program.equal(point[0, :1], 1.0, 0.0, penalty)
        program.cost(point[0], [-3.0, -4.0, 0.0])
        assert program.solve(1e-8)[point[0]] == pytest.approx(answer, abs=1e-3)


def test_step_durations_and_their_slopes_match_the_kernel(rules):
    nodes = np.array([[3.0, 1, 0.5, -0.2, 0.7, 0.3, 0], [0.07, 0, 0, 0.1, 9.0, 0, 0]])
    days, by_state, _ = step_durations(rules, nodes, np.array([0.4, 0.4]))

    def kernel_days(points):
        mu = units.earth_mu(rules)
        return np.array([[kepler.anomaly_step_s(p, 0.4, mu, math.inf)] for p in points])

    for node, duration, slopes in zip(nodes, days, by_state, strict=True):
        value, differences = units.linearise(kernel_days, node[:6])
        assert duration == pytest.approx(value[0])
        assert slopes == pytest.approx(differences[0], rel=1e-4, abs=1e-8)


def test_least_propellant_between_circles_is_about_hohmanns(rules):
    low_km, high_km, mu = 6e5, 6.6e5, rules.earth_mu_km3_s2
    track = replace(transcribe(circling(rules, low_km, 110), START, START + 110), day_price=0.1)
    target = TargetOrbit.circle(rules, POLE, high_km)
    goal = EndCondition((0,), lambda node: target.errors(node[..., :6] * units.STATE_SCALE))
    iterate = optimise(Plan(rules, (track,), goals=(goal,)), SolverOptions(12, damping=0.002))
    assert iterate.feasible

    flown = trajectory_of(rules, close(iterate.plan).tracks[0]).leaving_states[-1]
    assert target.distance(flown) < 1e-9
    axis_km = (low_km + high_km) / 2
    hohmann_km_s = sum(
        abs(math.sqrt(mu * (2 / r - 1 / axis_km)) - math.sqrt(mu / r)) for r in (low_km, high_km)
    )
    spent_km_s = rules.exhaust_km_s * math.log(2000 / flown[6])
    assert hohmann_km_s <= spent_km_s < 1.01 * hohmann_km_s


def test_the_range_limit_holds_between_nodes(rules):
    """Asked for all the energy it can gain, the spacecraft ends up pressed against the limit."""
    track = transcribe(circling(rules, 9.7e5, 100), START, START + 100, 24.0)
    goal = EndCost(0, lambda node: -np.linalg.norm(node[..., :3], axis=-1, keepdims=True))
    iterate = optimise(Plan(rules, (track,), goals=(goal,)), SolverOptions(10))
    flown = trajectory_of(rules, close(iterate.plan).tracks[0])
    states = flown.states_at(np.linspace(START, flown.end_mjd, 5000))
    assert 999_000 < np.linalg.norm(states[:, :3], axis=1).max() < 1e6
    assert np.linalg.norm(flown.thrusts_n, axis=1).max() <= 0.1


def test_two_flybys_are_optimised_within_their_rules(rules):
    """A one-month orbit between two flybys, bent so that the second leaves as fast as it can."""
    first_mjd, second_mjd = world.node_passages_mjd(rules, "ascending")[5:7]
    moon = world.moon_states(rules, first_mjd)
    tilt = math.radians(35)
    pole = np.cross(moon[:3], moon[3:]) / np.linalg.norm(np.cross(moon[:3], moon[3:]))
    velocity = math.cos(tilt) * moon[3:] + math.sin(tilt) * np.linalg.norm(moon[3:]) * pole
    before = kepler.propagate(np.r_[moon[:3], velocity, 2000.0], -86400.0, rules.earth_mu_km3_s2)
    flight = Flight(rules, first_mjd - 1, before).coast(first_mjd).flyby(velocity)
    guess = flight.coast(second_mjd).flyby(velocity).coast(second_mjd + 3).trajectory()
    goal = EndCost(0, lambda node: -np.linalg.norm(node[..., 3:6], axis=-1, keepdims=True))
    track = transcribe(guess, first_mjd, guess.end_mjd)
    iterate = optimise(Plan(rules, (track,), goals=(goal,)), SolverOptions(15, damping=0.01))

    flown = trajectory_of(rules, close(iterate.plan).tracks[0])
    assert np.linalg.norm(flown.leaving_states[-1, 3:6]) > np.linalg.norm(velocity) + 0.1
    assert len(flown.jumps) == 2
    for jump in flown.jumps:
        moon = world.moon_states(rules, flown.epochs_mjd[jump.node])
        arriving = flown.arriving_states[jump.node]
        incoming, outgoing = arriving[3:6] - moon[3:], jump.vector - moon[3:]
        speed = np.linalg.norm(incoming)
        assert np.linalg.norm(arriving[:3] - moon[:3]) < 0.01
        assert np.linalg.norm(outgoing) == pytest.approx(speed, abs=1e-8)
        assert incoming @ outgoing >= speed**2 * math.cos(world.max_turn_rad(rules, speed))


def test_a_trajectory_that_is_lost_is_refused(rules):
    lost = Flight(rules, START, np.full(7, np.nan)).coast(START + 9).trajectory()
    with pytest.raises(InfeasibleError, match="cannot be followed"):
        transcribe(lost, START, START + 9)
