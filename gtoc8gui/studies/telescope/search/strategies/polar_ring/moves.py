"""Changes to a timetable that the optimiser cannot make by small steps: insert, swap and drop."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    Iterate,
    Plan,
    SolverOptions,
    optimise,
)
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import anneal_order

# Chosen by trial on the official rules.
_ROOMY_SPACINGS = 1.6
"""The shortest gap into which a visit is inserted."""
_TURN_COST, _SWAP_NOISE = 4, 0.02
"""In a source's weight: the cost of a squared radian, and the scatter that varies the choice."""
_SHUFFLED_NEIGHBOURS = 5
"""On each side."""
_TRIAL = SolverOptions(10, damping=0.004, ramp=2, settling=1)
Move = Callable[[TelescopeRun, Iterate, np.random.Generator], Plan | None]


def _unused(run: TelescopeRun, plan: Plan) -> np.ndarray:
    assert plan.timetable
    return np.setdiff1d(np.flatnonzero(run.wishes.allowed), plan.timetable.sources)


def _replaceable(run: TelescopeRun, iterate: Iterate) -> np.ndarray:
    """Sources that are not required, and have no visit in the fixed part of the mission."""
    assert iterate.plan.timetable and iterate.observing
    sources = iterate.plan.timetable.sources
    return np.setdiff1d(sources[~run.wishes.required[sources]], sources[~iterate.observing.movable])


def insert(run: TelescopeRun, iterate: Iterate, random: np.random.Generator) -> Plan | None:
    """A single visit in the longest gap, of the unused source nearest to the normal there."""
    plan, timetable, unused = iterate.plan, iterate.plan.timetable, _unused(run, iterate.plan)
    assert timetable
    gaps = np.diff(timetable.days)
    if not len(unused) or gaps.max(initial=0) < _ROOMY_SPACINGS * run.rules.min_spacing_days:
        return None
    place = int(gaps.argmax()) + 1
    day = timetable.days[place] - gaps.max() / 2
    corners = np.vstack([track.positions_at(np.array([day]))[0] for track in iterate.tracks])
    source = unused[
        triangle.pointing_errors_rad(corners, run.catalogue.directions[unused]).argmin()
    ]
    return replace(plan, timetable=timetable.with_visit(day, source))


def swap(run: TelescopeRun, iterate: Iterate, random: np.random.Generator) -> Plan | None:
    """All visits of one source go to a close, unused neighbour of greater weight."""
    plan, timetable = iterate.plan, iterate.plan.timetable
    assert timetable
    used, unused = _replaceable(run, iterate), _unused(run, plan)
    if not len(used) or not len(unused):
        return None
    directions, weights = run.catalogue.directions, run.catalogue.weights
    squared_rad = 1 - (directions[used] @ directions[unused].T) ** 2
    promise = weights[unused] - weights[used, None] - _TURN_COST * squared_rad
    old, new = np.unravel_index(
        (promise + _SWAP_NOISE * random.gumbel(size=promise.shape)).argmax(), promise.shape
    )
    sources = np.where(timetable.sources == used[old], unused[new], timetable.sources)
    return replace(plan, timetable=replace(timetable, sources=sources))


def drop(run: TelescopeRun, iterate: Iterate, random: np.random.Generator) -> Plan | None:
    """The source that earns least gives its time and thrust to the others."""
    plan, timetable, used = iterate.plan, iterate.plan.timetable, _replaceable(run, iterate)
    assert timetable and iterate.observing
    if len(used) < 2:
        return None
    earned = np.bincount(timetable.sources, timetable.values * iterate.observing.heights)
    places = np.flatnonzero(timetable.sources == used[earned[used].argmin()])
    return replace(plan, timetable=timetable.without(places))


def shuffle(run: TelescopeRun, iterate: Iterate, random: np.random.Generator) -> Plan | None:
    """Reorder a few neighbouring visits of one rung, among them the one that is lowest for it."""
    timetable, observing = iterate.plan.timetable, iterate.observing
    assert timetable and observing
    seconds = np.flatnonzero((timetable.rungs == 1) & observing.movable)
    if len(seconds) < 3:
        return None
    lowest = int((observing.heights[seconds] * random.uniform(0.5, 1, len(seconds))).argmin())
    near = seconds[max(lowest - _SHUFFLED_NEIGHBOURS, 0) : lowest + _SHUFFLED_NEIGHBOURS + 1]
    plan = anneal_order(iterate.plan, [near], random)
    assert plan.timetable
    return None if np.array_equal(plan.timetable.sources, timetable.sources) else plan


def improve_by_moves(run: TelescopeRun, plan: Plan, rounds: list[list[Move]]) -> Plan:
    """Each round tries its moves beside leaving the plan alone, and goes on with the best."""
    for index, moves in enumerate(rounds):
        iterate = Iterate(plan)
        trials = [move(run, iterate, run.random(index, place)) for place, move in enumerate(moves)]
        plans = [plan, *filter(None, trials)]
        outcomes = run.map(
            lambda trial: optimise(trial, _TRIAL, run.advance, run.watching()),
            plans,
            1 / len(rounds),
        )
        plan = max(outcomes, key=lambda outcome: np.nan_to_num(outcome.merit, nan=-np.inf)).plan
    return plan
