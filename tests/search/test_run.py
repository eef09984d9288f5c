"""A run serves any study: here a mission is a number, and negative ones are invalid."""

from itertools import pairwise

import pytest

from gtoc8gui.core.checks import Check, Checklist
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar, Measure, Progress
from gtoc8gui.core.settings import SearchSettings
from gtoc8gui.search.run import BEST_KEPT, Run

MEASURES = (
    Measure("Size", "", float, 0, "least"),
    Measure("Tens", "", lambda x: x // 10, 0, "most"),
)


def make_run(events, workers=1):
    def verify(number):
        return Checklist((Check("size", "The number", number, "at least", 0),))

    return Run(SearchSettings(), MEASURES, verify, workers, events.append)


def test_it_keeps_the_best_and_the_front_and_tells_of_each_improvement():
    run = make_run(events := [])
    result = run.perform(lambda: [run.offer(x, "") for x in (25, -1, 21, 22, *range(12), 0)])
    assert [event.mission for event in events if isinstance(event, BestSoFar)] == [25, 21, 0]
    kept = [item.mission for item in result.alternatives]
    assert kept == [0, *range(BEST_KEPT - 1), 10, 21]


def test_with_nothing_valid_it_says_why():
    run = make_run([])
    with pytest.raises(InfeasibleError, match="The number: size is nan; it must be at least 0"):
        run.perform(lambda: run.offer(float("nan"), ""))


@pytest.mark.parametrize("workers", [1, 3])
def test_stages_nest_and_parallel_tasks_share_theirs(workers):
    run = make_run(events := [], workers)

    def task(item):
        with run.stage("Inner", 0.5):
            run.advance(0.5)
        return 2 * item

    with run.stage("First", 0.2):
        run.advance(0.5)
        assert events[-1] == Progress("First", 0.1)
    with run.stage("Second", 0.6):
        assert run.map(task, range(7)) == [0, 2, 4, 6, 8, 10, 12]
        assert events[-1].fraction == pytest.approx(0.8)
    assert {event.stage for event in events} == {"First", "Second", "Inner"}
    steps = [after.fraction - before.fraction for before, after in pairwise(events)]
    assert min(steps) >= 0 and max(steps) == pytest.approx(0.1)


def test_tasks_can_take_a_given_share_and_nothing_is_told_twice():
    run = make_run(events := [])
    with run.stage("Beam"):
        run.map(abs, range(50), share=0)
        run.map(abs, range(2), share=0.5)
    assert [event.fraction for event in events] == [0, 0.25, 0.5, 1]
