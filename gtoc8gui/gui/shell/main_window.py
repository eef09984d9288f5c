"""The window: a workspace for each study that has been visited, of which one is on show."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QGuiApplication,
    QIcon,
    QKeyEvent,
)
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QMenu, QStackedWidget, QWidget

from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.study import MAIN_STUDY
from gtoc8gui.gui.head_start import HeadStart
from gtoc8gui.gui.kit.keyboard import KeyRouter, finish_typing, focus_first_in, move_focus
from gtoc8gui.gui.kit.question import Answer, ask
from gtoc8gui.gui.kit.theme import apply_theme
from gtoc8gui.gui.shell.banner import Banner
from gtoc8gui.gui.shell.compiling_bar import CompilingBar
from gtoc8gui.gui.shell.docks import Dock, Docks
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.gui.shell.menus import make_menus
from gtoc8gui.gui.shell.switch import StudySwitch
from gtoc8gui.gui.shell.workspace import Workspace
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.gui.state.autosave import Autosave
from gtoc8gui.gui.state.reading import Studies, first_study, is_scenario_file, study_at
from gtoc8gui.gui.state.session import Session
from gtoc8gui.gui.state.workbench import Workbench


class MainWindow(QMainWindow):
    """It has no workspace until `start`. `session` and the like are those of the one on show."""

    ready = Signal()
    """The first workspace is."""

    def __init__(self, studies: Studies, opengl: bool, catalogue_path: Path | None = None) -> None:
        super().__init__()
        self.workbench = workbench = Workbench(self, studies, catalogue_path)
        self._opengl = opengl
        self.workspaces: dict[str, Workspace] = {}
        self._menus: dict[str, list[QMenu]] = {}
        self._apply_theme()
        workbench.preferences.theme_changed.connect(self._apply_theme)
        self.setWindowIcon(QIcon(str(resource_path("icon.png"))))
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.resize(QSize(1280, 800).boundedTo(QGuiApplication.primaryScreen().availableSize()))
        self.restoreGeometry(workbench.preferences.layout("geometry"))
        self._stack = QStackedWidget()
        self.setCentralWidget(self._stack)
        self._stack.resize(self.size())
        self.switch = StudySwitch(studies, self.visit)
        self.menuBar().setCornerWidget(self.switch)
        self.switch.setVisible(len(studies) > 1)
        self.banner = Banner(workbench, self)
        self.setStatusBar(CompilingBar(workbench.compiler, self))
        self.autosave = Autosave(workbench)
        KeyRouter(self)

    @property
    def workspace(self) -> Workspace:
        return self.workspaces[self.workbench.present]

    @property
    def session(self) -> Session:
        return self.workspace.session

    @property
    def header(self) -> Header:
        return self.workspace.header

    @property
    def space(self) -> SpaceView:
        return self.workspace.space

    @property
    def docks(self) -> Docks:
        return self.workspace.docks

    def start(self, path: Path | None, head_start: HeadStart | None = None) -> None:
        """Show the window at once, and fill it as its parts arrive."""
        name = first_study(path, self.workbench.studies).name
        workspace = self._add_workspace(name)
        workspace.drawn.connect(self._fit_screen)
        workspace.ready.connect(self._greet)
        self._put_on_show(name)
        self.show()
        self.docks.come_back()
        self.space.picture.setFocus()
        workspace.start(path, head_start)

    def _fit_screen(self) -> None:
        """The title bar, whose size is known only now, may push the foot off a small screen."""
        frame = self.frameGeometry().size() - self.size()
        fitting = self.size().boundedTo(self.screen().availableSize() - frame)
        if fitting != self.size() and not (self.isMaximized() or self.isFullScreen()):
            self.resize(fitting)

    def _greet(self) -> None:
        if self.workbench.notices.current is None:
            self.autosave.offer_recovery(self._recover)
        self.ready.emit()

    def warm_up(self) -> None:
        self.workspace.warm_up()

    def visit(self, name: str) -> None:
        """A first visit opens on the study's first example."""
        if name not in self.workspaces:
            self._add_workspace(name).start(None)
        self._put_on_show(name)

    def new_scenario(self, name: str) -> None:
        """On a first visit, the example's scenario is the one to start from."""
        if name in self.workspaces:
            self.workspaces[name].files.new_scenario()
        else:
            self.visit(name)
            self.session.go_to("scenario")

    def open(self, path: Path) -> None:
        """In the workspace of its study. A file that names none is the main study's."""
        name = MAIN_STUDY
        if study := study_at(path, self.workbench.studies):
            name = study.name
        elif (
            is_scenario_file(path) or path.suffix.lower() in self.workspace.extension.data_suffixes
        ):
            name = self.workbench.present
        if name in self.workspaces:
            self.workspaces[name].files.open(path)
        else:
            self._add_workspace(name).start(path)
            self._put_on_show(name)

    def _recover(self, name: str, folder: Path) -> None:
        self.visit(name)
        files, session = self.workspace.files, self.session
        files.after_start(
            lambda: self.autosave.recover(session, folder) if files.may_discard() else None
        )

    def _add_workspace(self, name: str) -> Workspace:
        study = self.workbench.studies[name]
        workspace = Workspace(self._stack, self.workbench, study, self._opengl)
        self.workspaces[name], self._menus[name] = workspace, make_menus(self, workspace)
        self._stack.addWidget(workspace)
        self.autosave.watch(workspace.session)
        self.workbench.compiler.give_way_to(workspace.session.jobs)
        workspace.session.wanted.connect(partial(self._put_on_show, name))
        workspace.session.document.changed.connect(self._show_title)
        return workspace

    def _put_on_show(self, name: str) -> None:
        if name == self.workbench.present:
            return
        if self.workbench.present:
            self.session.clock.pause()
            self.docks.leave()
        self.workbench.present = name
        self._stack.setCurrentWidget(self.workspace)
        self.docks.come_back()
        self.menuBar().clear()
        for menu in self._menus[name]:
            self.menuBar().addMenu(menu)
        self.switch.show_study(self.session.study)
        self.banner.move_to(self.space)
        self.space.picture.setFocus()
        self._show_title()

    def _apply_theme(self) -> None:
        apply_theme(self.workbench.preferences.theme)

    def _show_title(self) -> None:
        document = self.session.document
        name = document.shown.title if document.shown else ""
        name = document.mission_path.name if document.mission_path else name
        self.setWindowTitle(
            f"{name.replace('[*]', '')}[*] \N{EM DASH} gtoc8" if name else "gtoc8[*]"
        )
        self.setWindowModified(document.unsaved)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return move_focus(self, forwards)

    def focus_next_area(self, step: int) -> None:
        """Of the notice, the 3D view, the open docks and the header; with -1, the one before."""
        docks = (*self.docks.fixtures, *self.docks.panels.values())
        every: list[QWidget] = [self.banner, self.space.picture, *docks, self.header]
        areas, focus = [area for area in every if area.isVisible()], QApplication.focusWidget()
        holding = (n for n, area in enumerate(areas) if focus and area.isAncestorOf(focus))
        area = areas[(next(holding, -1) + step) % len(areas)]
        area.activateWindow()
        focus_first_in(area.widget() if isinstance(area, Dock) else area)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc leaves a field, so that single keys are shortcuts again; then it closes a notice."""
        if event.key() != Qt.Key.Key_Escape:
            super().keyPressEvent(event)
        elif isinstance(self.focusWidget(), QLineEdit):
            self.space.picture.setFocus()
        else:
            self.workbench.notices.dismiss()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        """Of several files the first is opened; one of a solution's brings the rest with it."""
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            self.open(paths[0])
            event.acceptProposedAction()

    def _may_close(self) -> bool:
        finish_typing()
        workspaces, running = list(self.workspaces.values()), self.workbench.runs.running
        if running or any(each.session.export.busy for each in workspaces):
            what = "A search is running" if running else "An export is being written"
            if ask(self, f"{what}. Stop it and close?", Answer.Close) != Answer.Close:
                return False
        return all(each.files.may_discard() for each in workspaces)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._may_close():
            event.ignore()
            return
        self.workbench.preferences.set_layout("geometry", self.saveGeometry())
        self.docks.leave()
        self.autosave.close()
        self.shut_down()

    def shut_down(self) -> None:
        """Stop all work. Unsaved work stays in the autosave."""
        self.workbench.close()
        for workspace in self.workspaces.values():
            workspace.session.clock.pause()
            workspace.space.shut_down()
