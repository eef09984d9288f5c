"""The `gtoc8` command: its subcommands, and how errors become a message and an exit status."""

import io
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from gtoc8gui import __version__
from gtoc8gui.cli import bodies, campaign, design, export, shape, statuses, verify, window
from gtoc8gui.cli.telescope import catalogue
from gtoc8gui.core.errors import InfeasibleError, InputError


@contextmanager
def _errors_as_statuses() -> Iterator[None]:
    """Left to itself, click ends Ctrl-C, a closed pipe and any fault with 1, which is a verdict."""
    try:
        yield
    except (click.ClickException, click.exceptions.Exit):
        raise
    except InputError as error:
        statuses.leave(statuses.UNUSABLE_INPUT, f"Error: {error}")
    except InfeasibleError as error:
        statuses.leave(statuses.NOT_VALID, f"No mission: {error}")
    except (KeyboardInterrupt, Exception) as error:
        if isinstance(error, OSError) and error.filename is not None:
            statuses.leave(statuses.UNUSABLE_INPUT, f"Error: {error.filename}: {error.strerror}")
        statuses.leave_without_verdict(error)


class _Program(click.Group):
    def main(self, *arguments: Any, **named: Any) -> Any:
        """Windows redirects output in its code page, which lacks the letters of many names."""
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        return super().main(*arguments, **named)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A command may follow `--catalogue FILE`. Without any, the window opens."""
        if len(args) > 2 and args[0] == "--catalogue" and args[2] in self.commands:
            args = [*args[2:], *args[:2]]
        elif not args or args[0] not in (*self.commands, "--help", "-h", "--version"):
            args = ["open", *args]
        with _errors_as_statuses():
            return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        with _errors_as_statuses():
            return super().invoke(ctx)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="gtoc8 %(version)s")
def program() -> None:
    """Design space missions with many targets, first of all the radio telescope of GTOC8.

    Without a command, `gtoc8 [PATH]` opens the window.

    Exit status: 0 done or valid; 1 invalid, or no mission found; 2 unusable input; 3 gtoc8
    itself failed.
    """


for module in (window, design, verify, export, catalogue, campaign, shape, bodies):
    program.add_command(module.command)
