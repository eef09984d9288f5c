"""`gtoc8 shape`."""

from pathlib import Path

import click

from gtoc8gui.cli import options
from gtoc8gui.core.errors import InputError


@click.command("shape")
@click.argument("path", metavar="[FILE]", type=options.PATH, required=False)
@click.option("--download", is_flag=True, help="Fetch and keep the real Phobos, by P. Thomas.")
@click.option(
    "--scenario",
    "scenario_path",
    type=options.PATH,
    help="A mapping scenario, which says what moon it is.  [default: Phobos]",
)
def command(path: Path | None, download: bool, scenario_path: Path | None) -> None:
    """Read a moon's shape model as a mapping would, and say what was mended."""
    from gtoc8gui.cli.printing import print_facts
    from gtoc8gui.files.scenario_file import read_scenario_of
    from gtoc8gui.studies.mapping.files.shapes import reading
    from gtoc8gui.studies.mapping.model.summary import shape_facts
    from gtoc8gui.studies.mapping.study import STUDY

    if download == (path is not None):
        raise InputError("give either a shape model's file or --download")
    scenario = read_scenario_of(STUDY, scenario_path) if scenario_path else STUDY.scenario_model()
    print_facts(shape_facts(reading.read_shape(path or reading.download_phobos(), scenario)))
    if download:
        click.echo('To map it, put shape = "downloaded" under [target] in the scenario.')
