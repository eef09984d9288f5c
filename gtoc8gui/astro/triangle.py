"""The observing triangle. Corners have shape (..., 3, 3): any batch, then spacecraft, then axis."""

import numpy as np

from gtoc8gui.astro.jit import Array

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
