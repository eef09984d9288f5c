"""Values over a grid, to be drawn as colours and contours in the window or on paper."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.palette import Ink, Palette

Extent = tuple[float, float, float, float]
"""Left, right, bottom and top."""

# From the least value to the greatest. All are pale enough for contours to show in either theme.
_RAMP = (("good", 0.72), ("accent", 0.46), ("accent", 0.09))
RULED_OUT = ("muted", 0.3)


@dataclass(frozen=True, eq=False)
class GridAxis:
    title: str
    values: Array
    """In equal steps."""
    calendar: bool = False
    """What is drawn along it is an MJD."""

    @property
    def step(self) -> float:
        return float(self.values[1] - self.values[0]) if len(self.values) > 1 else 1.0

    @property
    def edges(self) -> tuple[float, float]:
        return float(self.values[0]) - self.step / 2, float(self.values[-1]) + self.step / 2

    def nearest(self, value: float) -> int:
        return int(np.clip(round((value - self.values[0]) / self.step), 0, len(self.values) - 1))

    def covering(self, low: float, high: float, most: int) -> slice:
        """About `most` values or fewer, which reach a little past both ends."""
        first, last = self.nearest(low), self.nearest(high)
        stride = math.ceil((last - first + 1) / most)
        return slice(max(first // stride - 1, 0) * stride, last + 2 * stride, stride)


@dataclass(frozen=True, eq=False)
class GridValues:
    name: str
    unit: str
    values: Array
    """By x and then y. NaN leaves a cell empty."""
    ends: tuple[float, float]
    """The range that gets colours and contours."""
    ink: Ink = "text"
    dashed: bool = False

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}"


@dataclass(frozen=True, eq=False)
class HeatGrid:
    x: GridAxis
    y: GridAxis
    colouring: GridValues
    contours: tuple[GridValues, ...]
    allowed: Mask
    """The other cells are grey."""
    shear: float = 0.0
    """A cell is drawn at a height of y + shear * x. It is 0 or more."""

    @property
    def extent(self) -> Extent:
        (left, right), (low, high) = self.x.edges, self.y.edges
        return left, right, low + self.shear * left, high + self.shear * right

    def drawn_at(self, x: ArrayLike, y: ArrayLike) -> Array:
        return np.stack([x, np.add(y, np.multiply(self.shear, x))], axis=-1)

    def part(self, view: Extent, columns: int, rows: int) -> "HeatGrid":
        """The cells in view, thinned to about that many."""
        left, right, bottom, top = view
        across = self.x.covering(left, right, columns)
        up = self.y.covering(bottom - self.shear * right, top - self.shear * left, rows)
        colouring, *contours = (
            replace(each, values=each.values[across, up])
            for each in (self.colouring, *self.contours)
        )
        x, y = (
            replace(self.x, values=self.x.values[across]),
            replace(self.y, values=self.y.values[up]),
        )
        return HeatGrid(x, y, colouring, tuple(contours), self.allowed[across, up], self.shear)

    def image(self, palette: Palette) -> NDArray[np.uint8]:
        """RGBA, with a row for each y."""
        values, (low, high), colours = self.colouring.values, self.colouring.ends, ramp(palette)
        shares = np.clip(np.nan_to_num((values - low) / (high - low)), 0, 1)
        rgb = colours[np.rint(shares * (len(colours) - 1)).astype(int)]
        rgb[~self.allowed] = palette.rgb(*RULED_OUT)
        rgba = np.dstack([rgb, np.where(np.isnan(values), 0, 255)])
        return np.ascontiguousarray(rgba.transpose(1, 0, 2), np.uint8)


def ramp(palette: Palette) -> NDArray[np.uint8]:
    """256 rows of RGB."""
    stops = np.array([palette.rgb(*stop) for stop in _RAMP])
    places = np.linspace(0, len(stops) - 1, 256)
    channels = [np.interp(places, range(len(stops)), channel) for channel in stops.T]
    return np.column_stack(channels).astype(np.uint8)
