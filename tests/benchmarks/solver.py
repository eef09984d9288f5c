"""Our cone solver beside Clarabel, on a mission's program from the flyby and from launch.

python -m tests.benchmarks.solver MISSION
"""

import sys
import time
from functools import partial

import clarabel

from gtoc8gui import api
from gtoc8gui.studies.telescope.search.convex.missions import plan_of, timetable_of
from gtoc8gui.studies.telescope.search.convex.optimiser import Iterate
from gtoc8gui.studies.telescope.search.convex.solver.systems import least_cost
from tests.studies.telescope.search.clarabel_peer import clarabel_problem

GAP = 1e-2


def best_ms(solve):
    times_s = []
    for _ in range(7):
        start = time.process_time()
        solve()
        times_s.append(time.process_time() - start)
    return 1000 * min(times_s)


def by_clarabel(problem):
    """At its quickest: no refinement and no presolve."""
    settings = clarabel.DefaultSettings()
    settings.verbose = settings.presolve_enable = settings.iterative_refinement_enable = False
    settings.direct_solve_method = "qdldl"
    settings.tol_gap_abs, settings.tol_feas = GAP, GAP / 100
    return clarabel.DefaultSolver(*problem, settings).solve()


def main(path):
    mission = api.load_mission(path)
    for name, from_launch in (("from the flyby", False), ("from launch", True)):
        iterate = Iterate(plan_of(mission, timetable_of(mission), 24.0, from_launch), 0.01)
        iterate.improving_step(GAP)
        program = iterate.program.arrays()
        ours, theirs = (
            partial(least_cost, program, GAP),
            partial(by_clarabel, clarabel_problem(program)),
        )
        print(
            f"{name}: {len(program.costs):,} variables, ours {best_ms(ours):.0f} ms, "
            f"Clarabel {best_ms(theirs):.0f} ms ({theirs().status})"
        )


if __name__ == "__main__":
    main(sys.argv[1])
