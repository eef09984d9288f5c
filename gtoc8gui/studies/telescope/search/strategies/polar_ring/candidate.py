"""One candidate mission: an ascent and a tour, made into a plan and optimised."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import mission_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, SolverOptions, optimise
from gtoc8gui.studies.telescope.search.convex.units import COST_KM
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import Ascent
from gtoc8gui.studies.telescope.search.strategies.polar_ring.first_guess import whole_plan
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import (
    TourChoices,
    expected_km,
    timetable_for,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import anneal_order
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    spreading_plan,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import RingTour

SLOW_CLIMB, FAST_CLIMB = 0.3, 1.8
"""Other first guesses; see `RingCandidate.climb`."""

_SPREADING = SolverOptions(18, damping=0.002, defect=5e-3, settling=2)
_POINTING = SolverOptions(8, damping=0.005, defect=5e-3, ramp=4, settling=0)
_SPREADING_ROUNDS, _SPREAD_MISS = 2, 5.0
"""Spreading is optimised again while it misses a goal by so much, mostly a date in days."""
_CATCHING_UP, _PROMISING_SHARE = replace(_POINTING, ramp=0), 0.97
"""For a plan that has less than this share of its expected J once it points."""
_SPREADING_COST, _SETTLING_COST = 3, 5
"""About how long these take, in steps on the whole plan."""


@dataclass(frozen=True, eq=False)
class RingCandidate:
    ascent: Ascent
    choices: TourChoices
    tour: RingTour
    climb: float = 1.0
    """How eagerly the first guess rises after the flyby, against the usual."""
    stream: int = 0
    """Which of the run's random streams orders the small visits."""


def first_plan(run: TelescopeRun, candidate: RingCandidate) -> Plan:
    ascent, choices, tour = candidate.ascent, candidate.choices, candidate.tour
    slots, end_day = ascent.slots(), ascent.end_day(run)
    timetable = timetable_for(run, choices, tour, ascent.visits, slots, end_day)
    pole = run.catalogue.directions[tour.sources[0]]
    pole = pole * np.sign(pole @ ascent.site.pole)
    spread = spreading_plan(
        ascent.arrivals[1],
        pole,
        end_day - tour.days[-1],
        choices.pace.step_deg,
        candidate.climb,
        run.scenario.flyby,
    )
    for _ in range(_SPREADING_ROUNDS):
        iterate = optimise(spread, _SPREADING, run.advance, run.watching(tour.sources))
        spread = iterate.plan
        if iterate.goal_miss < _SPREAD_MISS:
            break
    plan = whole_plan(spread, ascent.arrivals, timetable)
    places = np.arange(len(timetable.days))
    free = places >= len(slots.visited) + len(choices.strays)
    groups = [places[free & (timetable.rungs == rung)] for rung in (0, 1)]
    return anneal_order(plan, groups, run.random(candidate.stream))


def optimise_mission(run: TelescopeRun, plan: Plan, steps: int) -> Mission | None:
    """Not yet verified; None if nothing can be flown."""
    iterate = make_feasible(plan, SolverOptions(steps, damping=0.004), run.advance, run.watching())
    return mission_of(iterate.plan, run.mission((), ())) if iterate else None


def fly_candidate(run: TelescopeRun, candidate: RingCandidate, steps: int) -> Mission | None:
    """As `optimise_mission`, from the first guess."""
    total = _SPREADING_COST + _POINTING.steps + steps + _SETTLING_COST
    with run.stage("Turning polar and spreading", _SPREADING_COST / total):
        plan = first_plan(run, candidate)
    with run.stage("Pointing at the sources", _POINTING.steps / total):
        iterate = optimise(plan, _POINTING, run.advance, run.watching())
        hoped_km = _PROMISING_SHARE * expected_km(run, candidate.choices, candidate.tour)
        if iterate.score * COST_KM < hoped_km:
            iterate = optimise(iterate.plan, _CATCHING_UP, run.advance, run.watching())
    with run.stage("Optimising thrust and times", (steps + _SETTLING_COST) / total):
        return optimise_mission(run, iterate.plan, steps)
