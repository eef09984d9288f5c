"""A form for settings that hold tables: single, optional or repeated, to any depth."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any, get_args, get_origin

from pydantic import ValidationError
from pydantic.fields import FieldInfo
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QTabWidget, QToolButton, QWidget

from gtoc8gui.core.settings import Settings, extra
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.annotations import alternatives, kinds_in, title_of_field
from gtoc8gui.gui.kit.fields import FieldEditor
from gtoc8gui.gui.kit.form import SettingsForm, refusal_text
from gtoc8gui.gui.kit.widgets import (
    STRETCH,
    button,
    column,
    holder,
    label,
    page,
    row,
    say,
    scrolling,
    tool,
)

Vet = Callable[[Any], object]
"""Raises `ValidationError` for a value that the tables around it refuse."""


def _table_model(field: FieldInfo) -> type[Settings] | None:
    types = (kind for kind in kinds_in(field.annotation) if isinstance(kind, type))
    return next((kind for kind in types if issubclass(kind, Settings)), None)


class NestedForm(QWidget):
    """`plain` has the model's own values, and `tables` the rest, by the model's keys."""

    edited = Signal(object, str)
    """The new settings, and a name for the change."""
    errors_changed = Signal()

    def __init__(self, model: type[Settings], vet: Vet = lambda settings: None) -> None:
        super().__init__()
        self._model, self._vet = model, vet
        self._settings = model()
        self.tables = {
            key: TableGroup(key, field, inner, partial(self._vetted, key))
            for key, field in model.model_fields.items()
            if (inner := _table_model(field))
        }
        self.plain = SettingsForm(model, model.model_fields.keys() - self.tables.keys(), vet=vet)
        self._lay_out()
        self.plain.setVisible(bool(self.plain.rows))
        self.plain.edited.connect(lambda new, title: self.edited.emit(new, f"Set {title}"))
        self.plain.errors_changed.connect(self.errors_changed)
        for key, table in self.tables.items():
            table.edited.connect(partial(self._pass_on, key))
            table.errors_changed.connect(self.errors_changed)

    def _lay_out(self) -> None:
        self.setLayout(column(self.plain, *self.tables.values(), spacing=10))

    def all_forms(self) -> Iterator[SettingsForm]:
        yield self.plain
        for table in self.tables.values():
            for form in table.forms:
                yield from form.all_forms()

    def show_settings(self, settings: Settings) -> None:
        self._settings = settings
        self.plain.show_settings(settings)
        for key, table in self.tables.items():
            table.show_value(getattr(settings, key))

    def retry(self) -> None:
        """A change to one table may be what refused text in another was waiting for."""
        for form in list(self.all_forms()):
            form.retry()

    def _vetted(self, key: str, value: object) -> Settings:
        settings = self._model(**{**dict(self._settings), key: value})
        self._vet(settings)
        return settings

    def _pass_on(self, key: str, value: object, name: str) -> None:
        self.edited.emit(self._vetted(key, value), name)


class TabbedForm(NestedForm):
    """A tab for each table, or for each `group` of them. The first has the model's own values."""

    def __init__(self, model: type[Settings], first: str) -> None:
        """`first` is the title of the first tab."""
        self._first = first
        super().__init__(model)

    def _lay_out(self) -> None:
        pages: dict[str, list[QWidget]] = {self._first: [self.plain]}
        for key, table in self.tables.items():
            title = extra(self._model.model_fields[key], "group") or table.title
            pages.setdefault(title, []).append(table)
            if title == table.title:
                table.heading.hide()
        self.tabs = QTabWidget()
        for title, parts in pages.items():
            self.tabs.addTab(scrolling(page(*parts, STRETCH)), title)
        self.setLayout(column(self.tabs))


