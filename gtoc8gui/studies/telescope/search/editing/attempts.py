"""The optimiser at work on an edit: first on the weeks around it, and on more only if need be."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from gtoc8gui.studies.telescope.search.convex import bounds
from gtoc8gui.studies.telescope.search.convex.optimiser import (
    FEASIBLE_EXCESS_DAYS,
    Iterate,
    SolverOptions,
    take_step,
)
from gtoc8gui.studies.telescope.search.editing.aims import aims_of
from gtoc8gui.studies.telescope.search.editing.excerpts import UNSETTLED, Excerpt, excerpt_of
from gtoc8gui.studies.telescope.search.editing.rescheduling import Request
from gtoc8gui.studies.telescope.search.improving.finishing import (
    NOTABLE_SHORTFALL,
    hardest_observations,
)

# The numbers of this file were chosen by trial on the official rules.
_MARGINS_DAYS = 65.0, 150.0, 330.0
_MOST_NEARBY_NODES = 700
"""A whole ring has fewer. With much of the spiral, each step takes seconds."""
_OPTIONS = SolverOptions(10, damping=0.01)
_FREE_STEPS, _DAMPING_GROWTH = 2, 5
"""After so many steps, damping grows by this factor at each."""
_WIDE_GAP, _NARROW_GAP, _NARROW_DEFECT = 3e-2, 1e-3, 1e-3
"""A program is solved to the narrow gap once the defects are under this."""
_EXCESS_DAYS_PER_H = 100
"""So many days of thrust too many count as much as a miss by a whole h."""
_SMALL_MISS = 1e-3
_SLIGHT_PENALTIES, _HEAVY_PENALTIES = 0.05, 5.0
"""Under the first, a program met its constraints. Over the second, it needs more days at once."""
_HEADWAY = 0.6
"""Penalties must fall to this share with each step, and heavy ones with each widening."""
_CLOSABLE_DEFECT, _CLOSABLE_SHORTFALL = 3e-6, 1e-4
_NOTABLE_SHORTAGE_DAYS = 0.05
"""Of full thrust. A smaller lack of propellant is not named as the obstacle."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """An excerpt after some steps."""

    excerpt: Excerpt
    iterate: Iterate
    penalties: float
    """Paid in the last step's program, for the constraints that it could not meet."""

    @property
    def strained(self) -> bool:
        return self.penalties > _SLIGHT_PENALTIES

    @property
    def miss(self) -> float:
        """How far it is from being flown, as a share of h."""
        iterate = self.iterate
        return float(iterate.shortfalls.max()) + iterate.excess_thrust_days / _EXCESS_DAYS_PER_H

    @property
    def promising(self) -> bool:
        """Near enough that the steps to come seldom fail or change J much."""
        return not self.strained and max(self.miss, self.iterate.defect) < _SMALL_MISS

    @property
    def closable(self) -> bool:
        iterate = self.iterate
        return bool(
            iterate.defect < _CLOSABLE_DEFECT
            and iterate.shortfalls.max() < _CLOSABLE_SHORTFALL
            and iterate.excess_thrust_days < FEASIBLE_EXCESS_DAYS
        )

    @property
    def obstacle(self) -> str:
        """What it is up against, in the user's terms."""
        iterate = self.iterate
        timetable, observing, rules = iterate.plan.timetable, iterate.observing, iterate.plan.rules
        assert timetable and observing
        row = int(hardest_observations(iterate)[0])
        source_id = timetable.catalogue.ids[timetable.sources[row]]
        mjd = rules.epoch_mjd + timetable.days[row]
        which = f"observation {self.excerpt.places[row] + 1} (source {source_id}, MJD {mjd:.1f})"
        limit = f"max_thrust_n = {rules.max_thrust_n:g}"
        miss_deg = np.degrees(
            np.arctan2(np.abs(observing.misses[row]).max(), observing.heights[row])
        )
        if miss_deg > rules.pointing_tolerance_deg:
            return f"at {limit}, {which} would still miss by about {miss_deg:.1f} deg"
        if iterate.shortfalls[row] > NOTABLE_SHORTFALL:
            return f"at {limit}, {which} cannot get the h that the rules and its source's P need"
        for craft, track in enumerate(iterate.tracks, 1):
            over_days = track.thrust_days.sum() - bounds.available_thrust_days(track)
            if over_days > _NOTABLE_SHORTAGE_DAYS:
                over_kg = over_days * rules.full_flow_kg_day
                return f"spacecraft {craft} would need {over_kg:.2f} kg more propellant than it has"
        if iterate.excess_thrust_days > FEASIBLE_EXCESS_DAYS:
            return f"reaching {which} would take more than {limit}"
        return UNSETTLED


def _steps(excerpt: Excerpt, widest: bool) -> Iterator[Attempt]:
    """They end when they stop making headway."""
    damping, former = _OPTIONS.damping, None
    iterate = Iterate(excerpt.plan, damping)
    for index in range(_OPTIONS.steps):
        precise = index and iterate.defect < _NARROW_DEFECT
        step = iterate.improving_step(_NARROW_GAP if precise else _WIDE_GAP)
        if step is None:
            return
        penalties = iterate.program.penalties_paid(step)
        damping *= _DAMPING_GROWTH if index + 1 >= _FREE_STEPS else 1
        iterate = take_step(iterate, step, _OPTIONS, damping, 1.0)
        if not np.isfinite(iterate.defect):
            return
        yield (attempt := Attempt(excerpt, iterate, penalties))
        if former is None:
            stuck = penalties > _HEAVY_PENALTIES and not widest
        elif attempt.strained:
            stuck = penalties > _HEADWAY * former.penalties
        else:
            stuck = (
                former.iterate.defect < _CLOSABLE_DEFECT and attempt.miss > _HEADWAY * former.miss
            )
        if stuck:
            return
        former = attempt


def attempts_at(request: Request, nearby: bool = False) -> Iterator[Attempt]:
    """Every step, for each aim in turn. The caller stops when one is good enough.

    `nearby` leaves out the widest excerpt and any very large one, which take most of the time.
    """
    margins_days = _MARGINS_DAYS[:-1] if nearby else _MARGINS_DAYS
    for aim in aims_of(request):
        former_penalties, former_size = np.inf, 0
        for margin_days in margins_days:
            excerpt, penalties = excerpt_of(request, aim, margin_days), 0.0
            if excerpt.size == former_size or (nearby and excerpt.size > _MOST_NEARBY_NODES):
                break
            for attempt in _steps(excerpt, margin_days == margins_days[-1] or excerpt.whole):
                penalties = attempt.penalties
                yield attempt
            if penalties > max(_HEAVY_PENALTIES, _HEADWAY * former_penalties):
                break
            former_penalties, former_size = penalties, excerpt.size
