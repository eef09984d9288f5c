"""The strategy from launch to verified missions."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.model.mission import Mission
from gtoc8gui.model.observation import Observation
from gtoc8gui.model.trajectory import Trajectory
from gtoc8gui.search.run import Run
from gtoc8gui.search.schedule import Schedule, best_schedule
from gtoc8gui.search.strategies.tsinghua.alternatives import next_best, trade_offs
from gtoc8gui.search.strategies.tsinghua.branch_and_prune import (
    Breadth,
    search_by_kind,
    search_jointly,
    upper_bound_km,
)
from gtoc8gui.search.strategies.tsinghua.circles import circularise
from gtoc8gui.search.strategies.tsinghua.corrections import Flown, Pilot
from gtoc8gui.search.strategies.tsinghua.flybys import depart
from gtoc8gui.search.strategies.tsinghua.nominal import nominal_trajectories
from gtoc8gui.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.search.strategies.tsinghua.timetable import Chances, find_chances, opportunity_chart
from gtoc8gui.search.strategies.tsinghua.tuning import tune_stages

_SAFE_REACH, _USUAL_REACH = 0.8, 1.5
_GLANCE = Breadth(300, 300)
_GLANCE_STEP_HOURS = 8.0


@dataclass(frozen=True)
class _Effort:
    tuning_rounds: int
    finalists: int
    reaches: tuple[float, ...]
    breadth: Breadth
    retries: int


_EFFORTS = (
    _Effort(2, 1, (_USUAL_REACH,), Breadth(400, 400, 12), 1),
    _Effort(10, 2, (_USUAL_REACH, 2.5), Breadth(400, 400, 15), 1),
    _Effort(30, 4, (_USUAL_REACH, 2.2, 3.0), Breadth(500, 500, 25), 2),
)


@dataclass(frozen=True, eq=False)
class _Attempt:
    """A schedule for one set of nominal trajectories, and the mission that flying it gave."""

    stages: TsinghuaSettings
    chances: Chances
    pilot: Pilot
    flown: Flown
    mission: Mission


def design(run: Run, settings: TsinghuaSettings) -> None:
    effort = run.by_effort(*_EFFORTS)
    run.report("Designing the flybys")
    departures = depart(run.rules, settings, run.scenario.launch)
    run.report("Circularising", 0.05)
    circles = circularise(run, settings, departures)

    def chances_of(stages: TsinghuaSettings, reach: float) -> Chances:
        return find_chances(run, stages, nominal_trajectories(departures, circles, stages), reach)

    def merit_km(stages: TsinghuaSettings) -> float:
        glancing = stages.model_copy(update={"scan_step_hours": _GLANCE_STEP_HOURS})
        return _promise_km(run, stages, chances_of(glancing, _USUAL_REACH))

    def attempt(trial: tuple[TsinghuaSettings, float]) -> _Attempt:
        return _best_attempt(run, trial[0], chances_of(*trial), effort)

    run.report("Flying the paper's stages", 0.1)
    chances = chances_of(settings, _SAFE_REACH)
    first = _fly(run, settings, chances, _by_kind(run, settings, chances, effort.breadth))
    valid = [first] if run.offer(first.mission, "Stages as set; triples, pairs, singles") else []

    finalists = [settings]
    if settings.tune_stages:
        end_mjd = chances.nominal.end_mjd
        finalists = tune_stages(run, settings, circles, end_mjd, effort.tuning_rounds, merit_km)
    finalists = finalists[: effort.finalists]
    for done, stages in enumerate(finalists):
        run.report("Choosing and flying observations", 0.5 + 0.4 * done / len(finalists))
        trials = [(stages, reach) for reach in effort.reaches]
        for each, (_, reach) in zip(run.map(attempt, trials), trials, strict=True):
            if run.offer(each.mission, f"{_stages_label(stages)}, reach {reach:g}"):
                valid.append(each)

    best = max(valid, key=lambda each: each.mission.score_km, default=None)
    if best:
        run.chart(opportunity_chart(best.chances, best.flown.schedule))
        _offer_alternatives(run, best, run.by_effort(0.5, 1, 1) * settings.alternatives)


def _by_kind(run: Run, stages: TsinghuaSettings, chances: Chances, breadth: Breadth) -> Schedule:
    least_third_km = stages.third_height_share * run.rules.max_range_km
    return search_by_kind(chances.table, breadth, least_third_km, stages.max_triples)


def _promise_km(run: Run, stages: TsinghuaSettings, chances: Chances) -> float:
    """What stages may score. The joint pass's bound is steadier than a hasty search would be."""
    if stages.joint_pass:
        return upper_bound_km(chances.table, _GLANCE.price_steps)
    return chances.table.merit_km(_by_kind(run, stages, chances, _GLANCE))


