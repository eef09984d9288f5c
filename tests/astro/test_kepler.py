import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from gtoc8gui.astro import elements, flyby, kepler, sky, triangle
from gtoc8gui.studies.telescope.model import world

MU = 398600.4329
angles = st.floats(0, math.tau)
seeded = settings(derandomize=True, deadline=None, max_examples=150)


def integrated(state, seconds):
    def rate(_, y):
        return np.r_[y[3:], -MU * y[:3] / np.linalg.norm(y[:3]) ** 3]

    return solve_ivp(rate, (0, seconds), state, "DOP853", rtol=1e-13, atol=1e-12).y[:, -1]


@pytest.mark.parametrize("eccentricity", [0, 0.5, 0.97, 1 - 1e-9, 1, 1 + 1e-9, 1.5, 30])
@pytest.mark.parametrize("inclination_deg", [0, 63, 180])
@pytest.mark.parametrize("seconds", [-4e4, 50, 9e4])
def test_coasts_match_scipy_on_every_conic(eccentricity, inclination_deg, seconds):
    speed, tilt = math.sqrt(MU * (1 + eccentricity) / 2e4), math.radians(inclination_deg)
    at_perigee = np.array([2e4, 0, 0, 0, speed * math.cos(tilt), speed * math.sin(tilt)])
    start = integrated(at_perigee, -3000)
    ours, theirs = kepler.propagate(start, float(seconds), MU), integrated(start, seconds)
    assert np.linalg.norm(ours[:3] - theirs[:3]) < 1e-4
    assert np.linalg.norm(ours[3:] - theirs[3:]) < 1e-8


@seeded
@given(st.floats(7e3, 1e6), st.floats(0, 0.999), st.floats(0, math.pi), angles, angles, angles)
def test_elements_give_back_the_state(axis_km, eccentricity, inclination, node, argument, mean):
    given_elements = np.array([axis_km, eccentricity, inclination, node, argument, mean])
    state = elements.state_from_elements(given_elements, MU)
    again = elements.state_from_elements(elements.elements_from_state(state, MU), MU)
    assert np.linalg.norm(again[:3] - state[:3]) < 1e-7 * axis_km
    assert elements.apsides_km(state, MU)[0] == pytest.approx(axis_km * (1 - eccentricity))


@seeded
@given(st.floats(0.01, 0.99), angles, st.floats(0.01, 3))
def test_an_anomaly_step_advances_the_eccentric_anomaly(eccentricity, mean, step_rad):
    state = elements.state_from_elements(np.array([3e5, eccentricity, 1, 2, 3, mean]), MU)
    after = kepler.propagate(state, kepler.anomaly_step_s(state, step_rad, MU, math.inf), MU)
    turned = elements.eccentric_anomaly_rad(after, MU) - elements.eccentric_anomaly_rad(state, MU)
    assert turned % math.tau == pytest.approx(step_rad, abs=1e-8)


@pytest.mark.parametrize(
    ("node", "mjd", "speed_m_s"),
    [("ascending", 58858.9951, 1039.77), ("descending", 58871.8603, 1003.98)],
)
def test_the_moon_at_its_nodes_is_as_published(rules, node, mjd, speed_m_s):
    first_mjd = world.node_passages_mjd(rules, node)[0]
    state = world.moon_states(rules, first_mjd)
    assert first_mjd == pytest.approx(mjd, abs=5e-5)
    assert 1000 * np.linalg.norm(state[3:]) == pytest.approx(speed_m_s, abs=0.005)
    assert abs(state[2]) < 1e-5


@pytest.mark.parametrize(("v_infinity_km_s", "turn_deg"), [(0.55, 128), (0.9, 101)])
def test_turn_limits_are_those_of_the_winning_team(rules, v_infinity_km_s, turn_deg):
    turn_rad = world.max_turn_rad(rules, v_infinity_km_s)
    assert math.degrees(turn_rad) == pytest.approx(turn_deg, abs=0.5)
    eccentricity = 1 / math.sin(turn_rad / 2)
    assert rules.moon_mu_km3_s2 / v_infinity_km_s**2 * (eccentricity - 1) == pytest.approx(1787.5)


