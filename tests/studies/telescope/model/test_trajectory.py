import numpy as np
import pytest

from gtoc8gui.astro import triangle
from gtoc8gui.studies.telescope.model import formation, world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.solution import trajectory_rows
from gtoc8gui.studies.telescope.model.trajectory import Flight
from tests.studies.telescope.formations import formation_corners_km

START = 58850.0


@pytest.fixture(scope="module")
def flight(rules):
    flight = Flight(rules, START)
    flight.impulse(3 * flight.state[3:6] / np.linalg.norm(flight.state[3:6]))
    flight.thrust([[0.1, 0, 0], [0, 0.05, 0.05]], [START + 1, START + 2]).coast(START + 3)
    return flight.coast(START + 4).flyby([0.5, 5.0, 1.0]).thrust([0, 0, 0.1], START + 5)


def test_states_follow_from_the_controls(flight):
    trajectory = flight.trajectory()
    assert trajectory.states_at(START + 5) == pytest.approx(flight.state)
    after_impulse_kg = 4000 * np.exp(-3000 / 450 / 9.80665)
    burnt_kg = (0.2 + 0.05 * np.sqrt(2)) * 86400 / 5000 / 9.80665
    assert flight.state[6] == pytest.approx(after_impulse_kg - burnt_kg)


def test_at_a_jump_the_state_is_the_one_that_leaves(flight):
    trajectory = flight.trajectory()
    assert trajectory.states_at(START + 4)[3:6] == pytest.approx([0.5, 5.0, 1.0])
    assert trajectory.until(START + 4).jump_epochs_mjd("flyby") == []


def test_before_launch_a_spacecraft_is_parked(rules, flight):
    assert flight.trajectory().states_at(58849.0) == pytest.approx(
        [6778.14, 0, 0, 0, 7.668558, 0, 4000], abs=1e-5
    )


def test_a_cut_trajectory_is_the_same_as_far_as_it_goes(flight):
    whole, dates = flight.trajectory(), np.linspace(START, START + 1.4, 9)
    assert whole.until(START + 1.5).states_at(dates) == pytest.approx(whole.states_at(dates))


def test_segments_must_go_forward(rules):
    with pytest.raises(ValueError, match="must end after"):
        Flight(rules, START).thrust([0.1, 0, 0], START)


def test_lines_double_at_switches_and_a_coast_has_two(flight):
    rows = trajectory_rows(flight.trajectory(), START - 0.5, START + 6)
    idle_days = rows[~rows[:, 8:].any(axis=1), 0] - START
    assert idle_days.tolist() == [-0.5, 0, 0, 2, 4, 4, 5, 6]


def test_departures_from_the_official_rules_are_named():
    assert Rules().departures() == []
    assert Rules(max_thrust_n=0.08, duration_days=1095.75).departures() == ["max_thrust_n"]


@pytest.mark.parametrize("preset", [formation.polar_ring, formation.zero_sixty_sixty])
def test_both_ideal_formations_reach_the_largest_triangle_facing_the_ecliptic(rules, preset):
    corners = formation_corners_km(rules, preset(rules), np.linspace(58849, 58965, 2000))
    heights_km = triangle.heights_km(corners)
    assert heights_km.max() == pytest.approx(1.5 * 990_000, rel=1e-5)
    assert np.abs(triangle.normals(corners)[heights_km > 1e3, 2]).max() < 1e-9


def test_resonant_orbits_come_back_to_the_moon(rules):
    mjd = world.node_passages_mjd(rules, "ascending")[[0, 2, 4]]
    states = formation.orbit_states(rules, formation.moon_resonant(rules)[0], mjd)
    assert np.abs(states[:, :3] - world.moon_states(rules, mjd)[:, :3]).max() < 0.01
