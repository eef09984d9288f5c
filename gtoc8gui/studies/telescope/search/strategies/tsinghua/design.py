"""The strategy from launch to verified missions."""

from dataclasses import dataclass
from functools import partial

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.limits import named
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
from gtoc8gui.studies.telescope.search.strategies.tsinghua.corrections import FlownSchedule, Pilot
from gtoc8gui.studies.telescope.search.strategies.tsinghua.flybys import depart
from gtoc8gui.studies.telescope.search.strategies.tsinghua.missions import mission_of
from gtoc8gui.studies.telescope.search.strategies.tsinghua.nominal import nominal_trajectories
from gtoc8gui.studies.telescope.search.strategies.tsinghua.reachable import (
    ReachableOpportunities,
    find_reachable,
    opportunity_chart,
)
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings
from gtoc8gui.studies.telescope.search.strategies.tsinghua.tuning import tune_stages
from gtoc8gui.studies.telescope.search.strategies.tsinghua.used_range import used_range_km

# These and the efforts below were chosen by trial on the official rules.
_SAFE_REACH, _USUAL_REACH = 0.8, 1.5
"""The greatest effort between two observations, as `find_reachable` takes it."""
_GLANCE, _GLANCE_STEP_HOURS = Breadth(300, 300), 8.0
"""The hasty search by which tuning judges a set of stages."""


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
    reachable: ReachableOpportunities
    pilot: Pilot
    flown: FlownSchedule
    mission: Mission


def design(run: TelescopeRun, settings: TsinghuaSettings) -> None:
    designer = _Designer(run, settings)
    attempts = [designer.offer_first()]
    finalists = designer.finalists()
    for stages in finalists:
        with run.stage("Choosing and flying observations", 0.4 / len(finalists)):
            attempts += designer.offer_each_reach(stages)
    if not any(len(each.reachable.table) for each in attempts):
        raise InfeasibleError(
            "no allowed source comes within reach of the mirrored triangle with "
            + named(run.rules, "min_height_km", "duration_days")
        )
    for best in attempts:
        if best.mission is run.best:
            run.chart(opportunity_chart(best.reachable, best.flown.schedule))
            designer.offer_alternatives(best)


class _Designer:
    """Everything after the circles, which all of a run's missions share."""

    def __init__(self, run: TelescopeRun, settings: TsinghuaSettings) -> None:
        self._run, self._settings, self._effort = run, settings, run.by_effort(*_EFFORTS)
        with run.stage("Designing the flybys", 0.05):
            self._departures = depart(run.rules, settings, run.scenario.launch)
        with run.stage("Circularising", 0.05):
            self._circles = circularise(run, settings, self._departures)

    def offer_first(self) -> _Attempt:
        """A cautious mission from the stages as they are set, so that there soon is one."""
        with self._run.stage("Flying the stages as set", 0.05):
            reachable = self._reachable(self._settings, _SAFE_REACH)
            schedule = self._by_kind(reachable, self._effort.breadth)
            attempt = self._fly(self._settings, reachable, schedule)
            self._run.offer(attempt.mission, "Stages as set; triples, pairs, singles")
        return attempt

    def finalists(self) -> list[TsinghuaSettings]:
        run, settings, effort = self._run, self._settings, self._effort
        if not settings.tune_stages:
            return [settings]
        end_mjd = self._departures.start_mjd + run.rules.duration_days
        with run.stage("Tuning the rise in inclination", 0.35):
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
        run, table, schedule = self._run, best.reachable.table, best.flown.schedule
        count = round(self._effort.share_of_alternatives * self._settings.alternatives)
        rivals = next_best(table, schedule, count)
        front = trade_offs(table, schedule, rivals, count)
        others = {f"Next best schedule {rank}": each for rank, each in enumerate(rivals, 1)}
        others |= {f"Trade-off {rank}": each for rank, each in enumerate(front, 1)}
        for label, each in others.items():
            with run.stage("Flying alternatives", 0.1 / len(others)):
                run.offer(mission_of(run, best.stages, best.reachable, best.pilot.fly(each)), label)

    def _reachable(self, stages: TsinghuaSettings, reach: float) -> ReachableOpportunities:
        nominal = nominal_trajectories(self._departures, self._circles, stages)
        return find_reachable(self._run, stages, nominal, reach)

    def _by_kind(self, reachable: ReachableOpportunities, breadth: Breadth) -> Schedule:
        least_third_km = self._settings.third_height_share * used_range_km(self._run.rules)
        return search_by_kind(reachable.table, breadth, least_third_km, self._settings.max_triples)

    def _promise_km(self, stages: TsinghuaSettings) -> float:
        """What stages may score. The joint pass's bound is steadier than a hasty search."""
        glancing = stages.model_copy(update={"scan_step_hours": _GLANCE_STEP_HOURS})
        reachable = self._reachable(glancing, _USUAL_REACH)
        if stages.joint_pass:
            return upper_bound_km(reachable.table, _GLANCE.price_steps)
        return reachable.table.merit_km(self._by_kind(reachable, _GLANCE))

    def _best_attempt(self, stages: TsinghuaSettings, reach: float) -> _Attempt:
        """Choose and fly; if observations are missed, choose again with more care."""
        run, breadth, attempts = self._run, self._effort.breadth, []
        reachable = self._reachable(stages, reach)
        for retry in range(self._effort.retries + 1):
            run.check_stop()
            schedule = self._by_kind(reachable, breadth)
            if stages.joint_pass:
                schedule = search_jointly(reachable.table, breadth, run.random(3, retry), schedule)
                schedule = best_schedule(reachable.table, schedule)
            run.advance((retry + 0.5) / (self._effort.retries + 1))
            attempts.append(self._fly(stages, reachable, schedule))
            missed = sorted(set(schedule) - set(attempts[-1].flown.schedule))
            if not missed:
                break
            ran_dry = len(missed) > 2 and missed[-1] == schedule[-1]
            reachable = reachable.gentler(schedule) if ran_dry else reachable.without(missed[0])
        obeying = [each for each in attempts if not run.wishes.complaint(each.mission)]
        return max(obeying or attempts, key=lambda each: each.mission.score_km)

    def _fly(
        self, stages: TsinghuaSettings, reachable: ReachableOpportunities, schedule: Schedule
    ) -> _Attempt:
        pilot = Pilot(self._run, stages, reachable)
        flown = pilot.fly(schedule)
        mission = mission_of(self._run, stages, reachable, flown)
        return _Attempt(stages, reachable, pilot, flown, mission)
