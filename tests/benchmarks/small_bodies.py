"""Reading a full MPCORB, the combinatorial step of a tour, and whole searches.

python -m tests.benchmarks.small_bodies reading | ordering | SCENARIO.toml
"""

import resource
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from gtoc8gui import api
from gtoc8gui.studies.transfer.files.small_bodies.opening import read_small_bodies
from gtoc8gui.studies.transfer.search.asteroids.programming import TourGraph
from gtoc8gui.studies.transfer.study import STUDY
from tests.studies.transfer.small_bodies.cases import tour_scenario, touring_of
from tests.studies.transfer.small_bodies.samples import MPC_HEADER, mpcorb_row

ROWS, CANDIDATES, COUNT = 1_500_000, 1026, 12


@contextmanager
def timed(what):
    began_s, processor_s = time.perf_counter(), time.process_time()
    yield
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(
        f"{what}: {time.perf_counter() - began_s:.1f} s, "
        f"{time.process_time() - processor_s:.1f} s of processor, peak {peak_mb:.0f} MB"
    )


def reading():
    random = np.random.default_rng(0)
    rows = [mpcorb_row("", 2 + x[0], x[1] / 3, 180 * x[2:])[:166] for x in random.random((999, 6))]
    with tempfile.TemporaryDirectory() as folder:
        with (path := Path(folder) / "MPCORB.DAT").open("w") as stream:
            stream.write(MPC_HEADER)
            stream.writelines(
                f"{rows[k % 999]}{f'({k + 1}) 2031 AB{k}':28}20210101\n" for k in range(ROWS)
            )
        with timed(f"Reading {ROWS:,} rows"):
            assert len(read_small_bodies(path).bodies) == ROWS


def ordering():
    touring = touring_of(tour_scenario(largest=None, threshold_au=0.25, count=COUNT))
    baseline = touring.baselines(1)[0]
    passes = touring.candidates([baseline], True)[0][:CANDIDATES]
    stops = touring.graph(baseline, passes).stops
    with timed(f"The 5 best tours of {COUNT} among {len(passes):,} candidates"):
        assert len(TourGraph(touring.field, stops, COUNT).best(COUNT, 5)) == 5


def searching(path):
    with timed(path):
        mission = STUDY.design(api.load_scenario(path), 2).mission
    print(STUDY.verify(mission).headline, dict(STUDY.describe(mission)))


if __name__ == "__main__":
    for word in sys.argv[1:]:
        {"reading": reading, "ordering": ordering}.get(word, lambda x=word: searching(x))()
