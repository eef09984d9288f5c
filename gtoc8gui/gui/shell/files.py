"""Opening and saving, and the question that guards unsaved work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from gtoc8gui.core.bundled import first_example_path
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.scenario_file import write_scenario
from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.shell.images import ask_where_to_save
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.files.mission.storing import write_mission
from gtoc8gui.studies.telescope.gui.dialogs.catalogue import CatalogueActions, CatalogueDialog
from gtoc8gui.studies.telescope.gui.state.draft import Draft
from gtoc8gui.studies.telescope.gui.state.opening import Opened, example_paths, read_for_window
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.study import STUDY

_OPENABLE = (
    "Missions, scenarios, solutions and catalogues "
    "(*.gtoc8 *.toml *.zip *.xz *.gz *.txt *.csv *.tsv);;All files (*)"
)
_Button = QMessageBox.StandardButton


class Files(QObject):
    started = Signal()
    """What the window was started with is open, or has failed to open."""

    def __init__(self, window: QWidget, session: Session, catalogue_path: Path | None) -> None:
        super().__init__(window)
        self._window, self._session, self._document = window, session, session.document
        self._given = catalogue_path
        self.start_failure = ""
        self._starting = True
        self._asked_early: Path | None = None
        self._head_start: HeadStart | None = None
        self.catalogues = CatalogueActions(session, window)

    def start(self, path: Path | None, head_start: HeadStart | None) -> None:
        """Find the usual catalogue, then open the path, or the example if that gives no mission."""
        self._head_start = head_start

        def take(catalogue: Catalogue) -> None:
            self._document.begin(Draft(catalogue=catalogue))
            self._read(path, partial(self._take, path), show_example) if path else show_example()

        def do_without(reason: str) -> None:
            self._session.notices.bad(f"{reason}. The practice sky is used instead.")
            self._given, self.start_failure = None, reason
            take(self._document.draft.catalogue)

        def show_example() -> None:
            if self._document.shown:
                self._finish_start()
            else:
                self._read(first_example_path(), add_example, self._finish_start)

        def add_example(opened: Opened) -> None:
            # The example is only to look at: the next search keeps its scenario and catalogue.
            assert opened.draft is not None
            scenario_path = self._document.scenario_path
            self._document.begin(replace(self._document.draft, shown=opened.draft.shown))
            self._document.scenario_path = scenario_path
            self._session.selection.pick_best()

        self._session.loading.submit(partial(usual_catalogue, self._given), take, do_without)

    def open(self, path: Path) -> None:
        """A file that is asked for during the start waits for it, so as not to cut it short."""
        if self._starting:
            self._asked_early = path
        else:
            self._read(path, partial(self._take, path), lambda: None)

    def _finish_start(self) -> None:
        self._starting = False
        self.started.emit()
        if self._asked_early:
            self.open(self._asked_early)

    def _read(self, path: Path, take: Callable[[Opened], None], then: Callable[[], None]) -> None:
        def done(opened: Opened) -> None:
            take(opened)
            then()

        def failed(reason: str) -> None:
            self._session.notices.bad(reason)
            if self._document.shown is None:
                self.start_failure = reason
            then()

        def read() -> Opened:
            early = head_start.wait() if head_start else None
            return early or read_for_window(path, present, self._given)

        head_start, self._head_start = self._head_start, None
        present = self._document.draft.catalogue
        self._session.loading.submit(read, done, failed)

    def _take(self, path: Path, opened: Opened) -> None:
        document, draft = self._document, opened.draft
        if draft is None:
            CatalogueDialog(self._session, path, self._window).open()
        elif draft.shown is None:
            changed = document.draft.with_scenario(draft.scenario, draft.catalogue)
            document.commit("Open a scenario", changed)
            document.mark_scenario_saved(draft.scenario, path)
            self._session.panel_wanted.emit("Scenario")
        elif self.may_discard():
            if document.shown:
                self._session.notices.dismiss()
            own_file = opened.mission_file and path.is_file() and path not in example_paths()
            document.begin(draft, path if own_file and path.suffix == ".gtoc8" else None)
            self._session.show_mission()
            self._greet(opened)
        if path not in example_paths():
            self._session.preferences.add_recent(path)

    def _greet(self, opened: Opened) -> None:
        shown, notices = self._document.shown, self._session.notices
        assert shown is not None
        if not shown.verdict.valid:
            notices.bad(f"{shown.verdict.headline}. {shown.verdict.breaches[0]}")
            self._session.panel_wanted.emit("Checks")
        elif shown.verdict.unchecked:
            notices.note(
                shown.verdict.unchecked,
                ("Download", self.catalogues.use_official),
                ("Import…", self.catalogues.choose_file),
            )
        elif opened.warning:
            notices.note(opened.warning)

    def choose_file(self) -> None:
        folder = str(self._session.preferences.folder)
        if name := QFileDialog.getOpenFileName(self._window, "Open", folder, _OPENABLE)[0]:
            self.open(Path(name))

    def choose_folder(self) -> None:
        folder = str(self._session.preferences.folder)
        if name := QFileDialog.getExistingDirectory(self._window, "Open a solution", folder):
            self.open(Path(name))

    def new_scenario(self) -> None:
        draft = self._document.draft
        self._document.commit("New scenario", Draft(catalogue=draft.catalogue, shown=draft.shown))
        self._document.scenario_path = None
        self._session.panel_wanted.emit("Scenario")

    def export(self) -> None:
        if self._session.export.busy:
            self._session.notices.note("An export is being written. Wait for it, or cancel it.")
        elif shown := self._document.shown:
            ExportDialog(self._session, shown, self._window).open()

    def save(self) -> bool:
        """Whatever is unsaved, or else the mission. Says whether all of it was saved."""
        document = self._document
        if (document.mission_unsaved or not document.unsaved) and not self.save_mission():
            return False
        return not document.scenario_unsaved or self.save_scenario()

    def save_mission(self, ask: bool = False) -> bool:
        document, mission = self._document, self._document.mission
        if mission is None:
            return False
        path = self._where(document.mission_path, ask, "mission", ".gtoc8")
        if path is None or not self._write(partial(write_mission, mission), path):
            return False
        document.mark_mission_saved(mission, path)
        return True

    def save_scenario(self, ask: bool = False) -> bool:
        document, scenario = self._document, self._document.scenario
        path = self._where(document.scenario_path, ask, "scenario", ".toml")
        if path is None or not self._write(partial(write_scenario, STUDY, scenario), path):
            return False
        document.mark_scenario_saved(scenario, path)
        return True

    def _where(self, known: Path | None, ask: bool, noun: str, suffix: str) -> Path | None:
        if known and not ask:
            return known
        suggestion = known or self._session.preferences.folder / f"{noun}{suffix}"
        kinds = f"{noun.capitalize()}s (*{suffix})"
        return ask_where_to_save(self._window, f"Save the {noun}", suggestion, kinds)

    def _write(self, write: Callable[[Path], None], path: Path) -> bool:
        try:
            write(path)
        except InputError as error:
            self._session.notices.bad(str(error))
            return False
        self._session.preferences.add_recent(path)
        self._session.notices.good(f"Saved {path}")
        return True

    def may_discard(self) -> bool:
        """Asks about unsaved work, and saves it if told to."""
        if not self._document.unsaved:
            return True
        what = "mission" if self._document.mission_unsaved else "scenario"
        answer = self._ask(f"The {what} is not saved.", _Button.Save, _Button.Discard)
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def may_close(self) -> bool:
        session = self._session
        if session.runs.running or session.export.busy:
            what = "A search is running" if session.runs.running else "An export is being written"
            if self._ask(f"{what}. Stop it and close?", _Button.Close) != _Button.Close:
                return False
        return self.may_discard()

    def _ask(self, question: str, *answers: _Button) -> int:
        box = QMessageBox(QMessageBox.Icon.Question, "gtoc8", question, parent=self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        for answer in (*answers, _Button.Cancel):
            box.addButton(answer).setIcon(QIcon())
        answer_given = box.exec()
        box.deleteLater()
        return answer_given
