"""A triangle seen face on."""

import math

import numpy as np
from PySide6.QtCore import QRectF

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import CENTRE, DASHED, Brush, Canvas
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.state.preferences import Preferences


def altitude_feet(corners: Array) -> Array:
    """Where the altitude from each corner meets the line of the opposite side."""
    starts, sides = corners[[1, 2, 0]], corners[[2, 0, 1]] - corners[[1, 2, 0]]
    along = np.sum((corners - starts) * sides, axis=1) / np.maximum(np.sum(sides**2, axis=1), 1e-9)
    return starts + along[:, None] * sides


def face_on_km(corners_km: Array) -> Array:
    """The corners in their own plane, centred, with the longest side level at the bottom."""
    sides_km = [math.dist(corners_km[index - 1], corners_km[index - 2]) for index in range(3)]
    base_km = max(sides_km)
    apex = sides_km.index(base_km)
    left, right = (apex + 1) % 3, (apex + 2) % 3
    foot_km = (base_km**2 + sides_km[right] ** 2 - sides_km[left] ** 2) / max(2 * base_km, 1e-9)
    height_km = math.sqrt(max(sides_km[right] ** 2 - foot_km**2, 0.0))
    flat = np.zeros((3, 2))
    flat[right], flat[apex] = (base_km, 0.0), (foot_km, -height_km)
    return flat - (base_km / 2, -height_km / 2)


class TriangleDrawing(Canvas):
    """With `labelled`, it has its sides, its altitudes and its spacecraft."""

    def __init__(self, preferences: Preferences, labelled: bool) -> None:
        super().__init__(preferences)
        self._labelled = labelled
        self._flat_km: Array | None = None
        self._extent_km, self._colour = np.ones(2), ""

    def show_triangle(self, corners_km: Array | None, colour: str, beside: list[Array]) -> None:
        """It is drawn to the scale at which the largest of `beside` would fit too."""
        self._flat_km, self._colour = None if corners_km is None else face_on_km(corners_km), colour
        extents = [np.ptp(face_on_km(corners), axis=0) for corners in beside]
        self._extent_km = np.max([np.ones(2), *extents], axis=0)
        self.invalidate()

    def paint_backdrop(self, brush: Brush) -> None:
        if self._flat_km is None or not np.isfinite(self._extent_km).all():
            return
        size, flat_km, extent_km = np.array(self.size().toTuple()), self._flat_km, self._extent_km
        if self._labelled:  # an obtuse triangle's altitudes fall outside it
            drawn_km = np.vstack([flat_km, altitude_feet(flat_km)])
            extent_km = np.maximum(np.ptp(drawn_km, axis=0), 1)
            flat_km = flat_km - (drawn_km.min(axis=0) + drawn_km.max(axis=0)) / 2
        room = size - ((76, 46) if self._labelled else (6, 6))
        points = flat_km * (room / extent_km).min() + size / 2
        brush.shape(points, self._colour, faded(self._colour, 0.16), 1.4)
        if self._labelled:
            self._annotate(brush, points, self._flat_km)
        elif np.ptp(points, axis=0).max() < 4:
            brush.dot(size / 2, 1.5, self._colour)

    def _annotate(self, brush: Brush, points: Array, flat_km: Array) -> None:
        theme, feet = self.theme, altitude_feet(points)
        sides_km = triangle.sides_km(flat_km)
        apex = int(sides_km.argmax())
        for corner in range(3):
            colour = theme.text if corner == apex else faded(theme.muted, 0.6)
            brush.line([points[corner], feet[corner]], colour, 1.2, DASHED)
            if corner != apex and sides_km[apex] ** 2 > np.sum(sides_km**2) / 2:
                brush.line([points[apex], feet[corner]], theme.line)
        for corner, point in enumerate(points):
            brush.badge(point, 7.5, theme.spacecraft[corner], str(corner + 1))
            brush.reserve(point, 8)
        for corner in range(3):
            ends, text = points[[corner - 1, corner - 2]], wording.number(sides_km[corner])
            middle = ends.mean(axis=0)
            if corner == apex:
                brush.text(middle[0], middle[1] + 13, f"{text} km", theme.muted, CENTRE)
            else:
                side = np.sign(middle[0] - points[corner, 0])
                steep = abs(ends[0, 1] - ends[1, 1]) > abs(ends[0, 0] - ends[1, 0]) / 2
                x = middle[0] + side * (brush.width_of(text) / 2 + 6 if steep else 12)
                x = min(max(x, brush.width_of(text) / 2), self.width() - brush.width_of(text) / 2)
                y, width = middle[1] - (9 if steep else 16), brush.width_of(text)
                brush.box(QRectF(x - width / 2, y - 6, width, 12), theme.canvas)  # over an altitude
                brush.text(x, y, text, theme.muted, CENTRE)
        brush.tag(0.2 * points[apex] + 0.8 * feet[apex], "h", theme.text, 1)
