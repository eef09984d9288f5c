"""Schedules to show beside the best: the next best, and some from the trade-off front."""

from dataclasses import replace

import numpy as np

from gtoc8gui.studies.telescope.search.observing.schedule import (
    OpportunityTable,
    Schedule,
    n_best_schedules,
    pareto_schedules,
)

_EFFORT_STEP = 0.5
"""Efforts are rounded to this, which keeps the front small."""
_LEAST_SHARE_OF_J = 0.5
"""Of the best schedule's, for a trade-off worth showing."""


def next_best(table: OpportunityTable, best: Schedule, count: int) -> list[Schedule]:
    return [each for each in n_best_schedules(table, count + 1, best) if each != best][:count]


def trade_offs(
    table: OpportunityTable, best: Schedule, rivals: list[Schedule], count: int
) -> list[Schedule]:
    """At falling levels of J, by turns the schedule that ends first and the one of least effort.

    The front is that of the opportunities in `best` and `rivals`; it would be vast for them all.
    """
    places = np.unique(np.concatenate([best, *rivals]))
    short = table[places]
    short = replace(short, efforts=np.round(short.efforts / _EFFORT_STEP))
    front = pareto_schedules(short, tuple(np.searchsorted(places, best).tolist()))
    front = [tuple(places[list(each)].tolist()) for each in front]
    merits_km = np.array([table.merit_km(each) for each in front])
    chosen = []
    for turn, share in enumerate(np.linspace(1, _LEAST_SHARE_OF_J, count + 1)[1:]):
        least_km = table.merit_km(best) - (1 - share) * table.score_km(best)
        enough = [front[place] for place in np.flatnonzero(merits_km >= least_km)]
        cost = table.effort if turn % 2 == 0 else max
        chosen.append(min(enough, key=cost, default=best))
    return [each for each in dict.fromkeys(chosen) if each != best]
