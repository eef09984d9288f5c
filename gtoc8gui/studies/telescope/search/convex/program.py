"""A sparse cone program, assembled from blocks of rows and solved by Clarabel."""

import clarabel
import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike
from scipy.sparse.linalg import splu

from gtoc8gui.astro.jit import Array, Indices

# Chosen by trial on the official rules.
_MAX_ITERATIONS = 60
_HEAVIEST_WEIGHT = 1e4
"""Heavy damping near perigee is more than the solver's own scaling can even out."""
_REFINED_GAP = 1e-4
"""Refinement doubles the time of a solve, and a gap wider than this seldom needs it."""
_USABLE_RESIDUAL = 1e-3
"""The next linearisation mends a step that breaks its constraints by less."""
_PROJECTED_GAP, _PROJECTED_RESIDUAL = 1e-6, 1e-7
_Block = tuple[Indices, Array, Array]


def _block(variables: ArrayLike, coefficients: ArrayLike, bounds: ArrayLike) -> _Block:
    columns, values = np.broadcast_arrays(np.atleast_2d(variables), np.atleast_2d(coefficients))
    width = columns.shape[-1]
    limits = np.broadcast_to(np.asarray(bounds, dtype=float), columns.shape[:-1])
    return columns.reshape(-1, width), values.reshape(-1, width), limits.ravel()


def _settings(gap: float, cost_scale: float, refine: bool) -> clarabel.DefaultSettings:
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.direct_solve_method = "qdldl"
    settings.presolve_enable = False
    settings.max_iter = _MAX_ITERATIONS
    settings.tol_gap_abs, settings.tol_gap_rel, settings.tol_feas = (
        gap * cost_scale,
        1e-9,
        gap / 100,
    )
    settings.iterative_refinement_enable = refine
    return settings


