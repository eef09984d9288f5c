"""What every kind of catalogue file is turned into: columns of text, with what is said of them."""

from dataclasses import dataclass
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES


class ColumnChoiceError(InputError):
    """The file holds a table, which another choice of columns or unit may make a catalogue."""


@dataclass(frozen=True)
class SourceColumn:
    heading: str
    cells: list[str]
    unit: str = ""
    ucd: str = ""
    """The Virtual Observatory's word for what it holds, such as "pos.eq.ra;meta.main"."""
    description: str = ""
    frame: str = ""


@dataclass(frozen=True)
class SourceTable:
    path: Path | str
    columns: list[SourceColumn]
    lines: list[int] | None = None
    """The line of each row, where that is known."""
    heading_line: int | None = None
    frame: str = ""
    """What the file declares for all its positions."""
    published: bool = False
    """An archive's table, in which rows without a position and ids of any form are normal."""
    notes: tuple[str, ...] = ()

    def fault(self, cause: str, row: int, kind: type[InputError] = InputError) -> InputError:
        if self.lines is None:
            return kind(f"in row {row + 1}, {cause}", self.path)
        return kind(cause, self.path, self.lines[row])


def check_row_count(count: int, path: Path | str, line: int | None = None) -> None:
    if count > MAX_SOURCES:
        raise InputError(f"has more than the limit of {MAX_SOURCES:,} sources", path, line)


def columns_of(headings: list[str], rows: list[list[str]]) -> list[SourceColumn]:
    """Short rows end in empty cells."""
    return [
        SourceColumn(heading, [cells[place] if place < len(cells) else "" for cells in rows])
        for place, heading in enumerate(headings)
    ]
