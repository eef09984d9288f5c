"""Reading a catalogue: from a file's table to ids, names and ecliptic angles."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, get_args

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.text import LEGACY_ENCODING, encoding_of, read_bytes, shown
from gtoc8gui.studies.telescope.files.catalogue import frames
from gtoc8gui.studies.telescope.files.catalogue.angles import has_sixty, is_angle, parse_angle_deg
from gtoc8gui.studies.telescope.files.catalogue.columns import (
    Position,
    column_called,
    declared_frame,
    find_position,
    unit_of,
)
from gtoc8gui.studies.telescope.files.catalogue.formats import MAX_BYTES, table_in, unpacked
from gtoc8gui.studies.telescope.files.catalogue.headings import angle_headed, meaning_of
from gtoc8gui.studies.telescope.files.catalogue.table import ColumnChoiceError, SourceTable
from gtoc8gui.studies.telescope.model.catalogue import Catalogue

Frame = Literal["ecliptic", "equatorial", "b1950", "galactic"]
AngleUnit = Literal["deg", "hour", "rad"]
"""With "hour", declination is still in degrees."""
ColumnChoices = Mapping[str, str | int]
"""A heading, or a number from 1, for any of `ROLES`. An id or name of "" is none."""

ROLES = ("ra", "dec", "id", "name")
MAX_NAME_LENGTH = 200
# "7.0" is an id that passed through a column of floats; "7.000" might be seven thousand.
_ID = re.compile(r"\+?(\d{1,9})(?:[.,](?:0{1,2}|0{4,}))?", re.ASCII)
_MEANT_AS_ID = re.compile(r"[-+]?\d{0,9}(?:[.,]\d*)?")


@dataclass(frozen=True)
class CatalogueReading:
    catalogue: Catalogue
    notes: tuple[str, ...]
    """What had to be assumed, for the user to check."""
    places: tuple[int | None, ...] = ()
    """The column that was read for each of `ROLES`."""


def read_catalogue(path: Path) -> Catalogue:
    return inspect_catalogue(path).catalogue


def inspect_catalogue(
    path: Path,
    frame: Frame | None = None,
    encoding: str | None = None,
    columns: ColumnChoices | None = None,
    unit: AngleUnit | None = None,
) -> CatalogueReading:
    """Whatever is given here overrules the file."""
    return catalogue_in(read_table(path, encoding), frame, columns, unit)


def read_table(path: Path, encoding: str | None = None) -> SourceTable:
    return parse_table(read_bytes(path, MAX_BYTES), path, encoding)


def parse_table(content: bytes, path: Path | str, encoding: str | None) -> SourceTable:
    content = unpacked(content, path)
    table = table_in(content, path, encoding)
    guessed = not encoding and encoding_of(content) == LEGACY_ENCODING
    text = (cell for each in table.columns if not angle_headed(each.heading) for cell in each.cells)
    if guessed and table.lines and not all(map(str.isascii, text)):
        note = "The file is not Unicode, so names were read as Windows-1252."
        return replace(table, notes=(*table.notes, note))
    return table


def catalogue_in(
    table: SourceTable,
    frame: Frame | None = None,
    columns: ColumnChoices | None = None,
    unit: AngleUnit | None = None,
) -> CatalogueReading:
    _check_word("frame", frame, get_args(Frame))
    _check_word("unit", unit, get_args(AngleUnit))
    chosen: dict[str, int | None] = {}
    for role, choice in (columns or {}).items():
        _check_word("kind of column", role, ROLES)
        chosen[role] = None if choice == "" else column_called(table, choice)
    position, notes = find_position(table, frame, chosen.get("ra"), chosen.get("dec"))
    if position.ra == position.dec:
        raise ColumnChoiceError("one column cannot hold both angles", table.path)
    notes = [*table.notes, *notes]
    rows = _rows_with_position(table, position, notes)
    id_column, name_column = _identity_columns(table, rows, chosen)
    ids = _ids(table, rows, id_column, "id" in chosen, notes)
    names = [] if name_column is None else _names(table, rows, name_column)
    row_frames = [str(frame)] * len(rows) if frame else _row_frames(table, rows, position)
    ra_deg, dec_deg = _ecliptic_angles(table, rows, position, row_frames, unit, notes)

    # In order of id, and rounded, so that every spelling of a catalogue gives the same numbers.
    order = np.argsort(ids)
    catalogue = Catalogue(
        np.array(ids, dtype=np.int64)[order],
        (ra_deg[order] % 360).round(10) % 360,
        dec_deg[order].round(10) + 0.0,
        tuple(names[row] for row in order) if any(names) else (),
    )
    if not frame and catalogue.kind != "official":
        notes = _frame_notes(table, position, set(row_frames)) + notes
    places = (position.ra, position.dec, id_column, name_column)
    return CatalogueReading(catalogue, tuple(notes), places)


def _check_word(what: str, word: str | None, words: tuple[str, ...]) -> None:
    if word is not None and word not in words:
        raise InputError(f"unknown {what} {word!r}; choose {', '.join(words[:-1])} or {words[-1]}")


def _rows_with_position(table: SourceTable, position: Position, notes: list[str]) -> list[int]:
    ra, dec = table.columns[position.ra].cells, table.columns[position.dec].cells
    rows = [row for row in range(len(ra)) if ra[row] or dec[row] or not table.published]
    if not rows:
        raise ColumnChoiceError("holds no sources with a position", table.path)
    if len(rows) < len(ra):
        notes.append(f"Rows without a position were left out: {len(ra) - len(rows):,}.")
    return rows


def _identity_columns(
    table: SourceTable, rows: list[int], chosen: Mapping[str, int | None]
) -> tuple[int | None, int | None]:
    """The columns of ids and names. One headed "id" or "source" holds what its cells look like."""

    def headed(*meanings: str) -> list[int]:
        found = [meaning_of(column.heading) for column in table.columns]
        return [place for each in meanings for place in range(len(found)) if found[place] == each]

    def is_numbered(place: int) -> bool:
        column = table.columns[place]
        pattern = _ID if meaning_of(column.heading) == "source" else _MEANT_AS_ID
        return 2 * sum(bool(pattern.fullmatch(column.cells[row])) for row in rows) >= len(rows)

    id_column = chosen.get("id", next(filter(is_numbered, headed("id", "number", "source")), None))
    ucds = [column.ucd.lower() for column in table.columns]
    tagged = [place for place, ucd in enumerate(ucds) if re.match(r"meta.id.*main|id_main", ucd)]
    named = headed("name", "source") + tagged + headed("alias", "id")
    if table.published:
        named += [
            place
            for place, column in enumerate(table.columns[:2])
            if not (angle_headed(column.heading) or is_angle(column.cells[rows[0]]))
        ]
    return id_column, chosen.get("name", next((at for at in named if at != id_column), None))


def _ids(
    table: SourceTable, rows: list[int], place: int | None, is_chosen: bool, notes: list[str]
) -> list[int]:
    afresh = "so the sources are numbered from 1 in the file's order."
    if place is None:
        notes.append(f"No column holds ids, {afresh}")
        return list(range(1, len(rows) + 1))
    column = table.columns[place]
    first_rows: dict[int, int] = {}
    for row in rows:
        match = _ID.fullmatch(column.cells[row])
        if match and first_rows.setdefault(int(match[1]), row) == row:
            continue
        # Lists that were pasted together repeat their row numbers.
        is_repeated_number = match and meaning_of(column.heading) == "number"
        if (table.published or is_repeated_number) and not is_chosen:
            notes.append(f"The column {shown(column.heading)} holds no distinct ids, {afresh}")
            return list(range(1, len(rows) + 1))
        if not match:
            cause = f"the id {shown(column.cells[row])} is not a whole number of up to nine digits"
            raise table.fault(f'{cause}; names go in a column headed "name"', row)
        first = first_rows[int(match[1])]
        where = f"on line {table.lines[first]}" if table.lines else f"in row {first + 1}"
        raise table.fault(f"the id {int(match[1])} is already used {where}", row)
    return list(first_rows)


def _names(table: SourceTable, rows: list[int], place: int) -> list[str]:
    cells = table.columns[place].cells
    for row in rows:
        if len(cells[row]) > MAX_NAME_LENGTH:
            raise table.fault(f"the name is longer than {MAX_NAME_LENGTH} characters", row)
        if "\n" in cells[row]:
            raise table.fault("the name runs over several lines; is a quote open?", row)
    return [cells[row] for row in rows]


def _row_frames(table: SourceTable, rows: list[int], position: Position) -> list[str]:
    """A column of equinoxes gives each right ascension its own."""
    declared = declared_frame(table, position)
    headed = angle_headed(table.columns[position.ra].heading)
    equinoxes = next((c.cells for c in table.columns if meaning_of(c.heading) == "equinox"), None)
    is_plain = headed and headed.family == "equatorial" and not headed.frame
    if not (equinoxes and is_plain) or (declared and not frames.is_equatorial(declared)):
        return [declared] * len(rows)
    named = {cell: frames.equatorial_frame(f"equinox {cell}") for cell in set(equinoxes)}
    for row in rows:
        if equinoxes[row] and not named[equinoxes[row]]:
            cause = f"the equinox {shown(equinoxes[row])} is not one such as J2000 or B1950"
            raise table.fault(cause, row, ColumnChoiceError)
    # A row that gives none is in J2000, unless nothing in the file is declared.
    unstated = declared or ("equatorial" if any(named.values()) else "")
    return [named[equinoxes[row]] or unstated for row in rows]


def _frame_notes(table: SourceTable, position: Position, used: set[str]) -> list[str]:
    if turned := sorted(map(frames.describe_frame, used - {"", "ecliptic"})):
        return [
            f"The file's positions are {' and '.join(turned)}, and were turned to the ecliptic."
        ]
    headed = angle_headed(table.columns[position.ra].heading)
    if "" in used and not (headed and not headed.family):
        return [
            "The file declares no frame, so its angles were taken as ecliptic, as in the "
            "competition. If they are equatorial, choose that frame when importing it."
        ]
    return []


def _ecliptic_angles(
    table: SourceTable,
    rows: list[int],
    position: Position,
    row_frames: list[str],
    unit: AngleUnit | None,
    notes: list[str],
) -> tuple[Array, Array]:
    ra, dec = table.columns[position.ra], table.columns[position.dec]
    ra_unit = unit or unit_of(ra)
    dec_unit = "deg" if unit == "hour" else unit or unit_of(dec)
    headed = angle_headed(ra.heading)
    is_longitude = "galactic" in row_frames[0] or (headed and headed.family == "ecliptic")
    ra_deg = _angles(table, rows, ra.cells, "right ascension", ra_unit, not is_longitude)
    dec_deg = _angles(table, rows, dec.cells, "declination", dec_unit, False)
    if not ra_unit and len(rows) >= 10 and (ra_deg % 360).max() <= 24:
        notes.append('Right ascension was read as degrees; for hours, head the column "RA (h)".')
    if any(has_sixty(cells[row]) for cells in (ra.cells, dec.cells) for row in rows):
        notes.append("Where minutes or seconds are 60, they were carried over.")
    for frame in set(row_frames) - {""}:
        its = np.array(row_frames) == frame
        ra_deg[its], dec_deg[its] = frames.ecliptic_angles(ra_deg[its], dec_deg[its], frame)
    return ra_deg, dec_deg


def _angles(
    table: SourceTable, rows: list[int], cells: list[str], what: str, unit: str, in_hours: bool
) -> Array:
    """`in_hours` is for sexagesimal angles of no stated unit."""
    low, high = (-90, 90) if what == "declination" else (-180, 360)
    angles = []
    for row in rows:
        try:
            angles.append(parse_angle_deg(cells[row], unit, "hour" if in_hours else "deg"))
            if not low <= round(angles[-1], 10) <= high:
                raise ValueError(f"is outside {low} to {high} deg")
        except ValueError as error:
            cause = f"the {what} {shown(cells[row])} {error}"
            raise table.fault(cause, row, ColumnChoiceError) from None
    return np.array(angles)
