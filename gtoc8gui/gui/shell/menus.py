"""A workspace's menus and their shortcuts."""

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox

from gtoc8gui import __version__
from gtoc8gui.gui.kit.file_dialogs import ask_for_file, ask_for_folder
from gtoc8gui.gui.kit.menus import add_entry, add_submenu
from gtoc8gui.gui.kit.theme import THEMES
from gtoc8gui.gui.shell.images import save_image
from gtoc8gui.gui.shell.workspace import Workspace
from gtoc8gui.gui.state.clock import duration_text
from gtoc8gui.gui.state.reading import bundled_title

if TYPE_CHECKING:
    from gtoc8gui.gui.shell.main_window import MainWindow

_MOUSE = (
    "3D view: drag to turn, right-drag to pan, scroll to zoom. Click a marker or a line.",
    "Timeline: click or drag to set the date, right-drag to pan, scroll to zoom.",
    "Plots: drag to pan, scroll to zoom, double-click to see all.",
)
_KEYBOARD = (
    "Keyboard: F6 goes to the next view and Tab to the next control. Space or Enter presses a "
    "button. Esc leaves a field, or closes a notice. In a view the arrows move, + and - zoom, and "
    "Backspace shows all."
)


def make_menus(window: "MainWindow", workspace: Workspace) -> list[QMenu]:
    """Their shortcuts work only while they are in the menu bar."""
    menus = []
    for title, fill in (
        ("&File", partial(_file, window)),
        ("&Edit", _edit),
        ("&View", partial(_view, window)),
        ("&Time", _time),
        ("&Search", _search),
        ("&Help", _help),
    ):
        menus.append(QMenu(title, workspace))
        fill(menus[-1], workspace)
    return menus


def _file(window: "MainWindow", menu: QMenu, workspace: Workspace) -> None:
    files, session = workspace.files, workspace.session
    new = add_submenu(menu, "&New")
    add_entry(new, f"{session.study.title} scenario", files.new_scenario, "Ctrl+N")
    new.aboutToShow.connect(partial(_list_other_studies, window, new))
    add_entry(menu, "&Open…", partial(_choose_file, window), "Ctrl+O")
    add_entry(menu, "Open a &folder…", partial(_choose_folder, window), "Ctrl+Shift+O")
    add_submenu(menu, "Open &recent", partial(_list_recent, window))
    add_submenu(menu, "E&xamples", partial(_list_examples, window))
    menu.addSeparator()
    add_entry(menu, "&Save", files.save, "Ctrl+S")
    add_entry(menu, "Save the &mission as…", partial(files.save_mission, anew=True), "Ctrl+Shift+S")
    add_entry(menu, "Save the scen&ario as…", partial(files.save_scenario, anew=True))
    add_entry(menu, "&Export…", files.export, "Ctrl+E")
    images = add_submenu(menu, "Save an &image of")
    for name, view in (
        ("3D view", workspace.space.picture),
        *((dock.windowTitle(), dock.content) for dock in workspace.docks.fixtures),
        ("Whole window", window),
    ):
        add_entry(images, f"{name}…", partial(save_image, session, view, name))
    menu.addSeparator()
    workspace.extension.add_entries("file", menu)
    menu.addSeparator()
    add_entry(menu, "&Quit", window.close, "Ctrl+Q")


def _choose_file(window: "MainWindow") -> None:
    suffixes = ".gtoc8", ".toml", *window.workspace.extension.data_suffixes
    folder = window.workbench.preferences.folder
    if path := ask_for_file(window, "Open", folder, "Missions, scenarios and data", suffixes):
        window.open(path)


def _choose_folder(window: "MainWindow") -> None:
    folder = window.workbench.preferences.folder
    if path := ask_for_folder(window, "Open a design or a solution", folder):
        window.open(path)


def _list_other_studies(window: "MainWindow", menu: QMenu) -> None:
    """Not before the menu opens, because it imports them."""
    if len(menu.actions()) == 1:
        for name, study in window.workbench.studies.items():
            if name != window.workbench.present:
                add_entry(menu, f"{study.title} scenario", partial(window.new_scenario, name))


