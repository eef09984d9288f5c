"""The three spacecraft's ways to the Moon, with any visits made on them."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    Plan,
    SolverOptions,
    close,
    optimise,
)
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.transcription import trajectory_of
from gtoc8gui.studies.telescope.search.flyable import under
from gtoc8gui.studies.telescope.search.improving.finishing import make_feasible
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.moon.resonances import fly_resonances
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.pace import parting_days
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import (
    NO_SOURCES,
    SmallSlots,
    last_day,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import Site
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spiral_visits import (
    lone_plan,
    spiral_plan,
)

SPIRAL_STEP_DEG = 24.0
_BENDING = SolverOptions(8, damping=0.1, defect=1e-3, ramp=3)
_SHIFT_DAYS = 0.7
"""By how much a visit may be forced into its slot."""
_MOON_MISS_KM, _MOST_CLOSINGS = 0.5, 4
"""A long spiral closes slowly, so it is closed again while it misses by half of what is allowed."""
EASY_TILT_KM_S, HARD_TILT_KM_S, _TILT_HEIGHT_KM = 0.103, 0.082, 1e4
"""Thrust to spend before the first visit, for each so many km that the triangle must be high.
Chosen by trial on the official rules."""


@dataclass(frozen=True, eq=False)
class Ascent:
    site: Site
    arrivals: tuple[Trajectory, ...]
    visits: Timetable | None = None

    def slots(self) -> SmallSlots:
        rules = self.arrivals[0].rules
        flyby_day = max(arrival.end_mjd for arrival in self.arrivals) - rules.epoch_mjd
        first_day = flyby_day + parting_days(rules)
        if not self.visits:
            return SmallSlots(NO_SOURCES, first_day)
        next_day = self.visits.days[-1] + rules.min_spacing_days + margins.SOLVED_DATE_DAYS
        return SmallSlots(self.visits.sources, max(first_day, next_day))

    def end_day(self, run: TelescopeRun) -> float:
        return last_day(run, min(arrival.start_mjd for arrival in self.arrivals))


def _at_last_flyby(run: TelescopeRun, spiral: Trajectory) -> Trajectory:
    return fly_resonances(under(run.rules, spiral), run.scenario.flyby)


def _moon_miss_km(spiral: Trajectory) -> float:
    moon_km = world.moon_states(spiral.rules, spiral.end_mjd)[:3]
    return float(np.linalg.norm(spiral.arriving_states[-1, :3] - moon_km))


def _fly_spirals(
    run: TelescopeRun, site: Site, plan: Plan, options: SolverOptions, chosen: Indices | None = None
) -> Ascent:
    if not (iterate := make_feasible(plan, options, run.advance, run.watching(chosen))):
        raise InfeasibleError(
            f"with {named(plan.rules, 'max_thrust_n')} the spiral could not be bent to meet the "
            f"Moon in the plane of this {named(run.scenario.sky, 'patch')}; choose a lower launch "
            "throttle, or a patch nearer to the poles of the Moon's nodes"
        )
    return _closed(run, site, iterate.plan)


def _closed(run: TelescopeRun, site: Site, plan: Plan) -> Ascent:
    for _ in range(_MOST_CLOSINGS):
        plan = close(plan)
        spirals = [trajectory_of(plan.rules, track) for track in plan.tracks]
        if max(map(_moon_miss_km, spirals)) < _MOON_MISS_KM:
            break
    arrivals = tuple(_at_last_flyby(run, spiral) for spiral in spirals)
    return Ascent(site, arrivals * (3 // len(arrivals)), plan.timetable)


def unbent_ascent(run: TelescopeRun, site: Site) -> Ascent:
    """The launch as it is. Off the nodes it misses the Moon, and is good only for its dates."""
    return Ascent(site, (_at_last_flyby(run, site.launch.trajectory),) * 3)


def plain_ascent(run: TelescopeRun, site: Site) -> Ascent:
    """All three fly the same spiral."""
    if site.at_node:
        return unbent_ascent(run, site)
    return _fly_spirals(run, site, lone_plan(site.launch, SPIRAL_STEP_DEG), _BENDING)


def tilting_days(run: TelescopeRun, site: Site, tilt_km_s: float) -> float:
    """From launch to the first visit on the spiral."""
    rules = run.launch_rules
    gain_km_s_day = rules.full_flow_kg_day * rules.exhaust_km_s / site.launch.arrival_state[MASS]
    return tilt_km_s * rules.min_height_km / _TILT_HEIGHT_KM / gain_km_s_day


def observing_ascent(run: TelescopeRun, site: Site, sources: Indices, lead_days: float) -> Ascent:
    """With the visits forced into their slots, or else as the spiral offers them."""
    plan = spiral_plan(site.launch, run.catalogue, sources, lead_days, _SHIFT_DAYS)
    options = replace(_BENDING, steps=run.by_effort(4, 6, 9))
    iterate = optimise(plan, replace(options, settling=5), run.advance, run.watching(sources))
    if iterate.feasible:
        return _closed(run, site, iterate.plan)
    plan = spiral_plan(site.launch, run.catalogue, sources, lead_days, 0.0)
    patient = replace(options, steps=max(options.steps, _BENDING.steps))  # a visit is at stake
    return _fly_spirals(run, site, plan, patient, sources)
