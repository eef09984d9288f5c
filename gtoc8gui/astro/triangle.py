"""The observing triangle. Corners have shape (..., 3, 3): any batch, then spacecraft, then axis."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.vectors import Triple, cross_triple, difference, dot, norm

_TINY = 1e-300


def _area_vectors(corners: Array) -> Array:
    first = corners[..., 0, :]
    return np.cross(corners[..., 1, :] - first, corners[..., 2, :] - first)


def sides_km(corners: Array) -> Array:
    """The length of the side opposite each spacecraft."""
    return np.linalg.norm(corners[..., (1, 2, 0), :] - corners[..., (2, 0, 1), :], axis=-1)


def altitudes_km(corners: Array) -> Array:
    """The altitude from each spacecraft; zero for a collapsed triangle."""
    double_area = np.linalg.norm(_area_vectors(corners), axis=-1, keepdims=True)
    return double_area / np.maximum(sides_km(corners), _TINY)


def heights_km(corners: Array) -> Array:
    """The smallest altitude, h."""
    return altitudes_km(corners).min(axis=-1)


def normals(corners: Array) -> Array:
    """The unit normal about which spacecraft 1, 2, 3 run anticlockwise; zero if collapsed."""
    areas = _area_vectors(corners)
    return areas / np.maximum(np.linalg.norm(areas, axis=-1, keepdims=True), _TINY)


def pointing_errors_rad(corners: Array, directions: Array) -> Array:
    """The angle from the nearer of the two normals to a direction."""
    areas = _area_vectors(corners)
    across = np.linalg.norm(np.cross(areas, directions), axis=-1)
    along = np.abs(np.sum(areas * directions, axis=-1))
    return np.where(along > 0, np.arctan2(across, along), np.pi / 2)


@kernel
def baselines_km(corners: Array) -> tuple[Triple, Triple]:
    """From the first corner of one triangle to the other two."""
    x, y, z = corners[0, 0], corners[0, 1], corners[0, 2]
    return (
        (corners[1, 0] - x, corners[1, 1] - y, corners[1, 2] - z),
        (corners[2, 0] - x, corners[2, 1] - y, corners[2, 2] - z),
    )


@kernel
def height_km(first: Triple, second: Triple) -> float:
    """h inside kernels, of one triangle given by its baselines; NaN if it is a point."""
    third = difference(first, second)
    longest_squared = max(dot(first, first), dot(second, second), dot(third, third))
    return norm(cross_triple(first, second)) / math.sqrt(longest_squared)
