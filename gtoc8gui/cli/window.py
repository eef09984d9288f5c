"""`gtoc8 [PATH]`."""

import contextlib
import os
import sys
from pathlib import Path

import click

from gtoc8gui.cli import options
from gtoc8gui.cli.presets import example_named, no_such_preset, preset_named
from gtoc8gui.core.errors import InputError

STUDIES_AT = "gtoc8gui.studies.registry:STUDIES"
_WITHOUT_WINDOW = "`gtoc8 design --out DIR` designs a mission without one."


@click.command("open")
@click.argument("path", type=options.PATH, required=False)
@options.catalogue
@click.option(
    "--screenshot", type=options.PATH, metavar="FILE.png", help="Save the window once drawn; exit."
)
def command(path: Path | None, catalogue: str | None, screenshot: Path | None) -> None:
    """Open the window, on a mission or scenario if given.

    PATH is a mission file, the folder of a design, a scenario, or the telescope's solution files or
    catalogue. The name of a preset opens its solved example, if it has one.
    """
    if path and not os.path.exists(path):  # noqa: PTH110 - it never raises
        if (bundled := example_named(str(path)) or preset_named(str(path))) is None:
            raise no_such_preset(path, "file, folder or preset")
        path = bundled
    if not _has_display():
        raise InputError(f"there is no display for the window. {_WITHOUT_WINDOW}")
    from gtoc8gui.gui.head_start import HeadStart

    given = Path(catalogue) if catalogue else None
    with contextlib.closing(HeadStart(STUDIES_AT, path, given)) as head_start:
        try:
            from gtoc8gui.gui.app import run_window
        except ImportError as error:
            advice = f"docs/installing.md lists the libraries it needs. {_WITHOUT_WINDOW}"
            raise InputError(f"the window cannot load ({error}); {advice}") from None
        from gtoc8gui.studies.registry import STUDIES

        sys.exit(run_window(STUDIES, path, given, screenshot, head_start))


def _has_display() -> bool:
    names = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, names))
