"""Telling which study a mission file belongs to, and reading it."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import MissionT
from gtoc8gui.core.study import Study
from gtoc8gui.files.envelope import MAX_FILE_BYTES, MISSION_NAME, kind_of
from gtoc8gui.files.text import read_bytes, read_start

_FIRST_LINE_BYTES = 64


def mission_file_at(path: Path) -> Path:
    """A folder stands for the mission file in it."""
    return path / MISSION_NAME if path.is_dir() else path


def study_of_mission_file(path: Path, studies: Iterable[Study[Any, Any]]) -> Study[Any, Any] | None:
    """By the file's first line. None if there is no mission file at the path."""
    file = mission_file_at(path)
    if not file.is_file():
        return None
    if (kind := kind_of(read_start(file, _FIRST_LINE_BYTES))) is None:
        return None
    if study := next((study for study in studies if study.file_kind == kind), None):
        return study
    raise InputError(f"is of a study that this gtoc8 lacks ({kind}); update gtoc8 to open it", file)


def read_mission_file(study: Study[Any, MissionT], path: Path) -> MissionT:
    file = mission_file_at(path)
    return study.load(read_bytes(file, MAX_FILE_BYTES), file)
