"""When the ring faces each source of a given order, by the Kalman filter of the tour search."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.search.beam import select_beam
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import Ring, Tilts, predict

_WAITS = np.geomspace(1, 14, 56)
"""In minimum spacings. A hand may choose sources much farther apart than the search does."""
_WIDTH, _NEAR_EQUALS, _SAME_DATE_DAYS = 80, 6, 2


@dataclass(frozen=True, eq=False)
class Timings(Rows):
    """Ways to time the sources so far, best first. Days and energies run from the first source."""

    days: Array
    energies: Array
    drift: Tilts
    drift_variance: Array
    strain: Array

    @classmethod
    def at_first_source(cls, ring: Ring) -> Self:
        zero = np.zeros(1)
        return cls(zero[None], zero[None], zero + 0j, zero + ring.first_drift_variance, zero)

    def turned(self, ring: Ring, turn: complex, last_day: float) -> "Timings":
        """With one more source, a `turn` of the tilt away, by a day. Empty if that is too hard."""
        waits = ring.spacing_days * _WAITS
        carry, spin, variance, gain, remaining = predict(ring, waits, self.drift_variance[:, None])
        surprise = turn - carry * self.drift[:, None]
        energy = np.abs(surprise) ** 2 / variance
        # The start of a long turn has faded by its end, so a steady throttle strains alike in all.
        fading = np.exp(-_WAITS / 2)
        recent = (1 - fading) / _WAITS
        strain = self.strain[:, None] * fading + energy * recent / recent[0]
        days, energies = self.days[:, -1:] + waits, self.energies[:, -1:] + energy
        at = np.nonzero((strain <= ring.most_strain) & (days <= last_day))
        cost = ring.day_price * days[at] + ring.energy_price * (energies[at] + strain[at])
        kinds = (days[at] / _SAME_DATE_DAYS).astype(np.int64)
        kept = select_beam(-cost, _WIDTH, kinds, _NEAR_EQUALS)
        parent, wait = at[0][kept], at[1][kept]
        return Timings(
            np.column_stack([self.days[parent], days[parent, wait]]),
            np.column_stack([self.energies[parent], energies[parent, wait]]),
            spin[wait] * self.drift[parent] + gain[parent, wait] * surprise[parent, wait],
            remaining[parent, wait],
            strain[parent, wait],
        )
