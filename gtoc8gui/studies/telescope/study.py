"""The telescope's record. What only a search or an export needs is imported when it is wanted."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.core.scene import Scene
from gtoc8gui.core.settings import Settings
from gtoc8gui.core.study import SampledFlight, Study
from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.files.exports.formats import EXPORTS
from gtoc8gui.studies.telescope.files.exports.sampling import sampled_flights
from gtoc8gui.studies.telescope.files.mission.storing import ENVELOPE, mission_bytes, parse_mission
from gtoc8gui.studies.telescope.model.measures import MEASURES
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.scene import mission_scene
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict


class Telescope(Study[Scenario, Mission]):
    name = "telescope"
    title = "Telescope"
    summary = "Three spacecraft form triangles that face radio sources (GTOC8)"
    scenario_model = Scenario
    mission_type = Mission
    measures = MEASURES
    exports = EXPORTS

    @property
    def file_kind(self) -> str:
        return ENVELOPE.kind

    def design(
        self, scenario: Scenario, workers: int | None = None, listener: Listener | None = None
    ) -> DesignResult[Mission]:
        from gtoc8gui.studies.telescope.search.design import design_mission

        return design_mission(scenario, usual_catalogue(scenario.catalogue), workers, listener)

    def verify(self, mission: Mission) -> Verdict:
        return verify_mission(mission)

    def store(self, mission: Mission) -> bytes:
        return mission_bytes(mission)

    def load(self, content: bytes, path: Path | str) -> Mission:
        return parse_mission(content, path)

    def flights(self, mission: Mission) -> Sequence[SampledFlight]:
        return sampled_flights(mission)

    def scene(self, mission: Mission) -> Scene:
        return mission_scene(mission)

    def inner_settings(self) -> Mapping[tuple[str, ...], type[Settings]]:
        return {("settings", name): each.settings_model for name, each in STRATEGIES.items()}

    def preset_paths(self) -> list[Path]:
        return sorted(super().preset_paths(), key=lambda path: path.stem != "official")


STUDY = Telescope()
