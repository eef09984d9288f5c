"""Catalogues of radio sources, and the built-in practice sky."""

import functools
import hashlib
import math
import random
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.sky import angles_from_directions, directions_from_angles
from gtoc8gui.core.errors import InputError

OFFICIAL_DIGEST = "b89a8c24755a6023269e1716e691b8eb5846755443145f45c65e16c4c3c3dde0"
MAX_SOURCES = 100_000

CatalogueKind = Literal["official", "practice", "custom", "stand-in"]


def declination_weights(directions: Array) -> Array:
    """The factor 0.2 + cos^2(declination) of the score."""
    return 1.2 - directions[..., 2] ** 2


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Sources in the problem's ecliptic frame. A source's row is its place in these arrays.

    A stand-in replaces a catalogue that a mission names but that is not at hand. It holds only the
    mission's own observing directions, and `stands_for` is the digest of the missing one.
    """

    ids: Indices
    ra_deg: Array
    dec_deg: Array
    names: tuple[str, ...] = ()
    stands_for: str = ""

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def directions(self) -> Array:
        return directions_from_angles(self.ra_deg, self.dec_deg)

    @cached_property
    def weights(self) -> Array:
        return declination_weights(self.directions)

    @cached_property
    def digest(self) -> str:
        """A hash of ids and angles, to a millionth of a degree, whatever their order or layout."""
        ra = np.rint(self.ra_deg * 1e6).astype(np.int64) % 360_000_000
        rows = np.column_stack([self.ids, ra, np.rint(self.dec_deg * 1e6).astype(np.int64)])
        table = rows[np.argsort(self.ids)].astype("<i8")
        return self.stands_for or hashlib.sha256(table.tobytes()).hexdigest()

    @property
    def kind(self) -> CatalogueKind:
        if self.stands_for:
            return "stand-in"
        if self.digest == OFFICIAL_DIGEST:
            return "official"
        return "practice" if self.digest == practice_sky().digest else "custom"

    @cached_property
    def _rows(self) -> dict[int, int]:
        return {source_id: row for row, source_id in enumerate(self.ids.tolist())}

    def __contains__(self, source_id: int) -> bool:
        return source_id in self._rows

    def row(self, source_id: int) -> int:
        if source_id not in self:
            raise InputError(f"the catalogue has no source {source_id}")
        return self._rows[source_id]

    def direction(self, source_id: int) -> Array:
        return self.directions[self.row(source_id)]

    def name(self, source_id: int) -> str:
        """The user's name for a source, or "" if it has none."""
        return self.names[self.row(source_id)] if self.names else ""


@functools.cache
def practice_sky(seed: int = 8, count: int = 420) -> Catalogue:
    """Nearly evenly spread sources: a Fibonacci lattice, each point moved by part of a gap.

    Mission files name the default one by its digest, so it must never change. That is why it draws
    from `random`, whose sequence Python guarantees, and rounds its angles.
    """
    draw = random.Random(seed).random
    index = np.arange(count)
    golden_angle_deg = 180 * (3 - math.sqrt(5))
    lattice = directions_from_angles(
        index * golden_angle_deg, np.degrees(np.arcsin((2 * index + 1) / count - 1))
    )
    jitter = np.array([draw() - 0.5 for _ in range(3 * count)]).reshape(count, 3)
    ra_deg, dec_deg = angles_from_directions(
        lattice + jitter * 0.5 * math.sqrt(4 * math.pi / count)
    )
    return Catalogue(index + 1, ra_deg.round(4), dec_deg.round(4))
