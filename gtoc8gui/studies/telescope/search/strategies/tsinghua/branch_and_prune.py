"""Branch-and-prune for the sources seen three times, then twice, then once."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.studies.telescope.search.observing.schedule import OpportunityTable, Schedule
from gtoc8gui.studies.telescope.search.strategies.tsinghua.sweep import (
    NONE,
    Links,
    VisitPlans,
    settle_prices,
    sweep,
)

# Chosen by trial on the official rules.
_STAYING_SHARES = 0.1, 0.5
"""The least and the most of a schedule's sources that a revision keeps."""
_PRICE_STEPS = 4, 0.04
"""The first and the last subgradient step, in greatest heights."""


@dataclass(frozen=True)
class Breadth:
    """How hard a pass searches."""

    branches: int
    price_steps: int
    revisions: int = 0
    """How often the joint pass frees a random part of its schedule and searches that again."""


PlanFilter = Callable[[Indices, Array], Mask]
"""Says which plans a pass is looking for, given P and h of their visits (0 where there is none)."""


def search_by_kind(
    table: OpportunityTable, breadth: Breadth, least_third_km: float, max_triples: int
) -> Schedule:
    """The paper's order: triples with P = 1, 3, 6, then pairs with P = 1, 3, then singles."""

    def triples(factors: Indices, heights_km: Array) -> Mask:
        return (factors[:, 2] == 6) & (heights_km[:, 2] >= least_third_km)

    def pairs(factors: Indices, heights_km: Array) -> Mask:
        return (factors[:, 1] == 3) & (factors[:, 2] == 0)

    def singles(factors: Indices, heights_km: Array) -> Mask:
        return factors[:, 1] == 0

    schedule = _strongest(table, _extend(table, (), breadth, triples), max_triples)
    return _extend(table, _extend(table, schedule, breadth, pairs), breadth, singles)


def search_jointly(
    table: OpportunityTable, breadth: Breadth, random: np.random.Generator, rival: Schedule = ()
) -> Schedule:
    """All kinds of visit compete at once; exact if nothing is pruned. No worse than `rival`."""
    best = table.ranked([rival, _extend(table, (), breadth, _every)])[0]
    for _ in range(breadth.revisions):
        sources = np.unique(table.sources[list(best)])
        staying = sources[random.random(len(sources)) < random.uniform(*_STAYING_SHARES)]
        kept = tuple(place for place in best if table.sources[place] in staying)
        best = table.ranked([best, _extend(table, kept, breadth, _every)])[0]
    return best


def upper_bound_km(table: OpportunityTable, price_steps: int) -> float:
    """No schedule has more merit than this, and the best is usually within 2% of it."""
    return _Pass(table, _every, price_steps).bound_km() if len(table) else 0.0


def _every(factors: Indices, heights_km: Array) -> Mask:
    return factors[:, 0] > 0


def _extend(
    table: OpportunityTable, schedule: Schedule, breadth: Breadth, wanted: PlanFilter
) -> Schedule:
    """A schedule with plans for other sources fitted into its gaps."""
    fixed = list(schedule)
    fits = np.isfinite(np.minimum(table.efforts[fixed], table.efforts[:, fixed].T)).all(axis=0)
    places = np.flatnonzero(fits & ~np.isin(table.sources, table.sources[fixed]))
    if not len(places):
        return schedule
    added = _Pass(table[places], wanted, breadth.price_steps).best(breadth.branches)
    return tuple(sorted(fixed + places[list(added)].tolist()))


def _strongest(table: OpportunityTable, schedule: Schedule, count: int) -> Schedule:
    """Only the visits to the `count` sources that are worth most, and to required ones."""
    visits: dict[int, Schedule] = {}
    for place in schedule:
        visits[table.sources[place]] = (*visits.get(table.sources[place], ()), place)
    ranked = enumerate(table.ranked(visits.values()))
    kept = (plan for rank, plan in ranked if rank < count or table.required[plan[0]])
    return tuple(sorted(place for plan in kept for place in plan))


