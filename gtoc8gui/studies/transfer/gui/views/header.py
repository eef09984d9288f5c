"""The header, with the route in words and the button that refines it."""

from gtoc8gui.gui.kit.widgets import button
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.gui.state.draft import Shown
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.small_bodies.settings import PRACTICE
from gtoc8gui.studies.transfer.model.summary import route_title

_REFINE_TIP = "Free the dates of the route on show, and trade its defects for burns (Ctrl+R)"


class TransferHeader(Header):
    session: TransferSession

    def __init__(self, session: TransferSession) -> None:
        super().__init__(session)
        self.refining = button("Refine", session.refine, _REFINE_TIP)
        self.add_control(self.refining)
        session.document.shown_changed.connect(self._offer_refining)
        self._offer_refining()

    def subtitle(self, shown: Shown[TransferMission]) -> str:
        practice = shown.mission.scenario.catalogue == PRACTICE
        return route_title(shown.mission.itinerary) + " · practice bodies" * practice

    def _offer_refining(self) -> None:
        self.refining.setEnabled(bool(self.session.visits))
