"""An extension whose main view sets the detour by a drag."""

from functools import partial

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.gestures import Drag
from gtoc8gui.gui.kit.menus import add_entry
from gtoc8gui.gui.kit.widgets import label, row
from gtoc8gui.gui.shell.extension import Extension, MainView
from gtoc8gui.gui.shell.panels import Panel
from tests.gui.hohmann.study import climb


class Ruler(QWidget):
    def __init__(self, session):
        super().__init__()
        self._session = session

    def mousePressEvent(self, event):
        self._drag = Drag(event)

    def mouseMoveEvent(self, event):
        make = partial(climb, self._session.document.scenario, 1000 * event.position().x())
        self._session.replace_mission("Move the detour", make, self._drag)


class Dragging(Extension):
    designing = (Panel("ruler", "Ruler", "Drag the detour", "M4 12h16", f"{__name__}:Ruler"),)
    data_suffixes = (".obj",)

    def make_main_views(self):
        return [MainView("detour", "Detour", Ruler(self.session), row(label("1 px is 1,000 km")))]

    def add_entries(self, key, menu):
        if key == "edit":
            add_entry(menu, "Show the ruler", partial(self.session.go_to, "ruler"))

    def open_data(self, path):
        self.session.notices.good(f"Took {path.name}")


WORKSPACE = Dragging
