"""The window's start, playback, stalls, edits and memory, in software rendering at 1280x800.

    xvfb-run -s "-screen 0 1280x800x24" python tests/benchmarks/window.py [SOLUTION]

Without a path it opens reference_solution.tar.xz from beside GTOC8_CATALOGUE, or else the first
example. Each window runs in a process of its own, so that its start is timed from nothing. One is
started beforehand to fill the caches of bytecode, kernels and shaders.
"""

import contextlib
import os
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

PLAY_S = 5.0
STARTS = 9


def report(name, value, unit, goal="", note=""):
    print(f"{name:<52}{value:>8.1f} {unit:<9}{goal:<20}{note}".rstrip(), flush=True)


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


def start(path):
    """As the `gtoc8` command does. Returns the window, and when it was first shown and complete."""
    from gtoc8gui.cli import quicken_imports
    from gtoc8gui.cli.window import STUDIES_AT
    from gtoc8gui.gui.head_start import HeadStart

    quicken_imports()
    head_start = HeadStart(STUDIES_AT, path, None)
    from gtoc8gui.gui.app import make_application
    from gtoc8gui.gui.shell.main_window import MainWindow
    from gtoc8gui.gui.space.view import has_opengl
    from gtoc8gui.studies.registry import STUDIES

    make_application()
    window = MainWindow(STUDIES, has_opengl())
    window.ready.connect(window.warm_up)
    window.start(path, head_start)
    paints = count_paints(window.header)
    wait_until(lambda: paints.count)
    shown_s = time.time()
    wait_until(lambda: window.session.document.shown and window.space.canvas.world)
    window.repaint()
    return window, shown_s, time.time()


def time_playback(window):
    clock, canvas = window.session.clock, count_paints(window.space.canvas)
    for camera, panel in (
        ("Overview", "Mission"),
        ("Overview", "Plots"),
        ("Overview", "Spacecraft"),
        ("Follow the formation", "Triangle"),
    ):
        window.space.viewpoint.choose(camera)
        window.docks.open(panel.lower())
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
    window.docks.open("runs")
    search = session.document.scenario.search.model_copy(update={"effort": "quick"})
    session.document.change_scenario("Quick", search=search)
    session.clock.speed_days_s = 1.0
    session.clock.set(session.clock.start_mjd + 400)
    if playing:
        session.clock.play()
    wait(1)
    heart = QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    heart.timeout.connect(lambda: beats_s.append((time.monotonic(), time.thread_time())))
    previews = []
    session.stage.changed.connect(lambda: previews.append(session.stage.preview))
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
    report("  previews drawn", len(list(filter(None, previews))), "")
    for name, beats, goal in (
        ("Longest stall while it runs", beats_s[:while_running], "goal: 100 or less"),
        ("Longest stall as its mission is drawn", beats_s[while_running - 1 :], ""),
    ):
        wall_ms, cpu_ms = 1000 * np.diff(beats, axis=0).max(axis=0)
        report(name, wall_ms, "ms", goal, f"CPU {cpu_ms:.0f} ms")


def seconds_until(condition):
    started_s = time.monotonic()
    while not condition():
        wait(0.002)
    return time.monotonic() - started_s


def sample_edits(mission):
    """Of six observations spread over the mission: a day's move, and a swap to the next source."""
    import numpy as np

    from gtoc8gui.studies.telescope.model.edits import MoveObservation, SwapSource

    catalogue = mission.catalogue
    for index in np.linspace(0, len(mission.scored), 8, dtype=int)[1:-1].tolist():
        item = mission.scored[index]
        nearest = np.argsort(-np.abs(catalogue.directions @ item.direction))[1]
        yield MoveObservation(index, item.mjd + 1)
        yield SwapSource(index, int(catalogue.ids[nearest]))


