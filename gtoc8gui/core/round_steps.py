"""Round numbers, for the places along an axis."""

import math


def round_step(least: float) -> float:
    """The first of 1, 2 or 5 times a power of ten that is no less."""
    decade = 10 ** math.floor(math.log10(least))
    return min(n * decade for n in (1, 2, 5, 10) if n * decade >= least)


def ticks_every(step: float, low: float, high: float) -> list[tuple[float, str]]:
    """Places and their labels."""
    places = (n * step for n in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(place, f"{place:,.8g}") for place in places]
