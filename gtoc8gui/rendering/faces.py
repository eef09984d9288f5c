"""The faces of a surface: their colours, a coarser stand-in, and the one under a point."""

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.palette import Palette
from gtoc8gui.core.scene import FaceValues, SceneBody, Surface

Colours = NDArray[np.uint8]
"""Red, green and blue in each row."""


def map_colours(colour_map: str, shares: Array) -> Colours:
    from matplotlib import colormaps  # slow to load

    return np.asarray(colormaps[colour_map](shares, bytes=True))[:, :3]


def coloured_count(colouring: FaceValues | None, mjd: float) -> int:
    """It changes just when the clock changes a face."""
    dates = colouring.shown_from_mjd if colouring else None
    return 0 if dates is None else int(np.count_nonzero(dates <= mjd))


def values_at(colouring: FaceValues, mjd: float, rows: Indices) -> Array:
    """NaN for each face that has no colour at that date."""
    values = colouring.values[rows].astype(float)
    if colouring.categories:
        values[(values < 0) | (values >= len(colouring.categories))] = np.nan
    if colouring.shown_from_mjd is not None:
        values[~(colouring.shown_from_mjd[rows] <= mjd)] = np.nan
    return values


def face_colours(body: SceneBody, palette: Palette, mjd: float, rows: Indices) -> Colours:
    colours = np.full((len(rows), 3), palette.rgb(body.ink), np.uint8)
    if body.surface and (colouring := body.surface.colouring):
        values = values_at(colouring, mjd, rows)
        shown = np.isfinite(values)
        if colouring.categories:
            choices = np.array([palette.rgb(ink) for _, ink in colouring.categories])
            colours[shown] = choices[values[shown].astype(int)]
        else:
            low, high = colouring.ends
            shares = (values[shown] - low) / (high - low or 1.0)
            colours[shown] = map_colours(colouring.colour_map, shares)
    return colours


def coarsened(surface: Surface, face_count: int) -> tuple[Surface, Indices]:
    """About that many faces, and the row that each had. The vertices in a cube become one.

    Unlike the result of VTK's decimation, each face is one of the original's and keeps its value.
    """
    vertices_km, faces = surface.vertices_km, surface.faces
    a, b, c = np.moveaxis(vertices_km[faces[:: max(len(faces) // face_count, 1)]], 1, 0)
    area_km2 = len(faces) * np.linalg.norm(np.cross(b - a, c - a), axis=1).mean() / 2
    # A tilted surface meets 1.5 cubes for each square of their side, and a vertex makes two faces.
    side_km = np.sqrt(3 * area_km2 / face_count) or 1.0
    cubes = ((vertices_km - vertices_km.min(axis=0)) / side_km).astype(np.int64)
    keys = np.ravel_multi_index(tuple(cubes.T), cubes.max(axis=0) + 1)
    _, merged, counts = np.unique(keys, return_inverse=True, return_counts=True)
    sums_km = np.column_stack([np.bincount(merged, axis) for axis in vertices_km.T])
    corners = merged[faces]
    rows = np.flatnonzero((corners != np.roll(corners, 1, axis=1)).all(axis=1))
    return Surface(sums_km / counts[:, None], corners[rows]), rows


def face_on_axis(vertices: Array, faces: Indices) -> tuple[int, float] | None:
    """Of the faces that the z axis passes through, the one with the greatest z, and that z."""
    x, y = vertices[:, 0], vertices[:, 1]
    sides = sum(
        beyond.view(np.uint8) << bit for bit, beyond in enumerate((x > 0, x < 0, y > 0, y < 0))
    )
    first, second, third = np.asarray(sides)[faces].T
    rows = np.flatnonzero((first & second & third) == 0)
    corners = vertices[faces[rows]]
    after, before = np.roll(corners, -1, axis=1), np.roll(corners, 1, axis=1)
    weights = after[..., 0] * before[..., 1] - after[..., 1] * before[..., 0]
    totals = weights.sum(axis=1)
    inside = (weights * totals[:, None] >= 0).all(axis=1) & (totals != 0)
    if not inside.any():
        return None
    heights = (weights * corners[..., 2]).sum(axis=1)[inside] / totals[inside]
    return int(rows[inside][heights.argmax()]), float(heights.max())
