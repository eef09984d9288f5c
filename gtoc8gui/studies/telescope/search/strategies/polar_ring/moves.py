"""Changes to a timetable that the optimiser cannot make by small steps, tried one after another."""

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
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import stirred

# Chosen by trial on the official rules.
_ROOMY_SPACINGS = 1.6
"""The shortest gap into which a visit is inserted."""
_TRIAL = SolverOptions(7, damping=0.005, defect=2e-3, ramp=2, settling=1)
_STIRS = 6
"""The most annealings in search of a timetable that has not been tried."""


def inserted(run: TelescopeRun, iterate: Iterate) -> Plan | None:
    """With a single visit in the longest gap, of the unused source nearest to the normal there."""
    plan, timetable = iterate.plan, iterate.plan.timetable
    assert timetable
    unused = np.setdiff1d(np.flatnonzero(run.wishes.allowed), timetable.sources)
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


def dropped(run: TelescopeRun, iterate: Iterate) -> Plan | None:
    """The source that earns least gives its time and thrust to the others."""
    plan, timetable = iterate.plan, iterate.plan.timetable
    assert timetable and iterate.observing
    sources = timetable.sources
    spare = np.setdiff1d(
        sources[~run.wishes.required[sources]], sources[~iterate.observing.movable]
    )
    if len(spare) < 2:
        return None
    earned = np.bincount(sources, timetable.values * iterate.observing.heights)
    places = np.flatnonzero(sources == spare[earned[spare].argmin()])
    return replace(plan, timetable=timetable.without(places))


def improved(
    run: TelescopeRun, plan: Plan, trials: int, random: np.random.Generator, resizing: bool
) -> Iterate:
    """After so many stirs, each optimised and kept if it gains; first an insert and a drop if
    `resizing`.
    """
    best, tried = Iterate(plan), set[bytes]()

    def untried(run: TelescopeRun, iterate: Iterate) -> Plan | None:
        assert iterate.plan.timetable
        tried.add(iterate.plan.timetable.sources.tobytes())
        for _ in range(_STIRS):
            other = stirred(iterate, run.wishes, random)
            assert other.timetable
            if (key := other.timetable.sources.tobytes()) not in tried:
                tried.add(key)
                return other
        return None

    moves = [*([inserted, dropped] if resizing else []), *[untried] * trials]
    for move in moves:
        with run.stage("Reordering the visits", 1 / len(moves)):
            if other := move(run, best):
                outcome = optimise(other, _TRIAL, run.advance, run.watching())
                best = outcome if outcome.merit > best.merit else best
    return best
