"""What hand-laid tours are expected to take, beside what their quick flights then take.

    python -m tests.benchmarks.hand_tours [FIRST_SEED LAST_SEED]

Each seed clicks as a person might on the practice sky, for a mission of 500 days: anywhere within
30 degrees of the ecliptic, and then on one of the three nearest sources, two to seven times.
"""

import sys
import time

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.estimating import estimate_tour


def clicked_tour(catalogue, seed):
    random = np.random.default_rng(seed)
    rows = [random.choice(np.flatnonzero(np.abs(catalogue.dec_deg) < 30))]
    for _ in range(random.integers(2, 8)):
        nearest = np.argsort(-np.abs(catalogue.directions @ catalogue.directions[rows[-1]]))
        rows.append(random.choice(nearest[~np.isin(nearest, rows)][:3]))
    return catalogue.ids[rows].tolist()


def scenario_with(tour, **changes):
    quick = {"rules": {"duration_days": 500}, "search": {"effort": "quick"}}
    return Scenario(**quick | changes, settings={"polar-ring": {"tour": list(tour)}})


def estimated(scenario, catalogue):
    return estimate_tour(scenario, catalogue, STRATEGIES["polar-ring"].settings(scenario))


def flown(mission):
    """The ring's sources, its days, and each spacecraft's full-thrust days across its plane.

    As in the search's model, thrust counts from one spacing before the first observation.
    """
    ring = [item for item in mission.scored if item.visit == 3]
    mjd = np.linspace(ring[0].mjd - mission.rules.min_spacing_days, ring[-1].mjd, 2000)
    normals = triangle.normals(mission.corners_km(mjd))
    across_n = [np.sum(path.thrusts_at(mjd) * normals, axis=1) for path in mission.trajectories]
    thrust_days = np.ptp(mjd) * np.abs(across_n).mean() / mission.rules.max_thrust_n
    return [item.source_id for item in ring], ring[-1].mjd - ring[0].mjd, thrust_days


def main():
    catalogue = practice_sky()
    first, last = map(int, sys.argv[1:] or (30, 41))
    print("seed clicked  sources     ring days    thrust days  a click")
    for seed in range(first, last + 1):
        tour = clicked_tour(catalogue, seed)
        scenario = scenario_with(tour)
        estimated(scenario_with(tour[:1]), catalogue)
        started_s = time.process_time()
        estimate = estimated(scenario, catalogue)
        click_ms = 1000 * (time.process_time() - started_s)
        try:
            result = design_mission(scenario, catalogue, workers=1)
        except InfeasibleError as error:
            print(f"{seed:4} {len(tour):7} {len(estimate.kept_ids):4}: {error}")
            continue
        ids, days, thrust_days = flown(result.mission)
        print(
            f"{seed:4} {len(tour):7} {len(estimate.kept_ids):4}{len(ids):4} "
            f"{estimate.ring_days:7.1f}{days:7.1f} {estimate.thrust_days:7.1f}{thrust_days:7.1f}"
            f"{click_ms:6.0f} ms  {result.notes[0]}",
            flush=True,
        )


if __name__ == "__main__":
    main()
