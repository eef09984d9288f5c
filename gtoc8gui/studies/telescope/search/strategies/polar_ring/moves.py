"""Changes to a timetable that the optimiser cannot make by small steps: insert, swap and drop."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.studies.telescope.search.convex.optimiser import Pace, Plan, Standing, optimise
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import reordered

Move = Callable[[TelescopeRun, Standing, np.random.Generator], Plan | None]


def _unused(run: TelescopeRun, plan: Plan) -> np.ndarray:
    assert plan.timetable
    return np.setdiff1d(np.flatnonzero(run.wishes.allowed), plan.timetable.sources)


def _replaceable(run: TelescopeRun, standing: Standing) -> np.ndarray:
    """Sources that are not required, and have no visit in the fixed part of the mission."""
    assert standing.plan.timetable and standing.observing
    sources = standing.plan.timetable.sources
    return np.setdiff1d(
        sources[~run.wishes.required[sources]], sources[~standing.observing.movable]
    )


def insert(run: TelescopeRun, standing: Standing, random: np.random.Generator) -> Plan | None:
    """A single visit in the longest gap, of the unused source nearest to the normal there."""
    plan, timetable, unused = standing.plan, standing.plan.timetable, _unused(run, standing.plan)
    assert timetable
    gaps = np.diff(timetable.days)
    if not len(unused) or gaps.max(initial=0) < 1.6 * run.rules.min_spacing_days:
        return None
    place = int(gaps.argmax()) + 1
    day = timetable.days[place] - gaps.max() / 2
    corners = np.vstack([track.positions_at(np.array([day]))[0] for track in standing.tracks])
    source = unused[
        triangle.pointing_errors_rad(corners, run.catalogue.directions[unused]).argmin()
    ]
    return replace(plan, timetable=timetable.with_visit(day, source))


def swap(run: TelescopeRun, standing: Standing, random: np.random.Generator) -> Plan | None:
    """All visits of one source go to a close, unused neighbour of greater weight."""
    plan, timetable = standing.plan, standing.plan.timetable
    assert timetable
    used, unused = _replaceable(run, standing), _unused(run, plan)
    if not len(used) or not len(unused):
        return None
    directions, weights = run.catalogue.directions, run.catalogue.weights
    squared_rad = 1 - (directions[used] @ directions[unused].T) ** 2
    promise = weights[unused] - weights[used, None] - 4 * squared_rad
    old, new = np.unravel_index(
        (promise + 0.02 * random.gumbel(size=promise.shape)).argmax(), promise.shape
    )
    sources = np.where(timetable.sources == used[old], unused[new], timetable.sources)
    return replace(plan, timetable=replace(timetable, sources=sources))


def drop(run: TelescopeRun, standing: Standing, random: np.random.Generator) -> Plan | None:
    """The source that earns least gives its time and thrust to the others."""
    plan, timetable, used = standing.plan, standing.plan.timetable, _replaceable(run, standing)
    assert timetable and standing.observing
    if len(used) < 2:
        return None
    earned = np.bincount(timetable.sources, timetable.values * standing.observing.heights)
    places = np.flatnonzero(timetable.sources == used[earned[used].argmin()])
    return replace(plan, timetable=timetable.without(places))


def shuffle(run: TelescopeRun, standing: Standing, random: np.random.Generator) -> Plan | None:
    """Reorder a few neighbouring visits of one rung, among them the one that is lowest for it."""
    timetable, observing = standing.plan.timetable, standing.observing
    assert timetable and observing
    seconds = np.flatnonzero((timetable.rungs == 1) & observing.movable)
    if len(seconds) < 3:
        return None
    lowest = int((observing.heights[seconds] * random.uniform(0.5, 1, len(seconds))).argmin())
    plan = reordered(standing.plan, [seconds[max(lowest - 5, 0) : lowest + 6]], random)
    assert plan.timetable
    return None if np.array_equal(plan.timetable.sources, timetable.sources) else plan


def improved_by_moves(
    run: TelescopeRun, plan: Plan, rounds: list[list[Move]], start: float, end: float
) -> Plan:
    """Each round tries its moves beside leaving the plan alone, and goes on with the best."""
    for index, moves in enumerate(rounds):
        standing = Standing(plan)
        trials = [move(run, standing, run.random(index, place)) for place, move in enumerate(moves)]
        fraction = start + (end - start) * index / len(rounds)
        watch = run.watcher("Trying inserts, swaps and drops", fraction, fraction)

        def tried(trial: Plan, watch: Callable[[float, object], None] = watch) -> Standing:
            return optimise(trial, Pace(10, damping=0.004, ramp=2, settling=1), watch)

        outcomes = run.map(tried, [plan, *filter(None, trials)])
        plan = max(outcomes, key=lambda outcome: np.nan_to_num(outcome.merit, nan=-np.inf)).plan
    return plan
