"""What is drawn on a page, in points (1/72 inch) from its lower left corner."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.core.round_steps import round_step, ticks_every

GREY, FAINT, BLACK = LIGHT.muted, LIGHT.line, "#000000"
POINTS_AN_INCH = 72
Span = tuple[float, float]
Alignment = Literal["left", "center", "right"]

_TICK_PT, _LEAST_TICK_GAP_PT = 3.5, 24


@dataclass(frozen=True, eq=False)
class PaperText:
    points: ArrayLike
    """One point, on the baseline."""
    text: str
    size_pt: float
    colour: str = BLACK
    align: Alignment = "left"
    bold: bool = False
    turn_deg: float = 0


@dataclass(frozen=True, eq=False)
class PaperLine:
    points: ArrayLike
    colour: str
    width_pt: float
    dashed: bool = False
    opacity: float = 1


@dataclass(frozen=True, eq=False)
class PaperDots:
    points: ArrayLike
    colour: str
    size_pt: float
    shape: Literal["dot", "ring", "star"] = "dot"


@dataclass(frozen=True, eq=False)
class PaperPatch:
    points: ArrayLike
    colour: str
    opacity: float = 1


Stroke = PaperText | PaperLine | PaperDots | PaperPatch


def points_of(stroke: Stroke) -> Array:
    return np.asarray(stroke.points, dtype=float).reshape(-1, 2)


def rectangle(across: Span, up: Span) -> list[Span]:
    """Its outline, closed."""
    return [(across[i], up[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))]


@dataclass(frozen=True, eq=False)
class PaperInset:
    """Strokes that are cut off at the edge of a box."""

    across_pt: Span
    up_pt: Span
    strokes: Sequence[Stroke]


PaperMark = Stroke | PaperInset


@dataclass(frozen=True)
class PaperAxis:
    span_pt: Span
    values: Span
    label: str = ""
    step: float = 0
    """Between ticks; 0 leaves it to the room that there is."""

    def place_pt(self, values: ArrayLike) -> Array:
        (low, high), (start_pt, end_pt) = self.values, self.span_pt
        return start_pt + (np.asarray(values) - low) * ((end_pt - start_pt) / (high - low))

    def ticks(self) -> list[tuple[float, str]]:
        (low, high), (start_pt, end_pt) = self.values, self.span_pt
        step = self.step or round_step((high - low) * _LEAST_TICK_GAP_PT / (end_pt - start_pt))
        return [(float(self.place_pt(x)), label) for x, label in ticks_every(step, low, high)]


@dataclass(frozen=True)
class PaperChart:
    x: PaperAxis
    y: PaperAxis

    def plot(self, strokes: Iterable[Stroke]) -> PaperInset:
        """From strokes whose points are in the chart's own values."""
        placed = []
        for stroke in strokes:
            x, y = points_of(stroke).T
            points = np.column_stack([self.x.place_pt(x), self.y.place_pt(y)])
            placed.append(replace(stroke, points=points))
        return PaperInset(self.x.span_pt, self.y.span_pt, placed)

    def frame(self, title: str = "") -> list[Stroke]:
        """With its ticks and labels."""
        (left, right), (bottom, top) = self.x.span_pt, self.y.span_pt
        strokes: list[Stroke] = [
            PaperLine(rectangle(self.x.span_pt, self.y.span_pt), FAINT, 0.8),
            PaperText((left, top + 6), title, 9),
            PaperText(((left + right) / 2, bottom - 25), self.x.label, 8, align="center"),
            PaperText(
                (left - 33, (bottom + top) / 2), self.y.label, 8, align="center", turn_deg=90
            ),
        ]
        for x, label in self.x.ticks():
            strokes.append(PaperLine([(x, bottom), (x, bottom - _TICK_PT)], GREY, 0.8))
            strokes.append(PaperText((x, bottom - 13), label, 7, align="center"))
        for y, label in self.y.ticks():
            strokes.append(PaperLine([(left, y), (left - _TICK_PT, y)], GREY, 0.8))
            strokes.append(PaperText((left - 7, y - 2.5), label, 7, align="right"))
        return strokes
