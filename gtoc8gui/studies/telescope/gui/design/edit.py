"""Changing a finished mission, one observation at a time."""

import numpy as np
from PySide6.QtWidgets import QGridLayout, QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import (
    STRETCH,
    Choice,
    ElidedLabel,
    Entry,
    button,
    column,
    holder,
    label,
    row,
    say,
)
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.state.editing import name_of
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    MoveObservation,
    RemoveObservation,
    Suggestion,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import ScoredObservation

_NEIGHBOURS = 15


def _neighbours(mission: Mission, item: ScoredObservation) -> list[tuple[str, int]]:
    """The other sources that either normal is nearest to."""
    catalogue = mission.catalogue
    angles_deg = np.degrees(np.arccos(np.abs(catalogue.directions @ item.direction).clip(0, 1)))
    rows = np.argsort(angles_deg)[: _NEIGHBOURS + 1]
    return [
        (f"{phrases.source(catalogue, source_id)}, {angle_deg:.1f}° away", source_id)
        for source_id, angle_deg in zip(catalogue.ids[rows].tolist(), angles_deg[rows], strict=True)
        if source_id != item.source_id
    ]


class EditPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.heading = ElidedLabel("heading")
        self.date = Entry("An MJD, or a date such as 2021-06-30")
        self.date.returnPressed.connect(self._move)
        self.source = Choice(tip="Or right-click a source on the sky map").shrinkable()
        self.moving = button("Move", self._move, "Or drag the bar on the timeline")
        self.swapping = button("Swap", self._swap)
        self.removing = button("Remove", self._remove)
        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        for line, widgets in enumerate(
            [
                (label("MJD"), self.date, self.moving),
                (label("Source"), self.source, self.swapping),
            ]
        ):
            for place, widget in enumerate(widgets):
                grid.addWidget(widget, line, place)
        self._controls = holder(grid)
        self.outcome, self.status = label(wrap=True), label(wrap=True)
        self.table = Table(("Change", "Source", "MJD", "Turn, deg", "Likely gain, km"))
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.picked.connect(self._look_at)
        self.table.doubleClicked.connect(self._apply)
        self.applying = button("Fly it", self._apply, "Re-fly the mission with it", "primary")
        self._listed: list[Suggestion] = []
        top = row(self.heading, self.removing)
        top.setStretch(0, 1)
        offers = row(label("Opportunities", "heading"), STRETCH, self.applying)
        parts = top, self._controls, self.outcome, offers, self.status, self.table
        self.setLayout(column(*parts, margin=10))
        keep_fresh(self, self._show_selection, session.selection.changed)
        session.editor.changed.connect(self._enable)
        keep_fresh(self, self._show_suggestions, session.suggestions.changed)

    def showEvent(self, event: object) -> None:
        self._session.suggestions.want(True)

    def hideEvent(self, event: object) -> None:
        self._session.suggestions.want(False)

    def _show_selection(self) -> None:
        selection, mission = self._session.selection, self._session.document.mission
        if mission and (item := selection.observation) and selection.index is not None:
            self.heading.show_text(f"Observation {selection.index + 1} · source {item.source_id}")
            self.date.setText(f"{item.mjd:.3f}")
            self.source.offer(_neighbours(mission, item))
        else:
            self.heading.show_text("Pick an observation to change it")
            self.date.clear()
            self.source.offer([])
        self._enable()

    def _enable(self) -> None:
        editor = self._session.editor
        idle = editor.pending is None
        if editor.pending:
            say(self.outcome, f"{name_of(editor.pending)}: flying…")
        else:
            say(self.outcome, editor.outcome, "good")
        for widget in (self._controls, self.removing):
            widget.setEnabled(idle and self._session.selection.index is not None)
        self.applying.setEnabled(idle and bool(self.table.selected_rows))

    def _show_suggestions(self) -> None:
        suggestions = self._session.suggestions
        if suggestions.failure:
            say(self.status, wording.sentence(suggestions.failure), "bad")
        elif suggestions.job.busy:
            say(self.status, "Looking for opportunities…")
        else:
            say(self.status, "" if suggestions.found else "None found. Removing one makes room.")
        if suggestions.found is not self._listed:
            self._listed = suggestions.found
            self.table.clearSelection()
            self.table.set_rows(map(self._cells, self._listed))
        self._enable()

    def _date_of(self, edit: AddObservation | SwapSource) -> float:
        mission = self._session.document.mission
        assert mission is not None
        return edit.mjd if isinstance(edit, AddObservation) else mission.scored[edit.index].mjd

    def _cells(self, suggestion: Suggestion) -> list[Cell | str]:
        edit = suggestion.edit
        return [
            "Add" if isinstance(edit, AddObservation) else f"Swap no. {edit.index + 1}",
            Cell(str(edit.source_id), edit.source_id),
            Cell(f"{self._date_of(edit):.2f}", self._date_of(edit)),
            Cell(f"{suggestion.turn_deg:.1f}", suggestion.turn_deg),
            Cell(f"{suggestion.gain_km:+,.0f}", suggestion.gain_km),
        ]

    def _look_at(self, index: int) -> None:
        edit = self._listed[index].edit
        self._session.selection.pick_source_alone(edit.source_id)
        self._session.clock.set(self._date_of(edit))
        self._enable()

    def _apply(self) -> None:
        for index in self.table.selected_rows:
            self._session.editor.request(self._listed[index].edit)

    def _move(self) -> None:
        if (mjd := wording.parse_mjd(self.date.text())) is None:
            self._session.notices.bad("Type an MJD, or a date such as 2021-06-30.")
        elif (index := self._session.selection.index) is not None:
            self._session.editor.request(MoveObservation(index, mjd))

    def _swap(self) -> None:
        if (index := self._session.selection.index) is not None and self.source.value is not None:
            self._session.editor.request(SwapSource(index, self.source.value))

    def _remove(self) -> None:
        if (index := self._session.selection.index) is not None:
            self._session.editor.request(RemoveObservation(index))
