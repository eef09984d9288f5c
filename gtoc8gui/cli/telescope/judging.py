"""`gtoc8 verify` and `export` for the telescope, which also take solution files."""

from pathlib import Path

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.printing import as_json, print_json, print_table, print_verdict
from gtoc8gui.cli.telescope.inputs import load_catalogue, load_scenario, print_setting
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.study import MAIN_STUDY
from gtoc8gui.files.containers import Lister, list_members
from gtoc8gui.studies.telescope.files.opening import OpenedMission, OpenedSolution, open_mission
from gtoc8gui.studies.telescope.files.summary import THRUST_READINGS, margin_rows
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

Opened = OpenedMission | OpenedSolution


def open_for_judging(
    path: Path, catalogue: str | None, scenario_path: Path | None, lister: Lister = list_members
) -> Opened:
    if catalogue:
        load_catalogue(catalogue)  # a wrong path is an error even if the file is not needed
    scenario = load_scenario(scenario_path) if scenario_path else None
    opened = open_mission(path, catalogue, scenario, lister)
    if scenario and isinstance(opened, OpenedMission):
        raise InputError("a mission file holds its own rules, so leave out --scenario", path)
    return opened


def verify(opened: Opened, path: Path, in_json: bool, every_breach: bool) -> None:
    verdict, rules = opened.verdict, opened.scenario.rules
    if in_json:
        print_json(
            {
                "study": MAIN_STUDY,
                "valid": None if verdict.valid and verdict.unchecked else verdict.valid,
                "score_km": verdict.score_km,
                "breaches": [as_json(x) | {"message": x.message} for x in verdict.breaches],
                "unlisted_breaches": verdict.unlisted_breaches,
                "margins": [as_json(margin) for margin in verdict.margins],
                "thrust_model": verdict.thrust_model,
                "unchecked": verdict.unchecked,
                "catalogue": opened.catalogue.kind,
                "changed_rules": {key: getattr(rules, key) for key in rules.departures()},
            }
        )
    else:
        print_table(("Rule", "Nearest", "Limit", "Margin", "Craft", "MJD"), margin_rows(verdict))
        click.echo()
        print_setting(opened.catalogue, rules)
        click.echo(f"Thrust: {THRUST_READINGS[verdict.thrust_model]}")
        print_scored_verdict(verdict, every_breach)
    options.exit_unless(verdict.valid)
    if verdict.unchecked:
        raise InputError("to confirm it, give the catalogue with --catalogue FILE", path)


def export(opened: Opened, out: Path, format: str) -> None:
    from gtoc8gui.cli.writing import write_export
    from gtoc8gui.studies.telescope.study import STUDY

    verdict = opened.verdict
    if verdict.valid and isinstance(opened, OpenedSolution) and format == "gtoc8":
        verdict = verify_mission(opened.mission)  # the new lines are not the ones that were read
    write_export(STUDY, opened.mission, out, format)
    print_setting(opened.catalogue, opened.scenario.rules)
    print_scored_verdict(verdict)
    options.exit_unless(verdict.valid)


def print_scored_verdict(verdict: Verdict, every_breach: bool = False) -> None:
    print_verdict(verdict, every_breach, f"J = {verdict.score_km:,.0f} km")
