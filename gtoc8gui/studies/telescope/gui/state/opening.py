"""From a path to something the document can take. It runs off the window's thread, without Qt."""

from dataclasses import dataclass, replace
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.scenario_file import read_scenario_of
from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.files.opening import OpenedMission, open_path
from gtoc8gui.studies.telescope.gui.state.draft import Draft
from gtoc8gui.studies.telescope.gui.state.picture import shown_of
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.study import STUDY


@dataclass(frozen=True, eq=False)
class Opened:
    """A draft with a shown for a mission, without one for a scenario; None for a catalogue."""

    draft: Draft | None
    mission_file: bool = False
    warning: str = ""


def example_paths() -> list[Path]:
    return STUDY.example_paths()


def example_title(path: Path) -> str:
    return path.stem.replace("-", " ").capitalize()


def read_for_window(path: Path, present: Catalogue, given: Path | None) -> Opened:
    """`present` is the next search's catalogue, and `given` the command line's."""
    is_scenario = path.suffix.lower() == ".toml" and not path.is_dir()
    opened = read_scenario_of(STUDY, path) if is_scenario else open_path(path, given)
    if isinstance(opened, Catalogue):
        return Opened(None)
    if isinstance(opened, Scenario):
        named = usual_catalogue(given, opened.catalogue) if opened.catalogue else present
        return Opened(Draft().with_scenario(opened, named))
    mission, is_file = opened.mission, isinstance(opened, OpenedMission)
    plain_title = example_title(path) if path in example_paths() else path.resolve().name
    shown = shown_of(mission.scenario.name or plain_title, mission, opened.verdict)
    catalogue = present if mission.catalogue.kind == "stand-in" else mission.catalogue
    scenario, warning = mission.scenario, ""
    try:
        for strategy in STRATEGIES.values():
            strategy.settings(scenario)
    except InputError as error:
        scenario = scenario.model_copy(update={"settings": {}})
        warning = f"The next search leaves out this mission's strategy settings ({error})."
    return Opened(
        replace(Draft().with_scenario(scenario, catalogue), shown=shown), is_file, warning
    )
