import itertools
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.astro import elements, flyby
from gtoc8gui.astro.vectors import angle_between
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.resonant_sequences import ResonantSequences
from gtoc8gui.search.tisserand import Resonance, orbits_after_flyby, resonances, tisserand_map
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules

RULES = Rules()
MU, SYSTEM = RULES.earth_mu_km3_s2, world.earth_moon(RULES)
LEVELS_KM_S = 0.25, 0.5, 0.75, 1.0, 1.25, 1.5
FIRST_MJD = world.node_passages_mjd(RULES, "ascending")[0]
MOON = world.moon_states(RULES, FIRST_MJD)


def v_infinity(speed, pull_deg, crank_deg):
    return (flyby.outgoing_state(MOON, speed, *np.radians([pull_deg, crank_deg])) - MOON)[3:]


def gravity(_, state):
    return np.concatenate([state[3:], -MU * state[:3] / np.linalg.norm(state[:3]) ** 3])


def test_points_of_the_map_are_the_orbits_after_the_flyby():
    for speed, pull, crank in np.random.default_rng(1).uniform(0, [1.4, 3.14, 6.28], (50, 3)):
        state = flyby.outgoing_state(MOON, speed, pull, crank)
        point = orbits_after_flyby(SYSTEM, MOON, speed, pull, crank)
        assert (point.periapsis_km, point.apoapsis_km) == pytest.approx(
            elements.apsides_km(state, MU)
        )
        if point.apoapsis_km < math.inf:
            tilt = elements.elements_from_state(state, MU)[2]
            assert point.inclination_deg == pytest.approx(math.degrees(tilt))


def test_tisserands_parameter_is_constant_on_a_contour():
    rules = Rules(moon_eccentricity=0, moon_inclination_deg=0)
    moon = world.moon_states(rules, 58900.0)
    chart = tisserand_map(
        world.earth_moon(rules), moon, np.array([0.3, 0.0, 0.0]), 1.0, LEVELS_KM_S
    )
    assert 0.3 in chart.contours
    for speed, orbits in chart.contours.items():
        closed = np.isfinite(orbits.apoapsis_km)
        low, high = (
            x[closed] / rules.moon_axis_km for x in (orbits.periapsis_km, orbits.apoapsis_km)
        )
        tilt = np.radians(orbits.inclination_deg[closed])
        parameter = 2 / (low + high) + 2 * np.sqrt(2 * low * high / (low + high)) * np.cos(tilt)
        assert parameter == pytest.approx(3 - (speed / np.linalg.norm(moon[3:])) ** 2)


def test_the_map_marks_resonances_and_the_turn_limit():
    chart = tisserand_map(SYSTEM, MOON, v_infinity(1.4, 170, 0), 0.0, LEVELS_KM_S)
    assert len(chart.resonance_lines) > 8
    for resonance, line in chart.resonance_lines.items():
        days = line.period_days * resonance.spacecraft_revolutions
        assert days == pytest.approx(resonance.days(SYSTEM))
    edge = orbits_after_flyby(
        SYSTEM, MOON, 1.4, math.radians(170) - world.max_turn_rad(RULES, 1.4), 0
    )
    assert chart.within_turn.periapsis_km[0] == pytest.approx(edge.periapsis_km, rel=0.02)


