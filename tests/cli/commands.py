from click.testing import CliRunner

from gtoc8gui.cli.program import program


def gtoc8(*arguments):
    """Run a command in this process."""
    return CliRunner().invoke(program, list(map(str, arguments)), catch_exceptions=False)
