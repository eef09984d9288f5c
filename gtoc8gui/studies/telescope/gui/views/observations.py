"""The table of observations."""

from PySide6.QtWidgets import QLineEdit, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table, number_cell
from gtoc8gui.gui.kit.widgets import Choice, column, row
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.mission import Mission

_HEADINGS = ("No.", "MJD", "Date", "Source", "P", "h, km", "Score, km", "Name")
_FILTERS = {"Any column": -1, "Source": 3, "P": 4}


class ObservationsPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.table = Table(_HEADINGS)
        self.table.picked.connect(session.selection.pick_observation)
        self.search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.search.textChanged.connect(self._filter)
        self.where = Choice(_FILTERS.items(), "Where the filter looks")
        self.where.activated.connect(self._filter)
        self.copy = self.table.copy_button()
        self.setLayout(column(row(self.search, self.where, self.copy), self.table, margin=10))
        keep_fresh(
            self, self._fill, session.document.shown_changed, session.preferences.theme_changed
        )
        keep_fresh(self, self._show_selection, session.selection.changed)

    def _fill(self) -> None:
        mission = self._session.document.mission
        count = len(mission.observations) if mission else 0
        self.table.setColumnHidden(
            _HEADINGS.index("Name"), not (mission and mission.catalogue.names)
        )
        self.table.set_rows(self._cells(mission, index) for index in range(count) if mission)
        self._show_selection()

    def _cells(self, mission: Mission, index: int) -> list[Cell | str]:
        item, catalogue = mission.scored[index], mission.catalogue
        return [
            Cell(str(index + 1), index + 1),
            Cell(f"{item.mjd:.2f}", item.mjd),
            wording.date(item.mjd),
            Cell(str(item.source_id), item.source_id),
            Cell(
                str(item.factor), item.factor, self._session.preferences.theme.factor(item.factor)
            ),
            number_cell(item.height_km),
            number_cell(item.score_km),
            catalogue.name(item.source_id) if item.source_id in catalogue else "",
        ]

    def _show_selection(self) -> None:
        self.table.show_row(self._session.selection.index)

    def _filter(self) -> None:
        text = self.search.text().strip()
        self.table.filter(text, self.where.value if text else -1)
