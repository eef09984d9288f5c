"""The command line. Commands import what they need when they run, so that `--help` is instant."""

import atexit
import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from gtoc8gui.cli.statuses import leave_without_verdict


def quicken_imports() -> None:
    gc.set_threshold(100_000)  # by default, collecting takes a fifth of the time of the imports
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we use no more, and idle ones spin
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # it would ask every package for some


@contextmanager
def without_collecting() -> Iterator[None]:
    """For loading libraries, which leaves many objects and no garbage."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def main() -> None:
    quicken_imports()
    atexit.register(gc.freeze)  # or Python's last collections would take a quarter of a second
    if getattr(sys, "frozen", False):
        import multiprocessing

        multiprocessing.freeze_support()  # this is where a worker turns off
    try:
        from gtoc8gui.cli.program import program
    except (KeyboardInterrupt, Exception) as error:  # such as from a broken install
        leave_without_verdict(error)
    program(prog_name="gtoc8")
