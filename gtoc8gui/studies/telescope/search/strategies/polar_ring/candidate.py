"""One candidate mission: an ascent and a tour, made into a plan and optimised."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import mission_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Pace, Plan, optimise
from gtoc8gui.studies.telescope.search.improving.finishing import made_feasible
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import Ascent
from gtoc8gui.studies.telescope.search.strategies.polar_ring.first_guess import whole_plan
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import timetable_for
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import reordered
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    ring_radius_km,
    spreading_plan,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import Tour

_STEP_DEG = 24.0
_SECOND_SHARE = 0.25
"""The h that second visits start from, as a share of the ring's radius."""


@dataclass(frozen=True, eq=False)
class Candidate:
    ascent: Ascent
    tour: Tour
    strays: Indices
    climb: float = 1.0
    """How eagerly the first guess rises after the flyby, against the usual."""
    stream: int = 0
    """Which of the run's random streams orders the small visits."""


def first_plan(run: TelescopeRun, candidate: Candidate) -> Plan:
    ascent, tour = candidate.ascent, candidate.tour
    slots, end_day = ascent.slots(), ascent.end_day(run)
    timetable = timetable_for(run, tour, candidate.strays, ascent.visits, slots.first_day, end_day)
    pole = run.catalogue.directions[tour.sources[0]]
    pole = pole * np.sign(pole @ ascent.site.pole)
    spread = spreading_plan(
        ascent.arrivals[1],
        pole,
        end_day - tour.days[-1],
        _STEP_DEG,
        candidate.climb,
        run.scenario.flyby,
    )
    pace = Pace(18, damping=0.002, defect=5e-3, settling=2)
    spread = optimise(spread, pace, lambda *_: run.check_stop()).plan
    plan = whole_plan(spread, ascent.arrivals, timetable, _SECOND_SHARE * ring_radius_km(run.rules))
    places = np.arange(len(timetable.days))
    free = places >= len(slots.visited) + len(candidate.strays)
    groups = [places[free & (timetable.rungs == rung)] for rung in (0, 1)]
    return reordered(plan, groups, run.random(candidate.stream))


def finished(run: TelescopeRun, plan: Plan, steps: int, start: float, end: float) -> Mission | None:
    """Not yet verified; None if nothing can be flown. Progress runs from `start` to `end`."""
    watch = run.watcher("Optimising thrust and times", start, end)
    standing = made_feasible(plan, Pace(steps, damping=0.004), watch)
    return mission_of(standing.plan, run.mission((), ())) if standing else None


def flown(
    run: TelescopeRun, candidate: Candidate, steps: int, start: float, end: float
) -> Mission | None:
    """As `finished`, from the first guess."""
    run.report("Turning polar and spreading", start)
    plan = first_plan(run, candidate)
    guessed, pointed = np.interp([3, 11], [0, 16 + steps], [start, end])
    pace = Pace(8, damping=0.005, defect=5e-3, ramp=4, settling=0)
    plan = optimise(plan, pace, run.watcher("Pointing at the sources", guessed, pointed)).plan
    return finished(run, plan, steps, pointed, end)