def _best_attempt(
    run: Run, stages: TsinghuaSettings, chances: Chances, effort: _Effort
) -> _Attempt:
    """Choose and fly; if observations are missed, choose again with more care."""
    attempts = []
    for retry in range(effort.retries + 1):
        run.check_stop()
        schedule = _by_kind(run, stages, chances, effort.breadth)
        if stages.joint_pass:
            schedule = search_jointly(chances.table, effort.breadth, run.random(4, retry), schedule)
            schedule = best_schedule(chances.table, schedule)
        attempts.append(_fly(run, stages, chances, schedule))
        missed = sorted(set(schedule) - set(attempts[-1].flown.schedule))
        if not missed:
            break
        ran_dry = len(missed) > 2 and missed[-1] == schedule[-1]
        chances = chances.gentler(schedule) if ran_dry else chances.without(missed[0])
    return max(
        attempts, key=lambda each: (not run.wishes.complaint(each.mission), each.mission.score_km)
    )


def _fly(run: Run, stages: TsinghuaSettings, chances: Chances, schedule: Schedule) -> _Attempt:
    pilot = Pilot(run, stages, chances)
    flown = pilot.fly(schedule)
    return _Attempt(stages, chances, pilot, flown, _mission(run, stages, chances, flown))


def _offer_alternatives(run: Run, best: _Attempt, count: float) -> None:
    table, schedule = best.chances.table, best.flown.schedule
    rivals = next_best(table, schedule, round(count))
    others = {f"Next best schedule {rank}": each for rank, each in enumerate(rivals, 1)}
    front = trade_offs(table, schedule, rivals, round(count))
    others |= {f"Trade-off {rank}": each for rank, each in enumerate(front, 1)}
    for done, (label, each) in enumerate(others.items()):
        run.report("Flying alternatives", 0.9 + 0.1 * done / len(others))
        run.offer(_mission(run, best.stages, best.chances, best.pilot.fly(each)), label)


def _stages_label(stages: TsinghuaSettings) -> str:
    return f"Stages at {stages.middle_inclination_deg:.1f}° and {stages.final_inclination_deg:.1f}°"


def _mission(run: Run, stages: TsinghuaSettings, chances: Chances, flown: Flown) -> Mission:
    table, nominal = chances.table, chances.nominal
    observations = [
        Observation(float(table.mjd[place]), int(run.catalogue.ids[table.sources[place]]))
        for place in flown.schedule
    ]
    end_mjd = observations[-1].mjd if observations else nominal.end_mjd
    phases = [
        replace(phase, end_mjd=min(phase.end_mjd, end_mjd))
        for phase in nominal.phases
        if phase.start_mjd < min(phase.end_mjd, end_mjd)
    ]
    method = (
        "After Tsinghua University's GTOC8 paper. Moon flybys leave two spacecraft mirrored in the "
        "ecliptic and the third in it, so that the triangle's normal sweeps along the ecliptic. On "
        f"nominal trajectories at {stages.nominal_throttle:.0%} of full thrust they reach opposite "
        "sides of large circles, and the pair rises in inclination, first to "
        f"{stages.middle_inclination_deg:.1f} deg and then towards "
        f"{stages.final_inclination_deg:.1f} deg. Branch-and-prune chose among the sources near "
        "the normal's track, and the indirect method with a logarithmic barrier flew the least "
        "deviations that point at them exactly."
    )
    trajectories = (_ended(trajectory, end_mjd) for trajectory in flown.trajectories)
    return run.mission(trajectories, observations, phases, method)


def _ended(trajectory: Trajectory, mjd: float) -> Trajectory:
    """A segment under thrust is flown to its end, since a part might be too short to list."""
    if trajectory.thrusts_at(np.array([mjd])).any():
        mjd = float(trajectory.epochs_mjd[np.searchsorted(trajectory.epochs_mjd, mjd)])
    return trajectory.until(mjd)
