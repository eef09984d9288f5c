"""The sandbox's forecast against the search that follows it.

python tests/benchmarks/forecast.py [EFFORT]
"""

import sys
import time

import numpy as np

from gtoc8gui.studies.telescope.files.catalogue.store import usual_catalogue
from gtoc8gui.studies.telescope.model.formation import PRESETS, orbit_states
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.search.strategies.target_formation.forecast import forecast

CASES = (
    ("0/60/60", Rules(duration_days=500.0, max_thrust_n=0.12)),
    ("Polar ring", Rules(duration_days=400.0)),
    ("Moon-resonant", Rules(duration_days=600.0)),
    ("Polar ring", Rules(duration_days=750.0)),
    ("0/60/60", Rules()),
    ("Moon-resonant", Rules(duration_days=450.0, max_thrust_n=0.15)),
)


def main():
    catalogue = usual_catalogue()
    search = {"strategy": "target-formation", "effort": "".join(sys.argv[1:]) or "quick"}
    for name, rules in CASES:
        scenario = Scenario(rules=rules, formation=PRESETS[name](rules), search=search)
        started_s = time.monotonic()
        said = forecast(scenario, catalogue)
        middle_s = time.monotonic()
        found = design_mission(scenario, catalogue).mission
        end_mjd = np.array([found.end_mjd])
        places_km = [orbit_states(rules, orbit, end_mjd)[0, :3] for orbit in scenario.formation]
        miss_km = np.linalg.norm(found.corners_km(found.end_mjd) - places_km, axis=1).max()
        print(
            f"{name:<14}{rules.duration_days:>6.0f} days, {'' if said.reached else 'not '}reached: "
            f"{said.score_km / 1e6:.1f} million km from {said.observations} "
            f"in {middle_s - started_s:.1f} s; the search: {found.score_km / 1e6:.1f} from "
            f"{len(found.observations)} in {time.monotonic() - middle_s:.1f} s, "
            f"ending {miss_km:,.0f} km from its places",
            flush=True,
        )


if __name__ == "__main__":
    main()
