"""The schedule as ACT-ISAS draws it (Figure 8): a bar of height h for each observation."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.round_steps import round_step
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import CENTRE, DASHED, HAIRLINE, RIGHT, Brush, runs
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.model.edits import Reach
from gtoc8gui.studies.telescope.model.mission import Mission

MARGINS_PX = _LEFT_PX, _RIGHT_PX = 48, 12
_PHASES_PX, _LANES_PX, _AXIS_PX = 20, 23, 30
_LEAST_BAR_PX = 3.0


class Schedule:
    """The layout for one size and span of dates, and the painting of its still parts."""

    def __init__(
        self,
        area: QRectF,
        span_mjd: tuple[float, float],
        picture: Picture,
        least_top_km: float = 0.0,
    ) -> None:
        self.first_mjd, self.last_mjd = span_mjd
        self._picture = picture
        self.plot = area.adjusted(_LEFT_PX, _PHASES_PX, -_RIGHT_PX, -_LANES_PX - _AXIS_PX)
        self.px_per_day = max(self.plot.width(), 1) / (self.last_mjd - self.first_mjd)
        self._ranges_km = np.linalg.norm(picture.paths[0].position_km, axis=1)
        values_km = picture.track.heights_km if picture.track else self._ranges_km
        self._top_km = 1.04 * max(float(values_km.max()), picture.rules.min_height_km, least_top_km)

    def x(self, mjd: Array | float) -> Array:
        return np.clip(self.plot.left() + (mjd - self.first_mjd) * self.px_per_day, -1e6, 1e6)

    def y(self, height_km: Array | float) -> Array:
        return np.asarray(self.plot.bottom() - height_km / self._top_km * self.plot.height())

    def bar(self, mjd: float, height_km: float) -> QRectF:
        """As wide as the least spacing, so bars that overlap break the rule."""
        width = max(self._picture.rules.min_spacing_days * self.px_per_day - 1.6, 1)
        height = max(_LEAST_BAR_PX, self.plot.bottom() - float(self.y(height_km)))
        return QRectF(float(self.x(mjd)) - width / 2, self.plot.bottom() - height, width, height)

    def paint(self, brush: Brush, mission: Mission | None) -> None:
        self._height_axis(brush)
        self._date_axis(brush)
        brush.painter.setClipRect(self.plot.adjusted(0, -_PHASES_PX, 0, _LANES_PX))
        if mission:
            self._phases(brush, mission)
        self._curve(brush, strong=mission is None)
        for item in mission.scored if mission else ():
            colour = brush.theme.factor(item.factor)
            if self._picture.unverified:
                brush.use(colour, fill=faded(colour, 0.3))
            else:
                brush.use(None, fill=colour)
            brush.painter.drawRoundedRect(self.bar(item.mjd, item.height_km), 1.2, 1.2)
        self._lanes(brush)
        if self._picture.unverified:
            brush.tag(
                (self.plot.left(), self.plot.top() + 12),
                self._picture.unverified,
                brush.theme.warning,
                4,
            )
        brush.painter.setClipping(False)

    def paint_ghost(self, brush: Brush, comparison: Comparison) -> None:
        """Each bar that differs, as it was, and over it a mark that points as its score goes."""
        theme = brush.theme
        brush.painter.setClipRect(self.plot.adjusted(0, -_PHASES_PX, 0, 0))
        for difference in comparison.differences:
            items = filter(None, (difference.before, difference.after))
            bars = [self.bar(item.mjd, item.height_km) for item in items]
            if difference.before:
                # Two inks, so that it shows over a bar of any colour.
                brush.use(theme.canvas, 1.0, faded(theme.text, 0.12)).drawRect(bars[0])
                brush.use(theme.text, 1.0, style=DASHED).drawRect(bars[0])
            gains = difference.gain_km >= 0
            y = max(min(bar.top() for bar in bars) - 6, self.plot.top() - 3)
            mark = np.array([[-3.5, 3], [3.5, 3], [0, -3]]) * (1, 1 if gains else -1)
            colour = theme.good if gains else theme.bad
            brush.shape(mark + np.array([bars[-1].center().x(), y]), None, colour)
        name = comparison.names[0]
        brush.key(self.plot.left() + 8, self.plot.top() + 9, [("dashed", theme.text, name)])
        brush.painter.setClipping(False)

    def paint_reach(self, brush: Brush, reach: Reach) -> None:
        """A band within which the whole of a bar can go."""
        left, right = (self.bar(mjd, 0) for mjd in (reach.earliest_mjd, reach.latest_mjd))
        area = QRectF(left.left(), self.plot.top(), right.right() - left.left(), self.plot.height())
        brush.box(area, faded(brush.theme.good, 0.22))
        brush.use(brush.theme.good, 1.5).drawRect(area)
        brush.box(QRectF(area.left(), area.top() - 7, area.width(), 7), brush.theme.good)

    def _height_axis(self, brush: Brush) -> None:
        theme, step_km = brush.theme, round_step(self._top_km * 20 / max(self.plot.height(), 20))
        for height_km in np.arange(0, self._top_km, step_km):
            y = round(float(self.y(height_km))) + 0.5
            brush.line([(self.plot.left(), y), (self.plot.right(), y)], faded(theme.line, 0.7))
            text = f"{height_km / 1e6:g} M" if height_km else "0"
            brush.text(_LEFT_PX - 6, y, text, theme.muted, RIGHT)
        brush.text(
            _LEFT_PX - 6, 10, "h, km" if self._picture.track else "r, km", theme.muted, RIGHT
        )

    def _date_axis(self, brush: Brush) -> None:
        step, top = round_step(84 / self.px_per_day), self.plot.bottom() + _LANES_PX
        for mjd in np.arange(math.ceil(self.first_mjd / step) * step, self.last_mjd, step).tolist():
            x = float(self.x(mjd))
            if x + 34 < brush.area.right():
                brush.text(x, top + 7, f"{mjd:.8g}", brush.theme.muted, CENTRE)
                brush.text(x, top + 20, wording.date(mjd), faded(brush.theme.muted, 0.75), CENTRE)

    def _phases(self, brush: Brush, mission: Mission) -> None:
        for index, phase in enumerate(mission.phases):
            left = max(float(self.x(phase.start_mjd)), self.plot.left())
            width = min(float(self.x(phase.end_mjd)), self.plot.right()) - left - 1
            if width > 0:
                tint = faded(brush.theme.muted, 0.04 if index % 2 else 0.1)
                brush.box(QRectF(left, 2, width, self.plot.bottom() - 2), tint)
                brush.box(QRectF(left, 2, width, 16), faded(brush.theme.muted, 0.13))
                metrics = brush.painter.fontMetrics()
                name = metrics.elidedText(phase.name, Qt.TextElideMode.ElideRight, int(width) - 6)
                brush.text(left + 4, 10, name, brush.theme.text)

    def _curve(self, brush: Brush, strong: bool) -> None:
        track = self._picture.track
        mjd = track.mjd if track else self._picture.paths[0].mjd
        heights_km = track.heights_km if track else self._ranges_km
        colour = faded(brush.theme.accent, 1.0 if strong else 0.55)
        brush.line(np.column_stack([self.x(mjd), self.y(heights_km)]), colour, HAIRLINE)

    def _lanes(self, brush: Brush) -> None:
        """One for each spacecraft: thick while it thrusts, with a diamond at each flyby."""
        lanes = list(zip(self._picture.paths, brush.theme.spacecraft, strict=False))
        for index, (path, colour) in enumerate(lanes):
            y, xs = self.plot.bottom() + 6.5 + 6 * index, self.x(path.mjd)
            brush.line([(xs[0], y), (xs[-1], y)], faded(colour, 0.25))
            burns = [(xs[run.start], xs[run.stop - 1]) for run in runs(path.thrusting[:-1])]
            brush.use(faded(colour, 0.6), 3).drawLines([QLineF(a, y, b, y) for a, b in burns])
        for index, (path, colour) in enumerate(lanes):
            for x in self.x(path.flybys_mjd):
                brush.mark("diamond", (x, self.plot.bottom() + 6.5 + 6 * index), 5, colour)
