"""The window's start, playback, stalls, edits and memory, in software rendering at 1280x800.

    xvfb-run -s "-screen 0 1280x800x24" python tests/benchmarks/window.py [SOLUTION]

Without a path it opens reference_solution.tar.xz from beside GTOC8_CATALOGUE, or else the first
example. The window runs in a process of its own, so that its start is timed from nothing. It is
started once beforehand to fill the caches of kernels and shaders.
"""

import contextlib
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PLAY_S = 5.0


def report(name, value, unit, goal="", cpu=""):
    """`cpu` is the processor time behind the figure, which other programs hardly change."""
    print(f"{name:<52}{value:>8.1f} {unit:<9}{goal:<20}{cpu}".rstrip(), flush=True)


def wait(seconds):
    from PySide6.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    QTimer.singleShot(round(1000 * seconds), loop.quit)
    loop.exec()


def wait_until(condition):
    while not condition():
        wait(0.01)


def count_paints(widget):
    from PySide6.QtCore import QEvent, QObject

    class Counter(QObject):
        count = 0

        def eventFilter(self, watched, event):
            self.count += event.type() == QEvent.Type.Paint
            return False

    counter = Counter(widget)
    widget.installEventFilter(counter)
    return counter


def time_start(path, started_s):
    from gtoc8gui.gui.app import make_application
    from gtoc8gui.gui.shell.main_window import MainWindow
    from gtoc8gui.gui.space.view import has_opengl

    def reached(name, goal=""):
        report(name, time.time() - started_s, "s", goal, f"CPU {time.process_time():.1f} s")

    make_application()
    window = MainWindow(has_opengl())
    window.ready.connect(window.warm_up)
    first, canvas = count_paints(window.header), count_paints(window.space.canvas)
    window.start(path)
    wait_until(lambda: first.count)
    reached("Window on screen", "goal: 4 or less")
    wait_until(lambda: window.session.document.study)
    reached("  with the mission read, verified and drawn")
    wait_until(lambda: window.space.canvas.world)
    window.repaint()
    reached("  with VTK's Earth and trajectories")
    wait(6)
    return window, canvas


def time_playback(window, canvas):
    clock = window.session.clock
    for camera, panel in (
        ("Overview", "Mission"),
        ("Overview", "Plots"),
        ("Follow the formation", "Triangle"),
    ):
        window.space.viewpoint.choose(camera)
        window.docks.open(panel)
        clock.set(clock.start_mjd)
        clock.speed_days_s = (clock.end_mjd - clock.start_mjd) / (PLAY_S + 0.5)
        wait(0.6)
        before, started_s, cpu_s = canvas.count, time.monotonic(), time.process_time()
        clock.play()
        wait(PLAY_S)
        clock.pause()
        rate = (canvas.count - before) / (time.monotonic() - started_s)
        cpu = f"CPU {1000 * (time.process_time() - cpu_s) / (canvas.count - before):.0f} ms a frame"
        report(f"Playback: {camera}, {panel} panel", rate, "frames/s", "goal: 20 or more", cpu)


def time_search(window, playing):
    """From the press of Design until its mission is drawn, with the Runs panel open."""
    import numpy as np
    import psutil
    from PySide6.QtCore import Qt, QTimer

    session, beats_s = window.session, []
    window.space.viewpoint.choose("Overview")
    window.docks.open("Runs")
    search = session.document.scenario.search.model_copy(update={"effort": "quick"})
    session.document.change_scenario("Quick", search=search)
    session.clock.speed_days_s = 1.0
    session.clock.set(session.clock.start_mjd + 400)
    if playing:
        session.clock.play()
    wait(1)
    heart = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats_s.append((time.monotonic(), time.thread_time())))
    heart.start()
    window.header.design.click()
    worker_mb = 0.0
    while worker := session.runs.job.worker:
        with contextlib.suppress(psutil.Error):
            if worker.pid:
                worker_mb = max(worker_mb, psutil.Process(worker.pid).memory_info().rss / 2**20)
        wait(0.2)
    while_running = sum(wall_s < session.runs.all[-1].ended_s for wall_s, _ in beats_s)
    wait(3)
    heart.stop()
    run = session.runs.all[-1]
    report(f"A quick search ({run.state}){' during playback' * playing}", run.seconds, "s")
    report("  memory of its process", worker_mb, "MB")
    for name, beats, goal in (
        ("Longest stall while it runs", beats_s[:while_running], "goal: 100 or less"),
        ("Longest stall as its mission is drawn", beats_s[while_running - 1 :], ""),
    ):
        wall_ms, cpu_ms = 1000 * np.diff(beats, axis=0).max(axis=0)
        report(name, wall_ms, "ms", goal, f"CPU {cpu_ms:.0f} ms")


def time_edit_and_cancel(window):
    from gtoc8gui.model.edits import RemoveObservation

    session = window.session
    session.clock.pause()
    before, started_s = session.document.mission, time.monotonic()
    session.editor.request(RemoveObservation(len(before.observations) - 3))
    wait_until(lambda: not session.editor.pending)
    outcome = "refused" if session.document.mission is before else "flown"
    seconds = time.monotonic() - started_s
    report(f"Removing an observation ({outcome})", seconds, "s", "goal: 15 or less")

    window.header.design.click()
    wait_until(lambda: session.runs.job.progress.fraction > 0.02 or not session.runs.running)
    started_s = time.monotonic()
    window.header.cancel.click()
    wait_until(lambda: not session.runs.running)
    report("Cancelling a search", time.monotonic() - started_s, "s", "goal: 2 or less")


def measure(path, started_s):
    window, canvas = time_start(path, started_s)
    time_playback(window, canvas)
    time_search(window, playing=False)
    time_search(window, playing=True)
    time_edit_and_cancel(window)
    window.shut_down()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report("Peak memory of the window", peak_mb, "MB", "goal: 1000 or less")


def main():
    if sys.argv[1:2] == ["--child"]:
        return measure(Path(sys.argv[3]) if sys.argv[3:] else None, float(sys.argv[2]))
    reference = Path(os.environ.get("GTOC8_CATALOGUE", "")).parent / "reference_solution.tar.xz"
    paths = sys.argv[1:] or [str(reference)] * reference.exists()
    subject = Path(paths[0]).name if paths else "the first example"
    print(f"Opening {subject}; load average {os.getloadavg()[0]:.1f}", flush=True)
    with tempfile.TemporaryDirectory() as home:
        folders = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        environment = os.environ | folders | {"LIBGL_ALWAYS_SOFTWARE": "1"}
        warming = ["-m", "gtoc8gui", *paths, "--screenshot", f"{home}/first.png"]
        subprocess.run([sys.executable, *warming], env=environment, check=True)
        timed = [__file__, "--child", str(time.time()), *paths]
        return subprocess.run([sys.executable, *timed], env=environment, check=True).returncode


if __name__ == "__main__":
    sys.exit(main())
