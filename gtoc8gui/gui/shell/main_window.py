"""The window: it puts the parts together and takes them down again."""

import gc
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication, QIcon
from PySide6.QtWidgets import QMainWindow, QToolBar

from gtoc8gui.core.bundled import resource_path
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.kit.theme import apply_theme
from gtoc8gui.gui.shell.banner import Banner
from gtoc8gui.gui.shell.docks import Docks
from gtoc8gui.gui.shell.files import Files
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.gui.shell.menus import add_menus
from gtoc8gui.gui.shell.panels import import_panels
from gtoc8gui.gui.state.autosave import Autosave
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.gui.overlay.view import telescope_view


class MainWindow(QMainWindow):
    ready = Signal()
    """The first mission is shown, and so is the 3D view if there can be one."""

    def __init__(self, opengl: bool, catalogue_path: Path | None = None) -> None:
        super().__init__()
        self.session = session = Session(self)
        self._apply_theme()
        session.preferences.theme_changed.connect(self._apply_theme)
        self.setWindowIcon(QIcon(str(resource_path("icon.png"))))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize(QSize(1280, 800).boundedTo(QGuiApplication.primaryScreen().availableSize()))
        self.space = telescope_view(session, opengl)
        self.setCentralWidget(self.space)
        self.banner = Banner(session, self.space)
        self.header = Header(session)
        top = QToolBar("Score", movable=False)
        top.setObjectName("header")
        top.addWidget(self.header)
        self.addToolBar(top)
        self.docks = Docks(self, session)
        self.files = Files(self, session, catalogue_path)
        self.autosave = Autosave(self, session)
        add_menus(self)
        self.docks.restore()
        session.document.changed.connect(self._show_title)
        self._show_title()
        self._parts_awaited = 2
        self.files.started.connect(self._finish_part)
        self.space.settled.connect(self._finish_part)

    def start(self, path: Path | None, head_start: HeadStart | None = None) -> None:
        """Show the window at once, and fill it as its parts arrive."""
        self.show()
        self.space.picture.setFocus()
        self.files.start(path, head_start)
        self.space.load()

    def _finish_part(self) -> None:
        self._parts_awaited -= 1
        if self._parts_awaited:
            return
        if self.session.notices.current is None:
            self.autosave.offer_recovery(self.files.may_discard)
        self.ready.emit()

    def warm_up(self) -> None:
        """Use the first idle moments, so that no later click or collection stalls the window."""
        unmade, shown = list(self.docks.panels.values()), self.session.document.shown

        def load_libraries() -> None:
            if shown:
                shown.mission.trajectories[0].states_at(shown.mission.start_mjd)  # loads numba
            import_panels()

        def make_next(_: None = None) -> None:
            gc.freeze()  # a full collection would go through the libraries' million objects
            if unmade and self.isVisible():
                unmade.pop().content.ensurePolished()
                QTimer.singleShot(150, self, make_next)

        Lane(self.session).submit(load_libraries, make_next, self.session.notices.bad)

    def _apply_theme(self) -> None:
        apply_theme(self.session.preferences.theme)

    def _show_title(self) -> None:
        document = self.session.document
        name = document.shown.title if document.shown else ""
        name = document.mission_path.name if document.mission_path else name
        self.setWindowTitle(
            f"{name.replace('[*]', '')}[*] \N{EM DASH} gtoc8" if name else "gtoc8[*]"
        )
        self.setWindowModified(document.unsaved)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Of several files the first is opened; one of a solution's brings the rest with it."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            self.files.open(paths[0])
            event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_close():
            event.ignore()
            return
        self.docks.remember()
        self.autosave.close()
        self.shut_down()

    def shut_down(self) -> None:
        """Stop all work. Unsaved work stays in the autosave."""
        self.session.close()
        self.space.shut_down()
