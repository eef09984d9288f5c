"""Branches of the search tree, held as arrays, and what one more observation adds to each."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.search import margins

WAIT = -1
"""In place of a source's row: a leg that only coasts."""


@dataclass(frozen=True, eq=False)
class Branches(Rows):
    """`rows`, `heights_km` and `days` have a column for each leg so far."""

    formation: Indices
    mjd: Array
    states: Array
    score_km: Array
    merit_km: Array
    """The score, with any credit for a return to the last source."""
    missing: Indices
    """How many required sources are still to be observed."""
    rows: Indices
    heights_km: Array
    days: Array

    def visits(
        self, parents: Indices, rows: Indices, heights_km: Array, ratio: float
    ) -> tuple[Indices, Indices]:
        """P of new observations, and how many visits each one's source has had before."""
        return _visits(
            self.rows, self.heights_km, parents, rows, heights_km, ratio * margins.CONVERSION_RATIO
        )


@kernel
def _visits(
    past_rows: Indices,
    past_heights_km: Array,
    parents: Indices,
    rows: Indices,
    heights_km: Array,
    ratio: float,
) -> tuple[Indices, Indices]:
    factors, counts = np.ones(len(rows), np.int64), np.zeros(len(rows), np.int64)
    for place in range(len(rows)):
        parent, new = parents[place], heights_km[place]
        count, small, large = 0, np.inf, 0.0
        for leg in range(past_rows.shape[1]):
            if past_rows[parent, leg] == rows[place]:
                count += 1
                small = min(small, past_heights_km[parent, leg])
                large = max(large, past_heights_km[parent, leg])
        low, high = min(small, new), max(large, new)
        middle = small + large + new - low - high
        if count > 2:
            factors[place] = 0
        elif count == 2 and high >= ratio * middle and middle >= ratio * low:
            factors[place] = 6
        elif count > 0 and high >= ratio * low and large < ratio * small:
            factors[place] = 3
        counts[place] = count
    return factors, counts
