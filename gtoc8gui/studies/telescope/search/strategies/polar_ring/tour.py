"""The ring's walk over the sky: a beam search in which each node is a Kalman filter.

For three spacecraft 120 degrees apart, the tilt p of the normal, as a complex number, obeys p'' - 2
i n p' = f, where n is the ring's rate and |f|^2 is proportional to the sum of their squared
thrusts, whatever their phase. Left alone the normal circles twice per revolution. With f as process
noise and an observation as an exact measurement of p, the innovation's squared Mahalanobis norm is
the least extra control energy that adds the source, all earlier thrust being free to adjust.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.rows import Rows

# The search's breadth and prices were chosen by trial on the official rules.
_WAITS = np.array([1.0, 1.04, 1.09, 1.15, 1.22, 1.32, 1.45, 1.65, 2.0, 2.6])
"""Times from one observation to the next that are tried, in minimum spacings."""
_NEIGHBOURS = 5
"""Sources tried around the place to which the normal would drift."""
_NEAR_EQUALS, _SAME_DATE_DAYS = 8, 2
"""The most tours kept that end with the same two sources at about the same date."""
_FIRST_TILT_PRICE = 10
"""For each squared radian: turning the ring to its first source takes thrust."""

Tilts = NDArray[np.complexfloating]


@dataclass(frozen=True, eq=False)
class RingTour:
    sources: Indices
    days: Array
    """From the first observation."""
    energy: float
    """The integral over days of the three squared throttles."""
    merit: float


@dataclass(frozen=True)
class Ring:
    """What the search needs to know of the ring, and the prices by which it ranks tours."""

    rate_rad_day: float
    tilt_acceleration_rad_day2: float
    """Full thrust, divided by the ring's radius."""
    spacing_days: float
    throttle: float
    """The root mean square that is not to be passed for long."""
    day_price: float
    energy_price: float

    @property
    def most_strain(self) -> float:
        return 3 * self.throttle**2 * self.spacing_days / (1 - math.exp(-0.5))

    @property
    def first_drift_variance(self) -> float:
        return self.tilt_acceleration_rad_day2**2 / 1.5 * self.spacing_days


@dataclass(frozen=True, eq=False)
class _Beam(Rows):
    sources: Indices
    days: Array
    drift: Tilts
    drift_variance: Array
    merit: Array
    energy: Array
    strain: Array
    """Energy spent lately: a sum that fades over two spacings."""


def tilts(directions: Array, pole: Array) -> Tilts:
    """Each direction, or its opposite, as an angle and bearing from the ring's pole."""
    east = np.cross([0.0, 0.0, 1.0] if abs(pole[2]) < 0.9 else [1.0, 0.0, 0.0], pole)
    east /= np.linalg.norm(east)
    along = directions @ pole
    flat = np.sign(along) * (directions @ east + 1j * (directions @ np.cross(pole, east)))
    return np.arccos(np.minimum(np.abs(along), 1)) * np.exp(1j * np.angle(flat))


def predict(
    ring: Ring, waits_days: Array, drift_variance: Array
) -> tuple[Tilts, Tilts, Array, Tilts, Array]:
    """After each wait: how drift moves the tilt and turns itself, the tilt's variance, and the
    Kalman gain and remaining variance of the drift once the tilt is measured.
    """
    rate, noise = 2 * ring.rate_rad_day, ring.tilt_acceleration_rad_day2**2 / 1.5
    turn = np.exp(1j * rate * waits_days)
    carry = (turn - 1) / (1j * rate)
    variance = (
        np.abs(carry) ** 2 * drift_variance + noise * 2 * (waits_days - turn.imag / rate) / rate**2
    )
    covariance = turn * carry.conj() * drift_variance + noise * 1j * (waits_days - carry) / rate
    remaining = drift_variance + noise * waits_days - np.abs(covariance) ** 2 / variance
    return carry, turn, variance, covariance / variance, remaining


def _extend(
    beam: _Beam, ring: Ring, places: Tilts, tree: KDTree, values: Array, width: int
) -> _Beam:
    waits = ring.spacing_days * _WAITS
    carry, turn, variance, gain, remaining = predict(ring, waits, beam.drift_variance[:, None])
    expected = places[beam.sources[:, -1], None] + carry * beam.drift[:, None]
    ranks = np.arange(1, min(_NEIGHBOURS, len(places)) + 1)
    near = tree.query(np.stack([expected.real, expected.imag], -1), ranks)[1]
    surprise = places[near] - expected[..., None]
    energy = np.abs(surprise) ** 2 / variance[..., None]
    strain = (beam.strain[:, None] * np.exp(-_WAITS / 2))[..., None] + energy
    parent, wait, slot = np.nonzero(strain <= ring.most_strain)
    fresh = (beam.sources[parent] != near[parent, wait, slot][:, None]).all(axis=1)
    at = parent, wait, _ = parent[fresh], wait[fresh], slot[fresh]
    days = beam.days[parent, -1] + waits[wait]
    merit = (
        beam.merit[parent]
        + values[near[at]]
        - ring.day_price * waits[wait]
        - ring.energy_price * energy[at]
    )
    kinds = kinds_of(near[at], beam.sources[parent, -1], (days / _SAME_DATE_DAYS).astype(np.int64))
    kept = select_beam(merit - ring.energy_price * strain[at], width, kinds, _NEAR_EQUALS)
    at = parent, wait, _ = tuple(index[kept] for index in at)
    return _Beam(
        np.column_stack([beam.sources[parent], near[at]]),
        np.column_stack([beam.days[parent], days[kept]]),
        turn[wait] * beam.drift[parent] + gain[parent, wait] * surprise[at],
        remaining[parent, wait],
        merit[kept],
        beam.energy[parent] + energy[at],
        strain[at],
    )


def search_tours(
    ring: Ring, places: Tilts, values: Array, longest: int, width: int, kept: int = 1
) -> list[list[RingTour]]:
    """For each length from 1, the `kept` best tours that start at different sources."""
    tree = KDTree(np.column_stack([places.real, places.imag]))
    merits = values - _FIRST_TILT_PRICE * np.abs(places) ** 2
    first = select_beam(merits, width)
    zeros = np.zeros(len(first))
    drift_variance = zeros + ring.first_drift_variance
    beam = _Beam(
        first[:, None], zeros[:, None], zeros + 0j, drift_variance, merits[first], zeros, zeros
    )
    tours: list[list[RingTour]] = []
    while len(beam) and len(tours) < longest:
        best = select_beam(beam.merit, kept, beam.sources[:, 0])
        tours.append(
            [RingTour(beam.sources[k], beam.days[k], beam.energy[k], beam.merit[k]) for k in best]
        )
        beam = _extend(beam, ring, places, tree, values, width)
    return tours
