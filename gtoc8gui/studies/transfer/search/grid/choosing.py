"""Which of the routes that reach their end are kept."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from gtoc8gui.astro.jit import Array, Indices

Item = TypeVar("Item")
Keep = Callable[[Array, Array, Array], Indices]
"""From routes' durations, costs and v-infinities at arrival: the places of those to keep."""

_BINS = 2048


def front_places(days: Array, costs: Array) -> Indices:
    """Of the routes that are cheaper than all which are no longer, shortest first."""
    places = np.arange(len(days))
    if len(days) > _BINS:  # most are beaten by a route in an earlier bin, and need no sorting
        bins = ((days - days.min()) * ((_BINS - 1) / (np.ptp(days) or 1))).astype(np.int64)
        least = np.full(_BINS + 1, np.inf)
        np.minimum.at(least, bins + 1, costs)
        places = np.flatnonzero(costs < np.minimum.accumulate(least)[bins])
    places = places[np.lexsort((costs[places], days[places]))]
    ordered = costs[places]
    return places[ordered < np.minimum.accumulate(np.r_[np.inf, ordered[:-1]])[: len(ordered)]]


def front_and_best(count: int) -> Keep:
    def keep(days: Array, costs: Array, _: Array) -> Indices:
        front = front_places(days, costs)
        if count == 1:
            return front
        return np.union1d(front, np.argpartition(costs, min(count, len(costs)) - 1)[:count])

    return keep


def thinned(items: Sequence[Item], most: int) -> list[Item]:
    """Evenly. The last is always kept, and the first if there is room."""
    places = np.linspace(len(items) - 1, 0, min(len(items), most)).round().astype(int)
    return [items[place] for place in reversed(places.tolist())]
