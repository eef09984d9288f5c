"""Edits of a finished mission: re-flying them, and finding ones worth trying."""

from PySide6.QtCore import QObject, Signal

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.background import Job, Lane
from gtoc8gui.gui.state.notices import Notices
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeShown, shown_of
from gtoc8gui.studies.telescope.jobs import tasks
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    Edit,
    MoveObservation,
    RemoveObservation,
    Suggestion,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission


def name_of(edit: Edit) -> str:
    match edit:
        case MoveObservation(index, mjd):
            return f"Move observation {index + 1} to MJD {mjd:.2f}"
        case SwapSource(index, source_id):
            return f"Swap observation {index + 1} to source {source_id}"
        case RemoveObservation(index):
            return f"Remove observation {index + 1}"
        case AddObservation(mjd, source_id):
            return f"Add source {source_id} at MJD {mjd:.2f}"


class Editor(QObject):
    """The mission changes only when an edit has been flown and verified."""

    changed = Signal()

    def __init__(self, parent: QObject, document: TelescopeDocument, notices: Notices) -> None:
        super().__init__(parent)
        self._document, self._notices = document, notices
        self.pending: Edit | None = None
        self.outcome = ""
        """What the edit that gave the present mission did to J."""
        self._lane = Lane(self)
        self.job = Job(self)
        self.job.changed.connect(self.changed)
        self.job.finished.connect(self._prepare)
        self.job.failed.connect(self._refuse)
        self.job.cancelled.connect(self._abandon)
        document.shown_changed.connect(self._abandon)

    def request(self, edit: Edit) -> None:
        if self.pending:
            self._notices.note("One edit is being flown. Wait for it, or cancel it.")
        elif mission := self._document.mission:
            self.pending = edit
            self._notices.dismiss()
            self.job.start("Starting the optimiser", tasks.refly, mission, edit)

    def _prepare(self, mission: Mission) -> None:
        assert self._document.shown is not None
        title = self._document.shown.title
        self._lane.submit(lambda: shown_of(title, mission), self._apply, self._refuse)

    def _apply(self, shown: TelescopeShown) -> None:
        assert self.pending is not None and self._document.mission is not None
        name, gain_km = name_of(self.pending), shown.mission.score_km
        gain_km -= self._document.mission.score_km
        self.pending = None
        self._document.change(name, shown=shown)
        self.outcome = (
            f"{name}: J changed by {phrases.millions(gain_km, '+')}, "
            f"to {phrases.millions(shown.mission.score_km)}."
        )
        self._notices.good(self.outcome)
        self.changed.emit()

    def _refuse(self, reason: str) -> None:
        assert self.pending is not None
        failure = wording.sentence(f"{name_of(self.pending)} failed: {reason}")
        self.pending = None
        self._notices.bad(f"{failure} The mission is as it was.")
        self.changed.emit()

    def _abandon(self) -> None:
        if self.pending:
            self._notices.note(f"{name_of(self.pending)}: cancelled.")
        self.pending, self.outcome = None, ""
        self._lane.drop()
        self.job.close()
        self.changed.emit()


class Suggestions(QObject):
    """Looked for only while somebody wants them."""

    changed = Signal()

    def __init__(self, parent: QObject, document: TelescopeDocument) -> None:
        super().__init__(parent)
        self._document = document
        self._wanted = False
        self._mission: Mission | None = None
        self.found: list[Suggestion] = []
        self.failure = ""
        self.job = Job(self)
        self.job.changed.connect(self.changed)
        self.job.finished.connect(lambda found: setattr(self, "found", found))
        self.job.failed.connect(lambda reason: setattr(self, "failure", reason))
        document.shown_changed.connect(self._refresh)

    def want(self, wanted: bool) -> None:
        self._wanted = wanted
        self._refresh()

    def _refresh(self) -> None:
        mission = self._document.mission
        if mission is self._mission:
            return
        self._mission = mission if self._wanted else None
        self.found, self.failure = [], ""
        self.job.close()
        if self._mission:
            self.job.start("Looking for opportunities", tasks.suggest, mission)
        self.changed.emit()
