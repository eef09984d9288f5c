"""The events of the mission on show, as a table to copy."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import STRETCH, button, column, label, row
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
        self.copying = button("Copy", self._copy, "The whole table, for a spreadsheet")
        hint = label("Speeds in km/s. A click on an event sets the clock.", "muted")
        self.setLayout(column(self.table, row(hint, STRETCH, self.copying), margin=10))
        keep_fresh(self, self._fill, session.document.shown_changed)

    def _fill(self) -> None:
        mission = self._session.document.mission
        rows = itinerary_rows(mission) if mission else []
        self.table.set_rows([Cell(*cell) for cell in cells] for cells in rows)
        self.copying.setEnabled(bool(rows))

    def _copy(self) -> None:
        self.table.clearSelection()
        self.table.copy()
        self._session.notices.good("Copied the itinerary.")

    def _go_to(self, index: int) -> None:
        if mission := self._session.document.mission:
            self._session.clock.pause()
            self._session.clock.set(mission.events[index].mjd)
