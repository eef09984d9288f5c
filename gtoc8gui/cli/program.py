"""The `gtoc8` command: its subcommands, and how errors become a message and an exit status."""

from typing import Any

import click

from gtoc8gui import __version__
from gtoc8gui.cli import design, export, verify, window
from gtoc8gui.cli.options import NOT_VALID, UNUSABLE_INPUT
from gtoc8gui.cli.telescope import campaign, catalogue
from gtoc8gui.core.errors import InfeasibleError, InputError


class _Program(click.Group):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        """A command may follow `--catalogue FILE`. Without any, the window opens."""
        if len(args) > 2 and args[0] == "--catalogue" and args[2] in self.commands:
            args = [*args[2:], *args[:2]]
        elif not args or args[0] not in (*self.commands, "--help", "-h", "--version"):
            args = ["open", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(UNUSABLE_INPUT)
        except OSError as error:
            if error.filename is None:
                raise
            click.echo(f"Error: {error.filename}: {error.strerror}", err=True)
            ctx.exit(UNUSABLE_INPUT)
        except InfeasibleError as error:
            click.echo(f"No mission: {error}", err=True)
            ctx.exit(NOT_VALID)


@click.group(cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="gtoc8 %(version)s")
def program() -> None:
    """Design space missions with many targets, first of all the radio telescope of GTOC8.

    Without a command, `gtoc8 [PATH]` opens the window.

    Exit status: 0 done or valid; 1 invalid, or no mission found; 2 unusable input.
    """


for module in (window, design, verify, export, catalogue, campaign):
    program.add_command(module.command)
