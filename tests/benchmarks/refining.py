"""The thesis's routes refined; and GTOP's Cassini2 from its bounds alone, against fcmaes.

python -m tests.benchmarks.refining DATA [CAP_S]

DATA has planets/gtop_best_known.json and planets/planets_gtop_analytic.csv. Our search spends all
its hops; fcmaes's coordinated retry stops at the goal, or is stopped after CAP_S (default 60).
Both have two workers. Times are processor time, of all threads and processes together.
"""

import contextlib
import multiprocessing
import sys
import time
from pathlib import Path

import psutil

from gtoc8gui.core.settings import SearchSettings
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.search.refining.exploring import Exploration, explore
from gtoc8gui.studies.transfer.search.refining.missions import refine_mission
from tests.studies.transfer.refining.gtop import read_case
from tests.studies.transfer.refining.test_routes import cassini, resonant, with_a_revolution

GOAL_KM_S, CORES, HOPS, SEEDS = 8.42, 2, 400, 5


def ours(problem, seed, hops):
    run = Run(SearchSettings(seed=seed), (), None, CORES)
    return explore([Exploration(problem, [], 0)], hops, run)[0][0].cost_km_s


def theirs(best):
    from fcmaes import advretry, astro
    from loguru import logger

    logger.disable("fcmaes")
    case = astro.Cassini2()
    store = advretry.Store(case.fun, case.bounds, num_retries=5000)
    store.best_y = best
    optimiser = advretry.de_cma(1500, 31, GOAL_KM_S)  # as `advretry.minimize` makes it
    advretry.retry(store, optimiser.minimize, float("inf"), CORES, GOAL_KM_S)


def time_theirs(cap_s):
    best = multiprocessing.RawValue("d", float("inf"))
    process = multiprocessing.Process(target=theirs, args=(best,))
    process.start()
    workers, seconds = [], 0.0
    while best.value > GOAL_KM_S and seconds < cap_s and process.is_alive():
        time.sleep(0.1)
        workers = psutil.Process(process.pid).children(recursive=True)
        seconds = max(seconds, sum(sum(each.cpu_times()[:2]) for each in workers))
    for each in (*workers, process):
        with contextlib.suppress(psutil.NoSuchProcess):
            each.kill()
    return best.value, seconds


def time_routes():
    refine_mission(cassini(), CORES)
    for name, before in (
        ("Cassini", cassini()),
        ("EVEJS", with_a_revolution()),
        ("EVEEJ", resonant()),
    ):
        began_s = time.process_time()
        after, seconds = refine_mission(before, CORES), time.process_time() - began_s
        costs = f"{before.cost_km_s:.3f} to {after.cost_km_s:.3f} km/s"
        print(f"{name}: {costs}, {after.duration_days / 365.25:.2f} years, in {seconds:.2f} s")


def main(folder, cap_s="60"):
    import fcmaes.advretry  # noqa: F401 - so that its import is not timed

    time_routes()
    problem, _ = read_case(Path(folder).joinpath, "cassini2_gtopx")
    ours(problem, 0, 6)
    for seed in range(SEEDS):
        began_s = time.process_time()
        cost_km_s = ours(problem, seed, HOPS)
        print(f"Ours, seed {seed}: {cost_km_s:.3f} km/s in {time.process_time() - began_s:.1f} s")
    for attempt in range(SEEDS):
        cost_km_s, seconds = time_theirs(float(cap_s))
        capped = ", the cap" * (cost_km_s > GOAL_KM_S)
        print(f"fcmaes, run {attempt}: {cost_km_s:.3f} km/s in {seconds:.1f} s{capped}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
