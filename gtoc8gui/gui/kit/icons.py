"""Line icons on a grid of 24, drawn in the theme's colours at any pixel ratio."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from gtoc8gui.gui.kit.theme import Theme


def circle(x: float, y: float, radius: float) -> str:
    half = f"a{radius} {radius} 0 1 0"
    return f"M{x - radius} {y}{half} {2 * radius} 0{half} {-2 * radius} 0"


PLAY, PAUSE = "M8 5l11 7-11 7z", "M8.5 5v14M15.5 5v14"
PREVIOUS, NEXT = "M6 6v12M18 6l-8 6 8 6z", "M18 6v12M6 6l8 6-8 6z"
CLOSE = "M7 7l10 10M17 7L7 17"
IMAGE = "M4 5h16v14H4zM4 16l5-5 4 4 2.5-2.5L20 17M15.5 8.5v.2"


def icon(outline: str, theme: Theme) -> QIcon:
    """`outline` is an SVG path."""
    result = QIcon()
    for colour, state in ((theme.muted, QIcon.State.Off), (theme.accent, QIcon.State.On)):
        drawing = (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
            f'<path d="{outline}" fill="none" stroke="{colour}" stroke-width="1.7" '
            'stroke-linecap="round" stroke-linejoin="round"/></svg>'
        )
        renderer = QSvgRenderer(QByteArray(drawing.encode()))
        for size in (20, 60):
            pixmap = QPixmap(size, size)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            result.addPixmap(pixmap, QIcon.Mode.Normal, state)
    return result
