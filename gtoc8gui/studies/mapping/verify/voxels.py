"""The verifier's own rays: a walk through a grid of cubes, and a test by signed volumes."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.jit import Array, Indices, kernel

Point = tuple[float, float, float]
CLEAR = -1
_FACETS_PER_SQUARE, _MOST_ACROSS = 6, 200
_MOST_ENTRIES_PER_FACET = 12
"""A few huge facets among small ones would fill a fine grid many times over."""


class VoxelGrid(NamedTuple):
    """Lengths are in cubes, from the grid's lowest corner."""

    vertices: Array
    faces: Indices
    across: int
    starts: NDArray[np.int32]
    """Where each cube's faces start in `members`."""
    members: NDArray[np.int32]
    corner_km: Array
    cube_km: float


def voxel_grid(vertices_km: Array, faces: Indices) -> VoxelGrid:
    across = min(math.isqrt(len(faces) // _FACETS_PER_SQUARE) + 1, _MOST_ACROSS)
    margin_km = 0.01 * np.ptp(vertices_km, axis=0).max()
    corner_km = vertices_km.min(axis=0) - margin_km
    while True:
        cube_km = float(102 * margin_km / across)
        vertices = (vertices_km - corner_km) / cube_km
        cubes = vertices.astype(np.int16)[faces]
        lows, highs = cubes.min(axis=1), cubes.max(axis=1) + 1
        if np.prod(highs - lows, axis=1, dtype=np.int64).sum() <= _MOST_ENTRIES_PER_FACET * len(
            faces
        ):
            return VoxelGrid(
                vertices, faces, across, *_fill(lows, highs, across), corner_km, cube_km
            )
        across = 2 * across // 3


@kernel
def _fill(
    lows: NDArray[np.int16], highs: NDArray[np.int16], across: int
) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """One round counts each cube's faces, and the next lists them from its end backwards."""
    starts, members = np.zeros(across**3 + 1, np.int32), np.empty(0, np.int32)
    for listing in (False, True):
        for face in range(len(lows)):
            for i in range(lows[face, 0], highs[face, 0]):
                for j in range(lows[face, 1], highs[face, 1]):
                    for k in range(lows[face, 2], highs[face, 2]):
                        cube = (i * across + j) * across + k
                        starts[cube] += -1 if listing else 1
                        if listing:
                            members[starts[cube]] = face
        if not listing:
            for cube in range(across**3):
                starts[cube + 1] += starts[cube]
            members = np.empty(starts[-1], np.int32)
    return starts, members


@kernel
def _volume(a: Point, b: Point, c: Point) -> float:
    x, y, z = b[1] * c[2] - b[2] * c[1], b[2] * c[0] - b[0] * c[2], b[0] * c[1] - b[1] * c[0]
    return a[0] * x + a[1] * y + a[2] * z


@kernel
def _pierces(vertices: Array, faces: Indices, face: int, start: Point, way: Point) -> bool:
    """The way lies inside the three planes from the start through the face's edges."""
    (x, y, z), i, j, k = start, faces[face, 0], faces[face, 1], faces[face, 2]
    a = vertices[i, 0] - x, vertices[i, 1] - y, vertices[i, 2] - z
    b = vertices[j, 0] - x, vertices[j, 1] - y, vertices[j, 2] - z
    c = vertices[k, 0] - x, vertices[k, 1] - y, vertices[k, 2] - z
    whole = _volume(a, b, c)
    least = min(whole * _volume(way, a, b), whole * _volume(way, b, c), whole * _volume(way, c, a))
    return whole != 0 and least >= 0


@kernel
def _first_wall(start: float, way: float) -> tuple[int, int, float, float]:
    """Along one axis: the cube, the step, and the distances to a wall and between walls."""
    cube = math.floor(start)
    if way == 0:
        return cube, 0, np.inf, np.inf
    return cube, 1 if way > 0 else -1, (cube + (way > 0) - start) / way, 1 / abs(way)


@kernel
def obstacle(grid: VoxelGrid, start_km: Point, way: Point, likely: int) -> int:
    """A face that the ray meets, or `CLEAR`. It starts near the mesh; `likely` is tried first."""
    vertices, faces, across, starts, members, corner_km, cube_km = grid
    x, y, z = start_km[0] - corner_km[0], start_km[1] - corner_km[1], start_km[2] - corner_km[2]
    start = x / cube_km, y / cube_km, z / cube_km
    if likely != CLEAR and _pierces(vertices, faces, likely, start, way):
        return likely
    i, step_i, wall_i, gap_i = _first_wall(start[0], way[0])
    j, step_j, wall_j, gap_j = _first_wall(start[1], way[1])
    k, step_k, wall_k, gap_k = _first_wall(start[2], way[2])
    while min(i, j, k) >= 0 and max(i, j, k) < across:
        cube = (i * across + j) * across + k
        for entry in range(starts[cube], starts[cube + 1]):
            face = int(members[entry])
            if _pierces(vertices, faces, face, start, way):
                return face
        if wall_i <= min(wall_j, wall_k):
            i, wall_i = i + step_i, wall_i + gap_i
        elif wall_j <= wall_k:
            j, wall_j = j + step_j, wall_j + gap_j
        else:
            k, wall_k = k + step_k, wall_k + gap_k
    return CLEAR
