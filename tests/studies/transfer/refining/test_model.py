"""The model and its optimiser, against GTOP's records, SPICE and SciPy."""

import math

import numpy as np
import pytest
import spiceypy
from scipy.optimize import minimize

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import DE421_SPAN_MJD, SUN, solar_system
from gtoc8gui.core.settings import SearchSettings
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.search.refining import layout
from gtoc8gui.studies.transfer.search.refining.exploring import Exploration, explore
from gtoc8gui.studies.transfer.search.refining.flying import fly_afresh, new_track
from gtoc8gui.studies.transfer.search.refining.hopping import Hopper
from gtoc8gui.studies.transfer.search.refining.problem import BurnLeg, BurnPlan, problem_of
from gtoc8gui.studies.transfer.search.refining.tables import COARSE_RAD, FINE_RAD, look_up, tabulate
from gtoc8gui.studies.transfer.search.refining.terms import TERM, best_step, total
from tests.studies.transfer.refining.gtop import ROUTES, decision_vector, read_case

PLANETS = solar_system()


@pytest.mark.parametrize("name", ROUTES)
def test_gtops_best_vector_costs_what_gtop_says_and_is_a_minimum(outside_file, name):
    problem, case = read_case(outside_file, name)
    x, track = decision_vector(problem, case["x"]), new_track(problem)
    fly_afresh(problem, x, track)
    assert total(problem.terms, track.residuals, 0.0) == pytest.approx(case["published"], abs=3e-4)
    assert Hopper(problem, None).descend(x).cost_km_s == pytest.approx(case["published"], abs=1e-3)


def test_cassini2_is_found_from_its_bounds_alone(outside_file):
    problem, _ = read_case(outside_file, "cassini2_gtopx")
    run = Run(SearchSettings(seed=7), (), None, 2)
    assert explore([Exploration(problem, [], 0)], 400, run)[0][0].cost_km_s <= 8.42


@pytest.mark.parametrize(("step_rad", "miss_km"), [(COARSE_RAD, 20), (FINE_RAD, 1e-3)])
def test_tables_follow_the_ephemeris_and_end_with_it(step_rad, miss_km):
    bodies, end_mjd = [PLANETS[name] for name in ("mercury", "earth", "pluto")], DE421_SPAN_MJD[1]
    spans = np.array([[60_000, 60_300], [60_000, 60_300], [end_mjd - 900, end_mjd + 900]])
    tables, state = tabulate(bodies, spans[:, 0], spans, step_rad), np.empty(6)
    for visit, body in enumerate(bodies[:2]):
        for mjd in np.r_[spans[visit], np.random.default_rng(0).uniform(*spans[visit], 50)]:
            look_up(tables, visit, mjd, state)
            assert math.dist(state[:3], body.state(mjd)[:3]) < miss_km
            assert math.dist(state[3:], body.state(mjd)[3:]) < miss_km * 1e-5
    look_up(tables, 2, end_mjd - 1, state)
    assert np.isfinite(state).all()
    look_up(tables, 2, end_mjd + 1, state)
    assert np.isnan(state).all()
    with pytest.raises(InputError, match="pluto is known"):
        tabulate(bodies[2:], [end_mjd + 1], spans[2:], step_rad)


@pytest.mark.parametrize("seed", range(8))
def test_any_flight_is_on_spices_conics_and_knows_its_extent(seed):
    legs = (
        BurnLeg(layout.LAUNCH, PLANETS["venus"], (300, 900), 2, (0.1, 0.5), launch_km_s=(0, 6)),
        BurnLeg(layout.FLYBY, PLANETS["mars"], (300, 900), 1, (0.1, 0.5)),
        BurnLeg(layout.ENCOUNTER, PLANETS["earth"], (500, 900), 3, (0.1, 0.4)),
    )
    plan = BurnPlan(SUN.mu_km3_s2, PLANETS["earth"], (60_000, 61_000), legs)
    problem = problem_of(plan, [61_000] * 4)
    lower = np.where(np.isfinite(problem.lower), problem.lower, -2)
    upper = np.where(np.isfinite(problem.upper), problem.upper, 2)
    track = new_track(problem)
    fly_afresh(problem, np.random.default_rng(seed).uniform(lower, upper), track)
    for leg in problem.legs:
        states, turns = [], 0.0
        for node in range(leg["node"], leg["node"] + leg["burns"] + 1):
            seconds = np.linspace(0, 86_400 * (track.mjd[node + 1] - track.mjd[node]), 200)
            states += [spiceypy.prop2b(problem.mu, track.leaving[node], x) for x in seconds]
            assert states[-1] == pytest.approx(track.arriving[node + 1], rel=1e-7, abs=1e-6)
            period_s = spiceypy.oscltx(track.leaving[node], 0, problem.mu)[10]
            turns += seconds[-1] / period_s if period_s else 0
        distances_km = np.linalg.norm(np.array(states)[:, :3], axis=1)
        residuals = track.residuals[3 * leg["term"] :: 3]
        spacing_km = np.linalg.norm(np.diff(states, axis=0)[:, :3], axis=1).max()
        assert -1 < distances_km.min() - 1 / residuals[layout.NEAREST] < spacing_km / 2
        assert residuals[layout.FARTHEST] == pytest.approx(distances_km.max(), rel=1e-3)
        assert residuals[layout.MANY_TURNS] == pytest.approx(turns, abs=1e-3)


@pytest.mark.parametrize("seed", range(8))
def test_a_step_is_as_good_as_scipys(seed):
    random, size = np.random.default_rng(seed), 6
    terms = np.array([(1, 0, 0, 1), (1, 0, 0, 1), (1, 2, 1, 1), (30, 0, 1, 1)], TERM)
    residuals, jacobian = random.normal(size=12), random.normal(size=(12, size))
    curvature, room = np.eye(size) / 10, (-random.random(size), random.random(size))

    def model(step):
        return total(terms, residuals + jacobian @ step, 0.05) + step @ curvature @ step / 2

    step = np.zeros(size)
    value = best_step(terms, residuals, jacobian, curvature, 0.05, room, step)
    assert value == pytest.approx(model(step)) and (np.clip(step, *room) == step).all()
    least = minimize(model, np.zeros(size), bounds=np.transpose(room)).fun
    assert value - least < 0.02 * (model(np.zeros(size)) - least)
