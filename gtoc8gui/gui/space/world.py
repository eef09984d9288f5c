"""The part of the 3D view that PyVista renders: grid, orbits, paths and the larger bodies.

It renders off screen. One OpenGL widget would make Qt compose the whole window through OpenGL,
which in software costs more than all the painting of a frame.

OpenGL works in single precision, with 24 bits of depth. So a close view gets only the stretches of
line that it can see, measured from its own centre, and whatever lies far before or behind is drawn
nearer, which a parallel projection does not show.
"""

import errno
import math
import os
import time

import numpy as np
import pyvista as pv
from PySide6.QtGui import QImage

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.palette import DARK, Palette
from gtoc8gui.core.scene import Scene, SceneBody, ScenePath
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.rendering import lines
from gtoc8gui.rendering.actors import BodyActor, LineActor, Sunlight

_SAMPLES = 4
_SLOW_S = 0.015
_MOST_SMOOTHED_FACES = 200_000
"""Multisampling more would hold the window for too long."""
_GRID_BEHIND_SPANS = 0.01
"""Or an orbit in its plane would flicker through it."""
_DEPTH_SPANS = 100.0
"""Depths are true this far before and behind the solid that is looked at."""
_CORNERS_SHOW, _ROUNDING_SHOWS = 0.1, 3e-3
"""Spans, as shares of the lines' reach, below which the view is close: at rest, and always."""


