"""What the transfer adds to its workspace: charts, the route's editor and Refine."""

from collections.abc import Sequence

from PySide6.QtWidgets import QMenu, QWidget

from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.kit.menus import add_entry
from gtoc8gui.gui.kit.widgets import button
from gtoc8gui.gui.panels.porkchop import PORKCHOP_HELP
from gtoc8gui.gui.panels.timeline import Timeline
from gtoc8gui.gui.shell.extension import MainView, MenuKey
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.studies.transfer.gui.small_body_extension import SMALL_BODIES, SmallBodyExtension
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.views.charts.stack import ChartStack
from gtoc8gui.studies.transfer.gui.views.timeline import TIMELINE_HELP, RouteStrip

_ITINERARY = Panel(
    "itinerary",
    "Itinerary",
    "Every event, in order",
    circle(6, 6, 2) + circle(6, 18, 2) + "M6 8v8M12 6h8M12 12h8M12 18h8",
    "gtoc8gui.studies.transfer.gui.views.itinerary:ItineraryPanel",
)
_MOONS = Panel(
    "moons",
    "Moons",
    "A moon tour's Tisserand graph and front",
    circle(12, 12, 3) + "M20.6 9.2A9 9 0 1 1 14.8 3.4" + circle(18.4, 5.6, 1.8),
    "gtoc8gui.studies.transfer.gui.views.moon_tour:MoonTourPanel",
)
_ROUTE = Panel(
    "route",
    "Route",
    "From where to where, when, and by which flybys",
    circle(5, 19, 2) + circle(19, 5, 2) + "M7 19h8a3.5 3.5 0 0 0 0-7H9a3.5 3.5 0 0 1 0-7h8",
    "gtoc8gui.studies.transfer.gui.design.route:RoutePanel",
)
_REFINE_TIP = "Free the dates of the route on show, and trade its defects for burns (Ctrl+R)"


class TransferExtension(SmallBodyExtension[TransferSession]):
    session_type = TransferSession
    seeing = (_ITINERARY, SMALL_BODIES, _MOONS)
    designing = (_ROUTE,)
    mouse_help = f"Front: click a route to show it.\n{PORKCHOP_HELP}\n{TIMELINE_HELP}"
    views_share = 0.56

    def __init__(self, session: TransferSession, parent: QWidget) -> None:
        super().__init__(session, parent)
        self._shows_moons = self._asks_moons = False
        session.document.changed.connect(self._follow_scenario)
        session.document.shown_changed.connect(self._follow_moons)

    def _follow_scenario(self) -> None:
        """A moon tour has charts of its own."""
        if (asks_moons := bool(self.session.document.scenario.moons)) != self._asks_moons:
            self._asks_moons = asks_moons
            self.session.views_wanted.emit(not asks_moons)

    def _follow_moons(self) -> None:
        """Its panel comes and goes with it."""
        mission = self.session.document.mission
        if (shows_moons := bool(mission and mission.scenario.moons)) != self._shows_moons:
            self._shows_moons = shows_moons
            self.session.panel_wanted.emit(_MOONS.key if shows_moons else "mission")

    def make_main_views(self) -> Sequence[MainView]:
        charts = ChartStack(self.session)
        return [MainView("charts", "Charts", charts, charts.bar)]

    def make_timeline(self) -> Timeline:
        return Timeline(self.session, RouteStrip(self.session))

    def make_header(self) -> Header:
        header = super().make_header()
        self.refining = button("Refine", self.session.refine, _REFINE_TIP)
        header.add_control(self.refining)
        self.session.document.shown_changed.connect(self._offer_refining)
        self._offer_refining()
        return header

    def _offer_refining(self) -> None:
        self.refining.setEnabled(bool(self.session.visits))

    def add_entries(self, key: MenuKey, menu: QMenu) -> None:
        super().add_entries(key, menu)
        if key == "search":
            add_entry(menu, "&Refine the route on show", self.refining.click, "Ctrl+R")


WORKSPACE = TransferExtension
