"""One candidate mission: an ascent and a tour, made into a plan and optimised."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import mission_of
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    Iterate,
    Plan,
    SolverOptions,
    optimise,
)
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
from gtoc8gui.studies.telescope.search.strategies.polar_ring.reorder import (
    with_small_visits_ordered,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    USUAL_GUESS,
    Guess,
    spreading_plan,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import RingTour

_SPREADING = SolverOptions(18, damping=0.002, defect=5e-3, settling=2)
_POINTING = SolverOptions(6, damping=0.004, defect=5e-3, ramp=3, settling=0)
_TOLERANCES_DEG = (3.0,), (5.0, 1.0), (5.0, 1.0)
"""By effort. The formation finds its shape under these, before the small visits' order is fixed."""
_LOST_THRUST_DAYS = 200.0
"""Of thrust beyond the limits."""
_SPREADING_ROUNDS, _SPREAD_MISS = 2, 5.0
"""Spreading is optimised again while it misses a goal by so much, mostly a date in days."""
_CATCHING_UP, _PROMISING_SHARE = replace(_POINTING, steps=12, ramp=0), 0.95
"""For a plan that has less than this share of its expected J once it points."""


@dataclass(frozen=True, eq=False)
class RingCandidate:
    ascent: Ascent
    choices: TourChoices
    tour: RingTour
    guess: Guess = USUAL_GUESS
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
        candidate.guess,
        run.scenario.flyby,
    )
    for _ in range(_SPREADING_ROUNDS):
        iterate = optimise(spread, _SPREADING, run.advance, run.watching(tour.sources))
        spread = iterate.plan
        if iterate.goal_miss < _SPREAD_MISS:
            break
    return whole_plan(spread, ascent.arrivals, timetable, candidate.guess.phase_rad)


def _pointed(
    run: TelescopeRun, candidate: RingCandidate, guess: Plan, tolerances_deg: tuple[float, ...]
) -> Iterate | None:
    """The small visits are ordered again before each tolerance, and before the rules' own.

    None if the plan loses its way, from which it never comes back.
    """
    iterate, rules, random = Iterate(guess), guess.rules, run.random(candidate.stream)
    for wanted_deg in (*tolerances_deg, 0.0):
        if not all((track.days > 0).all() for track in iterate.tracks):
            return None
        tolerance = {"pointing_tolerance_deg": max(wanted_deg, rules.pointing_tolerance_deg)}
        plan = with_small_visits_ordered(iterate, run.wishes, random)
        plan = replace(plan, rules=rules.model_copy(update=tolerance))
        with run.stage("Pointing at the sources", 0.7 / (len(tolerances_deg) + 1)):
            iterate = optimise(plan, _POINTING, run.advance, run.watching())
        if not iterate.excess_thrust_days < _LOST_THRUST_DAYS:
            return None
    return iterate


def _rough_flight(run: TelescopeRun, candidate: RingCandidate) -> Iterate | None:
    """Near its optimum, but not yet feasible. One that disappoints is tried a second way."""
    with run.stage("Turning polar and spreading", 0.3):
        guess = first_plan(run, candidate)
    first = _pointed(run, candidate, guess, run.by_effort(*_TOLERANCES_DEG))
    hoped_km = _PROMISING_SHARE * expected_km(run, candidate.choices, candidate.tour)
    if first and first.merit * COST_KM >= hoped_km:
        return first
    outcomes = [
        optimise(iterate.plan, _CATCHING_UP, run.advance, run.watching())
        for iterate in filter(None, [first, _pointed(run, candidate, guess, ())])
    ]
    return max(outcomes, key=lambda outcome: outcome.merit, default=None)


def finished_mission(run: TelescopeRun, plan: Plan, steps: int) -> Mission | None:
    """Not yet verified; None if nothing can be flown."""
    options = SolverOptions(steps, damping=0.006, defect=1e-3)
    iterate = make_feasible(plan, options, run.advance, run.watching())
    return mission_of(iterate.plan, run.mission((), ())) if iterate else None


def fly_candidate(run: TelescopeRun, candidate: RingCandidate, steps: int) -> Mission | None:
    """As `finished_mission`, from the first guess."""
    with run.stage("Pointing at the sources", 0.65):
        iterate = _rough_flight(run, candidate)
    with run.stage("Optimising thrust and times", 0.35):
        return finished_mission(run, iterate.plan, steps) if iterate else None
