"""The part of the 3D view that changes only with the camera: Earth, grid, orbit, trajectories.

VTK renders it off screen. One OpenGL widget would make Qt compose the whole window through OpenGL,
which in software costs more than all the painting of a frame.
"""

import errno
import math
import time

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 - it registers the classes that draw
from PySide6.QtGui import QColor, QImage
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkPolyData
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkPolyDataMapper,
    vtkRenderer,
    vtkRenderWindow,
    vtkTexture,
)

from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.gui.space import meshes
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.studies.telescope.gui.state.picture import Picture

_DEPTH_KM = 3e7
_SAMPLES = 4
_SLOW_S = 0.015


def _blend(theme: Theme, colour: str, share: float) -> list[float]:
    """Towards the background, because translucent lines would have to be sorted."""
    ends = np.array([QColor(each).getRgbF() for each in (theme.canvas, colour)])[:, :3]
    return (np.array([1 - share, share]) @ ends).tolist()


def _fill(actor: vtkActor, mesh: vtkPolyData) -> None:
    actor.GetMapper().SetInputDataObject(mesh)


class World:
    """Its few actors are made once and then only refilled or moved."""

    def __init__(self) -> None:
        self._renderer, self._window = vtkRenderer(), vtkRenderWindow()
        self._renderer.GetActiveCamera().ParallelProjectionOn()
        self._window.OffScreenRenderingOn()
        self._window.Initialize()
        if not self._window.GetInitialized():  # rendering would then crash the program
            raise OSError(errno.ENODEV, "VTK finds no OpenGL that it can use")
        self._window.AddRenderer(self._renderer)
        self._earth = self._add_earth()
        self._grid, self._moon_orbit = self._add_actor(), self._add_actor()
        self._paths = [self._add_actor() for _ in range(3)]
        self._picture: Picture | None = None
        self.smooths_slowly = False
        self.render((1, 1), 1.0, smooth=False)  # compiles shaders while the mission is being read

    def _add_actor(self) -> vtkActor:
        actor = vtkActor()
        actor.SetMapper(vtkPolyDataMapper())
        _fill(actor, meshes.curve(np.eye(3)))  # anything, for the first render
        actor.GetProperty().LightingOff()
        self._renderer.AddActor(actor)
        return actor

    def _add_earth(self) -> vtkActor:
        earth, texture = self._add_actor(), vtkTexture()
        _fill(earth, meshes.globe())
        texture.SetInputDataObject(meshes.earth_map())
        texture.MipmapOn()
        texture.InterpolateOn()
        earth.SetTexture(texture)
        earth.GetProperty().LightingOn()
        earth.GetProperty().SetAmbient(0.45)
        earth.GetProperty().SetDiffuse(0.8)
        return earth

    def show_picture(self, picture: Picture, paths: bool) -> None:
        before, self._picture = self._picture, picture
        if before is None or picture.rules != before.rules:
            _fill(self._grid, meshes.ecliptic_grid(picture.rules.max_range_km))
            _fill(self._moon_orbit, meshes.curve(picture.moon.position_km))
        if picture is not before:
            for actor, path in zip(self._paths, picture.paths, strict=False):
                _fill(actor, meshes.trajectory(path))
        for index, actor in enumerate(self._paths):
            actor.SetVisibility(paths and index < len(picture.paths))

    def show_theme(self, theme: Theme, strength: float) -> None:
        """`strength` is how far trajectories stand out from the background, up to 1."""
        self._renderer.SetBackground(*_blend(theme, theme.canvas, 1.0))
        self._grid.GetProperty().SetColor(*_blend(theme, theme.line, 0.8))
        self._moon_orbit.GetProperty().SetColor(*_blend(theme, theme.muted, 0.8))
        for actor, colour in zip(self._paths, theme.spacecraft, strict=True):
            actor.GetProperty().SetColor(*_blend(theme, colour, strength))

    def look(self, camera: Camera, size: tuple[int, int], earth_radius_km: float) -> None:
        lens = self._renderer.GetActiveCamera()
        lens.SetFocalPoint(*camera.centre_km)
        lens.SetPosition(*(camera.centre_km + _DEPTH_KM / 2 * camera.axes[2]))
        lens.SetViewUp(*camera.axes[1])
        lens.SetParallelScale(camera.km_per_px(size) * size[1] / 2)
        lens.SetClippingRange(1e3, _DEPTH_KM)
        self._earth.SetScale(earth_radius_km)

    def render(self, size: tuple[int, int], pixel_ratio: float, smooth: bool) -> QImage:
        """`smooth` multisamples, which takes four times as long in software."""
        width, height = (max(round(pixel_ratio * side), 1) for side in size)
        hairline_px = math.ceil(pixel_ratio - 0.25)
        for actor in (self._grid, self._moon_orbit):
            actor.GetProperty().SetLineWidth(hairline_px)
        bold = self._picture and self._picture.caption  # a sketch has few lines
        for actor in self._paths:
            actor.GetProperty().SetLineWidth(hairline_px * (1.7 if bold else 1.0))
        self._window.SetSize(width, height)
        self._window.SetMultiSamples(_SAMPLES if smooth else 0)
        started_s = time.monotonic()
        self._window.Render()
        if smooth:
            self.smooths_slowly = time.monotonic() - started_s > _SLOW_S
        pixels = vtkUnsignedCharArray()
        self._window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 1, pixels, 0)
        upright = vtk_to_numpy(pixels).reshape(height, width, 4)[::-1].tobytes()
        image = QImage(upright, width, height, QImage.Format.Format_RGBX8888)
        image = image.convertToFormat(QImage.Format.Format_RGB32)  # a copy, so it owns its memory
        image.setDevicePixelRatio(pixel_ratio)
        return image

    def close(self) -> None:
        """Graphics drivers crash at exit if this is left to the garbage collector."""
        self._window.Finalize()
