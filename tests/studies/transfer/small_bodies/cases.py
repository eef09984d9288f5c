"""Small searches among the practice bodies."""

import math
from datetime import date

import numpy as np

from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.model.mission import MEASURES
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.choosing import pool_of
from gtoc8gui.studies.transfer.search.asteroids.touring import Touring
from gtoc8gui.studies.transfer.verify.judge import verify_mission


def tour_scenario(**keys):
    return TransferScenario(
        launch={"dates": [date(2031, 1, 1), date(2031, 3, 1)], "v_infinity_km_s": [0, 6]},
        asteroids={"count": 4, "max_flybys": 1, "via": ["mars"], "largest": 3000} | keys,
        limits={"max_duration_days": 1800},
        search={"effort": "quick"},
    )


def return_scenario(**keys):
    launch = {"dates": [date(2032, 1, 1), date(2034, 6, 1)]}
    comet = {"max_flybys": 1, "via": "earth", "max_entry_speed_km_s": 15.0} | keys
    return TransferScenario(launch=launch, comet=comet, search={"effort": "quick"})


def touring_of(scenario):
    run = Run(scenario.search, MEASURES, verify_mission, 1)
    return Touring(
        scenario,
        system_of(scenario),
        pool_of(catalogue_at(scenario.catalogue), scenario.asteroids),
        run,
    )


def beam_search_km_s(graph, count, width):
    """The thesis's rival: the cheapest so many routes go on at each level. Asteroids only."""
    nodes, size = graph._nodes, len(graph.stops.mjd)
    ends = np.arange(1, size)
    starts = np.zeros_like(ends)
    costs = np.linalg.norm(
        nodes.leaving[ends * (ends - 1) // 2] - graph.stops.states[0, 3:], axis=1
    )
    for _ in range(count - 1):
        kept = np.argsort(costs)[:width]
        route, onward = np.nonzero(ends[kept, None] < np.arange(size))
        route = kept[route]
        before = nodes.arriving[ends[route] * (ends[route] - 1) // 2 + starts[route]]
        after = nodes.leaving[onward * (onward - 1) // 2 + ends[route]]
        costs, starts, ends = (
            costs[route] + np.linalg.norm(after - before, axis=1),
            ends[route],
            onward,
        )
    return costs.min(initial=math.inf)
