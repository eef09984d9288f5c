"""Marks on a matplotlib figure: for a picture, or beside charts that only matplotlib can draw."""

import io
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from matplotlib.artist import Artist
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, TransformedBbox

from gtoc8gui.files.paper import marks
from gtoc8gui.files.paper.marks import POINTS_AN_INCH, PaperInset, PaperMark, Stroke


def add_marks(figure: Figure, drawn: Iterable[PaperMark]) -> list[Artist]:
    to_figure = Affine2D().scale(1 / POINTS_AN_INCH) + figure.dpi_scale_trans
    artists: list[Artist] = []
    for mark in drawn:
        if isinstance(mark, PaperInset):
            box = Bbox(list(zip(mark.across_pt, mark.up_pt, strict=True)))
            for artist in add_marks(figure, mark.strokes):
                artist.set_clip_box(TransformedBbox(box, to_figure))
                artists.append(artist)
        else:
            artists.append(artist := _artist(mark))
            artist.set(transform=to_figure, zorder=1)
            figure.add_artist(artist)
    return artists


def _artist(stroke: Stroke) -> Artist:
    points, colour = marks.points_of(stroke), stroke.colour
    x, y = points.T
    match stroke:
        case marks.PaperText():
            text = Text(x[0], y[0], stroke.text, color=colour, ha=stroke.align, parse_math=False)
            text.set(size=stroke.size_pt, weight="bold" if stroke.bold else "normal")
            text.set(rotation=stroke.turn_deg, rotation_mode="anchor")
            return text
        case marks.PaperLine():
            style = "--" if stroke.dashed else "-"
            return Line2D(x, y, color=colour, lw=stroke.width_pt, ls=style, alpha=stroke.opacity)
        case marks.PaperDots():
            dots = Line2D(x, y, color=colour, ls="", marker="*" if stroke.shape == "star" else "o")
            dots.set(ms=stroke.size_pt, **{"mfc": "none"} if stroke.shape == "ring" else {"mew": 0})
            return dots
        case marks.PaperPatch():
            return Polygon(points, facecolor=colour, alpha=stroke.opacity, linewidth=0)


@contextmanager
def missing_letters_as_boxes() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def figures_as_pdf(title: str, creator: str, figures: Iterable[Figure]) -> bytes:
    buffer = io.BytesIO()
    metadata = {"Title": title, "Creator": creator, "CreationDate": None}
    with missing_letters_as_boxes(), PdfPages(buffer, metadata=metadata) as pdf:
        for figure in figures:
            pdf.savefig(figure, dpi=200)
    return buffer.getvalue()
