"""`gtoc8 campaign`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.statuses import INTERNAL_FAILURE
from gtoc8gui.core.errors import InfeasibleError, InputError

if TYPE_CHECKING:
    from gtoc8gui.jobs.campaign import CampaignPlan, Standings
    from gtoc8gui.studies.telescope.model.scenario import StrategyName


@click.command("campaign")
@options.scenario
@options.out
@click.option(
    "--seeds",
    type=options.QuietRange(click.IntRange(1)),
    metavar="N",
    help="How many seeds to try.  [default: 4; for a transfer, 1]",
)
@click.option(
    "--strategy",
    type=options.STRATEGIES,
    metavar="NAME",
    multiple=True,
    help="Of the telescope, as for design. May be repeated.",
)
@click.option(
    "--patch",
    multiple=True,
    metavar="RA,DEC[,RADIUS]",
    help="Of the telescope's sky, in degrees. May be repeated.",
)
@options.effort
@options.workers
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@options.catalogue
def command(
    scenario_path: Path | None,
    out: Path,
    seeds: int | None,
    strategy: tuple[StrategyName, ...],
    patch: tuple[str, ...],
    effort: str | None,
    workers: int | None,
    scheduler: str | None,
    catalogue: str | None,
) -> None:
    """Run many searches and rank them.

    SCENARIO is as for design. The telescope's runs differ in seed, strategy and patch of sky; a
    transfer's in sequence of flybys and launch year. Each run is saved as it ends, and the same
    command resumes an interrupted campaign. DIR gets runs/, ranking.csv and the files of the best
    mission.
    """
    from gtoc8gui.core.study import MAIN_STUDY
    from gtoc8gui.studies.registry import study_of

    scenario = options.load_scenario(scenario_path, effort=effort)
    study = study_of(scenario)
    if study.name == MAIN_STUDY:
        from gtoc8gui.cli.telescope.campaign import prepare
        from gtoc8gui.cli.telescope.designing import deliver

        for name in strategy:
            options.check_strategy(study, name)
        plan, read = prepare(scenario, seeds or 4, strategy, patch, catalogue)
        deliver(read(_run(plan, out, workers, scheduler)[0]), out)
    elif study.name == "transfer":
        from gtoc8gui.cli.design import deliver_mission
        from gtoc8gui.studies.transfer.jobs.campaign import campaign_of, merged_mission

        options.refuse_for(
            study, strategy=strategy or None, patch=patch or None, catalogue=catalogue
        )
        paths = _run(campaign_of(scenario, seeds or 1), out, workers, scheduler)
        deliver_mission(study, merged_mission(scenario, paths), out)
    else:
        raise InputError(
            f"the {study.name} study has no campaigns; use `gtoc8 design`", scenario_path
        )


def _run(
    plan: CampaignPlan[Any], out: Path, workers: int | None, scheduler: str | None
) -> list[Path]:
    """The files of the runs that found a valid mission, best first; there is at least one."""
    from gtoc8gui.cli.printing import print_note, progress_bar
    from gtoc8gui.jobs.campaign import run_campaign

    told: set[str] = set()
    with progress_bar() as show:

        def listener(standings: Standings) -> None:
            for note in standings.notes:
                if note not in told:
                    told.add(note)
                    print_note(note)
            show(standings.progress.stage, standings.progress.fraction)

        standings = run_campaign(plan, out, workers, scheduler, listener)
    _print_standings(standings)
    if not standings.best:
        if any(run.lost for run in standings.ranking):
            click.echo("Failed: runs crashed, so there may be a mission all the same.", err=True)
            raise SystemExit(INTERNAL_FAILURE)
        raise InfeasibleError("no run has found a valid one")
    return [run.path for run in standings.ranking if run.path]


def _print_standings(standings: Standings) -> None:
    from gtoc8gui.cli.printing import print_table

    formats = [column.format for column in standings.columns]
    rows = [
        (run.label, *map(format, run.figures, formats)) for run in standings.ranking if run.path
    ]
    if rows:
        print_table(("Run", *(column.heading for column in standings.columns)), rows)
    for run in standings.ranking:
        if run.failure:
            click.echo(f"{run.label}: {run.failure}")
    if not standings.complete:
        left = standings.total - len(standings.ranking)
        click.echo(f"Interrupted with {left} runs to go; the same command resumes.")
