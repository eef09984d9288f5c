"""The events of the mission on show, as a table to copy."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import STRETCH, column, label, row
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.model.summary import ITINERARY_HEADINGS, itinerary_rows


class ItineraryPanel(QWidget):
    def __init__(self, session: TransferSession) -> None:
        super().__init__()
        self._session = session
        self.table = Table(ITINERARY_HEADINGS)
        header = self.table.horizontalHeader()
        for name in ("Defect", "Cost"):  # where a narrow panel still shows them
            header.moveSection(header.visualIndex(ITINERARY_HEADINGS.index(name)), 2)
        self.table.picked.connect(self._go_to)
        self.copy = self.table.copy_button()
        hint = label("Speeds in km/s. A click on an event sets the clock.", "muted")
        self.setLayout(column(row(hint, STRETCH, self.copy), self.table, margin=10))
        keep_fresh(self, self._fill, session.document.shown_changed)

    def _fill(self) -> None:
        mission = self._session.document.mission
        rows = itinerary_rows(mission) if mission else []
        self.table.set_rows([Cell(*cell) for cell in cells] for cells in rows)
        self.copy.setEnabled(bool(rows))

    def _go_to(self, index: int) -> None:
        if mission := self._session.document.mission:
            self._session.clock.stop_at(mission.events[index].mjd)
