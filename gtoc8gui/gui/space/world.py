"""The part of the 3D view that changes only with the camera: Earth, grid, orbit, trajectories.

Whatever moves with the clock is painted over it, so playback needs no rendering by VTK.
"""

import functools
import math

import numpy as np
import pyvista as pv
from PySide6.QtWidgets import QWidget
from pyvista import examples
from pyvistaqt import QtInteractor

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL, directions_from_angles
from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.state.picture import Picture
from gtoc8gui.model.rules import Rules

_DEPTH_KM = 3e7


@functools.cache
def globe() -> tuple[pv.PolyData, pv.Texture]:
    """A unit Earth with its axis tilted to the ecliptic. Call it once off the window's thread."""
    longitude, latitude = np.meshgrid(np.linspace(0, 1, 49), np.linspace(0, 1, 25), indexing="ij")
    points = directions_from_angles(360 * longitude, 180 * latitude - 90).reshape(-1, 3)
    first = np.arange(49 * 25).reshape(49, 25)[:-1, :-1].reshape(-1, 1)
    faces = first + np.array([0, 25, 26, 1])
    mesh = pv.PolyData.from_regular_faces(points @ ECLIPTIC_TO_EQUATORIAL, faces)
    mesh.point_data.active_normals = mesh.points
    mesh.active_texture_coordinates = np.column_stack([longitude.ravel(), latitude.ravel()])
    texture = pv.Texture(np.ascontiguousarray(examples.load_globe_texture().to_array()[::2, ::2]))
    texture.mipmap = texture.interpolate = True
    return mesh, texture


def _segments(points: Array) -> Array:
    """Shape (n, 2, 3): each point with the next."""
    return np.stack([points[:-1], points[1:]], axis=1)


def _grid(radius_km: float) -> Array:
    circle = directions_from_angles(np.linspace(0, 360, 121), np.zeros(121)) * radius_km
    spokes = np.stack([0.25 * circle[:-1:10], circle[:-1:10]], axis=1)
    return np.vstack([spokes, *(_segments(share * circle) for share in (0.25, 0.5, 0.75, 1.0))])


def _dashes(segments: Array) -> Array:
    return np.stack([segments[:, 0], segments.mean(axis=1)], axis=1)


class World:
    """Its few actors are made once and then only refilled or moved."""

    def __init__(self, parent: QWidget) -> None:
        self.widget = QtInteractor(parent, auto_update=False, multi_samples=0)
        self.widget.setAcceptDrops(False)
        self.widget.enable_parallel_projection()
        mesh, texture = globe()
        self._earth = self.widget.add_mesh(
            mesh.copy(), texture=texture.copy(), color="white", ambient=0.45, render=False
        )
        self._earth.prop.interpolation = "gouraud"
        self._grid, self._moon_orbit = self._lines(), self._lines()
        self._rules: Rules | None = None
        self._colouring: tuple[Theme, float] | None = None
        self._bold = False
        self._paths = [self._lines() for _ in range(3)]

    def _lines(self) -> pv.Actor:
        actor = pv.Actor(pv.DataSetMapper(pv.PolyData()))
        actor.prop.lighting = False
        self.widget.renderer.AddActor(actor)
        return actor

    @staticmethod
    def _fill(actor: pv.Actor, segments: Array) -> None:
        mesh = pv.PolyData()
        if len(segments):
            mesh.points = segments.reshape(-1, 3)
            ends = np.arange(mesh.n_points).reshape(-1, 2)
            mesh.lines = np.insert(ends, 0, 2, axis=1).ravel()  # each cell starts with its length
        actor.mapper.dataset = mesh

    def show_picture(self, picture: Picture, paths: bool) -> None:
        self._bold = bool(picture.caption)  # a sketch has few lines, and they are its subject
        if picture.rules != self._rules:
            self._rules = picture.rules
            self._fill(self._grid, _grid(picture.rules.max_range_km))
            self._fill(self._moon_orbit, _segments(picture.moon_orbit_km))
        for index, actor in enumerate(self._paths):
            actor.visibility = paths and index < len(picture.paths)
            if actor.visibility:
                path = picture.paths[index]
                segments, thrusting = _segments(path.position_km), path.thrusting[:-1]
                self._fill(actor, np.vstack([segments[thrusting], _dashes(segments[~thrusting])]))
        self.widget.update()

    def show_theme(self, theme: Theme, strength: float) -> None:
        """`strength` is how far trajectories stand out from the background, up to 1."""

        if self._colouring == (theme, strength):
            return
        self._colouring = theme, strength

        def blend(colour: str, share: float) -> pv.Color:
            ends = np.array([pv.Color(each).float_rgb for each in (theme.canvas, colour)])
            return pv.Color(np.array([1 - share, share]) @ ends)

        self.widget.renderer.set_background(theme.canvas)
        self._grid.prop.color = blend(theme.line, 0.8)
        self._moon_orbit.prop.color = blend(theme.muted, 0.8)
        for actor, colour in zip(self._paths, theme.spacecraft, strict=True):
            actor.prop.color = blend(colour, strength)
        self.widget.update()

    def look(self, camera: Camera, size: tuple[int, int], earth_radius_km: float) -> None:
        lens = self.widget.renderer.GetActiveCamera()
        lens.SetFocalPoint(*camera.centre_km)
        lens.SetPosition(*(camera.centre_km + _DEPTH_KM / 2 * camera.axes[2]))
        lens.SetViewUp(*camera.axes[1])
        lens.SetParallelScale(camera.km_per_px(size) * size[1] / 2)
        lens.SetClippingRange(1e3, _DEPTH_KM)
        self._earth.SetScale(earth_radius_km)
        width = math.ceil(self.widget.devicePixelRatioF() - 0.25)
        for actor in (self._grid, self._moon_orbit, *self._paths):
            actor.prop.line_width = width * (1.7 if self._bold and actor in self._paths else 1)
        self.widget.update()

    def smooth(self, smooth: bool) -> None:
        """Multisampling triples the time of a frame in software, so it waits for a still camera."""
        window = self.widget.render_window
        if window is not None and bool(window.GetMultiSamples()) != smooth:
            window.SetMultiSamples(4 if smooth else 0)
            self.widget.update()

    def close(self) -> None:
        """Graphics drivers crash at exit if this is left to the garbage collector."""
        self.widget.close()
