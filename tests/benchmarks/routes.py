"""Time and memory of the search for routes with flybys, each in a process of its own.

python -m tests.benchmarks.routes SCENARIO [STEP_DAYS ...]

With steps, every step of the scenario is scaled so that the launch's is each of them in turn.
"Grid" is the dynamic programming alone; "design" also builds, verifies and refines the routes.
"""

import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor

from gtoc8gui import api
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.search.grid.plans import RoutePlanner
from gtoc8gui.studies.transfer.search.grid.tree import SequenceTree


def scaled(scenario, step):
    factor = step / scenario.launch.step_days
    launch, *legs = (
        x.model_copy(update={"step_days": x.step_days * factor})
        for x in (scenario.launch, *scenario.legs)
    )
    return scenario.model_copy(update={"launch": launch, "legs": tuple(legs)})


def grid_text(scenario):
    tree = SequenceTree(RoutePlanner(scenario, system_of(scenario)), Run(scenario.search, (), None))
    start = time.perf_counter()
    tree.explore([scenario.given_bodies])
    seconds = time.perf_counter() - start
    return f"{tree.tally.arcs:,} arcs, {tree.tally.defects:,} defects, grid {seconds:.2f} s, "


def measure(path, step):
    scenario, text = api.load_scenario(path), ""
    if step:
        api.design(scaled(scenario, 10))  # loads the kernels
        scenario = scaled(scenario, step)
        text = f"step {step:g}: {grid_text(scenario)}"
    start, core_start = time.perf_counter(), time.process_time()
    mission = api.design(scenario)
    seconds, core_s = time.perf_counter() - start, time.process_time() - core_start
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return (
        f"{text}design {seconds:.2f} s ({core_s:.2f} of a core), {megabytes:.0f} MB; "
        f"{mission.cost_km_s:.4f} km/s, {len(mission.front)} on the front, "
        f"{len(mission.shortlist)} on the shortlist, {api.verify(mission).headline}"
    )


if __name__ == "__main__":
    for step in [float(word) for word in sys.argv[2:]] or [None]:
        with ProcessPoolExecutor(1) as pool:
            print(pool.submit(measure, sys.argv[1], step).result(), flush=True)
