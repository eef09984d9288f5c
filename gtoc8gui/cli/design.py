"""`gtoc8 design`."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gtoc8gui.cli import options, without_collecting
from gtoc8gui.cli.presets import ListsPresets
from gtoc8gui.core.errors import InfeasibleError

if TYPE_CHECKING:
    from gtoc8gui.core.result import DesignResult, Listener
    from gtoc8gui.studies.registry import AnyStudy

COMPILING = "Compiling for this computer, which adds up to a minute. Later searches skip that."


@click.command("design", cls=ListsPresets)
@options.scenario
@options.out
@click.option(
    "--strategy",
    type=options.STRATEGIES,
    help="The last two are a mapping's.  [default: polar-ring, or set-cover]",
)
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

    SCENARIO is a TOML file of any study, or the name of a preset. Without one, it is the telescope
    under the official rules. Options override it. Ctrl-C ends the search and keeps the best valid
    mission so far.
    """
    with without_collecting():
        from gtoc8gui.core.study import MAIN_STUDY
        from gtoc8gui.files.saving import check_writable
        from gtoc8gui.studies.registry import study_of

        scenario = options.load_scenario(scenario_path, strategy=strategy, effort=effort, seed=seed)
        study = study_of(scenario)
        check_writable(out)
        search: Callable[[Listener], DesignResult[Any]]
        deliver: Callable[[DesignResult[Any], Path], None]
        if study.name == MAIN_STUDY:
            from gtoc8gui.cli.telescope import designing

            search, deliver = (
                designing.prepare(scenario, catalogue, workers),
                designing.deliver_result,
            )
        else:
            options.refuse_for(study, catalogue=catalogue)
            search, deliver = partial(study.design, scenario, workers), partial(_deliver, study)
    usual_handler = signal.getsignal(signal.SIGINT)
    try:
        result = _watch(study, search)
        if result.interrupted:
            click.echo("Interrupted: this is the best mission so far.")
        for note in result.notes:
            click.echo(note)
        deliver(result, out)
    finally:
        signal.signal(signal.SIGINT, usual_handler)


def _deliver(study: AnyStudy, result: DesignResult[Any], folder: Path) -> None:
    deliver_mission(study, result.mission, folder)


def deliver_mission(study: AnyStudy, found: Any, folder: Path) -> None:
    """Write a mission's files, and judge it as read back from the disk."""
    from gtoc8gui.cli.printing import print_facts, print_verdict
    from gtoc8gui.cli.writing import write_design
    from gtoc8gui.files.opening import read_mission_file

    write_design(study, found, folder)
    mission = read_mission_file(study, folder)
    verdict = study.verify(mission)
    print_facts(study.describe(mission))
    print_verdict(verdict)
    options.exit_unless(verdict.valid)


def _watch(study: AnyStudy, search: Callable[[Listener], DesignResult[Any]]) -> DesignResult[Any]:
    """Returns with Ctrl-C ignored, so that a second one cannot lose the result."""
    from gtoc8gui.astro.kernel_cache import on_compiling
    from gtoc8gui.cli.printing import progress_bar
    from gtoc8gui.core.result import BestSoFar, Progress

    interrupted = threading.Event()
    latest, best = Progress("Searching", 0.0), ""

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    @cache  # once is enough
    def say_compiling() -> None:
        print(COMPILING, file=sys.stderr)

    def listener(event: Progress | BestSoFar[Any]) -> None:
        nonlocal latest, best
        if isinstance(event, Progress):
            latest = event
        else:
            best = f" (best so far {study.measures[0].text(event.mission)})"
        show(latest.stage + best, latest.fraction)
        if interrupted.is_set():  # the compiler's callbacks swallow an interrupt
            raise KeyboardInterrupt

    signal.signal(signal.SIGINT, interrupt)
    try:
        with progress_bar() as show, on_compiling(say_compiling):
            return search(listener)
    except KeyboardInterrupt:
        raise InfeasibleError("interrupted before the first valid one was found") from None
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
