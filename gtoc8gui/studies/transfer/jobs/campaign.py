"""A transfer's campaign: a run for each sequence and launch year, and the merging of them all."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise, product
from pathlib import Path

from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.checks import Judgement
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.core.settings import with_keys
from gtoc8gui.files.opening import read_mission_file
from gtoc8gui.jobs.campaign import (
    CampaignPlan,
    PlannedRun,
    RankingColumn,
    check_run_count,
    inputs_digest,
    seeds_from,
)
from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import LegSettings, TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.facts import ranking_measure
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.model.system import mission_of, with_small_bodies
from gtoc8gui.studies.transfer.search.grid.plans import RoutePlanner
from gtoc8gui.studies.transfer.search.grid.sequences import sequences_of
from gtoc8gui.studies.transfer.search.routes import front_of, shortlist_of
from gtoc8gui.studies.transfer.study import STUDY

_INCLINATION = RankingColumn("inclination_deg", "Inclination (deg)", ".2f", more_is_better=True)
_WEIGHED = RankingColumn("cost_less_worth_km_s", "Cost less worth (km/s)", ".3f")
_COLUMNS = (
    RankingColumn("cost_km_s", "Cost (km/s)", ".3f"),
    RankingColumn("duration_days", "Duration (days)", ",.1f"),
)


def campaign_of(scenario: TransferScenario, seed_count: int = 1) -> CampaignPlan[TransferMission]:
    if scenario.moons:
        raise InputError("a moon tour has no dates or seeds for a campaign to try; design it")
    system = system_of(scenario)
    windows, ways = _launch_years(scenario), _ways(scenario, system)
    check_run_count(len(windows) * len(ways) * seed_count)
    # The verifier trusts a user's own tables, so runs on other contents must have other names.
    tables = repr(system) if scenario.system.is_own else ""
    if scenario.catalogue:
        tables = catalogue_at(scenario.catalogue).digest
    runs, seeds = {}, seeds_from(scenario.search.seed, seed_count)
    for way, window, seed in product(ways, windows, seeds):
        run = with_keys(with_keys(way, "launch", dates=window), "search", seed=seed)
        year = window[0].year
        digest = inputs_digest(run.model_dump(mode="json", exclude={"name"}), tables)
        label = [sequence_title(way.given_bodies)] * bool(way.legs) + [f"{year}, seed {seed}"]
        runs[f"{year}-{seed}-{digest}"] = PlannedRun(", ".join(label), (run,))
    columns = (
        *[_INCLINATION] * _is_for_inclination(scenario),
        *[_WEIGHED] * _has_weights(scenario),
        *_COLUMNS,
    )
    return CampaignPlan(runs, _design, STUDY.store, columns, _judge)


def _launch_years(scenario: TransferScenario) -> list[tuple[date, date]]:
    if scenario.launch.dates is None:
        raise InputError("a campaign needs launch.dates, which it cuts into years")
    first, last = scenario.launch.dates
    new_years = (date(year, 1, 1) for year in range(first.year + 1, last.year + 1))
    return list(pairwise([first, *(day for day in new_years if day < last), last]))


def _ways(scenario: TransferScenario, system: BodySystem) -> list[TransferScenario]:
    """The scenario with each of its sequences in turn, and no flyby left to add."""
    if not scenario.target:
        return [scenario]
    # The automatic limit would otherwise shrink with the number of flybys.
    limited = with_keys(
        scenario, "limits", max_duration_days=RoutePlanner(scenario, system).most_days
    )
    ways = []
    for bodies in sequences_of(scenario, system):
        added = (LegSettings(to=name) for name in bodies[len(scenario.given_bodies) :])
        way = with_keys(limited, "target", max_flybys=len(bodies) - 2)
        ways.append(way.model_copy(update={"legs": (*scenario.legs, *added)}))
    if not ways:
        raise InfeasibleError(
            f"no sequence of flybys leads to {scenario.target.body} within the limits"
        )
    return ways


def _design(
    scenario: TransferScenario, workers: int, listener: Listener
) -> DesignResult[TransferMission]:
    try:
        system_of(scenario)
        if scenario.asteroids:
            catalogue_at(scenario.catalogue)
    except InputError as error:  # no fault of the scenario, so not to be saved as its outcome
        raise RuntimeError(f"the worker lacks a file: {error}") from None
    return STUDY.design(scenario, workers, listener)


def _is_for_inclination(scenario: TransferScenario) -> bool:
    return scenario.inclination is not None and scenario.inclination.min_deg is None


def _has_weights(scenario: TransferScenario) -> bool:
    return bool(scenario.asteroids and scenario.asteroids.weights_km_s)


def _judge(path: Path) -> tuple[Judgement, tuple[float, ...]]:
    mission = read_mission_file(STUDY, path)
    tilt = [mission.itinerary.inclination_deg] * _is_for_inclination(mission.scenario)
    weighed = [ranking_measure(mission.scenario).value(mission)] * _has_weights(mission.scenario)
    return STUDY.verify(mission), (*tilt, *weighed, mission.cost_km_s, mission.duration_days)


def merged_mission(scenario: TransferScenario, paths: Sequence[Path]) -> TransferMission:
    """The first of the runs' missions, under the whole scenario and with the front of them all.

    If the goal is the most inclination, the others reached less, and their routes are left out.
    """
    front: list[Itinerary] = []
    listed: list[Itinerary] = []
    system, best = system_of(scenario), read_mission_file(STUDY, paths[0])
    for path in paths[:1] if _is_for_inclination(scenario) else paths:
        run = read_mission_file(STUDY, path)
        system = with_small_bodies(system, run.constants.bodies)
        front = front_of([*front, run.itinerary, *run.front])
        routes = dict.fromkeys([*listed, run.itinerary, *run.shortlist])
        listed = shortlist_of(routes, scenario.search.best)
    return replace(mission_of(scenario, system, best.itinerary, front, listed), tour=best.tour)
