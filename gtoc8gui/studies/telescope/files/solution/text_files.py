"""The competition's four text files: three trajectories and the observations."""

import fnmatch
import re
from pathlib import Path

import numpy as np

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.containers import Member, file_member
from gtoc8gui.files.text import decode, encoding_of
from gtoc8gui.studies.telescope.files.mission.schema import FIRST_MJD, LAST_MJD
from gtoc8gui.studies.telescope.files.solution.decimals import dated_rows_text
from gtoc8gui.studies.telescope.files.solution.number_table import count_columns, parse_table
from gtoc8gui.studies.telescope.model.solution import (
    OBSERVATION_COLUMNS,
    TRAJECTORY_COLUMNS,
    Listing,
    Solution,
)
from gtoc8gui.studies.telescope.verify.size import MAX_LINES, MAX_OBSERVATIONS, MAX_SPAN_DAYS

_SPACECRAFT_NUMBER = re.compile(r"spacecraft[ \t_]*number[ \t:=]*(\d{1,9})\b", re.I)
_SPACECRAFT = re.compile(r"\b(?:spacecraft|s/c)[ \t_]*(?:no\.?|#)?[ \t:=]*([123])\b", re.I)
_TRAJECTORY_NAMES = ("gtoc8_traj_1.txt", "gtoc8_traj_2.txt", "gtoc8_traj_3.txt")
_OBSERVATION_NAME = "gtoc8_obs.txt"
SOLUTION_NAMES = (*_TRAJECTORY_NAMES, _OBSERVATION_NAME)
_ROW_OF_DOTS = re.compile(r"^[ \t]*(?:\.+[ \t]+){10}", re.M)
_ROW_OF_NUMBERS = re.compile(r"^[ \t]*\d", re.M)
_FRAME = "# Earth-centred, mean ecliptic and equinox of J2000\n"
_TRAJECTORY_HEADER = (
    "# GTOC8 trajectory\n# Spacecraft Number {}\n"
    + _FRAME
    + "# Thrust is held constant from each line to the next\n"
    + "# MJD, x y z (km), vx vy vz (km/s), mass (kg), thrust x y z (N)\n"
)
_OBSERVATION_HEADER = (
    "# GTOC8 observations\n"
    + _FRAME
    + "# MJD, source id, P, h (km), x y z (km) of each spacecraft, unit observing direction\n"
)


def solution_contents(solution: Solution) -> dict[str, bytes]:
    contents = {
        name: _TRAJECTORY_HEADER.format(number).encode()
        + (dated_rows_text(table.rows) or _text(" %22.15e" * 10, table))
        for number, name, table in zip(
            (1, 2, 3), _TRAJECTORY_NAMES, solution.trajectories, strict=True
        )
    }
    observations = _text(" %6.0f %2.0f" + " %22.15e" * 13, solution.observations)
    return contents | {_OBSERVATION_NAME: _OBSERVATION_HEADER.encode() + observations}


def _text(layout: str, table: Listing) -> bytes:
    line = f"%.11f{layout}\n"
    return "".join(line % tuple(row) for row in table.rows.tolist()).encode()


def without_templates(members: list[Member]) -> list[Member]:
    """The organisers' templates have a solution's names and columns: one row, and then dots."""
    return [member for member in members if not _is_template(member)]


def _is_template(member: Member) -> bool:
    try:
        text = _text_at_start(member.start())
    except InputError:
        return False
    return bool(_ROW_OF_DOTS.search(text)) and len(_ROW_OF_NUMBERS.findall(text)) <= 1


def read_written_solution(folder: Path) -> Solution:
    """The files of `solution_contents`, whatever else is in the folder."""
    return solution_among([file_member(folder / name) for name in SOLUTION_NAMES], folder)


def columns_at_start(start: bytes) -> int:
    """How many numbers the first row of a file has; 0 if it is no table of numbers."""
    return count_columns(_text_at_start(start))


def _text_at_start(start: bytes) -> str:
    return start.decode(encoding_of(start), "replace").lstrip("\ufeff").replace("\r", "\n")


def solution_among(members: list[Member], path: Path) -> Solution:
    flights = _pick(members, "traj", TRAJECTORY_COLUMNS, 3)
    logs = _pick([item for item in members if item not in flights], "obs", OBSERVATION_COLUMNS, 1)
    if (len(flights), len(logs)) != (3, 1):
        found = ", ".join(item.name for item in (flights + logs)[:8]) or "none"
        cause = (
            f"a solution is three trajectory files ({TRAJECTORY_COLUMNS} columns) and one "
            f"observation file ({OBSERVATION_COLUMNS} columns); found {found}"
        )
        raise InputError(cause, path)
    texts = {item.place: decode(item.content(), item.place) for item in flights}
    tables = [
        parse_table(texts[place], place, TRAJECTORY_COLUMNS, MAX_LINES)
        for place in _in_spacecraft_order(texts)
    ]
    for table in tables:
        if len(table.rows) == 0:
            raise InputError("holds no trajectory lines", table.name)
    place = logs[0].place
    log = parse_table(
        decode(logs[0].content(), place), place, OBSERVATION_COLUMNS, MAX_OBSERVATIONS
    )
    for table in (*tables, log):
        _check_dates(table, tables[0].rows[0, 0])
    return Solution(tuple(tables), log)


def _pick(members: list[Member], word: str, columns: int, count: int) -> list[Member]:
    """By the usual names if they give the right count, or else by their columns."""
    named = [item for item in members if fnmatch.fnmatch(item.name.lower(), f"*{word}*.txt")]
    if len(named) == count:
        return named
    return [item for item in members if columns_at_start(item.start()) == columns]


def _in_spacecraft_order(texts: dict[str, str]) -> list[str]:
    """By the numbers in the headers; files without one fill the gaps in order of name."""
    places: dict[int, str] = {}
    for place, text in texts.items():
        if match := _SPACECRAFT_NUMBER.search(text, 0, 8000) or _SPACECRAFT.search(text, 0, 8000):
            number, line = int(match[1]), text.count("\n", 0, match.start()) + 1
            if number not in (1, 2, 3):
                raise InputError(f"names spacecraft {number}, not 1, 2 or 3", place, line)
            if places.setdefault(number, place) != place:
                cause = f"names spacecraft {number}, and so does {places[number]}"
                raise InputError(cause, place, line)
    unnumbered = (place for place in texts if place not in places.values())
    return [places.get(number) or next(unnumbered) for number in (1, 2, 3)]


def _check_dates(table: Listing, start_mjd: float) -> None:
    mjd = table.rows[:, 0]
    faults = {
        f"is not an MJD from {FIRST_MJD:.0f} to {LAST_MJD:.0f}": (mjd < FIRST_MJD)
        | (mjd > LAST_MJD),
        f"is past the limit of {MAX_SPAN_DAYS:,.0f} days in one solution": (
            np.maximum(np.abs(mjd - start_mjd), mjd - mjd.min(initial=LAST_MJD)) > MAX_SPAN_DAYS
        ),
    }
    for cause, faulty in faults.items():
        if faulty.any() and table.line_numbers is not None:
            row = np.argmax(faulty)
            raise InputError(f"the date {mjd[row]:g} {cause}", table.name, table.line_numbers[row])
