"""Compares values with their limits, and keeps the breaches and the tightest margins."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.model.solution import Listing
from gtoc8gui.studies.telescope.verify.verdict import RULES, Breach, Margin, ThrustModel, Verdict

MAX_LISTED = 1000


def sizes(vectors: Array) -> Array:
    return np.sqrt(np.einsum("...i,...i", vectors, vectors))


def angles_deg(first: Array, second: Array) -> Array:
    along = np.einsum("...i,...i", first, second)
    return np.degrees(np.arctan2(sizes(np.cross(first, second)), along))


@dataclass
class Ledger:
    breaches: list[Breach] = field(default_factory=list)
    margins: dict[str, Margin] = field(default_factory=dict)
    unlisted: int = 0

    def verdict(
        self, score_km: float, thrust_model: ThrustModel = "held", unchecked: str = ""
    ) -> Verdict:
        broken = {breach.rule for breach in self.breaches}
        margins = [self.margins[rule] for rule in RULES if rule in self.margins.keys() - broken]
        breaches = sorted(self.breaches, key=lambda item: (item.spacecraft or 4, item.line))
        return Verdict(
            not breaches,
            score_km,
            tuple(breaches),
            tuple(margins),
            thrust_model,
            unchecked,
            self.unlisted,
        )


@dataclass(frozen=True)
class Page:
    """The ledger's entries for one file. `at` gives the row of each value; NaN is a breach."""

    ledger: Ledger
    table: Listing
    spacecraft: int | None

    def at_most(
        self, rule: str, at: Indices, values: Array, limit: float, rounding: float = 0.0
    ) -> None:
        self._bound(rule, at, values, limit, limit + rounding - values)

    def at_least(
        self, rule: str, at: Indices, values: Array, limit: float, rounding: float = 0.0
    ) -> None:
        self._bound(rule, at, values, limit, values - (limit - rounding))

    def require(
        self, rule: str, at: Indices, holds: ArrayLike, values: ArrayLike = 1, limits: ArrayLike = 0
    ) -> None:
        """A rule that holds or does not, with no margin."""
        failed = np.flatnonzero(np.logical_not(holds))
        self.ledger.unlisted += max(len(failed) - MAX_LISTED, 0)
        values, limits = np.broadcast_to(values, at.shape), np.broadcast_to(limits, at.shape)
        for index in failed[:MAX_LISTED]:
            row, numbers = at[index], self.table.line_numbers
            line = int(row + 1 if numbers is None else numbers[row])
            mjd, value, limit = map(float, (self.table.rows[row, 0], values[index], limits[index]))
            self.ledger.breaches.append(
                Breach(rule, self.spacecraft, line, mjd, value, limit, RULES[rule][0])
            )

    def _bound(self, rule: str, at: Indices, values: Array, limit: float, room: Array) -> None:
        self.require(rule, at, room >= 0, values, limit)
        if len(at) == 0:
            return
        index = np.argmin(room)
        mjd, value = float(self.table.rows[at[index], 0]), float(values[index])
        margin = Margin(rule, self.spacecraft, mjd, value, limit, RULES[rule][0])
        tightest = self.ledger.margins.get(rule, margin)
        self.ledger.margins[rule] = min(tightest, margin, key=lambda item: item.room)
