"""What more effort does with the best rings: it reorders their visits, then refines their grids."""

from dataclasses import replace
from functools import partial

from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import SolverOptions, optimise
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import moves
from gtoc8gui.studies.telescope.search.strategies.polar_ring.candidate import finished_mission
from gtoc8gui.studies.telescope.search.strategies.polar_ring.presentation import (
    offer_ring,
    spiral_visits,
    with_description,
)

# Chosen by trial on the official rules.
_ROUNDS = (), ((2, 3),), ((6, 10), (2, 40))
"""By effort, and for each round: the missions that go on, and the reorderings tried on each."""
_RIVAL_SHARE = 0.985
"""A mission with less of the best J gives its place to another try on a better one."""
_STEPS_AFTER_MOVES = 2
_GRIDS = (20.0, 50), (12.0, 40)
"""The step in degrees of each grid, and the optimiser's steps on it."""
_POLISHING = SolverOptions(0, damping=0.004, defect=1e-3)
_STREAM = 2000
"""Of the run's random streams, one that no candidate takes."""


def _best(missions: list[Mission], count: int) -> list[Mission]:
    ranked = sorted(missions, key=lambda mission: -mission.score_km)
    rivals = [each for each in ranked if each.score_km >= _RIVAL_SHARE * ranked[0].score_km]
    return (rivals * count)[:count]


def _reordered(
    run: TelescopeRun, trials: int, round_index: int, task: tuple[int, Mission]
) -> Mission | None:
    place, mission = task
    plan = replace(plan_of(mission, timetable_of(mission)), rules=run.rules)
    resizing = run.scenario.search.effort == "thorough" and not round_index
    with run.stage("Reordering the visits", 0.85):
        random = run.random(_STREAM, round_index, place)
        plan = moves.improved(run, plan, trials, random, resizing).plan
    with run.stage("Optimising thrust and times", 0.15):
        after = finished_mission(run, plan, _STEPS_AFTER_MOVES)
    return after and with_description(after)


def reorder_best(run: TelescopeRun, missions: list[Mission]) -> list[Mission]:
    """Offers what it finds, and returns the missions of its last round."""
    rounds = run.by_effort(*_ROUNDS)
    for index, (count, trials) in enumerate(rounds):
        starts = _best(missions, count)
        share = count * trials / sum(each * tries for each, tries in rounds)
        outcomes = run.map(partial(_reordered, run, trials, index), enumerate(starts), share)
        missions = [
            max(start, after, key=lambda mission: mission.score_km)
            if after and offer_ring(run, after, ", reordered")
            else start
            for start, after in zip(starts, outcomes, strict=True)
        ]
    return missions


def _on_finer_grids(run: TelescopeRun, from_launch: bool, mission: Mission) -> list[Mission]:
    missions = [mission]
    for step_deg, steps in _GRIDS if from_launch else _GRIDS[-1:]:
        with run.stage("Refining the grid", 1 / len(_GRIDS)):
            plan = plan_of(missions[-1], timetable_of(missions[-1]), step_deg, from_launch)
            options = replace(_POLISHING, steps=steps)
            iterate = optimise(plan, options, run.advance, run.watching())
        if (
            iterate.feasible
            and (finer := mission_of(iterate.plan, mission)).score_km > missions[-1].score_km
        ):
            missions.append(finer)
    return missions[1:]


def polish_best(run: TelescopeRun, missions: list[Mission], short_spiral: bool) -> None:
    """A short spiral is optimised together with the ring, unless the user chose its resonances.

    Only one with visits has thrust to spare for that. It can fail, so a ring alone is refined too.
    """
    flyby = run.scenario.flyby
    joint = short_spiral and not (flyby and flyby.resonances)
    best = list(dict.fromkeys(_best(missions, 2)))
    tasks = [(True, mission) for mission in best if joint and spiral_visits(mission)] + [
        (False, best[0])
    ]
    for finer in run.map(lambda task: _on_finer_grids(run, *task), tasks):
        for mission in finer:
            offer_ring(run, with_description(mission), ", on a fine grid")
