"""Line icons on a grid of 24, drawn in the theme's colours at any pixel ratio."""

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from gtoc8gui.gui.kit.theme import Theme


def _circle(x: float, y: float, radius: float) -> str:
    half = f"a{radius} {radius} 0 1 0"
    return f"M{x - radius} {y}{half} {2 * radius} 0{half} {-2 * radius} 0"


_OUTLINES = {
    "mission": _circle(12, 12, 9) + "M12 11v6M12 7.4v.2",
    "table": "M4 5h16v14H4zM4 10h16M4 14.5h16M10 5v14",
    "triangle": "M10 4l11 15H3zM10 4v15",
    "plots": "M4 4v16h16M7.5 15l4-6 3 3.5L20 6",
    "checks": "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM8.5 12l2.5 2.5 4.5-5",
    "scenario": "M4 7h8m5 0h3M4 17h3m5 0h8" + _circle(14.5, 7, 2.5) + _circle(9.5, 17, 2.5),
    "edit": "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
    "formation": _circle(12, 12, 9) + "M12 3l7.8 13.5H4.2z",
    "launch": "M12 12a1.5 1.5 0 0 1 3 0 4 4 0 0 1-8 0 6.5 6.5 0 0 1 13 0c0 4-2.5 7-6 8.5",
    "runs": _circle(12, 13, 8) + "M12 9v4l3 2M9.5 2.5h5",
    "results": "M4 20h16M6 20v-6h4v6M10 20V5h4v15M14 20V10h4v10",
    "play": "M8 5l11 7-11 7z",
    "pause": "M8.5 5v14M15.5 5v14",
    "previous": "M6 6v12M18 6l-8 6 8 6z",
    "next": "M18 6v12M6 6l8 6-8 6z",
    "close": "M7 7l10 10M17 7L7 17",
    "image": "M4 5h16v14H4zM4 16l5-5 4 4 2.5-2.5L20 17M15.5 8.5v.2",
}


def icon(name: str, theme: Theme) -> QIcon:
    result = QIcon()
    for colour, state in ((theme.muted, QIcon.State.Off), (theme.accent, QIcon.State.On)):
        drawing = (
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">'
            f'<path d="{_OUTLINES[name]}" fill="none" stroke="{colour}" stroke-width="1.7" '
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
