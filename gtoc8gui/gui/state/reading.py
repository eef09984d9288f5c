"""From a path or a mission to what a document takes. It runs on a thread, without Qt."""

import importlib
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Generic

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import MissionT
from gtoc8gui.core.study import MAIN_STUDY, ScenarioT, Study
from gtoc8gui.files.opening import read_mission_file, study_of_mission_file
from gtoc8gui.files.scenario_file import read_scenario
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.draft import Draft, Shown

Studies = Mapping[str, Study]


@dataclass(frozen=True, eq=False)
class Opened:
    """A draft with a mission on show, or for a scenario without one; None for any other file."""

    draft: Draft | None
    mission_file: bool = False
    warning: str = ""


@dataclass(frozen=True, eq=False)
class FirstLook:
    """A mission that is good enough to look at, and has not been verified."""

    title: str
    mission: Any
    drawing: Any


class Reader(Generic[ScenarioT, MissionT]):
    """A study with more in its `Draft` or `Shown` has a subclass, `READER` in gui/reader.py."""

    def __init__(
        self, study: Study[ScenarioT, MissionT], studies: Studies, catalogue_path: Path | None
    ) -> None:
        """`catalogue_path` is the command line's."""
        self.study, self._studies, self.catalogue_path = study, studies, catalogue_path

    def empty(self) -> Draft[ScenarioT, MissionT]:
        """It reads nothing, so the window's thread may call it."""
        return Draft(self.study.scenario_model())

    def start(self) -> Opened:
        """The draft that a workspace starts from. A warning says what could not be read for it."""
        return Opened(self.empty())

    def with_example(self, present: Any, example: Any) -> Draft[ScenarioT, MissionT]:
        """The draft of a workspace that opens on its first example."""
        return example

    def show(self, title: str, mission: MissionT) -> Shown[MissionT]:
        return Shown(title, mission, self.study.verify(mission), self.study.scene(mission))

    def draft_of(self, scenario: ScenarioT, present: Any) -> Draft[ScenarioT, MissionT]:
        """Of a scenario that has been read while `present` was the document's draft."""
        return replace(self.empty(), scenario=scenario)

    def read(self, path: Path, present: Any) -> Opened:
        if is_scenario_file(path):
            return Opened(self.draft_of(read_scenario(path, self._studies), present))
        if study_of_mission_file(path, self._studies.values()):
            return self.read_mission(path, present)
        return self.read_other(path, present)

    def read_other(self, path: Path, present: Any) -> Opened:
        """Neither a scenario nor a mission file. With no draft, `Extension.open_data` gets it."""
        return Opened(None)

    def read_mission(self, path: Path, present: Any) -> Opened:
        mission: Any = self.load_mission(path)
        shown = self.show(mission.scenario.name or self.title_of(path), mission)
        return Opened(replace(self.draft_of(mission.scenario, present), shown=shown), True)

    def load_mission(self, path: Path) -> MissionT:
        """A mission file's, not yet verified."""
        return read_mission_file(self.study, path)

    def first_look(self, example: Path) -> FirstLook | None:
        """What stands in for an example while its kernels are compiled, so it may compile none."""
        return None

    def rehearse_panels(self, mission: MissionT) -> None:
        """Call the kernels of the study's own panels, so that a first start compiles them."""

    def rehearse_edits(self, mission: MissionT) -> None:
        """Likewise for its edits."""

    def title_of(self, path: Path) -> str:
        is_example = path in self.study.example_paths()
        return bundled_title(self.study, path) if is_example else path.resolve().name


def bundled_title(study: Study, path: Path) -> str:
    """Of a preset or an example. Its preset's name is that which the header will show."""
    preset = next((each for each in study.preset_paths() if each.stem == path.stem), None)
    name = tomllib.loads(preset.read_text("utf-8")).get("name") if preset else ""
    return name or wording.capitalised(path.stem.replace("-", " "))


def is_scenario_file(path: Path) -> bool:
    return path.suffix.lower() == ".toml" and not path.is_dir()


def study_at(path: Path, studies: Studies) -> Study | None:
    """That of a sound scenario, a mission file or a design folder; else None."""
    try:
        if not is_scenario_file(path):
            return study_of_mission_file(path, studies.values())
        scenario = read_scenario(path, studies)
    except (InputError, OSError):  # whoever reads it next will say what is wrong
        return None
    return next(study for study in studies.values() if type(scenario) is study.scenario_model)


def first_study(path: Path | None, studies: Studies) -> Study:
    """That of the workspace in which the window starts."""
    return (study_at(path, studies) if path else None) or studies[MAIN_STUDY]


def study_part(study: Study, module: str, default: Any) -> Any:
    """`MODULE` of gui/`module`.py beside the study's record, or the default if there is none."""
    name = f"{type(study).__module__.rpartition('.')[0]}.gui.{module}"
    try:
        return getattr(importlib.import_module(name), module.upper())
    except ModuleNotFoundError as error:
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        return default


def reader_for(study: Study, studies: Studies, catalogue_path: Path | None) -> Reader:
    return study_part(study, "reader", Reader)(study, studies, catalogue_path)
