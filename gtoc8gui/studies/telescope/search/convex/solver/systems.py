"""A cone program's linear system, and the two things that are solved with it."""

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.search.convex.solver.factors import (
    Factors,
    empty_factors,
    factorise,
    solve,
)
from gtoc8gui.studies.telescope.search.convex.solver.fronts import plan_fronts
from gtoc8gui.studies.telescope.search.convex.solver.interior_point import ConeProgram, descend

# Chosen by trial on the official rules.
_LEAST_WEIGHT, _GIVE = 1e-8, 1e-8
"""On the diagonal, for variables and for rows, so that every pivot has its sign."""
_HEAVIEST_WEIGHT = 300.0
"""Heavier damping, as at a low perigee, makes large multipliers; the whole cost is then scaled."""
_MISS_PER_GAP = 1e-3
_USABLE_GAP, _USABLE_MISS = 1.0, 1e-3
"""The next linearisation mends a step that is no worse."""
_REFINEMENTS, _PROJECTED_MISS = 8, 1e-7
_CONE_ROWS, _CONE_COLUMNS = np.triu_indices(4)


def _hosts(program: ConeProgram) -> Indices:
    """Each row that defines a variable makes one 2 x 2 pivot with it, which needs no give.

    Eliminating such a pair only substitutes, as a Riccati recursion does, and loses no digits.
    """
    size, ends = len(program.costs), program.row_starts[1:] - 1
    defining = (ends >= program.row_starts[:-1]) & (np.abs(program.coefficients[ends]) == 1)
    defining[program.slack_rows] = False
    rows = np.flatnonzero(defining)
    variables, firsts = np.unique(program.columns[ends[rows]], return_index=True)
    hosts = np.arange(size + len(ends))
    hosts[size + rows[firsts]] = variables
    return hosts


def _entry_rows(program: ConeProgram) -> Indices:
    return np.repeat(np.arange(len(program.limits)), np.diff(program.row_starts))


def _system(program: ConeProgram) -> tuple[Factors, Array]:
    """Room for the factors, and the values of the diagonal, the cones' blocks and the rows."""
    size, hosts, cones = len(program.costs), _hosts(program), program.cone_variables
    diagonal = np.arange(len(hosts))
    rows = np.concatenate([diagonal, cones[:, _CONE_ROWS].ravel(), size + _entry_rows(program)])
    columns = np.concatenate([diagonal, cones[:, _CONE_COLUMNS].ravel(), program.columns])
    late = np.concatenate([np.zeros(size, dtype=bool), program.distant])
    blocks = np.zeros(len(cones) * len(_CONE_ROWS))
    values = [program.weights + _LEAST_WEIGHT, -_GIVE * (hosts[size:] >= size), blocks]
    factors = empty_factors(plan_fronts(rows, columns, hosts, late), size, hosts)
    return factors, np.concatenate([*values, program.coefficients])


def _scaled(program: ConeProgram) -> tuple[ConeProgram, float]:
    scale = _HEAVIEST_WEIGHT / max(program.weights.max(), _HEAVIEST_WEIGHT)
    costs, weights, prices = program.costs, program.weights, program.slack_prices
    return program._replace(
        costs=scale * costs, weights=scale * weights, slack_prices=scale * prices
    ), scale


def _finite(program: ConeProgram) -> bool:
    return bool(np.isfinite(program.coefficients).all() and np.isfinite(program.limits).all())


def least_cost(program: ConeProgram, wanted_gap: float) -> Array | None:
    """Variables whose cost is within a gap of the least, or None if no usable ones are found."""
    if not _finite(program):
        return None
    program, scale = _scaled(program)
    wanted = scale * wanted_gap, _MISS_PER_GAP * wanted_gap
    point, gap, miss = descend(program, *_system(program), *wanted)
    usable = gap < scale * _USABLE_GAP and miss < _USABLE_MISS and np.isfinite(point).all()
    return point if usable else None


def least_step(program: ConeProgram) -> Array | None:
    """The least damped variables that meet the rows of a program with no slacks and no cones."""
    if not _finite(program):
        return None
    size, rows = len(program.costs), _entry_rows(program)
    factors, values = _system(_scaled(program)[0])
    factorise(factors, values)
    step, right = np.zeros(size), np.concatenate([np.zeros(size), program.limits])
    change, wanted = np.empty_like(right), _PROJECTED_MISS * np.abs(program.limits).max()
    for _ in range(_REFINEMENTS):
        solve(factors, right, change)
        step += change[:size]
        terms = program.coefficients * step[program.columns]
        right[size:] = program.limits - np.bincount(rows, terms, len(program.limits))
        if np.abs(right[size:]).max() <= wanted:
            return step
    return _pivoted_step(program)


def _pivoted_step(program: ConeProgram) -> Array | None:
    """Pivoting copes with rows that nearly repeat others, but takes a hundred times as long."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    size, count = len(program.costs), len(program.limits)
    parts = program.coefficients, (_entry_rows(program), program.columns)
    matrix = sparse.csr_matrix(parts, (count, size))
    damping = sparse.diags(program.weights + _LEAST_WEIGHT)
    give = sparse.identity(count) * -1e-16  # or a row that does repeat another would be singular
    system = sparse.bmat([[damping, matrix.T], [matrix, give]], format="csc")
    try:
        step = splu(system).solve(np.concatenate([np.zeros(size), program.limits]))[:size]
    except RuntimeError:
        return None
    return step if np.isfinite(step).all() else None
