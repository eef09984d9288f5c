"""Chains of hops for several problems at once, on all of a run's threads."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from gtoc8gui.astro.jit import Array
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.search.refining.hopping import Basin, Hopper
from gtoc8gui.studies.transfer.search.refining.layout import BurnProblem

_CHAIN_HOPS = 24
"""A chain has found most of what it will by then, so further hops are better spent on another."""
_FIRST_SHARE = 2 / 3
"""Of the hops. The others go to the best quarter of the chains."""


class Exploration(NamedTuple):
    problem: BurnProblem
    starts: Sequence[Array]
    """Decision vectors. With none, the search has only the bounds."""
    stream: int
    """Of the run's random numbers."""


def explore(
    explorations: Sequence[Exploration], hops: int, run: Run[Any], share: float = 1.0
) -> list[list[Basin]]:
    """The ends of each one's chains, cheapest first, after about `hops` descents for each.

    It takes `share` of the run's present stage.
    """
    chains = max(round(hops * _FIRST_SHARE / _CHAIN_HOPS), 1)
    kept = math.ceil(chains / 4)
    first_hops = round(hops * _FIRST_SHARE / chains)
    last_hops = (hops - chains * first_hops) // kept

    def hop(each: Exploration, chain: int, basin: Basin | None) -> Basin:
        hopper = Hopper(each.problem, run.random(each.stream, chain, basin is None))
        count = first_hops if basin is None else last_hops
        if basin is None:
            starts = each.starts if each.starts and chain % 2 == 0 else [hopper.fresh_start()]
            basin = min(map(hopper.descend, starts), key=_cost)
        for done in range(count):
            run.advance(done / count)
            basin = hopper.hop(basin)
        return basin

    def round_of(basins: Sequence[Sequence[Basin | None]], part: float) -> list[list[Basin]]:
        tasks = [
            (each, chain, basin)
            for each, own in zip(explorations, basins, strict=True)
            for chain, basin in enumerate(own)
        ]
        found = iter(run.map(lambda task: hop(*task), tasks, share * part))
        return [sorted((next(found) for _ in own), key=_cost) for own in basins]

    first = round_of([[None] * chains] * len(explorations), _FIRST_SHARE)
    return round_of([own[:kept] for own in first], 1 - _FIRST_SHARE)


def _cost(basin: Basin) -> float:
    return basin.cost_km_s
