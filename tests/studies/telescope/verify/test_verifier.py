from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.solution import Listing, Solution, solution_of
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.verify import dynamics
from gtoc8gui.studies.telescope.verify.judge import verify_mission, verify_solution
from tests.studies.telescope.file_steps import read_solution

MU, EXHAUST_KM_S = 398600.4329, 49.03325


def fly(state, thrust_at, seconds):
    def rate(time, state):
        thrust = thrust_at(time) / 1000
        pull = -MU * state[:3] / np.linalg.norm(state[:3]) ** 3
        return [*state[3:6], *(pull + thrust / state[6]), -np.linalg.norm(thrust) / EXHAUST_KM_S]

    return solve_ivp(rate, (0, seconds), state, "DOP853", dense_output=True, rtol=1e-12, atol=1e-10)


def with_first(mission, rows):
    solution = solution_of(mission)
    return replace(solution, trajectories=(Listing(rows), *solution.trajectories[1:]))


def test_the_reference_solution_is_valid(outside_file, official_sky, rules):
    solution = read_solution(outside_file("reference_solution.tar.xz"))
    verdict = verify_solution(solution, rules, official_sky)
    assert (verdict.headline, verdict.thrust_model) == ("VALID", "held")
    assert round(verdict.score_km) == 208_144_355


def test_the_glasgow_jena_table_gives_its_factors_and_score(outside_file, official_sky, rules):
    table = np.loadtxt(outside_file("glasgow_jena_observations.csv"), delimiter=",", skiprows=1)
    count = len(table)
    log, fleet = np.zeros((count, 16)), np.zeros((3, count, 11))
    log[:, 0] = fleet[:, :, 0] = 59000 + 20 * np.arange(count)
    log[:, 1:4] = table[:, :3]
    fleet[:, :, 1] = np.outer([-1, 1, 0], table[:, 2])  # a base of 2 h, and an apex h above it
    fleet[2, :, 2] = table[:, 2]
    for seen in range(1, count + 1, 4):
        solution = Solution(tuple(map(Listing, fleet)), Listing(log[:seen]))
        verdict = verify_solution(solution, rules, official_sky)
        assert not {"listed P", "listed h"} & {breach.rule for breach in verdict.breaches}
        assert verdict.score_km == pytest.approx(table[seen - 1, 3], abs=10)
    whole = verify_solution(Solution(tuple(map(Listing, fleet)), Listing(log)), rules, official_sky)
    assert whole.score_km == pytest.approx(59_682_715, abs=7)


