"""The time from a change of scenario to its 500 x 500 porkchop painted, contours included.

xvfb-run -s "-screen 0 1280x800x24" python -m tests.benchmarks.porkchop
"""

import os
import statistics
import tempfile
import time
from datetime import date, timedelta

from tests.benchmarks.window import report, start, wait, wait_until


def time_porkchop(window, year):
    from gtoc8gui.studies.transfer.model.scenario import TransferScenario

    view, first = window.docks.views["charts"].content.porkchop, date(year, 1, 1)
    launch = {"dates": [first, first + timedelta(499)], "step_days": 1}
    leg = {"days": [100, 599], "step_days": 1, "revolutions": 0}
    before, began_s = view.chart, time.perf_counter()
    window.session.document.change("Time", scenario=TransferScenario(launch=launch, leg=[leg]))
    wait_until(lambda: view.chart is not before)
    view.plot.repaint()
    assert view.chart.allowed.shape == (500, 500) and view.plot.labels
    return 1000 * (time.perf_counter() - began_s)


def main():
    from gtoc8gui.studies.registry import STUDIES

    window, *_ = start(STUDIES["transfer"].example_paths()[0].with_stem("mars-2020"))
    wait_until(lambda: window.session.survey)
    wait(1)
    times_ms = [time_porkchop(window, year) for year in range(2022, 2040, 2)]
    report("Porkchop on screen, median of nine", statistics.median(times_ms), "ms")
    report("The slowest", max(times_ms), "ms", "under 1,000")
    window.shut_down()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ.update({f"XDG_{kind}_HOME": home for kind in ("CONFIG", "DATA", "STATE")})
        main()
