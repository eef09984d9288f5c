"""Labelled contour lines on a canvas."""

from collections.abc import Callable, Iterator

import contourpy
import numpy as np
from PySide6.QtCore import QRectF, Qt

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.heat_grid import GridValues, HeatGrid
from gtoc8gui.gui.kit.canvas import CENTRE, DASHED, Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.ticks import number_ticks

# A quantity gets fewer levels until its lines cover no more than this share of the plot.
_MOST_LEVELS, _MOST_COVER = (8, 4, 2), 0.06
_LEAST_LABELLED_PX = 50
# Where along its line a label is tried, in this order.
_LABEL_SHARES = (0.5, 0.25, 0.75, 0.1, 0.9, 0.38, 0.62)


def paint_contours(
    brush: Brush, grid: HeatGrid, to_px: Callable[[Array, Array], Array], area: QRectF
) -> list[tuple[str, str]]:
    """`to_px` takes x and y. Returns the quantity's name and the text of each label painted."""
    traced = []
    for quantity in grid.contours:
        for most in _MOST_LEVELS:
            lines = [(text, to_px(*line)) for text, line in _trace(grid, quantity, most)]
            length_px = sum(_length_px(_inside(points, area)) for _, points in lines)
            if length_px <= _MOST_COVER * area.width() * area.height():
                break
        traced += [(quantity, text, points) for text, points in lines]
    for quantity, _, points in traced:
        style = DASHED if quantity.dashed else Qt.PenStyle.SolidLine
        brush.line(points, faded(brush.theme.colour(quantity.ink), 0.85), style=style)
    taken: list[QRectF] = []
    labels = []
    for quantity, text, points in traced:
        boxes = _label_boxes(points, brush.width_of(text) + 5, brush.line_height - 3, area)
        if box := next((x for x in boxes if not any(map(x.intersects, taken))), None):
            taken.append(box.adjusted(-4, -3, 4, 3))
            brush.use(None, fill=faded(brush.theme.canvas, 0.8)).drawRoundedRect(box, 3, 3)
            brush.text(*box.center().toTuple(), text, brush.theme.colour(quantity.ink), CENTRE)
            labels.append((quantity.name, text))
    return labels


def _trace(
    grid: HeatGrid, quantity: GridValues, most: int
) -> Iterator[tuple[str, tuple[Array, Array]]]:
    """Levels suit the values in view, so that zooming in brings finer ones."""
    known = quantity.values[np.isfinite(quantity.values)]
    if min(quantity.values.shape) < 2 or not known.size:
        return
    low, high = float(known.min()), float(known.max())
    if low < quantity.ends[1]:
        high = min(high, quantity.ends[1])
    if high <= low:
        return
    tracer = contourpy.contour_generator(grid.x.values, grid.y.values, quantity.values.T)
    for level, text in number_ticks(low, high, most):
        for line in map(np.asarray, tracer.lines(level)):
            yield text, (line[:, 0], line[:, 1])


def _label_boxes(points: Array, width: float, height: float, area: QRectF) -> Iterator[QRectF]:
    seen = _inside(points, area.adjusted(width / 2, height / 2, -width / 2, -height / 2))
    if _length_px(seen) >= _LEAST_LABELLED_PX:
        for share in _LABEL_SHARES:
            middle = seen[int(share * len(seen))]
            yield QRectF(middle[0] - width / 2, middle[1] - height / 2, width, height)


def _inside(points: Array, area: QRectF) -> Array:
    x, y = points.T
    return points[(x > area.left()) & (x < area.right()) & (y > area.top()) & (y < area.bottom())]


def _length_px(points: Array) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())
