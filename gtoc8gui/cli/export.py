"""`gtoc8 export`."""

from pathlib import Path

import click

from gtoc8gui.cli import options


@click.command("export")
@click.argument("path", metavar="MISSION", type=options.PATH)
@options.out
@click.option(
    "--format",
    type=options.FORMATS,
    default="gtoc8",
    show_default=True,
    help="gtoc8 is what design writes. Only the telescope has gif, and only a mapping mesh.",
)
@options.rules_scenario
@options.catalogue
def command(
    path: Path, out: Path, format: str, scenario_path: Path | None, catalogue: str | None
) -> None:
    """Write a mission as ephemerides, tables, a report and more.

    MISSION is a mission file, the folder of a design, or the telescope's solution files in a folder
    or archive. An invalid one is written too, with exit status 1.
    """
    if found := options.mission_of_another_study(path, catalogue=catalogue, scenario=scenario_path):
        from gtoc8gui.cli.printing import print_facts, print_verdict
        from gtoc8gui.cli.writing import write_export

        study, mission = found
        write_export(study, mission, out, format)
        print_facts(study.describe(mission))
        print_verdict(verdict := study.verify(mission))
        options.exit_unless(verdict.valid)
    else:
        from gtoc8gui.cli.telescope import judging

        judging.export(judging.open_for_judging(path, catalogue, scenario_path), out, format)
