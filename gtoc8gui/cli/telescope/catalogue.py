"""`gtoc8 catalogue`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import click

from gtoc8gui.cli import options

if TYPE_CHECKING:
    from gtoc8gui.studies.telescope.files.catalogue.reading import AngleUnit, Frame
    from gtoc8gui.studies.telescope.model.catalogue import Catalogue


@click.group("catalogue", invoke_without_command=True)
@options.catalogue
@click.pass_context
def command(context: click.Context, catalogue: str | None) -> None:
    """Show, import or download the telescope's sources."""
    context.obj = catalogue
    if context.invoked_subcommand is None:
        context.invoke(show)


@command.command()
@click.option("--sources", is_flag=True, help="List every source too.")
@options.catalogue
@click.pass_obj
def show(outer_choice: str | None, sources: bool, catalogue: str | None) -> None:
    """Say which catalogue is the usual one."""
    from gtoc8gui.cli.telescope.inputs import load_catalogue

    sky = load_catalogue(catalogue, outer_choice)
    _describe(sky)
    if sources:
        click.echo(f"{'id':>9} {'RA (deg)':>11} {'Dec (deg)':>11}")
        for source_id, ra, dec in zip(sky.ids.tolist(), sky.ra_deg, sky.dec_deg, strict=True):
            name = "".join(filter(str.isprintable, sky.name(source_id)))
            click.echo(f"{source_id:9} {ra:11.6f} {dec:11.6f}  {name}".rstrip())


@command.command("import")
@click.argument("path", metavar="FILE", type=options.PATH)
@click.option(
    "--frame",
    type=click.Choice(["ecliptic", "equatorial", "b1950", "galactic"]),
    help="The frame of the file's angles. By default the one it declares, or else ecliptic.",
)
@click.option(
    "--unit",
    type=click.Choice(["deg", "hour", "rad"]),
    help="The unit of the angles, whatever the file says; hour is for right ascension only.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="ROLE=COLUMN",
    help="The heading or number of the column for ra, dec, id or name, such as ra=RAJ2000.",
)
@click.option("--encoding", help="Of a file that is not Unicode, such as cp1250.")
def import_(
    path: Path,
    frame: Frame | None,
    unit: AngleUnit | None,
    columns: tuple[str, ...],
    encoding: str | None,
) -> None:
    """Read a catalogue and make it the usual one."""
    from gtoc8gui.studies.telescope.files.catalogue.reading import inspect_catalogue
    from gtoc8gui.studies.telescope.files.catalogue.store import remember_catalogue

    if not all("=" in choice for choice in columns):
        raise click.BadParameter("write it as ROLE=COLUMN, such as ra=2", param_hint="--column")
    chosen = dict(choice.split("=", 1) for choice in columns)
    reading = inspect_catalogue(path, frame, encoding, chosen, unit)
    remember_catalogue(reading.catalogue)
    _describe(reading.catalogue)
    for note in reading.notes:
        click.echo(f"Note: {note}")


@command.command()
def download() -> None:
    """Fetch the official catalogue and make it the usual one."""
    from gtoc8gui.studies.telescope.files.catalogue.store import download_official

    _describe(download_official())


@command.command()
def forget() -> None:
    """Go back to the practice sky."""
    from gtoc8gui.cli.telescope.inputs import load_catalogue
    from gtoc8gui.studies.telescope.files.catalogue.store import forget_catalogue

    forget_catalogue()
    _describe(load_catalogue())


def _describe(catalogue: Catalogue) -> None:
    from gtoc8gui.studies.telescope.files.catalogue.store import describe_catalogue

    click.echo(f"{len(catalogue):,} sources: {describe_catalogue(catalogue)}")
    click.echo(f"Digest: {catalogue.digest}")