class TableGroup(QWidget):
    """The tables under one key. `switch` is for optional ones, and `adding` for a list of them."""

    edited = Signal(object, str)
    errors_changed = Signal()

    def __init__(self, key: str, field: FieldInfo, model: type[Settings], vet: Vet) -> None:
        super().__init__()
        self._model, self._vet, self.title = model, vet, title_of_field(key, field)
        self._noun = (field.alias or key).replace("_", " ")
        options = alternatives(field.annotation)
        places = next((get_args(each) for each in options if get_origin(each) is tuple), ())
        self._optional, self._several = type(None) in options, bool(places)
        self._listed = Ellipsis in places
        self._tables: tuple[Settings, ...] = ()
        self.forms: list[NestedForm] = []
        self.removers: list[QToolButton] = []
        self._blocks: list[QWidget] = []
        self.switch = QCheckBox(self.title.replace("&", "&&"))
        self.switch.setProperty("role", "heading")
        self.switch.clicked.connect(lambda on: self._switch(max(len(places), 1) if on else 0))
        self.adding = button(f"Add {self._noun}", self._add)
        self.error = label(role="bad", wrap=True)
        self.heading = label(self.title, "heading")
        self._column = column(spacing=4)
        parts = self.heading, self.switch, self._column, row(self.adding, STRETCH), self.error
        self.setLayout(column(*parts, spacing=4))
        switched = self._optional and not self._listed
        for widget, wanted in ((self.switch, switched), (self.heading, not switched)):
            widget.setVisible(wanted)
            widget.setToolTip(field.description or "")
        self.adding.setVisible(self._listed)

    def show_value(self, value: Any) -> None:
        self._tables = () if value is None else value if self._several else (value,)
        if len(self._tables) != len(self.forms):
            self._rebuild()
        for form, table in zip(self.forms, self._tables, strict=True):
            form.show_settings(table)
        self.switch.setChecked(bool(self._tables))
        say(self.error, "")

    def _rebuild(self) -> None:
        for block in self._blocks:
            for editor in block.findChildren(FieldEditor):
                editor.blockSignals(True)  # or losing the focus would apply text to another table
            block.hide()
            block.deleteLater()
        self.forms, self.removers, self._blocks = [], [], []
        for index in range(len(self._tables)):
            self._blocks.append(self._make_block(index))
            self._column.addWidget(self._blocks[-1])

    def _make_block(self, index: int) -> QWidget:
        form = NestedForm(self._model, lambda table: self._vet(self._with(index, table)))
        form.edited.connect(lambda table, name: self.edited.emit(self._with(index, table), name))
        form.errors_changed.connect(self.errors_changed)
        self.forms.append(form)
        if not self._several:
            return form
        name = f"{self._noun} {index + 1}"
        top = row(label(name.capitalize(), "muted"), STRETCH)
        if self._listed:
            self.removers.append(tool("Remove", partial(self._remove, index), f"Remove {name}"))
            top.addWidget(self.removers[-1])
        return holder(column(top, form, spacing=2))

    def _packed(self, tables: Sequence[Settings]) -> Any:
        if self._optional and not tables:
            return None
        return tuple(tables) if self._several else tables[0]

    def _with(self, index: int, table: Settings) -> Any:
        return self._packed([*self._tables[:index], table, *self._tables[index + 1 :]])

    def _switch(self, count: int) -> None:
        self._propose([self._model()] * count, f"{'Add' if count else 'Remove'} {self.title}")

    def _add(self) -> None:
        """A copy of the last, which is likelier to be near what is wanted than the defaults."""
        tables = [*self._tables, self._tables[-1] if self._tables else self._model()]
        self._propose(tables, f"Add {self._noun} {len(tables)}")

    def _remove(self, index: int) -> None:
        tables = [*self._tables[:index], *self._tables[index + 1 :]]
        self._propose(tables, f"Remove {self._noun} {index + 1}")

    def _propose(self, tables: Sequence[Settings], name: str) -> None:
        try:
            self._vet(self._packed(tables))
        except ValidationError as refusal:
            self.switch.setChecked(bool(self._tables))
            say(self.error, wording.sentence(f"{self.title}: {refusal_text(refusal)}"), "bad")
        else:
            self.edited.emit(self._packed(tables), name)
