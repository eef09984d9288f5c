import math
import re

import numpy as np
import pytest

from gtoc8gui.astro import elements, steering
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice
from gtoc8gui.studies.telescope.model.trajectory import Flight
from gtoc8gui.studies.telescope.search.moon.launch import aim_at_moon


@pytest.mark.parametrize(
    ("law", "node", "published_m_s"),
    [
        ("tangential", "descending", 555),
        ("inversion", "descending", 824),
        ("inversion", "ascending", 866),
        ("fixed-perigee", "descending", 829),
    ],
)
def test_v_infinity_is_as_the_winning_team_found(rules, law, node, published_m_s):
    launch = aim_at_moon(rules, LaunchChoice(law=law, node=node))
    assert 1000 * np.linalg.norm(launch.v_infinity_km_s) == pytest.approx(published_m_s, abs=2)
    assert np.linalg.norm(launch.arrival_state[:3] - launch.moon_state[:3]) < 0.01
    assert 58849 <= launch.launch_mjd <= 58880


def test_the_apogee_after_200_days_is_as_glasgow_jena_found(rules):
    start = Flight(rules, rules.epoch_mjd).impulse(np.array([0, 3.0, 0])).state
    physics = rules.earth_mu_km3_s2, rules.exhaust_km_s
    setup = steering.SpiralSetup(steering.APOGEE_RISE, 0.1, math.radians(0.1), *physics)
    seconds, states, _ = steering.spiral(start, setup, 130_000, math.inf)
    after = int(np.searchsorted(seconds, 200 * 86400))
    apogees_km = [
        elements.apsides_km(states[k], rules.earth_mu_km3_s2)[1] for k in (after - 1, after)
    ]
    apogee_km = np.interp(200 * 86400, seconds[after - 1 : after + 1], apogees_km)
    assert apogee_km == pytest.approx(413_395, abs=5)


def test_the_fixed_perigee_law_keeps_the_perigee(rules):
    states = aim_at_moon(rules, LaunchChoice(law="fixed-perigee")).trajectory.leaving_states
    perigees_km = [elements.apsides_km(state, rules.earth_mu_km3_s2)[0] for state in states]
    assert np.abs(np.array(perigees_km) - 6778.14).max() < 50


@pytest.mark.parametrize(
    "changes",
    [
        {"launch_window_days": 1},
        {"min_v_infinity_km_s": 1.1},
        {"min_mass_kg": 2050},
        {"max_thrust_n": 2, "initial_mass_kg": 100, "min_mass_kg": 10},
        {"max_impulse_km_s": 10, "max_thrust_n": 2},
        {"duration_days": 400, "min_spacing_days": 366},
    ],
    ids=str,
)
@pytest.mark.parametrize("node", ["ascending", "descending"])
def test_a_launch_is_found_where_the_usual_one_would_break_a_rule(changes, node):
    rules = Rules(**changes)
    launch = aim_at_moon(rules, LaunchChoice(node=node), step_deg=12)
    assert np.linalg.norm(launch.arrival_state[:3] - launch.moon_state[:3]) < 0.1
    assert 0 <= launch.launch_mjd - rules.epoch_mjd <= rules.launch_window_days
    assert np.linalg.norm(launch.v_infinity_km_s) > rules.min_v_infinity_km_s
    assert launch.arrival_state[6] > rules.min_mass_kg


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"duration_days": 150}, "Duration (duration_days = 150 days)"),
        ({"max_thrust_n": 0.01}, "Maximum thrust (max_thrust_n = 0.01 N)"),
        ({"min_mass_kg": 2010, "duration_days": 300}, "Minimum mass (min_mass_kg = 2,010 kg)"),
        ({"min_mass_kg": 2500}, "Minimum mass (min_mass_kg = 2,500 kg)"),
        ({"min_v_infinity_km_s": 2}, "Minimum v-infinity (min_v_infinity_km_s = 2 km/s)"),
        ({"max_impulse_km_s": 2, "duration_days": 3000}, "Launch impulse (max_impulse_km_s = 2"),
    ],
)
def test_an_impossible_launch_names_the_limit_as_the_form_does(changes, words):
    with pytest.raises(InfeasibleError, match=re.escape(words)):
        aim_at_moon(Rules(**changes), LaunchChoice(), step_deg=12)
