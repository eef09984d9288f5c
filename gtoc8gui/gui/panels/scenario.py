"""The scenario as a form, built from its model."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QWidget

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.scenario_file import read_scenario_of
from gtoc8gui.gui.kit.form import align, show_refused
from gtoc8gui.gui.kit.nested_form import TabbedForm
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, column, row
from gtoc8gui.gui.state.reading import bundled_title
from gtoc8gui.gui.state.session import Session


class Presets(Choice):
    def __init__(self, session: Session, take: Callable[[str, Any], None]) -> None:
        """`take` is given the name of the change and the preset's scenario."""
        tip = "Take a scenario that comes with the program"
        study = session.study
        super().__init__(((bundled_title(study, x), x) for x in study.preset_paths()), tip)
        self._session, self._take = session, take
        self.setPlaceholderText("Presets")
        self.setCurrentIndex(-1)
        self.on_pick(self._read)

    def _read(self, path: Path) -> None:
        title = self.currentText()
        self.setCurrentIndex(-1)
        try:
            preset = read_scenario_of(self._session.study, path)
        except InputError as error:
            self._session.notices.bad(str(error))
        else:
            self._take(f"Take the preset {title}", preset)


class ScenarioPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._document = session.document
        self.presets = Presets(session, self._change)
        self.form = TabbedForm(session.study.scenario_model, "Search")
        self.form.edited.connect(lambda scenario, name: self._change(name, scenario))
        self.form.errors_changed.connect(self._note_errors)
        top = row(STRETCH, self.presets)
        top.setContentsMargins(10, 4, 10, 0)
        self.setLayout(column(top, self.form, spacing=0))
        self.presets.setVisible(self.presets.count() > 0)
        self._document.changed.connect(self._refresh)
        session.mending_wanted.connect(lambda: show_refused(self.form.tabs))
        self._refresh()

    def _change(self, name: str, scenario: Any) -> None:
        self._document.change(name, scenario=scenario)
        self.form.retry()

    def _note_errors(self) -> None:
        errors = [error for form in self.form.all_forms() for error in form.errors.values()]
        self._document.typing_errors = {"scenario": errors[0]} if errors else {}

    def _refresh(self) -> None:
        self.form.show_settings(self._document.scenario)
        align(self.form.all_forms())
        self._note_errors()
