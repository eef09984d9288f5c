"""What is painted over the 3D world: spacecraft, trails, the triangle and every label."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import CENTRE, DASHED, HAIRLINE, RIGHT, Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.views.triangle_drawing import altitude_feet

EARTH_MIN_PX, MOON_MIN_PX = 15.0, 4.5
_TRAIL_DAYS, _TRAIL_POINTS, _TRAIL_SHADES = 40.0, 140, 6
_CLOSE_UP_KM = 100_000.0


class Instruments:
    """One painting. It is made anew for each frame."""

    def __init__(self, brush: Brush, session: Session, picture: Picture, camera: Camera) -> None:
        self._brush, self._theme, self._camera = brush, brush.theme, camera
        self._session, self._picture, self._mjd = session, picture, session.clock.mjd
        self._size = round(brush.area.width()), round(brush.area.height())
        self._km_per_px = camera.km_per_px(self._size)

    def _flat(self, points_km: Array) -> Array:
        return self._camera.project(points_km, self._size)

    def paint_still(self, whole_paths: bool) -> None:
        self._range_limit()
        for factor in (1, 3, 6) if whole_paths else ():
            scored = self._session.stage.scored
            corners_km = np.array([item.corners_km for item in scored if item.factor == factor])
            colour = faded(self._theme.factor(factor), 0.6)
            self._brush.dots(self._flat(corners_km.reshape(-1, 3)), 1.5, colour)
        for path, colour in zip(self._picture.paths, self._theme.spacecraft, strict=False):
            for point in self._flat(path.flybys_km):
                self._brush.diamond(point, 6, colour)
        self._legend()

    def paint_moving(self, past_triangles: bool) -> None:
        brush, theme = self._brush, self._theme
        corners_km = self._picture.positions_km(self._mjd)
        corners = self._flat(corners_km)
        for item in self._session.stage.scored if past_triangles else ():
            if item.mjd <= self._mjd:
                tint = faded(theme.factor(item.factor), 0.6)
                brush.shape(self._flat(item.corners_km), tint, None, HAIRLINE)
        for index in range(len(corners)):
            self._trail(index)
        for point in corners:
            brush.reserve(point, 8)
        brush.reserve(self._flat(np.zeros(3)), EARTH_MIN_PX)
        moon = self._flat(self._picture.moon.at(self._mjd))
        moon_px = max(self._picture.rules.moon_radius_km / self._km_per_px, MOON_MIN_PX)
        brush.dot(moon, moon_px + 1, theme.canvas)
        brush.dot(moon, moon_px, "#b4b9c4")
        if len(corners) == 3:
            self._triangle(corners_km, corners)
        for number, (point, colour) in enumerate(zip(corners, theme.spacecraft, strict=False), 1):
            brush.dot(point, 8.5, theme.canvas)
            brush.dot(point, 7.5, colour)
            brush.text(point[0], point[1], str(number), theme.canvas, CENTRE)
        brush.tag(moon, "Moon", theme.muted, moon_px + 2)

    def _range_limit(self) -> None:
        brush, limit_km = self._brush, self._picture.rules.max_range_km
        radius = limit_km / self._km_per_px
        if radius < 3 * max(self._size):
            centre = self._flat(np.zeros(3))
            brush.use(faded(self._theme.muted, 0.55), HAIRLINE, style=DASHED)
            brush.painter.drawEllipse(QPointF(*centre), radius, radius)
            place = centre + radius * np.array([0.643, -0.766])
            brush.text(place[0] + 10, place[1] - 4, "range limit", self._theme.muted)

    def _legend(self) -> None:
        brush, theme = self._brush, self._theme
        bottom, right = brush.area.bottom() - 14, brush.area.right() - 12
        marks = [("solid", "thrust"), ("dashed", "coast"), ("diamond", "flyby")]
        brush.key(12, bottom, [(mark, theme.muted, text) for mark, text in marks])
        if self._picture.rules.earth_radius_km / self._km_per_px < EARTH_MIN_PX:
            brush.text(12, bottom - 17, "Earth and Moon enlarged", faded(theme.muted, 0.7))
        decade = 10 ** math.floor(math.log10(130 * self._km_per_px))
        bar_km = max(n * decade for n in (1, 2, 5) if n * decade <= 130 * self._km_per_px)
        left = right - bar_km / self._km_per_px
        ends = [(left, bottom - 2), (left, bottom + 3), (right, bottom + 3), (right, bottom - 2)]
        brush.line(ends, theme.muted)
        brush.text(right, bottom - 11, wording.km(bar_km), theme.muted, RIGHT)
        if self._picture.caption:
            brush.text(12, 14, f"{self._picture.caption}: a sketch, not the mission", theme.warning)

    def _recent(self, index: int) -> tuple[Array, NDArray[np.bool_]]:
        """A spacecraft's positions up to now, and whether it thrusts from each to the next."""
        path, trajectory = self._picture.paths[index], self._picture.trajectories[index]
        if self._camera.span_km > _CLOSE_UP_KM:
            first, last = np.searchsorted(path.mjd, [self._mjd - _TRAIL_DAYS, self._mjd]).tolist()
            first = max(first, last - _TRAIL_POINTS)
            now_km = self._picture.positions_km(self._mjd)[index]
            return np.vstack([path.position_km[first:last], now_km]), path.thrusting[first:last]
        # Close up, the stored samples would show as corners.
        speed_km_s = float(np.linalg.norm(trajectory.states_at(self._mjd)[3:6]))
        days = 4 * self._camera.span_km / DAY_S / (speed_km_s if speed_km_s > 0.1 else 0.1)
        dates = np.linspace(max(self._mjd - days, path.mjd[0]), self._mjd, 60)
        thrusting = path.thrusting[np.searchsorted(path.mjd, dates[:-1], "right") - 1]
        return np.nan_to_num(trajectory.states_at(dates)[:, :3]), thrusting

    def _trail(self, index: int) -> None:
        points_km, thrusting = self._recent(index)
        points, colour = self._flat(points_km), self._theme.spacecraft[index]
        shades = 1 + np.arange(len(thrusting)) * _TRAIL_SHADES // max(len(thrusting), 1)
        looks = zip(shades.tolist(), thrusting.tolist(), strict=True)
        start = 0
        for (shade, powered), steps in itertools.groupby(looks):
            end = start + len(list(steps))
            stroke = (2.4, Qt.PenStyle.SolidLine) if powered else (1.6, Qt.PenStyle.DotLine)
            self._brush.line(points[start : end + 1], faded(colour, shade / _TRAIL_SHADES), *stroke)
            start = end

    def _triangle(self, corners_km: Array, corners: Array) -> None:
        brush, theme = self._brush, self._theme
        brush.shape(corners, faded(theme.accent, 0.9), faded(theme.accent, 0.15), 1.3)
        altitudes_km = triangle.altitudes_km(corners_km)
        apex, height_km = int(altitudes_km.argmin()), float(altitudes_km.min())
        if height_km < 1:
            return
        foot = self._flat(altitude_feet(corners_km)[apex])
        brush.line([corners[apex], foot], theme.text, 1.2, DASHED)
        brush.dot(foot, 2.2, theme.text)
        self._pointing(corners_km)
        brush.tag(0.25 * corners[apex] + 0.75 * foot, f"h = {wording.km(height_km)}", theme.text)

    def _clear_of_earth(self, start: Array, end: Array) -> Array:
        """A ring's centroid is at the Earth, which an arrow from there would cover."""
        length = np.hypot(*(end - start))
        on_earth = np.hypot(*(start - self._flat(np.zeros(3)))) < EARTH_MIN_PX
        if on_earth and length > 2 * EARTH_MIN_PX:
            return start + (end - start) * (EARTH_MIN_PX + 2) / length
        return start

    def _pointing(self, corners_km: Array) -> None:
        brush, theme, stage = self._brush, self._theme, self._session.stage
        source_id, centre_km = self._session.selection.source_id, corners_km.mean(axis=0)
        known = source_id is not None and source_id in stage.catalogue
        source = stage.catalogue.direction(source_id) if known and source_id is not None else None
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
