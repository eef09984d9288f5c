"""What the headings of a table of elements mean."""

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import JD_MINUS_MJD
from gtoc8gui.studies.transfer.files.small_bodies import cells
from gtoc8gui.studies.transfer.files.small_bodies.cells import Converter
from gtoc8gui.studies.transfer.files.small_bodies.collecting import QUANTITIES, RowBatch
from gtoc8gui.studies.transfer.model.small_bodies.names import is_comet, name_of

_SPELLINGS = {
    "title": "fullname numname objectfullname",
    "id": "pdes number num no id astid asteroidid designation desig spkid",
    "name": "name object body asteroid comet",
    "kind": "kind",
    "equinox": "equinox",
    "a": "a sma axis semimajoraxis",
    "q": "q perihelion periheliondistance periheliondist",
    "e": "e ecc eccentricity",
    "i": "i inc incl inclination",
    "node": "om node raan lan ascendingnode longitudeofascendingnode longitudeoftheascendingnode",
    "argument": "w argp peri argperi aop argumentofperihelion argumentofperiapsis",
    "mean": "ma m m0 meananomaly",
    "epoch": "epoch",
    "perihelion": "tp periheliontime timeofperihelion periheliondate",
    "magnitude": "h absolutemagnitude",
    "diameter": "diameter",
}
"""Without units or punctuation. Of two columns with one meaning, the earlier spelling counts."""
_MEANINGS = {
    word: (key, rank)
    for key, words in _SPELLINGS.items()
    for rank, word in enumerate(words.split())
}
_CONTROLS = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_BY_CASE = {"Ω": "node", "Omega": "node", "ω": "argp", "omega": "argp"}


def _scaled(factor: float) -> Converter:
    def convert(column: Sequence[str]) -> Array:
        return factor * cells.numbers(column)

    return convert


_LENGTH = {"au": cells.numbers, "km": _scaled(1 / AU_KM), "": cells.numbers}
_ANGLE: dict[str, Converter] = dict.fromkeys(("deg", "degrees", ""), cells.numbers)
_ANGLE |= dict.fromkeys(("rad", "radians"), _scaled(180 / math.pi))
_DATE = {
    "mjd": cells.each_distinct(cells.day_number),
    "jd": cells.each_distinct(lambda text: cells.day_number(text) - JD_MINUS_MJD),
    "": cells.each_distinct(cells.any_mjd),
    "cal": cells.each_distinct(cells.calendar_mjd),
}
_UNITS: dict[str, Mapping[str, Converter]] = {
    **dict.fromkeys(("a", "q"), _LENGTH),
    **dict.fromkeys(("i", "node", "argument", "mean"), _ANGLE),
    **dict.fromkeys(("epoch", "perihelion"), _DATE),
    "magnitude": {"mag": cells.numbers, "": cells.numbers},
    "diameter": {"km": cells.numbers, "m": _scaled(1e-3), "": cells.numbers},
}
"""By meaning, in order of preference."""
_NO_UNIT = {"": cells.numbers}


def _tidy(text: str) -> str:
    """On one line, with composed accents and no control characters."""
    return " ".join(_CONTROLS.sub(" ", unicodedata.normalize("NFC", text)).split())


@dataclass(frozen=True)
class ElementColumns:
    places: Mapping[str, int]
    """By meaning."""
    converters: Mapping[str, Converter]
    doubled: str
    """A heading that stands twice, if any."""

    @property
    def missing(self) -> list[str]:
        lacking = [QUANTITIES[key] for key in ("e", "i", "node", "argument") if key not in self]
        if "a" not in self and "q" not in self:
            lacking.append("a or q")
        if "perihelion" not in self:
            lacking += [QUANTITIES[key] for key in ("mean", "epoch") if key not in self]
        return lacking

    def __contains__(self, key: str) -> bool:
        return key in self.places

    def batch(self, lines: Sequence[int], columns: Mapping[str, Sequence[str]]) -> RowBatch:
        """A body with no name at all is called after its line."""

        def words(key: str) -> list[str]:
            return [_tidy(cell) for cell in columns.get(key, [""] * len(lines))]

        titles, names = [], []
        for line, title, number, name in zip(
            lines, *map(words, ("title", "id", "name")), strict=True
        ):
            joined = f"{number} {name}".strip() if number != name else name
            titles.append(title or joined or f"Line {line}")
            names.append(name_of(title or number or titles[-1]))
        kinds = zip(titles, words("kind"), strict=True)
        comets = [kind.lower() in ("comet", "cn", "cu") or is_comet(title) for title, kind in kinds]
        numbers = {key: (columns[key], self.converters[key]) for key in QUANTITIES if key in self}
        return RowBatch(lines, titles, numbers, names, comets)


def element_columns(headings: Sequence[str]) -> ElementColumns:
    found: dict[str, tuple[tuple[int, int], int, Converter]] = {}
    doubled = ""
    for place, heading in enumerate(headings):
        words = re.findall(r"[^\W_]+", heading)
        words = [_BY_CASE.get(word, word).lower() for word in words if word not in ("TDB", "TT")]
        for stem, unit in (("".join(words), ""), ("".join(words[:-1]), "".join(words[-1:]))):
            key, rank = _MEANINGS.get(stem, ("", 0))
            units = _UNITS.get(key, _NO_UNIT)
            if key and unit in units:
                order = rank, list(units).index(unit)
                if key in found and order == found[key][0] and key in QUANTITIES:
                    doubled = heading
                if key not in found or order < found[key][0]:
                    found[key] = order, place, units[unit]
                break
    places = {key: place for key, (_, place, _) in found.items()}
    return ElementColumns(places, {key: each[2] for key, each in found.items()}, doubled)
