"""The Tisserand graph of the Moon encounter: perigee against apogee (thesis, chapter 4)."""

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.gestures import Drag
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.readout import Trace
from gtoc8gui.gui.kit.theme import Theme, faded
from gtoc8gui.search.tisserand import Orbits, orbits_after_flyby
from gtoc8gui.studies.telescope.gui.state.sketches import LaunchSketch
from gtoc8gui.studies.telescope.model import world

_FARTHEST = 1.25
"""The map's right edge, as a share of the range limit."""
_SNAP_PX = 8
"""This near to its contour, a dragged marker keeps its crank angle."""
_PULLS_DEG, _CRANKS_DEG = np.linspace(0, 180, 721), np.arange(91.0)


def _axes(orbits: Orbits, farthest_km: float) -> tuple[Array, Array]:
    apogee_km = np.where(orbits.apoapsis_km < 3 * farthest_km, orbits.apoapsis_km, np.nan)
    return np.atleast_1d(apogee_km / 1e3), np.atleast_1d(orbits.periapsis_km / 1e3)


class TisserandPlot(Plot):
    """The last flyby's marker can be dragged, and a click on its contour moves it there."""

    angles_picked = Signal(float, float, object)
    """Pull and crank in degrees, and the gesture."""

    def __init__(self) -> None:
        super().__init__(min_height=150)
        self._sketch: LaunchSketch | None = None
        self._drag: Drag | None = None
        self._grabbed_crank_deg = 0.0
        self.clicked.connect(self._pick_pull)

    def show_sketch(self, sketch: LaunchSketch, theme: Theme) -> None:
        self._sketch, rules = sketch, sketch.picture.rules
        farthest_km, moon = _FARTHEST * rules.max_range_km, rules.moon_axis_km / 1e3
        self.reset(theme, "Apogee, 1000 km", "Perigee, 1000 km")
        self.showGrid(False, False)
        self._draw_background(sketch, theme, farthest_km)
        x, y = _axes(sketch.cranked.contours[sketch.v_infinity_km_s], farthest_km)
        self.curve(x[::2], y[::2], theme.accent, "this crank")
        x, y = _axes(sketch.cranked.within_turn, farthest_km)
        self.curve(x[::2], y[::2], theme.good, "in one turn", width=3.5)
        arrival, stops = (
            _axes(sketch.cranked.incoming, farthest_km),
            _axes(sketch.stops, farthest_km),
        )
        x, y = np.hstack([arrival, stops])
        self.curve(x, y, theme.warning, width=1.2, dashed=True)
        self.points(*arrival, theme.text, "arrival", 9, hollow=True)
        self.points(*stops, theme.warning, "flyby (drag it)", 13, "d")
        self.cursor_line(faded(theme.bad, 0.7))(rules.max_range_km / 1e3)
        self.note(rules.max_range_km / 1e3, 0, "range limit", theme.bad, align=1)
        self.setRange(xRange=(0.85 * moon, farthest_km / 1e3), yRange=(0, 1.2 * moon), padding=0.02)

    def _draw_background(self, sketch: LaunchSketch, theme: Theme, farthest_km: float) -> None:
        """Contours of v-infinity in the Moon's plane, and lines of resonance across them."""
        for speed, contour in sketch.in_plane.contours.items():
            x, y = _axes(contour, farthest_km)
            if speed != sketch.v_infinity_km_s:
                self.curve(x, y, faded(theme.muted, 0.45))
                if len(edge := np.flatnonzero(x < farthest_km / 1e3)) and speed >= 0.5:
                    self.note(farthest_km / 1e3, y[edge[0]], f"{speed:g} km/s", theme.muted, 1)
        for resonance, line in sketch.in_plane.resonance_lines.items():
            x, y = _axes(line, farthest_km)
            self.curve(x[[0, -1]], y[[0, -1]], faded(theme.muted, 0.6), width=1, dashed=True)
            if resonance.spacecraft_revolutions < 3:
                self.note(x[0], y[0], str(resonance), theme.muted)

    def show_nothing(self) -> None:
        self._sketch = self._drag = None
        self.clear()

    def traces(self) -> list[Trace]:
        return [trace for trace in super().traces() if not trace.joined and self._sketch]

    def _nearest(self, place: QPointF, cranks_deg: Array) -> tuple[float, float, float]:
        """The distance in pixels to the nearest orbit at these cranks, and its pull and crank."""
        sketch = self._sketch
        assert sketch is not None
        rules, pulls_rad = sketch.picture.rules, np.radians(_PULLS_DEG)[:, None]
        encounter = world.earth_moon(rules), sketch.moon_state, sketch.v_infinity_km_s
        x, y = _axes(
            orbits_after_flyby(*encounter, pulls_rad, np.radians(cranks_deg)), rules.max_range_km
        )
        width, height = self.getViewBox().viewPixelSize()
        misses_px = np.nan_to_num(
            np.hypot((x - place.x()) / width, (y - place.y()) / height), nan=1e9
        )
        pull, crank = np.unravel_index(misses_px.argmin(), misses_px.shape)
        return float(misses_px.min()), float(_PULLS_DEG[pull]), float(cranks_deg[crank])

    def _pick_pull(self, place: QPointF) -> None:
        if self._sketch:
            miss_px, *angles_deg = self._nearest(place, np.array([self._sketch.choice.crank_deg]))
            if miss_px <= _SNAP_PX:
                self.angles_picked.emit(*angles_deg, None)

    def _on_marker(self, pixel: QPointF) -> bool:
        if self._sketch is None:
            return False
        x, y = _axes(self._sketch.outgoing, self._sketch.picture.rules.max_range_km)
        return self.point_near(x, y, self.place_at(pixel)) is not None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self._sketch and (drag := Drag(event)).plain and self._on_marker(event.position()):
            self._drag, self._grabbed_crank_deg = drag, self._sketch.choice.crank_deg
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            super().mouseMoveEvent(event)
            shapes, on_marker = Qt.CursorShape, self._on_marker(event.position())
            self.viewport().setCursor(shapes.OpenHandCursor if on_marker else shapes.ArrowCursor)
        elif self._drag.step(event):
            self.readout.hide()
            place, crank_deg = self.place_at(event.position()), self._grabbed_crank_deg
            miss_px, *angles_deg = self._nearest(place, np.array([crank_deg]))
            if miss_px > _SNAP_PX:
                # Four cranks give much the same point, so it stays in its own quadrant.
                _, *angles_deg = self._nearest(place, min(crank_deg // 90, 3) * 90 + _CRANKS_DEG)
            self.angles_picked.emit(*angles_deg, self._drag)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            super().mouseReleaseEvent(event)
        self._drag = None
