"""Times a first start: the window with no compiled kernels, as a user starts it.

xvfb-run -s "-screen 0 1280x800x24" python -m tests.benchmarks.first_start FOLDER [SECONDS]

FOLDER holds the cache and the settings, so a new one is a new computer, and gets a picture of each
stage. The example is played from when it is first drawn until it is verified.
"""

import os
import sys
import time
from pathlib import Path

BEGAN = time.perf_counter()
TICK_MS, PAINT_MS = 10, 400


def watch(window, folder, most_s):
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication

    compiler, told = window.workbench.compiler, set()
    last, stall = time.perf_counter(), 0.0

    def tell(what):
        nonlocal last, stall
        if what not in told:
            told.add(what)
            print(f"{time.perf_counter() - BEGAN:6.1f} s  {what}; longest stall {stall:.2f} s")
            window.screen().grabWindow(0).save(str(folder / f"{len(told):02}.png"))
            last, stall = time.perf_counter(), 0.0

    def tick():
        nonlocal last, stall
        stall, last = max(stall, time.perf_counter() - last), time.perf_counter()
        if "verified" in told and compiler.progress:
            tell(compiler.progress.stage)
        if last - BEGAN > most_s or (
            {"verified", "main study ready"} <= told and not compiler.progress
        ):
            tell("end")
            QApplication.exit(0)

    def first_drawn():
        tell("example drawn")
        if not window.session.document.shown:
            window.session.clock.toggle()

    def verified():
        window.session.clock.pause()
        tell("verified")

    window.workspace.drawn.connect(lambda: QTimer.singleShot(PAINT_MS, first_drawn))
    window.ready.connect(lambda: QTimer.singleShot(PAINT_MS, verified))
    compiler.main_study_ready.connect(lambda: tell("main study ready"))
    QTimer(window, interval=TICK_MS, timeout=tick).start()


def main():
    folder, most_s = Path(sys.argv[1]).resolve(), float([*sys.argv[2:], "inf"][0])
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("NUMBA_CACHE_DIR", "XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME"):
        os.environ[name] = str(folder / name.lower())
    from gtoc8gui import cli
    from gtoc8gui.gui import head_start

    start_ahead = head_start.HeadStart.__init__

    def start_ahead_and_watch(*arguments):
        """The window is imported only now, as in a real start."""
        start_ahead(*arguments)
        from gtoc8gui.gui.shell.main_window import MainWindow

        start = MainWindow.start
        MainWindow.start = lambda window, *rest: (
            start(window, *rest),
            watch(window, folder, most_s),
        )

    head_start.HeadStart.__init__ = start_ahead_and_watch
    del sys.argv[1:]
    cli.main()


if __name__ == "__main__":
    main()
