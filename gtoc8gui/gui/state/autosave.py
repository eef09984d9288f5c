"""Unsaved work is kept on disk until the window closes properly, and offered again if it did not.

Each window has a folder and a lock. A folder whose lock can be taken was left by one that died.
"""

import contextlib
import shutil
import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import platformdirs
from PySide6.QtCore import QLockFile, QObject, QTimer

from gtoc8gui.files.scenario_file import write_scenario
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.files.mission.storing import write_mission
from gtoc8gui.studies.telescope.gui.state.draft import Draft
from gtoc8gui.studies.telescope.gui.state.opening import read_for_window
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.study import STUDY

_DELAY_MS = 1000
_MISSION, _SCENARIO = "recovered.gtoc8", "recovered.toml"


def _take_lock(folder: Path) -> QLockFile | None:
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # only a dead owner makes it stale, never its age
    return lock if lock.tryLock(0) else None


def _write(folder: Path, mission: Mission | None, scenario: Scenario | None) -> None:
    if mission:
        write_mission(mission, folder / _MISSION)
    if scenario:
        write_scenario(STUDY, scenario, folder / _SCENARIO)
    for name, kept in ((_MISSION, mission), (_SCENARIO, scenario)):
        if kept is None:
            (folder / name).unlink(missing_ok=True)


def _read(folder: Path, draft: Draft) -> Draft:
    for path in (folder / _MISSION, folder / _SCENARIO):
        if path.exists() and (found := read_for_window(path, draft.catalogue, None).draft):
            draft = replace(found, shown=found.shown or draft.shown)
    return draft


class Autosave(QObject):
    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session, self._document = session, session.document
        self._root = platformdirs.user_state_path("gtoc8", appauthor=False) / "autosave"
        self.folder = self._root / uuid.uuid4().hex
        self._locks: dict[Path, QLockFile] = {}
        self._recovered: Path | None = None
        self._written: tuple[Mission | None, Scenario | None] = (None, None)
        self._lane = Lane(session)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save)
        for signal in (self._document.changed, session.runs.job.found):
            signal.connect(self._save_soon)

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _save(self) -> None:
        """With no unsaved mission on show, a running search's best is kept instead."""
        document, run = self._document, self._session.runs.running
        best = run.result.mission if run and run.result else None
        mission = document.mission if document.mission_unsaved else best
        work = mission, document.scenario if document.scenario_unsaved else None
        if work != self._written:
            self._written = work
            self._claim(self.folder)
            self._lane.submit(
                partial(_write, self.folder, *work),
                self._forget_recovered,
                lambda reason: self._session.notices.bad(f"Autosave failed: {reason}"),
            )

    def _claim(self, folder: Path) -> bool:
        with contextlib.suppress(OSError):
            self._root.mkdir(parents=True, exist_ok=True)
        if folder not in self._locks and (lock := _take_lock(folder)):
            self._locks[folder] = lock
        return folder in self._locks

    def _remove(self, folder: Path) -> None:
        shutil.rmtree(folder, ignore_errors=True)
        if lock := self._locks.pop(folder, None):
            lock.unlock()

    def offer_recovery(self, may_discard: Callable[[], bool]) -> None:
        """An offer that is ignored is made again at the next start."""
        left = {path.parent for path in self._root.glob("*/recovered.*")} - {self.folder}
        if folder := next(filter(self._claim, sorted(left)), None):
            self._session.notices.note(
                "Unsaved work was found from a window that did not close properly.",
                ("Recover", lambda: self._recover(folder) if may_discard() else None),
                ("Discard", partial(self._remove, folder)),
            )

    def _recover(self, folder: Path) -> None:
        def take(draft: Draft) -> None:
            self._recovered = folder
            self._document.begin(draft, saved=False)
            self._session.show_mission()

        read = partial(_read, folder, self._document.draft)
        self._session.loading.submit(read, take, self._session.notices.bad)

    def _forget_recovered(self, _: None = None) -> None:
        """Only once this window's own copy is on disk."""
        if self._recovered:
            self._remove(self._recovered)
            self._recovered = None

    def close(self) -> None:
        self._timer.stop()
        self._lane.close()
        self._forget_recovered()
        self._remove(self.folder)
        for lock in self._locks.values():
            lock.unlock()
