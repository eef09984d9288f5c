"""A table of small bodies, with buttons for wishes about the one that is selected."""

from collections.abc import Iterable, Sequence
from functools import partial

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import STRETCH, button, column, row
from gtoc8gui.studies.transfer.gui.state.small_bodies import (
    FORBID,
    RELEASE,
    REQUIRE,
    SmallBodyDesk,
    wish_about,
)
from gtoc8gui.studies.transfer.model.scenario import TransferScenario

_TIPS = {
    REQUIRE: "Put it in, and plan the tour again",
    FORBID: "Leave it out, and plan the tour again",
    RELEASE: "Leave it to the search",
}


class WishTable(QWidget):
    """A row starts with its body's title."""

    def __init__(self, desk: SmallBodyDesk, headings: Sequence[str]) -> None:
        super().__init__()
        self._desk, self._titles = desk, list[str]()
        self._scenario: TransferScenario | None = None
        self.table = Table((*headings, "Wish"))
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.buttons = {
            wish: button(wish, partial(self._wish, wish), tip) for wish, tip in _TIPS.items()
        }
        self.bar = row(*self.buttons.values(), STRETCH)
        self.setLayout(column(self.table, self.bar, spacing=6))
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self._enable()

    @property
    def title(self) -> str:
        """Of the body that is selected, if any."""
        return next((self._titles[k] for k in self.table.selected_rows), "")

    def show_rows(self, rows: Iterable[Sequence[Cell]], scenario: TransferScenario | None) -> None:
        """The selection stays with its body."""
        rows, chosen, settings = list(rows), self.title, scenario.asteroids if scenario else None
        self.table.clearSelection()
        self._scenario, self._titles = scenario, [cells[0].text for cells in rows]
        self.table.set_rows([*cells, wish_about(settings, cells[0].text)] for cells in rows)
        self.table.show_row(self._titles.index(chosen) if chosen in self._titles else None)
        self._enable()

    def _enable(self) -> None:
        touring = bool(self._scenario and self._scenario.asteroids)
        for each in self.buttons.values():
            each.setEnabled(touring and bool(self.title))

    def _wish(self, wish: str) -> None:
        assert self._scenario
        self._desk.wish(self.title, wish, self._scenario.catalogue)