def time_edit(window, edit):
    """Seconds until a forecast is painted, until it is final, and from asking to the proposal."""
    session, forecaster, editor = window.session, window.session.forecaster, window.session.editor
    session.selection.pick_observation(edit.index)
    wait(0.2)
    started_s, cpu_s = time.monotonic(), time.thread_time()
    forecaster.ask(edit)
    seconds_until(lambda: forecaster.outlook.forecast or forecaster.outlook.obstacle)
    window.docks.timeline.canvas.repaint()
    first_s, cpu_s = time.monotonic() - started_s, time.thread_time() - cpu_s
    final_s = first_s + seconds_until(lambda: forecaster.outlook.settled)
    shaded_s = final_s + seconds_until(lambda: forecaster.reach)
    forecaster.ask(None)
    editor.request(edit)
    flown_s = seconds_until(lambda: editor.proposal or not editor.pending)
    flown = editor.proposal is not None
    editor.reject()
    window.docks.open("mission")
    return first_s, cpu_s, final_s, shaded_s, flown_s if flown else None


def time_edits(window):
    """On the quick search's mission."""
    session = window.session
    session.clock.pause()
    window.docks.open("mission")
    search_s = min(run.seconds for run in session.runs.all)
    timed = [time_edit(window, edit) for edit in sample_edits(session.document.mission)]
    lines = (
        ("First forecast of an edit, painted", 1000, "ms", "goal: 100 or less"),
        ("  CPU of the window's thread", 1000, "ms", ""),
        ("Its last forecast", 1, "s", ""),
        ("  with the first of its reach shaded", 1, "s", ""),
        ("From asking for an edit to its proposal", 1, "s", f"goal: {search_s / 4:.1f} or less"),
    )
    for (name, scale, unit, goal), column in zip(lines, zip(*timed, strict=True), strict=True):
        values = [scale * seconds for seconds in column if seconds is not None]
        spread = f"median of {' '.join(f'{value:.3g}' for value in sorted(values))}"
        report(name, statistics.median(values), unit, goal, spread)


def time_cancel(window):
    session = window.session
    window.header.design.click()
    wait_until(lambda: session.runs.job.progress.fraction > 0.02 or not session.runs.running)
    started_s = time.monotonic()
    window.header.cancel.click()
    wait_until(lambda: not session.runs.running)
    report("Cancelling a search", time.monotonic() - started_s, "s", "goal: 2 or less")


def print_start(path):
    window, *times_s = start(path)
    print(*times_s)
    window.shut_down()


def measure(path):
    window = start(path)[0]
    wait(6)
    time_playback(window)
    time_search(window, playing=False)
    time_search(window, playing=True)
    time_edits(window)
    time_cancel(window)
    window.shut_down()
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    report("Peak memory of the window", peak_mb, "MB", "goal: 1000 or less")


def time_starts(paths, environment):
    starts_s = []
    for _ in range(STARTS):
        command, launched_s = [sys.executable, __file__, "--start", *paths], time.time()
        printed = subprocess.check_output(command, env=environment)
        starts_s.append([float(word) - launched_s for word in printed.split()])
    names = ("Window on screen", "  with the solution read, verified and drawn in 3D")
    for name, times_s in zip(names, zip(*starts_s, strict=True), strict=True):
        spread = f"median of {STARTS}, from {min(times_s):.1f} to {max(times_s):.1f}"
        report(name, statistics.median(times_s), "s", "goal: 4 or less", spread)


def main():
    if role := {"--start": print_start, "--measure": measure}.get("".join(sys.argv[1:2])):
        return role(Path(sys.argv[2]) if sys.argv[2:] else None)
    reference = Path(os.environ.get("GTOC8_CATALOGUE", "")).parent / "reference_solution.tar.xz"
    paths = sys.argv[1:] or [str(reference)] * reference.exists()
    subject = Path(paths[0]).name if paths else "the first example"
    print(f"Opening {subject}; load average {os.getloadavg()[0]:.1f}", flush=True)
    with tempfile.TemporaryDirectory() as home:
        folders = {f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")}
        environment = os.environ | folders | {"LIBGL_ALWAYS_SOFTWARE": "1"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an install has its bytecode
        warming = ["-m", "gtoc8gui", *paths, "--screenshot", f"{home}/first.png"]
        subprocess.run([sys.executable, *warming], env=environment, check=True)
        time_starts(paths, environment)
        timed = [__file__, "--measure", *paths]
        return subprocess.run([sys.executable, *timed], env=environment, check=True).returncode


if __name__ == "__main__":
    sys.exit(main())
