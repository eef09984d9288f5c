"""The `gtoc8` command: its subcommands, and how errors become a message and an exit status."""

import difflib
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from gtoc8gui import __version__
from gtoc8gui.cli import bodies, campaign, design, export, shape, statuses, verify, window
from gtoc8gui.cli.telescope import catalogue
from gtoc8gui.core.errors import InfeasibleError, InputError

_LIKENESS = 0.7
"""Of a misspelt command, by difflib's measure. No preset's name comes as near to one."""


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

    def list_commands(self, ctx: click.Context) -> list[str]:
        """As they were added, and not by name."""
        return list(self.commands)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A command may follow `--catalogue FILE`. Without any, the window opens."""
        with _errors_as_statuses():
            if len(args) > 2 and args[0] == "--catalogue" and args[2] in self.commands:
                args = [*args[2:], *args[:2]]
            elif not args or args[0] not in (*self.commands, "--help", "-h", "--version"):
                self._refuse_misspelt(args[0] if args else "")
                args = ["open", *args]
            return super().parse_args(ctx, args)

    def _refuse_misspelt(self, word: str) -> None:
        close = difflib.get_close_matches(word, self.commands, 1, _LIKENESS)
        if close and word.isalpha() and not os.path.exists(word):  # noqa: PTH110 - it never raises
            raise InputError(
                f"no such command, file or folder; did you mean `gtoc8 {close[0]}`?", word
            )

    def invoke(self, ctx: click.Context) -> Any:
        with _errors_as_statuses():
            return super().invoke(ctx)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="gtoc8 %(version)s")
def program() -> None:
    """Design space missions with many targets, first of all the radio telescope of GTOC8.

    Without a command, `gtoc8 [PATH]` opens the window. Without a window:

    \b
      gtoc8 design --out DIR             the telescope
      gtoc8 design mars-2020 --out DIR   a transfer to a planet
      gtoc8 design phobos --out DIR      a swarm that maps a moon

    Exit status: 0 done or valid; 1 invalid, or no mission found; 2 unusable input; 3 gtoc8
    itself failed.
    """


for module in (window, design, verify, export, campaign, catalogue, bodies, shape):
    program.add_command(module.command)
