"""`gtoc8 design` for the telescope."""

import contextlib
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.telescope.inputs import load_catalogue, print_setting
from gtoc8gui.cli.telescope.judging import print_scored_verdict
from gtoc8gui.cli.writing import write_design
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.studies.telescope.files.solution.text_files import read_written_solution
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search import design
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.study import STUDY
from gtoc8gui.studies.telescope.verify.judge import verify_solution


def prepare(
    scenario: Scenario, catalogue: str | None, workers: int | None
) -> Callable[[Listener], DesignResult[Mission]]:
    """Say which sky and rules will be used, and return the search."""
    sky = load_catalogue(catalogue, scenario.catalogue)
    print_setting(sky, scenario.rules)
    STRATEGIES[scenario.search.strategy].load()  # while the caller collects no garbage
    threading.Thread(target=_load_report_writer).start()  # while the search is in its solver
    return partial(design.design_mission, scenario, sky, workers)


def _load_report_writer() -> None:
    with contextlib.suppress(Exception):  # writing the report will say what is wrong
        from gtoc8gui.files.paper.with_reportlab import load_fonts

        load_fonts()


def deliver_result(result: DesignResult[Mission], folder: Path) -> None:
    if result.unpolished:
        click.echo(f"Before polishing: J = {result.unpolished.score_km:,.0f} km")
        click.echo(f"After polishing: J = {result.mission.score_km:,.0f} km")
    deliver(result.mission, folder)


def deliver(mission: Mission, folder: Path) -> None:
    """Write a mission's files, and judge the solution's lines as read back from the disk."""
    write_design(STUDY, mission, folder)
    click.echo(
        f"{len(mission.observations)} observations of {mission.source_count} sources in "
        f"{mission.duration_days:,.1f} days; final mass {sum(mission.final_masses_kg):,.1f} kg"
    )
    verdict = verify_solution(read_written_solution(folder), mission.rules, mission.catalogue)
    print_scored_verdict(verdict)
    options.exit_unless(verdict.valid)
