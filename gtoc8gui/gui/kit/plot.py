"""A pyqtgraph plot in the window's theme."""

import html
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QSize, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QLabel

from gtoc8gui.gui.kit.canvas import Colour, nearest
from gtoc8gui.gui.kit.theme import Theme

_FEW_POINTS = 400
"""Beyond this, smooth and thick strokes take too long to paint."""


class Plot(pg.PlotWidget):
    """Drag to pan, scroll to zoom, double-click to see all. Draw anew after `reset`."""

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
        self._entries = []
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
    ) -> pg.PlotCurveItem:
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
        self.add_key("○" if hollow else "◆" if symbol == "d" else "●", colour, name)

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

    def _click(self, event: Any) -> None:
        box = self.getViewBox()
        if event.double():
            box.enableAutoRange()
        elif box.sceneBoundingRect().contains(event.scenePos()):
            self.clicked.emit(box.mapSceneToView(event.scenePos()))
