"""Which of several things no other beats on every count."""

import operator
from collections.abc import Callable, Iterable
from typing import TypeVar

Item = TypeVar("Item")


def pareto_front(items: Iterable[Item], costs: Callable[[Item], tuple[float, ...]]) -> list[Item]:
    """In order of their costs, which are to be small. Of equal items, the first stays."""
    front: list[tuple[tuple[float, ...], Item]] = []
    for cost, item in sorted(((costs(item), item) for item in items), key=operator.itemgetter(0)):
        if not any(all(map(operator.le, kept, cost)) for kept, _ in front):
            front.append((cost, item))
    return [item for _, item in front]
