"""How soon coverage follows a change by hand, and how the moon turns, in software rendering.

xvfb-run -s "-screen 0 1280x800x24" python -m tests.benchmarks.mapping_window [MISSION]

Times run from the mouse's event until the whole window is painted.
"""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.window import report, start, wait

CHANGES, FRAMES = 7, 30


def time_change(window, name, acts):
    from tests.gui.driving import wait as wait_ms

    forecasts_s, wholes_s, cpus_s, errors = [], [], [], []
    for act in acts:
        wait(0.4)
        began_s, cpu_s = time.perf_counter(), time.process_time()
        act()
        window.header.repaint()
        forecasts_s.append(time.perf_counter() - began_s)
        forecast = window.session.forecast_percent
        while window.session.forecast_percent is not None:
            wait_ms(4)
        wait_ms(0)  # in which Qt paints
        wholes_s.append(time.perf_counter() - began_s)
        cpus_s.append(time.process_time() - cpu_s)
        errors.append(abs(forecast - window.session.document.mission.coverage_percent))
    for what, times_s in (("forecast", forecasts_s), ("whole mesh, verified and drawn", wholes_s)):
        worst = f"worst {1000 * max(times_s):.0f}"
        report(f"{name}: {what}", 1000 * statistics.median(times_s), "ms", worst)
    report(f"{name}: CPU of all threads", 1000 * statistics.median(cpus_s), "ms")
    report(f"{name}: the forecast's worst error", 100 * max(errors), "0.01 points")


def time_frames(window, name, change):
    times_s, cpu_s = [], time.process_time()
    for _ in range(FRAMES):
        began_s = time.perf_counter()
        change()
        window.space.canvas.repaint()
        times_s.append(time.perf_counter() - began_s)
    cpu = f"CPU {1000 * (time.process_time() - cpu_s) / FRAMES:.0f} ms a frame"
    report(name, 1 / statistics.median(times_s), "frames/s", cpu)


def main():
    from gtoc8gui.studies.registry import STUDIES
    from tests.gui import driving as user

    window, *_ = start(Path(sys.argv[1]) if sys.argv[1:] else STUDIES["mapping"].example_paths()[0])
    user.settle(window)
    wait(2)
    print(f"{len(window.session.document.mission.case.shape.faces):,} facets")
    time_frames(window, "Turning the moon", lambda: window.space.viewpoint.turn(3, 0))
    panel, aim = user.open_panel(window, "Swarm"), window.session.aim_of(0)
    places = [panel.plane.to_px(aim.right_km, aim.up_km + 4 * k + 4) for k in range(CHANGES)]
    time_change(window, "Aiming", [lambda x=x: user.click(panel.plane, x) for x in places])
    time_change(window, "Adding", [lambda: user.click(panel.adding)] * 3)
    time_change(window, "Removing", [lambda: user.click(panel.removing)] * 3)
    window.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")})
        main()
