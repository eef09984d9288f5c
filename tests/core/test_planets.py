import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from gtoc8gui.core import planets
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import DE421_SPAN_MJD, ERFA_SPAN_MJD, solar_system
from tests.core.test_spk import spice_states

# The table in docs/astrodynamics.md: km and m/s.
ERFA_ERRORS = {
    "mercury": (2_000, 2),
    "venus": (4_000, 3),
    "earth": (15, 0.01),
    "mars": (40_000, 6),
    "jupiter": (300_000, 20),
    "saturn": (700_000, 40),
    "uranus": (1_300_000, 35),
    "neptune": (350_000, 25),
}


@pytest.mark.parametrize("spk", [None, planets.de421_path()], ids=["built in", "as a file"])
def test_de421_is_read_as_spice_reads_it(spk):
    dates = np.append(np.random.default_rng(0).uniform(*DE421_SPAN_MJD, 20), DE421_SPAN_MJD)
    for body, code in zip(solar_system(spk).bodies, [1, 2, 399, *range(4, 10)], strict=True):
        error = np.abs(body.state(dates) - spice_states(planets.de421_path(), code, 10, dates))
        assert error[:, :3].max() < 1e-4 and error[:, 3:].max() < 1e-10


@pytest.mark.parametrize("name", ERFA_ERRORS)
def test_erfa_and_the_jump_at_each_seam_are_within_the_stated_error(name):
    body, dates = solar_system()[name], np.linspace(*DE421_SPAN_MJD, 1500)
    errors = planets.ErfaEphemeris(body.ephemeris.number).states(dates) - body.state(dates)
    seams = body.state(np.add.outer(DE421_SPAN_MJD, [-1e-9, 1e-9]))
    for differences in (errors, seams[:, 1] - seams[:, 0]):
        km, km_s = np.linalg.norm(differences.reshape(-1, 2, 3), axis=2).max(axis=0)
        assert km < ERFA_ERRORS[name][0] and 1000 * km_s < ERFA_ERRORS[name][1]


@pytest.mark.filterwarnings("error")
def test_dates_are_served_to_the_ends_of_the_range_and_refused_beyond():
    system = solar_system()
    for name in ERFA_ERRORS:
        near, *far = np.linalg.norm(system[name].state([60000, *ERFA_SPAN_MJD])[:, :3], axis=1)
        assert far == pytest.approx([near, near], rel=0.5)
    with pytest.raises(InputError, match="from 1000-01-01 to 3000-01-01, not on 3000-01-02"):
        system["mars"].state([60000, ERFA_SPAN_MJD[1] + 1])
    with pytest.raises(InputError, match=r"not on MJD 1e\+30"):
        system["earth"].state(1e30)
    with pytest.raises(
        InputError, match="pluto is known from 1899-07-29 to 2053-10-09, not on 2077"
    ):
        system["pluto"].state([60000, 80000])


def test_bodies_survive_pickling_and_threads():
    system, dates = solar_system(), np.linspace(60000, 72000, 200)
    expected = system["venus"].state(dates)
    copy = pickle.loads(pickle.dumps(system))
    assert copy == system and hash(copy) == hash(system)
    with ThreadPoolExecutor(4) as pool:
        states = np.array(list(pool.map(copy["venus"].state, dates)))
    assert states == pytest.approx(expected, rel=1e-13)


def test_slow_imports_wait_for_the_first_state():
    code = (
        "import sys; from gtoc8gui.core.planets import solar_system; solar_system()['mars'];"
        "assert not {'numba', 'erfa', 'jplephem', 'skyfield_data'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
