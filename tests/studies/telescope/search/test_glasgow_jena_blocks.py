"""Each building block of the GlasgowJena+ strategy, against an independent method."""

import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from gtoc8gui.astro import arcs, elements, kepler, steering, triangle
from gtoc8gui.astro.vectors import angle_between
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice, Scenario, SkyChoice
from gtoc8gui.studies.telescope.model.scoring import judge_visit
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.search.moon.launch import aim_at_moon
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.apogee import NumericalSteering
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.branches import Branches
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.formations import (
    Flybys,
    sample_formations,
)
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.one_impulse import find_targets
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.rendezvous import (
    Rendezvous,
    resample,
)
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.sky import SkyTable
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.swarm import (
    coasting_score_km,
    particle_swarm,
)
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.two_impulse import fly_legs

RULES, SETTINGS, CATALOGUE = Rules(), GlasgowJenaSettings(), practice_sky()
MU = RULES.earth_mu_km3_s2
LEG_DAYS = 18.0
ORBITS = [
    (6e5, 0.3, 1.1, 1.7, 0.2, 1.5),
    (7e5, 0.2, 1.3, 1.8, 2.0, 2.0),
    (6e5, 0.1, 1.2, 1.6, 4, 1),
]
STATES = np.array([[*elements.state_from_elements(np.array(x), MU), 1980.0] for x in ORBITS])


@pytest.fixture(scope="module")
def sky():
    return SkyTable(CATALOGUE, SkyWishes(SkyChoice(), CATALOGUE))


@pytest.fixture(scope="module")
def launch():
    return aim_at_moon(RULES, LaunchChoice(extra_revolutions=4), step_deg=8.0)


def integrate(state, thrust_n, days):
    """The states along an arc, by SciPy."""

    def rates(_, y):
        pull = -MU * y[:3] / np.linalg.norm(y[:3]) ** 3
        flow = 1e-3 * np.linalg.norm(thrust_n) / RULES.exhaust_km_s
        return [*y[3:6], *(pull + 1e-3 * thrust_n / y[6]), -flow]

    times = np.linspace(0, days * DAY_S, 200)
    return solve_ivp(rates, times[[0, -1]], state, "DOP853", times, rtol=1e-12, atol=1e-12).y.T


def apsides_at_200_days(law, step_deg):
    start = Flight(RULES, RULES.epoch_mjd).impulse(np.array([0.0, 3.0, 0.0])).state
    engine = (MU, RULES.exhaust_km_s)
    setup = steering.SpiralSetup(steering.APOGEE_RISE, 0.1, math.radians(step_deg), *engine)
    seconds, states, thrusts = law(start, setup, 100_000, 4.4e5)
    node = np.searchsorted(seconds, 200 * DAY_S) - 1
    end = arcs.fly(states[node], thrusts[node], 200 * DAY_S - seconds[node], *engine)
    return elements.apsides_km(end, MU)


def test_analytical_law_gives_the_papers_apogee():
    assert apsides_at_200_days(steering.spiral, 0.5)[1] == pytest.approx(413_395, abs=5)


def test_numerical_steering_gives_the_papers_apogee_with_a_negative_exponent():
    """Eq. 7 as printed does not: see the next test, and docs/strategies.md."""
    law = NumericalSteering(-0.25, RULES.min_range_km)
    assert 428_840 <= apsides_at_200_days(law, 8.0)[1] <= 1.005 * 428_840


def test_the_papers_exponent_trades_apogee_for_a_faster_flyby(launch):
    law = NumericalSteering(SETTINGS.eccentricity_exponent, RULES.min_range_km)
    perigee_km, apogee_km = apsides_at_200_days(law, 8.0)
    assert RULES.min_range_km < perigee_km < 6800
    assert 400_000 < apogee_km < 413_395

    faster = aim_at_moon(RULES, LaunchChoice(extra_revolutions=3), step_deg=8.0, follow=law)
    assert np.linalg.norm(faster.arrival_state[:3] - faster.moon_state[:3]) < 0.01
    assert faster.arrival_mjd - faster.launch_mjd < launch.arrival_mjd - launch.launch_mjd
    assert np.linalg.norm(faster.v_infinity_km_s) > np.linalg.norm(launch.v_infinity_km_s)


def test_the_sky_table_finds_the_nearest_allowed_source():
    wishes = SkyWishes(SkyChoice(forbidden=tuple(range(1, 420, 3))), CATALOGUE)
    corners = np.random.default_rng(0).normal(0, 5e5, (3000, 3, 3))
    rows, cosines, heights = SkyTable(CATALOGUE, wishes).nearest(corners)
    every = np.abs(triangle.normals(corners) @ CATALOGUE.directions.T) * wishes.allowed
    assert (rows == every.argmax(axis=1)).all()
    assert cosines == pytest.approx(every.max(axis=1))
    assert heights == pytest.approx(triangle.heights_km(corners))


