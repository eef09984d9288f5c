"""Edits of a finished mission: flying them, proposing the result, and finding ones that gain."""

from PySide6.QtCore import QObject, Signal

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.background import Job, Lane, ResidentJob
from gtoc8gui.gui.state.notices import Notices
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison, comparison_of
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeShown, shown_of
from gtoc8gui.studies.telescope.gui.state.stage import Selection, Stage
from gtoc8gui.studies.telescope.jobs import tasks
from gtoc8gui.studies.telescope.model.edits import AddObservation, Edit, Suggestion
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_OWNER = "proposal"


def effect_of(proposal: Comparison) -> str:
    """A sentence or two on what an edit does to J, and to the factors P."""
    score = phrases.millions(proposal.mission.score_km)
    text = f"J {phrases.movement(proposal.gain_km)}, and comes to {score}."
    lowered = sum(
        each.after.factor < each.before.factor
        for each in proposal.differences
        if each.before and each.after
    )
    return text + (f" P falls for {wording.count(lowered, 'observation')}." if lowered else "")


def _edited_index(edit: Edit, proposal: Comparison) -> int | None:
    """In the proposed mission, of the observation that the edit is about, unless that is gone."""
    before = None if isinstance(edit, AddObservation) else proposal.ghost.scored[edit.index]
    after = next((each.after for each in proposal.differences if each.before is before), None)
    return proposal.mission.scored.index(after) if after else None


class Editor(QObject):
    """The mission changes only when an edit has been flown, verified and accepted."""

    changed = Signal()
    proposed = Signal()

    def __init__(
        self,
        parent: QObject,
        document: TelescopeDocument,
        stage: Stage,
        selection: Selection,
        notices: Notices,
    ) -> None:
        super().__init__(parent)
        self._document, self._stage, self._notices = document, stage, notices
        self._selection = selection
        self.pending: Edit | None = None
        """From the request until it fails, or its proposal is accepted or rejected."""
        self.proposal: Comparison | None = None
        self._proposed: TelescopeShown | None = None
        self.accepted: tuple[Edit, Comparison] | None = None
        """The edit that gave the present mission."""
        self._lane = Lane(self)
        self.job = ResidentJob(self)
        self.job.changed.connect(self.changed)
        self.job.finished.connect(lambda flown: self._prepare(*flown))
        self.job.failed.connect(self._refuse)
        self.job.cancelled.connect(self._abandon)
        self.job.cancelled.connect(self.warm_up)
        document.shown_changed.connect(self._abandon)

    def warm_up(self) -> None:
        """Start the worker, if it is not there, so that no edit waits for it."""
        if (mission := self._document.mission) and not self.job.busy:
            self.job.warm_up(tasks.rehearse_edit, mission)

    def request(self, edit: Edit, flown: Mission | None = None) -> None:
        """`flown` is its result, if that is known already."""
        if self.proposal:
            self._ask("Accept or reject this first. ")
        elif self.pending:
            self._notices.note("One edit is being flown. Wait for it, or cancel it.")
        elif mission := self._document.mission:
            self.pending = edit
            self._notices.dismiss()
            if flown:
                self._prepare(flown)
                self.changed.emit()
            else:
                self.warm_up()
                self.job.start("Flying the edit", tasks.refly, mission, edit)

    def accept(self) -> None:
        edit, proposal, shown = self.pending, self.proposal, self._proposed
        if edit and proposal:
            self.pending = None
            self._document.change(str(edit), shown=shown)
            self.accepted = edit, proposal
            if (index := _edited_index(edit, proposal)) is not None:
                self._selection.pick_observation(index)
            post = self._notices.good if phrases.is_gain(proposal.gain_km) else self._notices.note
            post(f"{edit}: {effect_of(proposal)}")
            self.changed.emit()

    def reject(self) -> None:
        if (edit := self.pending) and self.proposal:
            self._notices.note(f"{edit}: rejected. The mission is as it was.")
            self._end()
            if not isinstance(edit, AddObservation):
                self._selection.pick_observation(edit.index)

    def _prepare(self, mission: Mission, verdict: Verdict | None = None) -> None:
        old = self._document.shown
        assert old is not None

        def compare() -> tuple[TelescopeShown, Comparison]:
            new = shown_of(old.title, mission, verdict)
            names = "before the edit", "proposed"
            return new, comparison_of(old.mission, old.picture, mission, new.picture, names)

        self._lane.submit(compare, self._propose, self._refuse)

    def _propose(self, prepared: tuple[TelescopeShown, Comparison]) -> None:
        self._proposed, self.proposal = prepared
        self._stage.compare(_OWNER, self.proposal)
        if self.pending and (index := _edited_index(self.pending, self.proposal)) is not None:
            self._selection.pick_on_stage(index)
        self._ask()
        self.changed.emit()
        self.proposed.emit()

    def _ask(self, preface: str = "") -> None:
        assert self.proposal is not None
        text = f"{preface}Proposed: {self.pending}. {effect_of(self.proposal)}"
        self._notices.note(text, ("Accept", self.accept), ("Reject", self.reject))

    def _refuse(self, reason: str) -> None:
        if self.pending:
            failure = wording.sentence(f"{self.pending} failed: {reason}")
            self._notices.bad(f"{failure} The mission is as it was.")
            self._end()

    def _abandon(self) -> None:
        if self.pending:
            self._notices.note(f"{self.pending}: cancelled.")
        self.accepted = None
        if self.job.busy:
            self.job.close()
        self._end()

    def _end(self) -> None:
        self.pending = self.proposal = self._proposed = None
        self._lane.drop()
        self._stage.compare(_OWNER, None)
        self.changed.emit()


class Suggestions(QObject):
    """Looked for only while somebody wants them, and never while an edit needs the cores."""

    changed = Signal()

    def __init__(self, parent: QObject, document: TelescopeDocument, editor: Editor) -> None:
        super().__init__(parent)
        self._document, self._editor = document, editor
        self._wanted = False
        self._mission: Mission | None = None
        self.found: list[Suggestion] = []
        self.complete = False
        self.failure = ""
        self.job = Job(self)
        self.job.changed.connect(self.changed)
        self.job.found.connect(self._keep)
        self.job.finished.connect(lambda found: self._keep(found, complete=True))
        self.job.failed.connect(lambda reason: setattr(self, "failure", reason))
        document.shown_changed.connect(self._refresh)
        editor.changed.connect(self._refresh)

    def want(self, wanted: bool) -> None:
        self._wanted = wanted
        self._refresh()

    def _keep(self, found: list[Suggestion], complete: bool = False) -> None:
        self.found, self.complete = found, complete

    def _refresh(self) -> None:
        mission = self._document.mission
        if mission is not self._mission:
            self._mission, self.found, self.complete, self.failure = mission, [], False, ""
            self.job.close()
            self.changed.emit()
        if self._editor.pending or not self._wanted:
            self.job.close()
        elif mission and not (self.complete or self.failure or self.job.busy):
            self.job.start("Looking for edits that gain", tasks.suggest, mission)
