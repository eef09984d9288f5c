"""A sparse cone program, assembled from blocks of rows."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.search.convex.solver.interior_point import ConeProgram
from gtoc8gui.studies.telescope.search.convex.solver.systems import least_cost, least_step


class _Rows(NamedTuple):
    variables: Indices
    coefficients: Array
    bounds: Array
    equal: bool
    penalty: ArrayLike
    distant: bool


def _block(
    variables: ArrayLike, coefficients: ArrayLike, bounds: ArrayLike
) -> tuple[Indices, Array, Array]:
    columns, values = np.broadcast_arrays(np.atleast_2d(variables), np.atleast_2d(coefficients))
    width = columns.shape[-1]
    limits = np.broadcast_to(np.asarray(bounds, dtype=float), columns.shape[:-1])
    return columns.reshape(-1, width), values.reshape(-1, width), limits.ravel()


class Program:
    """Constraints are rows of sum(coefficients * variables) against bounds.

    `variables` and `coefficients` broadcast together; the last axis runs along one row. A
    constraint with a `penalty` may be broken at that price per unit, which keeps every program
    solvable.
    """

    def __init__(self) -> None:
        self.size = 0
        self._rows: list[_Rows] = []
        self._cones = [(np.empty((0, 4), dtype=np.int64), np.empty((0, 4)))]
        self._linear: list[tuple[Indices, ArrayLike]] = []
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
        """A row that defines a variable had best have it last, at a coefficient of 1 or -1."""
        self._rows.append(_Rows(*_block(variables, coefficients, values), True, penalty, False))

    def at_most(
        self,
        variables: ArrayLike,
        coefficients: ArrayLike,
        bounds: ArrayLike,
        penalty: ArrayLike = 0,
        distant: bool = False,
    ) -> None:
        """The solver is faster if it is told of `distant` rows, which tie far-apart dates."""
        self._rows.append(_Rows(*_block(variables, coefficients, bounds), False, penalty, distant))

    def within(self, vectors: Indices, offsets: Array, sizes: Indices) -> None:
        """Keep the length of each three-vector, offset + variables, under a variable of its own."""
        self._cones.append((np.c_[sizes, vectors], np.c_[np.zeros(len(sizes)), offsets]))

    def _weights(self, terms: list[tuple[Indices, ArrayLike]]) -> Array:
        weights = np.zeros(self.size)
        for variables, values in terms:
            np.add.at(weights, variables, values)
        return weights

    def _arrays(self, blocks: list[_Rows], cones: list[tuple[Indices, Array]]) -> ConeProgram:
        counts = [len(block.bounds) for block in blocks]
        variables = np.concatenate([block.variables.ravel() for block in blocks])
        coefficients = np.concatenate([block.coefficients.ravel() for block in blocks])
        widths = np.repeat([block.variables.shape[1] for block in blocks], counts)
        kept = np.flatnonzero(coefficients)
        equal = np.repeat([block.equal for block in blocks], counts)
        penalties = np.concatenate(
            [np.full(len(block.bounds), block.penalty, dtype=float) for block in blocks]
        )
        # A row falls short of its bound for free unless it is an equality, and passes it if soft.
        short, past = np.flatnonzero(~equal | (penalties > 0)), np.flatnonzero(penalties)
        cone_variables, cone_offsets = map(np.concatenate, zip(*cones, strict=True))
        return ConeProgram(
            costs=self._weights(self._linear),
            weights=self._weights(self._quadratic),
            row_starts=np.searchsorted(kept, np.concatenate([[0], np.cumsum(widths)])),
            columns=variables[kept].astype(np.uint32),
            coefficients=coefficients[kept],
            limits=np.concatenate([block.bounds for block in blocks]),
            slack_rows=np.r_[short, past].astype(np.uint32),
            slack_signs=np.repeat([1.0, -1.0], [len(short), len(past)]),
            slack_prices=np.r_[(penalties * equal)[short], penalties[past]],
            cone_variables=np.ascontiguousarray(cone_variables),
            cone_offsets=np.ascontiguousarray(cone_offsets),
            distant=np.repeat([block.distant for block in blocks], counts),
        )

    def arrays(self) -> ConeProgram:
        return self._arrays(self._rows, self._cones)

    def solve(self, gap: float) -> Array | None:
        """A point within `gap` of the least cost, or None if the solver finds none."""
        return least_cost(self.arrays(), gap)

    def project(self) -> Array | None:
        """The least damped step that meets every equality, soft ones too, and ignores all else."""
        equalities = [block._replace(penalty=0) for block in self._rows if block.equal]
        return least_step(self._arrays(equalities, self._cones[:1]))

    def penalties_paid(self, point: Array) -> float:
        """What the broken constraints add to the cost."""
        paid = 0.0
        for block in (block for block in self._rows if np.any(block.penalty)):
            past = np.sum(block.coefficients * point[block.variables], axis=1) - block.bounds
            paid += float(np.sum(block.penalty * (np.abs(past) if block.equal else past.clip(0))))
        return paid
