import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.astro.moon_pass import least_separation_km, velocity_through
from gtoc8gui.studies.mapping.model.mission import MoonPass
from gtoc8gui.studies.mapping.verify.orbits import IncomingHyperbola, closest_approach

MU = 42828.37362


def through(position, v_infinity, long_way, time_s=0.0):
    velocity = velocity_through(tuple(position), tuple(v_infinity), MU, long_way)
    return MoonPass(time_s, tuple(position), velocity), np.r_[position, velocity]


@pytest.mark.parametrize(
    ("long_way", "velocity", "periapsis_km"),
    [(False, (-1.22595893, 3.72595893, 0), 8711.05), (True, (3.72595893, -1.22595893, 0), 1399.58)],
)
def test_the_worked_example(long_way, velocity, periapsis_km):
    _, state = through((9376.0, 0.0, 0.0), (0.0, 2.5, 0.0), long_way)
    assert state[3:] == pytest.approx(velocity, abs=1e-8)
    assert apsides_km(state, MU)[0] == pytest.approx(periapsis_km, abs=0.01)


@pytest.mark.parametrize("long_way", [False, True])
def test_the_asymptote_is_recovered(long_way):
    random = np.random.default_rng(2)
    for position, v_infinity in random.normal(size=(500, 2, 3)) * [[9000], [2]]:
        flown, _ = through(position, v_infinity, long_way)
        assert np.abs(IncomingHyperbola(flown, MU).v_infinity_km_s - v_infinity).max() < 1e-8


@pytest.mark.parametrize("long_way", [False, True])
def test_integration_backwards_comes_from_the_asymptote_along_the_verifiers_path(long_way):
    flown, state = through((-3000.0, 8000.0, 900.0), (2.1, 1.2, -0.6), long_way, 100.0)
    times_s = np.array([-500.0, -2e4, -1e12])

    def rates(_, y):
        return np.r_[y[3:], -MU * y[:3] / np.linalg.norm(y[:3]) ** 3]

    path = solve_ivp(rates, (100, -1e12), state, "DOP853", times_s, rtol=1e-13, atol=1e-13).y.T
    assert path[-1, 3:] == pytest.approx((2.1, 1.2, -0.6), abs=1e-8)
    assert IncomingHyperbola(flown, MU).states(times_s) == pytest.approx(path, rel=1e-9)


def test_the_least_separation_is_that_of_a_fine_sampling():
    random, times_s = np.random.default_rng(3), np.sinh(np.linspace(-5, 5, 20_001)) * 2000
    for _ in range(12):
        later_s, ways = 1000 * random.normal(), random.random(2) < 0.3
        places = 6000 * random.normal(size=3) + 3000 * random.normal(size=(2, 3))
        one, first = through(places[0], (2.1, 1.2, -0.6), bool(ways[0]))
        other, second = through(places[1], (2.1, 1.2, -0.6), bool(ways[1]), later_s)
        orbits = IncomingHyperbola(one, MU), IncomingHyperbola(other, MU)
        gaps = orbits[0].states(times_s) - orbits[1].states(times_s)
        sampled_km = np.linalg.norm(gaps[:, :3], axis=1).min()
        found_km = least_separation_km(first, second, later_s, MU)
        dates = np.sort(np.r_[orbits[0].sampled_times_s, orbits[1].sampled_times_s])
        judged_km = np.linalg.norm(
            closest_approach(orbits[0].states, orbits[1].states, dates)[1][:3]
        )
        # The search keeps ten times this much room.
        assert found_km <= sampled_km * (1 + 1e-4) and found_km == pytest.approx(
            sampled_km, rel=0.02
        )
        assert judged_km == pytest.approx(found_km, rel=1e-3)
