"""The iteration: linearise a plan, solve for a damped step, take it, repeat."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search.convex import bounds
from gtoc8gui.studies.telescope.search.convex.dynamics import LinearTrack
from gtoc8gui.studies.telescope.search.convex.goals import Goal
from gtoc8gui.studies.telescope.search.convex.junctions import add_junctions
from gtoc8gui.studies.telescope.search.convex.observing import LinearTimetable
from gtoc8gui.studies.telescope.search.convex.program import Program
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.track import Track, ending_after

_COAST_THROTTLE = 1e-5


@dataclass(frozen=True, eq=False)
class Plan:
    """With a timetable there are three tracks, whose last legs follow it unless elastic."""

    rules: Rules
    tracks: tuple[Track, ...]
    timetable: Timetable | None = None
    goals: tuple[Goal, ...] = ()


@dataclass(frozen=True)
class Pace:
    """How to iterate. Steps are damped more when they leave larger defects than `defect`.

    Pointing is asked for gradually over the first `ramp` steps. After `steps`, up to
    `settling` more shrink the defects so that the plan can be closed.
    """

    steps: int
    damping: float = 0.05
    defect: float = 3e-3
    ramp: int = 0
    settling: int = 8


class Standing:
    """A plan linearised into a program, and so also a measure of how good the plan is."""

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
        return float(excess)

    @property
    def merit(self) -> float:
        """For comparing plans that are not feasible yet: J, less a guess at what mending costs."""
        return self.score - self.excess_thrust_days - 3 * float(self.shortfalls.sum())

    @property
    def feasible(self) -> bool:
        """Near enough to every constraint for `close` to do the rest."""
        near = max(self.defect, self.goal_miss / 100, self.shortfalls.max() / 100) < 1e-6
        return near and self.excess_thrust_days < 1e-4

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
        return self.program.solve(gap)


Watcher = Callable[[float, Standing], None]
"""Called before each step with the share of the steps done. It may raise to stop them."""


def _stepped(
    standing: Standing, step: Array, pace: Pace, damping: float, pointing: float
) -> Standing:
    """After the step, or after as much of it as leaves defects of a size that can be mended."""
    for halvings in range(6):
        after = Standing(standing.moved(step / 2**halvings), damping, pointing)
        if after.defect < max(20 * pace.defect, standing.defect):
            break
    return after


def optimise(plan: Plan, pace: Pace, watch: Watcher | None = None) -> Standing:
    """The plan after the pace's steps. It need not be feasible: its standing says."""
    damping, total = pace.damping, pace.steps + pace.settling
    standing = Standing(plan, damping, 1 / max(pace.ramp, 1))
    for index in range(total):
        if watch:
            watch(index / total, standing)
        settling = index >= pace.steps
        if settling and standing.feasible and standing.defect < 1e-7:
            break
        step = standing.improving_step(1e-5 if settling and standing.defect < 1e-5 else 1e-2)
        if index + 1 >= pace.steps and pace.settling:
            damping *= 6
        elif index > pace.ramp:
            wanted = damping * np.clip((standing.defect / pace.defect) ** 0.3, 0.6, 2.0)
            damping = max(float(wanted), pace.damping)
        pointing = 1 / max(pace.ramp - index - 1, 1)
        if step is None:
            damping *= 3
            standing = Standing(standing.plan, damping, pointing)
        else:
            standing = _stepped(standing, step, pace, damping, pointing)
        if not np.isfinite(standing.defect):
            break
    return standing


def _hold_throttles(program: Program, track: LinearTrack) -> None:
    """Coasts stay coasts, and thrust at its limit may only turn."""
    sizes = np.linalg.norm(track.throttles, axis=1)
    idle, full = sizes < _COAST_THROTTLE, sizes > 1 - 10 * bounds.THROTTLE_MARGIN
    program.equal(track.throttle_variables[idle, :, None], 1.0, -track.throttles[idle])
    room = np.minimum(1 - bounds.THROTTLE_MARGIN / 2 - sizes[full], 0)
    program.equal(track.throttle_variables[full], track.throttles[full], room)


def close(plan: Plan) -> Plan:
    """Remove what is left of defects and pointing errors by Newton's method, to rounding error.

    Segments with next to no thrust become true coasts. Other inequalities are not looked at: the
    margins that `optimise` leaves on them are far wider than these steps.
    """
    for _ in range(5):
        standing = Standing(plan)
        for track in standing.tracks:
            _hold_throttles(standing.program, track)
        step = standing.program.project()
        if step is None:
            break
        for track in standing.tracks:
            idle = np.linalg.norm(track.throttles, axis=1) < _COAST_THROTTLE
            step[track.throttle_variables[idle]] = -track.throttles[idle]
        plan = standing.moved(step)
        if standing.defect < 1e-10:
            break
    return plan
