"""The telescope's inputs, as the options choose them."""

import contextlib
from pathlib import Path

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.printing import print_note
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.telescope.files.catalogue.store import (
    describe_catalogue,
    keep_if_official,
    usual_reading,
)
from gtoc8gui.studies.telescope.files.summary import describe_rules
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario


def load_scenario(path: Path | None, **search: object) -> Scenario:
    scenario = options.load_scenario(path, **search)
    if not isinstance(scenario, Scenario):
        raise InputError("a telescope scenario is needed here", path)
    return scenario


def load_catalogue(*choices: str | None) -> Catalogue:
    """The official one is kept, so that the missions made with it can be verified later."""
    reading = usual_reading(*choices)
    for note in reading.notes:
        print_note(note)
    with contextlib.suppress(InputError):  # a read-only home is no reason to stop
        keep_if_official(reading.catalogue)
    return reading.catalogue


def print_setting(catalogue: Catalogue, rules: Rules) -> None:
    click.echo(f"Sky: {describe_catalogue(catalogue)}")
    click.echo(f"Rules: {describe_rules(rules)}")
