"""A form built from a settings model, with its units, tooltips and checks."""

from collections.abc import Callable, Collection, Iterable
from functools import partial
from typing import Any

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QTabWidget, QWidget

from gtoc8gui.core.settings import Settings, extra
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.annotations import bounds, text_of, title_of_field
from gtoc8gui.gui.kit.fields import RangeSlider, editor_for
from gtoc8gui.gui.kit.widgets import label, say, set_role, tool


def _tooltip(key: str, field: FieldInfo) -> str:
    low, high = (f"{x:,}" if isinstance(x, int | float) else x for x in bounds(field))
    span = "" if None in (low, high) else f"\nFrom {low} to {high} {extra(field, 'unit')}"
    about = f"{field.description or ''}{span.rstrip()}"
    return f"{about}\nIn a scenario file: {field.alias or key}".lstrip()


def refusal_text(refusal: ValidationError) -> str:
    """The first problem, to follow the title of what was changed."""
    problem = refusal.errors()[0]
    if problem["type"] in ("too_long", "too_short"):
        limits = problem["ctx"]
        most = limits.get("max_length")
        return (
            f"at most {most} are allowed" if most else f"it needs at least {limits['min_length']}"
        )
    return problem["msg"].removeprefix("Value error, ").removeprefix("Input ")


class _Row:
    def __init__(self, key: str, field: FieldInfo, names: dict[Any, str], sliding: bool) -> None:
        self.field, self.title = field, title_of_field(key, field)
        self.name, self.unit = label(self.title), label(extra(field, "unit"), "muted")
        self.editor = editor_for(field, names)
        self.editor.widget.setObjectName(key)
        self.inputs: list[QWidget] = [*self.editor.lines] or [self.editor.widget]
        for each in self.inputs:
            each.setAccessibleName(self.title)
        self.slider = RangeSlider(field) if sliding and None not in bounds(field) else None
        self.error = label(role="bad", wrap=True)
        self.error.hide()
        self.restore = tool("", lambda: None, "")
        self.restore.hide()
        for widget in (self.name, self.editor.widget, self.slider):
            if widget:
                widget.setToolTip(_tooltip(key, field))

    def set_enabled(self, enabled: bool) -> None:
        for widget in (self.name, self.editor.widget, self.slider):
            if widget:
                widget.setEnabled(enabled)

    def add_to(self, grid: QGridLayout, sliding: bool) -> None:
        line = grid.rowCount()
        grid.addWidget(self.name, line, 0)
        if self.slider:
            grid.addWidget(self.slider, line, 1)
            self.editor.widget.setFixedWidth(self.name.fontMetrics().horizontalAdvance("0" * 11))
            grid.addWidget(self.editor.widget, line, 2)
        else:
            grid.addWidget(self.editor.widget, line, 1, 1, 2)
        grid.addWidget(self.unit, line, 3)
        if not sliding:
            grid.addWidget(self.restore, line, 4)
        grid.addWidget(self.error, line + 1, 0, 1, 5)


