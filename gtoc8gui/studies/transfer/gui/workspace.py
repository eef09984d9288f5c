"""What the transfer adds to its workspace: the porkchop and the itinerary."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.panels.porkchop import PORKCHOP_HELP
from gtoc8gui.gui.shell.extension import Extension, MainView
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.studies.transfer.gui.small_body_extension import SMALL_BODIES, SmallBodyExtension
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.views.porkchop import PorkchopView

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


class TransferExtension(SmallBodyExtension[TransferSession]):
    session_type = TransferSession
    seeing = (_ITINERARY, SMALL_BODIES, _MOONS)
    mouse_help = f"{PORKCHOP_HELP}\n{Extension.mouse_help}"
    views_share = 0.6

    def __init__(self, session: TransferSession, parent: QWidget) -> None:
        super().__init__(session, parent)
        self._shows_moons = self._asks_moons = False
        session.document.changed.connect(self._follow_scenario)
        session.document.shown_changed.connect(self._follow_moons)

    def _follow_scenario(self) -> None:
        """A moon tour has no porkchop."""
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
        view = PorkchopView(self.session)
        return [MainView("porkchop", "Porkchop", view, view.bar)]


WORKSPACE = TransferExtension
