"""The values of a plot at a place, in words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.canvas import nearest

_NEAR_PX = 10
_MOST_LINES = 8


@dataclass(frozen=True, eq=False)
class Trace:
    """A curve or a set of points."""

    name: str
    x: Array
    y: Array
    values: Array
    """What is read out: `y`, unless that is shifted into a lane."""
    joined: bool

    def spans(self, x: float) -> bool:
        """Whether it is a curve with one value there."""
        inside = self.joined and len(self.x) > 1 and self.x[0] <= x <= self.x[-1]
        return bool(inside and (np.diff(self.x) >= 0).all())


def _figure(value: float, per_px: float) -> str:
    """With a digit more than a pixel resolves."""
    decimals = min(max(math.ceil(-math.log10(per_px or 1)) + 1, 0), 9)
    return f"{value:,.{decimals}f}" if abs(value) >= 1e5 else f"{value:.{decimals}f}"


def read_out(traces: Sequence[Trace], labels: tuple[str, str], place: QPointF, pixel: Array) -> str:
    """A point that is near, or else every curve at that x, or else the place itself.

    `pixel` is the width and height of one, in the plot's units.
    """
    x_label, y_label = labels[0] or "x", labels[1] or "y"

    def text(x: float, *values: tuple[str, float]) -> str:
        lines = [f"{name}: {_figure(value, pixel[1])}" for name, value in values[:_MOST_LINES]]
        return "\n".join([f"{x_label}: {_figure(x, pixel[0])}", *lines])

    for trace in reversed([each for each in traces if not each.joined]):
        offsets = (np.column_stack([trace.x, trace.y]) - place.toTuple()) / pixel
        if (row := nearest(offsets, QPointF(), _NEAR_PX)) is not None:
            return f"{trace.name}\n{text(trace.x[row], (y_label, trace.values[row]))}".lstrip()
    values = [
        (trace.name or y_label, float(np.interp(place.x(), trace.x, trace.values)))
        for trace in traces
        if trace.spans(place.x())
    ]
    values = [(name, value) for name, value in values if math.isfinite(value)]
    return text(place.x(), *(values or [(y_label, place.y())]))
