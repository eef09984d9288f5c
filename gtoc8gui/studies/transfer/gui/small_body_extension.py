"""What small bodies add to the transfer's workspace."""

from pathlib import Path

from PySide6.QtWidgets import QMenu

from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.kit.menus import add_entry
from gtoc8gui.gui.shell.extension import Extension, MenuKey, SessionT
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.studies.transfer.gui.overlay.belt import BeltOverlay
from gtoc8gui.studies.transfer.gui.state.small_bodies import SmallBodyDesk

SMALL_BODIES = Panel(
    "small_bodies",
    "Small bodies",
    "Asteroids and comets, and a tour of them",
    "M5 9l4-4 6 1 3 5-2 6-7 1-4-4z" + circle(10, 11, 1) + circle(20, 20, 1) + circle(20.5, 4, 0.6),
    "gtoc8gui.studies.transfer.gui.views.small_bodies.panel:SmallBodiesPanel",
)


class SmallBodyExtension(Extension[SessionT]):
    data_suffixes = (".dat", ".gz", ".csv", ".tsv", ".txt", ".comet", ".numbr", ".unnum")

    def make_space(self, opengl: bool) -> SpaceView:
        space, overlay = super().make_space(opengl), BeltOverlay(SmallBodyDesk.of(self.session))
        space.set_overlay(overlay)
        space.picked.connect(overlay.take)
        return space

    def add_entries(self, key: MenuKey, menu: QMenu) -> None:
        if key == "file":
            desk = SmallBodyDesk.of(self.session)
            add_entry(
                menu, "&Import small bodies…", lambda: desk.ask_for_file(self.parent), "Ctrl+I"
            )

    def open_data(self, path: Path) -> None:
        SmallBodyDesk.of(self.session).import_file(path)
