"""Pages of marks as a PDF. This takes a tenth of the time that matplotlib needs."""

import functools
import importlib.util
import threading
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from reportlab import rl_config
from reportlab.lib.colors import HexColor
from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from gtoc8gui.astro.jit import Array
from gtoc8gui.files.paper import marks
from gtoc8gui.files.paper.marks import PaperInset, PaperMark, Span

_ROUND = 1
_FAR_PT = 30_000
"""Readers need not take larger numbers."""
_STAR = np.exp(2j * np.pi * np.arange(10) / 10) * np.tile([0.5j, 0.2j], 5)
_FONTS_IN_USE = threading.Lock()  # reportlab's are global
_colour = functools.cache(HexColor)


@functools.cache
def _font(bold: bool) -> str:
    """matplotlib's own, so that all reports look alike. Importing it would take half a second."""
    name, package = "DejaVuSans" + "-Bold" * bold, importlib.util.find_spec("matplotlib")
    assert package and package.origin
    registerFont(TTFont(name, Path(package.origin).parent / f"mpl-data/fonts/ttf/{name}.ttf"))
    return name


def load_fonts() -> None:
    with _FONTS_IN_USE:
        for bold in (False, True):
            _font(bold)


def marks_as_pdf(
    title: str, creator: str, size_pt: Span, pages: Iterable[Iterable[PaperMark]]
) -> bytes:
    rl_config.useA85 = 0  # a coding for mail, which is slow and makes the file larger
    with _FONTS_IN_USE:
        canvas = Canvas(None, size_pt, invariant=True, initialFontName=_font(False))
        canvas.setTitle(title)
        canvas.setCreator(creator)
        canvas.setAuthor("")
        canvas.setSubject("")
        for page in pages:
            canvas.setLineJoin(_ROUND)
            _paint(canvas, page)
            canvas.showPage()
        return canvas.getpdfdata()


def _paint(canvas: Canvas, drawn: Iterable[PaperMark]) -> None:
    for mark in drawn:
        canvas.saveState()
        if isinstance(mark, PaperInset):
            box = np.array(marks.rectangle(mark.across_pt, mark.up_pt))
            canvas.addLiteral(f"{_path(box)} W n")
            _paint(canvas, mark.strokes)
        else:
            points = marks.points_of(mark)
            if len(points := points[np.isfinite(points).all(axis=1)].clip(-_FAR_PT, _FAR_PT)):
                _stroke(canvas, mark, points)
        canvas.restoreState()


def _path(points: Array) -> str:
    """In PDF's own operators, since reportlab formats one number at a time."""
    return ("%.1f %.1f m" + " %.1f %.1f l" * (len(points) - 1)) % tuple(points.ravel().tolist())


def _stroke(canvas: Canvas, stroke: marks.Stroke, points: Array) -> None:
    match stroke:
        case marks.PaperText():
            _write(canvas, stroke, *points[0].tolist())
        case marks.PaperLine():
            canvas.setStrokeColor(_colour(stroke.colour), stroke.opacity)
            canvas.setLineWidth(stroke.width_pt)
            canvas.setDash([3, 1.5] if stroke.dashed else [])
            canvas.addLiteral(f"{_path(points)} S")
        case marks.PaperPatch():
            canvas.setFillColor(_colour(stroke.colour), stroke.opacity)
            canvas.addLiteral(f"{_path(points)} f")
        case marks.PaperDots():
            _dot(canvas, stroke, points)


def _write(canvas: Canvas, text: marks.PaperText, x: float, y: float) -> None:
    canvas.setFillColor(_colour(text.colour))
    canvas.setFont(_font(text.bold), text.size_pt)
    if text.turn_deg:
        canvas.translate(x, y)
        canvas.rotate(text.turn_deg)
        x = y = 0
    share = {"left": 0, "center": 0.5, "right": 1}[text.align]
    canvas.drawString(x - share * canvas.stringWidth(text.text), y, text.text)


def _dot(canvas: Canvas, dots: marks.PaperDots, points: Array) -> None:
    canvas.setStrokeColor(_colour(dots.colour))
    canvas.setFillColor(_colour(dots.colour))
    if dots.shape == "dot":  # a line of no length, with round ends
        canvas.setLineCap(_ROUND)
        canvas.setLineWidth(dots.size_pt)
        ends = tuple(np.hstack([points, points]).ravel().tolist())
        canvas.addLiteral("%.1f %.1f m %.1f %.1f l S\n" * len(points) % ends)
    elif dots.shape == "ring":
        for x, y in points.tolist():
            canvas.circle(x, y, dots.size_pt / 2)
    else:
        outline = dots.size_pt * np.column_stack([_STAR.real, _STAR.imag])
        for point in points:
            canvas.addLiteral(f"{_path(point + outline)} f")