class SettingsForm(QWidget):
    """Text is checked as it is typed and applied when it is finished, if it is right."""

    edited = Signal(object, str)
    """The new settings, and the title of the one that changed."""
    errors_changed = Signal()

    def __init__(
        self,
        model: type[Settings],
        keys: Collection[str] | None = None,
        *,
        sliders: bool = False,
        official: bool = False,
        names: dict[Any, str] | None = None,
        vet: Callable[[Any], object] = lambda settings: None,
    ) -> None:
        """With `official`, the defaults are the official rules, and departures are marked.

        `vet` raises `ValueError` for settings that are sound alone but refused where they belong.
        """
        super().__init__()
        self._model, self._official, self._vet = model, official, vet
        self._settings = model()
        self.errors: dict[str, str] = {}
        self.rows = {
            key: _Row(key, field, names or {}, sliders)
            for key, field in model.model_fields.items()
            if keys is None or key in keys
        }
        self._lay_out(sliders)
        for key, row in self.rows.items():
            row.editor.typed.connect(partial(self._checked, key))
            row.editor.settled.connect(partial(self._settle, key))
            row.restore.clicked.connect(partial(self._enter, key, row.field.default))
            for line in row.editor.lines:
                line.escaped.connect(partial(self._show_row, key))
            if row.slider:
                row.slider.slid.connect(partial(self._enter, key))
            self._show_row(key)

    def _lay_out(self, sliding: bool) -> None:
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(1, 1)
        groups: dict[str, list[_Row]] = {}
        for row in self.rows.values():
            groups.setdefault(extra(row.field, "group"), []).append(row)
        for group, rows in groups.items():
            if group and len(groups) > 1:
                heading = label(group, "heading")
                heading.setContentsMargins(0, 10 if grid.count() else 0, 0, 2)
                grid.addWidget(heading, grid.rowCount(), 0, 1, 5)
            for row in rows:
                row.add_to(grid, sliding)

    def show_settings(self, settings: Settings) -> None:
        """Text that is being mended stays, unless its setting has changed."""
        before, self._settings = self._settings, settings
        for key in self.rows:
            if getattr(before, key) != getattr(settings, key):
                self._show_row(key)

    def set_enabled(self, key: str, enabled: bool) -> None:
        """Refused text goes from a row that can no longer be mended."""
        self.rows[key].set_enabled(enabled)
        if not enabled and key in self.errors:
            self._show_row(key)

    def _show_row(self, key: str) -> None:
        row, value = self.rows[key], getattr(self._settings, key)
        row.editor.show(value)
        if row.slider:
            row.slider.show_value(value)
        self._complain(key, "")

    def _complain(self, key: str, error: str) -> None:
        row = self.rows[key]
        departs = self._official and getattr(self._settings, key) != row.field.default
        say(row.error, error, "bad")
        for widget in row.inputs:
            set_role(widget, "bad" if error else "warning" if departs else "")
        set_role(row.name, "warning" if departs else "")
        row.restore.setText(f"official: {text_of(row.field.default)}")
        row.restore.setToolTip("Go back to the official value")
        row.restore.setVisible(departs)
        if error != self.errors.get(key, ""):
            self.errors = {k: text for k, text in {**self.errors, key: error}.items() if text}
            self.errors_changed.emit()

    def _checked(self, key: str, *_: object) -> Settings | None:
        settings, error = None, ""
        try:
            settings = self._model(**{**dict(self._settings), key: self.rows[key].editor.read()})
            self._vet(settings)
        except ValidationError as refusal:
            error = self._in_titles(refusal_text(refusal))
        except ValueError as refusal:
            error = str(refusal)
        self._complain(key, error and wording.sentence(f"{self.rows[key].title}: {error}"))
        return None if error else settings

    def _in_titles(self, message: str) -> str:
        for key, field in self._model.model_fields.items():
            if "_" in key and field.title:
                message = message.replace(key, field.title.lower())
        return message

    def _enter(self, key: str, value: object, *_: object) -> None:
        self.rows[key].editor.show(value)
        self._settle(key)

    def _settle(self, key: str, *_: object) -> None:
        settings = self._checked(key)
        if settings is None or text_of(getattr(settings, key)) == text_of(
            getattr(self._settings, key)
        ):
            return
        self.edited.emit(settings, self.rows[key].title)
        self.retry()  # this change may be what another was waiting for

    def retry(self) -> None:
        """Apply any text that was refused before, if it is right by now."""
        for key in list(self.errors):
            self._settle(key)


def show_refused(tabs: QTabWidget) -> None:
    """Turn to the first tab that holds text which was refused."""
    for index in range(tabs.count()):
        page = tabs.widget(index)
        if page and any(x.errors and x.isVisibleTo(page) for x in page.findChildren(SettingsForm)):
            tabs.setCurrentIndex(index)
            return


def align(forms: Iterable[SettingsForm]) -> None:
    """Make forms that are stacked look like one."""
    rows = [row for form in forms for row in form.rows.values()]
    for labels in ([row.name for row in rows], [row.unit for row in rows]):
        width = max((x.fontMetrics().horizontalAdvance(x.text()) for x in labels), default=0)
        for each in labels:
            each.setMinimumWidth(width + 4)
