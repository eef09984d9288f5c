"""The iteration: linearise a plan, solve for a damped step, take it, repeat."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex import bounds
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.goals import Goal
from gtoc8gui.studies.telescope.search.convex.junctions import add_junctions
from gtoc8gui.studies.telescope.search.convex.observing import LinearTimetable
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.track import Track, ending_after

# The numbers of this file, and those of each caller's `SolverOptions`, were chosen by trial on the
# official rules.
FEASIBLE_EXCESS_DAYS = 1e-4
_FEASIBLE_DEFECT = 1e-6
_MISS_PER_DEFECT = 100
"""Goals and observations may miss by so much more than the motion may."""
_SHORTFALL_COST = 3
"""A guess at the J, in millions of km, that mending a shortfall of a whole h would cost."""

_RAMP_GAP, _WIDE_GAP, _NARROW_GAP = 0.3, 1e-2, 1e-5
"""How near to its optimum a program is solved: on the ramp, after it, and once nearly settled."""
_NEARLY_SETTLED_DEFECT, _SETTLED_DEFECT, _CLOSED_DEFECT = 1e-5, 1e-7, 1e-10
_MENDABLE_DEFECTS, _MOST_HALVINGS = 20, 6
"""A step that leaves more than this many times the wanted defect is halved."""
_DAMPING_EXPONENT, _DAMPING_CHANGES = 0.3, (0.6, 2.0)
"""Damping follows this power of the defect over the wanted one, within these factors a step."""
_SETTLING_DAMPING, _FAILURE_DAMPING = 6, 3
"""Factors on the damping for each settling step, and for a program that was not solved."""

_CLOSING_STEPS = 5
_FULL_THROTTLE_WEIGHT = 3.0
_COAST_THROTTLE, _FULL_THROTTLE = 1e-5, 1 - 10 * margins.CONVEX_SPARE_THROTTLE


@dataclass(frozen=True, eq=False)
class Plan:
    """With a timetable there are three tracks, whose last legs follow it unless elastic."""

    rules: Rules
    tracks: tuple[Track, ...]
    timetable: Timetable | None = None
    goals: tuple[Goal, ...] = ()


@dataclass(frozen=True)
class SolverOptions:
    """How to iterate. Steps are damped more when they leave larger defects than `defect`.

    Pointing is asked for gradually over the first `ramp` steps. After `steps`, up to
    `settling` more shrink the defects so that the plan can be closed.
    """

    steps: int
    damping: float = 0.05
    defect: float = 3e-3
    ramp: int = 0
    settling: int = 8


class Iterate:
    """A plan linearised into a cone program, which also measures how good the plan is."""

    def __init__(self, plan: Plan, damping: float = 1.0, pointing: float = 1.0) -> None:
        self.plan, self.program = plan, Program()
        self.tracks = [
            LinearTrack(self.program, plan.rules, track, damping) for track in plan.tracks
        ]
        for track in self.tracks:
            add_junctions(self.program, track)
        self.goal_miss = max(
            (goal.add_to(self.program, self.tracks) for goal in plan.goals), default=0.0
        )
        self.observing = None
        if plan.timetable:
            self.observing = LinearTimetable(self.program, self.tracks, plan.timetable, damping)
            self.observing.add_pointing(self.program, pointing)

    @property
    def defect(self) -> float:
        return float(np.max([track.defect for track in self.tracks]))

    @property
    def score(self) -> float:
        """J in millions of km, if every factor P is earned."""
        return self.observing.score if self.observing else 0.0

    @property
    def shortfalls(self) -> Array:
        return self.observing.shortfalls if self.observing else np.zeros(1)

    @property
    def excess_thrust_days(self) -> float:
        """Thrust over the limit and beyond the propellant, summed over the spacecraft."""
        excess = 0.0
        for track in self.tracks:
            excess += np.maximum(track.thrust_days - track.track.max_throttle * track.days, 0).sum()
            excess += max(track.thrust_days.sum() - bounds.available_thrust_days(track), 0)
            excess += max(bounds.needed_thrust_days(track) - track.thrust_days.sum(), 0)
        return float(excess)

    @property
    def merit(self) -> float:
        """For comparing plans that are not feasible yet: J, less a guess at what mending costs."""
        merit = self.score - self.excess_thrust_days - _SHORTFALL_COST * self.shortfalls.sum()
        return float(merit) if np.isfinite(merit) else -np.inf

    @property
    def feasible(self) -> bool:
        """Near enough to every constraint for `close` to do the rest."""
        miss = max(self.goal_miss, self.shortfalls.max()) / _MISS_PER_DEFECT
        near = max(self.defect, miss) < _FEASIBLE_DEFECT
        return near and self.excess_thrust_days < FEASIBLE_EXCESS_DAYS

    def moved(self, step: Array) -> Plan:
        plan, tracks = self.plan, [track.moved(step) for track in self.tracks]
        if not self.observing:
            return replace(plan, tracks=tuple(tracks))
        timetable = self.observing.moved(step)
        for index, track in enumerate(tracks):
            if not track.legs[-1].elastic:
                last = ending_after(plan.rules, track.legs[-1], timetable.days[-1])
                tracks[index] = track.with_last_leg(last)
        return replace(plan, tracks=tuple(tracks), timetable=timetable)

    def improving_step(self, gap: float) -> Array | None:
        for track in self.tracks:
            bounds.add_engine_limits(self.program, track)
            bounds.add_range_limits(self.program, track)
        if self.observing:
            self.observing.add_heights(self.program)
            self.observing.free_aims(self.program)
        return self.program.solve(gap)


OnProgress = Callable[[float], None]
"""Such as `Run.advance`: told the share of the steps done before each. It may raise to stop."""
OnIterate = Callable[[Iterate], None]
"""Such as `TelescopeRun.watching()`: shown the plan before each step. It must not change it."""


def take_step(
    iterate: Iterate, step: Array, options: SolverOptions, damping: float, pointing: float
) -> Iterate:
    """After the step, or after as much of it as leaves defects of a size that can be mended."""
    for halvings in range(_MOST_HALVINGS):
        after = Iterate(iterate.moved(step / 2**halvings), damping, pointing)
        if after.defect < max(_MENDABLE_DEFECTS * options.defect, iterate.defect):
            break
    return after


def optimise(
    plan: Plan,
    options: SolverOptions,
    advance: OnProgress | None = None,
    watch: OnIterate | None = None,
) -> Iterate:
    """The last iterate, which says whether it is `feasible`."""
    damping, total = options.damping, options.steps + options.settling
    iterate = Iterate(plan, damping, 1 / max(options.ramp, 1))
    precise = False
    for index in range(total):
        if advance:
            advance(index / total)
        if watch:
            watch(iterate)
        settling = index >= options.steps
        if settling and iterate.feasible and (precise or iterate.defect < _SETTLED_DEFECT):
            break
        precise = settling and iterate.defect < _NEARLY_SETTLED_DEFECT
        gap = _RAMP_GAP if index < options.ramp else _WIDE_GAP
        step = iterate.improving_step(_NARROW_GAP if precise else gap)
        if index + 1 >= options.steps and options.settling:
            damping *= _SETTLING_DAMPING
        elif index > options.ramp:
            change = (iterate.defect / options.defect) ** _DAMPING_EXPONENT
            wanted = damping * np.clip(change, *_DAMPING_CHANGES)
            damping = max(float(wanted), options.damping)
        pointing = 1 / max(options.ramp - index - 1, 1)
        if step is None:
            damping *= _FAILURE_DAMPING
            iterate = Iterate(iterate.plan, damping, pointing)
        else:
            iterate = take_step(iterate, step, options, damping, pointing)
        if not np.isfinite(iterate.defect):
            break
    return iterate


def _hold_throttles(program: Program, track: LinearTrack) -> None:
    """Coasts stay coasts, and thrust at its limit may only turn.

    Turning alone cannot bring a track at full thrust to a sequel, so there its size is just dear.
    """
    sizes = np.linalg.norm(track.throttles, axis=1)
    idle, full = sizes < _COAST_THROTTLE, sizes > _FULL_THROTTLE
    program.equal(track.throttle_variables[idle, :, None], 1.0, -track.throttles[idle])
    if track.track.sequel:
        weights = _FULL_THROTTLE_WEIGHT * track.days[full]
        program.damp_sums(track.throttle_variables[full], track.throttles[full], weights)
        return
    room = np.minimum(1 - margins.CONVEX_SPARE_THROTTLE / 2 - sizes[full], 0)
    program.equal(track.throttle_variables[full], track.throttles[full], room)


def close(plan: Plan) -> Plan:
    """Remove what is left of defects and pointing errors by Newton's method, to rounding error.

    Segments with next to no thrust become true coasts. Other inequalities are not looked at: the
    margins that `optimise` leaves on them are far wider than these steps. A plan that does not
    close comes back as near as it got, and the verifier refuses its mission.
    """
    for _ in range(_CLOSING_STEPS):
        iterate = Iterate(plan)
        for track in iterate.tracks:
            _hold_throttles(iterate.program, track)
        if observing := iterate.observing:
            observing.hold_aims(iterate.program)
            if observing.timetable.surroundings:
                observing.damp_heights(iterate.program)
        step = iterate.program.project()
        if step is None:
            break
        for track in iterate.tracks:
            idle = np.linalg.norm(track.throttles, axis=1) < _COAST_THROTTLE
            step[track.throttle_variables[idle]] = -track.throttles[idle]
        plan = iterate.moved(step)
        if iterate.defect < _CLOSED_DEFECT:
            break
    return plan
