"""The practice shape: a generated moon of the right size, with lumps and craters of no real one."""

import functools

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.mapping.model.moons import expected_radius_km
from gtoc8gui.studies.mapping.model.scenario import MoonElements
from gtoc8gui.studies.mapping.model.shape import (
    MoonShape,
    centre_of_volume,
    cone_volumes,
    sphere_radius,
)

_FACETS = 24_000
_USUAL_RADIUS_KM, _USUAL_PROPORTIONS = 10.0, (1.17, 1.03, 0.83)
_SEED, _LUMPS, _LUMP_HEIGHT = 11, 24, 0.011
# The nth crater's radius is that of the first over the root of n, as on an old surface.
_CRATERS, _WIDEST_RAD = 110, 0.5
_DEPTH, _RIM_HEIGHT, _RIM_WIDTH = 0.3, 0.06, 0.25
"""As shares of a crater's radius."""


def practice_shape(moon: MoonElements, facets: int = _FACETS) -> MoonShape:
    radius_km = expected_radius_km(moon) or _USUAL_RADIUS_KM
    return _generated(moon.radii_km or _USUAL_PROPORTIONS, radius_km, facets)


@functools.lru_cache(maxsize=2)
def _generated(proportions: tuple[float, ...], radius_km: float, facets: int) -> MoonShape:
    sphere = even_sphere(facets)
    vertices = sphere.vertices_km * (1 + _relief(sphere.vertices_km))[:, None] * proportions
    vertices -= centre_of_volume(vertices, sphere.faces)
    scale = radius_km / sphere_radius(cone_volumes(vertices, sphere.faces).sum())
    return MoonShape(scale * vertices, sphere.faces, "")


def even_sphere(facets: int) -> MoonShape:
    """Of radius 1: the hull of a spiral of evenly spread points."""
    from scipy.spatial import ConvexHull  # slow to import

    count = facets // 2 + 2
    z, turns = 1 - (2 * np.arange(count) + 1) / count, np.pi * (3 - 5**0.5) * np.arange(count)
    across = np.sqrt(1 - z**2)
    points = np.column_stack([across * np.cos(turns), across * np.sin(turns), z])
    faces = np.sort(ConvexHull(points).simplices, axis=1)
    faces = faces[np.lexsort(faces.T[::-1])]
    inward = cone_volumes(points, faces) < 0
    faces[inward] = faces[inward][:, [0, 2, 1]]
    return MoonShape(points, faces, "")


def _relief(directions: Array) -> Array:
    """Heights, as shares of the radius."""
    random, heights = np.random.default_rng(_SEED), np.zeros(len(directions))
    for wave, phase in zip(2 * random.normal(size=(_LUMPS, 3)), range(_LUMPS), strict=True):
        heights += _LUMP_HEIGHT * np.sin(directions @ wave + phase)
    for rank, centre in enumerate(random.normal(size=(_CRATERS, 3)), 1):
        radius = _WIDEST_RAD / rank**0.5
        out = np.arccos(np.clip(directions @ centre / np.linalg.norm(centre), -1, 1)) / radius
        rim = _RIM_HEIGHT * np.exp(-(np.minimum(np.abs(out - 1) / _RIM_WIDTH, 9) ** 2))
        heights += radius * (rim - _DEPTH * np.maximum(1 - out**2, 0))
    return heights
