"""The pages of a PDF report."""

from __future__ import annotations

import textwrap
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

from gtoc8gui import __version__
from gtoc8gui.core.checks import MARGIN_HEADINGS, Checklist, Judgement, margin_cells
from gtoc8gui.files.paper.marks import FAINT, GREY, POINTS_AN_INCH, PaperLine, PaperMark, PaperText

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

LEFT, RIGHT = 0.09, 0.93
LINE = 0.0145
"""The height of a line of text, as a share of the page."""
WIDTH_PT, HEIGHT_PT = 595.44, 841.68
"""Of A4."""
_BREACHES_SHOWN = 8


class ReportPage:
    """Text that flows down from the top. None of it is read as mathematics."""

    def __init__(self, title: str) -> None:
        self.marks: list[PaperMark] = []
        self.top = 0.94
        self._put(LEFT, textwrap.shorten(title, 55, placeholder="...") or title[:55], size=15)
        self.top -= 2.2 * LINE

    @cached_property
    def figure(self) -> Figure:
        """For charts that `marks` cannot make. Using it adds about two seconds to the report."""
        from matplotlib.figure import Figure

        return Figure((WIDTH_PT / POINTS_AN_INCH, HEIGHT_PT / POINTS_AN_INCH))

    def _put(self, x: float, text: str, size: float = 8.5, **style: Any) -> None:
        self.marks.append(PaperText((x * WIDTH_PT, self.top * HEIGHT_PT), text, size, **style))

    def heading(self, text: str) -> None:
        self.top -= 0.8 * LINE
        self._put(LEFT, text, 10, bold=True)
        self.top -= 1.3 * LINE

    def paragraph(self, text: str, max_lines: int = 4) -> None:
        for line in textwrap.wrap(text, 108, max_lines=max_lines, placeholder=" ..."):
            self._put(LEFT, line)
            self.top -= LINE

    def facts(self, facts: Mapping[str, str]) -> None:
        for name, value in facts.items():
            self._put(LEFT, name, colour=GREY)
            for line in textwrap.wrap(value, 82, max_lines=3, placeholder=" ..."):
                self._put(0.28, line)
                self.top -= LINE

    def table(
        self, columns: dict[str, float], rows: Sequence[Sequence[str]], line: float = LINE
    ) -> None:
        """`columns` gives each heading's left edge or, if negative, its right edge."""
        for index, row in enumerate([list(columns), *rows]):
            for edge, cell in zip(columns.values(), row, strict=True):
                align = "right" if edge < 0 else "left"
                self._put(abs(edge), cell, 7.5, align=align, bold=index == 0)
            if index == 0:
                ends = [(x * WIDTH_PT, (self.top - 0.004) * HEIGHT_PT) for x in (LEFT, RIGHT)]
                self.marks.append(PaperLine(ends, FAINT, 0.6))
            self.top -= line if index else LINE


def pdf_bytes(title: str, pages: Sequence[ReportPage]) -> bytes:
    creator, corner = f"gtoc8 {__version__}", (RIGHT * WIDTH_PT, 0.03 * HEIGHT_PT)
    for number, page in enumerate(pages, 1):
        footer = f"{creator}    {number} of {len(pages)}"
        page.marks.append(PaperText(corner, footer, 7, GREY, "right"))
    if any("figure" in vars(page) for page in pages):
        from gtoc8gui.files.paper.with_matplotlib import add_marks, figures_as_pdf

        for page in pages:
            add_marks(page.figure, page.marks)
        return figures_as_pdf(title, creator, [page.figure for page in pages])
    from gtoc8gui.files.paper.with_reportlab import marks_as_pdf

    return marks_as_pdf(title, creator, (WIDTH_PT, HEIGHT_PT), [page.marks for page in pages])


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