def test_the_moon_passes_its_nodes_at_the_published_speeds(rules):
    states = dynamics.moon_states(rules, np.array([58858.9951, 58871.8603]))
    assert states[:, 2] == pytest.approx([0, 0], abs=0.5)
    assert np.linalg.norm(states[:, 3:], axis=1) == pytest.approx([1.03977, 1.00398], abs=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_motion_and_range_agree_with_scipy(rules, seed):
    """Circular to hyperbolic, prograde and retrograde, with and without thrust."""
    random = np.random.default_rng(seed)
    speed = np.sqrt(MU / 20_000) * [1, 1.2, 1.40, 1.4135, 1.4142, 1.6][seed // 2]
    heading = np.array([-0.4, random.choice([-1, 1]), random.normal() * (seed % 3 > 0)])
    start = np.array([20_000, 0, 0, *speed * heading / np.linalg.norm(heading), 2000])
    thrust = random.normal(size=3) * 0.05 * (seed % 2)
    flown = fly(start, lambda time: thrust, 86_400)
    rows = np.array([[59000, *start, *thrust], [59001, *flown.y[:, -1], *thrust]])
    ((position, velocity, mass, low, high),) = dynamics.replay(
        rows,
        np.ones(1),
        dynamics.HELD,
        dynamics.physics_of(rules),
        dynamics.RestartLimits(1.0, 1.0, 1.0, 1.0),
    )
    ranges = np.linalg.norm(flown.sol(np.linspace(0, 86_400, 86_401))[:3], axis=0)
    assert position < 1e-4 and velocity < 1e-8 and mass < 1e-9
    assert (low, high) == pytest.approx((ranges.min(), ranges.max()), abs=2e-3)


def test_range_is_checked_between_the_two_lines_of_a_coast(sample):
    flight = Flight(sample.rules, sample.start_mjd)
    flight.impulse(-0.1 * flight.state[3:6] / np.linalg.norm(flight.state[3:6]))
    axis_km = 1 / (2 / 6778.14 - flight.state[3:6] @ flight.state[3:6] / MU)
    flight.coast(flight.mjd + 1000 * 2 * np.pi * np.sqrt(axis_km**3 / MU) / 86_400)
    mission = replace(sample, trajectories=(*sample.trajectories[:2], flight.trajectory()))
    (breach,) = (x for x in verify_mission(mission).breaches if x.rule == "minimum range")
    assert (breach.spacecraft, breach.limit) == (3, 6578.14)
    assert breach.value == pytest.approx(2 * axis_km - 6778.14)


@pytest.mark.parametrize("keeps_its_size", [True, False])
def test_thrust_meant_to_be_interpolated_is_recognised(sample, keeps_its_size):
    days = np.linspace(0, 15, 61)
    angles = np.radians(8) * np.arange(len(days))
    listed = 0.1 * np.column_stack([np.cos(angles), np.sin(angles), 0 * angles])

    def thrust_at(seconds):
        vector = np.array([np.interp(seconds / 86_400, days, column) for column in listed.T])
        return 0.1 * vector / np.linalg.norm(vector) if keeps_its_size else vector

    states = [np.array([9e5, 0, 0, 0, 0.6, 0, 2000])]
    for start_s in days[:-1] * 86_400:
        states.append(fly(states[-1], lambda t, at=start_s: thrust_at(at + t), 21_600).y[:, -1])
    rows = np.column_stack([59000 + days, states, listed])
    solution = Solution((Listing(rows),) * 3, Listing(np.empty((0, 16))))
    verdict = verify_solution(solution, sample.rules, sample.catalogue)
    assert verdict.thrust_model == "interpolated"
    assert not [breach for breach in verdict.breaches if breach.rule.startswith("replayed")]


def test_a_slow_drift_is_not_forgiven_line_by_line(sample):
    rows = solution_of(sample).trajectories[0].rows
    thrusting = np.flatnonzero(rows[:, 8:].any(axis=1))
    rows[thrusting, 8:] *= 0.9999  # a few metres a line, and kilometres in all
    verdict = verify_solution(with_first(sample, rows), sample.rules, sample.catalogue)
    assert {breach.rule for breach in verdict.breaches} == {"replayed position"}


def test_margins_are_the_nearest_approach_of_any_spacecraft(sample):
    margins = {margin.rule: margin for margin in verify_mission(sample).margins}
    lightest = int(np.argmin(sample.final_masses_kg))
    assert margins["minimum mass"].spacecraft == lightest + 1
    assert margins["minimum mass"].room == pytest.approx(sample.final_masses_kg[lightest] - 1890)
    assert margins["observation spacing"].room == pytest.approx(1.5)


def test_a_stand_in_catalogue_is_never_reported_as_valid(sample):
    stand_in = replace(sample.catalogue, stands_for="missing")
    verdict = verify_mission(replace(sample, catalogue=stand_in))
    assert verdict.breaches == ()
    assert verdict.headline.startswith("UNCONFIRMED") and "Pointing" in verdict.unchecked
    assert "pointing" not in [margin.rule for margin in verdict.margins]


def test_dates_are_judged_as_they_will_be_written(sample):
    """These are 15 days apart, but not once they are rounded to 16 digits either side of 65536."""
    first = next(
        mjd
        for mjd in 65530 + np.random.default_rng(1).random(500)
        if (mjd + 15) - mjd >= 15 and float(f"{mjd + 15:.11f}") - float(f"{mjd:.11f}") < 15
    )
    mission = replace(sample, observations=(Observation(first, 1), Observation(first + 15, 2)))
    assert "observation spacing" in [breach.rule for breach in verify_mission(mission).breaches]


NONSENSE = {
    "finite numbers": lambda flight: flight.impulse([np.nan, 0, 0]).coast(flight.mjd + 9),
    "maximum range": lambda flight: flight.impulse(0.5 * flight.state[3:6]).coast(1e9),
    "minimum range": lambda flight: flight.impulse(-flight.state[3:6]).coast(flight.mjd + 9),
    "size": lambda flight: flight.thrust([1e-9, 0, 0], flight.mjd + 1000),
}


@pytest.mark.parametrize("rule", NONSENSE)
def test_nonsense_gets_a_verdict(sample, rule):
    trajectory = NONSENSE[rule](Flight(sample.rules, sample.start_mjd)).trajectory()
    verdict = verify_mission(replace(sample, trajectories=(trajectory, *sample.trajectories[1:])))
    assert rule in [breach.rule for breach in verdict.breaches]


def test_an_arc_that_would_never_end_is_a_breach(sample):
    parked = [*world.parking_state(sample.rules, 58850), 1e-9, 0, 0]
    rows = np.array([[58850 + 1e6 * step, *parked] for step in range(3000)])
    verdict = verify_solution(with_first(sample, rows), sample.rules, sample.catalogue)
    assert "cannot be followed" in " ".join(map(str, verdict.breaches[:9]))
    assert verdict.unlisted_breaches > 0
