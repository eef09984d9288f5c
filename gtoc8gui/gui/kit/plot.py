"""A pyqtgraph plot in the window's theme."""

import html
from collections.abc import Callable
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor

from gtoc8gui.gui.kit.canvas import Colour, nearest
from gtoc8gui.gui.kit.theme import Theme, faded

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
        self.getPlotItem().setContentsMargins(2, 8, 10, 2)
        self._legend = self.addLegend(offset=(8, 4), verSpacing=-6)
        self.scene().sigMouseClicked.connect(self._click)

    def reset(self, theme: Theme, x_label: str, y_label: str) -> None:
        self.clear()
        self.setBackground(theme.canvas)
        self._legend.setLabelTextColor(theme.text)
        self._legend.setBrush(faded(theme.canvas, 0.75))
        for side, text in (("bottom", x_label), ("left", y_label)):
            axis = self.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(theme.line)
            axis.setTextPen(theme.muted)
            axis.setTickPen(theme.muted)
            axis.setStyle(maxTickLevel=0)
            axis.setTickDensity(1.5)
            axis.setLabel(html.escape(text), color=theme.muted)
            axis.showLabel(bool(text))
            axis.setGrid(36)

    def curve(
        self,
        x: ArrayLike,
        y: ArrayLike,
        colour: Colour,
        name: str = "",
        width: float = 1.6,
        dashed: bool = False,
    ) -> Any:
        few = np.size(x) <= _FEW_POINTS
        style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
        pen = pg.mkPen(QColor(colour), width=width if few else 1, style=style)
        item = pg.PlotCurveItem(
            np.asarray(x, float),
            np.asarray(y, float),
            pen=pen,
            connect="finite",
            antialias=True,
            name=html.escape(name) or None,
        )
        self.addItem(item)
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
    ) -> Any:
        item = pg.ScatterPlotItem(
            np.asarray(x, float),
            np.asarray(y, float),
            pen=pg.mkPen(QColor(colour), width=1.5) if hollow else None,
            brush=None if hollow else QColor(colour),
            size=size,
            symbol=symbol,
            antialias=True,
            name=html.escape(name) or None,
        )
        self.addItem(item)
        return item

    def level(self, value: float, colour: Colour, text: str, at: float = 0.02) -> None:
        """A labelled horizontal line, such as a limit; `at` is the label's place along it."""
        anchors = [(0.0 if at < 0.5 else 1.0, 1.0)] * 2
        pen = pg.mkPen(QColor(colour), style=Qt.PenStyle.DashLine)
        options = {"color": colour, "position": at, "anchors": anchors}
        self.addItem(pg.InfiniteLine(value, 0, pen, label=text, labelOpts=options))

    def note(self, x: float, y: float, text: str, colour: Colour) -> None:
        item = pg.TextItem(text, QColor(colour), anchor=(0.5, 0.9))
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
