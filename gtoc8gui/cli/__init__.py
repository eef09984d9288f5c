"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import gc
import multiprocessing


def main() -> None:
    multiprocessing.freeze_support()  # in a frozen build, this is where a worker turns off
    gc.set_threshold(100_000)  # by default, collecting takes a fifth of the time of the imports
    from gtoc8gui.cli.program import program

    program(prog_name="gtoc8")
