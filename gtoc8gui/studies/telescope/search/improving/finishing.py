"""From a hopeful plan to a feasible one, giving up the observations that stand in the way."""

from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    FEASIBLE_EXCESS_DAYS,
    Iterate,
    OnIterate,
    OnProgress,
    Plan,
    SolverOptions,
    optimise,
)
from gtoc8gui.studies.telescope.search.convex.timetable import OFF_LADDER
from gtoc8gui.studies.telescope.search.convex.units import DAY

NOTABLE_SHORTFALL = 1e-3
"""As a share of h. Under it, the engines are blamed and not an observation's geometry."""

# Chosen by trial on the official rules.
_ATTEMPTS, _RETRY_STEPS, _RETRY_DAMPING = 9, 4, 3
_NEAR_SHORTFALL, _NEAR_EXCESS_DAYS = 0.02, 0.5
"""A plan this near to feasible gets one more try before anything is dropped."""
_BLAME_RATIO = 10
"""Observations within this factor of the worst share the blame."""


def hardest_observations(iterate: Iterate) -> Indices:
    """Places in the timetable, worst first: those that fall short, or else strain the engines."""
    assert iterate.plan.timetable
    days, shortfalls = iterate.plan.timetable.days, iterate.shortfalls
    if shortfalls.max() > NOTABLE_SHORTFALL:
        worst = np.argsort(-shortfalls)
        return worst[shortfalls[worst] > shortfalls.max() / _BLAME_RATIO]
    strain = np.zeros(len(days))
    for track in iterate.tracks:
        following = np.searchsorted(days, track.segment_nodes[:, DAY]).clip(max=len(days) - 1)
        np.add.at(strain, following, np.maximum(track.thrust_days - track.days, 0))
    if strain.max() > FEASIBLE_EXCESS_DAYS:
        return np.argsort(-strain)[: np.count_nonzero(strain > strain.max() / _BLAME_RATIO)]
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


def make_feasible(
    plan: Plan,
    options: SolverOptions,
    advance: OnProgress | None = None,
    watch: OnIterate | None = None,
) -> Iterate | None:
    """Optimise, then drop ever more observations until the rest can be flown; None if none can."""
    iterate = optimise(plan, options, advance, watch)
    again = replace(options, steps=_RETRY_STEPS, ramp=0, damping=_RETRY_DAMPING * options.damping)
    for attempt in range(_ATTEMPTS):
        if iterate.feasible or not np.isfinite(iterate.defect):
            break
        plan = iterate.plan
        nearly = (
            iterate.shortfalls.max() < _NEAR_SHORTFALL
            and iterate.excess_thrust_days < _NEAR_EXCESS_DAYS
        )
        if plan.timetable and (attempt or not nearly):
            count = min(1 + attempt**2 // 2, len(plan.timetable.days) // 2)
            if not count:
                break
            plan = _without(plan, hardest_observations(iterate)[:count])
        iterate = optimise(plan, again, advance, watch)
    return iterate if iterate.feasible else None
