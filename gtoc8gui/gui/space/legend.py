"""The margins of the 3D view: key, scale bar, axes, caption, and the colours of a surface."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.scene import FaceValues
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import CENTRE, RIGHT, Brush, KeyEntry
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.rendering.faces import map_colours

_LONGEST_BAR_PX = 130
_LEAST_AU = 0.1
_EDGE_PX, _ROW_PX, _AXIS_PX = 12, 17, 20
_COLOUR_STEPS, _COLOUR_STEP_PX = 48, 3


def scale_bar(km_per_px: float) -> tuple[float, str]:
    """A round length in km, and its name."""
    most_km = _LONGEST_BAR_PX * km_per_px
    unit_km, unit = (1e-3, "m") if most_km < 1 else (1.0, "km")
    if most_km >= _LEAST_AU * AU_KM:
        unit_km, unit = AU_KM, "AU"
    decade = 10.0 ** math.floor(math.log10(most_km / unit_km))
    amount = max((n * decade for n in (2, 5) if n * decade * unit_km <= most_km), default=decade)
    return amount * unit_km, f"{wording.number(amount)} {unit}"


def paint_legend(brush: Brush, sight: Sight) -> None:
    theme, scene = brush.theme, sight.scene
    bottom, right = brush.area.bottom() - 14, brush.area.right() - _EDGE_PX
    solid, dashed = scene.line_names
    key: list[KeyEntry] = [("solid", theme.muted, solid), ("dashed", theme.muted, dashed)]
    key += dict.fromkeys((marker.shape, theme.muted, marker.kind) for marker in scene.markers)
    key = [entry for entry in key if entry[-1]]
    key += [("cloud", theme.colour(cloud.ink), cloud.name) for cloud in scene.clouds]
    if any(not sight.enlarged(body) for body in sight.solids_km):  # it may lie under the legend
        strip = QRectF(0, bottom - 21, brush.area.width(), 35)
        brush.box(strip, faded(theme.canvas, 0.72))
    brush.key(_EDGE_PX, bottom, key)
    if enlarged := [
        body.name for body in scene.bodies if sight.enlarged(body) and body in sight.bodies_km
    ]:
        text = f"{' and '.join(enlarged) if len(enlarged) < 3 else 'Bodies'} enlarged"
        brush.text(_EDGE_PX, bottom - _ROW_PX * bool(key), text, faded(theme.muted, 0.7))
    bar_km, text = scale_bar(sight.km_per_px)
    left = right - bar_km / sight.km_per_px
    ends = [(left, bottom - 2), (left, bottom + 3), (right, bottom + 3), (right, bottom - 2)]
    brush.line(ends, theme.muted)
    brush.text(right, bottom - 11, text, theme.muted, RIGHT)
    _axes(brush, sight, np.array([right - 1.3 * _AXIS_PX, bottom - 3 * _AXIS_PX]))
    if scene.caption:
        brush.text(_EDGE_PX, 14, scene.caption, theme.warning)


def _axes(brush: Brush, sight: Sight, origin: np.ndarray) -> None:
    for name, (right, up, _) in zip("xyz", sight.camera.axes.T, strict=True):
        arm = _AXIS_PX * np.array([right, -up])
        if (length := np.hypot(*arm)) > 3:
            brush.line([origin, origin + arm], faded(brush.theme.muted, 0.7))
            x, y = origin + arm * (1 + 7 / length)
            brush.text(x, y, name, brush.theme.muted, CENTRE)


def paint_colours(brush: Brush, sight: Sight) -> None:
    """Of the smallest coloured surface in view."""
    surfaces = [body.surface for body in sight.solids_km if body.surface]
    if colourings := [surface.colouring for surface in surfaces if surface.colouring]:
        _colours(brush, colourings[-1], top=14 + _ROW_PX * bool(sight.scene.caption))


def _colours(brush: Brush, colouring: FaceValues, top: float) -> None:
    theme, names = brush.theme, [name for name, _ in colouring.categories]
    bar_px = 0 if names else _COLOUR_STEPS * _COLOUR_STEP_PX
    width = max(bar_px, brush.width_of(colouring.title), *(brush.width_of(n) + 12 for n in names))
    height = _ROW_PX * (1 + (len(names) or 2)) + 4
    brush.box(QRectF(_EDGE_PX - 6, top - 10, width + 14, height), faded(theme.canvas, 0.72))
    brush.text(_EDGE_PX, top, colouring.title, theme.text)
    for row, (name, ink) in enumerate(colouring.categories, 1):
        brush.key(_EDGE_PX, top + row * _ROW_PX, [("dot", theme.colour(ink), name)])
    if not names:
        colours = map_colours(colouring.colour_map, np.linspace(0, 1, _COLOUR_STEPS))
        for step, colour in enumerate(colours):
            area = QRectF(_EDGE_PX + step * _COLOUR_STEP_PX, top + 12, _COLOUR_STEP_PX, 10)
            brush.box(area, f"#{colour.tobytes().hex()}")
        low, high = map(wording.number, colouring.ends)
        brush.text(_EDGE_PX, top + 2 * _ROW_PX, low, theme.muted)
        brush.text(_EDGE_PX + bar_px, top + 2 * _ROW_PX, high, theme.muted, RIGHT)
