"""Many small bodies as arrays: finding, filtering, and what was wrong with their file."""

import difflib
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np
from numpy.dtypes import StringDType

from gtoc8gui.astro.conics import Conics, states_from_conics
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.core import words
from gtoc8gui.core.bodies import AU_KM, Body
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import SUN
from gtoc8gui.files.text import shown
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.transfer.model.small_bodies.names import answers_to, plain
from gtoc8gui.studies.transfer.model.small_bodies.orbit import (
    Perturbed,
    SmallBodyOrbit,
    is_perturbed,
    orbit_of,
)
from gtoc8gui.studies.transfer.model.small_bodies.settings import BodyFilter

LISTING_HEADINGS = ("Body", "Diameter, km", "a, AU", "q, AU", "e", "i, deg")
_LISTING_DECIMALS = (1, 4, 4, 4, 2)
_MOST_COMPARED = 20_000
"""Of the titles that hold a word. Only a letter or two is in more."""
_ORBIT_KEYS = [field.name for field in fields(SmallBodyOrbit) if field.name != "perturbed"]


def texts(items: Sequence[str]) -> Any:
    return np.array(items, StringDType())


@dataclass(frozen=True, eq=False)
class SmallBodies(Rows):
    """The fields are those of `SmallBodyOrbit`, with a name and a size."""

    name: Any
    diameter_km: Array
    """NaN if it is not known."""
    title: Any
    perihelion_au: Array
    eccentricity: Array
    inclination_rad: Array
    node_rad: Array
    argument_rad: Array
    since_perihelion_days: Array
    epoch_mjd: Array
    comet: Mask
    rounded: Mask

    @staticmethod
    def of(bodies: Sequence[Body]) -> "SmallBodies":
        """The inverse of `body`."""
        orbits = [orbit_of(body) for body in bodies]
        columns: dict[str, Any] = {key: [getattr(x, key) for x in orbits] for key in _ORBIT_KEYS}
        kinds: dict[str, Any] = {"title": StringDType(), "comet": bool, "rounded": bool}
        return SmallBodies(
            texts([body.name for body in bodies]),
            np.array([2 * body.radius_km or np.nan for body in bodies], float),
            **{key: np.array(values, kinds.get(key, float)) for key, values in columns.items()},
        )

    def body(self, row: int, rule: Perturbed, name: str = "") -> Body:
        """Its pull is ignored."""
        values = {key: getattr(self, key).item(row) for key in _ORBIT_KEYS}
        orbit = SmallBodyOrbit(**values, perturbed=is_perturbed(values["comet"], rule))
        radius_km = float(np.nan_to_num(self.diameter_km[row])) / 2
        return Body(name or self.name[row], radius_km=radius_km, ephemeris=orbit)

    @property
    def axis_au(self) -> Array:
        """Infinite for an open orbit."""
        with np.errstate(divide="ignore"):
            return self.perihelion_au / np.maximum(1 - self.eccentricity, 0)

    def states(self, mjd: Array | float) -> Array:
        """On their fixed conics."""
        seconds = (mjd - self.epoch_mjd + self.since_perihelion_days) * DAY_S
        shape = self.perihelion_au * AU_KM, self.eccentricity
        angles = self.inclination_rad, self.node_rad, self.argument_rad
        return states_from_conics(Conics(*shape, *angles, seconds), SUN.mu_km3_s2)

    def passing(self, limits: BodyFilter) -> Mask:
        """A body of unknown size fails a limit on size."""
        kept, tilt_deg = np.ones(len(self), bool), np.degrees(self.inclination_rad)
        for ends, values in (
            (limits.diameter_km, self.diameter_km),
            (limits.axis_au, self.axis_au),
            (limits.eccentricity, self.eccentricity),
            (limits.inclination_deg, tilt_deg),
        ):
            if ends:  # rounded, since the axis and the angle have been converted twice
                kept &= (values.round(10) >= ends[0]) & (values.round(10) <= ends[1])
        return kept

    def largest(self, rows: Indices, count: int | None) -> Indices:
        """In the catalogue's order, which also decides among those of unknown size."""
        return np.sort(rows[np.argsort(-self.diameter_km[rows], kind="stable")[:count]])

    @cached_property
    def _plain_titles(self) -> Any:
        return texts([plain(title) for title in self.title])

    def matching(self, word: str) -> Indices:
        """Those whose titles hold the word; first any that it names exactly."""
        rows = np.flatnonzero(np.strings.find(self._plain_titles, plain(word)) >= 0)
        exact = self._named(word, rows) if plain(word) else []
        return np.r_[exact, rows[~np.isin(rows, exact)]].astype(np.int64)

    def _named(self, word: str, among: Indices) -> list[int]:
        rows = among[:_MOST_COMPARED].tolist()
        by_name = np.flatnonzero(self.name == plain(word)).tolist()
        return by_name or [k for k in rows if answers_to(self.name[k], self.title[k], word)]

    def find(self, word: str) -> int:
        """The row of the one body of that number, designation or name."""
        if rows := self._named(word, np.zeros(0, np.int64)):
            return rows[0]
        holding = self.matching(word)
        if len(rows := self._named(word, holding)) == 1:
            return rows[0]
        if rows:
            listed = ", ".join(self.title[rows[:4]]) + ", ..." * (len(rows) > 4)
            raise InputError(f"{shown(word)} may be any of {listed}; give a number or designation")
        hint = self.title[holding[0]] if len(holding) else self._nearest_title(plain(word))
        raise InputError(f"has no body {shown(word)}" + f"; did you mean {hint}?" * bool(hint))

    def _nearest_title(self, word: str) -> str:
        titles = self.title[self.matching(word[:3])[:1000]]
        by_last_word = {plain(x.split(" (")[0]).split(" ", 1)[-1].split("/")[-1]: x for x in titles}
        return next((by_last_word[x] for x in difflib.get_close_matches(word, by_last_word, 1)), "")

    def listing(self) -> list[list[tuple[str, float | None]]]:
        """Under `LISTING_HEADINGS`. A cell is its text and, if it is a number, its value."""
        orbit = self.perihelion_au, self.eccentricity, np.degrees(self.inclination_rad)
        table = np.column_stack([self.diameter_km, self.axis_au, *orbit]).tolist()
        return [
            [(title, None)]
            + [
                (f"{value:,.{decimals}f}", value) if np.isfinite(value) else ("", None)
                for value, decimals in zip(values, _LISTING_DECIMALS, strict=True)
            ]
            for title, values in zip(self.title, table, strict=True)
        ]


@dataclass(frozen=True, eq=False)
class SmallBodyCatalogue:
    source: str
    """The file's name, or what the generated bodies are called."""
    bodies: SmallBodies
    warnings: tuple[str, ...] = ()
    """Sentences on the rows that were left out, and on those that are doubtful."""

    @property
    def digest(self) -> str:
        """Of the orbits, to tell one issue of a file from another."""
        return hashlib.sha256(
            b"".join(x.tobytes() for x in vars(self.bodies).values() if x.dtype == float)
        ).hexdigest()

    @property
    def summary(self) -> str:
        comets = int(self.bodies.comet.sum())
        counts = {"asteroid": len(self.bodies) - comets, "comet": comets}
        parts = [words.count(count, noun) for noun, count in counts.items() if count]
        return f"{self.source}: {' and '.join(parts)}"

    def find(self, word: str) -> int:
        try:
            return self.bodies.find(word)
        except InputError as error:
            raise InputError(error.cause, self.source) from None
