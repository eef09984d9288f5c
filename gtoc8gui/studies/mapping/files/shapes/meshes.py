"""OBJ, PLY and STL through PyVista, and SPICE's DSK.

VTK only logs what it cannot read, or reads past the end of a file, so each is checked first.
"""

import re
import tempfile
from pathlib import Path

import numpy as np

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import decode, shown
from gtoc8gui.studies.mapping.files.shapes.ply import check_ply
from gtoc8gui.studies.mapping.files.shapes.soup import TriangleSoup, check_facet_count

OBJ_VERTEX = re.compile(r"^[ \t]*v[ \t]", re.M)
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_BAD_OBJ_LINE = re.compile(
    rf"\n[ \t]*(v\b(?!(?:[ \t]+{_NUMBER}){{3}}(?:\s|#|$))"
    r"|f\b(?!(?:[ \t]+-?[1-9][-\d/]*){3,}[ \t]*(?:[\n#\\]|$)))"
)
_STL_HEAD_BYTES, _STL_FACET_BYTES = 84, 50
_START_BYTES = 65_536


def _through_pyvista(content: bytes, suffix: str, path: Path) -> TriangleSoup:
    """From a copy, since the file's own name may not tell its kind."""
    import pyvista as pv  # slow to import

    quiet = pv.vtk_verbosity("off"), pv.VtkErrorCatcher(send_to_logging=False)
    with tempfile.TemporaryDirectory() as folder, quiet[0], quiet[1]:
        (copy := Path(folder, f"shape.{suffix}")).write_bytes(content)
        mesh = pv.get_reader(copy).read()
    if not 0 < 3 * mesh.GetNumberOfPolys() <= mesh.GetPolys().GetNumberOfConnectivityIds():
        raise InputError(f"holds no facets that can be read as {suffix.upper()}", path)
    corners = pv.convert_array(mesh.GetPolys().GetConnectivityArray())
    if corners.min() < 0 or corners.max() >= mesh.n_points:
        raise InputError(f"a facet names a vertex past its {mesh.n_points:,} vertices", path)
    check_facet_count(len(corners) - 2 * mesh.GetNumberOfPolys(), path)
    if len(corners) != 3 * mesh.GetNumberOfPolys():
        mesh = mesh.triangulate()
    return TriangleSoup(np.array(mesh.points, float), np.array(mesh.regular_faces, np.int64))


def read_obj(text: str, path: Path) -> TriangleSoup:
    check_facet_count(text.count("\nf ") + text.count("\nf\t"), path)
    text = f"\n{text}\n"
    if bad := _BAD_OBJ_LINE.search(text):
        line = text[bad.start(1) : text.index("\n", bad.start(1))]
        wanted = "three numbers with decimal points" if line[0] == "v" else "three vertices, from 1"
        number = text.count("\n", 0, bad.start(1))
        raise InputError(f"{shown(line)} should have {wanted}", path, number)
    try:
        return _through_pyvista(text.encode(), "obj", path)
    except InputError:
        _name_missing_vertex(text, path)
        raise


def _name_missing_vertex(text: str, path: Path) -> None:
    count = len(OBJ_VERTEX.findall(text))
    for number, line in enumerate(text.split("\n")):
        if line.split()[:1] == ["f"]:
            most = max(abs(int(word)) for word in re.findall(r"\s(-?\d{1,18})", line))
            if most > count:
                raise InputError(f"names vertex {most:,}, but there are {count:,}", path, number)


def read_ply(content: bytes, path: Path) -> TriangleSoup:
    check_ply(content, path)
    return _through_pyvista(content, "ply", path)


def _binary_stl_facets(content: bytes) -> int:
    return int.from_bytes(content[_STL_HEAD_BYTES - 4 : _STL_HEAD_BYTES], "little")


def is_binary_stl(content: bytes) -> bool:
    """By its length, since many start with "solid", as the text kind does. A few are padded."""
    spare = len(content) - _STL_HEAD_BYTES - _STL_FACET_BYTES * _binary_stl_facets(content)
    return 0 <= spare < _STL_FACET_BYTES


def read_stl(content: bytes, path: Path) -> TriangleSoup:
    if is_binary_stl(content):
        check_facet_count(count := _binary_stl_facets(content), path)
        end = _STL_HEAD_BYTES + _STL_FACET_BYTES * count
        return _through_pyvista(bytes(5) + content[5:end], "stl", path)
    if b"\0\0\0\0" in content[:_START_BYTES]:
        raise InputError("is cut short, or is not as long as its STL header says", path)
    text = decode(content, path).lower().lstrip()
    check_facet_count(text.count("endfacet"), path)
    if "endsolid" not in text[-1000:]:
        raise InputError("is cut short: an STL file ends with endsolid", path)
    return _through_pyvista(text.encode(), "stl", path)


def read_dsk(path: Path) -> TriangleSoup:
    """All segments of the first one's surface, which may be tiled."""
    import spiceypy  # slow to import

    try:
        handle = spiceypy.dasopr(str(path))
        try:
            return _plates(handle, path)
        finally:
            spiceypy.dascls(handle)
    except spiceypy.SpiceyError as error:
        raise InputError(f"cannot be read as a DSK of plates: {error.short}", path) from None


def _plates(handle: int, path: Path) -> TriangleSoup:
    import spiceypy

    segments = [spiceypy.dlabfs(handle)]
    with spiceypy.no_found_check():
        while (following := spiceypy.dlafns(handle, segments[-1]))[1]:
            segments.append(following[0])
    surfaces = [(x.center, x.surfce) for x in (spiceypy.dskgd(handle, each) for each in segments)]
    segments = [x for x, surface in zip(segments, surfaces, strict=True) if surface == surfaces[0]]
    sizes = [spiceypy.dskz02(handle, segment) for segment in segments]
    check_facet_count(sum(plates for _, plates in sizes), path)
    vertices, faces, first = [], [], -1
    for segment, (points, plates) in zip(segments, sizes, strict=True):
        vertices.append(spiceypy.dskv02(handle, segment, 1, points))
        faces.append(spiceypy.dskp02(handle, segment, 1, plates).astype(np.int64) + first)
        first += points
    notes = ("Only the first of its surfaces is used.",) * (len(set(surfaces)) > 1)
    return TriangleSoup(np.vstack(vertices), np.vstack(faces), notes)
