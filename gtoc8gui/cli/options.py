"""Options and inputs that several commands share."""

from __future__ import annotations

import contextlib
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gtoc8gui.core.errors import InputError

if TYPE_CHECKING:
    from gtoc8gui.studies.telescope.model.catalogue import Catalogue
    from gtoc8gui.studies.telescope.model.scenario import Scenario

NOT_VALID, UNUSABLE_INPUT = 1, 2

# Spelt out, because importing them would load numpy and pydantic. A test keeps them true.
STRATEGIES = ("polar-ring", "act-isas", "tsinghua", "glasgow-jena", "target-formation")
EFFORTS = ("quick", "standard", "thorough")
FORMATS = ("gtoc8", "oem", "csv", "pdf", "gif")

PATH = click.Path(path_type=Path, readable=False)

catalogue = click.option(
    "--catalogue", metavar="FILE", help='The sources: a file, "official" or "practice".'
)
out = click.option("--out", type=PATH, required=True, metavar="DIR", help="The folder to write.")
scenario = click.argument("scenario_path", metavar="[SCENARIO.toml]", type=PATH, required=False)
effort = click.option("--effort", type=click.Choice(EFFORTS), help="[default: standard]")
seed = click.option(
    "--seed",
    type=click.IntRange(0, 2**31 - 1),
    metavar="N",
    help="The same seed gives the same mission.  [default: 0]",
)
workers = click.option(
    "--workers", type=click.IntRange(1, 256), metavar="N", help="Cores to use.  [default: up to 8]"
)
rules_scenario = click.option(
    "--scenario",
    "scenario_path",
    type=PATH,
    metavar="FILE.toml",
    help="Take the rules for solution files from this scenario.",
)


def load_scenario(path: Path | None, **search: object) -> Scenario:
    """A file or a preset's name, with any of strategy, effort and seed that were given."""
    from gtoc8gui.studies.telescope.files.scenario_file import preset_paths, read_scenario
    from gtoc8gui.studies.telescope.model.scenario import Scenario
    from gtoc8gui.studies.telescope.search.registry import SETTINGS_MODELS

    presets = {Path(preset.stem): preset for preset in preset_paths()}
    if path in presets and not path.is_file():
        path = presets[path]
    loaded = read_scenario(path, SETTINGS_MODELS) if path else Scenario()
    given = {key: value for key, value in search.items() if value is not None}
    return loaded.model_copy(update={"search": loaded.search.model_copy(update=given)})


def load_catalogue(*choices: str | None) -> Catalogue:
    """The official one is kept, so that the missions made with it can be verified later."""
    from gtoc8gui.studies.telescope.files.catalogue.store import keep_if_official, usual_reading

    reading = usual_reading(*choices)
    for note in reading.notes:
        click.echo(f"Note: {note}", err=True)
    with contextlib.suppress(InputError):  # a read-only home is no reason to stop
        keep_if_official(reading.catalogue)
    return reading.catalogue
