"""The telescope's part of `gtoc8 campaign`."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from gtoc8gui.cli.telescope.inputs import load_catalogue, print_setting
from gtoc8gui.core.errors import InputError
from gtoc8gui.jobs.campaign import CampaignPlan
from gtoc8gui.studies.telescope.jobs.campaign import campaign_of, plan_runs, read_run
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Patch, Scenario, StrategyName


def prepare(
    scenario: Scenario,
    seed_count: int,
    strategies: Sequence[StrategyName],
    patches: Sequence[str],
    catalogue: str | None,
) -> tuple[CampaignPlan[Mission], Callable[[Path], Mission]]:
    """The plan, and the way to read one of its runs."""
    runs = plan_runs(scenario, seed_count, strategies, [_patch(text) for text in patches])
    sky = load_catalogue(catalogue, scenario.catalogue)
    print_setting(sky, scenario.rules)
    return campaign_of(runs, sky), partial(read_run, catalogue=sky)


def _patch(text: str) -> Patch:
    try:
        values = [float(part) for part in text.split(",")]
        keys = ["ra_deg", "dec_deg", "radius_deg"][: max(len(values), 2)]
        return Patch(**dict(zip(keys, values, strict=True)))
    except ValueError:
        cause = "give RA (-180 to 360), Dec (-90 to 90) and perhaps a radius (1 to 90), as 190,0,35"
        raise InputError(f"--patch {text}: {cause}") from None
