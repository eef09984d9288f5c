"""The menus and their shortcuts."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from gtoc8gui import __version__
from gtoc8gui.gui.kit.theme import THEMES
from gtoc8gui.gui.shell.images import save_image
from gtoc8gui.studies.telescope.gui.dialogs.campaign import CampaignDialog
from gtoc8gui.studies.telescope.gui.state.opening import example_paths, example_title
from gtoc8gui.studies.telescope.model.edits import RemoveObservation

if TYPE_CHECKING:
    from gtoc8gui.gui.shell.main_window import MainWindow

_MOUSE = """\
3D view: drag to turn, right-drag to pan, scroll to zoom. Click a dot, a flyby or a line.

Sky: drag to pan, scroll to zoom. Click a source, and again for its next visit; \
right-click it to swap, add, require or forbid.

Timeline: drag to scrub, right-drag to pan, scroll to zoom. Drag a bar to move that observation.

Plots: drag to pan, scroll to zoom, double-click to see all."""


def _add(menu: QMenu, text: str, act: Callable[[], object], shortcut: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: act())
    return action


def add_menus(window: "MainWindow") -> None:
    for title, fill in (
        ("&File", _file),
        ("&Edit", _edit),
        ("&View", _view),
        ("&Time", _time),
        ("&Search", _search),
        ("&Help", _help),
    ):
        menu = QMenu(title, window)
        window.menuBar().addMenu(menu)
        fill(menu, window)


def _submenu(menu: QMenu, title: str) -> QMenu:
    submenu = QMenu(title, menu)
    menu.addMenu(submenu)
    return submenu


def _file(menu: QMenu, window: "MainWindow") -> None:
    files, session = window.files, window.session
    _add(menu, "&New scenario", files.new_scenario, "Ctrl+N")
    _add(menu, "&Open…", files.choose_file, "Ctrl+O")
    _add(menu, "Open a solution &folder…", files.choose_folder, "Ctrl+Shift+O")
    recent, examples = _submenu(menu, "Open &recent"), _submenu(menu, "E&xamples")
    recent.aboutToShow.connect(partial(_list_recent, recent, window))
    for path in example_paths():
        _add(examples, example_title(path), partial(files.open, path))
    menu.addSeparator()
    _add(menu, "&Save", files.save, "Ctrl+S")
    _add(menu, "Save the &mission as…", partial(files.save_mission, ask=True), "Ctrl+Shift+S")
    _add(menu, "Save the scen&ario as…", partial(files.save_scenario, ask=True))
    _add(menu, "&Export…", files.export, "Ctrl+E")
    images = _submenu(menu, "Save an &image of")
    for name, view in (
        ("3D view", window.space.picture),
        ("Sky", window.docks.sky),
        ("Timeline", window.docks.timeline),
        ("Whole window", window),
    ):
        _add(images, f"{name}…", partial(save_image, session, view, name))
    menu.addSeparator()
    catalogue = _submenu(menu, "&Catalogue")
    _add(catalogue, "&Import…", files.catalogues.choose_file, "Ctrl+I")
    _add(catalogue, "&Get the official one", files.catalogues.use_official)
    _add(catalogue, "Use the &practice sky", files.catalogues.use_practice)
    menu.addSeparator()
    _add(menu, "&Quit", window.close, "Ctrl+Q")


def _list_recent(menu: QMenu, window: "MainWindow") -> None:
    menu.clear()
    for path in window.session.preferences.recent_paths:
        _add(menu, str(path).replace("&", "&&"), partial(window.files.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _edit(menu: QMenu, window: "MainWindow") -> None:
    session, history = window.session, window.session.document.history
    undo, redo = history.createUndoAction(menu, "&Undo"), history.createRedoAction(menu, "&Redo")
    undo.setShortcut("Ctrl+Z")
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    menu.addActions([undo, redo])
    menu.addSeparator()

    def remove() -> None:
        if (index := session.selection.index) is not None and session.stage.mission:
            session.editor.request(RemoveObservation(index))

    removal = _add(menu, "Remove the &observation", remove, "Del")
    session.selection.changed.connect(
        lambda: removal.setEnabled(bool(session.selection.observation))
    )
    _add(menu, "Move, &swap or add…", partial(window.docks.open, "Edit"))
    _add(menu, "Select &nothing", session.selection.clear, "Ctrl+Shift+A")


def _view(menu: QMenu, window: "MainWindow") -> None:
    space, docks, preferences = window.space, window.docks, window.session.preferences
    space.fill_menu(menu)
    _add(menu, "&Zoom the sky in or out", docks.sky.zoom.click, "Z")
    menu.addSeparator()
    menu.addActions([docks.sky_dock.toggleViewAction(), docks.timeline_dock.toggleViewAction()])
    _submenu(menu, "&Panels").addActions(list(docks.actions.values()))
    _add(menu, "&Reset the layout", docks.reset)
    menu.addSeparator()
    themes = QActionGroup(menu)
    for name in THEMES:
        action = themes.addAction(_add(menu, f"{name} theme", partial(preferences.set_theme, name)))
        action.setCheckable(True)
        action.setChecked(name == preferences.theme.name)


def _time(menu: QMenu, window: "MainWindow") -> None:
    clock, selection = window.session.clock, window.session.selection
    _add(menu, "&Play or pause", clock.toggle, "Space")
    _add(menu, "&Next observation", partial(selection.step, 1), "]")
    _add(menu, "P&revious observation", partial(selection.step, -1), "[")
    _add(menu, "A day &later", lambda: clock.set(clock.mjd + 1), ".")
    _add(menu, "A day &earlier", lambda: clock.set(clock.mjd - 1), ",")
    _add(menu, "To the &start", lambda: clock.set(clock.start_mjd), "Home")
    _add(menu, "To the en&d", lambda: clock.set(clock.end_mjd), "End")


def _search(menu: QMenu, window: "MainWindow") -> None:
    _add(menu, "&Design", window.header.start_design, "F5")
    _add(menu, "&Cancel", window.header.cancel.click, "Ctrl+.")
    _add(menu, "Ca&mpaign…", lambda: CampaignDialog(window.session, window).open())


def _help(menu: QMenu, window: "MainWindow") -> None:
    about = (
        f"gtoc8 {__version__}\n\nA workbench for space radio-telescope missions.\n\n"
        "Earth's map: Solar System Scope, CC BY 4.0."
    )
    _add(menu, "Using the &mouse", partial(QMessageBox.about, window, "The mouse", _MOUSE), "F1")
    _add(menu, "&About", partial(QMessageBox.about, window, "About gtoc8", about))
