"""Opens whatever a user drops on the window or names on the command line."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from gtoc8gui.files.containers import START_BYTES, Lister, is_archive, list_members
from gtoc8gui.files.envelope import MISSION_NAME, kind_of
from gtoc8gui.files.text import read_start
from gtoc8gui.studies.telescope.files.catalogue.formats import is_gzipped_file
from gtoc8gui.studies.telescope.files.catalogue.reading import inspect_catalogue
from gtoc8gui.studies.telescope.files.catalogue.stand_in import UNKNOWN_DIGEST, stand_in_catalogue
from gtoc8gui.studies.telescope.files.catalogue.store import (
    CatalogueChoice,
    official_catalogue,
    usual_catalogue,
)
from gtoc8gui.studies.telescope.files.mission.storing import (
    parse_mission,
    read_mission,
)
from gtoc8gui.studies.telescope.files.solution.importing import import_solution
from gtoc8gui.studies.telescope.files.solution.text_files import (
    columns_at_start,
    solution_among,
    without_templates,
)
from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.solution import (
    OBSERVATION_COLUMNS,
    TRAJECTORY_COLUMNS,
    Solution,
    solution_of,
)
from gtoc8gui.studies.telescope.verify.judge import verify_mission, verify_solution
from gtoc8gui.studies.telescope.verify.verdict import Verdict

# By column, how far the lines of one mission may differ when another machine has written them.
_SAME_TRAJECTORY = np.repeat([1e-7, 1e-2, 1e-6, 1e-6, 1e-9], [1, 3, 3, 1, 3])
_SAME_OBSERVATION = np.repeat([1e-7, 1e-2, 1e-6], [3, 10, 3])


@dataclass(frozen=True, eq=False)
class OpenedMission:
    """A mission file. `verdict` is worked out when first asked for."""

    mission: Mission

    @property
    def scenario(self) -> Scenario:
        return self.mission.scenario

    @property
    def catalogue(self) -> Catalogue:
        return self.mission.catalogue

    @cached_property
    def verdict(self) -> Verdict:
        return verify_mission(self.mission)


@dataclass(frozen=True, eq=False)
class OpenedSolution:
    """Solution files. `verdict` is that of the lines as read, not of the imported mission."""

    solution: Solution
    scenario: Scenario
    catalogue: Catalogue
    beside: Mission | None = None
    """That of a mission file found with the lines; it knows their phases and method."""

    @cached_property
    def verdict(self) -> Verdict:
        return verify_solution(self.solution, self.scenario.rules, self.catalogue)

    @cached_property
    def mission(self) -> Mission:
        beside = self.beside
        if beside and _same_lines(solution_of(beside), self.solution):
            return replace(beside, scenario=self.scenario, catalogue=self.catalogue)
        return import_solution(
            self.solution, self.scenario, self.catalogue, self.verdict.thrust_model
        )


def open_path(
    path: Path, catalogue: CatalogueChoice = None
) -> OpenedMission | OpenedSolution | Catalogue:
    """Tells the kinds apart by content. One of a solution's files opens its whole folder."""
    if path.is_dir() or path.suffix.lower() == ".gtoc8":
        return open_mission(path, catalogue)
    start = read_start(path, START_BYTES)
    is_packed = is_archive(start) and not is_gzipped_file(start)
    if kind_of(start) or is_packed or _is_solution_file(start):
        return open_mission(path, catalogue)
    return inspect_catalogue(path).catalogue


def open_mission(
    path: Path,
    catalogue: CatalogueChoice = None,
    scenario: Scenario | None = None,
    lister: Lister = list_members,
) -> OpenedMission | OpenedSolution:
    """A mission file, or solution files in a folder or archive.

    Solution files name no rules or catalogue. They take those given here, or else those of a
    mission file beside them, or else the official rules and the catalogue that they point at.
    """
    if not path.is_dir():
        start = read_start(path, START_BYTES)
        if _is_solution_file(start):
            path = path.parent
        elif not is_archive(start):
            return OpenedMission(read_mission(path, catalogue))
    members = without_templates(lister(path))
    saved = next((item for item in members if item.name == MISSION_NAME), None)
    beside = parse_mission(saved.content(), saved.place, catalogue) if saved else None
    if beside and not any(_is_solution_file(item.start()) for item in members):
        return OpenedMission(beside)
    solution = solution_among(members, path)
    choices = catalogue, scenario.catalogue if scenario else None
    if any(choices):
        sky = usual_catalogue(*choices)
    else:
        sky = beside.catalogue if beside else _catalogue_pointed_at(solution)
    scenario = scenario or (beside.scenario if beside else Scenario())
    same_rules = beside and beside.rules == scenario.rules
    return OpenedSolution(solution, scenario, sky, beside if same_rules else None)


def _is_solution_file(start: bytes) -> bool:
    return columns_at_start(start) in (TRAJECTORY_COLUMNS, OBSERVATION_COLUMNS)


def _catalogue_pointed_at(solution: Solution) -> Catalogue:
    """The first at hand that has most of the listed directions within a degree, or a stand-in."""
    ids = [round(source_id) for source_id in solution.observations.rows[:, 1].tolist()]
    directions = solution.observations.rows[:, 13:]
    for load in (usual_catalogue, official_catalogue, practice_sky):
        if (sky := load()) is not None:
            hits = sum(
                source_id in sky and abs(sky.direction(source_id) @ listed) > np.cos(np.radians(1))
                for source_id, listed in zip(ids, directions, strict=True)
            )
            if 2 * hits >= len(ids):
                return sky
    return stand_in_catalogue(ids, directions, UNKNOWN_DIGEST)


def _same_lines(first: Solution, second: Solution) -> bool:
    tables = zip(first.trajectories, second.trajectories, strict=True)
    pairs = [(*pair, _SAME_TRAJECTORY) for pair in tables]
    pairs.append((first.observations, second.observations, _SAME_OBSERVATION))
    return all(
        one.rows.shape == other.rows.shape and (np.abs(one.rows - other.rows) <= allowed).all()
        for one, other, allowed in pairs
    )
