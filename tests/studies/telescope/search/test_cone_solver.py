"""The optimiser's own solver against Clarabel, and its factors against dense algebra."""

import numpy as np
import pytest
from scipy import sparse

from gtoc8gui import api
from gtoc8gui.studies.telescope.search.convex.missions import plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.solver import factors
from gtoc8gui.studies.telescope.search.convex.solver.fronts import plan_fronts
from gtoc8gui.studies.telescope.study import STUDY
from tests.studies.telescope.search.clarabel_peer import least_cost_by_clarabel


def cost_and_miss(program, point):
    arrays = program.arrays()
    parts = arrays.coefficients, arrays.columns, arrays.row_starts
    past = sparse.csr_matrix(parts, (len(arrays.limits), program.size)) @ point - arrays.limits
    for row, sign in zip(arrays.slack_rows, arrays.slack_signs, strict=True):
        past[row] *= sign * past[row] > 0
    cones = arrays.cone_offsets + point[arrays.cone_variables]
    outside = np.linalg.norm(cones[:, 1:], axis=1) - cones[:, 0]
    cost = arrays.costs @ point + arrays.weights @ point**2 / 2 + program.penalties_paid(point)
    return cost, max(np.abs(past).max(), outside.max(initial=0))


def random_program(random):
    """A steered chain, with every kind of row. It is solvable, as its hard bounds hold at rest."""
    program, count = Program(), int(random.integers(2, 130))
    states, pushes = program.variables(count + 1, 3), program.variables(count, 3)
    sizes = program.variables(count)
    program.equal(states[0, :, None], 1.0, 0.0)
    for k in range(count):
        turn = np.linalg.qr(random.normal(size=(3, 3)))[0]
        columns = np.c_[np.tile(np.r_[states[k], pushes[k]], (3, 1)), states[k + 1]]
        program.equal(columns, np.c_[turn, random.normal(size=(3, 3)), -np.ones(3)], 0.0)
    program.within(pushes, random.normal(0, 0.3, (count, 3)), sizes)
    program.at_most(sizes[:, None], 1.0, 1.0, random.uniform(1, 30, count))
    program.at_most(sizes, 1.0, 0.5 * count, 3.0)
    program.at_most(states[1:], random.normal(size=(count, 3)), 2.0)
    program.equal(states[::3], random.normal(size=3), random.normal(), 5.0)
    program.at_most(np.r_[states[0], states[-1]], random.normal(size=6), -1.0, 9.0, distant=True)
    program.cost(sizes, 0.1)
    program.cost(states, random.normal(size=states.shape))
    program.damp(states, 10 ** random.uniform(-2, 4))
    return program


@pytest.mark.parametrize("seed", range(20))
def test_random_programs_cost_what_clarabel_finds(seed):
    program = random_program(np.random.default_rng(seed))
    cost, miss = cost_and_miss(program, program.solve(1e-5))
    assert miss < 1e-7
    assert cost == pytest.approx(least_cost_by_clarabel(program.arrays()), abs=2e-5)


def test_a_whole_missions_program_costs_what_clarabel_finds():
    mission = api.load_mission(STUDY.example_paths()[0])
    iterate = Iterate(plan_of(mission, timetable_of(mission)), 0.01)
    cost, miss = cost_and_miss(iterate.program, iterate.improving_step(1e-4))
    assert miss < 1e-6
    assert cost == pytest.approx(least_cost_by_clarabel(iterate.program.arrays()), abs=2e-4)


@pytest.mark.parametrize("bound", [-1.0, np.nan])
def test_a_program_without_a_solution_gives_none(bound):
    program = Program()
    point = program.variables(1)
    program.damp(point, 1.0)
    program.at_most(point, 1.0, bound)
    program.at_most(point, -1.0, -1.0)
    assert program.solve(1e-3) is None


@pytest.mark.parametrize("repeated", [False, True])
def test_a_projection_is_the_weighted_least_squares_step(repeated):
    random, program = np.random.default_rng(1), Program()
    point, weights, rows = (
        program.variables(12),
        random.uniform(1, 9, 12),
        random.normal(size=(5, 12)),
    )
    rows[-1] = rows[0] if repeated else rows[-1]
    values = rows @ random.normal(size=12)
    program.damp(point, weights)
    program.equal(point, rows[:3], values[:3])
    program.equal(point, rows[3:], values[3:], penalty=1.0)
    program.at_most(point[0], 1.0, -99.0)
    wanted = np.linalg.lstsq(rows / np.sqrt(weights), values)[0] / np.sqrt(weights)
    assert program.project() == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_factors_solve_a_quasi_definite_system(seed):
    """Some rows have no give, and pivot with a variable; some unknowns are crowded, or late."""
    random = np.random.default_rng(seed)
    size, count = int(random.integers(1, 260)), int(random.integers(1, 120))
    ties = random.normal(size=(count, size)) * (random.random((count, size)) < 3 / size)
    ties[-1], paired = random.normal(size=size), np.arange(min(size, count) // 2)
    ties[paired] *= np.arange(size) < paired[:, None]
    ties[paired, paired] = -1.0
    gives = np.where(np.arange(count) < len(paired), 0.0, random.uniform(0.1, 1, count))
    matrix = np.block([[np.diag(random.uniform(0.1, 9, size)), ties.T], [ties, -np.diag(gives)]])
    hosts = np.arange(size + count)
    hosts[size + paired] = paired
    rows, columns = map(np.copy, np.nonzero(np.tril(matrix) + np.eye(len(matrix)) * 99))
    late = (random.random(len(hosts)) < 0.03) & (hosts == np.arange(len(hosts)))
    work = factors.empty_factors(plan_fronts(rows, columns, hosts, late), size, hosts)
    for scale in (1.0, 3.0):
        factors.factorise(work, scale * matrix[rows, columns])
        right, answer = random.normal(size=len(hosts)), np.empty(len(hosts))
        factors.solve(work, right, answer)
        assert answer == pytest.approx(np.linalg.solve(scale * matrix, right), rel=1e-6, abs=1e-8)
