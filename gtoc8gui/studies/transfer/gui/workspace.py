"""What the transfer adds to its workspace: the porkchop and the itinerary."""

from collections.abc import Sequence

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


class TransferExtension(SmallBodyExtension[TransferSession]):
    session_type = TransferSession
    seeing = (_ITINERARY, SMALL_BODIES)
    mouse_help = f"{PORKCHOP_HELP}\n{Extension.mouse_help}"
    views_share = 0.6

    def make_main_views(self) -> Sequence[MainView]:
        view = PorkchopView(self.session)
        return [MainView("porkchop", "Porkchop", view, view.bar)]


WORKSPACE = TransferExtension
