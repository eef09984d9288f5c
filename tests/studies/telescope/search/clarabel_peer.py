"""A cone program as Clarabel takes it, with a variable for each slack that has a price."""

import clarabel
import numpy as np
from scipy import sparse


def clarabel_problem(program):
    size, count = len(program.costs), len(program.limits)
    matrix = sparse.csr_matrix(
        (program.coefficients, program.columns, program.row_starts), (count, size)
    )
    priced = program.slack_prices > 0
    places = program.slack_rows[priced], np.arange(priced.sum())
    slacks = sparse.csr_matrix((program.slack_signs[priced], places), (count, priced.sum()))
    matrix = sparse.hstack([matrix, slacks], "csr")
    free = np.isin(np.arange(count), program.slack_rows[~priced])
    negated = -sparse.identity(matrix.shape[1], format="csr")
    rows = [matrix[~free], matrix[free], negated[size:], negated[program.cone_variables.ravel()]]
    limits = np.r_[program.limits[~free], program.limits[free], np.zeros(priced.sum())]
    cones = [
        clarabel.ZeroConeT((~free).sum()),
        clarabel.NonnegativeConeT(free.sum() + priced.sum()),
    ]
    return (
        sparse.diags(np.r_[program.weights, np.zeros(priced.sum())], format="csc"),
        np.r_[program.costs, program.slack_prices[priced]],
        sparse.vstack(rows, "csc"),
        np.r_[limits, program.cone_offsets.ravel()],
        cones + [clarabel.SecondOrderConeT(4)] * len(program.cone_variables),
    )


def least_cost_by_clarabel(program):
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(*clarabel_problem(program), settings).solve()
    assert "Solved" in str(solution.status)
    return solution.obj_val
