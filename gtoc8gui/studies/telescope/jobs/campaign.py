"""The telescope's campaign: seeds, strategies and patches of sky."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from gtoc8gui.core.checks import Judgement
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.core.settings import with_keys
from gtoc8gui.jobs.campaign import (
    CampaignPlan,
    PlannedRun,
    RankingColumn,
    check_run_count,
    inputs_digest,
    seeds_from,
)
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes, read_mission
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Patch, Scenario, StrategyName
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.verify.judge import verify_mission

Design = Callable[[Scenario, Catalogue, int, Listener], DesignResult[Mission]]

_COLUMNS = (
    RankingColumn("score_km", "J (km)", ",.0f", more_is_better=True),
    RankingColumn("sources", "Sources", "d", more_is_better=True),
    RankingColumn("final_mass_kg", "Final mass (kg)", ",.1f", more_is_better=True),
)


def plan_runs(
    scenario: Scenario,
    seed_count: int = 1,
    strategies: Sequence[StrategyName] = (),
    patches: Sequence[Patch] = (),
) -> list[Scenario]:
    """Every combination. Seeds count up from the scenario's; an empty choice keeps its own."""
    check_run_count(seed_count * max(len(strategies), 1) * max(len(patches), 1))
    search, sky = scenario.search, scenario.sky
    combinations = itertools.product(
        seeds_from(search.seed, seed_count),
        dict.fromkeys(strategies or [search.strategy]),
        dict.fromkeys(patches) or [sky.patch],
    )
    return [
        with_keys(with_keys(scenario, "search", seed=seed, strategy=strategy), "sky", patch=patch)
        for seed, strategy, patch in combinations
    ]


def campaign_of(
    runs: Sequence[Scenario], catalogue: Catalogue, design: Design = design_mission
) -> CampaignPlan[Mission]:
    planned = {_name(run, catalogue): PlannedRun(_label(run), (run, catalogue)) for run in runs}
    return CampaignPlan(planned, design, mission_bytes, _COLUMNS, partial(_judge, catalogue))


def _label(scenario: Scenario) -> str:
    label = f"{scenario.search.strategy}, seed {scenario.search.seed}"
    if patch := scenario.sky.patch:
        return f"{label}, patch {patch.ra_deg:g} {patch.dec_deg:+g} ({patch.radius_deg:g} deg)"
    return label


def _name(scenario: Scenario, catalogue: Catalogue) -> str:
    settings = scenario.model_dump(mode="json", exclude={"name", "catalogue"})
    digest = inputs_digest(settings, catalogue.digest)
    return f"{scenario.search.strategy}-{scenario.search.seed}-{digest}"


def _judge(catalogue: Catalogue, path: Path) -> tuple[Judgement, tuple[float, ...]]:
    mission = read_run(path, catalogue)
    verdict = verify_mission(mission)
    return verdict, (verdict.score_km, mission.source_count, sum(mission.final_masses_kg))


def read_run(path: Path, catalogue: Catalogue) -> Mission:
    """A run's mission, on the campaign's catalogue even if that is not the usual one."""
    return replace(read_mission(path), catalogue=catalogue)
