import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.astro import arcs
from gtoc8gui.astro.stm import fly_each_with_stm

MU, EXHAUST_KM_S = 398600.4329, 49.03325
STATES = {
    "launch": [6778.14, 0, 0, 0, 10.6686, 0, 2027.0],
    "retrograde in the ecliptic": [3e5, 1e5, 0, 0.3, -1.0, 0, 1950.0],
    "almost parabolic": [2e4, 0, 0, 0, 4.4643, 4.4643, 2000.0],
    "the ring": [0, 7e5, 7e5, 0, -0.449, 0.449, 1900.0],
}
THRUST_N = np.array([0.05, -0.06, 0.06])


def integrated(state, thrust_n, seconds):
    def rate(_, y):
        gravity = -MU * y[:3] / np.linalg.norm(y[:3]) ** 3
        flow = np.linalg.norm(thrust_n) / 1000 / EXHAUST_KM_S
        return np.r_[y[3:6], gravity + thrust_n / 1000 / y[6], -flow]

    return solve_ivp(rate, (0, seconds), state, "DOP853", rtol=1e-13, atol=1e-13).y[:, -1]


@pytest.mark.parametrize("name", STATES)
@pytest.mark.parametrize("seconds", [60.0, 6e5, -2e5])
def test_arcs_match_scipy(name, seconds):
    state = np.array(STATES[name], dtype=float)
    ours = arcs.fly(state, THRUST_N, seconds, MU, EXHAUST_KM_S)
    theirs = integrated(state, THRUST_N, seconds)
    assert np.linalg.norm(ours[:3] - theirs[:3]) < 1e-4
    assert np.linalg.norm(ours[3:6] - theirs[3:6]) < 1e-8
    assert ours[6] == pytest.approx(theirs[6], abs=1e-9)


@pytest.mark.parametrize("name", STATES)
@pytest.mark.parametrize("digits_share", [1.0, 0.4])
def test_sensitivities_match_differences_of_scipy_arcs(name, digits_share):
    point = np.r_[STATES[name], THRUST_N]
    seconds = 2.5e5
    _, (ours,) = fly_each_with_stm(
        point[None, :7], THRUST_N[None], np.array([seconds]), MU, EXHAUST_KM_S, digits_share
    )
    for column, nudge in enumerate(np.diag([1e-2] * 3 + [1e-5] * 3 + [0.1] + [1e-4] * 3)):
        ahead, behind = (integrated(p[:7], p[7:], seconds) for p in (point + nudge, point - nudge))
        theirs = (ahead - behind)[:6] / (2 * nudge[column])
        assert np.abs(ours[:, column] - theirs).max() < 2e-5 * np.abs(theirs).max()


def test_a_chain_is_its_arcs_in_turn():
    random = np.random.default_rng(1)
    thrusts_n, seconds = random.uniform(-0.05, 0.05, (6, 3)), random.uniform(1e4, 2e5, 6)
    thrusts_n[2] = 0
    nodes = arcs.fly_chain(np.array(STATES["the ring"]), thrusts_n, seconds, MU, EXHAUST_KM_S)
    for node, after, thrust_n, duration in zip(nodes, nodes[1:], thrusts_n, seconds, strict=False):
        assert after == pytest.approx(integrated(node, thrust_n, duration), rel=1e-10, abs=1e-9)


def test_falling_through_earths_centre_ends_in_nan_instead_of_hanging():
    state = np.array([1e4, 0, 0, -1.0, 0, 0, 2000.0])
    assert np.isnan(arcs.fly(state, np.array([-0.1, 0, 0]), 1e5, MU, EXHAUST_KM_S)[:6]).all()
