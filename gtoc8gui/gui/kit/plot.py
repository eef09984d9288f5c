"""A pyqtgraph plot in the window's theme."""

import html
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QLabel

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.canvas import Colour, nearest
from gtoc8gui.gui.kit.gestures import ARROWS, SHOW_ALL_KEY, ZOOM_KEYS, shifted
from gtoc8gui.gui.kit.keyboard import ENTER_KEYS, TAB_REASONS
from gtoc8gui.gui.kit.readout import Trace, read_out
from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.gui.kit.widgets import label

_FEW_POINTS = 400
"""Beyond this, smooth and thick strokes take too long to paint."""
_KEY_PX, _KEY_ZOOM = 8, 1.25
_READOUT_GAP_PX = 14
_KEY_MARKS = {"o": "●", "d": "◆", "t1": "▲"}
"""By pyqtgraph's symbols."""


class Plot(pg.PlotWidget):
    """Drag to pan, scroll to zoom, double-click to see all. Draw anew after `reset`.

    It reads out the values under the mouse, or under a cross that the arrow keys move.
    """

    clicked = Signal(QPointF)
    """With the place in the plot's own units."""

    def __init__(self, min_height: int = 120) -> None:
        super().__init__(enableMenu=False)
        self.setMinimumHeight(min_height)
        self.setAcceptDrops(False)
        self.hideButtons()
        self.getAxis("left").setTickDensity(1.4)
        self.legend = QLabel(self, textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self._entries: list[str] = []
        self._look: tuple[Theme, str, str] | None = None
        self.readout, self._cross = label(role="readout"), label("+", "heading")
        for each in (self.readout, self._cross):
            each.setParent(self)
            each.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            each.hide()
        self._traced: list[tuple[Any, str, Array | None]] = []
        self._read_px: QPointF | None = None
        self.scene().sigMouseClicked.connect(self._click)

    def sizeHint(self) -> QSize:
        return QSize(200, self.minimumHeight())

    def resizeEvent(self, event: object) -> None:
        super().resizeEvent(event)
        if "legend" in vars(self):  # pyqtgraph calls this from its own __init__
            self._place_legend()
            self.getAxis("bottom").setTickDensity(1.4 if self.width() > 400 else 0.5)

    def add_key(self, mark: str, colour: Colour, name: str) -> None:
        """The legend goes above the plot, where it hides no data."""
        if name:
            words = html.escape(name).replace(" ", "&nbsp;")
            self._entries.append(
                f'<b style="color:{QColor(colour).name()}">{mark}</b>&nbsp;{words}'
            )
            self._place_legend()

    def _place_legend(self) -> None:
        self.legend.setText(" &nbsp; ".join(self._entries))
        width = self.width() - 20
        height = self.legend.heightForWidth(width) if self._entries else 0
        self.legend.setGeometry(10, 5, width, height)
        self.getPlotItem().setContentsMargins(4, height + 10, 10, 2)

    def reset(self, theme: Theme, x_label: str, y_label: str) -> None:
        self.clear()
        self._entries, self._traced = [], []
        self._place_legend()
        self.getAxis("left").setTicks(None)
        if self._look != (theme, x_label, y_label):  # a live plot is reset several times a second
            self._look = theme, x_label, y_label
            self._style_axes(theme, x_label, y_label)

    def _style_axes(self, theme: Theme, x_label: str, y_label: str) -> None:
        self.setBackground(theme.canvas)
        for side, text in (("bottom", x_label), ("left", y_label)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.line)
            axis.setTextPen(theme.muted)
            axis.setTickPen(theme.muted)
            axis.setStyle(maxTickLevel=0)
            axis.setLabel(html.escape(text), color=theme.muted)
            axis.showLabel(bool(text))
            axis.setGrid(30)
        self.getAxis("left").setWidth(
            self.fontMetrics().horizontalAdvance("0" * (8 if y_label else 6))
        )

    def curve(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        name: str = "",
        width: float = 1.6,
        dashed: bool = False,
        values: Array | None = None,
    ) -> pg.PlotCurveItem:
        """`values` are read out in place of `y`."""
        few = np.size(x) <= _FEW_POINTS
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = pg.mkPen(QColor(colour), width=width if few else 1, style=style)
        item = pg.PlotCurveItem(
            np.asarray(x, float),
            np.asarray(y, float),
            pen=pen,
            connect="finite",
            antialias=True,
        )
        self.addItem(item)
        self._traced.append((item, name, values))
        self.add_key("\N{BOX DRAWINGS HEAVY HORIZONTAL}", colour, name)
        return item

    def points(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        name: str = "",
        size: float = 7,
        symbol: str = "o",
        hollow: bool = False,
    ) -> None:
        places = np.column_stack([x, y]).astype(float)
        item = pg.ScatterPlotItem(
            pos=places[np.isfinite(places).all(axis=1)],
            pen=pg.mkPen(QColor(colour), width=1.5) if hollow else None,
            brush=None if hollow else QColor(colour),
            size=size,
            symbol=symbol,
            antialias=True,
        )
        self.addItem(item)
        self._traced.append((item, name, None))
        self.add_key("○" if hollow else _KEY_MARKS[symbol], colour, name)

    def ring_shown(self, x: ArrayLike, y: ArrayLike, theme: Theme, name: str = "On show") -> None:
        """Around the mission on show, among the others that a click would show."""
        self.points(x, y, theme.text, name, size=16, hollow=True)

    def level(self, value: float, colour: Colour, text: str, at: float = 0.02) -> None:
        """A labelled horizontal line, such as a limit; `at` is the label's place along it."""
        anchors = [(0.0 if at < 0.5 else 1.0, 0.5)] * 2
        pen = pg.mkPen(QColor(colour), style=Qt.PenStyle.DashLine)
        options = {
            "color": colour,
            "position": at,
            "anchors": anchors,
            "fill": self.backgroundBrush(),
        }
        self.addItem(pg.InfiniteLine(value, 0, pen, label=text, labelOpts=options))

    def note(self, x: float, y: float, text: str, colour: Colour, align: float = 0.5) -> None:
        """Text above a place, with the share `align` of its width to the left of it."""
        item = pg.TextItem(text, QColor(colour), anchor=(align, 0.9))
        item.setPos(x, y)
        self.addItem(item, ignoreBounds=True)

    def cursor_line(self, colour: Colour) -> Callable[[float], None]:
        """Adds a vertical line and returns what moves it."""
        line = pg.InfiniteLine(pen=pg.mkPen(QColor(colour)))
        self.addItem(line, ignoreBounds=True)
        return line.setPos

    def point_near(self, x: ArrayLike, y: ArrayLike, place: QPointF) -> int | None:
        """Which of some points a click at `place` hits."""
        pixel = np.array(self.getViewBox().viewPixelSize())
        return nearest((np.column_stack([x, y]) - place.toTuple()) / pixel, QPointF(), 12)

    def traces(self) -> list[Trace]:
        """What is read out. A subclass may leave out its background."""
        return [
            Trace(name, x, y, y if values is None else values, isinstance(item, pg.PlotCurveItem))
            for item, name, values in self._traced
            for x, y in [item.getData()]
        ]

    def place_at(self, pixel: QPointF) -> QPointF:
        """In the plot's own units."""
        return self.getViewBox().mapSceneToView(self.mapToScene(pixel.toPoint()))

    def words_at(self, place: QPointF) -> str:
        """What is read out there."""
        assert self._look
        sizes = np.array(self.getViewBox().viewPixelSize())
        return read_out(self.traces(), self._look[1:], place, sizes)

    def _read_out(self, pixel: QPointF | None, crossed: bool = False) -> None:
        box = self.getViewBox()
        inside = pixel is not None and self._look and box.sceneBoundingRect().contains(pixel)
        self._read_px = pixel if inside else None
        self.readout.setVisible(bool(inside))
        self._cross.setVisible(bool(inside) and crossed)
        if not (inside and pixel is not None and self._look):
            return
        self.readout.setText(self.words_at(self.place_at(pixel)))
        for each in (self.readout, self._cross):
            each.adjustSize()
        self._cross.move(pixel.toPoint() - self._cross.rect().center())
        left, top = round(pixel.x()) + _READOUT_GAP_PX, round(pixel.y()) + _READOUT_GAP_PX
        if left + self.readout.width() > self.width():
            left -= self.readout.width() + 2 * _READOUT_GAP_PX
        self.readout.move(max(left, 0), max(min(top, self.height() - self.readout.height()), 0))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        self._read_out(None if event.buttons() else event.position())

    def leaveEvent(self, event: object) -> None:
        super().leaveEvent(event)
        self._read_out(None)

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() in TAB_REASONS:
            self._read_out(self.getViewBox().sceneBoundingRect().center(), crossed=True)

    def focusOutEvent(self, event: object) -> None:
        super().focusOutEvent(event)
        self._read_out(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Shift makes an arrow's step one pixel, and Enter clicks."""
        key, box = Qt.Key(event.key()), self.getViewBox()
        pixel = self._read_px or box.sceneBoundingRect().center()
        if key in ARROWS:
            moved = pixel + QPointF(*ARROWS[key]) * (1 if shifted(event) else _KEY_PX)
            self._read_out(moved if box.sceneBoundingRect().contains(moved) else pixel, True)
        elif key in ZOOM_KEYS:
            box.scaleBy([_KEY_ZOOM ** -ZOOM_KEYS[key]] * 2, self.place_at(pixel))
        elif key in ENTER_KEYS and self._read_px:
            self.clicked.emit(self.place_at(pixel))
        elif key == SHOW_ALL_KEY:
            box.enableAutoRange()
        else:
            event.ignore()

    def _click(self, event: Any) -> None:
        box = self.getViewBox()
        if event.double():
            box.enableAutoRange()
        elif box.sceneBoundingRect().contains(event.scenePos()):
            self.clicked.emit(box.mapSceneToView(event.scenePos()))
