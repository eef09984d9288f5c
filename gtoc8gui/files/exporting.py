"""Writing a mission of any study in one of its formats."""

from pathlib import Path
from typing import Any

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import MissionT
from gtoc8gui.core.study import Export, Study
from gtoc8gui.files.oem import oem_contents
from gtoc8gui.files.saving import check_writable, save_files
from gtoc8gui.files.spk import spk_contents
from gtoc8gui.files.vtm import vtm_contents


def formats_of(study: Study[Any, MissionT]) -> dict[str, Export[MissionT]]:
    """The study's own, and those that every study has."""
    return {
        **study.exports,
        "oem": Export(
            "A CCSDS ephemeris for each spacecraft",
            lambda mission: oem_contents(study.flights(mission)),
        ),
        "spk": Export(
            "A SPICE ephemeris of the spacecraft",
            lambda mission: spk_contents(study.flights(mission)),
        ),
        "vtk": Export(
            "The 3D scene, for ParaView", lambda mission: vtm_contents(study.scene(mission))
        ),
    }


def export_mission(
    study: Study[Any, MissionT], mission: MissionT, folder: Path, format: str = "gtoc8"
) -> list[Path]:
    """Writes all of the files or none. An invalid mission is written too; its report says so."""
    formats = formats_of(study)
    if format not in formats:
        raise InputError(
            f"a {study.name} mission has no format {format!r}; choose from {', '.join(formats)}"
        )
    check_writable(folder)
    return save_files(folder, formats[format].contents(mission))
