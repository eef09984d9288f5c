"""The shape that a scenario means: a file of any kind, the practice shape, or the real Phobos."""

import re
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.download import downloaded
from gtoc8gui.files.places import stored_path, typed_path
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.text import MEGABYTE, decode, read_bytes, read_start
from gtoc8gui.studies.mapping.files.shapes import meshes
from gtoc8gui.studies.mapping.files.shapes.mending import mended_shape
from gtoc8gui.studies.mapping.files.shapes.soup import TriangleSoup
from gtoc8gui.studies.mapping.files.shapes.tables import read_table
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.practice import practice_shape
from gtoc8gui.studies.mapping.model.scenario import DOWNLOADED, PRACTICE, MappingScenario
from gtoc8gui.studies.mapping.model.shape import MoonShape

MAX_BYTES = 300 * MEGABYTE
_PLY_HEAD_LINES = 200
PHOBOS_URL = (
    "https://raw.githubusercontent.com/claurel/cosmographia/"
    "171462736a30c06594dfc45ad2daf85d024b20e2/examples/smallbodies/phobos.obj"
)
PHOBOS_SHA256 = "62f79155ea450ff5364bf983681dd352ff534607b6157b744a798cfe72bcc3b2"


def read_shape(path: Path, scenario: MappingScenario) -> MoonShape:
    """The file's content tells its kind. The scenario says which moon it should be."""
    return mended_shape(_soup(path, scenario.target.longitudes), path, scenario)


def _soup(path: Path, longitudes: str) -> TriangleSoup:
    if read_start(path, 7) == b"DAS/DSK":
        return meshes.read_dsk(path)
    content = read_bytes(path, MAX_BYTES)
    if content[:4] in (b"ply\n", b"ply\r") and b"format binary" in content[:1000]:
        return meshes.read_ply(content, path)
    if meshes.is_binary_stl(content) or content[:5] == b"solid" or path.suffix.lower() == ".stl":
        return meshes.read_stl(content, path)
    text = decode(content, path)
    del content
    if re.match(r"ply\s", text):
        return meshes.read_ply(
            re.sub(r"[ \t]+\n", "\n", text, count=_PLY_HEAD_LINES).encode(), path
        )
    if text.startswith("PDS_VERSION_ID"):
        raise InputError("is a PDS label; give the table that it describes", path)
    if meshes.OBJ_VERTEX.search(text, 0, MEGABYTE):
        return meshes.read_obj(text, path)
    return read_table(text, path, longitudes)


def phobos_path() -> Path:
    """Where the download is kept."""
    return stored_path("shapes", "phobos.obj")


def download_phobos() -> Path:
    """Fetch, check and keep P. Thomas's Phobos. Call it only when the user asks."""
    with downloaded(PHOBOS_URL, PHOBOS_SHA256, "phobos.obj") as copy:
        save_file(phobos_path(), copy.read_bytes())
    return phobos_path()


def shape_path(scenario: MappingScenario) -> Path | None:
    """None for the practice shape."""
    choice = scenario.target.shape
    if choice in ("", PRACTICE):
        return None
    return phobos_path() if choice == DOWNLOADED else typed_path(choice)


def shape_of(scenario: MappingScenario) -> MoonShape:
    if (path := shape_path(scenario)) is None:
        return practice_shape(moon_of(scenario))
    if scenario.target.shape == DOWNLOADED and not path.exists():
        raise InputError(
            "the real Phobos has not been downloaded; run `gtoc8 shape download`, "
            "or use File > Shape in the window"
        )
    return read_shape(path, scenario)
