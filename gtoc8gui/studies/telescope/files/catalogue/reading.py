"""Reading a catalogue in the official layout or as a spreadsheet saves it."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from gtoc8gui.astro import sky
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import (
    LEGACY_ENCODING,
    MEGABYTE,
    decode,
    encoding_of,
    read_bytes,
    shown,
    split_lines,
)
from gtoc8gui.studies.telescope.files.catalogue.angles import Unit, parse_angle_deg
from gtoc8gui.studies.telescope.files.catalogue.layout import Layout, find_layout
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES, Catalogue

Frame = Literal["ecliptic", "equatorial"]

MAX_BYTES = 16 * MEGABYTE
MAX_NAME_LENGTH = 200
# "7.0" is an id that passed through a column of floats; "7.000" might be seven thousand.
_ID = re.compile(r"\+?(\d{1,9})(?:[.,](?:0{1,2}|0{4,}))?", re.ASCII)


@dataclass(frozen=True)
class CatalogueReading:
    catalogue: Catalogue
    notes: tuple[str, ...]
    """What had to be assumed, for the user to check."""


def read_catalogue(path: Path, frame: Frame = "ecliptic", encoding: str | None = None) -> Catalogue:
    """`frame` is that of the file's angles. Equatorial (J2000) ones are turned to the ecliptic."""
    return inspect_catalogue(path, frame, encoding).catalogue


def inspect_catalogue(
    path: Path, frame: Frame = "ecliptic", encoding: str | None = None
) -> CatalogueReading:
    return parse_catalogue(read_bytes(path, MAX_BYTES), path, frame, encoding)


def parse_catalogue(
    content: bytes, path: Path | str, frame: Frame = "ecliptic", encoding: str | None = None
) -> CatalogueReading:
    lines = split_lines(decode(content, path, encoding), path, MAX_SOURCES)
    layout = find_layout(lines, path)
    rows = _rows(layout, lines, path)
    id_column, name_column = _identity_columns(layout, rows)
    ids = list(range(1, len(rows) + 1)) if id_column is None else _ids(rows, id_column, path)
    names = [] if name_column is None else _names(rows, name_column, path)
    ra_deg = np.array(_angles(rows, layout.columns["ra"], "right ascension", layout.ra_unit, path))
    dec_deg = np.array(_angles(rows, layout.columns["dec"], "declination", layout.dec_unit, path))
    if frame == "equatorial":
        directions = sky.directions_from_angles(ra_deg, dec_deg) @ sky.ECLIPTIC_TO_EQUATORIAL
        ra_deg, dec_deg = sky.angles_from_directions(directions)

    # In order of id, and rounded, so that every spelling of a catalogue gives the same numbers.
    order = np.argsort(ids)
    catalogue = Catalogue(
        np.array(ids, dtype=np.int64)[order],
        (ra_deg[order] % 360).round(10) % 360,
        dec_deg[order].round(10) + 0.0,
        tuple(names[row] for row in order) if any(names) else (),
    )
    notes = []
    if id_column is None:
        notes.append("No column holds ids, so the sources are numbered from 1 in the file's order.")
    if not encoding and encoding_of(content) == LEGACY_ENCODING and not "".join(names).isascii():
        notes.append("The file is not Unicode, so names were read as Windows-1252.")
    if not layout.ra_unit and len(ids) >= 10 and catalogue.ra_deg.max() <= 24:
        notes.append('Right ascension was read as degrees; for hours, head the column "RA (h)".')
    return CatalogueReading(catalogue, tuple(notes))


Rows = dict[int, list[str]]
"""The cells of each row, by its line number."""


def _rows(layout: Layout, lines: list[str], path: Path | str) -> Rows:
    rows: Rows = {}
    for line, cells in layout.rows(lines, path):
        if len(rows) == MAX_SOURCES:
            raise InputError(f"has more than the limit of {MAX_SOURCES:,} sources", path, line)
        if len(cells) > layout.width:
            cause = f"has {len(cells)} cells, but {layout.width} columns are named"
            raise InputError(f"{cause}; check the header and the delimiter", path, line)
        rows[line] = cells + [""] * (layout.width - len(cells))
    if not rows:
        raise InputError("holds no sources", path)
    return rows


def _identity_columns(layout: Layout, rows: Rows) -> tuple[int | None, int | None]:
    """The columns of ids and names. One headed "source" holds whichever its cells look like."""
    id_column, name_column = layout.columns.get("id"), layout.columns.get("name")
    source = layout.columns.get("source")
    if source is not None and id_column is None:
        numbered = sum(bool(_ID.fullmatch(cells[source])) for cells in rows.values())
        if 2 * numbered >= len(rows):
            return source, name_column
    return id_column, source if name_column is None else name_column


def _ids(rows: Rows, column: int, path: Path | str) -> list[int]:
    first_lines: dict[int, int] = {}
    for line, cells in rows.items():
        match = _ID.fullmatch(cells[column])
        if not match:
            cause = f"the id {shown(cells[column])} is not a whole number of up to nine digits"
            raise InputError(f'{cause}; names go in a column headed "name"', path, line)
        if (first := first_lines.setdefault(int(match[1]), line)) != line:
            raise InputError(f"the id {int(match[1])} is already used on line {first}", path, line)
    return list(first_lines)


def _names(rows: Rows, column: int, path: Path | str) -> list[str]:
    for line, cells in rows.items():
        if len(cells[column]) > MAX_NAME_LENGTH:
            raise InputError(f"the name is longer than {MAX_NAME_LENGTH} characters", path, line)
        if "\n" in cells[column]:
            raise InputError("the name runs over several lines; is a quote open?", path, line)
    return [cells[column] for cells in rows.values()]


def _angles(rows: Rows, column: int, what: str, unit: Unit, path: Path | str) -> list[float]:
    low, high = (-90, 90) if what == "declination" else (-180, 360)
    angles = []
    for line, cells in rows.items():
        try:
            angles.append(
                parse_angle_deg(cells[column], unit, "deg" if what == "declination" else "hour")
            )
        except ValueError as error:
            raise InputError(f"the {what} {shown(cells[column])} {error}", path, line) from None
        if not low <= round(angles[-1], 10) <= high:
            cause = f"the {what} {shown(cells[column])} is outside {low} to {high} deg"
            raise InputError(cause, path, line)
    return angles
