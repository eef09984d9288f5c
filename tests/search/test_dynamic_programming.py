import graphlib
import random

import pytest

from gtoc8gui.search.dynamic_programming import best_route, n_best_routes, pareto_routes


def random_graph(seed):
    """Ten nodes in a shuffled order, with three small whole costs, so that ties are common."""
    draw = random.Random(seed)
    names = ["start", *draw.sample("abcdefghi", 9)]
    graph = {
        name: [
            (later, tuple(draw.randint(-3, 5) for _ in range(3)))
            for later in names[place + 1 :]
            if draw.random() < 0.55
        ]
        for place, name in enumerate(names)
    }
    return graph, set(draw.sample(names[1:], 3))


def every_route(graph, goals, nodes=("start",), cost=(0, 0, 0)):
    found = {nodes: cost} if nodes[-1] in goals else {}
    for after, step in graph[nodes[-1]]:
        total = tuple(a + b for a, b in zip(cost, step, strict=True))
        found |= every_route(graph, goals, (*nodes, after), total)
    return found


@pytest.mark.parametrize("seed", range(40))
def test_all_three_forms_agree_with_exhaustive_search(seed):
    graph, goals = random_graph(seed)
    problem = ("start", graph.get, goals.__contains__)
    routes = every_route(graph, goals)
    costs = sorted(routes.values())
    front = sorted(
        cost
        for cost in set(costs)
        if not any(o != cost and all(a <= b for a, b in zip(o, cost, strict=True)) for o in costs)
    )

    best, seven = best_route(*problem), n_best_routes(*problem, 7)
    pareto = pareto_routes(*problem)

    assert (best and best.cost) == min(costs, default=None)
    assert [route.cost for route in seven] == costs[:7]
    assert len({route.nodes for route in seven}) == len(seven)
    assert [route.cost for route in pareto] == front
    assert all(routes[route.nodes] == route.cost for route in [*seven, *pareto])


def test_work_grows_with_the_nodes_and_not_with_the_routes():
    asked = []

    def edges(node):
        asked.append(node)
        return [((node[0] + 1, side), (side,)) for side in (0, 1) if node[0] < 2000]

    routes = n_best_routes((0, 0), edges, lambda node: node[0] == 2000, 3)
    assert [route.cost for route in routes] == [(0,), (1,), (1,)]
    assert len(asked) == 4001


def test_no_way_to_a_goal_gives_no_route():
    problem = (0, {0: [(1, (1.0,))], 1: []}.get, lambda node: node == 2)
    assert best_route(*problem) is None
    assert pareto_routes(*problem) == []


def test_a_cycle_is_refused():
    with pytest.raises(graphlib.CycleError):
        best_route(0, lambda node: [((node + 1) % 3, (1.0,))], lambda node: node == 2)
