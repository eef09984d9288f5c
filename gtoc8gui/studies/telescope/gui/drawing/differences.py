"""A table of the observations in which two missions differ."""

from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.differences import Difference


def _pair(before: int, after: int) -> Cell:
    return Cell(str(after) if before == after else f"{before} → {after}", after)


def _signed(value: float, layout: str) -> Cell:
    text = f"{value:+{layout}}"
    return Cell(phrases.minus(text) if text.strip("+-0.") else "", value)


def _cells(comparison: Comparison, difference: Difference) -> list[Cell | str]:
    before, after, item = difference.before, difference.after, difference.latest
    number = (comparison.mission if after else comparison.ghost).scored.index(item) + 1
    if before and after:
        source, factor = (
            _pair(before.source_id, after.source_id),
            _pair(before.factor, after.factor),
        )
        days = _signed(after.mjd - before.mjd, ".2f")
    else:
        source, factor = (
            Cell(str(item.source_id), item.source_id),
            Cell(str(item.factor), item.factor),
        )
        days = Cell("added" if after else "removed", 0.0)
    rise_km = (after.height_km if after else 0.0) - (before.height_km if before else 0.0)
    changes = _signed(rise_km, ",.0f"), _signed(difference.gain_km, ",.0f")
    return [Cell(str(number), number), source, days, factor, *changes]


class DifferencesTable(Table):
    """A click on a row goes to its date."""

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(("No.", "Source", "Days", "P", "h, km", "J, km"))
        self.setAccessibleName("Observations that differ")
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self._session = session
        self.comparison: Comparison | None = None
        self.picked.connect(self._look_at)

    def show_comparison(self, comparison: Comparison | None) -> None:
        if comparison is not self.comparison:
            self.comparison = comparison
            self.clearSelection()
            self.set_rows(
                [_cells(comparison, x) for x in comparison.differences] if comparison else ()
            )

    def _look_at(self, row: int) -> None:
        assert self.comparison is not None
        difference = self.comparison.differences[row]
        item = difference.latest
        mission = self.comparison.mission if difference.after else self.comparison.ghost
        self._session.selection.pick_source_alone(item.source_id, mission.catalogue)
        self._session.clock.set(item.mjd)
