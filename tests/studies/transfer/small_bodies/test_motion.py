import math
from datetime import date

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize

from gtoc8gui.astro.kepler import propagate
from gtoc8gui.astro.lambert import ArcKind, arc_between
from gtoc8gui.astro.moid import local_moid
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import DAY_S, mjd_of
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.studies.transfer.files.small_bodies.opening import read_small_bodies
from gtoc8gui.studies.transfer.model.small_bodies.carrying import _SYSTEM_MU, carried_to
from gtoc8gui.studies.transfer.model.small_bodies.practice import practice_catalogue

MU = SUN.mu_km3_s2


def body_in(path, word, rule):
    bodies = read_small_bodies(path).bodies
    return bodies.body(bodies.find(word), rule)


@pytest.mark.parametrize("days", [1500, -1500])
def test_a_carried_comet_agrees_with_a_heliocentric_integration(days):
    bodies = practice_catalogue().bodies
    comet, fixed = (bodies.body(len(bodies) - 3, rule) for rule in ("comets", "none"))
    epoch_mjd, masses = comet.ephemeris.epoch_mjd, np.array(list(_SYSTEM_MU.values()))
    mjd = epoch_mjd + np.arange(-1504, 1505, 2.0)
    places = CubicSpline(
        mjd, np.stack([solar_system()[x].state(mjd)[:, :3] for x in _SYSTEM_MU], 1)
    )

    def rates(date, state):
        planets = places(date)
        cubed = [
            x / np.linalg.norm(x, axis=-1, keepdims=True) ** 3
            for x in (planets - state[:3], planets, state[:3])
        ]
        return DAY_S * np.r_[state[3:], masses @ (cubed[0] - cubed[1]) - MU * cubed[2]]

    start, end_mjd = fixed.state(epoch_mjd), epoch_mjd + days
    wanted = solve_ivp(rates, (epoch_mjd, end_mjd), start, "DOP853", rtol=1e-11, atol=1e-9).y[:, -1]
    assert math.dist(comet.state(end_mjd)[:3], wanted[:3]) < 100
    assert math.dist(fixed.state(end_mjd)[:3], wanted[:3]) > 1e5
    together = carried_to(start[None], np.array([epoch_mjd]), end_mjd)[0]
    assert math.dist(together[:3], comet.state([epoch_mjd - 9, end_mjd])[1, :3]) < 1
    with pytest.raises(InputError, match="the planets' pull is known from"):
        comet.state(-400_000)


def test_leaving_67p_costs_what_the_thesis_says(outside_file):
    comet = body_in(outside_file("small_bodies/CometEls_2022.txt"), "67P", "comets")
    leaving, home = mjd_of(date(2037, 3, 16)), mjd_of(date(2040, 10, 22))
    start, end = comet.state(leaving), solar_system()["earth"].state(home)
    arc = arc_between(start, end, (home - leaving) * DAY_S, MU, ArcKind())
    assert round(math.dist(arc.departure_km_s, start[3:]), 2) == 1.14
    for rule, (least_au, most_au) in {"comets": (0, 0.001), "none": (0.3, 0.33)}.items():
        older = body_in(outside_file("small_bodies/ELEMENTS.COMET"), "67P", rule)
        assert least_au < math.dist(older.state(leaving)[:3], start[:3]) / AU_KM < most_au


def test_vesta_carried_from_2014_meets_its_elements_of_2020(outside_file):
    newer = body_in(outside_file("small_bodies/MPCORB_extract.DAT"), "Vesta", "comets")
    older = body_in(outside_file("small_bodies/gtoc7_asteroids.csv"), "1", "all")
    assert math.dist(older.state(59200)[:3], newer.state(59200)[:3]) < 200


def test_the_moid_is_a_least_distance_between_the_orbits():
    random = np.random.default_rng(3)
    for first in practice_catalogue().bodies[np.arange(12)].states(6e4):
        second = first + random.normal(0, [0.05 * AU_KM] * 3 + [2.0] * 3)

        def distance_au(days, first=first, second=second):
            ends = (
                propagate(x, t * DAY_S, MU)[:3] for x, t in zip((first, second), days, strict=True)
            )
            return math.dist(*ends) / AU_KM

        moid_km, *seconds = local_moid(first, second, MU)
        days = np.array(seconds) / DAY_S
        assert moid_km / AU_KM == pytest.approx(distance_au(days), abs=1e-7)
        least_au = minimize(
            distance_au, days + 1, method="Nelder-Mead", options={"fatol": 1e-9}
        ).fun
        assert moid_km / AU_KM == pytest.approx(least_au, abs=1e-6) and least_au <= distance_au(
            (0, 0)
        )
