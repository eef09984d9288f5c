"""The kernels of branch-and-prune: a bound on what can still be scored, and the search under it.

A plan is up to three visits to one source, padded with NONE. A schedule takes one plan from each
source, and its visits must form a path along the table's links. Charging the plans a price for
each opportunity, and paying it to the path, splits that into two easy problems whose sum bounds J
from above (Lagrangian relaxation). The path's part is Bellman's recursion.
"""

from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel

NONE = -1

# Chosen by trial on the official rules.
_NEW_DEMAND, _OLD_DEMAND = 0.1, 0.9
"""Demand is a running mean, since single subgradients zigzag."""
_AIMED_FILL, _FILL_TOLERANCE, _MOST_BISECTIONS = 0.95, 1.05, 30
"""Pruning aims a little under the width, so that a rough threshold will do."""

_OBSERVE, _WAIT = 0, 1
_SKIP, _TAKE = 0, 1


class VisitPlans(NamedTuple):
    visits: Indices
    values: Array
    firsts: Indices
    """Source s has the plans from `firsts[s]` to `firsts[s + 1]`."""
    stems: Indices
    """`stems[plan, k]` is the plan made of its first k visits."""


class Links(NamedTuple):
    """After place k can come `near[starts[k] : starts[k + 1]]`, or any from `free_from[k]` on."""

    near: Indices
    starts: Indices
    free_from: Indices


@kernel
def _best_paths(prices: Array, links: Links, ahead: Array, then: Indices) -> None:
    """The most that a path can earn from each place on, and where each step of it goes."""
    count, near, starts, free_from = len(prices), links.near, links.starts, links.free_from
    ahead[_WAIT, count], then[_WAIT, count] = 0.0, NONE
    for place in range(count - 1, -1, -1):
        best, after = ahead[_WAIT, free_from[place]], then[_WAIT, free_from[place]]
        for link in range(starts[place], starts[place + 1]):
            if ahead[_OBSERVE, near[link]] > best:
                best, after = ahead[_OBSERVE, near[link]], near[link]
        ahead[_OBSERVE, place], then[_OBSERVE, place] = prices[place] + best, after
        ahead[_WAIT, place], then[_WAIT, place] = ahead[_WAIT, place + 1], then[_WAIT, place + 1]
        if ahead[_OBSERVE, place] > ahead[_WAIT, place]:
            ahead[_WAIT, place], then[_WAIT, place] = ahead[_OBSERVE, place], place


@kernel
def _profit(prices: Array, plans: Indices, values: Array, plan: int) -> float:
    profit = values[plan]
    for visit in range(3):
        if plans[plan, visit] != NONE:
            profit -= prices[plans[plan, visit]]
    return profit


@kernel
def settle_prices(
    plans: Indices, values: Array, firsts: Indices, links: Links, steps: Array
) -> tuple[Array, Array]:
    """Prices that make the bound tight, by subgradient steps, and the path's earnings under them.

    The first three are as in `VisitPlans`.
    """
    count = len(links.free_from)
    prices, demand = np.zeros(count), np.zeros(count)
    ahead, then = np.empty((2, count + 1)), np.empty((2, count + 1), dtype=np.int64)
    for step in steps:
        _best_paths(prices, links, ahead, then)
        place = then[_WAIT, 0]
        while place != NONE:
            demand[place] -= _NEW_DEMAND
            place = then[_OBSERVE, place]
        for source in range(len(firsts) - 1):
            best, chosen = -np.inf, 0
            for plan in range(firsts[source], firsts[source + 1]):
                profit = _profit(prices, plans, values, plan)
                if profit > best:
                    best, chosen = profit, plan
            for visit in range(3):
                if plans[chosen, visit] != NONE:
                    demand[plans[chosen, visit]] += _NEW_DEMAND
        for place in range(count):
            prices[place] = max(prices[place] + step * demand[place], 0.0)
            demand[place] *= _OLD_DEMAND
    _best_paths(prices, links, ahead, then)
    return prices, ahead[_WAIT]


