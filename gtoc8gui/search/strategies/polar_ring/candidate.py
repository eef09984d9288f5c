"""One candidate mission: an ascent and a tour, made into a plan and optimised."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.search.convex.optimiser import Pace, Plan, optimise
from gtoc8gui.search.reorder import reordered
from gtoc8gui.search.run import Run
from gtoc8gui.search.strategies.polar_ring.ascent import Ascent
from gtoc8gui.search.strategies.polar_ring.first_guess import whole_plan
from gtoc8gui.search.strategies.polar_ring.programme import timetable_for
from gtoc8gui.search.strategies.polar_ring.spread import ring_radius_km, spreading_plan
from gtoc8gui.search.strategies.polar_ring.tour import Tour

COARSE_STEP_DEG = 24.0


@dataclass(frozen=True, eq=False)
class Candidate:
    ascent: Ascent
    tour: Tour
    strays: Indices
    second_share: float = 0.25
    """The h that second visits start from, as a share of the ring's radius."""
    trunk_throttle: float = 0.7
    stream: int = 0


def first_plan(run: Run, candidate: Candidate) -> Plan:
    ascent, tour = candidate.ascent, candidate.tour
    slots, end_day = ascent.slots(), ascent.end_day(run)
    timetable = timetable_for(run, tour, candidate.strays, ascent.visits, slots.first_day, end_day)
    pole = run.catalogue.directions[tour.sources[0]]
    pole = pole * np.sign(pole @ ascent.site.pole)
    spread = spreading_plan(
        ascent.arrivals[1],
        pole,
        end_day - tour.days[-1],
        COARSE_STEP_DEG,
        candidate.trunk_throttle,
        run.scenario.flyby,
    )
    pace = Pace(18, damping=0.002, defect=1e-2, settling=0)
    spread = optimise(spread, pace, lambda *_: run.check_stop()).plan
    plan = whole_plan(
        spread, ascent.arrivals, timetable, candidate.second_share * ring_radius_km(run.rules)
    )
    places = np.arange(len(timetable.days))
    free = places >= len(slots.visited) + len(candidate.strays)
    groups = [places[free & (timetable.rungs == rung)] for rung in (0, 1)]
    return reordered(plan, groups, run.random(candidate.stream))
