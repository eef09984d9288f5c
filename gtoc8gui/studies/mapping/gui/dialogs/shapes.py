"""Giving the scenario a shape: the user's file, the real Phobos or the practice shape."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.file_dialogs import ask_for_file
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.mapping.files.shapes import reading
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.practice import practice_shape
from gtoc8gui.studies.mapping.model.scenario import DOWNLOADED, PRACTICE, MappingScenario
from gtoc8gui.studies.mapping.model.shape import MoonShape
from gtoc8gui.studies.mapping.model.summary import shape_facts

SHAPE_SUFFIXES = (".obj", ".ply", ".stl", ".tab", ".bds", ".plt")


def _real_phobos() -> MoonShape:
    kept = reading.phobos_path()
    return reading.read_shape(
        kept if kept.exists() else reading.download_phobos(), MappingScenario()
    )


class ShapeActions(QObject):
    """A file is read before the scenario takes it, so that its faults show at once."""

    def __init__(self, session: MappingSession, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._parent, self._lane = session, parent, Lane(session)

    def choose_file(self) -> None:
        folder, title = self._session.preferences.folder, "Import a shape"
        if path := ask_for_file(self._parent, title, folder, "Shape models", SHAPE_SUFFIXES):
            self.use_file(path)

    def use_file(self, path: Path) -> None:
        read = partial(reading.read_shape, path, self._session.document.scenario)
        self._use(f"Reading {path.name}…", read, shape=str(path.absolute()))

    def use_real_phobos(self) -> None:
        self._use("Getting the real Phobos…", _real_phobos, shape=DOWNLOADED, body="phobos")

    def use_practice(self) -> None:
        make = partial(practice_shape, moon_of(self._session.document.scenario))
        self._use("Making the practice shape…", make, shape=PRACTICE)

    def _use(self, waiting: str, read: Callable[[], MoonShape], **target: str) -> None:
        session = self._session

        def take(shape: MoonShape) -> None:
            session.document.change_table("Set Shape", "target", **target)
            facts = shape_facts(shape)
            text = " ".join(
                [f"{facts['Shape']}, {facts['Size']}.", *shape.notes, "The next search maps it."]
            )
            session.notices.note(text, session.design_offer)

        def refuse(reason: str) -> None:
            session.notices.bad(reason, ("Import…", self.choose_file))

        session.notices.note(waiting)
        self._lane.submit(read, take, refuse)
