"""A workspace's opening and saving, and the question that guards unsaved work."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.scenario_file import write_scenario
from gtoc8gui.gui.dialogs.export import ExportDialog
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.kit.file_dialogs import ask_where_to_save
from gtoc8gui.gui.kit.keyboard import finish_typing
from gtoc8gui.gui.kit.question import Answer, ask
from gtoc8gui.gui.shell.extension import Extension
from gtoc8gui.gui.state.reading import Opened
from gtoc8gui.gui.state.session import Session


class Files(QObject):
    started = Signal()
    """What the workspace was started with is open, or has failed to open."""

    def __init__(self, window: QWidget, extension: Extension) -> None:
        super().__init__(window)
        self._window, self._extension = window, extension
        self._session: Session = extension.session
        self._document, self._reader = self._session.document, self._session.reader
        self.start_failure = ""
        self._starting = True
        self._asked_early: Callable[[], None] | None = None
        self._head_start: HeadStart | None = None

    def start(self, path: Path | None, head_start: HeadStart | None) -> None:
        """Open the path, and the first example if that gives no mission."""
        self._head_start = head_start
        document, examples = self._document, self._session.study.example_paths()

        def begin(opened: Opened) -> None:
            assert opened.draft is not None
            if opened.warning:
                fail(opened.warning)
            document.begin(opened.draft)
            self._read(path, partial(self._take, path), show_example) if path else show_example()
            if head_start:
                self._session.look_ahead(head_start.news)

        def fail(reason: str) -> None:
            self.start_failure = reason
            self._session.notices.bad(reason)

        def do_without(reason: str) -> None:
            begin(Opened(document.draft, warning=reason))

        def show_example() -> None:
            if document.shown or not examples:
                self._finish_start()
            else:
                self._read(examples[0], add_example, self._finish_start)

        def add_example(opened: Opened) -> None:
            assert opened.draft is not None
            scenario_path = document.scenario_path
            if document.history.count():  # a scenario was opened
                document.begin(replace(document.draft, shown=opened.draft.shown))
            else:
                document.begin(self._reader.with_example(document.draft, opened.draft))
            document.scenario_path = scenario_path
            if not self._session.clock.playing:  # as a first look at it may be
                self._session.introduce_mission()

        self._session.loading.submit(self._reader.start, begin, do_without)

    def after_start(self, action: Callable[[], None]) -> None:
        """What is asked for during the start waits for it, so as not to cut it short."""
        if self._starting:
            self._asked_early = action
        else:
            action()

    def open(self, path: Path) -> None:
        self.after_start(partial(self._read, path, partial(self._take, path), lambda: None))

    def _finish_start(self) -> None:
        self._starting = False
        self.started.emit()
        if self._asked_early:
            self._asked_early()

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
            return early or self._reader.read(path, present)

        head_start, self._head_start = self._head_start, None
        present = self._document.draft
        self._session.loading.submit(read, done, failed)

    def _take(self, path: Path, opened: Opened) -> None:
        document, draft = self._document, opened.draft
        study = self._session.study
        bundled = path in (*study.example_paths(), *study.preset_paths())
        self._session.wanted.emit()
        if draft is None:
            self._extension.open_data(path)
        elif draft.shown is None:
            document.commit("Open a scenario", document.draft.with_scenario_of(draft))
            document.mark_scenario_saved(draft.scenario, None if bundled else path)
            self._session.go_to("scenario")
        elif self.may_discard():
            if document.shown:
                self._session.notices.dismiss()
            own_file = opened.mission_file and path.is_file() and not bundled
            document.begin(draft, path if own_file and path.suffix == ".gtoc8" else None)
            self._session.show_mission()
            self._greet(opened)
        if not bundled:
            self._session.preferences.add_recent(path)

    def _greet(self, opened: Opened) -> None:
        shown, notices = self._document.shown, self._session.notices
        assert shown is not None
        if not shown.verdict.valid:
            notices.bad(f"{shown.verdict.headline}. {shown.verdict.breaches[0]}")
            self._session.go_to("checks")
        elif shown.verdict.unchecked:
            notices.note(shown.verdict.unchecked, *self._extension.unchecked_offers())
        elif opened.warning:
            notices.note(opened.warning)

    def new_scenario(self) -> None:
        self._document.commit("New scenario", self._document.draft.with_new_scenario())
        self._document.scenario_path = None
        self._session.go_to("scenario")

    def export(self) -> None:
        if self._session.export.busy:
            self._session.notices.note("An export is being written. Wait for it, or cancel it.")
        elif shown := self._document.shown:
            ExportDialog(self._session, shown, self._window).open()

    def save(self) -> bool:
        """Whatever is unsaved, or else the mission. Says whether all of it was saved."""
        finish_typing()
        document = self._document
        if (document.mission_unsaved or not document.unsaved) and not self.save_mission():
            return False
        return not document.scenario_unsaved or self.save_scenario()

    def save_mission(self, anew: bool = False) -> bool:
        document, mission = self._document, self._document.mission
        if mission is None:
            return False
        path = self._where(document.mission_path, anew, "mission", ".gtoc8")
        store = self._session.study.store
        if path is None or not self._write(lambda to: save_file(to, store(mission)), path):
            return False
        document.mark_mission_saved(mission, path)
        return True

    def save_scenario(self, anew: bool = False) -> bool:
        finish_typing()
        document, scenario = self._document, self._document.scenario
        path = self._where(document.scenario_path, anew, "scenario", ".toml")
        write = partial(write_scenario, self._session.study, scenario)
        if path is None or not self._write(write, path):
            return False
        document.mark_scenario_saved(scenario, path)
        return True

    def _where(self, known: Path | None, anew: bool, noun: str, suffix: str) -> Path | None:
        if known and not anew:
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
        self._session.wanted.emit()
        question = f"{self._session.study.title}: the {what} is not saved."
        answer = ask(self._window, question, Answer.Save, Answer.Discard)
        return self.save() if answer == Answer.Save else answer == Answer.Discard
