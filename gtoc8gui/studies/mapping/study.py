"""The mapping's record. All but its model is imported when it is wanted."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from gtoc8gui.core.checks import Checklist
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.core.scene import Scene
from gtoc8gui.core.study import Export, SampledFlight, Study
from gtoc8gui.files.design_folder import design_exports
from gtoc8gui.studies.mapping.model.mission import MEASURES, MappingMission
from gtoc8gui.studies.mapping.model.scenario import MappingScenario


def _result(mission: MappingMission) -> dict[str, object]:
    from gtoc8gui.studies.mapping.files.tables import result_table

    return result_table(mission)


def _report(mission: MappingMission) -> bytes:
    from gtoc8gui.studies.mapping.files.report import report_bytes
    from gtoc8gui.studies.mapping.search.cruise import launch_window

    chart = launch_window(mission.scenario).chart
    return report_bytes(mission, STUDY.describe(mission), chart)


def _spreadsheets(mission: MappingMission) -> dict[str, bytes]:
    from gtoc8gui.studies.mapping.files.tables import spreadsheet_contents

    return spreadsheet_contents(mission)


def _mesh(mission: MappingMission) -> dict[str, bytes]:
    from gtoc8gui.studies.mapping.files.tables import mesh_contents

    return mesh_contents(mission)


_EXPORTS = design_exports(
    lambda mission: STUDY.store(mission),
    _report,
    _result,
    Export(
        "The passes and their frames for a spreadsheet", _spreadsheets, ("passes.csv", "frames.csv")
    ),
)
_EXPORTS["mesh"] = Export(
    "The moon with its coverage, in its own axes, as VTK", _mesh, ("coverage.vtp",)
)


class MappingStudy(Study[MappingScenario, MappingMission]):
    name = "mapping"
    title = "Mapping"
    summary = "The fewest spacecraft whose flybys map a moon"
    scenario_model = MappingScenario
    mission_type = MappingMission
    measures = MEASURES
    exports = _EXPORTS

    def design(
        self,
        scenario: MappingScenario,
        workers: int | None = None,
        listener: Listener | None = None,
    ) -> DesignResult[MappingMission]:
        from gtoc8gui.studies.mapping.files.shapes.reading import shape_of
        from gtoc8gui.studies.mapping.search.design import design_mission

        return design_mission(scenario, shape_of(scenario), workers, listener)

    def verify(self, mission: MappingMission) -> Checklist:
        from gtoc8gui.studies.mapping.verify.judge import verify_mission

        return verify_mission(mission)

    def store(self, mission: MappingMission) -> bytes:
        from gtoc8gui.studies.mapping.files.storing import mission_bytes

        return mission_bytes(mission)

    def load(self, content: bytes, path: Path | str) -> MappingMission:
        from gtoc8gui.studies.mapping.files.storing import parse_mission

        return parse_mission(content, path)

    def flights(self, mission: MappingMission) -> Sequence[SampledFlight]:
        from gtoc8gui.studies.mapping.model.flight import sampled_flights

        return sampled_flights(mission)

    def scene(self, mission: MappingMission) -> Scene:
        from gtoc8gui.studies.mapping.scene import moon_scene, planet_scene

        close_up = moon_scene(mission)
        return replace(planet_scene(mission, close_up), focus=close_up.bodies[0].name)

    def describe(self, mission: MappingMission) -> Mapping[str, str]:
        from gtoc8gui.studies.mapping.model.summary import facts_of

        return {**super().describe(mission), **facts_of(mission)}


STUDY: MappingStudy = MappingStudy()