def test_flybys_keep_v_infinity_and_pass_at_the_drawn_distance(launch):
    flybys, incoming = Flybys(launch, SETTINGS), launch.v_infinity_km_s
    numbers = np.random.default_rng(0).random((300, 2))
    usable = flybys.usable(numbers)
    assert 0 < usable.sum() < 300
    for (_, depth), state, kept in zip(numbers, flybys.states(numbers), usable, strict=True):
        outgoing = state[3:6] - launch.moon_state[3:]
        speed, turn = np.linalg.norm(outgoing), angle_between(incoming, outgoing)
        assert speed == pytest.approx(np.linalg.norm(incoming))
        closest_km = RULES.moon_mu_km3_s2 / speed**2 * (1 / math.sin(turn / 2) - 1)
        assert closest_km == pytest.approx(1787.5 * (501_787.5 / 1787.5) ** depth, rel=1e-5)
        perigee_km, apogee_km = elements.apsides_km(state, MU)
        assert kept == (perigee_km >= SETTINGS.lowest_perigee_km and apogee_km <= 1e6)


def test_sampled_formations_pass_the_threshold(launch, sky):
    settings = GlasgowJenaSettings(formations=300_000, first_score_km=9e5)
    formations = sample_formations(TelescopeRun(Scenario(), CATALOGUE), settings, [launch], sky, 50)
    assert len(formations) > 5
    for states in formations.states:
        corners = np.array([kepler.propagate(state, 15 * DAY_S, MU)[:3] for state in states])
        row = triangle.pointing_errors_rad(corners, CATALOGUE.directions).argmin()
        assert triangle.heights_km(corners) * CATALOGUE.weights[row] >= 9e5


def test_the_swarms_score_counts_the_first_five_hits(launch, sky):
    hits, expected_km = np.zeros(len(CATALOGUE)), 0.0
    for day in np.arange(0, SETTINGS.swarm_days, 0.1):
        corners = np.array([kepler.propagate(state, day * DAY_S, MU)[:3] for state in STATES])
        errors = triangle.pointing_errors_rad(corners, CATALOGUE.directions)
        if errors.min() <= math.radians(1):
            hits[row := errors.argmin()] += 1
            expected_km += (hits[row] <= 5) * triangle.heights_km(corners) * CATALOGUE.weights[row]
    assert hits.max() > 5
    assert coasting_score_km([launch] * 3, STATES, sky, SETTINGS) == pytest.approx(expected_km)


def test_the_swarm_finds_the_highest_of_many_peaks():
    def ripples(place):
        return np.sum(np.cos(25 * (place - 0.3)) - 20 * (place - 0.3) ** 2)

    random = np.random.default_rng(0)
    bests, values = particle_swarm(ripples, random.random((30, 3)), 80, random)
    assert bests[values.argmax()] == pytest.approx(0.3, abs=1e-3)


def least_one_impulse_thrust_n(direction):
    """The paper's problem, not linearised: the least impulses that bring the three level."""
    half_s = LEG_DAYS * DAY_S / 2
    middles = [kepler.propagate(state, half_s, MU) for state in STATES]

    def gaps(x):
        kicks = np.pad(x[:9].reshape(3, 3) * 2e-3 * half_s / 1980, ((0, 0), (3, 1)))
        ends = [kepler.propagate(middle, half_s, MU)[:3] for middle in middles + kicks]
        return np.diff(ends @ direction) / 1e5

    def spare(x):
        return x[9] ** 2 - np.sum(x[:9].reshape(3, 3) ** 2, axis=1)

    limits = [{"type": "eq", "fun": gaps}, {"type": "ineq", "fun": spare}]
    start, bounds = np.append(np.zeros(9), 0.1), [(-1, 1)] * 9 + [(0, 1)]
    return minimize(lambda x: x[9], start, method="SLSQP", bounds=bounds, constraints=limits).fun


def targets(sky, thrust_n, most=15):
    return find_targets(RULES, sky, STATES[None], np.array([LEG_DAYS]), thrust_n, most)


def test_the_one_impulse_filter_agrees_with_an_optimiser(sky):
    rows = targets(sky, 0.2)[2]
    assert len(rows) >= 3
    for row in rows:
        thrust_n = least_one_impulse_thrust_n(CATALOGUE.directions[row])
        assert row in targets(sky, 1.1 * thrust_n)[2]
        assert row not in targets(sky, 0.9 * thrust_n)[2]


def test_only_the_best_targets_are_kept(sky):
    _, _, rows, heights_km = targets(sky, 0.3, most=32)
    best = rows[np.argsort(-heights_km * CATALOGUE.weights[rows])]
    assert len(best) > 2
    assert set(targets(sky, 0.3, most=2)[2]) == set(best[:2])


