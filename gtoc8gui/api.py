"""The public Python API. Everything else in the package may change between versions.

Unusable input raises `InputError`, and a search that finds nothing raises `InfeasibleError`.
"""

from collections.abc import Callable
from pathlib import Path

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.studies.telescope.files.catalogue.reading import Frame, read_catalogue
from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.files.exports.formats import export_mission
from gtoc8gui.studies.telescope.files.mission.storing import write_mission
from gtoc8gui.studies.telescope.files.opening import open_mission
from gtoc8gui.studies.telescope.files.scenario_file import read_scenario
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.result import Progress
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.registry import SETTINGS_MODELS
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

__all__ = [
    "Catalogue",
    "InfeasibleError",
    "InputError",
    "Mission",
    "Rules",
    "Scenario",
    "Verdict",
    "design",
    "export",
    "load_catalogue",
    "load_mission",
    "load_scenario",
    "save_mission",
    "verify",
]


def design(
    scenario: Scenario | str | Path | None = None,
    catalogue: Catalogue | str | Path | None = None,
    *,
    workers: int | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Mission:
    """Search for a mission, which is always valid. Ctrl-C returns the best so far, if any.

    `catalogue` may be a file, "official" or "practice". `progress` hears the stage and the share
    of the search that is done.
    """
    if not isinstance(scenario, Scenario):
        scenario = load_scenario(scenario) if scenario else Scenario()
    if not isinstance(catalogue, Catalogue):
        catalogue = usual_catalogue(catalogue, scenario.catalogue)

    def listener(event: Progress | Mission) -> None:
        if progress and isinstance(event, Progress):
            progress(event.stage, event.fraction)

    return design_mission(scenario, catalogue, workers, listener).mission


def verify(mission: Mission | str | Path, catalogue: str | Path | None = None) -> Verdict:
    """Judge a mission, a mission file, or solution files. `catalogue` is as for `load_mission`."""
    if isinstance(mission, Mission):
        return verify_mission(mission)
    return open_mission(Path(mission), catalogue).verdict


def export(mission: Mission, folder: str | Path, format: str = "gtoc8") -> list[Path]:
    """Write "gtoc8" (the competition's files), "oem", "csv", "pdf" or "gif"; return the paths."""
    return export_mission(mission, Path(folder), format)


def load_mission(path: str | Path, catalogue: str | Path | None = None) -> Mission:
    """Open a mission file, or solution files in a folder or archive, valid or not.

    `catalogue` is the file of the sources that it observes, if that is not the usual one.
    """
    return open_mission(Path(path), catalogue).mission


def save_mission(mission: Mission, path: str | Path) -> None:
    """Write a `.gtoc8` file. If that fails, an earlier file of the name stays whole."""
    write_mission(mission, Path(path))


def load_scenario(path: str | Path) -> Scenario:
    """Read a TOML scenario."""
    return read_scenario(Path(path), SETTINGS_MODELS)


def load_catalogue(
    path: str | Path, frame: Frame = "ecliptic", encoding: str | None = None
) -> Catalogue:
    """Read a catalogue whose angles are in `frame`: "ecliptic" or "equatorial" (J2000)."""
    if frame not in ("ecliptic", "equatorial"):
        raise InputError(f"unknown frame {frame!r}; choose ecliptic or equatorial")
    return read_catalogue(Path(path), frame, encoding)
