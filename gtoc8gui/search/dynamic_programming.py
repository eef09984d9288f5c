"""Dynamic programming on a graph of transcribed nodes (Bellome's thesis, sections 5.3 and 6.5).

A graph is a start node and a function that lists the edges out of a node. It must have no cycle.
A cost is a tuple of numbers that add up along a route and are to be small; negate a score.

Bellman's principle holds, and the results are exact, when a node says everything on which later
edges and their costs depend. The three forms differ only in which routes they keep at each node.
"""

import heapq
import operator
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from graphlib import TopologicalSorter
from typing import Any, Generic, TypeVar

from gtoc8gui.core.pareto import pareto_front

Node = TypeVar("Node", bound=Hashable)
Cost = tuple[float, ...]
Edges = Callable[[Node], Iterable[tuple[Node, Cost]]]

# A route so far: its cost, its last node, and the label that it extends (None at the start).
_Label = tuple[Cost, Any, Any]
_cost_of: Callable[[_Label], Cost] = operator.itemgetter(0)


@dataclass(frozen=True)
class Route(Generic[Node]):
    nodes: tuple[Node, ...]
    """From the start to a goal, with at least one edge."""
    cost: Cost


def best_route(
    start: Node, edges: Edges[Node], is_goal: Callable[[Node], bool]
) -> Route[Node] | None:
    """The cheapest route, or None if there is none. Later entries of a cost break ties."""
    return next(iter(n_best_routes(start, edges, is_goal, 1)), None)


def n_best_routes(
    start: Node, edges: Edges[Node], is_goal: Callable[[Node], bool], count: int
) -> list[Route[Node]]:
    """The `count` cheapest routes, cheapest first."""
    return _explore(start, edges, is_goal, partial(heapq.nsmallest, count, key=_cost_of))


def pareto_routes(
    start: Node, edges: Edges[Node], is_goal: Callable[[Node], bool]
) -> list[Route[Node]]:
    """One route for each cost that no other route dominates, in order of cost."""
    return _explore(start, edges, is_goal, partial(pareto_front, costs=_cost_of))


def _explore(
    start: Node,
    edges: Edges[Node],
    is_goal: Callable[[Node], bool],
    select: Callable[[list[_Label]], list[_Label]],
) -> list[Route[Node]]:
    arrivals = _edges_into_each_node(start, edges)
    order = TopologicalSorter(
        {node: [before for before, _ in into] for node, into in arrivals.items()}
    )
    kept: dict[Node, list[_Label]] = {start: [((), start, None)]}
    finished: list[_Label] = []
    for node in order.static_order():
        if node == start:
            continue
        kept[node] = select(
            [
                (tuple(map(operator.add, label[0], cost)) or cost, node, label)
                for before, cost in arrivals[node]
                for label in kept[before]
            ]
        )
        if is_goal(node):
            finished += kept[node]
    return [_route(label) for label in select(finished)]


def _edges_into_each_node(start: Node, edges: Edges[Node]) -> dict[Node, list[tuple[Node, Cost]]]:
    arrivals: dict[Node, list[tuple[Node, Cost]]] = {start: []}
    waiting = [start]
    while waiting:
        node = waiting.pop()
        for after, cost in edges(node):
            if after not in arrivals:
                arrivals[after] = []
                waiting.append(after)
            arrivals[after].append((node, cost))
    return arrivals


def _route(last: _Label) -> Route[Any]:
    nodes = []
    label = last
    while label is not None:
        nodes.append(label[1])
        label = label[2]
    return Route(tuple(reversed(nodes)), last[0])
