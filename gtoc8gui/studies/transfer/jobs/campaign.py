"""A transfer's campaign: a run for each launch year, and the merging of their fronts."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import TypeVar

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.core.settings import Settings
from gtoc8gui.files.opening import read_mission_file
from gtoc8gui.jobs.campaign import (
    CampaignPlan,
    PlannedRun,
    RankingColumn,
    check_run_count,
    inputs_digest,
    seeds_from,
)
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.study import STUDY

_SettingsT = TypeVar("_SettingsT", bound=Settings)

_COLUMNS = (
    RankingColumn("cost_km_s", "Cost (km/s)", ".3f"),
    RankingColumn("duration_days", "Duration (days)", ",.1f"),
)


def campaign_of(scenario: TransferScenario, seed_count: int = 1) -> CampaignPlan[TransferMission]:
    windows = _launch_years(scenario)
    check_run_count(len(windows) * seed_count)
    runs = {}
    for window in windows:
        for seed in seeds_from(scenario.search.seed, seed_count):
            launch, search = _with(scenario.launch, dates=window), _with(scenario.search, seed=seed)
            run, year = _with(scenario, launch=launch, search=search), window[0].year
            digest = inputs_digest(run.model_dump(mode="json", exclude={"name"}))
            runs[f"{year}-{seed}-{digest}"] = PlannedRun(f"{year}, seed {seed}", (run,))
    return CampaignPlan(runs, STUDY.design, STUDY.store, _COLUMNS, _judge)


def _with(settings: _SettingsT, **changes: object) -> _SettingsT:
    return settings.model_copy(update=changes)


def _launch_years(scenario: TransferScenario) -> list[tuple[date, date]]:
    if scenario.launch.dates is None:
        raise InputError("a campaign needs launch.dates, which it cuts into years")
    first, last = scenario.launch.dates
    years = range(first.year, last.year + 1)
    return [(max(first, date(year, 1, 1)), min(last, date(year, 12, 31))) for year in years]


def _judge(path: Path) -> tuple[float, ...] | str:
    mission = read_mission_file(STUDY, path)
    verdict = STUDY.verify(mission)
    if not verdict.valid:
        return f"{verdict.headline}. {verdict.breaches[0]}"
    return mission.cost_km_s, mission.duration_days


def merged_mission(scenario: TransferScenario, paths: Sequence[Path]) -> TransferMission:
    """The first of the runs' missions, under the whole scenario and with the front of them all."""
    best = read_mission_file(STUDY, paths[0])
    front: list[Itinerary] = []
    for path in paths:
        routes = [*front, *read_mission_file(STUDY, path).front]
        front = pareto_front(routes, lambda route: (route.duration_days, route.cost_km_s))
    return replace(best, scenario=scenario, front=tuple(front))
