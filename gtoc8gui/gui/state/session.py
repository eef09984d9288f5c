"""All the models of one window, and the few acts that involve several of them."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.background import Job, Lane
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.gui.state.document import Document
from gtoc8gui.gui.state.notices import Notices
from gtoc8gui.gui.state.preferences import Preferences
from gtoc8gui.gui.state.runs import QueuedSearch, Runs
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.gui.state.editing import Editor, Suggestions
from gtoc8gui.studies.telescope.gui.state.picture import Shown, shown_of
from gtoc8gui.studies.telescope.gui.state.stage import Selection, Stage
from gtoc8gui.studies.telescope.jobs import tasks
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.registry import STRATEGIES


class Session(QObject):
    panel_wanted = Signal(str)
    """A view asks, by title, for a panel to be shown."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.preferences = Preferences(self)
        self.notices = Notices(self)
        self.clock = Clock(self)
        self.document = Document(self)
        self.stage = Stage(self, self.document, self.clock)
        self.selection = Selection(self, self.document, self.stage, self.clock)
        self.runs = Runs(self)
        self.editor = Editor(self, self.document, self.notices)
        self.suggestions = Suggestions(self, self.document)
        self.export = Job(self)
        self.loading = Lane(self)
        self._preparing = Lane(self)
        self.runs.ended.connect(self._report)
        self.export.failed.connect(lambda reason: self.notices.bad(f"Export failed: {reason}"))
        self.export.finished.connect(self._report_export)

    def design(self) -> None:
        """Queue a search for the scenario as it stands."""
        draft = self.document.draft
        if error := next(filter(None, self.document.typing_errors.values()), ""):
            self.notices.bad(f"Mend the scenario first. {error}")
            self.panel_wanted.emit("Scenario")
            return
        search = draft.scenario.search
        title = f"{STRATEGIES[search.strategy].title}, {search.effort}, seed {search.seed}"
        self.notices.dismiss()
        self.runs.submit(title, tasks.design, draft.scenario, draft.catalogue)

    def design_and_watch(self) -> None:
        self.panel_wanted.emit("Runs")
        self.design()

    def show_mission(self) -> None:
        """At its best observation, and in place of any sketch."""
        if self.stage.mission is None:
            self.panel_wanted.emit("Mission")
        self.selection.pick_best()

    def use_catalogue(self, catalogue: Catalogue, reference: str) -> None:
        """A mission that was opened without this catalogue is now checked against it."""
        self.document.use_catalogue(catalogue, reference)
        self.notices.good(f"The next search uses {describe_catalogue(catalogue)}.")
        shown = self.document.shown
        if shown and shown.mission.catalogue.stands_for == catalogue.digest:
            self._preparing.submit(
                lambda: shown_of(shown.title, replace(shown.mission, catalogue=catalogue)),
                lambda checked: self.document.change("Check against the catalogue", shown=checked),
                self.notices.bad,
            )

    def open_found(self, run: QueuedSearch, mission: Mission, change: str) -> None:
        """Show one of a run's missions, as a change that can be undone."""
        best = run.result is not None and mission.score_km == run.result.mission.score_km
        unpolished = run.result.unpolished if run.result and best else None
        unpolished_km = unpolished.score_km if unpolished else None
        title = mission.scenario.name or run.title.partition(" ")[2]

        def show(shown: Shown) -> None:
            self.document.mission_path = None
            self.document.change(change, shown=shown)
            self.selection.pick_best()

        self._preparing.submit(
            lambda: shown_of(title, mission, None, unpolished_km), show, self.notices.bad
        )

    def _report(self, run: QueuedSearch) -> None:
        score = wording.millions(run.result.mission.score_km) if run.result else ""
        kept = f" Its best valid mission is kept: {score}." if score else ""
        if run.result:
            self.open_found(run, run.result.mission, "Design")
        if run.state == "failed":
            self.notices.bad(wording.sentence(f"The search failed: {run.reason}") + kept)
        elif run.state == "cancelled":
            self.notices.note("The search was cancelled." + (kept or " It had no mission yet."))
        else:
            self.notices.good(
                f"Designed and verified in {wording.stopwatch(run.seconds)}: {score}.",
                ("Results", lambda: self.panel_wanted.emit("Results")),
            )

    def _report_export(self, paths: list[Path]) -> None:
        self.notices.good(f"Exported {wording.count(len(paths), 'file')} to {paths[0].parent}")

    def close(self) -> None:
        """Stop the clock, every worker process and every thread."""
        self.clock.pause()
        for job in self.findChildren(Job):
            job.close()
        for lane in self.findChildren(Lane):
            lane.close()
