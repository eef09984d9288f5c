"""Tasks for the tests of the worker. A spawned process has to be able to import them."""

import os
import signal
import subprocess
import sys
import time

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.settings import SearchSettings
from gtoc8gui.search.run import Run


def count_to(number, listener):
    for each in range(number):
        listener(each)
    return os.getpid()


def refuse(listener):
    raise InfeasibleError("the tank is too small")


def crash(listener):
    return 1 / 0


def hand_in_when_interrupted(listener):
    try:
        listener("waiting")
        time.sleep(600)
    except KeyboardInterrupt:
        return "the best so far"


def ignore_interrupts_and_start_a_child(listener):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    listener((os.getpid(), child.pid))
    time.sleep(600)


def _as_on_windows():
    """Any signal that os.kill sends ends the process, and there are no groups of processes."""
    sys.platform = "win32"
    os.kill = lambda pid, number: os._exit(number)


def search_in_parallel_on_windows(listener):
    run = Run(SearchSettings(), (), None, 2)
    _as_on_windows()

    def task(item):
        listener("waiting")
        time.sleep(600)

    try:
        run.map(task, [0])
    except KeyboardInterrupt:
        return "the best so far"


def ignore_interrupts_on_windows(listener):
    _as_on_windows()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    listener([os.getpid()])
    time.sleep(600)
