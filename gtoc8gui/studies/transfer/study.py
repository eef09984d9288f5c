"""The transfer's record. All but its model is imported when it is wanted."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from gtoc8gui.core.checks import Checklist
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.core.result import DesignResult, Listener, Progress
from gtoc8gui.core.scene import Scene
from gtoc8gui.core.study import Export, SampledFlight, Study
from gtoc8gui.files.design_folder import design_exports
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue

_FIRST_EXAMPLE = "flybys-to-saturn"


def _belt(scenario: TransferScenario) -> SmallBodyCatalogue | None:
    from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at

    return catalogue_at(scenario.catalogue) if scenario.asteroids else None


def _result(mission: TransferMission) -> dict[str, object]:
    from gtoc8gui.studies.transfer.files.tables import result_table

    return result_table(mission)


def _report(mission: TransferMission) -> bytes:
    from gtoc8gui.studies.transfer.files.report import report_bytes
    from gtoc8gui.studies.transfer.files.system import system_of
    from gtoc8gui.studies.transfer.search.survey import survey_of

    chart: PorkchopChart | str | None = None
    try:
        if mission.scenario.is_one_leg:
            chart = survey_of(mission.scenario, system_of(mission.scenario)).chart()
    except InputError as error:
        chart = str(error)
    return report_bytes(mission, STUDY.describe(mission), chart)


def _spreadsheets(mission: TransferMission) -> dict[str, bytes]:
    from gtoc8gui.studies.transfer.files.tables import spreadsheet_contents

    return spreadsheet_contents(mission)


_EXPORTS = design_exports(
    lambda mission: STUDY.store(mission),
    _report,
    _result,
    Export(
        "The itinerary, states, front and shortlist for a spreadsheet",
        _spreadsheets,
        ("itinerary.csv", "states.csv", "front.csv", "shortlist.csv"),
    ),
)


class TransferStudy(Study[TransferScenario, TransferMission]):
    name = "transfer"
    title = "Transfer"
    summary = "One spacecraft flies to another body, by flybys and burns"
    scenario_model = TransferScenario
    mission_type = TransferMission
    measures = MEASURES
    exports = _EXPORTS

    def design(
        self,
        scenario: TransferScenario,
        workers: int | None = None,
        listener: Listener | None = None,
    ) -> DesignResult[TransferMission]:
        from gtoc8gui.studies.transfer.files.system import catalogue_notes, system_of
        from gtoc8gui.studies.transfer.search.design import design_mission

        if listener and scenario.catalogue:
            listener(Progress("Reading the catalogue", 0.0))
        result = design_mission(scenario, system_of(scenario), _belt(scenario), workers, listener)
        return replace(result, notes=(*result.notes, *catalogue_notes(result.mission)))

    def verify(self, mission: TransferMission) -> Checklist:
        from gtoc8gui.studies.transfer.verify.judge import verify_mission

        return verify_mission(mission)

    def store(self, mission: TransferMission) -> bytes:
        from gtoc8gui.studies.transfer.files.storing import mission_bytes

        return mission_bytes(mission)

    def load(self, content: bytes, path: Path | str) -> TransferMission:
        from gtoc8gui.studies.transfer.files.storing import parse_mission

        return parse_mission(content, path)

    def flights(self, mission: TransferMission) -> Sequence[SampledFlight]:
        from gtoc8gui.studies.transfer.model.flight import sampled_flight

        return [sampled_flight(mission)]

    def scene(self, mission: TransferMission) -> Scene:
        from gtoc8gui.studies.transfer.scene.mission import mission_scene

        belt = None
        with suppress(InputError):  # a mission opens without its catalogue
            belt = _belt(mission.scenario)
        return mission_scene(mission, belt)

    def describe(self, mission: TransferMission) -> Mapping[str, str]:
        from gtoc8gui.studies.transfer.model.summary import facts_of

        return {**super().describe(mission), **facts_of(mission)}

    def example_paths(self) -> list[Path]:
        return sorted(super().example_paths(), key=lambda path: path.stem != _FIRST_EXAMPLE)


STUDY: TransferStudy = TransferStudy()
