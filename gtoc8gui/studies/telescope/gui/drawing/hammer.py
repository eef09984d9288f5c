"""Hammer's equal-area map of the whole sky, with right ascension from 0 at the left to 360."""

import functools
import math

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import angles_from_directions, directions_from_angles

_MAX_JOIN_DEG = 12.0


def from_angles(ra_deg: Array | float, dec_deg: Array | float) -> Array:
    """Points within an ellipse from -2 to 2 across and from -1 to 1 downwards."""
    half, dec = np.broadcast_arrays(np.radians(ra_deg - 180) / 2, np.radians(dec_deg))
    scale = np.sqrt(1 + np.cos(dec) * np.cos(half))
    return np.stack([2 * np.cos(dec) * np.sin(half) / scale, -np.sin(dec) / scale], axis=-1)


def from_directions(directions: Array) -> Array:
    return from_angles(*angles_from_directions(directions))


def to_angles(point: Array) -> tuple[float, float] | None:
    """Right ascension and declination, or None outside the map."""
    x, y = math.sqrt(2) * point[0], -math.sqrt(2) * point[1]
    if (squared := 1 - x**2 / 16 - y**2 / 4) < 0.5:
        return None
    z = math.sqrt(squared)
    return 180 + 2 * math.degrees(math.atan2(z * x, 4 * squared - 2)), math.degrees(
        math.asin(z * y)
    )


def outline() -> Array:
    decs = np.linspace(-90, 90, 91)
    return np.vstack([from_angles(0.0, decs), from_angles(360.0, -decs)])


@functools.cache
def graticule(step_deg: int) -> Array:
    """Meridians and parallels, each a row of points."""
    decs, ras = np.linspace(-90, 90, 121), np.linspace(0, 360, 121)
    meridians = [from_angles(ra, decs) for ra in range(step_deg, 360, step_deg)]
    parallels = [from_angles(ras, dec) for dec in range(step_deg - 90, 90, step_deg)]
    return np.array([*meridians, *parallels])


def joinable(directions: Array) -> NDArray[np.bool_]:
    """Whether to join each direction to the next: not across the seam, nor over a leap."""
    ra_deg = angles_from_directions(directions)[0]
    near = np.sum(directions[:-1] * directions[1:], axis=1) > math.cos(math.radians(_MAX_JOIN_DEG))
    return near & (np.abs(np.diff(ra_deg)) < 180)


def circle_around(centre: Array, radius_deg: float) -> Array:
    """Directions on a small circle of the sky."""
    first = np.cross(centre, np.eye(3)[np.abs(centre).argmin()])
    first /= np.linalg.norm(first)
    frame = np.array([first, np.cross(centre, first), centre])
    return directions_from_angles(np.linspace(0, 360, 121), np.full(121, 90 - radius_deg)) @ frame
