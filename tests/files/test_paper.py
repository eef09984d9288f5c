"""Both painters put marks where a chart says, as a PDF reader shows them."""

import subprocess

import numpy as np
import pytest
from PIL import Image

from gtoc8gui.files.paper import marks
from gtoc8gui.files.report import HEIGHT_PT, ReportPage, pdf_bytes
from tests.files.poppler import pdf_text

RED, GREEN, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)


@pytest.mark.parametrize("with_figure", [False, True])
def test_marks_are_placed_cut_off_and_readable(with_figure, tmp_path):
    page = ReportPage("Sérsic Ω 星 \N{ROCKET} (a\\b) $x^$")
    chart = marks.PaperChart(
        marks.PaperAxis((100, 300), (0, 2000), "Days"), marks.PaperAxis((100, 200), (-1, 1))
    )
    strokes = [
        marks.PaperPatch(marks.rectangle((0, 500), (-1, 0)), "#ff0000"),
        marks.PaperLine([(1000, 0.5), (4000, 0.5)], "#00ff00", 6),
        marks.PaperDots([(1000, -0.5), (np.nan, 0), (1e300, 0)], "#0000ff", 10),
        marks.PaperDots((1500, -0.5), "#0000ff", 20, "ring"),
        marks.PaperDots([], "#0000ff", 10, "star"),
    ]
    page.marks += [chart.plot(strokes), *chart.frame("A title")]
    if with_figure:
        page.figure.text(0.5, 0.5, "matplotlib")
    (path := tmp_path / "page.pdf").write_bytes(content := pdf_bytes("Title", [page]))
    assert (b"Matplotlib" in content) == with_figure

    subprocess.run(["pdftoppm", "-r", "72", "-png", "-singlefile", path, tmp_path / "page"])
    with Image.open(tmp_path / "page.png") as image:
        places = (125, 125), (290, 175), (310, 175), (200, 125), (250, 125)
        colours = [image.getpixel((x, round(HEIGHT_PT - y))) for x, y in places]
    assert colours == [RED, GREEN, WHITE, BLUE, WHITE]
    text = pdf_text(path)
    assert all(words in text for words in ("Sérsic Ω", "(a\\b) $x^$", "A title", "1,500", "Days"))
