"""The shapes of a scene as PyVista meshes."""

import functools
from pathlib import Path

import numpy as np
import pyvista as pv
from PIL import Image

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.scene import Surface

EARTH_MAP_PATH = Path(pv.__file__).with_name("examples") / "2k_earth_daymap.jpg"
"""`pyvista.examples.mapfile`; that module is slow to import, and makes a folder for downloads."""
_MAP_PX = (1024, 512)
_MERIDIANS, _PARALLELS = 65, 33


def segment_mesh(segments: Array) -> pv.PolyData:
    """From an array of shape (n, 2, 3)."""
    ends = pv.CellArray.from_regular_cells(np.arange(2 * len(segments)).reshape(-1, 2), deep=True)  # type: ignore[arg-type]
    return pv.PolyData(segments.reshape(-1, 3), lines=ends)


def surface_mesh(surface: Surface) -> pv.PolyData:
    return pv.PolyData.from_regular_faces(surface.vertices_km, surface.faces, deep=True)  # type: ignore[arg-type]


def globe() -> pv.PolyData:
    """A unit sphere, with a seam at which a map's edges meet."""
    longitude, latitude = np.mgrid[0 : 1 : _MERIDIANS * 1j, 0 : 1 : _PARALLELS * 1j]
    points = directions_from_angles(360 * longitude - 180, 180 * latitude - 90).reshape(-1, 3)
    first = np.arange(len(points)).reshape(longitude.shape)[:-1, :-1].reshape(-1, 1)
    quads = first + np.array([0, _PARALLELS, _PARALLELS + 1, 1])
    mesh = pv.PolyData.from_regular_faces(points, quads, deep=True)
    mesh.point_data.active_normals = points
    mesh.active_texture_coordinates = np.column_stack([longitude.ravel(), latitude.ravel()])
    return mesh


@functools.cache
def earth_map() -> np.ndarray:
    with Image.open(EARTH_MAP_PATH) as image:
        image.draft("RGB", _MAP_PX)  # decodes a quarter of the pixels
        return np.array(image)
