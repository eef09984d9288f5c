"""Unsaved work is kept on disk until the window closes properly, and offered again if it did not.

Each window has a folder and a lock. A folder whose lock can be taken was left by one that died.
The main study's files lie in the folder itself, and any other's in a folder of its name there.
"""

import contextlib
import shutil
import uuid
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import platformdirs
from PySide6.QtCore import QLockFile, QObject, QTimer

from gtoc8gui.core.study import MAIN_STUDY, Study
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.scenario_file import MAX_BYTES, parse_scenario, write_scenario
from gtoc8gui.files.text import read_bytes
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.draft import Draft
from gtoc8gui.gui.state.reading import Reader
from gtoc8gui.gui.state.session import Session
from gtoc8gui.gui.state.workbench import Workbench

_DELAY_MS = 1000
_MISSION, _SCENARIO = "recovered.gtoc8", "recovered.toml"


def _take_lock(folder: Path) -> QLockFile | None:
    lock = QLockFile(f"{folder}.lock")
    lock.setStaleLockTime(0)  # only a dead owner makes it stale, never its age
    return lock if lock.tryLock(0) else None


def _place(folder: Path, study_name: str) -> Path:
    return folder if study_name == MAIN_STUDY else folder / study_name


def _holds_work(place: Path) -> bool:
    return any(place.glob("recovered.*"))


def _write(study: Study, folder: Path, mission: Any, scenario: Any) -> None:
    place = _place(folder, study.name)
    if mission is not None:
        save_file(place / _MISSION, study.store(mission))
    if scenario is not None:
        write_scenario(study, scenario, place / _SCENARIO)
    for name, kept in ((_MISSION, mission), (_SCENARIO, scenario)):
        if kept is None:
            (place / name).unlink(missing_ok=True)


def _read(reader: Reader, folder: Path, draft: Draft) -> Draft:
    study = reader.study
    place = _place(folder, study.name)
    if (path := place / _MISSION).exists():
        draft = reader.read_mission(path, draft).draft or draft
    if (path := place / _SCENARIO).exists():
        # Not as a user's file is read: a relative path in it never started at this folder.
        scenario = parse_scenario(read_bytes(path, MAX_BYTES), path, {study.name: study})
        draft = replace(reader.draft_of(scenario, draft), shown=draft.shown)
    return draft


class Autosave(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self._root = platformdirs.user_state_path("gtoc8", appauthor=False) / "autosave"
        self.folder = self._root / uuid.uuid4().hex
        self._locks: dict[Path, QLockFile] = {}
        self._lanes: dict[Session, Lane] = {}
        self._written: dict[Session, tuple[Any, Any]] = {}
        self._recovered: dict[Session, Path] = {}
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._save_all)
        workbench.runs.job.found.connect(self._save_soon)

    def watch(self, session: Session) -> None:
        self._lanes[session] = Lane(self)
        session.document.changed.connect(self._save_soon)

    def _save_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _save_all(self) -> None:
        for session in self._lanes:
            self._save(session)

    def _save(self, session: Session) -> None:
        """With no unsaved mission on show, a running search's best is kept instead."""
        document, run = session.document, session.runs.running
        best = run.result.mission if run and run.result and run.study is session.study else None
        mission = document.mission if document.mission_unsaved else best
        scenario = document.scenario if document.scenario_unsaved else None
        before = self._written.get(session, (None, None))
        if mission is not before[0] or scenario != before[1]:
            self._written[session] = mission, scenario
            self._claim(self.folder)
            self._lanes[session].submit(
                partial(_write, session.study, self.folder, mission, scenario),
                partial(self._forget, session, self._recovered.get(session)),
                lambda reason: session.notices.bad(f"Autosave failed: {reason}"),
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

    def _studies_in(self, folder: Path) -> list[str]:
        return [name for name in self._workbench.studies if _holds_work(_place(folder, name))]

    def offer_recovery(self, recover: Callable[[str, Path], None]) -> None:
        """`recover` gets each study's name and the folder. An ignored offer is made again."""
        left = set(filter(self._studies_in, self._root.glob("*/"))) - {self.folder}
        if (folder := next(filter(self._claim, sorted(left)), None)) is None:
            return

        def recover_all() -> None:
            for name in self._studies_in(folder):
                recover(name, folder)

        self._workbench.notices.note(
            "Unsaved work was found from a window that did not close properly.",
            ("Recover", recover_all),
            ("Discard", partial(self._remove, folder)),
        )

    def recover(self, session: Session, folder: Path) -> None:
        def take(draft: Draft) -> None:
            self._recovered[session] = folder
            session.document.begin(draft, saved=False)
            session.show_mission()

        read = partial(_read, session.reader, folder, session.document.draft)
        session.loading.submit(read, take, session.notices.bad)

    def _forget(self, session: Session, folder: Path | None, _: None = None) -> None:
        """What was recovered from the folder, but only once this window's own copy is on disk."""
        if folder and self._recovered.pop(session, None):
            with contextlib.suppress(OSError):
                _write(session.study, folder, None, None)
            if not any(folder.rglob("recovered.*")):
                self._remove(folder)

    def close(self) -> None:
        self._timer.stop()
        for session, lane in self._lanes.items():
            lane.close()
            self._forget(session, self._recovered.get(session))
        self._remove(self.folder)
        for lock in self._locks.values():
            lock.unlock()
