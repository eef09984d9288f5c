"""`gtoc8 bodies`."""

from collections.abc import Callable
from typing import Any

import click

from gtoc8gui.cli.options import QuietRange
from gtoc8gui.core.errors import InputError


def _between(flag: str, what: str) -> Callable[[Any], Any]:
    ends = QuietRange(click.FloatRange(0, 1e6))
    return click.option(flag, type=ends, nargs=2, metavar="LEAST MOST", help=f"Filter by {what}.")


@click.command("bodies")
@click.argument("source", metavar="FILE|practice")
@click.option("--find", "word", default="", metavar="TEXT", help="A name or number, or a part.")
@_between("--diameter-km", "size")
@_between("--axis-au", "semi-major axis")
@_between("--eccentricity", "eccentricity")
@_between("--inclination-deg", "inclination")
@click.option(
    "--most",
    type=QuietRange(click.IntRange(0)),
    metavar="N",
    default=20,
    help="Rows to list.  [default: 20]",
)
def command(source: str, word: str, most: int, **ranges: tuple[float, float] | None) -> None:
    """List the asteroids and comets of a catalogue, for a transfer."""
    import numpy as np

    from gtoc8gui.cli.printing import print_table
    from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
    from gtoc8gui.studies.transfer.model.small_bodies.catalogue import LISTING_HEADINGS
    from gtoc8gui.studies.transfer.model.small_bodies.settings import BodyFilter

    for key, ends in ranges.items():
        if ends and not ends[0] <= ends[1]:
            raise InputError(f"--{key.replace('_', '-')} needs the least and then the most")
    catalogue = catalogue_at(source)
    bodies = catalogue.bodies
    rows = bodies.matching(word) if word else np.arange(len(bodies))
    rows = rows[bodies.passing(BodyFilter(**ranges))[rows]]
    click.echo("\n".join([catalogue.summary, *catalogue.warnings, ""]))
    if listing := bodies[rows[:most]].listing():
        print_table(LISTING_HEADINGS, ([text for text, _ in row] for row in listing))
    click.echo(f"Listed {len(listing):,} of {len(rows):,}.")
