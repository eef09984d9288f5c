"""Small widgets and layouts. Labels never read their text as markup: it may be a user's."""

import html
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QPainter, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

STRETCH = None
Part = QWidget | QLayout | None
WidgetT = TypeVar("WidgetT", bound=QWidget)


def set_role(widget: QWidget, role: str) -> None:
    """The role picks a widget's look from the style sheet."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def label(text: str = "", role: str = "", wrap: bool = False) -> QLabel:
    result = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    result.setProperty("role", role)
    if wrap:
        # A long word, such as a path, must not widen the panel.
        result.setMinimumWidth(1)
        result.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return result


def say(target: QLabel, text: str, role: str = "muted") -> None:
    """Set a line of status, which takes no room while it is empty."""
    target.setText(text)
    set_role(target, role)
    target.setVisible(bool(text))


class ElidedLabel(QLabel):
    """One line of plain text that ends in an ellipsis rather than widen its window.

    It paints the text itself: `setText` would lay the whole window out again at every frame.
    """

    def __init__(self, role: str = "") -> None:
        super().__init__(" ")
        self.setProperty("role", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._line = ""

    def text(self) -> str:
        return self._line

    def show_text(self, text: str) -> None:
        self._line = " ".join(text.split())
        self.setAccessibleName(self._line)
        self.update()

    def enterEvent(self, event: object) -> None:
        cut = self.fontMetrics().horizontalAdvance(self._line) > self.width()
        self.setToolTip(f"<p>{html.escape(self._line)}</p>" if cut else "")

    def paintEvent(self, event: object) -> None:
        shown = self.fontMetrics().elidedText(self._line, Qt.TextElideMode.ElideRight, self.width())
        with QPainter(self) as painter:
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignVCenter, shown)


def button(text: str, action: Callable[[], object], tip: str = "", role: str = "") -> QPushButton:
    result = QPushButton(text, autoDefault=False)
    result.setToolTip(tip)
    result.setProperty("role", role)
    result.clicked.connect(lambda: action())
    return result


def tool(text: str, action: Callable[[], object], tip: str, checkable: bool = False) -> QToolButton:
    """A flat button for the bar of a view."""
    result = QToolButton()
    result.setText(text)
    result.setToolTip(tip)
    result.setAccessibleName(text or tip)
    result.setCheckable(checkable)
    result.clicked.connect(lambda: action())
    return result


class Choice(QComboBox):
    """A list of labelled values. Scrolling past it in a long form does not change it."""

    def __init__(self, options: Iterable[tuple[str, object]] = (), tip: str = "") -> None:
        super().__init__(maxVisibleItems=16)
        self.setToolTip(tip)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._values: list[object] = []
        self.offer(options)

    def offer(self, options: Iterable[tuple[str, object]]) -> None:
        pairs = list(options)
        self._values = [value for _, value in pairs]
        self.clear()
        self.addItems([text for text, _ in pairs])

    def shrinkable(self) -> "Choice":
        """For long entries, which must not widen the panel."""
        self.setSizeAdjustPolicy(self.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        return self

    @property
    def value(self) -> Any:
        return self._values[self.currentIndex()] if self.currentIndex() >= 0 else None

    def show_value(self, value: object) -> None:
        self.setCurrentIndex(self._values.index(value) if value in self._values else -1)

    def on_pick(self, action: Callable[[Any], object]) -> None:
        """Called for the user's picks only."""
        self.activated.connect(lambda _: action(self.value))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class Entry(QLineEdit):
    """A line of text that leaves Undo and Redo to the window, unless it is being typed in."""

    escaped = Signal()

    def __init__(self, tip: str = "", placeholder: str = "") -> None:
        super().__init__(placeholderText=placeholder, maxLength=1_000_000)
        self.setToolTip(tip)

    def event(self, event: QEvent) -> bool:
        keys = QKeySequence.StandardKey
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            assert isinstance(event, QKeyEvent)
            if event.matches(keys.Undo) or event.matches(keys.Redo):
                return False
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.escaped.emit()
        super().keyPressEvent(event)


class Meter(QProgressBar):
    """A thin bar of progress."""

    def __init__(self) -> None:
        super().__init__(textVisible=False, maximum=1000)

    def show_fraction(self, fraction: float) -> None:
        self.setUpdatesEnabled(False)  # or Qt paints the window at once, even half laid out
        self.setValue(round(1000 * fraction))
        self.setUpdatesEnabled(True)


def _fill(layout: QBoxLayout, parts: tuple[Part, ...], margin: int, spacing: int) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(spacing)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            layout.addWidget(part)


def row(*parts: Part, margin: int = 0, spacing: int = 6) -> QHBoxLayout:
    layout = QHBoxLayout()
    _fill(layout, parts, margin, spacing)
    return layout


def column(*parts: Part, margin: int = 0, spacing: int = 8) -> QVBoxLayout:
    layout = QVBoxLayout()
    _fill(layout, parts, margin, spacing)
    return layout


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def page(*parts: Part) -> QWidget:
    """A panel's column, with the usual margin."""
    return holder(column(*parts, margin=10))


def card(*parts: Part) -> QFrame:
    frame = QFrame()
    frame.setObjectName("card")
    frame.setLayout(column(*parts, margin=8, spacing=2))
    return frame


def scrolling(widget: QWidget) -> QScrollArea:
    area = QScrollArea(widgetResizable=True)
    area.setWidget(widget)
    return area


def giving_way(widget: WidgetT) -> WidgetT:
    """It takes the height that is left, so that it scrolls and the controls around it do not."""
    widget.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Ignored)
    return widget
