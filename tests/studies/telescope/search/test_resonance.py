import itertools
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from gtoc8gui.astro import elements, flyby
from gtoc8gui.astro.vectors import angle_between
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.moon.resonance import (
    ResonantSequences,
    orbits_after_flyby,
    resonances,
    tisserand_map,
)

RULES = Rules()
MU = RULES.earth_mu_km3_s2
FIRST_MJD = world.node_passages_mjd(RULES, "ascending")[0]
MOON = world.moon_states(RULES, FIRST_MJD)


def v_infinity(speed, pull_deg, crank_deg):
    return (flyby.outgoing_state(MOON, speed, *np.radians([pull_deg, crank_deg])) - MOON)[3:]


def gravity(_, state):
    return np.concatenate([state[3:], -MU * state[:3] / np.linalg.norm(state[:3]) ** 3])


def test_points_of_the_map_are_the_orbits_after_the_flyby():
    for speed, pull, crank in np.random.default_rng(1).uniform(0, [1.4, 3.14, 6.28], (50, 3)):
        state = flyby.outgoing_state(MOON, speed, pull, crank)
        point = orbits_after_flyby(RULES, MOON, speed, pull, crank)
        assert (point.perigee_km, point.apogee_km) == pytest.approx(elements.apsides_km(state, MU))
        if point.apogee_km < math.inf:
            tilt = elements.elements_from_state(state, MU)[2]
            assert point.inclination_deg == pytest.approx(math.degrees(tilt))


def test_tisserands_parameter_is_constant_on_a_contour():
    rules = Rules(moon_eccentricity=0, moon_inclination_deg=0)
    moon = world.moon_states(rules, 58900.0)
    chart = tisserand_map(rules, moon, np.array([0.3, 0.0, 0.0]), crank_rad=1.0)
    assert 0.3 in chart.contours
    for speed, orbits in chart.contours.items():
        closed = np.isfinite(orbits.apogee_km)
        low, high = (x[closed] / rules.moon_axis_km for x in (orbits.perigee_km, orbits.apogee_km))
        tilt = np.radians(orbits.inclination_deg[closed])
        parameter = 2 / (low + high) + 2 * np.sqrt(2 * low * high / (low + high)) * np.cos(tilt)
        assert parameter == pytest.approx(3 - (speed / np.linalg.norm(moon[3:])) ** 2)


def test_the_map_marks_resonances_and_the_turn_limit():
    chart = tisserand_map(RULES, MOON, v_infinity(1.4, 170, 0))
    assert len(chart.resonance_lines) > 8
    for resonance, line in chart.resonance_lines.items():
        days = line.period_days * resonance.spacecraft_revolutions
        assert days == pytest.approx(resonance.days(RULES))
    edge = orbits_after_flyby(
        RULES, MOON, 1.4, math.radians(170) - world.max_turn_rad(RULES, 1.4), 0
    )
    assert chart.within_turn.perigee_km[0] == pytest.approx(edge.perigee_km, rel=0.02)


def test_sequences_meet_the_moon_and_keep_the_limits_when_integrated():
    incoming, wanted = v_infinity(1.4, 140, 0), v_infinity(1.4, 110, 180)
    search = ResonantSequences(RULES, MOON, incoming, *np.radians([110, 180]))
    sequences = search.n_best(6)
    assert len({str(sequence) for sequence in sequences}) == 6
    assert sequences[0] == search.best()
    for sequence in sequences:
        mjd, arriving = FIRST_MJD, incoming
        for item in sequence.flybys:
            state = flyby.outgoing_state(MOON, 1.4, item.pull_rad, item.crank_rad)
            turn = angle_between(arriving, state[3:] - MOON[3:])
            assert turn == pytest.approx(item.turn_rad, abs=1e-6)
            assert turn <= world.max_turn_rad(RULES, 1.4)
            if item.resonance:
                days = item.resonance.days(RULES)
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
        pull = flyby.pull_for_axis_rad(MOON, speed, resonance.axis_km(RULES), MU)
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
                costs[ratios] = (sum(item.moon_revolutions for item in ratios), count + 1)

    search = ResonantSequences(RULES, MOON, incoming, *np.radians([100, crank_deg]), 3, 3, 45.0)

    def cost(sequence):
        return costs[tuple(item.resonance for item in sequence.flybys[:-1])]

    ranked = sorted(costs.values())
    assert ranked
    assert [cost(sequence) for sequence in search.n_best(1000)] == ranked
    front = [c for place, c in enumerate(ranked) if all(o[1] > c[1] for o in ranked[:place])]
    assert [cost(sequence) for sequence in search.pareto()] == front


def test_a_small_turn_is_direct_and_a_slow_arrival_has_no_sequence():
    wanted = np.radians([120, 10])
    direct = ResonantSequences(RULES, MOON, v_infinity(0.8, 140, 0), *wanted).best()
    assert (str(direct), direct.days, len(direct.flybys)) == ("direct", 0, 1)
    assert ResonantSequences(RULES, MOON, v_infinity(0.2, 140, 0), *wanted).best() is None
