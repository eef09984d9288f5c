"""What the window hands to a `Worker`, for any study."""

from pathlib import Path
from typing import Any

from gtoc8gui.core.result import DesignResult, Listener, MissionT, Progress
from gtoc8gui.core.study import ScenarioT, Study
from gtoc8gui.files.exporting import export_mission


def design(
    study: Study[ScenarioT, MissionT], scenario: ScenarioT, listener: Listener
) -> DesignResult[MissionT]:
    return study.design(scenario, None, listener)


def export(
    study: Study[Any, MissionT],
    mission: MissionT,
    folder: Path,
    formats: list[str],
    listener: Listener,
) -> list[Path]:
    paths = []
    for done, name in enumerate(formats):
        listener(Progress(f"Exporting ({name})", done / len(formats)))
        paths += export_mission(study, mission, folder, name)
    return list(dict.fromkeys(paths))
