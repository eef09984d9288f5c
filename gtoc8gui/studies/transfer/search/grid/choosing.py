"""Which of the routes that reach their end are kept."""

from collections.abc import Callable

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.pareto import front_places

Keep = Callable[[Array, Array, Array], Indices]
"""From routes' durations, costs and v-infinities at arrival: the places of those to keep."""


def front_and_best(count: int) -> Keep:
    def keep(days: Array, costs: Array, _: Array) -> Indices:
        front = front_places(days, costs)
        if count == 1:
            return front
        return np.union1d(front, np.argpartition(costs, min(count, len(costs)) - 1)[:count])

    return keep
