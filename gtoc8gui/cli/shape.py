"""`gtoc8 shape`."""

from pathlib import Path

import click

from gtoc8gui.cli import options


@click.command("shape")
@click.argument("source", metavar="FILE|download")
@click.option(
    "--scenario",
    "scenario_path",
    type=options.PATH,
    metavar="FILE.toml",
    help="A mapping scenario, which says what moon it is.  [default: Phobos]",
)
def command(source: str, scenario_path: Path | None) -> None:
    """Check or download a moon's shape model, for a mapping.

    A FILE is read as a mapping would read it, with a note on what had to be mended. `download`
    fetches and keeps the real Phobos, by P. Thomas.
    """
    from gtoc8gui.cli.printing import print_facts
    from gtoc8gui.files.scenario_file import read_scenario_of
    from gtoc8gui.studies.mapping.files.shapes import reading
    from gtoc8gui.studies.mapping.model.summary import shape_facts
    from gtoc8gui.studies.mapping.study import STUDY

    scenario = read_scenario_of(STUDY, scenario_path) if scenario_path else STUDY.scenario_model()
    path = reading.download_phobos() if source == "download" else Path(source)
    print_facts(shape_facts(reading.read_shape(path, scenario)))
    if source == "download":
        click.echo('To map it, put shape = "downloaded" under [target] in the scenario.')