@kernel
def _prospects(
    place: int, source: int, prices: Array, every: VisitPlans, prospects: Array, grown: Indices
) -> None:
    """For each plan flown so far, the best profit if it skips or takes this place."""
    plans, values, stems = every.visits, every.values, every.stems
    first, last = every.firsts[source], every.firsts[source + 1]
    for plan in range(first, last):
        prospects[plan, _SKIP] = prospects[plan, _TAKE] = -np.inf
    for plan in range(first, last):
        flown = 0
        while flown < 3 and NONE < plans[plan, flown] < place:
            flown += 1
        stem, takes = stems[plan, flown], int(flown < 3 and plans[plan, flown] == place)
        prospects[stem, takes] = max(prospects[stem, takes], _profit(prices, plans, values, plan))
        if takes:
            grown[stem] = stems[plan, flown + 1]


@kernel
def _prune(gains: Array, ranks: Array) -> None:
    """End all but the branches of highest rank, so that half the slots are free."""
    low, high, alive, width = np.inf, -np.inf, 0, _AIMED_FILL * (len(ranks) // 2)
    for rank in ranks:
        if rank > -np.inf:
            low, high, alive = min(low, rank), max(high, rank), alive + 1
    for _ in range(_MOST_BISECTIONS):  # bisection, which is quicker to compile than a sort
        if alive <= _FILL_TOLERANCE * width:
            break
        middle, above = (low + high) / 2, 0
        for rank in ranks:
            above += rank >= middle
        if above >= width:
            low, alive = middle, above
        else:
            high = middle
    best, kept = np.argmax(ranks), 1
    for branch in range(len(ranks)):
        if branch != best:
            if ranks[branch] >= low and kept < len(ranks) // 2:
                kept += 1
            else:
                gains[branch] = -np.inf


@kernel
def _soonest_followers(efforts: Array) -> Indices:
    """The first place that can follow each one, then 0 for a branch that has taken NONE."""
    count = len(efforts)
    soonest = np.zeros(count + 1, dtype=np.int64)
    for place in range(count):
        after = place + 1
        while after < count and efforts[place, after] == np.inf:
            after += 1
        soonest[place] = after
    return soonest


@kernel
def _sort_slots(gains: Array, slots: Indices) -> int:
    """List living branches from the front and free slots from the back; count the living."""
    alive = 0
    for branch in range(len(gains)):
        if gains[branch] > -np.inf:
            slots[alive] = branch
            alive += 1
        else:
            slots[len(gains) - 1 - (branch - alive)] = branch
    return alive


@kernel
def sweep(
    plans: VisitPlans, sources: Indices, efforts: Array, prices: Array, ahead: Array, width: int
) -> Indices:
    """Branch at each place into taking and skipping it, and keep the `width` best bounds.

    Returns the best branch's plan for every source. A branch's gain is its bound, less a constant
    and what the path has still ahead.
    """
    firsts, count = plans.firsts, len(plans.visits)
    branches = np.empty((2 * width, len(firsts) - 1), dtype=np.int64)
    gains, ranks = np.full(2 * width, -np.inf), np.empty(2 * width)
    latest, slots = np.full(2 * width, NONE), np.empty(2 * width, dtype=np.int64)
    prospects, grown = np.empty((count, 2)), np.empty(count, dtype=np.int64)
    soonest = _soonest_followers(efforts)
    for source in range(len(firsts) - 1):
        branches[0, source] = firsts[source]
    gains[0] = 0.0
    for place in range(len(prices)):
        source = sources[place]
        _prospects(place, source, prices, plans, prospects, grown)
        for entry in range(_sort_slots(gains, slots)):
            branch, child = slots[entry], slots[-1 - entry]
            stem = branches[branch, source]
            skip, take = prospects[stem, _SKIP], prospects[stem, _TAKE]
            follows = latest[branch] == NONE or efforts[latest[branch], place] < np.inf
            if follows and take > -np.inf:
                for other in range(len(firsts) - 1):
                    branches[child, other] = branches[branch, other]
                branches[child, source], latest[child] = grown[stem], place
                gains[child] = gains[branch] + take - max(skip, take) + prices[place]
            gains[branch] += skip - max(skip, take)
        for branch in range(2 * width):
            ranks[branch] = gains[branch] + ahead[max(soonest[latest[branch]], place + 1)]
        _prune(gains, ranks)
    return branches[np.argmax(gains)]
