"""`gtoc8 verify`."""

from __future__ import annotations

import dataclasses
import json
import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gtoc8gui.cli import options
from gtoc8gui.core.errors import InputError

if TYPE_CHECKING:
    from gtoc8gui.studies.telescope.files.opening import OpenedMission, OpenedSolution
    from gtoc8gui.studies.telescope.verify.verdict import Breach, Margin


@click.command("verify")
@click.argument("path", type=options.PATH)
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
@click.option("--all", "every_breach", is_flag=True, help="List breaches past the first twenty.")
@options.rules_scenario
@options.catalogue
def command(
    path: Path, as_json: bool, every_breach: bool, scenario_path: Path | None, catalogue: str | None
) -> None:
    """Judge a mission file, or solution files in a folder or archive."""
    from gtoc8gui.cli.printing import print_setting, print_table, print_verdict
    from gtoc8gui.studies.telescope.files.summary import margin_rows

    opened = open_for_judging(path, catalogue, scenario_path)
    verdict = opened.verdict
    if as_json:
        click.echo(json.dumps(_as_json(opened), indent=2))
    else:
        print_table(("Rule", "Nearest", "Limit", "Margin", "Craft", "MJD"), margin_rows(verdict))
        click.echo()
        print_setting(opened.catalogue, opened.scenario.rules)
        click.echo(f"Thrust: fits best when {verdict.thrust_model} between lines")
        print_verdict(verdict, every_breach)
    if not verdict.valid:
        raise SystemExit(options.NOT_VALID)
    if verdict.unchecked:
        raise InputError("to confirm it, give the catalogue with --catalogue FILE", path)


def open_for_judging(
    path: Path, catalogue: str | None, scenario_path: Path | None
) -> OpenedMission | OpenedSolution:
    from gtoc8gui.studies.telescope.files.opening import OpenedMission, open_mission

    if catalogue:
        options.load_catalogue(catalogue)  # a wrong path is an error even if the file is not needed
    scenario = options.load_scenario(scenario_path) if scenario_path else None
    opened = open_mission(path, catalogue, scenario)
    if scenario and isinstance(opened, OpenedMission):
        raise InputError("a mission file holds its own rules, so leave out --scenario", path)
    return opened


def _as_json(opened: OpenedMission | OpenedSolution) -> dict[str, Any]:
    verdict, rules = opened.verdict, opened.scenario.rules
    return {
        "valid": None if verdict.valid and verdict.unchecked else verdict.valid,
        "score_km": verdict.score_km,
        "breaches": [_fields(breach) | {"message": str(breach)} for breach in verdict.breaches],
        "unlisted_breaches": verdict.unlisted_breaches,
        "margins": [_fields(margin) for margin in verdict.margins],
        "thrust_model": verdict.thrust_model,
        "unchecked": verdict.unchecked,
        "catalogue": opened.catalogue.kind,
        "changed_rules": {key: getattr(rules, key) for key in rules.departures()},
    }


def _fields(record: Breach | Margin) -> dict[str, Any]:
    """JSON has no NaN or infinity, so those become null."""
    return {
        key: None if isinstance(value, float) and not math.isfinite(value) else value
        for key, value in dataclasses.asdict(record).items()
    }
