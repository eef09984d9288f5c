"""The strategy from launch to verified missions."""

from dataclasses import dataclass
from functools import partial

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.observing.schedule import Schedule, best_schedule
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.alternatives import next_best, trade_offs
from gtoc8gui.studies.telescope.search.strategies.tsinghua.branch_and_prune import (
    Breadth,
    search_by_kind,
    search_jointly,
    upper_bound_km,
)
from gtoc8gui.studies.telescope.search.strategies.tsinghua.circles import circularise
from gtoc8gui.studies.telescope.search.strategies.tsinghua.corrections import Flown, Pilot
from gtoc8gui.studies.telescope.search.strategies.tsinghua.flybys import depart
from gtoc8gui.studies.telescope.search.strategies.tsinghua.missions import mission_of
from gtoc8gui.studies.telescope.search.strategies.tsinghua.nominal import nominal_trajectories
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.studies.telescope.search.strategies.tsinghua.timetable import (
    Chances,
    find_chances,
    opportunity_chart,
)
from gtoc8gui.studies.telescope.search.strategies.tsinghua.tuning import tune_stages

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
    share_of_alternatives: float


_EFFORTS = (
    _Effort(2, 1, (_USUAL_REACH,), Breadth(400, 400, 12), 1, 0.5),
    _Effort(10, 2, (_USUAL_REACH, 2.5), Breadth(400, 400, 15), 1, 1.0),
    _Effort(30, 4, (_USUAL_REACH, 2.2, 3.0), Breadth(500, 500, 25), 2, 1.0),
)


@dataclass(frozen=True, eq=False)
class _Attempt:
    """The opportunities of one set of stages, and what flying a schedule of them gave."""

    stages: TsinghuaSettings
    chances: Chances
    pilot: Pilot
    flown: Flown
    mission: Mission


def design(run: TelescopeRun, settings: TsinghuaSettings) -> None:
    designer = _Designer(run, settings)
    attempts = [designer.offer_first()]
    finalists = designer.finalists()
    for done, stages in enumerate(finalists):
        run.report("Choosing and flying observations", 0.5 + 0.4 * done / len(finalists))
        attempts += designer.offer_each_reach(stages)
    if not any(len(each.chances.table) for each in attempts):
        raise InfeasibleError(
            "no allowed source comes within reach of the mirrored triangle at min_height_km = "
            f"{run.rules.min_height_km:,.0f} within duration_days = {run.rules.duration_days:g}"
        )
    for best in attempts:
        if best.mission is run.best:
            run.chart(opportunity_chart(best.chances, best.flown.schedule))
            designer.offer_alternatives(best)


class _Designer:
    """Everything after the circles, which all of a run's missions share."""

    def __init__(self, run: TelescopeRun, settings: TsinghuaSettings) -> None:
        self._run, self._settings, self._effort = run, settings, run.by_effort(*_EFFORTS)
        run.report("Designing the flybys")
        self._departures = depart(run.rules, settings, run.scenario.launch)
        run.report("Circularising", 0.05)
        self._circles = circularise(run, settings, self._departures)

    def offer_first(self) -> _Attempt:
        """A cautious mission from the stages as they are set, so that there soon is one."""
        self._run.report("Flying the stages as set", 0.1)
        chances = self._chances(self._settings, _SAFE_REACH)
        attempt = self._fly(self._settings, chances, self._by_kind(chances, self._effort.breadth))
        self._run.offer(attempt.mission, "Stages as set; triples, pairs, singles")
        return attempt

    def finalists(self) -> list[TsinghuaSettings]:
        run, settings, effort = self._run, self._settings, self._effort
        if not settings.tune_stages:
            return [settings]
        end_mjd = self._departures.start_mjd + run.rules.duration_days
        tried = tune_stages(
            run, settings, self._circles, end_mjd, effort.tuning_rounds, self._promise_km
        )
        return tried[: effort.finalists]

    def offer_each_reach(self, stages: TsinghuaSettings) -> list[_Attempt]:
        reaches = self._effort.reaches
        attempts = self._run.map(partial(self._best_attempt, stages), reaches)
        label = f"Rise to {stages.middle_inclination_deg:.1f}°, {stages.final_inclination_deg:.1f}°"
        for attempt, reach in zip(attempts, reaches, strict=True):
            self._run.offer(attempt.mission, f"{label}, reach {reach:g}")
        return attempts

    def offer_alternatives(self, best: _Attempt) -> None:
        run, table, schedule = self._run, best.chances.table, best.flown.schedule
        count = round(self._effort.share_of_alternatives * self._settings.alternatives)
        rivals = next_best(table, schedule, count)
        front = trade_offs(table, schedule, rivals, count)
        others = {f"Next best schedule {rank}": each for rank, each in enumerate(rivals, 1)}
        others |= {f"Trade-off {rank}": each for rank, each in enumerate(front, 1)}
        for done, (label, each) in enumerate(others.items()):
            run.report("Flying alternatives", 0.9 + 0.1 * done / len(others))
            run.offer(mission_of(run, best.stages, best.chances, best.pilot.fly(each)), label)

    def _chances(self, stages: TsinghuaSettings, reach: float) -> Chances:
        nominal = nominal_trajectories(self._departures, self._circles, stages)
        return find_chances(self._run, stages, nominal, reach)

    def _by_kind(self, chances: Chances, breadth: Breadth) -> Schedule:
        least_third_km = self._settings.third_height_share * self._run.rules.max_range_km
        return search_by_kind(chances.table, breadth, least_third_km, self._settings.max_triples)

    def _promise_km(self, stages: TsinghuaSettings) -> float:
        """What stages may score. The joint pass's bound is steadier than a hasty search."""
        glancing = stages.model_copy(update={"scan_step_hours": _GLANCE_STEP_HOURS})
        chances = self._chances(glancing, _USUAL_REACH)
        if stages.joint_pass:
            return upper_bound_km(chances.table, _GLANCE.price_steps)
        return chances.table.merit_km(self._by_kind(chances, _GLANCE))

    def _best_attempt(self, stages: TsinghuaSettings, reach: float) -> _Attempt:
        """Choose and fly; if observations are missed, choose again with more care."""
        run, breadth, attempts = self._run, self._effort.breadth, []
        chances = self._chances(stages, reach)
        for retry in range(self._effort.retries + 1):
            run.check_stop()
            schedule = self._by_kind(chances, breadth)
            if stages.joint_pass:
                schedule = search_jointly(chances.table, breadth, run.random(3, retry), schedule)
                schedule = best_schedule(chances.table, schedule)
            attempts.append(self._fly(stages, chances, schedule))
            missed = sorted(set(schedule) - set(attempts[-1].flown.schedule))
            if not missed:
                break
            ran_dry = len(missed) > 2 and missed[-1] == schedule[-1]
            chances = chances.gentler(schedule) if ran_dry else chances.without(missed[0])
        obeying = [each for each in attempts if not run.wishes.complaint(each.mission)]
        return max(obeying or attempts, key=lambda each: each.mission.score_km)

    def _fly(self, stages: TsinghuaSettings, chances: Chances, schedule: Schedule) -> _Attempt:
        pilot = Pilot(self._run, stages, chances)
        flown = pilot.fly(schedule)
        mission = mission_of(self._run, stages, chances, flown)
        return _Attempt(stages, chances, pilot, flown, mission)
