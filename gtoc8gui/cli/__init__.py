"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import gc
import multiprocessing
import os

from gtoc8gui.cli.statuses import leave_without_verdict


def quicken_imports() -> None:
    gc.set_threshold(100_000)  # by default, collecting takes a fifth of the time of the imports
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we use no more, and idle ones spin


def main() -> None:
    quicken_imports()
    multiprocessing.freeze_support()  # in a frozen build, this is where a worker turns off
    try:
        from gtoc8gui.cli.program import program
    except (KeyboardInterrupt, Exception) as error:  # such as from a broken install
        leave_without_verdict(error)
    program(prog_name="gtoc8")