@seeded
@given(st.floats(3e5, 8e5), st.floats(0.01, 6.27))
def test_pull_sets_the_period_and_crank_does_not(rules, axis_km, crank_rad):
    moon = world.moon_states(rules, 59000.0)
    pull_rad = flyby.pull_for_axis_rad(moon, 0.8, axis_km, MU)
    state = flyby.outgoing_state(moon, 0.8, pull_rad, crank_rad)
    assert elements.semi_major_axis_km(state, MU) == pytest.approx(axis_km)
    angles_rad = flyby.pull_and_crank_rad(moon, state[3:] - moon[3:])
    assert angles_rad == pytest.approx((pull_rad, crank_rad))


def test_a_3_4_5_triangle():
    corners = np.array([[0.0, 0, 7], [3, 0, 7], [0, 4, 7]])
    assert triangle.altitudes_km(corners) == pytest.approx([2.4, 3, 4])
    below = sky.directions_from_angles(40, -80)
    assert np.degrees(triangle.pointing_errors_rad(corners, below)) == pytest.approx(10)


def test_a_collapsed_triangle_has_no_height_and_faces_nothing():
    corners = np.ones((3, 3))
    assert triangle.heights_km(corners) == 0
    assert triangle.pointing_errors_rad(corners, np.array([0, 0, 1.0])) == math.pi / 2


def test_the_ecliptic_pole_is_at_18_hours_and_66_56_degrees():
    ra_deg, dec_deg = sky.angles_from_directions(sky.ECLIPTIC_TO_EQUATORIAL @ [0, 0, 1])
    assert (ra_deg, dec_deg) == pytest.approx((270, 66.56071), abs=1e-5)


@pytest.mark.parametrize("seconds", [1e70, 1e80, math.inf, math.nan])
def test_a_coast_that_does_not_converge_gives_nan(seconds):
    parabola = np.array([1.0, 0, 0, 0, 2, 0])
    assert np.isnan(kepler.propagate(parabola, seconds, 2.0)).all()


def test_coasts_converge_over_thirty_orders_of_magnitude():
    random = np.random.default_rng(0)
    seconds = np.r_[0, 5e-324, np.geomspace(1e-20, 1e10, 31), -np.geomspace(1e-20, 1e10, 31)]
    for escape_share in (0.01, 0.7, 1 - 1e-9, 1, 1 + 1e-9, 2, 30):
        for position in random.normal(0, 1e5, (20, 3)):
            speed = escape_share * math.sqrt(2 * MU / np.linalg.norm(position))
            direction = random.normal(size=3)
            state = np.r_[position, speed * direction / np.linalg.norm(direction)]
            assert np.isfinite(kepler.propagate_samples(state, seconds, MU)).all()


def test_the_batch_and_kernel_forms_agree():
    states = np.random.default_rng(0).normal(0, [3e5] * 3 + [1] * 3, (60, 6))
    apsides_km = np.array([elements.apsides_km(state, MU) for state in states])
    assert 0 < np.isinf(apsides_km[:, 1]).sum() < len(states)
    assert np.transpose(elements.batch_apsides(states, MU)) == pytest.approx(apsides_km)
    corners = states[:, :3].reshape(-1, 3, 3)
    heights_km = [triangle.height_km(*triangle.baselines_km(each)) for each in corners]
    assert heights_km == pytest.approx(triangle.heights_km(corners))


def test_a_hyperbola_is_followed_through_a_deep_periapsis_at_every_time():
    dice = np.random.default_rng(0)
    for _ in range(200):
        speed_km_s = math.sqrt(MU * (1 + dice.uniform(1.05, 6)) / 7000)
        periapsis = np.array([7000.0, 0, 0, 0, speed_km_s, 0])
        lead_s = dice.uniform(2e4, 3e5)
        seconds = dice.uniform(0, 2 * lead_s, 2000)
        flown = kepler.propagate_samples(kepler.propagate(periapsis, -lead_s, MU), seconds, MU)
        expected = kepler.propagate_samples(periapsis, seconds - lead_s, MU)
        np.testing.assert_allclose(flown[:, :3], expected[:, :3], atol=0.01)
