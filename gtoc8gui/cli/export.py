"""`gtoc8 export`."""

from pathlib import Path

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.verify import open_for_judging


@click.command("export")
@click.argument("path", metavar="MISSION", type=options.PATH)
@options.out
@click.option("--format", type=click.Choice(options.FORMATS), default="gtoc8", show_default=True)
@options.rules_scenario
@options.catalogue
def command(
    path: Path, out: Path, format: str, scenario_path: Path | None, catalogue: str | None
) -> None:
    """Write a mission as competition files, ephemerides, CSV, a report or an animation.

    MISSION is a mission file, or solution files in a folder or archive. An invalid one is written
    too, with exit status 1.
    """
    from gtoc8gui.cli.printing import print_setting, print_verdict, print_written
    from gtoc8gui.studies.telescope.files.exports.formats import export_mission
    from gtoc8gui.studies.telescope.files.opening import OpenedSolution
    from gtoc8gui.studies.telescope.verify.judge import verify_mission

    opened = open_for_judging(path, catalogue, scenario_path)
    verdict = opened.verdict
    if verdict.valid and isinstance(opened, OpenedSolution) and format == "gtoc8":
        verdict = verify_mission(opened.mission)  # the new lines are not the ones that were read
    print_written(export_mission(opened.mission, out, format))
    print_setting(opened.catalogue, opened.scenario.rules)
    print_verdict(verdict)
    if not verdict.valid:
        raise SystemExit(options.NOT_VALID)
