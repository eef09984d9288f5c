"""One study's part of the window: its session, with the views, docks and files around it."""

import gc
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, QTimer, Signal, SignalInstance
from PySide6.QtWidgets import QMainWindow, QToolBar, QWidget

from gtoc8gui.core.study import Study
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.shell.docks import Docks
from gtoc8gui.gui.shell.extension import Extension
from gtoc8gui.gui.shell.files import Files
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.reading import study_part
from gtoc8gui.gui.state.session import Session
from gtoc8gui.gui.state.workbench import Workbench

_IDLE_MS = 150


def _after_all(signal: SignalInstance, *parts: list[SignalInstance]) -> None:
    """Emit it once, when any one signal of each part has come."""
    awaited = set(range(len(parts)))

    def finish(part: int) -> None:
        last = awaited == {part}
        awaited.discard(part)
        if last:
            signal.emit()

    for part, alternatives in enumerate(parts):
        for each in alternatives:
            each.connect(partial(finish, part))


class Workspace(QMainWindow):
    ready = Signal()
    """The first mission is shown, and so is the 3D view if there can be one."""
    drawn = Signal()
    """As `ready`, but a first look at the mission will do."""

    def __init__(self, parent: QWidget, workbench: Workbench, study: Study, opengl: bool) -> None:
        super().__init__(parent)
        self.setWindowFlags(Qt.WindowType.Widget)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize(parent.size())
        extension_type = study_part(study, "workspace", Extension)
        self.session: Session = extension_type.session_type(workbench, study)
        self.extension: Extension = extension_type(self.session, self)
        self.space = self.extension.make_space(opengl)
        self.setCentralWidget(self.space)
        self.header = self.extension.make_header()
        top = QToolBar("Score", movable=False)
        top.setObjectName("header")
        top.addWidget(self.header)
        self.addToolBar(top)
        self.docks = Docks(self, self.extension)
        self.files = Files(self, self.extension)
        self.docks.restore()
        _after_all(self.ready, [self.files.started], [self.space.settled])
        looks = [self.files.started, self.session.first_look_changed]
        _after_all(self.drawn, looks, [self.space.settled])

    def start(self, path: Path | None, head_start: HeadStart | None = None) -> None:
        self.files.start(path, head_start)
        self.space.load()

    def warm_up(self) -> None:
        """Use the first idle moments, so that no later click or collection stalls the window."""
        unmade = list(self.docks.panels.values())

        def load_libraries() -> None:
            self.extension.preload()
            self.docks.import_panels()

        def go_on(_: None) -> None:
            self.extension.start_workers()
            make_next()

        def make_next() -> None:
            gc.freeze()  # a full collection would go through the libraries' million objects
            if unmade and self.isVisible():
                unmade.pop().content.ensurePolished()
                QTimer.singleShot(_IDLE_MS, self, make_next)

        Lane(self.session).submit(load_libraries, go_on, self.session.notices.bad)
