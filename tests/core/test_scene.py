import pickle

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.sampling import halve_steps, sample_motion
from gtoc8gui.core.scene import Cloud, Motion
from tests import scenes
from tests.scenes import START_MJD, SUN_MU


@pytest.mark.parametrize("speed_km_s", [8.0, 29.78, 41.0, 60.0])
def test_a_sampled_conic_is_right_between_its_samples(speed_km_s):
    states_at = scenes.conic([AU_KM, 0, 0, 0, speed_km_s, 0.5], SUN_MU)
    end_mjd = START_MJD + 16 * 365.25  # on the circle, each first step is a whole turn
    dates = np.random.default_rng(0).uniform(START_MJD, end_mjd, 2000)
    wanted_km = states_at(dates)[:, :3]
    errors_km = np.linalg.norm(
        sample_motion(states_at, START_MJD, end_mjd).at(dates) - wanted_km, axis=1
    )
    assert (errors_km / np.linalg.norm(wanted_km, axis=1)).max() < 2e-5


def test_motions_repeat_rest_and_turn_corners():
    orbit = scenes.circle(AU_KM, SUN_MU)
    assert orbit.at(START_MJD - 2.5 * np.ptp(orbit.mjd)) == pytest.approx([-AU_KM, 0, 0], abs=1)
    east, north = np.array([[1.0, 0, 0]] * 2), np.array([[0, 1.0, 0]] * 2)
    corners_km = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0]]) * DAY_S
    days = np.arange(3.0)
    bent = Motion.joined(
        [Motion(days[:2], corners_km[:2], east), Motion(days[1:], corners_km[1:], north)]
    )
    wanted = [[0, 0, 0], [0.9, 0, 0], [1, 0, 0], [1, 0.1, 0], [1, 1, 0]]
    assert bent.at(np.array([-1, 0.9, 1, 1.1, 5])) / DAY_S == pytest.approx(np.array(wanted))


def test_halving_ends_at_a_jump_and_tells_when_it_runs_out():
    def stair(mjd):
        return np.floor(mjd)[:, None]

    def changes(mjd, states):
        return np.diff(states[:, 0]) != 0

    found = halve_steps(stair, np.array([0.3, 1.4]), changes, 100)
    assert found.fine_enough and np.abs(found.mjd - 1).min() < 1e-9
    cut_short = halve_steps(stair, np.array([0.3, 1.4]), changes, 10)
    assert not cut_short.fine_enough and len(cut_short.mjd) == 10


def test_a_cloud_with_its_own_epochs_agrees_with_scipy():
    states = scenes.belt(2).states * [[1] * 6, [1, 1, 1, 2, 2, 2]]  # the second is a hyperbola
    epochs_mjd = START_MJD + np.array([-300.0, 200.0])

    def rates(_, state):
        return np.append(state[3:], -SUN_MU * state[:3] / np.linalg.norm(state[:3]) ** 3)

    found_km = Cloud("", states, epochs_mjd, SUN_MU).at(START_MJD)
    for state, epoch_mjd, position_km in zip(states, epochs_mjd, found_km, strict=True):
        flown = solve_ivp(rates, (0, (START_MJD - epoch_mjd) * DAY_S), state, "DOP853", rtol=1e-11)
        assert position_km == pytest.approx(flown.y[:3, -1], abs=1)


def test_a_scene_can_be_sent_to_another_process():
    scene = pickle.loads(pickle.dumps(scenes.solar_system(10)))
    assert scene.radius_km == pytest.approx(30.07 * AU_KM, rel=1e-4)
