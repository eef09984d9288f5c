"""Telling a click from a drag, and reading the wheel and the keys, the same way in every view."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent

ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
"""Steps to the right and down, as pixels count."""
ZOOM_KEYS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
"""Steps inwards."""
SHOW_ALL_KEY = Qt.Key.Key_Backspace
_CLICK_PX = 4


class Drag:
    """From a press of the mouse to its release."""

    def __init__(self, press: QMouseEvent) -> None:
        self.start = self._last = press.position()
        self.plain = press.button() == Qt.MouseButton.LeftButton and not press.modifiers()
        self.moved = False

    def step(self, move: QMouseEvent) -> tuple[float, float] | None:
        """Pixels right and down since the last step, or None while this may still be a click."""
        self.moved |= (move.position() - self.start).manhattanLength() > _CLICK_PX
        if not self.moved:
            return None
        step, self._last = move.position() - self._last, move.position()
        return step.x(), step.y()


def shifted(event: QKeyEvent) -> bool:
    return bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)


def zoom_factor(event: QWheelEvent) -> float:
    return 1.25 ** (event.angleDelta().y() / 120)
