"""The Tisserand map of the Moon encounter: perigee against apogee (thesis, chapter 4)."""

import numpy as np
from PySide6.QtCore import QPointF, Signal

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.theme import Theme, faded
from gtoc8gui.search.tisserand import Orbits
from gtoc8gui.studies.telescope.gui.state.sketches import LaunchSketch

_FARTHEST = 1.25
"""The map's right edge, as a share of the range limit."""


def _axes(orbits: Orbits, farthest_km: float) -> tuple[Array, Array]:
    apogee_km = np.where(orbits.apoapsis_km < 3 * farthest_km, orbits.apoapsis_km, np.nan)
    return np.atleast_1d(apogee_km / 1e3), np.atleast_1d(orbits.periapsis_km / 1e3)


class TisserandPlot(Plot):
    pull_picked = Signal(float)
    """A click on the encounter's own contour, as a pull angle in degrees."""

    def __init__(self) -> None:
        super().__init__(min_height=150)
        self._contour: tuple[Array, Array] | None = None
        self.clicked.connect(self._pick_pull)

    def show_sketch(self, sketch: LaunchSketch, theme: Theme) -> None:
        rules = sketch.picture.rules
        farthest_km, moon = _FARTHEST * rules.max_range_km, rules.moon_axis_km / 1e3
        self.reset(theme, "Apogee, thousand km", "Perigee, thousand km")
        self.showGrid(False, False)
        self._draw_background(sketch, theme, farthest_km)
        self._contour = x, y = _axes(sketch.cranked.contours[sketch.v_infinity_km_s], farthest_km)
        self.curve(x[::2], y[::2], theme.accent, "this crank")
        x, y = _axes(sketch.cranked.within_turn, farthest_km)
        self.curve(x[::2], y[::2], theme.good, "within the turn limit", width=3.5)
        arrival, stops = (
            _axes(sketch.cranked.incoming, farthest_km),
            _axes(sketch.stops, farthest_km),
        )
        x, y = np.hstack([arrival, stops])
        self.curve(x, y, theme.warning, width=1.2, dashed=True)
        self.points(*arrival, theme.text, "arrival", 9, hollow=True)
        self.points(*stops, theme.warning, "flyby", 13, "d")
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

    def _pick_pull(self, place: QPointF) -> None:
        if self._contour:
            x, y = np.nan_to_num(self._contour, nan=-1e9)
            if (index := self.point_near(x, y, place)) is not None:
                self.pull_picked.emit(180 * index / (len(x) - 1))
