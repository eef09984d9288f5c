"""What the window hands to a `Worker`, for any study."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gtoc8gui.core.result import DesignResult, Listener, MissionT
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
    studies: Mapping[str, Study[Any, Any]],
    listener: Listener,
) -> tuple[list[Path], list[str]]:
    """The files written, and what the user should know of those that were there before."""
    notes: list[str] = []
    known = studies.values()
    paths = export_mission(
        study, mission, folder, *formats, studies=known, tell=notes.append, listener=listener
    )
    return paths, notes
