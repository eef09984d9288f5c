"""The base of the painted views, and their common strokes."""

import functools
from collections.abc import Iterable, Iterator
from typing import Any, Literal, Protocol

import numpy as np
import shiboken6
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QBrush, QColor, QFocusEvent, QPainter, QPen, QPixmap, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import MarkerShape
from gtoc8gui.gui.kit.keyboard import TAB_REASONS
from gtoc8gui.gui.kit.theme import Theme, faded

Colour = str
KeyEntry = tuple[MarkerShape | Literal["solid", "dashed", "cloud"], Colour, str]
"""Of a legend: its mark, and its text."""
CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
DASHED = Qt.PenStyle.DashLine
HAIRLINE = 0.0
"""One device pixel. Long lines draw many times faster at this width than at any other."""
PICK_RADIUS_PX = 9.0
_TURN_MS = 30
_CORNERS = {
    "diamond": np.array([[0, 1], [1, 0], [0, -1], [-1, 0]]),
    "triangle": np.array([[0, -1.1], [1.05, 0.75], [-1.05, 0.75]]),
    "square": 0.85 * np.array([[1, 1], [1, -1], [-1, -1], [-1, 1]]),
}


class Themed(Protocol):
    """What a canvas needs of the preferences."""

    theme: Theme

    @property
    def theme_changed(self) -> Any: ...


class Canvas(QWidget):
    """Paints a backdrop, which is kept until `invalidate`, and over it whatever moves."""

    def __init__(self, preferences: Themed) -> None:
        super().__init__(mouseTracking=True)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # or keys would go on into the last field
        self._tabbed_to = False
        self._preferences = preferences
        self._backdrop: QPixmap | None = None
        preferences.theme_changed.connect(self.invalidate)

    @property
    def theme(self) -> Theme:
        return self._preferences.theme

    @property
    def background(self) -> Colour:
        return self.theme.canvas

    def invalidate(self) -> None:
        self._backdrop = None
        self.update()

    def let_others_go_first(self, turns: int = 1) -> None:
        """Keep what is on screen a moment; all views drawing a new mission at once would stall."""
        self.setUpdatesEnabled(False)
        QTimer.singleShot(turns * _TURN_MS, self, lambda: self.setUpdatesEnabled(True))

    def paint_backdrop(self, brush: "Brush") -> None:
        raise NotImplementedError

    def paint_live(self, brush: "Brush") -> None:
        """Nothing moves, unless a view says otherwise."""

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._tabbed_to = event.reason() in TAB_REASONS
        super().focusInEvent(event)

    def paintEvent(self, event: object) -> None:
        ratio = self.devicePixelRatioF()
        if self._backdrop is None or self._backdrop.size() != self.size() * ratio:
            self._backdrop = QPixmap(self.size() * ratio)
            self._backdrop.setDevicePixelRatio(ratio)
            self._backdrop.fill(QColor(self.background))
            with QPainter(self._backdrop) as painter:
                self.paint_backdrop(Brush(painter, self))
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._backdrop)
            self.paint_live(brush := Brush(painter, self))
            if self._tabbed_to and self.hasFocus():
                brush.use(self.theme.accent).drawRect(brush.area.adjusted(0.5, 0.5, -0.5, -0.5))


def polygon(points: Array) -> QPolygonF:
    """Filled through its memory: a Python loop over thousands of points would cost a frame."""
    result = QPolygonF()
    if len(points):
        result.resize(len(points))
        memory: Any = shiboken6.VoidPtr(result.data(), 16 * len(points), True)  # type: ignore[call-arg, arg-type]
        np.frombuffer(memory, np.float64).reshape(-1, 2)[:] = points
    return result


def runs(joined: NDArray[np.bool_]) -> Iterator[slice]:
    """The points of each unbroken line, given whether each point is joined to the next."""
    padded = np.concatenate([[False], joined, [False]])
    edges = np.flatnonzero(padded[1:] != padded[:-1]).tolist()
    return (slice(first, last + 1) for first, last in zip(edges[::2], edges[1::2], strict=True))


def nearest(points: Array, to: QPointF, within_px: float = PICK_RADIUS_PX) -> int | None:
    distances = np.hypot(points[:, 0] - to.x(), points[:, 1] - to.y())
    return int(distances.argmin()) if len(points) and distances.min() <= within_px else None


@functools.lru_cache(maxsize=512)
def _pen(colour: Colour | None, width: float, style: Qt.PenStyle) -> QPen:
    """Making a pen takes longer than most strokes with it."""
    return QPen(
        _fill(colour), width, style if colour else Qt.PenStyle.NoPen, Qt.PenCapStyle.FlatCap
    )


@functools.lru_cache(maxsize=512)
def _fill(colour: Colour | None) -> QBrush:
    return QBrush(QColor(colour)) if colour else QBrush()


