"""What is painted over the rendered world: markers, clouds, trails, small bodies and spacecraft."""

import itertools

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.scene import Cloud, ScenePath
from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.overlay import Overlay
from gtoc8gui.gui.space.sight import Sight

_TRAIL_SHARE = 0.06
"""Of the scene's time."""
_TRAIL_SAMPLES, _TRAIL_POINTS, _TRAIL_SHADES = 140, 60, 6
_TRAIL_SPANS = 4.0
_CLOSE_UP_SHARE = 0.087
"""Below this share of the scene's radius in view, stored samples would show as corners."""
_MOST_DOTS = 2000
"""A larger cloud is drawn as single pixels."""
_MARKER_PX, _CRAFT_PX, _PLAIN_CRAFT_PX = 6.0, 7.5, 4.5
_BEHIND_OPACITY = 0.35


def paint_markers(brush: Brush, sight: Sight) -> None:
    for marker in sight.scene.markers:
        if not sight.hidden(marker.position_km):
            point, colour = sight.flat(marker.position_km), brush.theme.colour(marker.ink)
            brush.mark(marker.shape, point, _MARKER_PX, colour)


def paint_moving(brush: Brush, sight: Sight, overlay: Overlay) -> None:
    theme = brush.theme
    for cloud in sight.scene.clouds:
        _cloud(brush, sight, cloud)
    for path, position_km in sight.craft_km.items():
        _trail(brush, sight, path)
        brush.reserve(sight.flat(position_km), _CRAFT_PX + 0.5)
    labels = _bodies(brush, sight)
    overlay.paint_moving(brush, sight)
    for path, position_km in sight.craft_km.items():
        point, radius = sight.flat(position_km), _CRAFT_PX if path.craft else _PLAIN_CRAFT_PX
        dim = path.weight == "ghost" or sight.hidden(position_km)
        colour = faded(theme.colour(path.ink), _BEHIND_OPACITY if dim else 1)
        brush.badge(point, radius, colour, path.craft or "")
    for handle in overlay.handles(sight):
        point, colour = sight.flat(handle.position_km), theme.colour(handle.ink)
        brush.dot(point, 7, faded(colour, 0.3))
        brush.ring(point, 7, colour, 2)
        brush.reserve(point, 8)
    for point, name, gap in labels:
        brush.tag(point, name, theme.muted, gap)
    for marker in sight.scene.markers:
        if marker.labelled and not sight.hidden(marker.position_km):
            brush.tag(sight.flat(marker.position_km), marker.name, theme.colour(marker.ink))


def _bodies(brush: Brush, sight: Sight) -> list[tuple[Array, str, float]]:
    """Returns the labels. A body that is lost in a larger one's dot is left out."""
    labels: list[tuple[Array, str, float]] = []
    dots: list[tuple[Array, float]] = []
    for body, position_km in sight.bodies_km.items():
        point, radius = sight.flat(position_km), sight.radius_px(body)
        if body not in sight.solids_km:
            if sight.hidden(position_km) or any(np.hypot(*(point - at)) < r for at, r in dots):
                continue
            dots.append((point, radius))
            brush.badge(point, radius, brush.theme.colour(body.ink))
        if radius < min(sight.size) / 4:  # a larger one needs no label, and leaves no room for any
            brush.reserve(point, radius)
            labels += [(point, body.name, radius + 2)] * body.labelled
    return labels


def _cloud(brush: Brush, sight: Sight, cloud: Cloud) -> None:
    positions_km, colour = cloud.at(sight.mjd), brush.theme.colour(cloud.ink)
    (width, height), (x, y) = sight.size, sight.flat(positions_km).T
    seen = (x >= 0) & (x < width) & (y >= 0) & (y < height) & ~sight.hidden(positions_km)
    x, y = x[seen], y[seen]
    if len(x) <= _MOST_DOTS:
        brush.dots(np.column_stack([x, y]), 1.6, colour)
        return
    # Qt would take a frame's time over 10,000 dots.
    pixels = np.zeros((height, width), np.uint32)
    pixels[y.astype(int), x.astype(int)] = QColor(faded(colour, 0.55)).rgba()
    brush.painter.drawImage(0, 0, QImage(pixels.data, width, height, QImage.Format.Format_ARGB32))


def _recent(sight: Sight, path: ScenePath) -> tuple[Array, Mask]:
    """A craft's positions up to now, and whether the path is solid from each to the next."""
    scene, motion = sight.scene, path.motion
    days = scene.trail_days or _TRAIL_SHARE * (scene.end_mjd - scene.start_mjd)
    last = int(np.searchsorted(motion.mjd, sight.mjd))
    start_mjd = max(sight.mjd - days, motion.mjd[max(last - _TRAIL_SAMPLES, 0)])
    if last and sight.camera.span_km < _CLOSE_UP_SHARE * scene.radius_km:
        step_km = np.linalg.norm(motion.position_km[last] - motion.position_km[last - 1])
        step_s = (motion.mjd[last] - motion.mjd[last - 1]) * DAY_S
        crossing_s = sight.camera.span_km * step_s / max(step_km, 1e-9)
        start_mjd = max(start_mjd, sight.mjd - _TRAIL_SPANS * crossing_s / DAY_S)
    elif motion.velocity_km_s is None:
        first = int(np.searchsorted(motion.mjd, start_mjd))
        points_km = np.vstack([motion.position_km[first:last], sight.craft_km[path]])
        return points_km, path.solid_steps[first:last]
    dates = np.linspace(start_mjd, sight.mjd, _TRAIL_POINTS)
    return motion.at(dates), path.solid_steps[motion.step_at(dates[:-1])]


def _trail(brush: Brush, sight: Sight, path: ScenePath) -> None:
    if path.weight == "ghost" or not path.trailed:
        return
    points_km, solid = _recent(sight, path)
    points, colour = sight.flat(points_km), brush.theme.colour(path.ink)
    shades = 1 + np.arange(len(solid)) * _TRAIL_SHADES // max(len(solid), 1)
    shades[sight.hidden(points_km[1:])] = 0
    start = 0
    for (shade, whole), steps in itertools.groupby(
        zip(shades.tolist(), solid.tolist(), strict=True)
    ):
        end = start + len(list(steps))
        stroke = (2.4, Qt.PenStyle.SolidLine) if whole else (1.6, Qt.PenStyle.DotLine)
        if shade:
            brush.line(points[start : end + 1], faded(colour, shade / _TRAIL_SHADES), *stroke)
        start = end
