"""Flying just the sources of a hand-laid tour, and saying which had to be given up."""

from collections import Counter
from contextlib import suppress
from dataclasses import replace

from gtoc8gui.astro.jit import Indices
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.flyable import flyable_rules
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    EASY_TILT_KM_S,
    SPIRAL_STEP_DEG,
    Ascent,
    observing_ascent,
    plain_ascent,
    tilting_days,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.course import (
    CoursePlanner,
    RingCourse,
    hoped_course,
    may_observe_on_spiral,
    tour_pole,
    tour_rows,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.candidate import (
    RingCandidate,
    fly_candidate,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.presentation import (
    label,
    with_description,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    BENT_SPIRAL_THROTTLE,
    site_for,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    FAST_CLIMB,
    SLOW_CLIMB,
    USUAL_GUESS,
)

_MOST_TRIES = 4
_NAMED_LOSSES = 8
"""A notice has room for about so many reasons."""
_UNFLOWN = "no valid mission was found with it, and its turn took most thrust"


def _ascend(
    run: TelescopeRun, settings: PolarRingSettings, rows: Indices
) -> tuple[Ascent, RingCourse]:
    pole = tour_pole(run, rows)
    with run.stage("Bending the spiral", 0.3):
        ascent = plain_ascent(run, site_for(run, pole, [1.0], SPIRAL_STEP_DEG / 2))
    course = CoursePlanner(run, settings, ascent).course(rows)
    if may_observe_on_spiral(run, settings, course):
        with run.stage("Observing on the spiral", 0.7), suppress(InfeasibleError):
            site = site_for(run, pole, [BENT_SPIRAL_THROTTLE], SPIRAL_STEP_DEG)
            if (hoped := hoped_course(run, settings, site, rows)).rank > course.rank:
                sources = hoped.choices.tours[0].sources
                lead_days = tilting_days(run, site, EASY_TILT_KM_S)
                observing = observing_ascent(run, site, sources, lead_days)
                longer = CoursePlanner(run, settings, observing).course(rows)
                if longer.rank > course.rank:
                    return observing, longer
    return ascent, course


def _reasons(obstacles: dict[int, str]) -> str:
    named = [f"source {source_id}, as {why}" for source_id, why in obstacles.items()]
    more = [f"and {len(named) - _NAMED_LOSSES} more"] * (len(named) > _NAMED_LOSSES)
    return "; ".join(named[:_NAMED_LOSSES] + more)


def account_of(
    mission: Mission, tour: tuple[int, ...], obstacles: dict[int, str], visits: int
) -> str:
    """What became of a tour whose sources were each to get so many `visits`."""
    made = Counter(item.source_id for item in mission.observations)
    planned = [source_id for source_id in tour if source_id not in obstacles]
    lost = obstacles | {
        source_id: "the optimiser could not point at it with the thrust there is"
        for source_id in planned
        if not made[source_id]
    }
    short = [f"{each} has {made[each]}" for each in planned if 0 < made[each] < visits]
    text = f"Of your tour's {len(tour)} sources, {len(tour) - len(lost)} are flown."
    text = f"{text} Given up: {_reasons(lost)}." if lost else "Your whole tour is flown."
    if short:
        text += (
            f" The optimiser could not fly all {visits} visits to each with the thrust there is: "
            f"source {', '.join(short)}."
        )
    return text


def _fly(
    run: TelescopeRun,
    tour: tuple[int, ...],
    ascent: Ascent,
    course: RingCourse,
    lost: dict[int, str],
) -> None:
    """From more first guesses with more effort. The notes are those of the best mission."""
    choices, guesses = (
        course.choices,
        (USUAL_GUESS, SLOW_CLIMB, FAST_CLIMB)[: run.by_effort(1, 2, 3)],
    )

    def fly(place: int) -> Mission | None:
        candidate = RingCandidate(ascent, choices, choices.tours[0], guesses[place], place)
        return fly_candidate(run, candidate, run.by_effort(1, 14, 30))

    def offer(mission: Mission | None) -> None:
        if mission:
            account, before = account_of(mission, tour, lost, choices.pace.visits), run.best
            described = with_description(mission, by_hand=True)
            described = replace(described, method=f"{described.method} {account}")
            run.offer(described, f"Your tour: {label(mission)}")
            if run.best is not before:
                run.notes = (account,)

    run.each(fly, range(len(guesses)), offer)


def fly_hand_tour(run: TelescopeRun, settings: PolarRingSettings) -> None:
    """If nothing can be flown, the source with the dearest turn goes, and the rest are tried."""
    rows, lost = tour_rows(run.catalogue, settings), dict[int, str]()
    with run.within(flyable_rules(run.scenario)):
        with run.stage("Aiming at the Moon", 0.25):
            ascent, course = _ascend(run, settings, rows)
        for attempt in range(_MOST_TRIES):
            steps = course.estimate.steps
            lost |= {step.source_id: step.obstacle for step in steps if step.obstacle}
            if needed := {each: lost[each] for each in run.scenario.sky.required if each in lost}:
                raise InfeasibleError(f"the tour has to give up required {_reasons(needed)}")
            if not course.choices.tours:
                raise InfeasibleError(f"none of the tour can be flown: {_reasons(lost)}")
            with run.stage("Flying your tour", 0.05 if attempt else 0.6):
                _fly(run, settings.tour, ascent, course, lost)
            spared = {*lost, *run.scenario.sky.required}
            spare = [step for step in steps if step.source_id not in spared]
            if run.best or not spare:
                return
            dearest = max(spare, key=lambda step: step.thrust_days).source_id
            lost[dearest], rows = _UNFLOWN, course.choices.tours[0].sources
            rows = rows[rows != run.catalogue.row(dearest)]
            course = CoursePlanner(run, settings, ascent).course(rows)
