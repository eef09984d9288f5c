"""Improving a mission from any source with the common optimiser."""

from dataclasses import replace

from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import mission_of, plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import OnIterate, OnProgress, SolverOptions
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.run import TelescopeRun

_ROUNDS = [(8, 1.0)], [(12, 1.0), (18, 0.6)], [(25, 1.0), (25, 0.6), (15, 0.4), (40, 0.6)]
"""By effort, each round's steps and leniency. Chosen by trial on the official rules."""
_STEP_DEG = 15.0
_NOTE = " The common convex optimiser then polished thrust, flybys and observation times."


def polish_mission(
    mission: Mission,
    steps: int,
    leniency: float = 1.0,
    advance: OnProgress | None = None,
    watch: OnIterate | None = None,
) -> Mission | None:
    """The same visits flown for a higher J, not yet verified; None if the optimiser fails.

    A leniency under 1 also goes for the factors P that the heights miss by no more than that.
    """
    # Many flybys can turn a rounding error into 100 km, so the pointing tolerance is kept for that.
    plan = plan_of(mission, replace(timetable_of(mission, leniency), exact=True), _STEP_DEG)
    iterate = make_feasible(plan, SolverOptions(steps, damping=0.01), advance, watch)
    return mission_of(iterate.plan, mission) if iterate else None


def polish_best(run: TelescopeRun) -> None:
    """Offer improved copies of the best mission so far, each round starting from the last."""
    rounds = run.by_effort(*_ROUNDS)
    for index, (steps, leniency) in enumerate(rounds):
        assert run.best
        with run.stage("Polishing", 1 / len(rounds)):
            better = polish_mission(
                run.best, steps, leniency, advance=run.advance, watch=run.watching()
            )
        if better:
            method = better.method.removesuffix(_NOTE) + _NOTE
            run.offer(replace(better, method=method), f"Polished, round {index + 1}")
