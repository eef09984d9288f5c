"""A catalogue on an all-sky map that zooms and pans, for the sky view and the import dialog."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QMouseEvent, QWheelEvent

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.canvas import CENTRE, HAIRLINE, RIGHT, Brush, Canvas, Colour, nearest, runs
from gtoc8gui.gui.kit.gestures import Drag, zoom_factor
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.state.preferences import Preferences
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.drawing import hammer
from gtoc8gui.studies.telescope.model.catalogue import Catalogue

_MAX_ZOOM = 600.0
_LEGEND_PX = 20
_MANY_SOURCES = 2000


class SkyMap(Canvas):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__(preferences)
        self.setMinimumSize(300, 170)
        self.catalogue: Catalogue | None = None
        self.zoom = 1.0
        self.hovered_row: int | None = None
        self._centre = np.zeros(2)
        self._sources = np.zeros((0, 2))
        self._drag: Drag | None = None

    def show_catalogue(self, catalogue: Catalogue | None) -> None:
        if catalogue is not self.catalogue:
            self.catalogue, self.hovered_row = catalogue, None
            directions = catalogue.directions if catalogue else np.zeros((0, 3))
            self._sources = hammer.from_directions(directions)
        self.invalidate()

    def look_at(self, centre: Array, zoom: float) -> None:
        """`centre` is a point of the map."""
        self.zoom = min(max(zoom, 1.0), _MAX_ZOOM)
        slack = np.array([2.0, 1.0]) * (1 - 1 / self.zoom)
        self._centre = np.clip(centre, -slack, slack)
        self.invalidate()

    def show_all(self) -> None:
        self.look_at(np.zeros(2), 1.0)

    @property
    def _scale_px(self) -> float:
        return self.zoom * min((self.width() - 52) / 4, (self.height() - _LEGEND_PX - 14) / 2)

    @property
    def _middle_px(self) -> Array:
        return np.array([self.width(), self.height() - _LEGEND_PX]) / 2

    @property
    def marker_px(self) -> float:
        """The unit of marker sizes; it grows, within limits, as the sources move apart."""
        return min(max((self._scale_px / 110) ** 0.6, 0.8), 1.9)

    def to_pixels(self, points: Array) -> Array:
        return (points - self._centre) * self._scale_px + self._middle_px

    def to_map(self, place: QPointF) -> Array:
        return (np.array([place.x(), place.y()]) - self._middle_px) / self._scale_px + self._centre

    def source_pixels(self, rows: int | slice | NDArray[np.integer]) -> Array:
        return self.to_pixels(self._sources[rows])

    def row_at(self, place: QPointF) -> int | None:
        return nearest(self.source_pixels(slice(None)), place)

    def trace(
        self,
        brush: Brush,
        directions: Array,
        colour: Colour,
        width: float = HAIRLINE,
        shown: NDArray[np.bool_] | bool = True,
    ) -> None:
        """A line through directions, and its twin on the opposite side of the sky."""
        for branch in (directions, -directions):
            points = self.to_pixels(hammer.from_directions(branch))
            for run in runs(hammer.joinable(branch) & shown):
                brush.line(points[run], colour, width)

    def paint_backdrop(self, brush: Brush) -> None:
        self.paint_grid(brush)
        self.paint_sources(brush)
        brush.key(12, self.height() - 12, [("dot", self.theme.muted, "size shows weight")])

    def paint_grid(self, brush: Brush) -> None:
        theme = self.theme
        brush.shape(self.to_pixels(hammer.outline()), theme.line, theme.panel, HAIRLINE)
        for line in self.to_pixels(hammer.graticule(30 if self.zoom < 4 else 10)):
            brush.line(line, faded(theme.line, 0.75), HAIRLINE)
        for dec in (-60, -30, 0, 30, 60):
            x, y = self.to_pixels(hammer.from_angles(0.0, dec))
            brush.text(
                x - 3, y - dec / 9, f"{dec}°".replace("-", "\N{MINUS SIGN}"), theme.muted, RIGHT
            )
        for ra in range(60, 360, 60):
            x, y = self.to_pixels(hammer.from_angles(ra, 0.0))
            brush.text(x, y + 8, f"{ra}°", faded(theme.muted, 0.8), CENTRE)

    def paint_sources(self, brush: Brush) -> None:
        if self.catalogue is None:
            return
        points = self.source_pixels(slice(None))
        in_view = ((points > -5) & (points < (self.width() + 5, self.height() + 5))).all(axis=1)
        colour = faded(self.theme.muted, 0.8)
        sizes = np.round(4 * self.catalogue.weights) / 4
        for size in set(sizes.tolist()):
            radius = self.marker_px * (0.55 + 0.8 * size) if in_view.sum() < _MANY_SOURCES else 0
            brush.dots(points[in_view & (sizes == size)], radius, colour)

    def paint_live(self, brush: Brush) -> None:
        if self.hovered_row is not None:
            point = self.source_pixels(self.hovered_row)
            brush.ring(point, 7 * self.marker_px, self.theme.text)
            brush.tag(point, self.details(self.hovered_row), self.theme.text, 16)

    def details(self, row: int) -> str:
        catalogue = self.catalogue
        assert catalogue is not None
        return (
            f"Source {phrases.source(catalogue, int(catalogue.ids[row]))}\n"
            f"RA {catalogue.ra_deg[row]:.2f}°, dec {catalogue.dec_deg[row]:.2f}°, "
            f"weight {catalogue.weights[row]:.2f}"
        )

    def hover(self, row: int | None) -> None:
        self.hovered_row = row
        self.update()

    def clicked(self, place: QPointF) -> None:
        """A press and release without a drag."""

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._drag = Drag(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            self.hover(self.row_at(event.position()))
        elif step := self._drag.step(event):
            self.look_at(self._centre - np.array(step) / self._scale_px, self.zoom)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag and not drag.moved:
            self.clicked(event.position())

    def wheelEvent(self, event: QWheelEvent) -> None:
        held = self.to_map(event.position())
        zoom = min(max(self.zoom * zoom_factor(event) ** 1.5, 1.0), _MAX_ZOOM)
        self.look_at(held + (self._centre - held) * self.zoom / zoom, zoom)

    def leaveEvent(self, event: object) -> None:
        self.hover(None)
