"""The public Python API. Everything else in the package may change between versions.

Unusable input raises `InputError`, and a search that finds nothing raises `InfeasibleError`.
`Scenario`, `Rules`, `Mission`, `Verdict`, `Catalogue` and editing are the telescope's. The other
functions take the scenarios and missions of every study.
"""

from collections.abc import Callable, Mapping
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import BestSoFar, Progress
from gtoc8gui.core.settings import Settings
from gtoc8gui.core.study import MAIN_STUDY
from gtoc8gui.files.exporting import export_mission
from gtoc8gui.files.opening import read_mission_file, study_of_mission_file
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.scenario_file import check_scenario, read_scenario
from gtoc8gui.studies.registry import STUDIES, AnyStudy, study_of
from gtoc8gui.studies.telescope.files.catalogue.reading import AngleUnit, Frame, inspect_catalogue
from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.files.opening import open_mission
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.edits import (
    AddObservation,
    Edit,
    MoveObservation,
    RemoveObservation,
    Suggestion,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.editing.reflying import refly
from gtoc8gui.studies.telescope.search.editing.suggestions import suggest_edits
from gtoc8gui.studies.telescope.verify.verdict import Verdict

if TYPE_CHECKING:
    import pyvista

__all__ = [
    "AddObservation",
    "Catalogue",
    "InfeasibleError",
    "InputError",
    "Mission",
    "MoveObservation",
    "RemoveObservation",
    "Rules",
    "Scenario",
    "SwapSource",
    "Verdict",
    "design",
    "edit",
    "export",
    "load_catalogue",
    "load_mission",
    "load_scenario",
    "plot",
    "save_mission",
    "suggest",
    "verify",
]


def design(
    scenario: Settings | Mapping[str, Any] | str | Path | None = None,
    catalogue: Catalogue | str | Path | None = None,
    *,
    workers: int | None = None,
    progress: Callable[[str, float], None] | None = None,
) -> Any:
    """Search for a mission. Ctrl-C returns the best so far, if there is one.

    Args:
        scenario: A scenario of any study, its file, or a dictionary with the keys of such a file.
            The default is the official GTOC8 problem.
        catalogue: For the telescope, the sources: a `Catalogue`, a file, "official" or "practice".
            The default is the scenario's, or else the usual one.
        workers: How many cores to use. It does not change the result. The default is all, up to 8.
        progress: Called with the name of the stage and the share of the search that is done.

    Returns:
        A valid mission of the scenario's study.

    Example:
        >>> short = {"rules": {"duration_days": 500}, "search": {"effort": "quick"}}
        >>> design(short, "practice").duration_days <= 500
        True
    """
    if isinstance(scenario, Mapping):
        scenario = check_scenario(scenario, STUDIES)
    elif not isinstance(scenario, Settings):
        scenario = load_scenario(scenario) if scenario else Scenario()

    def listener(event: Progress | BestSoFar[Any]) -> None:
        if progress and isinstance(event, Progress):
            progress(event.stage, event.fraction)

    if isinstance(scenario, Scenario):
        if not isinstance(catalogue, Catalogue):
            catalogue = usual_catalogue(catalogue, scenario.catalogue)
        return design_mission(scenario, catalogue, workers, listener).mission
    if catalogue is not None:
        raise InputError("only a telescope scenario takes a catalogue of radio sources")
    return study_of(scenario).design(scenario, workers, listener).mission


def edit(mission: Mission, edit: Edit) -> Mission:
    """Change one observation, and fly again as little of the mission as that takes.

    No other observation's P falls, unless the rules leave no choice: a source that loses one of
    three visits has no third any more.

    Args:
        mission: A telescope mission. It stays as it is.
        edit: A `MoveObservation(index, mjd)`, `SwapSource(index, source_id)`,
            `RemoveObservation(index)` or `AddObservation(mjd, source_id)`. Indices count from 0.

    Returns:
        A valid mission. If there is none, `InfeasibleError` says what stands in the way.

    Example:
        >>> mission = load_mission("mission.gtoc8")
        >>> shorter = edit(mission, RemoveObservation(0))
        >>> shorter.observations == mission.observations[1:]
        True
    """
    return refly(mission, edit)


def suggest(mission: Mission) -> list[Suggestion]:
    """Find edits that raise J and lower no other observation's P.

    Args:
        mission: A telescope mission.

    Returns:
        Items with an `edit` and its `gain_km`, best first; none if no edit was found to gain. Each
        was flown, so `edit(mission, item.edit)` gains just that. After one, ask again.

    Example:
        >>> all(item.gain_km > 0 for item in suggest(load_mission("mission.gtoc8")))
        True
    """
    return suggest_edits(mission)


def verify(mission: Any, catalogue: str | Path | None = None) -> Any:
    """Judge a mission with code that its search does not use.

    Args:
        mission: A mission of any study, a mission file, or the telescope's solution files in a
            folder or archive.
        catalogue: As for `load_mission`.

    Returns:
        A verdict with `valid`, `headline`, `breaches`, `margins` and `unchecked`. The telescope's
        is a `Verdict`.

    Example:
        >>> verify("mission.gtoc8").headline
        'VALID'
    """
    if isinstance(mission, str | PathLike):
        if not _other_study_at(Path(mission)):
            return open_mission(Path(mission), catalogue).verdict
        mission = load_mission(Path(mission))
    return study_of(mission).verify(mission)


def export(mission: Any, folder: str | Path, format: str = "gtoc8") -> list[Path]:
    """Write a mission, valid or not, for other programs. All the files are written, or none.

    Files of another mission in the folder are kept in `earlier/N` there, and a warning is logged.

    Args:
        mission: A mission of any study.
        folder: Where to write. It is made if need be.
        format: "gtoc8" for all that `gtoc8 design` writes, or one of the others in
            docs/formats.md, such as "csv", "oem", "spk", "pdf" or "vtk".

    Returns:
        The paths written.

    Example:
        >>> [path.name for path in export(load_mission("mission.gtoc8"), "tables", "csv")]
        ['observations.csv', 'states.csv']
    """
    return export_mission(
        study_of(mission), mission, Path(folder), format, studies=STUDIES.values()
    )


def plot(mission: Any) -> "pyvista.Plotter":
    """Draw a mission in 3D, for a script or a notebook.

    Args:
        mission: A mission of any study.

    Returns:
        A PyVista plotter that has not been shown, with the bodies where they are at the mission's
        end. Lengths are in km. Add to it, then call `show()`; or set `off_screen` and call
        `screenshot()`.

    Example:
        >>> plotter = plot(load_mission("mission.gtoc8"))
        >>> "Earth" in plotter.actors
        True
        >>> plotter.close()
    """
    from gtoc8gui.rendering.plotting import plot_scene  # PyVista is slow to load

    return plot_scene(study_of(mission).scene(mission))


def load_mission(path: str | Path, catalogue: str | Path | None = None) -> Any:
    """Open a mission, valid or not.

    Args:
        path: A mission file of any study, a folder that `gtoc8 design` wrote, or the telescope's
            solution files in a folder or archive.
        catalogue: The file of the sources that a telescope observes, if that is not the usual one.

    Returns:
        A mission of the file's study. The telescope's is a `Mission`.

    Example:
        >>> len(load_mission("mission.gtoc8").trajectories)
        3
    """
    if study := _other_study_at(Path(path)):
        return read_mission_file(study, Path(path))
    return open_mission(Path(path), catalogue).mission


def _other_study_at(path: Path) -> AnyStudy | None:
    """The telescope opens more than mission files, so it takes whatever no other study claims."""
    study = study_of_mission_file(path, STUDIES.values())
    return study if study and study.name != MAIN_STUDY else None


def save_mission(mission: Any, path: str | Path) -> None:
    """Write a mission file. If that fails, an earlier file of the name stays whole.

    Args:
        mission: A mission of any study.
        path: The file, by custom with the suffix `.gtoc8`.

    Example:
        >>> save_mission(load_mission("mission.gtoc8"), "copy.gtoc8")
    """
    save_file(Path(path), study_of(mission).store(mission))


def load_scenario(path: str | Path) -> Any:
    """Read a scenario.

    Args:
        path: A TOML file. Its `study` key names the study; without one it is the telescope's.

    Returns:
        An immutable scenario with the file's keys as attributes. The telescope's is a `Scenario`.

    Example:
        >>> _ = Path("weak.toml").write_text("rules.max_thrust_n = 0.07")
        >>> load_scenario("weak.toml").rules.max_thrust_n
        0.07
    """
    return read_scenario(Path(path), STUDIES)


def load_catalogue(
    path: str | Path,
    frame: Frame | None = None,
    encoding: str | None = None,
    *,
    columns: Mapping[str, str | int] | None = None,
    unit: AngleUnit | None = None,
) -> Catalogue:
    """Read a catalogue of radio sources.

    Args:
        path: The file; docs/formats.md lists the layouts.
        frame: That of its angles: "ecliptic", "equatorial" (J2000), "b1950" or "galactic".
            By default the one that the file declares, or else the ecliptic.
        encoding: Of a file that is not Unicode, such as "cp1250".
        columns: A heading, or a number from 1, for any of "ra", "dec", "id" and "name".
        unit: "deg", "hour" (for right ascension only) or "rad", whatever the file says.

    Returns:
        The sources, in the ecliptic frame.

    Example:
        >>> _ = Path("sky.csv").write_text("name,ra,dec\\npole,0,90")
        >>> round(float(load_catalogue("sky.csv", "equatorial").dec_deg[0]), 2)
        66.56
    """
    return inspect_catalogue(Path(path), frame, encoding, columns, unit).catalogue
