"""The telescope's marks in the 3D view: range limit, observations, triangle and pointing."""

import math

import numpy as np
from PySide6.QtCore import QPointF

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import DASHED, HAIRLINE, RIGHT, Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.studies.telescope.gui.drawing.triangle_drawing import altitude_feet
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.stage import Selection, Stage
from gtoc8gui.studies.telescope.scene import COAST_SHARE, EARTH_LEAST_PX

_THRUST_PX = 56
"""The length of full thrust's arrow, seen from the side."""


class Instruments:
    """One painting. It is made anew for each frame."""

    def __init__(self, brush: Brush, sight: Sight, stage: Stage, picture: Picture) -> None:
        self._brush, self._theme, self._stage, self._picture = brush, brush.theme, stage, picture
        self._sight, self._camera, self._flat = sight, sight.camera, sight.flat

    def paint_still(self, dots_km: dict[int, Array]) -> None:
        """`dots_km` are the corners to mark, by observation."""
        self._range_limit()
        if any(path.thrusting.any() for path in self._picture.paths):
            right, y = self._brush.area.right() - 12, 14.0
            left = right - self._brush.width_of("thrust now") - 8
            self._brush.arrow(np.array([left - 22, y]), np.array([left - 2, y]), self._theme.muted)
            self._brush.text(right, y, "thrust now", self._theme.muted, RIGHT)
        for factor in (1, 3, 6) if self._sight.whole_paths else ():
            scored = self._stage.scored
            corners_km = np.array([km for n, km in dots_km.items() if scored[n].factor == factor])
            colour = faded(self._theme.factor(factor), 0.6)
            self._brush.dots(self._flat(corners_km.reshape(-1, 3)), 1.5, colour)

    def paint_moving(self, past_triangles: bool, selection: Selection) -> None:
        for item in self._stage.scored if past_triangles else ():
            if item.mjd <= self._sight.mjd:
                tint = faded(self._theme.factor(item.factor), 0.6)
                self._brush.shape(self._flat(item.corners_km), tint, None, HAIRLINE)
        corners_km = self._picture.positions_km(self._sight.mjd)
        self._thrusts(corners_km)
        if len(corners_km) == 3:
            self._triangle(corners_km, selection)

    def _thrusts(self, corners_km: Array) -> None:
        """An arrow from each spacecraft, as long as its share of full thrust."""
        picture, dates = self._picture, np.array([self._sight.mjd])
        for index, (trajectory, at_km) in enumerate(
            zip(picture.trajectories, corners_km, strict=True)
        ):
            throttle = trajectory.thrusts_at(dates)[0] / picture.rules.max_thrust_n
            if (share := float(np.linalg.norm(throttle))) > COAST_SHARE:
                tip_km = at_km + throttle / max(share, 1) * _THRUST_PX * self._sight.km_per_px
                self._brush.arrow(
                    self._flat(at_km), self._flat(tip_km), self._theme.spacecraft[index]
                )

    def _range_limit(self) -> None:
        brush, limit_km = self._brush, self._picture.rules.max_range_km
        radius = limit_km / self._sight.km_per_px
        if radius < 3 * max(self._sight.size):
            centre = self._flat(np.zeros(3))
            brush.use(faded(self._theme.muted, 0.55), HAIRLINE, style=DASHED)
            brush.painter.drawEllipse(QPointF(*centre), radius, radius)
            place = centre + radius * np.array([0.643, -0.766])
            brush.text(place[0] + 10, place[1] - 4, "range limit", self._theme.muted)

    def _triangle(self, corners_km: Array, selection: Selection) -> None:
        brush, theme, corners = self._brush, self._theme, self._flat(corners_km)
        brush.shape(corners, faded(theme.accent, 0.9), faded(theme.accent, 0.15), 1.3)
        altitudes_km = triangle.altitudes_km(corners_km)
        apex, height_km = int(altitudes_km.argmin()), float(altitudes_km.min())
        if height_km < 1:
            return
        foot = self._flat(altitude_feet(corners_km)[apex])
        brush.line([corners[apex], foot], theme.text, 1.2, DASHED)
        brush.dot(foot, 2.2, theme.text)
        self._pointing(corners_km, selection)
        brush.tag(0.25 * corners[apex] + 0.75 * foot, f"h = {wording.km(height_km)}", theme.text)

    def _clear_of_earth(self, start: Array, end: Array) -> Array:
        """A ring's centroid is at the Earth, which an arrow from there would cover."""
        length = np.hypot(*(end - start))
        on_earth = np.hypot(*(start - self._flat(np.zeros(3)))) < EARTH_LEAST_PX
        if on_earth and length > 2 * EARTH_LEAST_PX:
            return start + (end - start) * (EARTH_LEAST_PX + 2) / length
        return start

    def _pointing(self, corners_km: Array, selection: Selection) -> None:
        brush, theme = self._brush, self._theme
        centre_km = corners_km.mean(axis=0)
        source_id, source = selection.source_id, selection.direction
        if self._stage.preview and selection.observation:  # which is the document's
            source = None
        normal = triangle.normals(corners_km)
        normal *= math.copysign(1, normal @ (self._camera.axes[2] if source is None else source))
        span_km = self._camera.span_km
        start, tip = self._flat(centre_km), self._flat(centre_km + 0.55 * span_km * normal)
        start = self._clear_of_earth(start, tip)
        if source is not None:
            far = self._flat(centre_km + 1.0 * span_km * source)
            miss_deg = math.degrees(float(triangle.pointing_errors_rad(corners_km, source)))
            hit = miss_deg <= self._picture.rules.pointing_tolerance_deg
            colour = theme.factors[2]
            brush.line([self._clear_of_earth(self._flat(centre_km), far), far], colour, 1.2, DASHED)
            brush.dot(far, 7, faded(colour, 0.25))
            brush.dot(far, 3.5, colour)
            brush.reserve(far, 6)
            text = f"source {source_id}" + ("" if hit else f", {miss_deg:.1f}° off")
            brush.tag(far, text, colour)
        brush.arrow(start, tip, theme.text)
        brush.reserve(tip, 9)
        brush.tag(tip, "normal", theme.text, 19)
