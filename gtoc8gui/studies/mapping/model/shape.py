"""A moon's surface, as a closed mesh of triangles."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array, Indices

MOST_FACETS = 2_000_000
RADII_KM = 0.001, 5000.0
"""The least and the greatest mean radius."""


def area_vectors(vertices: Array, faces: Indices) -> Array:
    """Each face's normal, as long as its area."""
    first = vertices[faces[:, 0]]
    return np.cross(vertices[faces[:, 1]] - first, vertices[faces[:, 2]] - first) / 2


def cone_volumes(vertices: Array, faces: Indices) -> Array:
    """From the origin to each face; negative for one that faces it."""
    return np.einsum("ij,ij->i", vertices[faces[:, 0]], area_vectors(vertices, faces)) / 3


def centre_of_volume(vertices: Array, faces: Indices) -> Array:
    middle = vertices.mean(axis=0)  # far from the origin, the cones would cancel badly
    volumes = cone_volumes(vertices - middle, faces)
    return middle + volumes @ (vertices - middle)[faces].sum(axis=1) / (4 * volumes.sum())


def sphere_radius(volume: float) -> float:
    return (3 * abs(volume) / (4 * np.pi)) ** (1 / 3)


@dataclass(frozen=True)
class MoonShape:
    """In the moon's axes, with faces anticlockwise from outside. Equal meshes share caches."""

    vertices_km: Array = field(compare=False, repr=False)
    faces: Indices = field(compare=False, repr=False)
    name: str
    """That of its file; empty for the practice shape."""
    notes: tuple[str, ...] = ()
    """What was mended or assumed in reading it."""
    digest: str = field(init=False)

    def __post_init__(self) -> None:
        # A mission file holds single precision, and must give back the very same mesh.
        vertices_km = np.ascontiguousarray(self.vertices_km, np.float32).astype(float)
        faces = np.ascontiguousarray(self.faces, np.int64)
        digest = hashlib.sha256(vertices_km.data)
        digest.update(faces.data)
        vars(self).update(vertices_km=vertices_km, faces=faces, digest=digest.hexdigest())

    @cached_property
    def areas_km2(self) -> Array:
        return np.linalg.norm(area_vectors(self.vertices_km, self.faces), axis=1)

    @cached_property
    def volume_km3(self) -> float:
        return float(cone_volumes(self.vertices_km, self.faces).sum())

    @property
    def mean_radius_km(self) -> float:
        return sphere_radius(self.volume_km3)

    @cached_property
    def greatest_radius_km(self) -> float:
        return float(np.linalg.norm(self.vertices_km, axis=1).max())

    def percent_of(self, facets: np.ndarray) -> float:
        """Of the area, for a mask."""
        return float(100 * (self.areas_km2[facets].sum() / self.areas_km2.sum()))
