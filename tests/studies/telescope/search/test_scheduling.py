"""Dynamic programming and branch-and-prune against exhaustive search of small timetables."""

from dataclasses import replace

import numpy as np
import pytest

from gtoc8gui.studies.telescope.model.scoring import visit_factors
from gtoc8gui.studies.telescope.search.observing.schedule import (
    OpportunityTable,
    best_schedule,
    n_best_schedules,
    pareto_schedules,
)
from gtoc8gui.studies.telescope.search.strategies.tsinghua.branch_and_prune import (
    Breadth,
    search_by_kind,
    search_jointly,
    upper_bound_km,
)

SEEDS = range(8)


def timetable(seed, source_count=None, count=16):
    """Without `source_count`, every opportunity is of another source."""
    random = np.random.default_rng(seed)
    mjd = np.sort(random.uniform(0, 10 * count, count))
    sources = random.integers(source_count, size=count) if source_count else np.arange(count)
    gaps = mjd - mjd[:, None]
    efforts = random.choice([0, 1, 2, 3, np.inf], size=gaps.shape)
    efforts = np.where(gaps < 15, np.inf, np.where(gaps < 30, efforts, 0))
    heights = 1e4 * np.exp(mjd / 35 + random.uniform(0, 1.5, count))
    weights = random.uniform(0.2, 1.2, count)[sources]
    return OpportunityTable(
        mjd, sources, heights, weights, np.zeros(count, dtype=bool), efforts, 3.0
    )


def every_schedule(table):
    found = [(place,) for place in range(len(table))]
    for schedule in found:
        following = np.flatnonzero(np.isfinite(table.efforts[schedule[-1]]))
        found.extend((*schedule, place) for place in following.tolist())
    return found


def score(table, schedule):
    places = list(schedule)
    factors = visit_factors(table.sources[places], table.heights_km[places], 3.0)
    return sum(factors * table.heights_km[places] * table.weights[places])


@pytest.mark.parametrize("seed", SEEDS)
def test_without_repeats_the_best_and_the_n_best_are_exact(seed):
    table = timetable(seed)
    ranked = sorted(every_schedule(table), key=lambda each: -score(table, each))
    assert best_schedule(table) == ranked[0]
    assert n_best_schedules(table, 10) == ranked[:10]


@pytest.mark.parametrize("seed", SEEDS)
def test_without_repeats_the_front_is_exact(seed):
    table = timetable(seed, count=13)
    schedules = every_schedule(table)
    costs = np.array([[-score(table, each), each[-1], table.effort(each)] for each in schedules])
    front = {
        each
        for each, cost in zip(schedules, costs, strict=True)
        if not ((costs <= cost).all(axis=1) & (costs < cost).any(axis=1)).any()
    }
    assert len(front) > 5
    assert set(pareto_schedules(table)) == front


@pytest.mark.parametrize("seed", SEEDS)
def test_with_repeats_the_estimate_improves_a_reference_and_is_scored_in_full(seed):
    table = timetable(seed, source_count=6)
    schedules = every_schedule(table)
    optimum = max(schedules, key=lambda each: score(table, each))
    assert table.factors(optimum).max() > 1
    assert best_schedule(table, optimum) == optimum
    mended = best_schedule(table, optimum[:-1])
    assert score(table, mended) > score(table, optimum[:-1])
    ranked = n_best_schedules(table, 5, optimum)
    assert {mended, *ranked} <= set(schedules)
    assert np.all(np.diff([score(table, each) for each in ranked]) <= 1e-6)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("width", [40, 4000])
def test_the_joint_pass_finds_the_optimum_under_the_full_rule(seed, width):
    table = timetable(seed, source_count=4)
    schedules = every_schedule(table)
    found = search_jointly(table, Breadth(width, 300), np.random.default_rng(0))
    assert found in schedules
    assert score(table, found) == pytest.approx(max(score(table, each) for each in schedules))
    assert 1 - 1e-9 < upper_bound_km(table, 300) / score(table, found) < 1.1


@pytest.mark.parametrize("seed", SEEDS)
def test_the_search_by_kind_starts_from_the_best_triples(seed):
    table = timetable(seed, source_count=3, count=18)

    def triples_of(schedule):
        complete = table.sources[list(schedule)][table.factors(schedule) == 6]
        return tuple(place for place in schedule if table.sources[place] in complete)

    schedules = every_schedule(table)
    only_triples = [each for each in schedules if len(each) == 3 * sum(table.factors(each) == 6)]
    found = search_by_kind(table, Breadth(4000, 300), 0.0, 15)
    assert found in schedules
    assert table.score_km(triples_of(found)) == pytest.approx(
        max(score(table, each) for each in only_triples)
    )
    assert len(triples_of(search_by_kind(table, Breadth(4000, 300), 0.0, 1))) == 3
    assert not triples_of(search_by_kind(table, Breadth(4000, 300), np.inf, 15))


def test_a_required_source_is_observed_at_the_least_cost():
    table = timetable(1)
    shunned = next(place for place in range(8, 16) if place not in best_schedule(table))
    table = replace(table, required=table.sources == shunned)
    obeying = [each for each in every_schedule(table) if shunned in each]
    expected = max(obeying, key=lambda each: score(table, each))
    assert best_schedule(table) == expected
    assert search_jointly(table, Breadth(500, 300), np.random.default_rng(0)) == expected
    assert shunned in search_by_kind(table, Breadth(500, 300), 0.0, 15)


def test_an_empty_timetable_gives_an_empty_schedule():
    table = timetable(0)[np.arange(0)]
    assert best_schedule(table) == search_by_kind(table, Breadth(10, 10), 0.0, 15) == ()
    assert n_best_schedules(table, 3) == pareto_schedules(table) == []
