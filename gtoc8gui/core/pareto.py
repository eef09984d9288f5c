"""Which of several things no other beats on every count."""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from gtoc8gui.astro.jit import Array, Indices

Item = TypeVar("Item")

_BINS = 2048


def pareto_front(items: Iterable[Item], costs: Callable[[Item], tuple[float, ...]]) -> list[Item]:
    """In order of their costs, which are to be small. Of equal items, the first stays."""
    front: list[tuple[tuple[float, ...], Item]] = []
    for cost, item in sorted(((costs(item), item) for item in items), key=operator.itemgetter(0)):
        if not any(all(map(operator.le, kept, cost)) for kept, _ in front):
            front.append((cost, item))
    return [item for _, item in front]


def front_places(days: Array, costs: Array) -> Indices:
    """`pareto_front` for millions of routes: those cheaper than all which are no longer."""
    places = np.arange(len(days))
    if len(days) > _BINS:  # most are beaten by a route in an earlier bin, and need no sorting
        bins = ((days - days.min()) * ((_BINS - 1) / (np.ptp(days) or 1))).astype(np.int64)
        least = np.full(_BINS + 1, np.inf)
        np.minimum.at(least, bins + 1, costs)
        places = np.flatnonzero(costs < np.minimum.accumulate(least)[bins])
    places = places[np.lexsort((costs[places], days[places]))]
    ordered = costs[places]
    return places[ordered < np.minimum.accumulate(np.r_[np.inf, ordered[:-1]])[: len(ordered)]]


def thinned(items: Sequence[Item], most: int) -> list[Item]:
    """Evenly. The last is always kept, and the first if there is room."""
    places = np.linspace(len(items) - 1, 0, min(len(items), most)).round().astype(int)
    return [items[place] for place in reversed(places.tolist())]
