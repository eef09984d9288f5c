"""A scene as named blocks of data, at true size and in double precision, for ParaView."""

import numpy as np
import pyvista as pv

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import Motion, Scene, SceneBody, ScenePath, Triangles
from gtoc8gui.rendering import meshes

_NOT_IN_XML = str.maketrans({'"': "'", "&": "+", "<": "(", ">": ")"})
"""VTK writes an array's name as it is, and then cannot read the file."""


def scene_blocks(scene: Scene) -> pv.MultiBlock:
    """What moves is where it is at the scene's last date. Empty groups are left out."""
    mjd = scene.end_mjd
    groups = {
        "Bodies": [(body.name, _body(body, mjd)) for body in scene.bodies],
        "Orbits": [(body.name, _line(body.orbit)) for body in scene.bodies if body.orbit],
        "Paths": [(path.name, _path(path)) for path in scene.paths],
        "Events": [
            (each.name, _points(each.position_km[None], each.mjd)) for each in scene.markers
        ],
        "Clouds": [(cloud.name, _points(cloud.at(mjd), mjd)) for cloud in scene.clouds],
        "Triangles": [(each.name, _triangles(each)) for each in scene.triangles],
    }
    blocks = pv.MultiBlock()
    for title, members in groups.items():
        group = pv.MultiBlock()
        for name, mesh in members:
            if mesh.n_points:
                group.append(mesh, name)
        if len(group):
            blocks.append(group, title)
    return blocks


def _dated(mesh: pv.PolyData, mjd: Array | float) -> pv.PolyData:
    mesh.point_data.set_array(np.full(mesh.n_points, mjd, dtype=float), "mjd")
    return mesh


def _points(points_km: Array, mjd: float) -> pv.PolyData:
    return _dated(pv.PolyData(np.array(points_km, dtype=float)), mjd)


def _line(motion: Motion) -> pv.PolyData:
    first = np.arange(len(motion.mjd) - 1)
    cells = pv.CellArray.from_regular_cells(np.column_stack([first, first + 1]), deep=True)  # type: ignore[arg-type]
    return _dated(pv.PolyData(np.array(motion.position_km, dtype=float), lines=cells), motion.mjd)


def _path(path: ScenePath) -> pv.PolyData:
    mesh = _line(path.motion)
    mesh.cell_data.set_array(path.solid_steps.astype(np.uint8), "solid")  # type: ignore[arg-type]
    return mesh


def _triangles(triangles: Triangles) -> pv.PolyData:
    points_km = np.array(triangles.corners_km, dtype=float).reshape(-1, 3)
    faces = np.arange(len(points_km)).reshape(-1, 3).tolist()
    mesh = pv.PolyData.from_regular_faces(points_km, faces, deep=True)
    for name, values in triangles.values.items():
        mesh.cell_data.set_array(values, name)
    return _dated(mesh, np.repeat(triangles.mjd, 3))


def _body(body: SceneBody, mjd: float) -> pv.PolyData:
    mesh = meshes.surface_mesh(body.surface) if body.surface else meshes.globe()
    own_km = mesh.points * (1.0 if body.surface else body.radius_km)
    mesh.clear_data()
    mesh.points = own_km @ body.attitude.at(mjd) + body.motion.at(mjd)
    if body.surface and (colouring := body.surface.colouring):
        mesh.cell_data.set_scalars(colouring.values, colouring.title.translate(_NOT_IN_XML))
        if colouring.shown_from_mjd is not None:
            mesh.cell_data.set_array(colouring.shown_from_mjd, "shown_from_mjd")
    return _dated(mesh, mjd)