def test_sources_at_one_place_do_not_overfill_the_targets(sky):
    row = targets(sky, 0.2)[2][0]
    angles = (np.full(40, CATALOGUE.ra_deg[row]), np.full(40, CATALOGUE.dec_deg[row]))
    crowd = Catalogue(np.arange(40), *angles)
    assert len(targets(SkyTable(crowd, SkyWishes(SkyChoice(), crowd)), 0.2, most=3)[2]) == 3


def two_impulse_legs(sky, rules=RULES):
    directions = CATALOGUE.directions[targets(sky, 0.2)[2]]
    states, days = np.tile(STATES, (len(directions), 1, 1)), np.full(len(directions), LEG_DAYS)
    return fly_legs(rules, states, days, directions, 0.9, 0.0), directions


def test_two_impulse_legs_face_their_sources_when_integrated(sky):
    legs, directions = two_impulse_legs(sky)
    flown = np.flatnonzero(np.isfinite(legs.peaks))
    assert 0 < len(flown) < len(directions)
    for leg in flown:
        assert np.linalg.norm(legs.throttles[leg], axis=-1).max() <= 0.9
        for state, throttles, end in zip(STATES, legs.throttles[leg], legs.ends[leg], strict=True):
            state = integrate(state, np.zeros(3), LEG_DAYS / 4)[-1]
            for throttle, share in zip(throttles, (0.5, 0.25), strict=True):
                state[3:6] += throttle * 1e-4 / 1980 * LEG_DAYS * DAY_S / 2
                state = integrate(state, np.zeros(3), LEG_DAYS * share)[-1]
            assert state[:6] == pytest.approx(end[:6], rel=1e-7, abs=1e-7)
        assert triangle.pointing_errors_rad(legs.ends[leg, :, :3], directions[leg]) < 1e-4


def test_legs_that_cross_the_range_limit_between_their_ends_are_dropped(sky):
    path_km = np.linalg.norm(integrate(STATES[1], np.zeros(3), 40.0)[:, :3], axis=1)
    assert path_km[[0, 50, 150, -1]].max() < path_km.max() - 1500
    state = np.tile(STATES[1], (1, 3, 1))
    for room_km, peak in ((-1000, math.inf), (1000, 0)):
        rules = Rules(max_range_km=float(path_km.max() + room_km), max_thrust_n=0.001)
        assert fly_legs(rules, state, np.array([40.0]), np.zeros((1, 3)), 0.9, 0.0).peaks[0] == peak


def test_visits_are_scored_as_the_rules_say():
    heights_km = np.random.default_rng(0).choice([1e4, 2.1e4, 3.2e4, 7e4, 1e5, 4e5], (400, 4))
    places = np.arange(400)
    for count in range(4):
        rows = np.zeros((400, count), np.int64)
        past = Branches(*[places] * 6, rows, heights_km[:, :count].copy(), rows)
        factors, counts = past.visits(places, 0 * places, heights_km[:, count].copy(), 3.0)
        assert factors.tolist() == [judge_visit(row[: count + 1], 3.0)[0] for row in heights_km]
        assert (counts == count).all()


def test_conversion_ends_at_the_goal_and_bends_under_the_range_limit():
    start, spans_days = STATES[1], np.full(6, 5.0)
    guess = np.tile([0.2, 0.1, -0.1], (6, 1))

    def path(throttles):
        states = [start]
        for throttle in throttles:
            states.extend(integrate(states[-1], 0.1 * throttle, 5.0))
        return np.array(states)

    free = path(guess)
    rules = Rules(max_range_km=float(np.linalg.norm(free[:, :3], axis=1).max() - 2000))
    impulses, _ = Rendezvous(rules, start, free[-1], np.full(5, 6.0), True).solve(
        resample(guess, 5), 30, 30, 1
    )
    throttles, excess = Rendezvous(rules, start, free[-1], spans_days, False).solve(
        resample(impulses, 6), 30, 200, 1
    )
    bent = path(throttles)
    assert excess == 0
    assert bent[-1, :3] == pytest.approx(free[-1, :3], abs=0.01)
    assert bent[-1, 3:6] == pytest.approx(free[-1, 3:6], abs=1e-7)
    assert np.linalg.norm(bent[:, :3], axis=1).max() < rules.max_range_km
    assert np.linalg.norm(throttles, axis=1).max() < 1


def test_conversion_admits_a_goal_that_needs_too_much_thrust():
    goal = integrate(STATES[0], np.array([0.0, 0.0, 0.13]), 15.0)[-1]
    leg = Rendezvous(RULES, STATES[0], goal, np.full(6, 2.5), False)
    assert leg.solve(np.zeros((6, 3)), 5, 20, 1)[1] > 0
