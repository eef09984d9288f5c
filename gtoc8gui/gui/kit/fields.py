"""One editor for each kind of setting, chosen from its declaration."""

import math
from collections.abc import Callable
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from gtoc8gui.core.settings import extra
from gtoc8gui.gui.kit.widgets import Choice, Entry

_SLIDER_STEPS = 720


def bounds(field: FieldInfo) -> tuple[float | None, float | None]:
    def first(*names: str) -> float | None:
        found = (getattr(item, name, None) for item in field.metadata for name in names)
        return next((value for value in found if value is not None), None)

    return first("ge", "gt"), first("le", "lt")


def text_of(value: object) -> str:
    if isinstance(value, tuple):
        return ", ".join(map(text_of, value))
    return f"{value:.12g}" if isinstance(value, float) else "" if value is None else str(value)


def _kinds(annotation: Any) -> set[Any]:
    """Every type in an annotation, so that `tuple[int, ...] | None` has tuple, int and None."""
    own = {get_origin(annotation) or annotation}
    return own if Literal in own else own.union(*map(_kinds, get_args(annotation)))


def _number(text: str) -> int | float:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    raise ValueError(f"“{text}” is not a number" if text else "a number is needed")


class Editor(QObject):
    """`typed` is for checking; `settled` means the user is done."""

    typed = Signal()
    settled = Signal()

    def __init__(
        self, widget: QWidget, read: Callable[[], Any], show: Callable[[Any], None]
    ) -> None:
        """`read` raises `ValueError` for text that is no value."""
        super().__init__(widget)
        self.widget, self.read, self.show = widget, read, show


def editor_for(field: FieldInfo, names: dict[Any, str]) -> Editor:
    """`names` gives choices their labels, where their values will not do."""
    kinds = _kinds(field.annotation)
    if kinds == {bool}:
        box = QCheckBox()
        editor = Editor(box, box.isChecked, box.setChecked)
        box.clicked.connect(editor.settled)
    elif Literal in kinds and tuple not in kinds:
        choice = Choice((_choice_name(value, names), value) for value in _options(field.annotation))
        editor = Editor(choice.shrinkable(), lambda: choice.value, choice.show_value)
        choice.activated.connect(editor.settled)
    else:
        editor = _line_editor(kinds, zero_is_blank=extra(field, "automatic"))
    return editor


def _line_editor(kinds: set[Any], zero_is_blank: bool) -> Editor:
    def read() -> Any:
        return 0 if zero_is_blank and not line.text().strip() else _parse(line.text(), kinds)

    def show(value: Any) -> None:
        line.setText("" if zero_is_blank and not value else text_of(value))

    line = Entry(placeholder="automatic" if zero_is_blank or type(None) in kinds else "")
    editor = Editor(line, read, show)
    line.textEdited.connect(editor.typed)
    line.editingFinished.connect(editor.settled)
    return editor


def _options(annotation: Any) -> list[Any]:
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [option for part in get_args(annotation) for option in _options(part) or [None]]


def _choice_name(value: Any, names: dict[Any, str]) -> str:
    return (
        names.get(value)
        or str("automatic" if value is None else value).replace("-", " ").capitalize()
    )


def _parse(text: str, kinds: set[Any]) -> Any:
    read = _number if kinds & {int, float} else str
    if not text.strip() and type(None) in kinds:
        return None
    if tuple in kinds:
        return tuple(map(read, text.replace(",", " ").split()))
    return read(text.strip())


class RangeSlider(QSlider):
    """Spans a bounded number; on a logarithmic scale where that covers orders of magnitude."""

    slid = Signal(object)

    def __init__(self, field: FieldInfo) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        low, high = bounds(field)
        assert low is not None and high is not None
        self._low, self._high, self._whole = low, high, field.annotation is int
        self._logarithmic = low > 0 and high > 100 * low
        self.setMaximum(round(high - low) if self._whole else _SLIDER_STEPS)
        self.setPageStep(max(1, self.maximum() // 24))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.valueChanged.connect(self._emit)

    def show_value(self, value: float) -> None:
        share = (value - self._low) / (self._high - self._low)
        if self._logarithmic:
            share = math.log(value / self._low, self._high / self._low)
        self.blockSignals(True)
        self.setValue(round(share * self.maximum()))
        self.blockSignals(False)

    def _emit(self, position: int) -> None:
        share = position / self.maximum()
        value = self._low + share * (self._high - self._low)
        if self._logarithmic:
            value = self._low * (self._high / self._low) ** share
        self.slid.emit(round(value) if self._whole else float(f"{value:.4g}"))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()
