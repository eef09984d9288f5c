"""Writing a mission's files into the folder that a command was given."""

import contextlib
import tempfile
from pathlib import Path
from typing import Any

from gtoc8gui.cli.printing import print_note, print_written
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.earlier import next_numbered
from gtoc8gui.files.envelope import MISSION_NAME
from gtoc8gui.files.exporting import export_mission
from gtoc8gui.files.saving import RESCUED, save_file
from gtoc8gui.studies.registry import STUDIES, AnyStudy


def write_export(study: AnyStudy, mission: Any, folder: Path, format: str) -> None:
    studies = STUDIES.values()
    print_written(export_mission(study, mission, folder, format, studies=studies, tell=print_note))


def write_design(study: AnyStudy, mission: Any, folder: Path) -> None:
    """If its files cannot be written, the mission of a long search is still saved somewhere."""
    try:
        write_export(study, mission, folder, "gtoc8")
    except Exception:
        with contextlib.suppress(InputError, OSError):
            path = _rescue(study.store(mission), folder)
            print_note(f"The mission is saved as {path}; `gtoc8 export` writes its other files.")
        raise


def _rescue(content: bytes, folder: Path) -> Path:
    try:
        save_file(path := next_numbered(folder / RESCUED) / MISSION_NAME, content)
    except (InputError, OSError):
        save_file(path := Path(tempfile.mkdtemp(prefix="gtoc8-"), MISSION_NAME), content)
    return path
