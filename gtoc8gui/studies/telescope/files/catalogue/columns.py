"""Which columns of a table hold a source's position, and in what frame and unit."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from gtoc8gui.files.text import shown
from gtoc8gui.studies.telescope.files.catalogue.angles import parse_angle_deg
from gtoc8gui.studies.telescope.files.catalogue.frames import (
    equatorial_frame,
    frame_named,
    is_equatorial,
)
from gtoc8gui.studies.telescope.files.catalogue.headings import (
    AngleHeading,
    angle_headed,
    meaning_of,
    unit_named,
    word_of,
)
from gtoc8gui.studies.telescope.files.catalogue.table import (
    ColumnChoiceError,
    SourceColumn,
    SourceTable,
)

_UCDS = {
    ("ra", "equatorial"): r"pos.eq.ra(?:.main)?",
    ("dec", "equatorial"): r"pos.eq.dec(?:.main)?",
    ("ra", "galactic"): r"pos.gal(?:actic)?.lon",
    ("dec", "galactic"): r"pos.gal(?:actic)?.lat",
    ("ra", "ecliptic"): r"pos.ec(?:liptic)?.lon",
    ("dec", "ecliptic"): r"pos.ec(?:liptic)?.lat",
}
_PART = r"(?:ra|de|decl?)?(?:[jb]?\d{{4}})?(?:a|arc)?(?:{})(?:[jb]?\d{{4}})?|"  # or no heading
_MINUTES = re.compile(_PART.format("mm?|mn|min(?:ute)?s?"))
_SECONDS = re.compile(_PART.format("ss?|sec(?:ond)?s?"))
_WHOLE = re.compile(r"([-+\u2212]?\d{1,3})(?:[.,]0*)?|")
_WITH_EXPONENT = re.compile(r"[-+]?\d+(?:\.\d*)?[eE][-+]?\d\d?")
_PREFERRED_FRAMES = ("equatorial", "ecliptic", "")
_FAMILIES = (["equatorial"], ["ecliptic"], [""], ["equatorial", "ecliptic", ""], ["galactic"])
# Earlier versions read the plain pair beside such headings, and missions name that sky's digest.
_AFTER_PLAIN = re.compile(r"fk5|icrf|20000")
_SAME_ANGLE_DEG = 0.05  # two spellings of a position may differ by their rounding


@dataclass(frozen=True)
class Position:
    """The places of two columns in a table."""

    ra: int
    dec: int


def with_whole_angles(table: SourceTable) -> SourceTable:
    """One column to an angle: parts are joined, and a column of whole positions is cut in two."""
    columns, rest = [], _with_parts_in_order(table.columns)
    has_angles = {"ra", "dec"} <= {meaning_of(column.heading) for column in rest}
    is_ra_split = False
    while rest:
        column = rest.pop(0)
        signs = [""] * len(column.cells)
        if rest and _is_sign(column) and meaning_of(rest[0].heading) == "dec":
            signs, column = column.cells, rest.pop(0)
        parts: list[SourceColumn] = []
        axis = meaning_of(column.heading)
        # After a whole right ascension, a column "m" beside declination is something else.
        if axis == "ra" or (axis == "dec" and rest and (is_ra_split or _is_of_dec(rest[0]))):
            for pattern in (_MINUTES, _SECONDS):
                if not (rest and _continues([column, *parts][-1], rest[0], pattern)):
                    break
                parts.append(rest.pop(0))
        is_ra_split |= bool(parts)
        if parts or any(signs):
            rows = zip(signs, column.cells, *(part.cells for part in parts), strict=True)
            column = replace(column, cells=[_joined(*cells) for cells in rows])
        columns += _halves(column) if axis == "position" and not has_angles else [column]
    return replace(table, columns=columns)


def _with_parts_in_order(columns: list[SourceColumn]) -> list[SourceColumn]:
    """Moves a sign, minutes and seconds that name their angle, such as "RAm", next to it."""
    axes = ["" if _is_sign(column) else meaning_of(column.heading) for column in columns]
    if axes.count("ra") != 1 or axes.count("dec") != 1:
        return list(columns)

    def order(place: int) -> tuple[int, int]:
        word = word_of(columns[place].heading)
        axis = {"ra": "ra", "de": "dec"}.get(word[:2])
        parts = _is_sign(columns[place]), False, _MINUTES.fullmatch(word), _SECONDS.fullmatch(word)
        if axis and any(parts):
            return axes.index(axis), list(map(bool, parts)).index(True)
        return place, 1

    return [columns[place] for place in sorted(range(len(columns)), key=order)]


def _is_of_dec(column: SourceColumn) -> bool:
    return word_of(column.heading).startswith("de")


def _is_sign(column: SourceColumn) -> bool:
    headed = column.heading.endswith("-") or "sign" in column.heading.lower()
    return headed and set(column.cells) <= {"", "+", "-", "\u2212"}


def _continues(whole: SourceColumn, part: SourceColumn, heading: re.Pattern[str]) -> bool:
    if not (heading.fullmatch(word_of(part.heading)) and any(part.cells)):
        return False
    # Most rows decide, so that a damaged one is refused instead of costing the rest their minutes.
    fitting = sum(
        bool(_WHOLE.fullmatch(_plain(first)) and re.fullmatch(r"-?[\d.,]*", _plain(second)))
        for first, second in zip(whole.cells, part.cells, strict=True)
    )
    return 2 * fitting >= len(whole.cells)


def _plain(number: str) -> str:
    return f"{float(number):.12f}" if _WITH_EXPONENT.fullmatch(number) else number


def _joined(sign: str, *parts: str) -> str:
    """A spreadsheet cannot hold -0, so the minus may be on the minutes or seconds."""
    if not parts[0]:
        return ""
    negative = any(part.startswith(("-", "\u2212")) for part in (sign, *parts))
    sizes = [re.sub(r"[.,]0*$", "", _plain(part).lstrip("+-\u2212")) or "0" for part in parts]
    return "-" * negative + ":".join(sizes)


def _halves(column: SourceColumn) -> list[SourceColumn]:
    """SIMBAD's "coord1 (ICRS,J2000/2000)" holds both angles, or "No Coord."."""
    frame = frame_named(re.sub(r"(?i)^(?:coord(?:inates|s|\d)?|ra\W?dec)\W*", "", column.heading))
    pairs = []
    for cell in column.cells:
        words = [] if cell.startswith(("No Coord", "~")) else cell.split()
        signed = (place for place, word in enumerate(words) if place and word[0] in "+-")
        cut = next(signed, len(words) // 2)
        pairs.append([" ".join(words[:cut]), " ".join(words[cut:])])
    return [
        SourceColumn(heading, [pair[half] for pair in pairs], column.unit, frame=frame)
        for half, heading in enumerate(("RA", "Dec"))
    ]


def _angle_by_ucd(column: SourceColumn) -> AngleHeading | None:
    for (axis, family), pattern in _UCDS.items():
        if re.fullmatch(pattern, column.ucd.split(";")[0], re.I):
            return AngleHeading(axis, family, family)
    return None


def _angle_in(column: SourceColumn) -> AngleHeading | None:
    return angle_headed(column.heading) or _angle_by_ucd(column)


def unit_of(column: SourceColumn) -> str:
    headed = angle_headed(column.heading)
    if word_of(column.unit):
        return unit_named(column.unit) or column.unit
    return headed.unit if headed else ""


def declared_frame(table: SourceTable, position: Position) -> str:
    """What is said of a column itself comes before what is said of the whole file."""
    ra, dec = table.columns[position.ra], table.columns[position.dec]
    if own := _own_frame(ra) or _own_frame(dec):
        return own
    if _angle_by_ucd(ra):
        return table.frame if is_equatorial(table.frame) else "equatorial"
    headed = angle_headed(ra.heading)
    return "" if headed and not headed.family and is_equatorial(table.frame) else table.frame


def _own_frame(column: SourceColumn) -> str:
    headed, tagged = angle_headed(column.heading), _angle_by_ucd(column)
    if frame := column.frame or (headed and headed.frame):
        return frame
    if tagged and tagged.family != "equatorial":
        return tagged.frame
    if named := re.search(r"(ecliptic|(?:super)?galactic) (?:lon|lat)", column.description.lower()):
        return named[1]
    return equatorial_frame(f"{column.heading if tagged else ''} {column.description}")


def _positions(table: SourceTable) -> Iterator[Position]:
    """The first longitude of a family goes with its first latitude, and so on."""
    angles = [(place, a) for place, each in enumerate(table.columns) if (a := _angle_in(each))]
    found = False
    for families in _FAMILIES:
        if len(families) > 1 and found:
            continue
        ras, decs = (
            [place for place, a in angles if a.axis == axis and a.family in families]
            for axis in ("ra", "dec")
        )
        for turn in range(max(len(ras), len(decs)) if ras and decs else 0):
            found = True
            yield Position(ras[min(turn, len(ras) - 1)], decs[min(turn, len(decs) - 1)])


def has_position(table: SourceTable) -> bool:
    return any(_positions(table))


def find_position(
    table: SourceTable, frame: str | None, ra: int | None, dec: int | None
) -> tuple[Position, list[str]]:
    """The best pair with the columns that the user chose, and a note if another is as good."""
    if ra is not None and dec is not None:
        return Position(ra, dec), []

    def rank(position: Position) -> tuple[int, float, bool, bool]:
        declared, column = declared_frame(table, position), table.columns[position.ra]
        wanted = (frame, "", declared).index(declared) if frame else 0
        is_bare = len(word_of(column.heading)) == 1  # "l" and "b" stand for much else
        preference: float = (*_PREFERRED_FRAMES, declared).index(declared)
        if _AFTER_PLAIN.search(word_of(column.heading)):
            preference = _PREFERRED_FRAMES.index("") + 0.5
        return wanted, preference, is_bare, "main" not in column.ucd.lower()

    pairs = sorted(_positions(table), key=rank)
    pairs = [pair for pair in pairs if ra in (None, pair.ra) and dec in (None, pair.dec)] or [
        Position(pair.ra if ra is None else ra, pair.dec if dec is None else dec)
        for pair in pairs[:1]
    ]
    if not pairs:
        cause = 'no columns "RA" and "Dec" are named, and the row is not id, RA and Dec'
        raise _choice_error(cause, table)
    best = pairs[0]
    for rival in (pair for pair in pairs[1:] if rank(pair) == rank(best)):
        for first, second, unit in ((best.ra, rival.ra, "hour"), (best.dec, rival.dec, "deg")):
            one, other = table.columns[first], table.columns[second]
            if first == second or _agree(one, other, unit):
                continue
            both = f"{shown(one.heading)} and {shown(other.heading)}"
            if not declared_frame(table, best):
                raise _choice_error(f"the columns {both} mean the same, but differ", table)
            return best, [f"Of the columns {both}, which differ, the first was read."]
    return best, []


def _agree(one: SourceColumn, other: SourceColumn, sexagesimal_unit: str) -> bool:
    try:
        return all(
            abs(
                parse_angle_deg(first, unit_of(one), sexagesimal_unit)
                - parse_angle_deg(second, unit_of(other), sexagesimal_unit)
            )
            < _SAME_ANGLE_DEG
            for first, second in zip(one.cells, other.cells, strict=True)
            if first and second
        )
    except ValueError:
        return False


def column_called(table: SourceTable, choice: str | int) -> int:
    """By its heading, in any case, or by its number from 1."""
    headings, text = [column.heading for column in table.columns], str(choice).strip()
    numbers = [str(number) for number in range(1, len(headings) + 1)]
    lowered = [heading.lower() for heading in headings]
    for options in [numbers] if isinstance(choice, int) else [headings, lowered, numbers]:
        if (wanted := text.lower() if options is lowered else text) in options:
            return options.index(wanted)
    raise _choice_error(f"there is no column {shown(choice)}", table)


def column_labels(table: SourceTable) -> list[str]:
    """Each column's number and its heading, or its first cell if it has no heading."""
    texts = (shown(column.heading or column.cells[0]).strip("'") for column in table.columns)
    return [f"{number}: {text}" for number, text in enumerate(texts, 1)]


def _choice_error(cause: str, table: SourceTable) -> ColumnChoiceError:
    labels = column_labels(table)
    listed = ", ".join(labels[:12]) + ", …" * (len(labels) > 12)
    advice = f"choose the columns when importing it ({listed})"
    return ColumnChoiceError(f"{cause}; {advice}", table.path, table.heading_line)
