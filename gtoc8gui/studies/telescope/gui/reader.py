"""The telescope also opens solution files and catalogues, and keeps a catalogue in its draft."""

from dataclasses import replace
from pathlib import Path

from gtoc8gui.astro import elements
from gtoc8gui.astro.jit import interpreting
from gtoc8gui.core.errors import InputError
from gtoc8gui.gui.state.reading import FirstLook, Opened, Reader
from gtoc8gui.jobs.worker import explain
from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.files.catalogue.table import ColumnChoiceError
from gtoc8gui.studies.telescope.files.mission.storing import parse_mission, read_mission
from gtoc8gui.studies.telescope.files.opening import OpenedMission, open_path
from gtoc8gui.studies.telescope.gui.state.draft import TelescopeDraft, TelescopeShown, shown_of
from gtoc8gui.studies.telescope.gui.state.picture import FIRST_LOOK, picture_of
from gtoc8gui.studies.telescope.gui.state.rough_flight import RoughTrajectory
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.edits import SwapSource
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.scene import drawn_dates
from gtoc8gui.studies.telescope.search.registry import STRATEGIES


def _draft(scenario: Scenario, catalogue: Catalogue) -> TelescopeDraft:
    return TelescopeDraft().with_scenario_of(TelescopeDraft(scenario, catalogue=catalogue))


class TelescopeReader(Reader[Scenario, Mission]):
    def empty(self) -> TelescopeDraft:
        return TelescopeDraft()

    def start(self) -> Opened:
        try:
            return Opened(TelescopeDraft(catalogue=usual_catalogue(self.catalogue_path)))
        except (InputError, OSError) as error:
            self.catalogue_path = None
            warning = f"{explain(error)}. The practice sky is used instead."
            return Opened(self.empty(), warning=warning)

    def with_example(self, present: TelescopeDraft, example: TelescopeDraft) -> TelescopeDraft:
        """The example is only to look at: the next search is the official problem."""
        return replace(present, shown=example.shown)

    def show(self, title: str, mission: Mission) -> TelescopeShown:
        return shown_of(title, mission)

    def draft_of(self, scenario: Scenario, present: TelescopeDraft) -> TelescopeDraft:
        if scenario.catalogue:
            return _draft(scenario, usual_catalogue(self.catalogue_path, scenario.catalogue))
        return _draft(scenario, present.catalogue)

    def load_mission(self, path: Path) -> Mission:
        return read_mission(path, self.catalogue_path)

    def first_look(self, example: Path) -> FirstLook:
        with interpreting():  # for the Moon
            mission = parse_mission(example.read_bytes(), example, kind=RoughTrajectory)
            picture = picture_of(mission.trajectories, *drawn_dates(mission))
        title = mission.scenario.name or self.title_of(example)
        return FirstLook(title, mission, replace(picture, unverified=FIRST_LOOK))

    def rehearse_panels(self, mission: Mission) -> None:
        from gtoc8gui.studies.telescope.gui.state import sketches

        draft, rules = self.empty(), mission.rules
        state = mission.trajectories[0].states_at(mission.end_mjd)
        elements.elements_from_state(state, rules.earth_mu_km3_s2)
        sketches.sketch_formation(rules, draft.sandbox, draft.catalogue, reach_deg=1)
        sketches.sketch_launch(rules, draft.launch, draft.flyby)
        sketches.find_sequences(rules, draft.launch, draft.flyby)

    def rehearse_edits(self, mission: Mission) -> None:
        from gtoc8gui.studies.telescope.search.editing.reflying import refly_with_verdict

        last = len(mission.observations) - 1
        refly_with_verdict(mission, SwapSource(last, mission.observations[last].source_id))
        self.study.exports["gtoc8"].contents(mission)

    def read_other(self, path: Path, present: TelescopeDraft) -> Opened:
        return self.read_mission(path, present)

    def read_mission(self, path: Path, present: TelescopeDraft) -> Opened:
        try:
            opened = open_path(path, self.catalogue_path)
        except ColumnChoiceError as error:
            if error.path != path:
                raise
            return Opened(None)  # the import dialog offers the choice
        if isinstance(opened, Catalogue):
            return Opened(None)
        mission, is_file = opened.mission, isinstance(opened, OpenedMission)
        shown = shown_of(mission.scenario.name or self.title_of(path), mission, opened.verdict)
        catalogue = present.catalogue if mission.catalogue.kind == "stand-in" else mission.catalogue
        scenario, warning = mission.scenario, ""
        try:
            for strategy in STRATEGIES.values():
                strategy.settings(scenario)
        except InputError as error:
            scenario = scenario.model_copy(update={"settings": {}})
            warning = f"The next search leaves out this mission's strategy settings ({error})."
        return Opened(replace(_draft(scenario, catalogue), shown=shown), is_file, warning)


READER = TelescopeReader
