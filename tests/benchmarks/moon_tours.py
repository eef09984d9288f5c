"""Time and memory of a moon tour's design, with the verification of its front.

python -m tests.benchmarks.moon_tours SCENARIO [SCENARIO ...]
"""

import resource
import sys
import time

from gtoc8gui import api
from gtoc8gui.studies.transfer.study import STUDY


def measure(path):
    scenario, wall, processor = api.load_scenario(path), time.perf_counter(), time.process_time()
    mission = STUDY.design(scenario).mission
    wall, processor = time.perf_counter() - wall, time.process_time() - processor
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{path}: {wall:.1f} s, {processor:.1f} s of processor, {megabytes:.0f} MB so far")
    for name, tour in (("cheapest", mission.front[-1]), ("quickest", mission.front[0])):
        flybys = len(tour.bodies) - 1
        print(
            f"  {name}: {tour.cost_km_s:.3f} km/s, {tour.duration_days:.0f} days, {flybys} flybys"
        )
    return mission


if __name__ == "__main__":
    for each in sys.argv[1:]:
        measure(each)
