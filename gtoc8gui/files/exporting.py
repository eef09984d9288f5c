"""Writing a mission of any study in one of its formats."""

import logging
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import Listener, MissionT, Progress
from gtoc8gui.core.study import Export, Study
from gtoc8gui.files import earlier
from gtoc8gui.files.envelope import MISSION_NAME
from gtoc8gui.files.oem import oem_contents
from gtoc8gui.files.saving import EARLIER, check_writable, save_files
from gtoc8gui.files.spk import spk_contents
from gtoc8gui.files.vtm import vtm_contents

_LOG = logging.getLogger(__name__)
_NAMES_TOLD = 9


def formats_of(study: Study[Any, MissionT]) -> dict[str, Export[MissionT]]:
    """The study's own, and those that every study has."""
    return {
        **study.exports,
        "oem": Export(
            "A CCSDS ephemeris for each spacecraft",
            lambda mission: oem_contents(study.flights(mission)),
            ("spacecraft_[0-9]*.oem",),
        ),
        "spk": Export(
            "A SPICE ephemeris of the spacecraft",
            lambda mission: spk_contents(study.flights(mission)),
            ("mission.bsp",),
        ),
        "vtk": Export(
            "The 3D scene, for ParaView",
            lambda mission: vtm_contents(study.scene(mission)),
            ("mission.vtm", "mission_[0-9]*.vtp"),
        ),
    }


def export_mission(
    study: Study[Any, MissionT],
    mission: MissionT,
    folder: Path,
    *formats: str,
    studies: Iterable[Study[Any, Any]] = (),
    tell: Callable[[str], None] = _LOG.warning,
    listener: Listener = lambda event: None,
) -> list[Path]:
    """Writes all of the files or none; by default those of `gtoc8`. An invalid mission too.

    Files that would be lost, or would pass for this mission's, move to `earlier/N`, and `tell` gets
    a sentence on that. The exports of `studies` are recognised as well as the study's own.
    """
    offered, formats = formats_of(study), formats or ("gtoc8",)
    if unknown := [name for name in formats if name not in offered]:
        choices = ", ".join(offered)
        raise InputError(
            f"a {study.name} mission has no format {unknown[0]!r}; choose from {choices}"
        )
    check_writable(folder)
    contents: dict[str, bytes] = {}
    for done, name in enumerate(formats):
        listener(Progress(f"Exporting ({name})", done / len(formats)))
        contents |= offered[name].contents(mission)

    had_mission = (folder / MISSION_NAME).is_file()
    same_mission = had_mission and earlier.holds(study, mission, folder / MISSION_NAME)
    stale = earlier.named_like([offered[name] for name in formats], folder) - set(contents)
    if MISSION_NAME in contents and not same_mission and any(folder.glob("*")):
        known = [export for each in (study, *studies) for export in formats_of(each).values()]
        beside = earlier.named_like(known, folder) - set(contents)
        stale |= earlier.not_of(mission, offered, folder, beside)
    replaced = [name for name, data in contents.items() if earlier.differs(folder / name, data)]
    place = earlier.next_numbered(folder / EARLIER)
    moved = {name: place / name for name in (*replaced, *sorted(stale))}
    paths = save_files(folder, contents, moved)

    another_mission = had_mission and not same_mission
    if moved:
        what = "a different mission" if another_mission and MISSION_NAME in moved else "other files"
        tell(f"{folder} held {what}. Kept in {place}: {_listed(list(moved))}.")
    if another_mission and MISSION_NAME not in moved:
        tell(f"{folder / MISSION_NAME} is a different mission from the one just exported.")
    return paths


def _listed(names: list[str]) -> str:
    more = len(names) - _NAMES_TOLD
    return ", ".join(names[:_NAMES_TOLD]) + (f" and {more} more" if more > 0 else "")
