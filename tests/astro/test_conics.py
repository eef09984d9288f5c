"""Elements of every conic, both ways, against SPICE."""

import numpy as np
import pytest
import spiceypy

from gtoc8gui.astro import conics, elements

MU = 1.327e11
ECCENTRICITIES = [0.01, 0.49, 0.7, 0.999, 1 - 1e-9, 1.0, 1 + 1e-9, 1.001, 1.5, 40.0]


def random_conics(eccentricity, count=40):
    rng = np.random.default_rng(0)
    periapsis_km = 10 ** rng.uniform(7, 9, count)
    reach = 3 if eccentricity < 0.9 else 3000
    seconds = rng.uniform(-1, 1, count) ** 3 * reach * np.sqrt(periapsis_km**3 / MU)
    angles = rng.uniform(0.1, 3, count), *rng.uniform(0.1, 6.2, (2, count))
    return conics.Conics(periapsis_km, np.full(count, eccentricity), *angles, seconds)


def assert_same_state(state, expected, tolerance=1e-9):
    for part in (slice(3), slice(3, 6)):
        assert np.linalg.norm((state - expected)[part]) < tolerance * np.linalg.norm(expected[part])


@pytest.mark.parametrize("eccentricity", ECCENTRICITIES)
def test_states_agree_with_spice_and_give_their_elements_back(eccentricity):
    given = random_conics(eccentricity)
    states = conics.states_from_conics(given, MU)
    for state, (*shape, seconds) in zip(states, np.transpose(given), strict=True):
        assert_same_state(state, spiceypy.conics([*shape, 0.0, 0.0, MU], seconds))
    found = conics.Conics(*np.transpose([conics.conic_from_state(each, MU) for each in states]))
    assert np.array(found[:5]) == pytest.approx(np.array(given[:5]), rel=1e-9)
    assert found.since_periapsis_s == pytest.approx(given.since_periapsis_s, rel=1e-9, abs=1e-4)


@pytest.mark.parametrize("eccentricity", [0.0, 1e-13, 0.3, 1.0, 2.0])
@pytest.mark.parametrize("inclination", [0.0, 1.0, np.pi])
def test_circles_and_flat_orbits_come_back_as_the_same_state(eccentricity, inclination):
    state = conics.state_from_conic(conics.Conic(1e8, eccentricity, inclination, 1.0, 2.0, 4e6), MU)
    assert_same_state(conics.state_from_conic(conics.conic_from_state(state, MU), MU), state)


@pytest.mark.parametrize("eccentricity", [1.001, 1.5, 40.0])
def test_a_hyperbola_by_its_axis_and_mean_anomaly(eccentricity):
    for *shape, seconds in np.transpose(random_conics(eccentricity)):
        axis_km = shape[0] / (1 - eccentricity)
        mean_anomaly = seconds * np.sqrt(MU / -(axis_km**3))
        state = spiceypy.conics([*shape, mean_anomaly, 0.0, MU], 0.0)
        found = elements.elements_from_state(state, MU)
        assert found == pytest.approx([axis_km, *shape[1:], mean_anomaly], rel=1e-7, abs=1e-11)
        assert_same_state(elements.state_from_elements(found, MU), state, 1e-8)


def test_an_axis_that_contradicts_the_eccentricity_is_refused():
    with pytest.raises(ValueError, match="negative with e above 1"):
        elements.state_from_elements(np.array([1e8, 1.5, 0, 0, 0, 0]), MU)
