"""Changing a finished mission, one observation at a time."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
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
    set_role,
)
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.drawing.differences import DifferencesTable
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison
from gtoc8gui.studies.telescope.gui.state.editing import effect_of
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    Edit,
    MoveObservation,
    RemoveObservation,
    Suggestion,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation, ScoredObservation

_NEIGHBOURS = 15
_DATE_HELP = "an MJD, or a date such as 2021-06-30"
_NONE_FOUND = (
    "No edit was found that raises J and keeps every other observation's P. "
    "Removing one makes room."
)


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


def _result_of(mission: Mission, edit: Edit) -> Observation:
    """The observation that an edit asks for."""
    if isinstance(edit, AddObservation):
        return Observation(edit.mjd, edit.source_id)
    old = mission.observations[edit.index]
    return Observation(
        edit.mjd if isinstance(edit, MoveObservation) else old.mjd,
        edit.source_id if isinstance(edit, SwapSource) else old.source_id,
    )


def _role_of(proposal: Comparison) -> str:
    return "good" if phrases.is_gain(proposal.gain_km) else "warning"


class ProposalPage(QWidget):
    """What a flown edit would change, until it is accepted or rejected."""

    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self.heading, self.effect = label(role="heading", wrap=True), label(wrap=True)
        self.accepting = button("Accept", session.editor.accept, "Ctrl+Return", "primary")
        self.rejecting = button("Reject", session.editor.reject, "Ctrl+Backspace")
        self.table = DifferencesTable(session)
        answers = row(self.accepting, self.rejecting, STRETCH)
        self.setLayout(column(self.heading, self.effect, answers, self.table))

    def show_proposal(self, edit: Edit, proposal: Comparison) -> None:
        self.heading.setText(f"Proposed: {edit}")
        changed = wording.count(len(proposal.differences), "observation")
        self.effect.setText(f"{effect_of(proposal)} It changes {changed}:")
        set_role(self.effect, _role_of(proposal))
        self.table.show_comparison(proposal)


class EditPanel(QWidget):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__()
        self._session = session
        self.heading = ElidedLabel("heading")
        self.date = Entry(wording.sentence(_DATE_HELP))
        self.date.returnPressed.connect(self._move)
        self.date.textEdited.connect(self._foresee_move)
        self.source = Choice(tip="Or right-click a source on the sky map").shrinkable()
        self.source.highlighted.connect(self._foresee_swap)
        self.source.activated.connect(self._foresee_swap)
        self._source_ids: list[int] = []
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
        self.table = Table(("Change", "Source", "MJD", "Gain, km"))
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.picked.connect(self._look_at)
        self.table.doubleClicked.connect(self._apply)
        self.applying = button("Propose", self._apply, "See what it changes", "primary")
        self._listed: list[Suggestion] = []
        top = row(self.heading, self.removing)
        top.setStretch(0, 1)
        offers = row(label("Edits that gain", "heading"), STRETCH, self.applying)
        parts = top, self._controls, self.outcome, offers, self.status, self.table
        self._asking, self.proposal = holder(column(*parts)), ProposalPage(session)
        self.proposal.hide()
        self.setLayout(column(self._asking, self.proposal, margin=10))
        keep_fresh(self, self._show_selection, session.selection.changed)
        keep_fresh(self, self._show_editor, session.editor.changed)
        keep_fresh(self, self._show_outcome, session.forecaster.changed)
        keep_fresh(self, self._show_suggestions, session.suggestions.changed)
        session.clock.changed.connect(self._want_reach)
        self._reach_wanted = False

    def showEvent(self, event: object) -> None:
        self._session.editor.warm_up()
        self._session.suggestions.want(True)
        self._want_reach()

    def hideEvent(self, event: object) -> None:
        self._session.suggestions.want(False)
        self._session.forecaster.ask(None)
        self._want_reach()

    def _want_reach(self) -> None:
        """Playback runs through the observations too fast for a survey of each."""
        wanted = self.isVisible() and not self._session.clock.playing
        if wanted != self._reach_wanted:
            self._reach_wanted = wanted
            self._session.forecaster.want_reach(wanted)

    def _show_selection(self) -> None:
        selection, mission = self._session.selection, self._session.document.mission
        options: list[tuple[str, int]] = []
        if mission and (item := selection.observation) and selection.index is not None:
            self.heading.show_text(f"Observation {selection.index + 1} · source {item.source_id}")
            self.date.setText(f"{item.mjd:.3f}")
            options = _neighbours(mission, item)
        else:
            self.heading.show_text("Pick an observation to change it")
            self.date.clear()
        with QSignalBlocker(self.source):  # or filling it would count as pointing at its first
            self.source.offer(options)
        self._source_ids = [source_id for _, source_id in options]
        self._enable()

    def _show_editor(self) -> None:
        editor, had_focus = (
            self._session.editor,
            self.proposal.isAncestorOf(self.focusWidget() or self),
        )
        arrived = editor.proposal is not None and self.proposal.isHidden()
        if editor.pending and editor.proposal:
            self.proposal.show_proposal(editor.pending, editor.proposal)
        self._asking.setVisible(editor.proposal is None)
        self.proposal.setVisible(editor.proposal is not None)
        self._enable()
        self._show_outcome()
        if arrived:
            self.proposal.accepting.setFocus(Qt.FocusReason.OtherFocusReason)
        elif had_focus and editor.proposal is None:
            self.table.setFocus(Qt.FocusReason.OtherFocusReason)

    def _enable(self) -> None:
        idle = self._session.editor.pending is None
        for widget in (self._controls, self.removing):
            widget.setEnabled(idle and self._session.selection.index is not None)
        self.applying.setEnabled(idle and bool(self.table.selected_rows))

    def _show_outcome(self) -> None:
        editor, forecaster = self._session.editor, self._session.forecaster
        if editor.pending:
            say(self.outcome, f"{editor.pending}: flying…")
        elif outlook := forecaster.outlook:
            say(self.outcome, f"{forecaster.edit}. {outlook.sentence}", outlook.tone)
        elif editor.accepted:
            edit, proposal = editor.accepted
            say(self.outcome, f"{edit}: {effect_of(proposal)}", _role_of(proposal))
        else:
            say(self.outcome, "")

    def _show_suggestions(self) -> None:
        suggestions = self._session.suggestions
        if suggestions.failure:
            say(self.status, wording.sentence(suggestions.failure), "bad")
        elif suggestions.job.busy:
            say(self.status, f"{suggestions.job.progress.stage}…")
        else:
            say(self.status, _NONE_FOUND if suggestions.complete and not suggestions.found else "")
        if suggestions.found is not self._listed:
            picked = [self._listed[index] for index in self.table.selected_rows]
            self._listed = found = suggestions.found
            self.table.set_rows(map(self._cells, found))
            self.table.show_row(next((found.index(each) for each in picked if each in found), None))
        self._enable()

    def _cells(self, suggestion: Suggestion) -> list[Cell | str]:
        edit, mission = suggestion.edit, self._session.document.mission
        assert mission is not None
        item, verb = _result_of(mission, edit), str(edit).split()[0]
        return [
            verb if isinstance(edit, AddObservation) else f"{verb} no. {edit.index + 1}",
            Cell(str(item.source_id), item.source_id),
            Cell(f"{item.mjd:.2f}", item.mjd),
            Cell(f"{suggestion.gain_km:+,.0f}", suggestion.gain_km),
        ]

    def _look_at(self, index: int) -> None:
        mission = self._session.document.mission
        assert mission is not None
        item = _result_of(mission, self._listed[index].edit)
        self._session.selection.pick_source_alone(item.source_id, mission.catalogue)
        self._session.clock.set(item.mjd)
        self._enable()

    def _apply(self) -> None:
        for index in self.table.selected_rows:
            self._session.editor.request(self._listed[index].edit, self._listed[index].mission)

    def _typed_move(self) -> MoveObservation | None:
        mjd, index = wording.parse_mjd(self.date.text()), self._session.selection.index
        return None if mjd is None or index is None else MoveObservation(index, mjd)

    def _foresee_move(self) -> None:
        self._session.forecaster.ask(self._typed_move())

    def _foresee_swap(self, place: int) -> None:
        if (index := self._session.selection.index) is not None:
            self._session.forecaster.ask(SwapSource(index, self._source_ids[place]))

    def _move(self) -> None:
        if move := self._typed_move():
            self._session.editor.request(move)
        else:
            self._session.notices.bad(f"“{self.date.text()[:40]}” is not {_DATE_HELP}.")

    def _swap(self) -> None:
        if (index := self._session.selection.index) is not None and self.source.value is not None:
            self._session.editor.request(SwapSource(index, self.source.value))

    def _remove(self) -> None:
        if (index := self._session.selection.index) is not None:
            self._session.editor.request(RemoveObservation(index))
