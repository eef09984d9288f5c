"""The indirect method against direct ones, and its trajectories against SciPy's integrator."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize, minimize_scalar

from gtoc8gui.astro import arcs, kepler
from gtoc8gui.astro.elements import apsides_km, state_from_elements
from gtoc8gui.astro.vectors import angle_between
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, SolverOptions, optimise
from gtoc8gui.studies.telescope.search.convex.transcription import transcribe
from gtoc8gui.studies.telescope.search.convex.units import nodes_from_states
from gtoc8gui.studies.telescope.search.indirect.shooting import throttle
from gtoc8gui.studies.telescope.search.indirect.transfer import (
    AngleGrid,
    FixedTimeTransfer,
    Gate,
    random_guesses,
    solve_transfer,
    within_limits,
)

RULES = Rules()
MU, START_MJD = RULES.earth_mu_km3_s2, 59000.0


def orbit(axis_km, eccentricity, inclination_deg, mean_anomaly_deg=0.0):
    angles = np.radians([inclination_deg, 40, 20, mean_anomaly_deg])
    return np.append(state_from_elements(np.array([axis_km, eccentricity, *angles]), MU), 1990.0)


def coasting(start, days):
    return Flight(RULES, START_MJD, start).coast(START_MJD + days).trajectory()


def correction(start, days, move_km, step_deg=3.0):
    guide = coasting(start, days)
    epochs = AngleGrid(guide, step_deg).epochs_mjd(guide.start_mjd, guide.end_mjd)
    return FixedTimeTransfer(
        RULES, start, epochs, guide.arriving_states[-1, :6] + [*move_km, 0, 0, 0]
    )


def propellant_kg(extremal):
    return -np.diff(extremal.trajectory.arriving_states[[0, -1], 6])[0]


@pytest.mark.parametrize("switching", [-40.0, -1.0, 0.0, 0.02, 3.0])
@pytest.mark.parametrize("barrier", [1.0, 0.01])
def test_the_throttle_minimises_the_hamiltonian(switching, barrier):
    best = minimize_scalar(
        lambda u: switching * u - barrier * math.log(u * (1 - u)),
        bounds=(0, 1),
        options={"xatol": 1e-10},
    )
    assert throttle(switching, barrier) == pytest.approx(best.x, abs=1e-6)


@pytest.mark.parametrize("inclination_deg", [0, 60, 180])
@pytest.mark.parametrize("eccentricity", [0, 0.7])
def test_the_segments_reach_the_target_under_another_integrator(inclination_deg, eccentricity):
    transfer = correction(orbit(5e5, eccentricity, inclination_deg, 100), 20, [4e3, -3e3, 5e3])
    trajectory = solve_transfer(transfer).trajectory

    def rates(_, state, thrust):
        gravity = -MU * state[:3] / np.linalg.norm(state[:3]) ** 3
        flow = np.linalg.norm(thrust) / RULES.exhaust_km_s / 1e3
        return [*state[3:6], *(gravity + thrust / state[6] / 1e3), -flow]

    state = transfer.start
    for thrust, days in zip(trajectory.thrusts_n, np.diff(trajectory.epochs_mjd), strict=True):
        arc = solve_ivp(rates, (0, days * DAY_S), state, "DOP853", args=(thrust,), rtol=1e-12)
        assert np.degrees(angle_between(state, arc.y[:, -1].copy())) > 0.15
        state = arc.y[:, -1].copy()
    np.testing.assert_allclose(state[:3], transfer.target[:3], rtol=0, atol=0.01)
    np.testing.assert_allclose(state[3:6], transfer.target[3:], rtol=0, atol=1e-7)
    assert np.linalg.norm(trajectory.thrusts_n, axis=1).max() <= RULES.max_thrust_n


def test_the_homotopy_descends_to_the_convex_optimisers_propellant():
    transfer = correction(orbit(8e5, 0.1, 30), 30, [2e4, -1.5e4, 2e4])
    goal = nodes_from_states(RULES, transfer.target, transfer.epochs_mjd[-1])
    track = transcribe(coasting(transfer.start, 30), START_MJD, START_MJD + 30, 3.0, elastic=True)
    goals = (EndCondition((0,), lambda node: node - goal, penalty=1e3),)
    iterate = optimise(
        Plan(RULES, (replace(track, day_price=0.1),), None, goals), SolverOptions(25)
    )
    assert iterate.feasible
    convex_kg = iterate.tracks[0].thrust_days.sum() * RULES.full_flow_kg_day

    extremals = [solve_transfer(transfer, barrier) for barrier in (1.0, 0.1, 0.001)]
    wide_kg, middle_kg, narrow_kg = map(propellant_kg, extremals)
    assert wide_kg > middle_kg > narrow_kg
    assert narrow_kg == pytest.approx(convex_kg, rel=0.01)
    wide, _, narrow = (
        np.linalg.norm(each.trajectory.thrusts_n, axis=1) / RULES.max_thrust_n for each in extremals
    )
    assert narrow.min() < 0.01 < wide.min() < wide.max() < 0.99 < narrow.max()


def test_the_multi_point_problem_agrees_with_a_direct_method():
    plain = correction(orbit(8e5, 0.05, 40), 32, [0, 0, 0], step_deg=12)
    node, normal = 6, np.array([0.6, 0.0, 0.8])
    coasted = coasting(plain.start, 32).states_at(plain.epochs_mjd[node])
    gate = Gate(node, normal, coasted[:3] @ normal + 12_000)
    extremal = solve_transfer(replace(plain, gates=(gate,)), barrier=0.001)
    assert extremal.trajectory.arriving_states[node, :3] @ normal == pytest.approx(
        gate.distance_km, abs=1e-3
    )

    seconds = np.diff(plain.epochs_mjd) * DAY_S

    def misses(shares):
        thrusts = RULES.max_thrust_n * shares.reshape(-1, 3)
        states = arcs.fly_chain(plain.start, thrusts, seconds, MU, RULES.exhaust_km_s)
        ending = (states[-1, :6] - plain.target) * np.repeat([1e-4, 1e2], 3)
        return [*ending, (states[node, :3] @ normal - gate.distance_km) / 1e4]

    def sizes(shares):
        return np.sqrt(np.sum(shares.reshape(-1, 3) ** 2, axis=1) + 1e-6)

    direct = minimize(
        lambda shares: sizes(shares) @ seconds / DAY_S,
        np.zeros(3 * len(seconds)),
        constraints=[
            {"type": "eq", "fun": misses},
            {"type": "ineq", "fun": lambda x: 1 - sizes(x)},
        ],
        options={"maxiter": 500},
    )
    assert direct.success
    assert propellant_kg(extremal) == pytest.approx(direct.fun * RULES.full_flow_kg_day, rel=0.01)


def test_a_free_phase_is_the_cheapest_place_on_the_circle():
    start, circle = orbit(6e5, 0.3, 10, 60), orbit(7.5e5, 0, 10)[:6]
    free = FixedTimeTransfer(
        RULES, start, START_MJD + np.linspace(0, 90, 181), circle, free_phase=True
    )
    guesses = random_guesses(free, np.random.default_rng(0), 4)
    best = next(filter(None, (solve_transfer(free, 0.01, guess) for guess in guesses)))
    end = best.trajectory.arriving_states[-1]
    assert apsides_km(end, MU) == pytest.approx((7.5e5, 7.5e5), abs=0.01)
    for days in (-1, 1):
        fixed = replace(free, target=kepler.propagate(end, days * DAY_S, MU), free_phase=False)
        assert propellant_kg(solve_transfer(fixed, 0.01, best.costates)) > propellant_kg(best)


def test_reach_ends_where_full_thrust_each_way_would_end():
    days = 6
    reach_km = RULES.max_thrust_n / 1990 / 1e3 * (days * DAY_S) ** 2 / 4
    start = orbit(9e5, 0, 0)
    assert solve_transfer(correction(start, days, [0, 0, 0.95 * reach_km]))
    assert solve_transfer(correction(start, days, [0, 0, 1.05 * reach_km])) is None


def test_a_transfer_that_ends_out_of_range_is_told_apart():
    start = orbit(9.9e5, 0, 0)
    outward = coasting(start, 20).arriving_states[-1, :3] / 9.9e5
    assert within_limits(solve_transfer(correction(start, 20, 5e3 * outward)).trajectory)
    assert not within_limits(solve_transfer(correction(start, 20, 12e3 * outward)).trajectory)
