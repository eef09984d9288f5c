"""What the transfer adds to its workspace: charts, small bodies, the route's editor and Refine."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.kit.menus import add_entry, add_submenu
from gtoc8gui.gui.panels.porkchop import PORKCHOP_HELP
from gtoc8gui.gui.panels.timeline import Timeline
from gtoc8gui.gui.shell.extension import Extension, MainView, MenuKey
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.studies.transfer.gui.overlay.belt import BeltOverlay
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.state.small_bodies import SUFFIXES
from gtoc8gui.studies.transfer.gui.views.charts.stack import ChartStack
from gtoc8gui.studies.transfer.gui.views.header import TransferHeader
from gtoc8gui.studies.transfer.gui.views.timeline import TIMELINE_HELP, RouteStrip

_ITINERARY = Panel(
    "itinerary",
    "Itinerary",
    "Every event, in order",
    circle(6, 6, 2) + circle(6, 18, 2) + "M6 8v8M12 6h8M12 12h8M12 18h8",
    "gtoc8gui.studies.transfer.gui.views.itinerary:ItineraryPanel",
)
_SMALL_BODIES = Panel(
    "small_bodies",
    "Small bodies",
    "Asteroids and comets, and a tour of them",
    "M5 9l4-4 6 1 3 5-2 6-7 1-4-4z" + circle(10, 11, 1) + circle(20, 20, 1) + circle(20.5, 4, 0.6),
    "gtoc8gui.studies.transfer.gui.views.small_bodies.panel:SmallBodiesPanel",
)
_ROUTE = Panel(
    "route",
    "Route",
    "From where to where, when, and by which flybys",
    circle(5, 19, 2) + circle(19, 5, 2) + "M7 19h8a3.5 3.5 0 0 0 0-7H9a3.5 3.5 0 0 1 0-7h8",
    "gtoc8gui.studies.transfer.gui.design.route:RoutePanel",
)


class TransferExtension(Extension[TransferSession]):
    session_type = TransferSession
    seeing = (_ITINERARY, _SMALL_BODIES)
    designing = (_ROUTE,)
    data_suffixes = SUFFIXES
    mouse_help = ("Front: click a route to show it.", PORKCHOP_HELP, TIMELINE_HELP)
    views_share = 0.5

    def fill_space(self, space: SpaceView) -> None:
        super().fill_space(space)
        space.set_overlay(overlay := BeltOverlay(self.session.small_bodies))
        space.picked.connect(overlay.take)

    def make_main_views(self) -> Sequence[MainView]:
        charts = ChartStack(self.session)
        return [MainView("charts", "Charts", charts, charts.bar)]

    def make_timeline(self) -> Timeline:
        return Timeline(self.session, RouteStrip(self.session))

    def make_header(self) -> TransferHeader:
        self._header = TransferHeader(self.session)
        return self._header

    def add_entries(self, key: MenuKey, menu: QMenu) -> None:
        if key == "file":
            desk, bodies = self.session.small_bodies, add_submenu(menu, "Small &bodies")
            add_entry(bodies, "&Import…", partial(desk.choose_file, self.parent), "Ctrl+I")
            add_entry(bodies, "Use the &practice belt", desk.use_practice)
        elif key == "search":
            add_entry(menu, "&Refine the route on show", self._header.refining.click, "Ctrl+R")

    def open_data(self, path: Path) -> None:
        self.session.small_bodies.import_file(path)


WORKSPACE = TransferExtension
