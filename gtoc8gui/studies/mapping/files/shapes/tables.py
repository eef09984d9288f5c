"""The PDS's tables: a radius for each latitude and longitude, or vertices and then plates."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import shown
from gtoc8gui.studies.mapping.files.shapes.soup import TriangleSoup, check_facet_count
from gtoc8gui.studies.mapping.model.shape import MOST_FACETS

_STARTS_WITH_NUMBER = re.compile(r"\s*[-+]?\.?\d[-+.\deEdD]*(\s+[-+.\d]|\s*$)")
_DECIMAL_COMMA = re.compile(r"\d,\d+\"?[ \t;]+\"?[-+]?\d|\"-?\d+,\d+\"")
_SEPARATORS = str.maketrans(dict.fromkeys(',;"|\xa0', " ") | {"\N{MINUS SIGN}": "-"})
_HEAD_CHARACTERS = 20_000
_UNKNOWN = "is no shape model that can be read: OBJ, PLY, STL, DSK, a radius grid or a plate table"


class _Rows:
    """The lines from the first that starts with numbers, without blank ones and comments."""

    def __init__(self, text: str, path: Path) -> None:
        if text.count("\n") > 2 * MOST_FACETS:
            raise InputError(f"has too many lines for the limit of {MOST_FACETS:,} facets", path)
        self._path = path
        if _DECIMAL_COMMA.search(text, 0, _HEAD_CHARACTERS) and not re.search(r"\d\.\d+\s*$", text):
            text = text.replace(",", ".")
        self._lines = lines = text.translate(_SEPARATORS).split("\n")
        first = next((k for k, line in enumerate(lines) if _STARTS_WITH_NUMBER.match(line)), None)
        if first is None:
            raise InputError(_UNKNOWN, path)
        self._kept = [k for k in range(first, len(lines)) if lines[k].lstrip()[:1] not in "#"]

    def __len__(self) -> int:
        return len(self._kept)

    def words(self, row: int) -> list[str]:
        return self._lines[self._kept[row]].split() if row < len(self) else []

    def error(self, cause: str, row: int) -> InputError:
        return InputError(cause, self._path, self._kept[min(row, len(self) - 1)] + 1)

    def numbers(self, first: int, count: int, widths: Sequence[int]) -> Array:
        if first + count > len(self) or not count:
            raise self.error(f"is cut short: it should have {first + count:,} rows", len(self))
        lines = [self._lines[k].replace("D", "e") for k in self._kept[first : first + count]]
        try:
            table = np.loadtxt(lines, ndmin=2)
            if table.shape[1] in widths and np.isfinite(table).all():
                return table
        except ValueError:
            pass
        width = len(self.words(first)) if len(self.words(first)) in widths else widths[0]
        row = next((k for k, line in enumerate(lines) if not _has_numbers(line, width)), 0)
        raise self.error(f"{shown(lines[row].strip())} should be {width} numbers", first + row)


def _has_numbers(line: str, count: int) -> bool:
    try:
        numbers = np.array(line.partition("#")[0].split(), float)
    except ValueError:
        return False
    return len(numbers) == count and bool(np.isfinite(numbers).all())


def read_table(text: str, path: Path, longitudes: str) -> TriangleSoup:
    rows = _Rows(text, path)
    counts = rows.words(0)
    if len(counts) <= 2 and all(word.isdecimal() for word in counts):
        return _plate_table(rows, [int(word) for word in counts], path)
    return _radius_grid(rows, path, longitudes)


def _plate_table(rows: _Rows, counts: list[int], path: Path) -> TriangleSoup:
    """Both counts come first, or each before its rows. A row may start with its own number."""
    first_plate = 1 + counts[0]
    if len(counts) == 1:
        listed = rows.words(first_plate)
        if len(listed) != 1 or not listed[0].isdecimal():
            raise rows.error(
                f"the count of plates should follow {counts[0]:,} vertices", first_plate
            )
        counts, first_plate = [*counts, int(listed[0])], first_plate + 1
    check_facet_count(counts[1], path)
    vertices = rows.numbers(1, counts[0], (3, 4))[:, -3:]
    plates = rows.numbers(first_plate, counts[1], (3, 4))[:, -3:]
    plates = plates - min(max(plates.min(), 0), 1)
    if (wrong := ((plates < 0) | (plates >= len(vertices)) | (plates % 1 != 0)).any(axis=1)).any():
        cause = f"names a vertex that is not one of the {len(vertices):,}"
        raise rows.error(cause, first_plate + int(wrong.argmax()))
    return TriangleSoup(vertices, plates.astype(np.int64))


def _radius_grid(rows: _Rows, path: Path, longitudes: str) -> TriangleSoup:
    """Latitude and longitude may come in either order, and so may the rows."""
    check_facet_count(2 * len(rows), path)
    table = rows.numbers(0, len(rows), (3,))
    latitude, longitude, radius = table.T[[1, 0, 2] if np.ptp(table[:, 0]) > 180 else [0, 1, 2]]
    if (wrong := (np.abs(latitude) > 90) | (np.abs(longitude) > 360) | (radius <= 0)).any():
        cause = "should be a latitude, a longitude and a radius above 0"
        raise rows.error(cause, int(wrong.argmax()))
    east = (longitude if longitudes == "east" else -longitude) % 360
    parallels, row = np.unique(latitude, return_inverse=True)
    meridians, column = np.unique(east.round(6) % 360, return_inverse=True)
    if len(parallels) * len(meridians) > 2 * len(radius) or min(len(parallels), len(meridians)) < 3:
        raise InputError("its latitudes and longitudes do not form a grid", path)
    steps = np.diff(meridians, append=meridians[0] + 360)
    if steps.max() > 3 * np.median(steps):
        raise InputError(f"its grid lacks {steps.max():g}° of longitude; is it cut short?", path)
    radii = np.full((len(parallels), len(meridians)), np.nan)
    again = longitude == longitude.min() + 360  # the first meridian, which may differ a little
    for part in (again, ~again):
        radii[row[part], column[part]] = radius[part]
    for pole in np.flatnonzero(np.abs(parallels) == 90):
        radii[pole] = np.nanmean(radii[pole])
    if np.isnan(radii).any():
        i, j = np.argwhere(np.isnan(radii))[0]
        missing = meridians[j] if longitudes == "east" else -meridians[j] % 360
        raise InputError(f"has no radius at latitude {parallels[i]:g}, longitude {missing:g}", path)
    vertices = radii[..., None] * directions_from_angles(*np.meshgrid(meridians, parallels))
    index = np.arange(radii.size).reshape(radii.shape)
    after = np.roll(index, -1, axis=1)
    halves = (index[:-1], after[:-1], after[1:]), (index[:-1], after[1:], index[1:])
    faces = np.vstack([np.stack(half, axis=-1).reshape(-1, 3) for half in halves])
    other = "west" if longitudes == "east" else "east"
    note = f'Longitudes were taken to run {longitudes}; if not, set target.longitudes = "{other}".'
    return TriangleSoup(vertices.reshape(-1, 3), faces, (note,))
