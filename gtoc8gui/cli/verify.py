"""`gtoc8 verify`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gtoc8gui.cli import options, without_collecting
from gtoc8gui.cli.statuses import UNUSABLE_INPUT

if TYPE_CHECKING:
    from gtoc8gui.studies.registry import AnyStudy


@click.command("verify")
@click.argument("path", metavar="MISSION", type=options.PATH)
@click.option("--json", "in_json", is_flag=True, help="Print one JSON object.")
@click.option("--all", "every_breach", is_flag=True, help="List breaches past the first twenty.")
@options.rules_scenario
@options.catalogue
@without_collecting()
def command(
    path: Path, in_json: bool, every_breach: bool, scenario_path: Path | None, catalogue: str | None
) -> None:
    """Judge a mission against its rules.

    MISSION is a mission file, the folder of a design, or the telescope's solution files in a folder
    or archive.
    """
    from gtoc8gui.files.containers import unpacking_ahead

    sys.setswitchinterval(0.0005)  # the thread that unpacks waits this long for each block
    lister = unpacking_ahead(path)  # while the libraries load
    if found := options.mission_of_another_study(path, catalogue=catalogue, scenario=scenario_path):
        _verify(*found, in_json, every_breach)
    else:
        from gtoc8gui.cli.telescope import judging

        opened = judging.open_for_judging(path, catalogue, scenario_path, lister)
        judging.verify(opened, path, in_json, every_breach)


def _verify(study: AnyStudy, mission: Any, in_json: bool, every_breach: bool) -> None:
    from gtoc8gui.cli.printing import as_json, print_facts, print_json, print_margins, print_verdict
    from gtoc8gui.core.checks import Checklist

    verdict = study.verify(mission)
    assert isinstance(verdict, Checklist)
    if in_json:
        print_json(
            {
                "study": study.name,
                "valid": None if verdict.valid and verdict.unchecked else verdict.valid,
                "breaches": [as_json(x) | {"message": x.message} for x in verdict.breaches],
                "margins": [as_json(check) for check in verdict.margins],
                "unchecked": verdict.unchecked,
            }
        )
    else:
        print_margins(verdict)
        click.echo()
        print_facts(study.describe(mission))
        print_verdict(verdict, every_breach)
    options.exit_unless(verdict.valid)
    if verdict.unchecked:
        raise SystemExit(UNUSABLE_INPUT)
