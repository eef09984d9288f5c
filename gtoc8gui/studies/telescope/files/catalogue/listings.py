"""Radio astronomy's lists that astropy does not read. Each reader gives None for other text."""

import re
from itertools import pairwise
from pathlib import Path

from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue.angles import is_angle
from gtoc8gui.studies.telescope.files.catalogue.frames import frame_of_preamble
from gtoc8gui.studies.telescope.files.catalogue.headings import meaning_of
from gtoc8gui.studies.telescope.files.catalogue.layout import is_ruler, table_end, with_preamble
from gtoc8gui.studies.telescope.files.catalogue.table import (
    SourceTable,
    check_row_count,
    columns_of,
)

_HEADINGS = ["Source", "RA", "Dec", "Equinox"]
_PREAMBLE_LINES = 1000
_POSITION = re.compile(
    r"(?<!\S)(\d\d?[ :h] ?\d\d?[ :m] ?\d\d?(?:[.,]\d*)?s?) "
    r"((?:[-+\u2212] ?)?\d\d?[ :d°] ?\d\d?[ :'m] ?\d\d?(?:[.,]\d*)?[\"s]?)(?!\S)"
)
_DESIGNATION = re.compile(r"(?:[CNU] )?((?:ICRF |RFC )?J?\d{4}[\d.]*[-+]\d\w+)")
_EQUINOX_BEFORE = re.compile(r" (J2000|B1950)(?: \w)? $")  # the VLA's list
_EQUINOX_AFTER = re.compile(r" ([JB]?(?:2000|1950)\.0|J2000|B1950)(?!\S)")  # sked
_KEYIN = re.compile(r"""!.*|(/)|(\w+)\s*=\s*('[^']*'|"[^"]*"|[^\s,/!]*)|'[^']*'|"[^"]*"|\w+""")
_KEYIN_SOURCE = re.compile(r"""(?:[^!#%*,]*[\s/])?(?:source|name)\s*=""", re.I)
_COLUMN_RULER = re.compile(r" *-+(?: +-+)+ *")


def sched_table(lines: list[str], path: Path | str) -> SourceTable | None:
    """SCHED's records of `KEY=value`, each ended by a slash. An equinox holds until the next."""
    if not any(map(_KEYIN_SOURCE.match, lines[:_PREAMBLE_LINES])):
        return None
    records: list[tuple[int, list[str]]] = []
    record: dict[str, str] = {}
    equinox, start = "J2000", 0
    for number, line in enumerate([*lines, "/"], 1):
        for slash, key, value in _KEYIN.findall(line):
            if key:
                start = number if key.lower() in ("source", "name") else start
                record[key.lower()] = value.strip("'\" ")
            elif slash:
                equinox = record.get("equinox", equinox)
                if name := record.get("source", record.get("name")):
                    angles = [record.get("ra", ""), record.get("dec", "")]
                    records.append((start, [name, *angles, equinox]))
                    check_row_count(len(records), path, number)
                record = {}
    if not any(cells[1] for _, cells in records):
        return None
    columns = columns_of(["Name", *_HEADINGS[1:]], [cells for _, cells in records])
    return SourceTable(path, columns, [line for line, _ in records])


def is_vla_list(lines: list[str]) -> bool:
    """There a source takes several lines: its position in J2000, in B1950, and its fluxes."""
    return any(line.split()[:3] == ["BAND", "A", "B"] for line in lines[:_PREAMBLE_LINES])


def sexagesimal_table(lines: list[str], path: Path | str) -> SourceTable | None:
    """Rows of a name and "h m s d m s", as the ICRF, the RFC, sked and the VLA list them."""
    rows: dict[int, list[str]] = {}
    is_vla, above = is_vla_list(lines), ""
    for number, line in enumerate((" ".join(line.split()) for line in lines), 1):
        if not line or line[0] in "#%*!" or is_ruler(line) or (is_vla and " J2000 " not in line):
            continue
        match = _POSITION.search(line)
        if not (match or rows):
            above = line
            continue
        if not rows and _is_row_or_other_order(above):
            return None
        other = match and _POSITION.search(line, match.start() + 1)
        if not match or (other and other.start() < match.end(1)):
            cause = "has no clear position in hours, minutes, seconds, degrees, minutes and seconds"
            raise InputError(cause, path, number)
        before = line[: match.start()]
        equinox = _EQUINOX_BEFORE.search(before) or _EQUINOX_AFTER.match(line, match.end())
        designation = _DESIGNATION.match(before)
        name = designation[1] if designation else _EQUINOX_BEFORE.sub("", before).rstrip(" $")
        rows[number] = [name, match[1], match[2], equinox[1] if equinox else ""]
        check_row_count(len(rows), path, number)
    if not rows:
        return None
    frame = _frame_of_list("\n".join(lines[: min(rows)]))
    return SourceTable(path, columns_of(_HEADINGS, list(rows.values())), list(rows), frame=frame)


def _is_row_or_other_order(line: str) -> bool:
    """Whether the line above the first row is a damaged row, or puts declination first."""
    words = line.split()
    angles = [meaning for meaning in map(meaning_of, words) if meaning in ("ra", "dec")]
    return sum(map(is_angle, words)) >= max(2, len(words) / 2) or angles == ["dec", "ra"]


def _frame_of_list(top: str) -> str:
    """Such lists also name sources by their place in B1950, so J2000 anywhere comes first."""
    if (frame := frame_of_preamble(top)) or "ecliptic" in top.lower().replace("ecliptic plane", ""):
        return frame
    if re.search(r"\b(?:ICR[FS]|RFC|J2000)", top):
        return "equatorial"
    return "b1950" if re.search(r"(?<!name \()B1950(?! name)", top) else ""


def ruled_table(lines: list[str], path: Path | str) -> SourceTable | None:
    """Columns marked out by a line of dashes under the headings, which VizieR wraps."""
    top = enumerate(lines[:_PREAMBLE_LINES])
    rulers = [index for index, line in top if _COLUMN_RULER.fullmatch(line)]
    if not rulers:
        return None
    starts = [match.start() for match in re.finditer("-+", lines[rulers[0]])]
    spans = list(pairwise([0, *starts[1:], None]))
    readings = [(first + 1, last) for first, last in pairwise(rulers[:2])]
    for first, ruler in [*readings, (max(rulers[0] - 1, 0), rulers[0])]:
        headings = ["".join(line[a:b].strip() for line in lines[first:ruler]) for a, b in spans]
        if {"ra", "dec"} <= set(map(meaning_of, headings)):
            break
    else:
        return None
    rows = {}
    for number, line in enumerate(lines[ruler : table_end(lines, ruler)], ruler + 1):
        if line.strip() and not (line.startswith("#") or is_ruler(line)):
            if any(line[start - 1 : start].strip() for start in starts[1:]):
                raise InputError("does not fit the columns that the dashes mark", path, number)
            rows[number] = [line[a:b].strip() for a, b in spans]
            check_row_count(len(rows), path, number)
    table = SourceTable(path, columns_of(headings, list(rows.values())), list(rows), ruler)
    return with_preamble(table, lines, ruler)
