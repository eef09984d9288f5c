"""Which sources lie near a triangle's normal, by a table look-up."""

import math

import numpy as np
from scipy.spatial import KDTree

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.triangle import baselines_km, height_km
from gtoc8gui.astro.vectors import cross_triple, norm
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes

# Sized for a sky of a few hundred sources, like the official one.
_CELLS = 96
"""Along each edge of a face."""
_NEIGHBOURS, _CONTENDERS = 32, 4
"""The sources that a cell lists, and how many of them may be the nearest to a point in it."""


class SkyTable:
    """The sky as three faces of a cube, since opposite directions count as one.

    `neighbours` has, for each cell, the rows of the allowed sources around it, nearest first, and
    then those of the required ones.
    """

    def __init__(self, catalogue: Catalogue, wishes: SkyWishes) -> None:
        self.directions, self.weights = catalogue.directions, catalogue.weights
        self.required = wishes.required
        rows = np.flatnonzero(wishes.allowed)
        tree = KDTree(np.vstack([self.directions[rows], -self.directions[rows]]))
        places = tree.query(_cell_centres(), range(1, min(_NEIGHBOURS, len(rows)) + 1))[1]
        always = np.tile(np.flatnonzero(self.required), (len(places), 1))
        self.neighbours: Indices = np.hstack([rows[places % len(rows)], always])

    def nearest(self, corners_km: Array) -> tuple[Indices, Array, Array]:
        """For each of n triangles: the source nearest its normal, the cosine to it, and h."""
        normals, heights_km, cells = survey(corners_km)
        return *_nearest(normals, cells, self.neighbours, self.directions), heights_km


def _cell_centres() -> Array:
    ticks = (2 * np.arange(_CELLS) + 1) / _CELLS - 1
    face = np.stack(np.meshgrid([1.0], ticks, ticks, indexing="ij"), axis=-1).reshape(-1, 3)
    face /= np.linalg.norm(face, axis=1, keepdims=True)
    return np.vstack([np.roll(face, axis, axis=1) for axis in range(3)])


@kernel
def survey(corners_km: Array) -> tuple[Array, Array, Indices]:
    """The normal, h and cell of each of n triangles. A collapsed one has h = 0."""
    count = len(corners_km)
    normals, heights_km, cells = np.zeros((count, 3)), np.zeros(count), np.zeros(count, np.int64)
    for row in range(count):
        first, second = baselines_km(corners_km[row])
        x, y, z = area = cross_triple(first, second)
        double_area = norm(area)
        if not 0 < double_area < math.inf:
            continue
        heights_km[row] = height_km(first, second)
        normals[row, 0], normals[row, 1] = x / double_area, y / double_area
        normals[row, 2] = z / double_area
        if abs(x) >= max(abs(y), abs(z)):
            face, across, up = 0, y / x, z / x
        elif abs(y) >= abs(z):
            face, across, up = 1, z / y, x / y
        else:
            face, across, up = 2, x / z, y / z
        column = min(int((across + 1) / 2 * _CELLS), _CELLS - 1)
        cells[row] = (face * _CELLS + column) * _CELLS + min(int((up + 1) / 2 * _CELLS), _CELLS - 1)
    return normals, heights_km, cells


@kernel
def _nearest(
    normals: Array, cells: Indices, neighbours: Indices, directions: Array
) -> tuple[Indices, Array]:
    rows, cosines = np.zeros(len(cells), np.int64), np.full(len(cells), -1.0)
    for place in range(len(cells)):
        for rank in range(min(_CONTENDERS, neighbours.shape[1])):
            row = neighbours[cells[place], rank]
            cosine = 0.0
            for axis in range(3):
                cosine += normals[place, axis] * directions[row, axis]
            if abs(cosine) > cosines[place]:
                rows[place], cosines[place] = row, abs(cosine)
    return rows, cosines
