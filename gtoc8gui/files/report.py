"""The pages of a PDF report. matplotlib is slow to load, so import this only to write one."""

import io
import textwrap
import warnings
from collections.abc import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gtoc8gui import __version__
from gtoc8gui.core.checks import MARGIN_HEADINGS, Checklist, Judgement, margin_cells
from gtoc8gui.core.palette import LIGHT

GREY, FAINT = LIGHT.muted, LIGHT.line
LEFT, RIGHT = 0.09, 0.93
LINE = 0.0145
"""The height of a line of text, as a share of the page."""
_A4_INCHES = (8.27, 11.69)
_BREACHES_SHOWN = 8


class ReportPage:
    """Text that flows down from the top. None of it is read as mathematics."""

    def __init__(self, title: str) -> None:
        self.figure, self.top = Figure(_A4_INCHES), 0.94
        self._put(LEFT, textwrap.shorten(title, 55, placeholder="...") or title[:55], size=15)
        self.top -= 2.2 * LINE

    def _put(self, x: float, text: str, size: float = 8.5, **style: str) -> None:
        self.figure.text(x, self.top, text, style, fontsize=size, parse_math=False)

    def heading(self, text: str) -> None:
        self.top -= 0.8 * LINE
        self._put(LEFT, text, 10, weight="bold")
        self.top -= 1.3 * LINE

    def paragraph(self, text: str, max_lines: int = 4) -> None:
        for line in textwrap.wrap(text, 108, max_lines=max_lines, placeholder=" ..."):
            self._put(LEFT, line)
            self.top -= LINE

    def facts(self, facts: Mapping[str, str]) -> None:
        for name, value in facts.items():
            self._put(LEFT, name, color=GREY)
            for line in textwrap.wrap(value, 82, max_lines=3, placeholder=" ..."):
                self._put(0.28, line)
                self.top -= LINE

    def table(
        self, columns: dict[str, float], rows: Sequence[Sequence[str]], line: float = LINE
    ) -> None:
        """`columns` gives each heading's left edge or, if negative, its right edge."""
        for index, row in enumerate([list(columns), *rows]):
            for edge, cell in zip(columns.values(), row, strict=True):
                weight, align = "normal" if index else "bold", "right" if edge < 0 else "left"
                self._put(abs(edge), cell, 7.5, ha=align, weight=weight)
            if index == 0:
                rule = Line2D([LEFT, RIGHT], [self.top - 0.004] * 2, color=FAINT, linewidth=0.6)
                self.figure.add_artist(rule)
            self.top -= line if index else LINE


def pdf_bytes(title: str, pages: Sequence[ReportPage]) -> bytes:
    buffer = io.BytesIO()
    metadata = {"Title": title, "Creator": f"gtoc8 {__version__}", "CreationDate": None}
    with warnings.catch_warnings(), PdfPages(buffer, metadata=metadata) as pdf:
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it is drawn as a box
        for number, page in enumerate(pages, 1):
            footer = f"gtoc8 {__version__}    {number} of {len(pages)}"
            page.figure.text(RIGHT, 0.03, footer, fontsize=7, color=GREY, ha="right")
            pdf.savefig(page.figure, dpi=200)
    return buffer.getvalue()


def verification_page(verdict: Judgement, method: str) -> ReportPage:
    """The verdict, a paragraph on how it was reached, and the first breaches."""
    page = ReportPage("Verification")
    page.paragraph(verdict.headline)
    page.paragraph(method, 8)
    if verdict.breaches:
        page.heading("Breaches" if len(verdict.breaches) <= _BREACHES_SHOWN else "First breaches")
        for breach in verdict.breaches[:_BREACHES_SHOWN]:
            page.paragraph(str(breach), 2)
    page.heading("Margins on the rules that hold")
    return page


def checklist_page(verdict: Checklist, method: str) -> ReportPage:
    page = verification_page(verdict, method)
    columns = dict(zip(MARGIN_HEADINGS, (LEFT, 0.37, -0.7, -RIGHT), strict=True))
    page.table(columns, [margin_cells(check) for check in verdict.margins])
    return page


def tidy(axes: Axes, title: str = "", x_label: str = "", y_label: str = "") -> None:
    axes.set_title(title, fontsize=9, loc="left", y=1)
    axes.set_xlabel(x_label, fontsize=8)
    axes.set_ylabel(y_label, fontsize=8)
    axes.tick_params(labelsize=7, color=GREY)
    axes.spines[:].set_color(FAINT)
