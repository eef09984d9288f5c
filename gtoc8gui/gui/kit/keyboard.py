"""Who gets a key, the widget with the focus or the window's shortcuts, and where Tab goes."""

from collections.abc import Iterator
from functools import cmp_to_key

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSlider,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QWidget,
)

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
ENTER_KEYS = (_Key.Key_Return, _Key.Key_Enter)
TAB_REASONS = (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
_OWN_KEYS = (
    (QAbstractButton | QComboBox, (_Key.Key_Space,)),
    (QAbstractSlider | QAbstractItemView | QComboBox, (_Key.Key_Home, _Key.Key_End)),
)
"""Keys that a kind of widget needs for itself, though they are shortcuts too."""
_FIELD_LETTERS = (_Key.Key_A, _Key.Key_C, _Key.Key_V, _Key.Key_X)
_HISTORY_LETTERS = (_Key.Key_Y, _Key.Key_Z)


def _for_the_window(event: QKeyEvent) -> bool:
    """On X11 a field would take Ctrl+E, Ctrl+K and others, to move about as in Emacs."""
    key, modifiers = event.key(), event.modifiers()
    if not (modifiers & _Modifier.ControlModifier and _Key.Key_A <= key <= _Key.Key_Z):
        return False
    editing = key in _FIELD_LETTERS and modifiers == _Modifier.ControlModifier
    return not (editing or key in _HISTORY_LETTERS)


class KeyRouter(QObject):
    """It watches only the widget with the focus: a filter on the application would slow all."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, old: QWidget | None, new: QWidget | None) -> None:
        if old:
            old.removeEventFilter(self)
        if new:
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent):
            return False
        if event.type() == QEvent.Type.ShortcutOverride:
            if isinstance(watched, QLineEdit | QAbstractSpinBox):
                return _for_the_window(event)
            if any(isinstance(watched, kind) and event.key() in keys for kind, keys in _OWN_KEYS):
                event.accept()
                return True
        elif event.type() == QEvent.Type.KeyPress and event.key() in ENTER_KEYS:
            return _press_with_enter(watched)
        return False


def _press_with_enter(widget: QObject) -> bool:
    """In a dialog, Enter on a tick box is still for the default button."""
    if not isinstance(widget, QAbstractButton):
        return False
    if isinstance(widget.window(), QDialog) and not isinstance(widget, QPushButton):
        return False
    widget.click()
    return True


def finish_typing() -> None:
    """So that a value that is still being typed counts. The focus stays where it is."""
    line = QApplication.focusWidget()
    if isinstance(line, QLineEdit) and line.isModified():
        line.editingFinished.emit()


def _reading_order(one: QWidget, other: QWidget) -> int:
    first, second = one.geometry(), other.geometry()
    side_by_side = first.top() < second.bottom() and second.top() < first.bottom()
    return first.left() - second.left() if side_by_side else first.top() - second.top()


def _in_reading_order(widget: QWidget) -> Iterator[QWidget]:
    yield widget
    children = [
        child
        for child in widget.children()
        if isinstance(child, QWidget) and child.isVisible() and not child.isWindow()
    ]
    for child in sorted(children, key=cmp_to_key(_reading_order)):
        yield from _in_reading_order(child)


def _is_stop(widget: QWidget) -> bool:
    wanted = widget.focusPolicy().value & Qt.FocusPolicy.TabFocus.value
    passes_on = widget.focusProxy() is not None or isinstance(widget, QScrollArea)
    return bool(wanted) and widget.isEnabled() and not passes_on


def move_focus(window: QWidget, forwards: bool) -> bool:
    """For `focusNextPrevChild`. Qt's own order is that in which the widgets happened to be made."""
    widgets = list(_in_reading_order(window))[:: 1 if forwards else -1]
    after = widgets.index(present) + 1 if (present := window.focusWidget()) in widgets else 0
    if stop := next(filter(_is_stop, widgets[after:] + widgets[:after]), None):
        stop.setFocus(TAB_REASONS[not forwards])
    return stop is not None


def focus_first_in(area: QWidget) -> None:
    next(filter(_is_stop, _in_reading_order(area)), area).setFocus(Qt.FocusReason.TabFocusReason)
