"""The telescope's session: a stage for sketches, a selection, and edits that are flown."""

from dataclasses import replace

from gtoc8gui.core.study import Study
from gtoc8gui.gui.state.session import Session
from gtoc8gui.gui.state.workbench import Workbench
from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.gui.state.editing import Editor, Suggestions
from gtoc8gui.studies.telescope.gui.state.forecasting import Forecaster
from gtoc8gui.studies.telescope.gui.state.live import LiveSearch
from gtoc8gui.studies.telescope.gui.state.sandbox import Sandbox
from gtoc8gui.studies.telescope.gui.state.stage import Selection, Stage, StagedPreview
from gtoc8gui.studies.telescope.gui.state.tour import HandTour
from gtoc8gui.studies.telescope.jobs import tasks
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.registry import STRATEGIES


class TelescopeSession(Session[Scenario, Mission]):
    document_type = TelescopeDocument
    document: TelescopeDocument
    step_noun = "observation"

    def __init__(self, workbench: Workbench, study: Study[Scenario, Mission]) -> None:
        super().__init__(workbench, study)
        self.stage = Stage(self, self.document, self.clock)
        self.selection = Selection(self, self.document, self.stage, self.clock)
        self.editor = Editor(self, self.document, self.stage, self.selection, self.notices)
        self.editor.proposed.connect(lambda: self.panel_wanted.emit("edit"))
        self.suggestions = Suggestions(self, self.document, self.editor)
        self.forecaster = Forecaster(self, self.document, self.selection, self.editor)
        self.sandbox = Sandbox(self, self.document)
        self.tour = HandTour(self, self.document, self.stage, self.notices)
        self.live = LiveSearch(self, self.stage, self.selection)
        self.jobs.insert(1, self.editor.job)
        self.first_look_changed.connect(self._stage_first_look)

    @property
    def holds_edits(self) -> bool:
        return super().holds_edits or self.editor.pending is not None

    def queue_design(self) -> None:
        draft, search = self.document.draft, self.document.scenario.search
        name = f"{STRATEGIES[search.strategy].title}, {search.effort}, seed {search.seed}"
        self.queue(name, tasks.design, draft.scenario, draft.catalogue)

    def show_mission(self) -> None:
        """In place of any sketch."""
        if self.stage.mission is None:
            self.panel_wanted.emit("mission")
        self.introduce_mission()

    def introduce_mission(self) -> None:
        self.selection.pick_best()

    def _stage_first_look(self) -> None:
        """At the date that the mission itself will be introduced at."""
        assert self.first_look is not None
        mission = self.first_look.mission
        self.stage.look_first(StagedPreview(mission, self.first_look.drawing, ()))
        self.clock.set(max(mission.scored, key=lambda item: item.score_km).mjd)

    def fit_clock(self) -> None:
        """The stage does that, since it may be showing a sketch."""

    def step(self, direction: int) -> None:
        self.selection.step(direction)

    def use_catalogue(self, catalogue: Catalogue, reference: str) -> None:
        """A mission that was opened without this catalogue is now checked against it."""
        self.document.use_catalogue(catalogue, reference)
        self.notices.good(f"The next search uses {describe_catalogue(catalogue)}.")
        shown = self.document.shown
        if shown and shown.mission.catalogue.stands_for == catalogue.digest:
            self.replace_mission(
                "Check against the catalogue", lambda: replace(shown.mission, catalogue=catalogue)
            )
