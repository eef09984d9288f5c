"""What a folder holds from earlier exports, and where that is kept when a new one comes.

Files are told apart by their content, so this needs no record in the folder, and works on folders
that were copied or that an older version wrote.
"""

import contextlib
import fnmatch
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import MissionT
from gtoc8gui.core.study import Export, Study
from gtoc8gui.files.opening import read_mission_file
from gtoc8gui.files.text import read_start

_CREATION_DATE = re.compile(rb"^CREATION_DATE = .*$", re.M)


def next_numbered(parent: Path) -> Path:
    """A new folder in `parent`, numbered after those that are there."""
    numbers = (int(path.name) for path in parent.glob("*") if path.name.isdecimal())
    return parent / str(max(numbers, default=0) + 1)


def differs(path: Path, content: bytes) -> bool:
    """Whether there is a file that says something else. An ephemeris's own date does not count."""
    if not path.is_file():
        return False
    try:
        present = read_start(path, len(content) + 1)
    except InputError:
        return True
    if path.suffix == ".oem":
        present, content = (_CREATION_DATE.sub(b"", text, 1) for text in (present, content))
    return present != content


def holds(study: Study[Any, MissionT], mission: MissionT, path: Path) -> bool:
    """Whether a file is of this mission, perhaps in an older format."""
    content = study.store(mission)
    with contextlib.suppress(InputError):
        if path.is_file():
            return not differs(path, content) or (
                study.store(read_mission_file(study, path)) == content
            )
    return False


def named_like(exports: Iterable[Export[Any]], folder: Path) -> set[str]:
    """The files in the folder that have the names of these exports."""
    names = [path.name for path in folder.glob("*")]
    patterns = {pattern for export in exports for pattern in export.names}
    found = {name for pattern in patterns for name in fnmatch.filter(names, pattern)}
    return {name for name in found if (folder / name).is_file()}


def not_of(
    mission: MissionT, exports: Mapping[str, Export[MissionT]], folder: Path, names: set[str]
) -> set[str]:
    """Those of the named files that exporting this mission would not give."""
    others = set(names)
    for export in exports.values():
        if others & named_like([export], folder):
            with contextlib.suppress(InputError):
                contents = export.contents(mission).items()
                others -= {name for name, data in contents if not differs(folder / name, data)}
    return others
