"""The asteroids that a tour may choose from, with the user's wishes about each."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.bodies import Body
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodies, SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.settings import AsteroidSettings


@dataclass(frozen=True, eq=False)
class TourPool:
    bodies: SmallBodies
    required: Mask
    forbidden: Mask
    worth_km_s: Array
    listed: int
    """How many the search began with. It says how densely they lie."""

    @property
    def named(self) -> Mask:
        return self.required | self.forbidden | (self.worth_km_s != 0)


def pool_of(catalogue: SmallBodyCatalogue, settings: AsteroidSettings) -> TourPool:
    """The catalogue's asteroids that pass the filter, and any body that a wish names."""
    bodies, source = catalogue.bodies, catalogue.source
    if settings.filter.diameter_km and np.isnan(bodies.diameter_km).all():
        raise InputError("gives no diameters or magnitudes to filter by", source)
    passing = np.flatnonzero(bodies.passing(settings.filter) & ~bodies.comet)
    rows = bodies.largest(passing, settings.largest)
    words = *settings.required, *settings.forbidden, *(settings.weights_km_s or ())
    found = {word: catalogue.find(word) for word in words}
    taken = np.union1d(rows, np.array(list(found.values()), np.int64))
    places = {word: int(np.searchsorted(taken, row)) for word, row in found.items()}
    pool = _pool(bodies[taken], settings, places, len(taken))
    # A weight does not lift the filter.
    pool.forbidden[~np.isin(taken, rows) & ~pool.required] = True
    if (left := int((~pool.forbidden).sum())) < settings.count:
        cause = f"has {left} asteroids that pass the filter and are not forbidden"
        raise InputError(f"{cause}, but asteroids.count is {settings.count}", source)
    return pool


def pool_among(bodies: Sequence[Body], settings: AsteroidSettings, listed: int) -> TourPool:
    """Of a mission's own few. A wish against one that is not among them needs nothing done."""
    table = SmallBodies.of(bodies)
    places = {word: table.find(word) for word in settings.required}
    for word in (*settings.forbidden, *(settings.weights_km_s or ())):
        with suppress(InputError):
            places[word] = table.find(word)
    pool = _pool(table, settings, places, listed)
    pool.forbidden[~table.passing(settings.filter) & ~pool.required] = True
    return pool


def _pool(
    bodies: SmallBodies, settings: AsteroidSettings, places: dict[str, int], listed: int
) -> TourPool:
    def mask(words: Sequence[str]) -> Mask:
        return np.isin(np.arange(len(bodies)), [places[x] for x in words if x in places])

    required, forbidden, worth_km_s = (
        mask(settings.required),
        mask(settings.forbidden),
        np.zeros(len(bodies)),
    )
    if (both := required & forbidden).any():
        raise InputError(f"{bodies.title[both][0]} is both required and forbidden")
    for word, km_s in (settings.weights_km_s or {}).items():
        if word in places:
            worth_km_s[places[word]] += km_s
    return TourPool(bodies, required, forbidden, worth_km_s, listed)
