"""The shapes of the 3D world, as VTK takes them."""

import functools

import numpy as np
from PySide6.QtGui import QImage
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkImageData, vtkPolyData

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL, directions_from_angles
from gtoc8gui.core.bundled import resource_path
from gtoc8gui.studies.telescope.scene import FlownMotion


def _mesh(points: Array) -> vtkPolyData:
    mesh, holder = vtkPolyData(), vtkPoints()
    holder.SetData(numpy_to_vtk(points, deep=True))
    mesh.SetPoints(holder)
    return mesh


def _cells(corners: Indices) -> vtkCellArray:
    """A cell from each row of indices."""
    cells = vtkCellArray()
    cells.SetData(corners.shape[1], numpy_to_vtkIdTypeArray(corners.ravel(), deep=True))
    return cells


def _lines(segments: Array) -> vtkPolyData:
    mesh = _mesh(segments.reshape(-1, 3))
    mesh.SetLines(_cells(np.arange(2 * len(segments)).reshape(-1, 2)))
    return mesh


def _segments(points: Array) -> Array:
    """Shape (n, 2, 3): each point with the next."""
    return np.stack([points[:-1], points[1:]], axis=1)


def curve(points_km: Array) -> vtkPolyData:
    return _lines(_segments(points_km))


def trajectory(path: FlownMotion) -> vtkPolyData:
    """Solid under thrust, dashed in a coast."""
    segments, thrusting = _segments(path.position_km), path.thrusting[:-1]
    coasts = segments[~thrusting]
    dashes = np.stack([coasts[:, 0], coasts.mean(axis=1)], axis=1)
    return _lines(np.vstack([segments[thrusting], dashes]))


def ecliptic_grid(radius_km: float) -> vtkPolyData:
    circle = directions_from_angles(np.linspace(0, 360, 121), np.zeros(121)) * radius_km
    spokes = np.stack([0.25 * circle[:-1:10], circle[:-1:10]], axis=1)
    rings = (_segments(share * circle) for share in (0.25, 0.5, 0.75, 1.0))
    return _lines(np.vstack([spokes, *rings]))


def globe() -> vtkPolyData:
    """A unit Earth with its axis tilted to the ecliptic."""
    longitude, latitude = np.meshgrid(np.linspace(0, 1, 49), np.linspace(0, 1, 25), indexing="ij")
    directions = directions_from_angles(360 * longitude, 180 * latitude - 90).reshape(-1, 3)
    points = directions @ ECLIPTIC_TO_EQUATORIAL
    first = np.arange(49 * 25).reshape(49, 25)[:-1, :-1].reshape(-1, 1)
    mesh = _mesh(points)
    mesh.SetPolys(_cells(first + np.array([0, 25, 26, 1])))
    mesh.GetPointData().SetNormals(numpy_to_vtk(points, deep=True))
    on_map = np.column_stack([longitude.ravel(), latitude.ravel()])
    mesh.GetPointData().SetTCoords(numpy_to_vtk(on_map, deep=True))
    return mesh


@functools.cache
def earth_map() -> vtkImageData:
    """Qt decodes it, which saves loading VTK's readers."""
    image = QImage(str(resource_path("earth.jpg"))).convertToFormat(QImage.Format.Format_RGB888)
    rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), image.width(), 3)
    data = vtkImageData()
    data.SetDimensions(image.width(), image.height(), 1)
    data.GetPointData().SetScalars(numpy_to_vtk(rows[::-1].reshape(-1, 3), deep=True))
    return data
