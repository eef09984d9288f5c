"""What Phase 2 wants of each source, given the later visits that are already planned.

`heights_km` has a row per source: h of its visits from the latest backwards, and 0 for none.
"""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins

_EVEN_SHARE = 2.5
"""Half of what the largest visit gains by going from P = 1 to 6."""


@dataclass(frozen=True, eq=False)
class WantedVisits:
    rules: Rules
    rows: Indices
    """Of the catalogue."""
    later_km: Array
    """h of each source's visit in Phase 3, or 0."""
    latest_mjd: float
    """For an observation of Phase 2."""
    weights: Array
    bonuses_km: Array
    """For making a required source's one necessary visit."""
    tolerance: float

    def bounds_km(self, heights_km: Array, surveying: Mask) -> Array:
        """The least and greatest h of one more visit to each source, in each search state.

        A state that is surveying wants new sources only, and any other only the planned ones.
        """
        ratio = margins.RESONANT_HEIGHT * self.rules.repeat_ratio
        least_km = margins.RESONANT_HEIGHT * self.rules.min_height_km
        counts = np.count_nonzero(heights_km, axis=-1)
        most = np.where(counts == 1, heights_km[..., 0], heights_km[..., 1]) / ratio
        most[(counts == 3) | surveying[:, None]] = 0.0
        most[(counts == 0) & (surveying[:, None] | (self.bonuses_km > 0))] = np.inf
        second = np.maximum((1 - self.tolerance) * heights_km[..., 0] / ratio, ratio * least_km)
        return np.stack([np.where(counts == 1, second, least_km), most], axis=-1)

    def gains_km(
        self, heights_km: Array, sources: Indices, height_km: Array
    ) -> tuple[Array, Array]:
        """What a visit adds to J, and to J as it will be if every source gets three visits.

        Going backwards, a second visit turns P = 1 into 3, and a third turns 3 and 1 into 6 and 3.
        The promise shares that evenly between the two, so that neither is put off.
        """
        count, (largest, middle) = np.count_nonzero(heights_km, axis=-1), heights_km.T[:2]
        score = height_km + np.choose(count, [0.0, 2 * largest, 3 * largest + 2 * middle])
        promise = np.choose(count, [6, 3, 1]) * height_km + _EVEN_SHARE * largest
        bonus = self.bonuses_km[sources] * (count == 0)
        return self.weights[sources] * score + bonus, self.weights[sources] * promise + bonus