def test_sequences_meet_the_moon_and_keep_the_limits_when_integrated():
    incoming, wanted = v_infinity(1.4, 140, 0), v_infinity(1.4, 110, 180)
    search = ResonantSequences(SYSTEM, MOON, incoming, *np.radians([110, 180]))
    sequences = search.n_best(6)
    assert len({str(sequence) for sequence in sequences}) == 6
    for sequence in sequences:
        mjd, arriving = FIRST_MJD, incoming
        for item in sequence.flybys:
            state = flyby.outgoing_state(MOON, 1.4, item.pull_rad, item.crank_rad)
            turn = angle_between(arriving, state[3:] - MOON[3:])
            assert turn == pytest.approx(item.turn_rad, abs=1e-6)
            assert turn <= world.max_turn_rad(RULES, 1.4)
            if item.resonance:
                days = item.resonance.days(SYSTEM)
                path = solve_ivp(gravity, (0, days * DAY_S), state, "DOP853", rtol=1e-12, atol=1e-9)
                ranges = np.linalg.norm(path.y[:3], axis=0)
                assert RULES.min_range_km < ranges.min() < ranges.max() < RULES.max_range_km
                mjd += days
                apart = path.y[:, -1] - world.moon_states(RULES, mjd)
                assert np.linalg.norm(apart[:3]) < 0.1
                arriving = apart[3:]
        assert state[3:] - MOON[3:] == pytest.approx(wanted)
        assert sequence.days == pytest.approx(mjd - FIRST_MJD)


@pytest.mark.parametrize(("speed", "crank_deg"), [(0.9, 180), (1.2, 180), (1.4, 150), (1.6, 120)])
def test_sequences_agree_with_exhaustive_search(speed, crank_deg):
    incoming, wanted = v_infinity(speed, 140, 0), v_infinity(speed, 100, crank_deg)
    places = []
    for resonance, crank in itertools.product(resonances(3), np.radians(range(0, 360, 45))):
        pull = flyby.pull_for_axis_rad(MOON, speed, resonance.axis_km(SYSTEM), MU)
        state = flyby.outgoing_state(MOON, speed, pull, crank)
        low, high = elements.apsides_km(state, MU)
        if low >= RULES.min_range_km and high <= RULES.max_range_km:
            places.append((resonance, state[3:] - MOON[3:]))
    limit = world.max_turn_rad(RULES, speed)
    costs = {}
    for count in range(3):
        for chosen in itertools.product(places, repeat=count):
            path = [incoming, *(vector for _, vector in chosen), wanted]
            if all(angle_between(*pair) <= limit for pair in itertools.pairwise(path)):
                ratios = tuple(resonance for resonance, _ in chosen)
                costs[ratios] = (sum(item.body_revolutions for item in ratios), count + 1)

    search = ResonantSequences(SYSTEM, MOON, incoming, *np.radians([100, crank_deg]), 3, 3, 45.0)

    def cost(sequence):
        return costs[tuple(item.resonance for item in sequence.flybys[:-1])]

    ranked = sorted(costs.values())
    assert ranked
    assert [cost(sequence) for sequence in search.n_best(1000)] == ranked


def test_a_small_turn_is_direct_and_a_slow_arrival_has_no_sequence():
    wanted = np.radians([120, 10])
    (direct,) = ResonantSequences(SYSTEM, MOON, v_infinity(0.8, 140, 0), *wanted).n_best(1)
    assert (str(direct), direct.days, len(direct.flybys)) == ("direct", 0, 1)
    assert ResonantSequences(SYSTEM, MOON, v_infinity(0.2, 140, 0), *wanted).n_best(1) == []


def test_earths_2_to_1_resonance_about_the_sun():
    """By vis-viva, a two-year orbit needs 5.08 km/s along Earth's motion, and reaches 2.17 AU."""
    sun_mu, au_km = 1.32712440018e11, 149_597_870.7
    system = flyby.FlybySystem(sun_mu, MU, au_km, 6678.0)
    earth = np.array([au_km, 0, 0, 0, math.sqrt(sun_mu / au_km), 0])
    assert math.isnan(Resonance(2, 1).pull_rad(system, earth, 5.07))
    pull_rad = Resonance(2, 1).pull_rad(system, earth, 5.09)
    orbit = orbits_after_flyby(system, earth, 5.09, pull_rad, 0.0)
    assert orbit.period_days == pytest.approx(2 * 365.257, abs=0.01)
    assert orbit.apoapsis_km / au_km == pytest.approx(2.175, abs=0.001)
