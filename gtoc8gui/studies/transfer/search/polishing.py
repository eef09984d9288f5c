"""Polishing dates between the points of a grid, by ever finer grids about the best point.

Unlike a gradient, that is not upset by a limit or by the edge beyond which an arc does not exist.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from gtoc8gui.search.porkchop import DayGrid, PorkchopCell
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.search.survey import Survey

_STEPS = 16  # across each finer grid
_FINEST_DAYS = 1e-4
# Halving to that takes about 15 rounds; the others are for walking along a valley.
_MOST_ROUNDS = 60


def valleys(survey: Survey, count: int) -> list[PorkchopCell]:
    """The cheapest of the cells that no neighbour beats."""
    cost = survey.cost_km_s
    padded = np.pad(cost, ((0, 0), (1, 1), (1, 1)), constant_values=np.inf)
    lowest, (_, launches, durations) = np.isfinite(cost), cost.shape
    for row, column in product(range(3), repeat=2):
        lowest &= cost <= padded[:, row : row + launches, column : column + durations]
    cells = np.argwhere(lowest)[np.argsort(cost[lowest], kind="stable")[:count]]
    return [PorkchopCell(*cell) for cell in cells.tolist()]


def refine(survey: Survey, cell: PorkchopCell) -> Itinerary:
    """Within the scenario's limits, and never dearer than the cell's own route."""
    whole, best = survey.grid, survey
    most_days = min(whole.durations.last, survey.scenario.limits.max_duration_days or np.inf)
    bounds = whole.launches, replace(whole.durations, last=most_days)
    kinds, reach = (whole.kinds[cell.kind],), np.array([each.step for each in bounds])
    for _ in range(_MOST_ROUNDS):
        middle = _dates_of(best, cell)
        launches, durations = map(_about, middle, reach, bounds)
        grid = replace(whole, launches=launches, durations=durations, kinds=kinds)
        finer = Survey.over(survey.scenario, survey.system, grid, lambda f, x: list(map(f, x)))
        found = finer.arcs.cheapest(finer.cost_km_s)
        if found and finer.cost_km_s[found] < best.cost_km_s[cell]:
            best, cell = finer, found
        if (np.abs(_dates_of(best, cell) - middle) < reach / 2).all():
            reach = reach / 2
        if reach.max() < _FINEST_DAYS:
            break
    return best.itinerary(cell)


def _dates_of(survey: Survey, cell: PorkchopCell) -> np.ndarray:
    arcs = survey.arcs
    return np.array([arcs.launch_mjd[cell.launch], arcs.durations_days[cell.duration]])


def _about(middle: float, reach: float, bounds: DayGrid) -> DayGrid:
    first, last = np.clip([middle - reach, middle + reach], bounds.first, bounds.last).tolist()
    return DayGrid(first, last, (last - first) / _STEPS or 1.0)