class Program:
    """Constraints are rows of sum(coefficients * variables) against bounds.

    `variables` and `coefficients` broadcast together; the last axis runs along one row. A
    constraint with a `penalty` may be broken at that price per unit, which keeps every program
    solvable.
    """

    def __init__(self) -> None:
        self.size = 0
        self._equalities: list[_Block] = []
        self._soft_equalities: list[_Block] = []
        self._inequalities: list[_Block] = []
        self._cones: list[_Block] = []
        self._linear: list[tuple[Indices, ArrayLike]] = []
        self._penalties: list[tuple[Indices, Array]] = []
        self._quadratic: list[tuple[Indices, ArrayLike]] = []

    def variables(self, *shape: int) -> Indices:
        first, self.size = self.size, self.size + int(np.prod(shape))
        return np.arange(first, self.size).reshape(shape)

    def cost(self, variables: Indices, prices: ArrayLike) -> None:
        self._linear.append((variables, prices))

    def damp(self, variables: Indices, weights: ArrayLike) -> None:
        """Add half of weight * variable^2 to the cost."""
        self._quadratic.append((variables, weights))

    def damp_sums(self, variables: Indices, coefficients: Array, weights: ArrayLike) -> None:
        """The same for each row's sum(coefficients * variables)."""
        sums = self.variables(len(variables))
        self.equal(np.c_[variables, sums], np.c_[coefficients, -np.ones(len(sums))], 0.0)
        self.damp(sums, weights)

    def equal(
        self, variables: ArrayLike, coefficients: ArrayLike, values: ArrayLike, penalty: float = 0
    ) -> None:
        block = _block(variables, coefficients, values)
        if not penalty:
            self._equalities.append(block)
            return
        self._soft_equalities.append(block)
        columns, factors, limits = block
        slacks = self._slacks(len(limits), penalty)
        self._relaxed((columns, factors, limits), slacks)
        self._relaxed((columns, -factors, -limits), slacks)

    def at_most(
        self,
        variables: ArrayLike,
        coefficients: ArrayLike,
        bounds: ArrayLike,
        penalty: ArrayLike = 0,
    ) -> None:
        block = _block(variables, coefficients, bounds)
        if not np.any(penalty):
            self._inequalities.append(block)
            return
        slacks = self._slacks(len(block[2]), penalty)
        self._inequalities.append(_block(slacks[:, None], -1.0, 0.0))
        self._relaxed(block, slacks)

    def _slacks(self, count: int, penalty: ArrayLike) -> Indices:
        slacks = self.variables(count)
        self.cost(slacks, penalty)
        self._penalties.append((slacks, np.asarray(penalty)))
        return slacks

    def _relaxed(self, block: _Block, slacks: Indices) -> None:
        columns, factors, limits = block
        widened = np.column_stack([factors, np.full(len(limits), -1.0)])
        self._inequalities.append((np.column_stack([columns, slacks]), widened, limits))

    def within(self, vectors: Indices, offsets: Array, sizes: Indices) -> None:
        """Keep the length of each three-vector, offset + variables, under a variable."""
        variables = np.column_stack([sizes, vectors])[..., None]
        self._cones.append(
            _block(variables, -1.0, np.column_stack([np.zeros(len(sizes)), offsets]))
        )

    def _matrix(self, blocks: list[_Block]) -> tuple[scipy.sparse.csc_matrix, Array]:
        widths = np.concatenate([np.full(len(limits), c.shape[1]) for c, _, limits in blocks])
        columns, values, limits = (
            np.concatenate([part.ravel() for part in parts]) for parts in zip(*blocks, strict=True)
        )
        starts = np.concatenate([[0], np.cumsum(widths)])
        matrix = scipy.sparse.csr_matrix(
            (values, columns, starts), (len(limits), self.size)
        ).tocsc()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        return matrix, limits

    def _weights(self, terms: list[tuple[Indices, ArrayLike]]) -> Array:
        weights = np.zeros(self.size)
        for variables, values in terms:
            np.add.at(weights, variables, values)
        return weights

    def solve(self, gap: float) -> Array | None:
        """A point within `gap` of the least cost, or None if the solver finds none."""
        groups = (self._equalities, self._inequalities, self._cones)
        matrix, limits = self._matrix([block for group in groups for block in group])
        if not (np.isfinite(matrix.data).all() and np.isfinite(limits).all()):
            return None
        equalities, inequalities, cones = (sum(len(b[2]) for b in group) for group in groups)
        cone_list = [clarabel.ZeroConeT(equalities), clarabel.NonnegativeConeT(inequalities)]
        cone_list += [clarabel.SecondOrderConeT(4)] * (cones // 4)
        weights = self._weights(self._quadratic)
        scale = _HEAVIEST_WEIGHT / max(weights.max(), _HEAVIEST_WEIGHT)
        damping = scipy.sparse.diags(scale * weights, format="csc")
        problem = damping, scale * self._weights(self._linear), matrix, limits, cone_list
        for refine in (True,) if gap < _REFINED_GAP else (False, True):
            solution = clarabel.DefaultSolver(*problem, _settings(gap, scale, refine)).solve()
            point = np.array(solution.x)
            if solution.r_prim < _USABLE_RESIDUAL and "Infeasible" not in str(solution.status):
                return point if np.isfinite(point).all() else None
        return None

    def project(self) -> Array | None:
        """The least damped step that meets every equality, soft ones too, and ignores all else."""
        matrix, values = self._matrix(self._equalities + self._soft_equalities)
        damping = scipy.sparse.diags(self._weights(self._quadratic) + 1e-8, format="csc")
        size = np.abs(values).max() or 1.0
        if not (np.isfinite(matrix.data).all() and np.isfinite(size)):
            return None
        # Scaled to 1, or the last and smallest steps would be within the solver's tolerance.
        problem = damping, np.zeros(self.size), matrix, values / size
        cones, settings = [clarabel.ZeroConeT(len(values))], _settings(_PROJECTED_GAP, 1.0, True)
        step = size * np.array(clarabel.DefaultSolver(*problem, cones, settings).solve().x)
        if np.abs(matrix @ step - values).max() < _PROJECTED_RESIDUAL * size:
            return step
        # Pivoting copes with rows that nearly repeat others, but takes up to a hundred times as
        # long. Without the small negative block, one that does repeat another would be singular.
        give = scipy.sparse.identity(len(values)) * -1e-16
        system = scipy.sparse.bmat([[damping, matrix.T], [matrix, give]], format="csc")
        try:
            step = splu(system).solve(np.concatenate([np.zeros(self.size), values]))[: self.size]
        except RuntimeError:
            return None
        return step if np.isfinite(step).all() else None

    def penalties_paid(self, point: Array) -> float:
        """What the broken constraints add to the cost."""
        return sum(float(np.sum(point[slacks] * prices)) for slacks, prices in self._penalties)