def _list_recent(window: "MainWindow", menu: QMenu) -> None:
    for path in window.workbench.preferences.recent_paths:
        add_entry(menu, str(path).replace("&", "&&"), partial(window.open, path))
    if menu.isEmpty():
        menu.addAction("Nothing yet").setEnabled(False)


def _list_examples(window: "MainWindow", menu: QMenu) -> None:
    for study in window.workbench.studies.values():
        menu.addSeparator()
        menu.addAction(study.title).setEnabled(False)
        for path in study.example_paths():
            add_entry(menu, bundled_title(study, path), partial(window.open, path))


def _edit(menu: QMenu, workspace: Workspace) -> None:
    history = workspace.session.document.history
    undo, redo = history.createUndoAction(menu, "&Undo"), history.createRedoAction(menu, "&Redo")
    undo.setShortcut("Ctrl+Z")
    redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
    menu.addActions([undo, redo])
    menu.addSeparator()
    workspace.extension.add_entries("edit", menu)


def _view(window: "MainWindow", menu: QMenu, workspace: Workspace) -> None:
    docks, preferences = workspace.docks, workspace.session.preferences
    workspace.space.fill_menu(menu)
    workspace.extension.add_entries("view", menu)
    menu.addSeparator()
    menu.addActions([dock.toggleViewAction() for dock in docks.fixtures])
    add_submenu(menu, "&Panels").addActions(list(docks.actions.values()))
    add_entry(menu, "Keyboard to the &next view", partial(window.focus_next_area, 1), "F6")
    add_entry(menu, "Keyboard to the view &before", partial(window.focus_next_area, -1), "Shift+F6")
    add_entry(menu, "&Reset the layout", docks.reset)
    menu.addSeparator()
    menu.addMenu(window.switch.choices)
    themes = QActionGroup(menu)
    for name in THEMES:
        entry = add_entry(menu, f"{name} theme", partial(preferences.set_theme, name))
        themes.addAction(entry).setCheckable(True)

    def mark_theme() -> None:
        themes.actions()[list(THEMES).index(preferences.theme.name)].setChecked(True)

    menu.aboutToShow.connect(mark_theme)


def _time(menu: QMenu, workspace: Workspace) -> None:
    session, clock = workspace.session, workspace.session.clock
    add_entry(menu, "&Play or pause", clock.toggle, "Space")
    add_entry(menu, f"&Next {session.step_noun}", partial(session.step, 1), "]")
    add_entry(menu, f"P&revious {session.step_noun}", partial(session.step, -1), "[")
    later = add_entry(menu, "", lambda: clock.set(clock.mjd + clock.step_days), ".")
    earlier = add_entry(menu, "", lambda: clock.set(clock.mjd - clock.step_days), ",")
    add_entry(menu, "To the &start", lambda: clock.set(clock.start_mjd), "Home")
    add_entry(menu, "To the en&d", lambda: clock.set(clock.end_mjd), "End")

    def name_steps() -> None:
        later.setText(f"{duration_text(clock.step_days)} &later")
        earlier.setText(f"{duration_text(clock.step_days)} &earlier")

    menu.aboutToShow.connect(name_steps)


def _search(menu: QMenu, workspace: Workspace) -> None:
    add_entry(menu, "&Design", workspace.header.start_design, "F5")
    add_entry(menu, "&Cancel", workspace.header.cancel.click, "Ctrl+.")
    workspace.extension.add_entries("search", menu)


def _help(menu: QMenu, workspace: Workspace) -> None:
    mouse = "\n\n".join([*_MOUSE, *workspace.extension.mouse_help, _KEYBOARD])
    about = (
        f"gtoc8 {__version__}\n\nA workbench for space missions with many targets.\n\n"
        "Earth's map: Solar System Scope, CC BY 4.0."
    )
    show = partial(QMessageBox.about, workspace)
    add_entry(menu, "&Mouse and keyboard", partial(show, "Mouse and keyboard", mouse), "F1")
    add_entry(menu, "&About", partial(show, "About gtoc8", about))
