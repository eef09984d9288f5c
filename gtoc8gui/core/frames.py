"""The J2000 ecliptic, in which bodies give their states, and the ICRF.

As in SPICE, the ICRF is taken for the mean equator of J2000; they differ by 0.02 arcseconds.
"""

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL


def rotate(matrix: Array, vectors: ArrayLike) -> Array:
    """Apply a rotation to vectors or states, which lie along the last axis."""
    given = np.asarray(vectors, float)
    if given.shape[-1:] not in ((3,), (6,)):
        raise ValueError(f"a vector has 3 numbers and a state 6, but the shape is {given.shape}")
    return (given.reshape(-1, 3) @ matrix.T).reshape(given.shape)


def ecliptic_to_icrf(vectors: ArrayLike) -> Array:
    return rotate(ECLIPTIC_TO_EQUATORIAL, vectors)


def icrf_to_ecliptic(vectors: ArrayLike) -> Array:
    return rotate(ECLIPTIC_TO_EQUATORIAL.T, vectors)
