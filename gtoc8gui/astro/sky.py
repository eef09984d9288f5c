"""Directions on the sky, in degrees of the problem's ecliptic frame."""

import math

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array

_OBLIQUITY_RAD = math.radians(84381.448 / 3600)

ECLIPTIC_TO_EQUATORIAL = np.array(
    [
        [1.0, 0.0, 0.0],
        [0.0, math.cos(_OBLIQUITY_RAD), -math.sin(_OBLIQUITY_RAD)],
        [0.0, math.sin(_OBLIQUITY_RAD), math.cos(_OBLIQUITY_RAD)],
    ]
)
"""Takes a column vector from the mean ecliptic to the mean equator of J2000 (EME2000)."""


def directions_from_angles(ra_deg: ArrayLike, dec_deg: ArrayLike) -> Array:
    ra, dec = np.radians(ra_deg), np.radians(dec_deg)
    return np.stack([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)], axis=-1)


def angles_from_directions(directions: Array) -> tuple[Array, Array]:
    """Right ascension in [0, 360) and declination."""
    x, y, z = np.moveaxis(directions, -1, 0)
    return np.degrees(np.arctan2(y, x)) % 360 % 360, np.degrees(np.arctan2(z, np.hypot(x, y)))
