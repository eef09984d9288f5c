"""Time and peak memory of a quick search, in a new process, as catalogue and beam grow."""

import multiprocessing
import resource
import time

from gtoc8gui import api
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES, practice_sky

CASES = [(420, 600), (4200, 600), (MAX_SOURCES, 600), (420, 6000)]


def measure(sources, beam_width):
    scenario = api.Scenario(
        search={"effort": "quick"}, settings={"polar-ring": {"beam_width": beam_width}}
    )
    catalogue = practice_sky(count=sources)
    start = time.perf_counter()
    score_km = api.design(scenario, catalogue).score_km
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return time.perf_counter() - start, peak_mb, score_km / 1e6


if __name__ == "__main__":
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        for case in CASES:
            figures = pool.apply(measure, case)
            print(
                "{:7,} sources, beam {:5,}: {:5.1f} s, {:4.0f} MB, J {:.1f}".format(*case, *figures)
            )