class _Pass:
    """Every plan of a table, with its value and the prices that bound their sum.

    Time runs backwards here, as in the paper, so that the visits that score most are settled first.
    """

    def __init__(self, table: OpportunityTable, wanted: PlanFilter, price_steps: int) -> None:
        backwards = table[np.arange(len(table))[::-1]]
        backwards = replace(backwards, efforts=np.ascontiguousarray(backwards.efforts.T))
        self._efforts = backwards.efforts
        self._sources = np.unique(backwards.sources, return_inverse=True)[1]
        visits, stems, firsts = _all_plans(self._sources)
        values, self._counted = _values(backwards, visits, wanted)
        self._plans = VisitPlans(visits, values, firsts, stems)
        self._prices, self._ahead = _prices(backwards, self._plans, price_steps)

    def bound_km(self) -> float:
        plans = self._plans
        profits = plans.values - np.append(self._prices, 0.0)[plans.visits].sum(axis=1)
        return float(self._ahead[0] + np.maximum.reduceat(profits, plans.firsts[:-1]).sum())

    def best(self, width: int) -> Schedule:
        chosen = sweep(self._plans, self._sources, self._efforts, self._prices, self._ahead, width)
        visits = self._plans.visits[chosen[self._counted[chosen]]]
        return tuple(np.sort(len(self._sources) - 1 - visits[visits != NONE]).tolist())


def _values(backwards: OpportunityTable, plans: Indices, wanted: PlanFilter) -> tuple[Array, Mask]:
    """What each plan is worth to this pass, and whether it counts at all."""
    visits = np.count_nonzero(plans != NONE, axis=1)
    in_time_order = np.take_along_axis(plans, visits[:, None] - [1, 2, 3], axis=1)
    heights_km = np.append(backwards.heights_km, 0.0)[in_time_order]
    factors = _factors(heights_km, backwards.repeat_ratio)
    required = np.append(backwards.required, False)[plans[:, 0]]
    counted = wanted(factors, heights_km) | required
    scores_km = (factors * heights_km).sum(axis=1) * backwards.weights[plans[:, 0]]
    # A plan that does not count is only a stage on the way; ending on it costs a little.
    return np.where(counted, scores_km + required * backwards.bonus_km, -1.0 * visits), counted


def _prices(table: OpportunityTable, plans: VisitPlans, step_count: int) -> tuple[Array, Array]:
    near = np.isfinite(table.efforts) & (np.arange(len(table)) < table.free_from[:, None])
    starts = np.append(0, np.cumsum(near.sum(axis=1)))
    links = Links(np.nonzero(near)[1].copy(), starts, table.free_from)
    steps = table.heights_km.max() * np.geomspace(*_PRICE_STEPS, step_count)
    useful = np.flatnonzero(plans.values >= 0)
    firsts = np.searchsorted(useful, plans.firsts)
    return settle_prices(plans.visits[useful], plans.values[useful], firsts, links, steps)


def _factors(heights_km: Array, ratio: float) -> Indices:
    """P of each visit of many plans at once; `model.scoring` has the rule for one."""
    first, second, third = heights_km.T
    low, middle, high = np.sort(heights_km, axis=1).T
    spread = np.maximum(first, second) >= ratio * np.minimum(first, second)
    stepped = (high >= ratio * middle) & (middle >= ratio * low)
    last = np.where(stepped, 6, np.where(~spread & (high >= ratio * low), 3, 1))
    return np.column_stack([first > 0, (second > 0) * (1 + 2 * spread), (third > 0) * last])


def _all_plans(sources: Indices) -> tuple[Indices, Indices, Indices]:
    """Every source's plans, their stems and where each source's begin; see `VisitPlans`."""
    plans, stems, firsts = [], [], [0]
    for source in range(sources.max() + 1):
        places = np.flatnonzero(sources == source)
        picks, own_stems = _subsets(len(places))
        plans.append(np.append(places, NONE)[picks])
        stems.append(own_stems + firsts[-1])
        firsts.append(firsts[-1] + len(picks))
    return np.concatenate(plans), np.concatenate(stems), np.array(firsts)


@functools.cache
def _subsets(count: int) -> tuple[Indices, Indices]:
    """Those of up to three of `count` passes, the empty one first, and the rows of their stems."""
    subsets = [each for size in range(4) for each in combinations(range(count), size)]
    rows = {subset: row for row, subset in enumerate(subsets)}
    picks = [(*subset, NONE, NONE, NONE)[:3] for subset in subsets]
    stems = [[rows[subset[:size]] for size in range(4)] for subset in subsets]
    return np.array(picks), np.array(stems)
