"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import multiprocessing


def main() -> None:
    multiprocessing.freeze_support()  # in a frozen build, this is where a worker turns off
    from gtoc8gui.cli.program import program

    program(prog_name="gtoc8")
