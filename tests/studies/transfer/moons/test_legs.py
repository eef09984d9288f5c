import csv
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.studies.transfer.model.moons import orbits
from gtoc8gui.studies.transfer.model.moons.systems import ORBIT_KM, circular_km_s, moon_system
from gtoc8gui.studies.transfer.search.moons.legs import MoonLevels, hop_legs, return_legs


def levels(name, *km_s, first_node=0):
    return MoonLevels(name, np.array(km_s, float), first_node)


def test_europa_at_3_crosses_ganymede_at_5_where_the_thesis_says():
    legs = hop_legs(levels("ganymede", 5), levels("europa", 3, first_node=1))
    # Our orbits are rounded to a kilometre.
    assert np.abs(legs.end_pull_rad) == pytest.approx([0.4631680] * 4, abs=1e-5)


def test_with_the_thesis_s_constants_the_crossing_has_all_its_digits(outside_file):
    lines = outside_file("planets/bodies.csv").read_text().splitlines()
    rows = {row["body"]: row for row in csv.DictReader(lines)}
    near, far = (float(rows[name]["circular_orbit_km"]) for name in ("europa", "ganymede"))
    mu = float(rows["jupiter"]["mu_km3_s2"])
    cosine, _ = orbits.crossing_cosines(3 * (near / mu) ** 0.5, 5 * (far / mu) ** 0.5, far / near)
    assert math.acos(cosine) == pytest.approx(0.4631680, abs=1e-7)


def test_the_burn_at_titan_from_2_8_to_2_2_on_4_to_1():
    unit = circular_km_s("titan")
    fast, slow = 2.8 / unit, 2.2 / unit
    apoapsis = orbits.apse_radius(fast, orbits.cosine_for_axis(fast, 4 ** (2 / 3)), 1)
    burn = orbits.apse_speed(slow, apoapsis, 1) - orbits.apse_speed(fast, apoapsis, 1)
    assert burn * unit == pytest.approx(0.0685, abs=5e-5)
    titan = levels("titan", 2.2, 2.8)
    legs = return_legs(titan, 4, 0.1)
    turns = legs.days / titan.days_per_rad / math.tau
    timed = legs.where((legs.start == 1) & (legs.end == 0) & (np.abs(turns - 4) < 0.1))
    # A leg that meets Titan again is only near 4:1, as is the thesis's, which costs 0.0681.
    assert timed.boost_km_s.min() == pytest.approx(burn * unit, rel=0.01)


@pytest.mark.parametrize(
    ("name", "km_s"), [("enceladus", (0.35, 0.4)), ("rhea", (1.5, 1.7)), ("callisto", (4, 5))]
)
def test_returns_meet_the_moon_when_integrated(name, km_s):
    moon, dice = levels(name, *km_s), np.random.default_rng(1)
    legs, mu = return_legs(moon, 12, 0.2), moon_system([name]).centre.mu_km3_s2
    radius, own = ORBIT_KM[name], circular_km_s(name)
    assert (legs.boost_km_s > 0).any() and (legs.boost_km_s < 0).any()

    def flown(state, days):
        def rates(_, y):
            return np.r_[y[2:], -mu * y[:2] / math.hypot(*y[:2]) ** 3]

        return solve_ivp(rates, (0, days * 86400), state, "DOP853", rtol=1e-11, atol=1e-9).y[:, -1]

    for k in dice.choice(len(legs.days), 4):
        speed, pull = km_s[legs.start[k]], legs.start_pull_rad[k]
        start = [radius, 0, speed * math.sin(pull), own + speed * math.cos(pull)]
        state = flown(start, legs.days_to_burn[k])
        state[2:] *= 1 + legs.boost_km_s[k] / math.hypot(*state[2:])
        x, y, u, v = flown(state, legs.days[k] - legs.days_to_burn[k])
        outwards = np.exp(1j * own / radius * legs.days[k] * 86400)
        assert abs(complex(x, y) - radius * outwards) < 1
        assert abs(complex(u, v) - 1j * own * outwards) == pytest.approx(km_s[legs.end[k]], 1e-4)
