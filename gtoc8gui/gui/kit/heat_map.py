"""A grid of values as colours and labelled contours, in which the user picks a cell."""

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QTransform, QWheelEvent

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.heat_grid import RULED_OUT, Extent, HeatGrid, ramp
from gtoc8gui.gui.kit.canvas import CENTRE, RIGHT, Brush, Canvas, KeyEntry, Themed, nearest
from gtoc8gui.gui.kit.contours import paint_contours
from gtoc8gui.gui.kit.gestures import ARROWS, SHOW_ALL_KEY, ZOOM_KEYS, Drag, shifted, zoom_factor
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.ticks import calendar_ticks, number_ticks

GridIndex = tuple[int, int]

_SHIFT_CELLS = 10
_LEAST_CELLS_IN_VIEW = 6


class HeatMap(Canvas):
    """A click, the arrow keys or a drag of the mark pick. The wheel zooms, and other drags pan."""

    picked = Signal(object, object)
    """The cell's index, and a gesture that is the same for one drag or one held key."""
    pointed = Signal()
    """`hovered` or the mark has changed."""

    def __init__(self, preferences: Themed) -> None:
        super().__init__(preferences)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMinimumHeight(150)
        self.grid: HeatGrid | None = None
        self.view: Extent = (0, 1, 0, 1)
        self.message = ""
        self.mark: tuple[float, float] | None = None
        self.hovered: GridIndex | None = None
        self.labels: list[tuple[str, str]] = []
        """The contours' labels as last painted, each after its quantity's name."""
        self._awaited: list[GridIndex] = []
        self._drag: Drag | None = None
        self._dragging_mark = False
        self._keystroke = object()

    def show_grid(self, grid: HeatGrid | None, message: str = "") -> None:
        """The message stands in for a missing grid. One of the same extent keeps the zoom."""
        if grid and not (self.grid and self.grid.extent == grid.extent):
            self.view = grid.extent
        self.grid, self.message, self.hovered, self._awaited = grid, message, None, []
        self.invalidate()
        self.pointed.emit()

    def set_mark(self, place: tuple[float, float] | None) -> None:
        """At an x and y of the grid. It may follow a pick late, while later picks are awaited."""
        self.mark = place
        if not place or self._index_of(*place) not in self._awaited[:-1]:
            self._awaited = []
        self.update()
        self.pointed.emit()

    @property
    def area(self) -> QRectF:
        """Inside the axes."""
        line = self.fontMetrics().height()
        left = line + self.fontMetrics().horizontalAdvance("0000-00-00")
        return QRectF(self.rect()).adjusted(left + 6, line + 8, -3.6 * line, -2 * line - 4)

    def to_px(self, x: ArrayLike, y: ArrayLike) -> Array:
        assert self.grid is not None
        return self._drawn_to_px(self.grid.drawn_at(x, y))

    def _drawn_to_px(self, places: ArrayLike) -> Array:
        corner = self.area.bottomLeft().toTuple()
        return (np.asarray(places) - self.view[::2]) * self._px_per_unit + corner

    @property
    def _px_per_unit(self) -> Array:
        (left, right, bottom, top), area = self.view, self.area
        return np.array([area.width() / (right - left), -area.height() / (top - bottom)])

    def _drawn_at(self, point: QPointF) -> Array:
        offset_px = np.array((point - self.area.bottomLeft()).toTuple())
        return offset_px / self._px_per_unit + self.view[::2]

    def _index_of(self, x: float, y: float) -> GridIndex | None:
        if not (grid := self.grid):
            return None
        (left, right), (low, high) = grid.x.edges, grid.y.edges
        inside = left <= x <= right and low <= y <= high
        return (grid.x.nearest(x), grid.y.nearest(y)) if inside else None

    def _index_at(self, point: QPointF) -> GridIndex | None:
        if not self.grid or not self.area.contains(point):
            return None
        x, height = self._drawn_at(point)
        return self._index_of(x, height - self.grid.shear * x)

    def _px_of(self, index: GridIndex) -> Array:
        assert self.grid is not None
        return self.to_px(self.grid.x.values[index[0]], self.grid.y.values[index[1]])

    def _pick(self, index: GridIndex | None, gesture: object) -> None:
        if index and index not in self._awaited[-1:]:
            self._awaited.append(index)
            self.picked.emit(index, gesture)

    def _look_at(self, corner: Array, size: Array) -> None:
        """The view stays within the grid."""
        assert self.grid is not None
        low, high = np.array(self.grid.extent[::2]), np.array(self.grid.extent[1::2])
        size = np.minimum(size, high - low)
        left, bottom = np.clip(corner, low, high - size)
        self.view = left, left + size[0], bottom, bottom + size[1]
        self.invalidate()

    @property
    def _size(self) -> Array:
        return np.subtract(self.view[1::2], self.view[::2])

    def _zoom(self, factor: float, about: QPointF) -> None:
        if grid := self.grid:
            cells = self._size / (grid.x.step, grid.y.step)
            factor = min(factor, max(cells.max() / _LEAST_CELLS_IN_VIEW, 1))
            fixed = self._drawn_at(about)
            self._look_at(fixed - (fixed - self.view[::2]) / factor, self._size / factor)

    def _pan(self, right_px: float, down_px: float) -> None:
        self._look_at(self.view[::2] - (right_px, down_px) / self._px_per_unit, self._size)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(zoom_factor(event), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.grid:
            self._drag = Drag(event)
            marks = self.to_px(*self.mark)[None] if self.mark else np.empty((0, 2))
            self._dragging_mark = self._drag.plain and nearest(marks, event.position()) is not None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.grid and self._drag and (step := self._drag.step(event)):
            if self._dragging_mark:
                self._pick(self._index_at(event.position()), self._drag)
            else:
                self._pan(*step)
        self._hover(self._index_at(event.position()))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag and drag.plain and not drag.moved:
            self._pick(self._index_at(event.position()), drag)

    def leaveEvent(self, event: object) -> None:
        self._hover(None)

    def _hover(self, index: GridIndex | None) -> None:
        if index != self.hovered:
            self.hovered = index
            self.update()
            self.pointed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.grid and event.key() in ARROWS:
            if not event.isAutoRepeat():
                self._keystroke = object()
            cells = _SHIFT_CELLS if shifted(event) else 1
            self._step(self.grid, cells * np.array(ARROWS[event.key()]) * (1, -1))
        elif self.grid and event.key() in ZOOM_KEYS:
            about = QPointF(*self.to_px(*self.mark)) if self.mark else self.area.center()
            self._zoom(2.0 ** ZOOM_KEYS[event.key()], about)
        elif self.grid and event.key() == SHOW_ALL_KEY:
            self.view = self.grid.extent
            self.invalidate()
        else:
            super().keyPressEvent(event)

    def _step(self, grid: HeatGrid, cells: Array) -> None:
        counts = np.array(grid.allowed.shape)
        marked = self._index_of(*self.mark) if self.mark else None
        start = self._awaited[-1] if self._awaited else marked or counts // 2
        column, row = np.clip(cells + start, 0, counts - 1).tolist()
        place = QPointF(*self._px_of((column, row)))
        if not self.area.contains(place):
            self._pan(*(self.area.center() - place).toTuple())
        self._hover(None)
        self._pick((column, row), self._keystroke)

    def paint_backdrop(self, brush: Brush) -> None:
        area, self.labels = self.area, []
        if not self.grid or area.isEmpty():
            flags = CENTRE | Qt.TextFlag.TextWordWrap
            room = brush.area.adjusted(20, 0, -20, 0)
            brush.use(self.theme.muted).drawText(room, flags, self.message)
            return
        part = self.grid.part(self.view, int(area.width()) + 1, int(area.height()) + 1)
        brush.painter.setClipRect(area)
        self._paint_colours(brush, part)
        self.labels = paint_contours(brush, part, self.to_px, area)
        brush.painter.setClipping(False)
        self._paint_axes(brush, self.grid)
        self._paint_scale(brush, self.grid)
        keys: list[KeyEntry] = [
            ("dashed" if each.dashed else "solid", self.theme.colour(each.ink), each.heading)
            for each in self.grid.contours
        ]
        if (~self.grid.allowed & np.isfinite(self.grid.colouring.values)).any():
            keys.append(("dot", faded(self.theme.colour(RULED_OUT[0]), 0.5), "Past a limit"))
        brush.key(8, area.top() / 2, keys)

    def _paint_colours(self, brush: Brush, part: HeatGrid) -> None:
        rgba, x, y = part.image(self.theme), part.x.edges[0], part.y.edges[0]
        image = QImage(rgba.data, rgba.shape[1], rgba.shape[0], QImage.Format.Format_RGBA8888)
        origin = self.to_px(x, y)
        across = self.to_px(x + part.x.step, y) - origin
        up = self.to_px(x, y + part.y.step) - origin
        brush.painter.setTransform(QTransform(*across, *up, *origin))
        brush.painter.drawImage(0, 0, image)
        brush.painter.resetTransform()

    def _paint_axes(self, brush: Brush, grid: HeatGrid) -> None:
        area, line, muted = self.area, brush.line_height, self.theme.muted
        left, right, bottom, top = self.view
        across, up = (calendar_ticks if x.calendar else number_ticks for x in (grid.x, grid.y))
        for value, text in across(left, right, area.width() / brush.width_of("0000-00-00 ")):
            x = self._drawn_to_px((value, bottom))[0]
            brush.line([(x, area.bottom()), (x, area.bottom() + 4)], muted)
            brush.text(x, area.bottom() + 4 + line / 2, text, muted, CENTRE)
        for value, text in up(bottom, top, area.height() / (2 * line)):
            y = self._drawn_to_px((left, value))[1]
            brush.line([(area.left() - 4, y), (area.left(), y)], muted)
            brush.text(area.left() - 6, y, text, muted, RIGHT)
        brush.use(self.theme.line).drawRect(area)
        brush.text(area.center().x(), area.bottom() + 3 + 1.5 * line, grid.x.title, muted, CENTRE)
        self._paint_upright(brush, 0.75 * line, grid.y.title)

    def _paint_scale(self, brush: Brush, grid: HeatGrid) -> None:
        area, (low, high) = self.area, grid.colouring.ends
        bar, colours = QRectF(area.right() + 6, area.top(), 8, area.height()), ramp(self.theme)
        strip = np.ascontiguousarray(colours[::-1])
        brush.painter.drawImage(
            bar, QImage(strip.data, 1, len(strip), 3, QImage.Format.Format_RGB888)
        )
        for value, text in number_ticks(low, high, area.height() / (2 * brush.line_height)):
            y = bar.bottom() - bar.height() * (value - low) / (high - low)
            brush.text(bar.right() + 3, y, text, self.theme.muted)
        self._paint_upright(brush, self.width() - 0.7 * brush.line_height, grid.colouring.heading)

    def _paint_upright(self, brush: Brush, x: float, text: str) -> None:
        brush.painter.translate(x, self.area.center().y())
        brush.painter.rotate(-90)
        brush.text(0, 0, text, self.theme.muted, CENTRE)
        brush.painter.resetTransform()

    def paint_live(self, brush: Brush) -> None:
        if not self.grid or self.area.isEmpty():
            return
        brush.painter.setClipRect(self.area.adjusted(-7, -7, 7, 7))
        if self.hovered:
            brush.ring(self._px_of(self.hovered), 4, self.theme.text)
        if self.mark:
            brush.selection(self.to_px(*self.mark), 5)
