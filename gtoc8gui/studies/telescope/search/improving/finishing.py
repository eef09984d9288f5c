"""From a hopeful plan to a feasible one, giving up the observations that stand in the way."""

from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    Pace,
    Plan,
    Standing,
    Watcher,
    optimise,
)
from gtoc8gui.studies.telescope.search.convex.timetable import OFF_LADDER

_ATTEMPTS = 9


def hardest_observations(standing: Standing) -> Indices:
    """Places in the timetable, worst first: those that fall short, or else strain the engines."""
    assert standing.plan.timetable
    days, shortfalls = standing.plan.timetable.days, standing.shortfalls
    if shortfalls.max() > 1e-3:
        worst = np.argsort(-shortfalls)
        return worst[shortfalls[worst] > shortfalls.max() / 10]
    strain = np.zeros(len(days))
    for track in standing.tracks:
        following = np.searchsorted(days, track.segment_nodes[:, 6]).clip(max=len(days) - 1)
        np.add.at(strain, following, np.maximum(track.thrust_days - track.days, 0))
    if strain.max() > 1e-4:
        return np.argsort(-strain)[: np.count_nonzero(strain > strain.max() / 10)]
    return np.arange(len(days))[::-1]


def _without(plan: Plan, places: Indices) -> Plan:
    """The other visits to the same sources close ranks, so that their ladders have no gap."""
    assert plan.timetable
    timetable = plan.timetable.without(places)
    rungs = timetable.rungs.copy()
    for source in plan.timetable.sources[places]:
        visits = (timetable.sources == source) & (rungs != OFF_LADDER)
        rungs[visits] = np.unique(rungs[visits], return_inverse=True)[1]
    return replace(plan, timetable=replace(timetable, rungs=rungs))


def made_feasible(plan: Plan, pace: Pace, watch: Watcher | None = None) -> Standing | None:
    """Optimise, then drop ever more observations until the rest can be flown; None if none can."""
    standing = optimise(plan, pace, watch)
    again = replace(pace, steps=4, ramp=0, damping=3 * pace.damping)
    for attempt in range(_ATTEMPTS):
        if standing.feasible or not np.isfinite(standing.defect):
            break
        plan = standing.plan
        nearly = standing.shortfalls.max() < 0.02 and standing.excess_thrust_days < 0.5
        if plan.timetable and (attempt or not nearly):
            count = min(1 + attempt**2 // 2, len(plan.timetable.days) // 2)
            if not count:
                break
            plan = _without(plan, hardest_observations(standing)[:count])
        standing = optimise(plan, again, watch and (lambda _, state: watch(1.0, state)))
    return standing if standing.feasible else None
