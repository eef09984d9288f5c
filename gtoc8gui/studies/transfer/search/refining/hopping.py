"""Basin hopping: descents from changed copies of the best decision vector so far."""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Mask, kernel
from gtoc8gui.studies.transfer.search.refining import layout
from gtoc8gui.studies.transfer.search.refining.descent import descend
from gtoc8gui.studies.transfer.search.refining.flying import aim, fly, fly_afresh, new_track
from gtoc8gui.studies.transfer.search.refining.layout import BurnProblem, BurnTrack
from gtoc8gui.studies.transfer.search.refining.terms import total

_SMOOTHINGS_KM_S = np.array([0.1, 0.01, 1e-3, 1e-4])
_MOST_STEPS = 40
"""In a stage of a descent. One that needs more goes on at a later hop, if it was promising."""
_NUDGED_DRAWS, _DRAWS, _FRESH_DRAWS = 5, 40, 500
"""Sets of dates that are tried without a descent, of which the cheapest starts one."""
_NUDGE_DECADES = -1, 0.5
"""A nudge moves a body by a tenth of a radian to three."""
_REAIMED_SHARE = 0.7
"""Of the legs, after a nudge. The others keep their headings, as one with a large burn must."""
_NEEDLESS_KM_S = 1e-3


class Basin(NamedTuple):
    cost_km_s: float
    """Smoothed, and with the price of any limit that is passed."""
    x: Array


@kernel
def _cheapest_aimed(
    problem: BurnProblem, candidates: Array, headings: Array, ballistic: Mask, track: BurnTrack
) -> int:
    """Aims each row, and returns the one that costs least."""
    best, least = 0, math.inf
    for row in range(len(candidates)):
        aim(problem, candidates[row], headings, ballistic, track)
        fly(problem, candidates[row], track, len(problem.legs))
        cost = total(problem.terms, track.residuals, _SMOOTHINGS_KM_S[0])
        if cost < least:
            best, least = row, cost
    return best


def aimed(problem: BurnProblem, x: Array, headings: Array) -> Array:
    """A copy within the bounds, each leg of which leaves as near its v-infinity as it can."""
    x = np.clip(x, problem.lower, problem.upper)
    aim(problem, x, headings, np.zeros(len(headings), bool), new_track(problem))
    return x


class Hopper:
    """Has a track to work in, so each thread needs its own."""

    def __init__(self, problem: BurnProblem, random: np.random.Generator) -> None:
        self._problem, self._random, self._track = problem, random, new_track(problem)
        legs = problem.legs
        self._free = layout.free_variables(problem)
        self._dates = np.r_[layout.LAUNCH_DATE, legs["variable"] + layout.DAYS]
        self._shares, self._burn_terms, self._burns_left = layout.burn_places(legs)

    def fresh_start(self) -> Array:
        """From the bounds alone."""
        lower, upper = self._problem.lower[self._dates], self._problem.upper[self._dates]
        dates = self._random.uniform(lower, upper, (_FRESH_DRAWS, len(lower)))
        blank, headings = np.zeros(len(self._problem.lower)), np.zeros((len(self._problem.legs), 3))
        return self._best_of(blank, dates, headings, np.ones(len(headings), bool))

    def descend(self, x: Array, to_beat: float = math.inf) -> Basin:
        x, track = x.copy(), self._track
        fly_afresh(self._problem, x, track)
        cost = descend(self._problem, x, self._free, track, _SMOOTHINGS_KM_S, _MOST_STEPS, to_beat)
        return Basin(cost, x)

    def hop(self, best: Basin) -> Basin:
        """The better of `best` and a descent from somewhere about it."""
        start = self._changed(best.x) if best.cost_km_s < math.inf else self.fresh_start()
        found = self.descend(start, best.cost_km_s)
        return found if found.cost_km_s < best.cost_km_s else best

    def _changed(self, x: Array) -> Array:
        problem, random, track, x = self._problem, self._random, self._track, x.copy()
        fly_afresh(problem, x, track)
        headings = (track.leaving - track.body)[problem.legs["node"], 3:].copy()
        burns_km_s = np.linalg.norm(track.residuals.reshape(-1, 3)[self._burn_terms], axis=1)
        move = random.integers(3)
        if move == 0:  # a burn of nothing may be put anywhere, and may be of use there
            moved = burns_km_s < _NEEDLESS_KM_S
            moved[random.integers(len(moved))] |= random.random() < 0.5 or not moved.any()
            return aimed(problem, self._with_new_shares(x, moved), headings)
        count = len(self._dates)
        if move == 1:  # every visit a little earlier or later
            width = problem.scale[self._dates] * 10 ** random.uniform(*_NUDGE_DECADES)
            shifts = random.normal(0, width, (_NUDGED_DRAWS, count))
            dates = x[self._dates] + np.diff(shifts, prepend=0)
            return self._best_of(x, dates, headings, random.random(len(headings)) < _REAIMED_SHARE)
        first = random.integers(count)  # or a few in a row anywhere within their bounds
        chosen = np.arange(count)[first : first + random.integers(1, 4)]
        dates = np.tile(x[self._dates], (_DRAWS, 1))
        ends = problem.lower[self._dates[chosen]], problem.upper[self._dates[chosen]]
        dates[:, chosen] = random.uniform(*ends, (_DRAWS, len(chosen)))
        if chosen[-1] + 1 < count:  # the later visits keep their dates
            dates[:, chosen[-1] + 1] -= (dates - x[self._dates]).sum(axis=1)
        ballistic = np.isin(np.arange(len(headings)), np.r_[chosen - 1, chosen])
        return self._best_of(x, dates, headings, ballistic)

    def _with_new_shares(self, x: Array, moved: Mask) -> Array:
        x[self._shares[moved]] = self._random.beta(1, self._burns_left[moved])
        return x

    def _best_of(self, x: Array, dates: Array, headings: Array, ballistic: Mask) -> Array:
        """The cheapest of `x` on each row of dates, with its ballistic legs' burns drawn anew."""
        problem, track = self._problem, self._track
        moved = ballistic[problem.leg_of[self._shares]]
        candidates = np.tile(x, (len(dates), 1))
        candidates[:, self._dates] = dates
        candidates[:, self._shares[moved]] = 0.0
        for part in range(1, layout.PER_BURN):
            candidates[:, self._shares[moved & (self._burns_left > 1)] + part] = 0.0
        candidates = np.clip(candidates, problem.lower, problem.upper)
        x = candidates[_cheapest_aimed(problem, candidates, headings, ballistic, track)]
        x = np.clip(self._with_new_shares(x, moved), problem.lower, problem.upper)
        aim(problem, x, headings, ballistic, track)
        return x
