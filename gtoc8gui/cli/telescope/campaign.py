"""`gtoc8 campaign`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.statuses import INTERNAL_FAILURE
from gtoc8gui.core.errors import InfeasibleError, InputError

if TYPE_CHECKING:
    from gtoc8gui.studies.telescope.jobs.campaign import Standings
    from gtoc8gui.studies.telescope.model.scenario import Patch, StrategyName


@click.command("campaign")
@options.scenario
@options.out
@click.option("--seeds", type=click.IntRange(1), default=4, metavar="N", show_default=True)
@click.option("--strategy", type=options.STRATEGIES, multiple=True, help="May be repeated.")
@click.option(
    "--patch", multiple=True, metavar="RA,DEC[,RADIUS]", help="In degrees. May be repeated."
)
@options.effort
@options.workers
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@options.catalogue
def command(
    scenario_path: Path | None,
    out: Path,
    seeds: int,
    strategy: tuple[StrategyName, ...],
    patch: tuple[str, ...],
    effort: str | None,
    workers: int | None,
    scheduler: str | None,
    catalogue: str | None,
) -> None:
    """Run many seeds, strategies and patches of sky; rank them.

    Each run is saved as it ends, and the same command resumes an interrupted campaign. DIR gets
    runs/, ranking.csv and the files of the best mission.
    """
    from gtoc8gui.cli.printing import print_note, progress_bar
    from gtoc8gui.cli.telescope.designing import deliver
    from gtoc8gui.cli.telescope.inputs import load_catalogue, load_scenario, print_setting
    from gtoc8gui.studies.telescope.jobs.campaign import plan_runs, read_run, run_campaign

    scenario = load_scenario(scenario_path, effort=effort)
    runs = plan_runs(scenario, seeds, strategy, [_patch(text) for text in patch])
    sky = load_catalogue(catalogue, scenario.catalogue)
    print_setting(sky, scenario.rules)
    told: set[str] = set()
    with progress_bar() as show:

        def listener(standings: Standings) -> None:
            for note in standings.notes:
                if note not in told:
                    told.add(note)
                    print_note(note)
            show(standings.progress.stage, standings.progress.fraction)

        standings = run_campaign(runs, sky, out, workers, scheduler, listener)
    _print_standings(standings)
    if not (standings.best and standings.best.path):
        if any(run.lost for run in standings.ranking):
            click.echo("Failed: runs crashed, so there may be a mission all the same.", err=True)
            raise SystemExit(INTERNAL_FAILURE)
        raise InfeasibleError("no run has found a valid one")
    deliver(read_run(standings.best.path, sky), out)


def _patch(text: str) -> Patch:
    from gtoc8gui.studies.telescope.model.scenario import Patch

    try:
        values = [float(part) for part in text.split(",")]
        keys = ["ra_deg", "dec_deg", "radius_deg"][: max(len(values), 2)]
        return Patch(**dict(zip(keys, values, strict=True)))
    except ValueError:
        cause = "give RA (-180 to 360), Dec (-90 to 90) and perhaps a radius (1 to 90), as 190,0,35"
        raise InputError(f"--patch {text}: {cause}") from None


def _print_standings(standings: Standings) -> None:
    from gtoc8gui.cli.printing import print_table

    rows = [
        (run.label, f"{run.score_km:,.0f}", str(run.source_count), f"{run.final_mass_kg:,.1f}")
        for run in standings.ranking
        if run.path
    ]
    if rows:
        print_table(("Run", "J (km)", "Sources", "Final mass (kg)"), rows)
    for run in standings.ranking:
        if run.failure:
            click.echo(f"{run.label}: {run.failure}")
    if not standings.complete:
        left = standings.total - len(standings.ranking)
        click.echo(f"Interrupted with {left} runs to go; the same command resumes.")
