"""Entries of menus."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu


def add_entry(menu: QMenu, text: str, act: Callable[[], object], shortcut: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(shortcut))
    action.triggered.connect(lambda: act())
    return action


def add_submenu(menu: QMenu, title: str, fill: Callable[[QMenu], None] | None = None) -> QMenu:
    """With `fill`, it is filled anew each time that it opens."""
    submenu = QMenu(title, menu)
    menu.addMenu(submenu)
    if fill:
        submenu.aboutToShow.connect(submenu.clear)
        submenu.aboutToShow.connect(lambda: fill(submenu))
    return submenu
