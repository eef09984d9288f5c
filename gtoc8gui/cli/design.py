"""`gtoc8 design`."""

from __future__ import annotations

import signal
import threading
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gtoc8gui.cli import options
from gtoc8gui.core.errors import InfeasibleError

if TYPE_CHECKING:
    from gtoc8gui.studies.telescope.model.catalogue import Catalogue
    from gtoc8gui.studies.telescope.model.mission import Mission
    from gtoc8gui.studies.telescope.model.result import DesignResult
    from gtoc8gui.studies.telescope.model.scenario import Scenario


@click.command("design")
@options.scenario
@options.out
@click.option("--strategy", type=click.Choice(options.STRATEGIES), help="[default: polar-ring]")
@options.effort
@options.seed
@options.workers
@options.catalogue
def command(
    scenario_path: Path | None,
    out: Path,
    strategy: str | None,
    effort: str | None,
    seed: int | None,
    workers: int | None,
    catalogue: str | None,
) -> None:
    """Search for a mission, verify it and write its files.

    SCENARIO is a TOML file or the name of a preset, such as `short`. Ctrl-C ends the search and
    keeps the best valid mission so far.
    """
    from gtoc8gui.cli.printing import print_setting
    from gtoc8gui.files.saving import check_writable

    scenario = options.load_scenario(scenario_path, strategy=strategy, effort=effort, seed=seed)
    sky = options.load_catalogue(catalogue, scenario.catalogue)
    check_writable(out)
    print_setting(sky, scenario.rules)
    usual_handler = signal.getsignal(signal.SIGINT)
    try:
        result = _search(scenario, sky, workers)
        if result.interrupted:
            click.echo("Interrupted: this is the best mission so far.")
        if result.unpolished_score_km is not None:
            click.echo(f"Before polishing: J = {result.unpolished_score_km:,.0f} km")
            click.echo(f"After polishing: J = {result.mission.score_km:,.0f} km")
        deliver(result.mission, out)
    finally:
        signal.signal(signal.SIGINT, usual_handler)


def deliver(mission: Mission, folder: Path) -> None:
    """Write a mission's files, and judge them as read back from the disk."""
    from gtoc8gui.cli.printing import print_verdict, print_written
    from gtoc8gui.studies.telescope.files.exports.formats import export_mission
    from gtoc8gui.studies.telescope.files.solution.text_files import read_written_solution
    from gtoc8gui.studies.telescope.verify.judge import verify_solution

    print_written(export_mission(mission, folder))
    click.echo(
        f"{len(mission.observations)} observations of {mission.source_count} sources in "
        f"{mission.duration_days:,.1f} days; final mass {sum(mission.final_masses_kg):,.1f} kg"
    )
    verdict = verify_solution(read_written_solution(folder), mission.rules, mission.catalogue)
    print_verdict(verdict)
    if not verdict.valid:
        raise SystemExit(options.NOT_VALID)


def _search(scenario: Scenario, catalogue: Catalogue, workers: int | None) -> DesignResult:
    """Returns with Ctrl-C ignored, so that a second one cannot lose the result."""
    from gtoc8gui.cli.printing import progress_bar
    from gtoc8gui.studies.telescope.model.result import Progress
    from gtoc8gui.studies.telescope.search.design import design_mission

    interrupted = threading.Event()
    latest, best = Progress("Searching", 0.0), ""

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    def listener(event: Progress | Mission) -> None:
        nonlocal latest, best
        if isinstance(event, Progress):
            latest = event
        else:
            best = f" (best J so far {event.score_km / 1e6:.2f} million km)"
        show(latest.stage + best, latest.fraction)
        if interrupted.is_set():  # the compiler's callbacks swallow an interrupt
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        with progress_bar() as show:
            return design_mission(scenario, catalogue, workers, listener)
    except KeyboardInterrupt:
        raise InfeasibleError("interrupted before the first valid one was found") from None
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