class Brush:
    """A painter with the strokes that the views share. Points are arrays of logical pixels."""

    def __init__(self, painter: QPainter, canvas: Canvas) -> None:
        self.painter, self.theme, self.area = painter, canvas.theme, QRectF(canvas.rect())
        font = canvas.font()
        font.setPointSizeF(0.92 * font.pointSizeF())
        painter.setFont(font)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.line_height = float(painter.fontMetrics().height())
        self._taken: list[QRectF] = []

    def use(
        self,
        stroke: Colour | None,
        width: float = 1.0,
        fill: Colour | None = None,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
    ) -> QPainter:
        self.painter.setPen(_pen(stroke, width, style))
        self.painter.setBrush(_fill(fill))
        return self.painter

    def line(
        self,
        points: Array | list,
        colour: Colour,
        width: float = 1.0,
        style: Qt.PenStyle = Qt.PenStyle.SolidLine,
    ) -> None:
        self.use(colour, width, style=style).drawPolyline(polygon(np.asarray(points)))

    def shape(
        self, points: Array, stroke: Colour | None, fill: Colour | None, width: float = 1.0
    ) -> None:
        self.use(stroke, width, fill).drawPolygon(polygon(points))

    def box(self, area: QRectF, colour: Colour) -> None:
        self.painter.fillRect(area, _fill(colour))

    def dot(self, point: Iterable[float], radius: float, colour: Colour) -> None:
        self.use(None, fill=colour).drawEllipse(QPointF(*point), radius, radius)

    def dots(self, points: Array, radius: float, colour: Colour) -> None:
        """Many at once. With no radius, each is one pixel."""
        cap = Qt.PenCapStyle.RoundCap
        self.painter.setPen(QPen(_fill(colour), 2 * radius, Qt.PenStyle.SolidLine, cap))
        self.painter.drawPoints(polygon(points))

    def ring(self, point: Iterable[float], radius: float, colour: Colour, width: float = 1) -> None:
        self.use(colour, width).drawEllipse(QPointF(*point), radius, radius)

    def mark(
        self, shape: MarkerShape, point: Iterable[float], radius: float, colour: Colour
    ) -> None:
        if shape == "ring":
            self.ring(point, 0.8 * radius, colour, 1.6)
        elif shape == "dot":
            self.dot(point, 0.7 * radius, colour)
        else:
            self.shape(radius * _CORNERS[shape] + tuple(point), self.theme.canvas, colour)

    def badge(self, point: Iterable[float], radius: float, colour: Colour, text: str = "") -> None:
        """A dot that stands clear of what is under it, such as a spacecraft with its number."""
        x, y = point
        self.dot((x, y), radius + 1, self.theme.canvas)
        self.dot((x, y), radius, colour)
        if text:
            self.text(x, y, text, self.theme.canvas, CENTRE)

    def selection(self, point: Iterable[float], radius: float) -> None:
        """A ring that shows on any colour."""
        self.ring(point, radius, self.theme.canvas, 4.5)
        self.ring(point, radius, self.theme.text, 1.8)

    def arrow(self, start: Array, end: Array, colour: Colour) -> None:
        self.line([start, end], colour, 1.6)
        if (length := np.hypot(*(end - start))) > 10:
            along = (end - start) / length
            across = np.array([-along[1], along[0]])
            head = [end + 2 * along, end - 8 * along + 4 * across, end - 8 * along - 4 * across]
            self.shape(np.array(head), None, colour)

    def width_of(self, text: str) -> float:
        return self.painter.fontMetrics().horizontalAdvance(text)

    def text(
        self, x: float, y: float, text: str, colour: Colour, align: Qt.AlignmentFlag = LEFT
    ) -> None:
        """One line, centred on `y`, that starts, centres or ends at `x`."""
        width = self.width_of(text) + 2
        left = x - width * {LEFT: 0.0, CENTRE: 0.5, RIGHT: 1.0}[align]
        self.use(colour).drawText(QRectF(left, y - 20, width, 40), align, text)

    def reserve(self, point: Iterable[float], radius: float) -> None:
        """Keep tags off a marker."""
        x, y = point
        self._taken.append(QRectF(x - radius, y - radius, 2 * radius, 2 * radius))

    def tag(self, point: Iterable[float], text: str, colour: Colour, gap: float = 9.0) -> None:
        """A label beside a point, on the first side where it is in view and hides no other."""
        x, y = point
        if not self.area.contains(x, y):
            return
        lines = text.split("\n")
        width, height = max(map(self.width_of, lines)) + 10, len(lines) * self.line_height + 4
        places = [
            QRectF(
                x + side * (gap + width / 2) - width / 2,
                y + step * (gap / 2 + height / 2) - height / 2,
                width,
                height,
            )
            for step in (0, -1, 1, -2, 2)
            for side in ((1, -1, 0) if step else (1, -1))
        ]
        inside = [place for place in places if self.area.contains(place)] or places
        box = next((p for p in inside if not any(map(p.intersects, self._taken))), inside[0])
        self._taken.append(box)
        boxed = len(lines) > 1
        fill = faded(self.theme.raised, 0.96) if boxed else faded(self.theme.canvas, 0.72)
        self.use(self.theme.line if boxed else None, fill=fill).drawRoundedRect(box, 4, 4)
        self.use(colour).drawText(box.adjusted(5, 0, 0, 0), LEFT, text)

    def key(self, x: float, y: float, entries: Iterable[KeyEntry]) -> float:
        """A row of a legend. Returns where it ends."""
        for mark, colour, text in entries:
            if x + 18 + self.width_of(text) > self.area.right():
                break
            if mark == "solid" or mark == "dashed":
                style = Qt.PenStyle.DotLine if mark == "dashed" else Qt.PenStyle.SolidLine
                self.line([(x, y), (x + 14, y)], colour, 2, style)
                x += 6
            elif mark == "cloud":
                self.dots(np.array([(x + 1, y + 2), (x + 4, y - 3), (x + 7, y + 2)]), 1.5, colour)
            else:
                self.mark(mark, (x + 4, y), 5, colour)
            self.text(x + 12, y, text, self.theme.muted)
            x += 24 + self.width_of(text)
        return x
