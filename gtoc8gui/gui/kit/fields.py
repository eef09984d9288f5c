"""One editor for each kind of setting, chosen from its declaration."""

import math
import os
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo
from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QWidget

from gtoc8gui.core.settings import extra
from gtoc8gui.gui.kit.annotations import alternatives, bounds, kinds_in, text_of, value_of
from gtoc8gui.gui.kit.file_dialogs import ask_for_file
from gtoc8gui.gui.kit.widgets import Choice, Entry, button, holder, label, row

_SLIDER_STEPS = 720


class FieldEditor(QObject):
    """`typed` is for checking; `settled` means the user is done."""

    typed = Signal()
    settled = Signal()

    def __init__(
        self,
        widget: QWidget,
        read: Callable[[], Any],
        show: Callable[[Any], None],
        lines: Sequence[Entry] = (),
    ) -> None:
        """`read` raises `ValueError` for text that is no value. `lines` are where it is typed."""
        super().__init__(widget)
        self.widget, self.read, self.show, self.lines = widget, read, show, lines
        for line in lines:
            line.textEdited.connect(self.typed)
            line.editingFinished.connect(self.settled)


def editor_for(field: FieldInfo, names: dict[Any, str]) -> FieldEditor:
    """`names` gives choices their labels, where their values will not do."""
    kinds = kinds_in(field.annotation)
    if kinds == {bool}:
        box = QCheckBox()
        editor = FieldEditor(box, box.isChecked, box.setChecked)
        box.clicked.connect(editor.settled)
        return editor
    if kinds <= {Literal, bool, type(None)}:
        choice = Choice((choice_name(value, names), value) for value in _options(field.annotation))
        editor = FieldEditor(choice.shrinkable(), lambda: choice.value, choice.show_value)
        choice.activated.connect(editor.settled)
        return editor
    if extra(field, "file"):
        return _file_editor(field)
    return _range_editor(field) or _line_editor(field)


def _blank_text(field: FieldInfo) -> str:
    return extra(field, "blank") or "automatic"


def _line_editor(field: FieldInfo) -> FieldEditor:
    zero_is_blank, optional = extra(field, "automatic"), type(None) in kinds_in(field.annotation)

    def read() -> Any:
        blank = zero_is_blank and not line.text().strip()
        return 0 if blank else value_of(line.text(), field.annotation)

    def show(value: Any) -> None:
        line.setText("" if zero_is_blank and not value else text_of(value))

    line = Entry(placeholder=_blank_text(field) if zero_is_blank or optional else "")
    return FieldEditor(line, read, show, [line])


def _range_editor(field: FieldInfo) -> FieldEditor | None:
    """For a pair of numbers or dates."""
    options = alternatives(field.annotation)
    pair, *others = (each for each in options if each is not type(None))
    ends = get_args(pair) if get_origin(pair) is tuple and not others else ()
    if len(ends) != 2 or not kinds_in(pair) <= {tuple, int, float, date}:
        return None
    optional = type(None) in options
    lines = [Entry(placeholder=_blank_text(field) * optional) for _ in ends]

    def read() -> Any:
        if optional and not any(line.text().strip() for line in lines):
            return None
        return tuple(value_of(line.text(), end) for line, end in zip(lines, ends, strict=True))

    def show(value: Any) -> None:
        for line, end in zip(lines, value or (None, None), strict=True):
            line.setText(text_of(end))

    return FieldEditor(holder(row(lines[0], label("to", "muted"), lines[1])), read, show, lines)


def _file_editor(field: FieldInfo) -> FieldEditor:
    """A path is made absolute, so that it means the same wherever the scenario is saved."""
    words = extra(field, "words")
    line = Entry(placeholder=" or ".join(["a file", *words]))

    def read() -> Any:
        text = line.text().strip()
        if text and text not in words and not text.startswith("~"):
            return str(Path(text).absolute())
        return value_of(text, field.annotation)

    def browse() -> None:
        start = os.path.expanduser(line.text())  # noqa: PTH111 - it never raises
        if path := ask_for_file(line, field.title or "Choose", start):
            line.setText(str(path))
            editor.settled.emit()

    widget = holder(row(line, button("Browse…", browse)))
    editor = FieldEditor(widget, read, lambda value: line.setText(text_of(value)), [line])
    return editor


def _options(annotation: Any) -> list[Any]:
    values: list[Any] = []
    for each in alternatives(annotation):
        values += [True, False] if each is bool else get_args(each) or [None]
    return values


def choice_name(value: Any, names: dict[Any, str]) -> str:
    if isinstance(value, bool):
        return "Yes" if value else "No"
    words = str("automatic" if value is None else value).replace("-", " ").replace("_", " ")
    return names.get(value) or words.capitalize()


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