class World:
    def __init__(self) -> None:
        os.environ.setdefault("ALLOW_PLOTTING", "true")  # or PyVista probes for OpenGL once more
        self._plotter = pv.Plotter(off_screen=True, notebook=False, lighting="none")
        self._plotter.camera.parallel_projection = True
        window = self._plotter.render_window
        assert window is not None
        self._window = window
        window.RemoveRenderer(self._plotter.renderers.shadow_renderer)  # an empty second pass
        window.SetMultiSamples(0)
        window.Initialize()
        if not window.GetInitialized():  # rendering would then crash the program
            raise OSError(errno.ENODEV, "VTK finds no OpenGL that it can use")
        self._sunlight = Sunlight(self._plotter)
        self._grid = LineActor(self._plotter, lines.grid(1.0))
        self._lines: dict[lines.Pen, LineActor] = {}
        self._bodies: dict[str, BodyActor] = {}
        self._scene: Scene | None = None
        self._paths: dict[lines.Pen, list[ScenePath]] = {}
        self._reach_km = 0.0
        self._filled_whole: set[lines.Pen] = set()
        self.smooths_slowly = False
        self._compile_shaders()

    def _compile_shaders(self) -> None:
        """While the first mission is still being read."""
        earth = SceneBody("Earth", 1.0, least_px=100, look="earth")
        self.render(Sight(Scene(0, 1, (earth,)), Camera(), (1, 1), 0.0), DARK, 1.0, at_rest=False)

    def render(self, sight: Sight, palette: Palette, pixel_ratio: float, at_rest: bool) -> QImage:
        """At rest it shows every face and multisamples, which takes four times as long."""
        if sight.scene is not self._scene:
            self._take(sight.scene)
        camera, radius_km = sight.camera, sight.scene.radius_km
        close = camera.span_km < self._reach_km * (_CORNERS_SHOW if at_rest else _ROUNDING_SHOWS)
        gridded = camera.span_km > _ROUNDING_SHOWS * radius_km
        centre_km = self._centre_km(sight)
        largest_km = sight.km_per_px * max(map(sight.radius_px, sight.solids_km), default=0.0)
        depth_km = _DEPTH_SPANS * camera.span_km + largest_km
        if whole_km := max(radius_km * gridded, self._reach_km * (not close)):
            depth_km = max(depth_km, whole_km + float(np.linalg.norm(centre_km)))
        hairline_px = math.ceil(pixel_ratio - 0.25)
        self._grid.actor.visibility = gridded
        self._grid.actor.position = -_GRID_BEHIND_SPANS * camera.span_km * camera.axes[2]
        self._grid.use(lines.GRID_PEN, palette, scale=hairline_px)
        for pen, actor in self._lines.items():
            actor.use(pen, palette, camera.span_km / radius_km, hairline_px)
            shown = sight.whole_paths or pen == lines.ORBIT_PEN
            if shown and close:
                shown = self._fill_close(pen, sight, centre_km, depth_km + largest_km)
            elif shown and pen not in self._filled_whole:
                actor.fill(lines.whole_paths(self._paths[pen]), np.zeros(3))
                self._filled_whole.add(pen)
            actor.actor.visibility = shown
        self._show_solids(sight, palette, centre_km, depth_km, stand_in=not at_rest)
        self._aim(sight, centre_km, 1.01 * (depth_km + largest_km))
        self._plotter.renderer.SetBackground(*(part / 255 for part in palette.rgb("canvas")))
        face_count = sum(len(body.surface.faces) for body in sight.solids_km if body.surface)
        started_s = time.monotonic()
        smooth = at_rest and face_count <= _MOST_SMOOTHED_FACES
        image = self._photograph(sight.size, pixel_ratio, smooth)
        if at_rest:
            self.smooths_slowly = time.monotonic() - started_s > _SLOW_S
        return image

    def _take(self, scene: Scene) -> None:
        self._scene, self._paths = scene, lines.paths_by_pen(scene)
        self._filled_whole.clear()
        self._grid.actor.scale = scene.radius_km
        self._reach_km = max(
            (path.motion.reach_km for paths in self._paths.values() for path in paths), default=0.0
        )
        for pen in self._lines.keys() - self._paths.keys():
            self._plotter.renderer.remove_actor(self._lines.pop(pen).actor, render=False)
        for pen in self._paths:
            if pen not in self._lines:
                self._lines[pen] = LineActor(self._plotter, np.zeros((1, 2, 3)))
        bodies = {body.name: body for body in scene.bodies}
        for name, actor in list(self._bodies.items()):
            if name not in bodies or not actor.fits(bodies[name]):
                self._bodies.pop(name).remove()

    @staticmethod
    def _centre_km(sight: Sight) -> Array:
        """The camera's, moved to the depth of the nearest solid."""
        camera = sight.camera
        depths_km = [camera.local_km(each)[2] for each in sight.solids_km.values()]
        return camera.centre_km + min(depths_km, key=abs, default=0.0) * camera.axes[2]

    def _fill_close(self, pen: lines.Pen, sight: Sight, centre_km: Array, depth_km: float) -> bool:
        """Returns whether any of its lines is in view."""
        seen = [sight.stretches(path) for path in self._paths[pen]]
        segments_km = np.vstack([lines.dashed(each.ends_km, each.solid) for each in seen])
        if len(segments_km):
            self._lines[pen].fill(_drawn_near(segments_km - centre_km, sight, depth_km), centre_km)
            self._filled_whole.discard(pen)
        return len(segments_km) > 0

    def _show_solids(
        self, sight: Sight, palette: Palette, centre_km: Array, depth_km: float, stand_in: bool
    ) -> None:
        for name in self._bodies.keys() - {body.name for body in sight.solids_km}:
            self._bodies[name].hide()
        for body, position_km in sight.solids_km.items():
            if body.name not in self._bodies:
                self._bodies[body.name] = BodyActor(self._plotter, body)
            place_km = centre_km + _drawn_near(position_km - centre_km, sight, depth_km)
            radius_km = sight.radius_px(body) * sight.km_per_px
            self._bodies[body.name].show(body, palette, sight.mjd, place_km, radius_km, stand_in)
        lit_km = (at for body, at in sight.solids_km.items() if body.look != "star")
        self._sunlight.shine_from(sight.scene.light_at(next(lit_km, centre_km), sight.mjd))

    def _aim(self, sight: Sight, centre_km: Array, depth_km: float) -> None:
        """The lens stays near, and sees behind itself: from afar, flat faces would shade grainy."""
        lens, (_, up, back), span_km = self._plotter.camera, sight.camera.axes, sight.camera.span_km
        lens.SetFocalPoint(*centre_km)
        lens.SetPosition(*(centre_km + span_km * back))
        lens.SetViewUp(*up)
        lens.parallel_scale = sight.km_per_px * sight.size[1] / 2
        lens.clipping_range = span_km - depth_km, span_km + depth_km

    def _photograph(self, size: tuple[int, int], pixel_ratio: float, smooth: bool) -> QImage:
        """Through the render window: `Plotter.image` would copy the pixels three more times."""
        width, height = (max(round(pixel_ratio * side), 1) for side in size)
        self._window.SetSize(width, height)
        self._window.SetMultiSamples(_SAMPLES if smooth else 0)
        self._window.Render()
        pixels = pv.convert_array(np.empty((width * height, 4), np.uint8))
        self._window.GetRGBACharPixelData(0, 0, width - 1, height - 1, 1, pixels, 0)
        upright = pv.convert_array(pixels).reshape(height, width, 4)[::-1].tobytes()
        image = QImage(upright, width, height, QImage.Format.Format_RGBX8888)
        image = image.convertToFormat(QImage.Format.Format_RGB32)  # a copy, so it owns its memory
        image.setDevicePixelRatio(pixel_ratio)
        return image

    def close(self) -> None:
        """Graphics drivers crash at exit if this is left to the garbage collector."""
        self._plotter.close()


def _drawn_near(offsets_km: Array, sight: Sight, depth_km: float) -> Array:
    """Moved along the line of sight until they are within that depth."""
    back = sight.camera.axes[2]
    depths_km = offsets_km @ back
    return offsets_km + (np.clip(depths_km, -depth_km, depth_km) - depths_km)[..., None] * back
