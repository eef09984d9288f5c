"""From the cells of any layout to orbits, with a count of the rows that give none."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core import words
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.files.text import shown
from gtoc8gui.studies.transfer.files.small_bodies.cells import Converter
from gtoc8gui.studies.transfer.model.small_bodies import orbit
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import (
    SmallBodies,
    SmallBodyCatalogue,
    texts,
)
from gtoc8gui.studies.transfer.model.small_bodies.names import is_comet, name_of

QUANTITIES = {
    "a": "the semi-major axis",
    "q": "the perihelion distance",
    "e": "the eccentricity",
    "i": "the inclination",
    "node": "the node",
    "argument": "the argument of perihelion",
    "mean": "the mean anomaly",
    "epoch": "the epoch",
    "perihelion": "the date of perihelion",
    "magnitude": "the magnitude",
    "diameter": "the diameter",
}
"""Converters give them in AU, degrees, MJD and km."""

_DAYS_A_RADIAN_AT_1_AU = (AU_KM**3 / SUN.mu_km3_s2) ** 0.5 / DAY_S
_NEAR_PARABOLIC = 0.9
"""From this eccentricity on, a and M keep fewer digits of the orbit than q and its date do."""
_KM_AT_MAGNITUDE_0 = 1329 / 0.14**0.5
"""With the albedo that is usually assumed."""
_MOST_DIAMETER_KM, _MOST_ANGLE_DEG = 1e5, 1e6
_GIVE_UP_AFTER = 5000
"""A file whose first so many rows are all unusable is read no further."""
_SUMS = frozenset(("total", "totals", "grand total", "sum", "average", "mean"))
_TAKEN_NAMES = frozenset((SUN.name, *solar_system().names))


@dataclass(frozen=True)
class RowBatch:
    lines: Sequence[int]
    titles: Sequence[str]
    columns: Mapping[str, tuple[Sequence[str], Converter]]
    """By keys of `QUANTITIES`."""
    names: Sequence[str] = ()
    """If left out, they follow from the titles."""
    comets: Sequence[bool] = ()
    """Those that the file calls comets, whatever their titles."""


class RowCollector:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._parts: list[SmallBodies] = []
        self._names: set[str] = set()
        self._skipped = Counter[str]()
        self._first: dict[str, tuple[int, str]] = {}
        self._undated = 0
        self.code_page_guessed = False

    def skip(self, cause: str, line: int, text: str = "", count: int = 1) -> None:
        """`line` and `text` are those of the first of so many rows."""
        self._skipped[cause] += count
        self._first.setdefault(cause, (line, f", {shown(text.strip())}" * bool(text.strip())))

    def add(self, batch: RowBatch) -> None:
        if batch.lines:
            with np.errstate(all="ignore"):  # what overflows is not finite, and is counted
                self._parts.append(self._bodies(batch))
        if not self._names and self._skipped.total() > _GIVE_UP_AFTER:
            raise self._refusal()

    def _bodies(self, batch: RowBatch) -> SmallBodies:
        usable = np.ones(len(batch.lines), bool)

        def demand(holds: Mask, cause: str, *keys: str) -> None:
            if len(rows := np.flatnonzero(usable & ~holds)):
                cells = (batch.columns[key][0][rows[0]] for key in keys if key in batch.columns)
                self.skip(cause, batch.lines[rows[0]], next(cells, ""), len(rows))
                usable[rows] = False

        x = dict.fromkeys(QUANTITIES, np.full(len(usable), np.nan))
        x |= {key: convert(cells) for key, (cells, convert) in batch.columns.items()}
        for key in ("e", "i", "node", "argument"):
            demand(np.abs(x[key]) < _MOST_ANGLE_DEG, f"{QUANTITIES[key]} is no number", key)
        e, (least_au, most_au) = x["e"], orbit.PERIHELION_RANGE_AU
        demand((e >= 0) & (e <= orbit.MOST_ECCENTRICITY), "the eccentricity is out of range", "e")
        demand((x["i"] >= 0) & (x["i"] <= 180), "the inclination is not from 0 to 180°", "i")
        q_au = _first_known(e < _NEAR_PARABOLIC, x["a"] * (1 - e), x["q"])
        demand(~np.isnan(q_au), "the size of the orbit is no number", "a", "q")
        demand((q_au >= least_au) & (q_au <= most_au), "a or q, with e, gives no orbit", "a", "q")
        undated = np.isnan(x["epoch"])
        if undated.any() and "epoch" in batch.columns:
            blank = np.array([not cell.strip() for cell in batch.columns["epoch"][0]])
            demand(~undated | blank, "the epoch is no MJD, JD or year-month-day", "epoch")
        epoch_mjd = np.where(undated, x["perihelion"], x["epoch"])
        days = _days_since_perihelion(x, q_au, epoch_mjd)
        cause = "there is no mean anomaly with an epoch, and no date of perihelion"
        demand(np.abs(days) + np.abs(epoch_mjd) <= orbit.MOST_DAYS, cause, "mean", "perihelion")
        names = self._new_names(batch, usable)
        self._undated += int((undated & usable).sum())
        comets = np.array(batch.comets or [is_comet(title) for title in batch.titles], bool)
        return SmallBodies(
            name=texts(names),
            diameter_km=_diameters_km(x, comets),
            title=texts(batch.titles),
            perihelion_au=q_au,
            eccentricity=e,
            inclination_rad=np.radians(x["i"]),
            node_rad=np.radians(x["node"] % 360),
            argument_rad=np.radians(x["argument"] % 360),
            since_perihelion_days=days,
            epoch_mjd=epoch_mjd,
            comet=comets | (e >= 1),
            rounded=_is_rounded(x),
        )[usable]

    def _new_names(self, batch: RowBatch, usable: Mask) -> list[str]:
        """Rows whose names will not do are marked as unusable."""
        names = list(batch.names or map(name_of, batch.titles))
        for row in np.flatnonzero(usable).tolist():
            title = batch.titles[row]
            if names[row] in _TAKEN_NAMES:
                names[row] = f"small body {names[row]}"
            if not (names[row] and len(title) <= orbit.MOST_TITLE_LENGTH):
                cause = f"the name is missing, or longer than {orbit.MOST_TITLE_LENGTH} characters"
            elif names[row] in _SUMS:
                cause = "a spreadsheet has summed the rows"
            elif names[row] in self._names:
                cause = "the body is listed before"
            else:
                self._names.add(names[row])
                continue
            self.skip(cause, batch.lines[row], title)
            usable[row] = False
        return names

    def _refusal(self) -> InputError:
        if not self._skipped:
            return InputError("has no row of elements", self._path)
        cause = self._skipped.most_common(1)[0][0]
        line, text = self._first[cause]
        return InputError(f"no row can be used: {cause}{text}", self._path, line)

    def catalogue(self) -> SmallBodyCatalogue:
        if not self._names:
            raise self._refusal()
        self._names = set()
        bodies, warnings = SmallBodies.concatenate(self._parts), []
        for cause, count in self._skipped.most_common():
            line, text = self._first[cause]
            place = f"{'first on ' * (count > 1)}line {line}{text}"
            warnings.append(f"Left out {_rows(count)} where {cause} ({place}).")
        if count := int(bodies.rounded.sum()):
            warnings.append(
                f"The elements of {_rows(count)} are rounded to about four digits, which can "
                "misplace a body by 0.03 AU in ten years. Export them at full precision."
            )
        if self._undated:
            warnings.append(f"Perihelion stands in for the epoch in {_rows(self._undated)}.")
        if self.code_page_guessed:
            warnings.append("It is not UTF-8, so names were read as Western European text.")
        return SmallBodyCatalogue(self._path.name, bodies, tuple(warnings))


def _rows(count: int) -> str:
    return words.count(count, "row")


def _first_known(in_order: Mask, first: Array, second: Array) -> Array:
    """Where not `in_order`, the second is tried first."""
    return np.where(np.isfinite(first) & (in_order | np.isnan(second)), first, second)


def _days_since_perihelion(x: Mapping[str, Array], q_au: Array, epoch_mjd: Array) -> Array:
    e = x["e"]
    mean_deg = np.where(e < 1, (x["mean"] + 180) % 360 - 180, x["mean"])
    by_anomaly = np.radians(mean_deg) * np.abs(q_au / (1 - e)) ** 1.5 * _DAYS_A_RADIAN_AT_1_AU
    by_anomaly[np.isnan(x["epoch"])] = np.nan
    return _first_known(e < _NEAR_PARABOLIC, by_anomaly, epoch_mjd - x["perihelion"])


def _diameters_km(x: Mapping[str, Array], comets: Mask) -> Array:
    """A comet's magnitude is that of its coma."""
    guessed_km = np.where(comets, np.nan, _KM_AT_MAGNITUDE_0 * 10 ** (-x["magnitude"] / 5))
    km = np.where(x["diameter"] > 0, x["diameter"], guessed_km)
    return np.where(km < _MOST_DIAMETER_KM, km, np.nan)


def _is_rounded(x: Mapping[str, Array]) -> Mask:
    """Three elements at once do not end so early by chance."""
    size_au = np.where(np.isnan(x["a"]), x["q"], x["a"])
    return (size_au.round(4) == size_au) & (x["e"].round(4) == x["e"]) & (x["i"].round(3) == x["i"])
