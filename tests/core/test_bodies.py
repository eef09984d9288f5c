import csv

import numpy as np
import pytest
import spiceypy

from gtoc8gui.astro.conics import Conic
from gtoc8gui.core.bodies import AU_KM, Body, BodySystem, ConicEphemeris, PolynomialEphemeris
from gtoc8gui.core.dates import J2000_MJD
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.frames import ecliptic_to_icrf, icrf_to_ecliptic
from gtoc8gui.core.planets import SUN, solar_system

MU = SUN.mu_km3_s2


@pytest.mark.parametrize("eccentricity", [0, 0.6, 1, 3.4])
def test_a_body_on_a_conic_gives_a_state_for_dates_of_any_shape(eccentricity):
    conic = Conic(2e8, eccentricity, 0.7, 5, 3, -86400)
    comet = Body("comet", ephemeris=ConicEphemeris(conic, 60000, MU))
    dates = np.array([[50000, 60001, 60100], [61000, 62000, 70000]])
    states = comet.state(dates)
    for index, mjd in np.ndenumerate(dates):
        expected = spiceypy.conics([*conic[:5], 0, 0, MU], (mjd - 60001) * 86400.0)
        assert states[index] == pytest.approx(expected, rel=1e-9)
        assert np.array_equal(comet.state(mjd), states[index])
    assert comet.state([]).shape == (0, 6)
    assert not SUN.state(dates).any()


def test_polynomial_elements_give_the_state_of_that_dates_ellipse():
    terms = (2e8, 1e6), (0.1, 0, 0.1), (3,), (40, -2), (10, 1), (5, 1000)
    body = Body("planet", ephemeris=PolynomialEphemeris(*terms, 0.0, MU))
    expected = spiceypy.conics([2.02e8 * 0.5, 0.5, *np.radians([3, 36, 12, 2005]), 0, MU], 0)
    assert body.state(2 * 36525) == pytest.approx(expected, rel=1e-11)
    with pytest.raises(InputError, match="no ellipse on 2258"):
        body.state([0, 4 * 36525])


def test_the_earth_of_the_gtop_polynomials(outside_file):
    with outside_file("planets/planets_gtop_analytic.csv").open() as file:
        axis, *rest = (np.array(row[2:], float) for row in csv.reader(file) if row[0] == "earth")
    ephemeris = PolynomialEphemeris(*map(tuple, (axis * AU_KM, *rest)), 15019.5, 132724487690)
    position = Body("earth", ephemeris=ephemeris).state(J2000_MJD + 8555.5)[:3]
    assert position == pytest.approx([-41536210.286, -145973470.626, 0], abs=2e-3)


def test_a_name_is_found_in_any_case_and_a_near_miss_is_suggested():
    system = solar_system()
    assert system[" Mars"].min_periapsis_km == pytest.approx(3596.19)
    assert "PLUTO" in system and "moon" not in system
    with pytest.raises(InputError, match="did you mean 'jupiter'"):
        system["Jupyter"]
    with pytest.raises(InputError, match=r"choose from mercury, venus, .*pluto$"):
        system["67P"]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: Body("rock", radius_km=-1), "radius_km of rock"),
        (lambda: Body("rock", np.nan), "mu_km3_s2 of rock"),
        (lambda: SUN.state([0, np.nan]), "not a finite number"),
        (lambda: ConicEphemeris(Conic(-1, 0, 0, 0, 0, 0), 0, MU), "positive periapsis"),
        (lambda: ConicEphemeris(Conic(1, 0, np.nan, 0, 0, 0), 0, MU), "finite"),
        (lambda: BodySystem(SUN, (Body("Io"), Body("io"))), "two bodies are named"),
        (lambda: BodySystem(Body("void"), ()), "mu must be above 0"),
    ],
)
def test_nonsense_is_refused(make, cause):
    with pytest.raises(InputError, match=cause):
        make()


def test_the_frames_are_those_of_spice():
    states = np.random.default_rng(0).normal(size=(4, 6))
    expected = states @ spiceypy.sxform("ECLIPJ2000", "J2000", 0).T
    assert ecliptic_to_icrf(states) == pytest.approx(expected, abs=1e-14)
    assert icrf_to_ecliptic(expected[0, :3]) == pytest.approx(states[0, :3], abs=1e-14)
