"""The polar-ring search: a plain mission first, then ones that observe on the way to the Moon."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import plan_of, timetable_of
from gtoc8gui.studies.telescope.search.flyable import flyable_rules
from gtoc8gui.studies.telescope.search.improving.polish import polish_mission
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import moves, programme
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    EASY_TILT_KM_S,
    HARD_TILT_KM_S,
    SPIRAL_STEP_DEG,
    Ascent,
    observing_ascent,
    plain_ascent,
    tilting_days,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.flying import fly_hand_tour
from gtoc8gui.studies.telescope.search.strategies.polar_ring.candidate import (
    FAST_CLIMB,
    SLOW_CLIMB,
    RingCandidate,
    fly_candidate,
    optimise_mission,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.fallback import (
    could_beat,
    try_other_strategies,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.opening import opening_mission
from gtoc8gui.studies.telescope.search.strategies.polar_ring.presentation import (
    label,
    with_description,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import TourChoices
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    BENT_SPIRAL_THROTTLE,
    Site,
    ranked_poles,
    site_for,
)

# Chosen by trial on the official rules.
_RUNNER_UP_CLIMB = 0.6
"""See `RingCandidate.climb`."""
_FALLBACK_SHARE = 0.75
"""Of the sources of a tour that could not be flown, or gave much less than it should."""
_GOOD_SHARE, _MOST_TRIES = 0.85, 4
"""Of a tour's expected J, and the tours tried for it."""
_RING_SHARE = 0.2
"""Of a search's time, when other strategies are expected to follow."""
_STEPS_AFTER_MOVES, _FINE_STEPS, _FINE_STEP_DEG = 30, 40, 12.0


def _offer(run: TelescopeRun, mission: Mission | None, how: str = "") -> bool:
    return bool(mission and run.offer(with_description(mission), label(mission) + how))


def _candidates(
    run: TelescopeRun, ascent: Ascent, choices: TourChoices, count: int
) -> list[RingCandidate]:
    """The best tour, any longer one, then the best from other first guesses, and the runner-up."""
    best, *others = programme.fitting_tours(run, choices, ascent.slots(), ascent.end_day(run))
    longer = [tour for tour in others if len(tour.sources) > len(best.sources)]
    guesses = [(tour, 1.0) for tour in [best, *longer[:1]]]
    guesses += [
        (best, SLOW_CLIMB),
        *((tour, _RUNNER_UP_CLIMB) for tour in others[:1]),
        (best, FAST_CLIMB),
    ]
    return [RingCandidate(ascent, choices, tour, climb) for tour, climb in guesses[:count]]


def _offer_plain(run: TelescopeRun, ascent: Ascent, choices: TourChoices) -> list[RingCandidate]:
    """One mission with no visits before the flyby, with fewer sources each time one fails."""
    tours = programme.fitting_tours(run, choices, ascent.slots(), ascent.end_day(run))
    best_km = 0.0
    for _ in range(_MOST_TRIES):
        tour, expected_km = tours[0], programme.expected_km(run, choices, tours[0])
        if best_km >= _GOOD_SHARE * expected_km:
            break
        mission = fly_candidate(run, RingCandidate(ascent, choices, tour), 1)
        if mission and _offer(run, mission):
            best_km = max(best_km, mission.score_km)
        most = min(len(tour.sources) - 1, math.ceil(_FALLBACK_SHARE * len(tour.sources)))
        tours = [other for other in tours if len(other.sources) <= most]
        if best_km >= _GOOD_SHARE * expected_km or not tours:
            break
    return []


def _observing_candidates(
    run: TelescopeRun,
    settings: PolarRingSettings,
    pole: Array,
    choices: TourChoices | None,
    tilt_km_s: float,
) -> list[RingCandidate]:
    """Empty if no visits can be made on the spiral; the plain mission then stands."""
    try:
        site = site_for(run, pole, BENT_SPIRAL_THROTTLE, SPIRAL_STEP_DEG)
        lead_days = tilting_days(run, site, tilt_km_s)
        with run.stage("Choosing the sources", 0.05):
            choices = choices or programme.tour_choices(run, site, settings)
        sources = programme.hoped_tour(run, choices, site.launch.launch_mjd, lead_days).sources
        with run.stage("Observing on the spiral", 0.85):
            ascent = observing_ascent(run, site, sources, lead_days, run.by_effort(5, 5, 12))
        with run.stage("Choosing the sources", 0.1):
            suited = programme.tour_choices(run, site, settings, ascent.slots().visited)
        choices = replace(choices, tours=choices.tours + suited.tours)
        return _candidates(run, ascent, choices, run.by_effort(1, 2, 4))
    except InfeasibleError:
        return []


def _refine(run: TelescopeRun, mission: Mission) -> None:
    """Moves around the best mission, then a finer grid."""
    rounds: list[list[moves.Move]] = [[moves.insert, moves.swap, moves.drop]]
    rounds += [[moves.shuffle, moves.swap, moves.insert]] * 3
    with run.stage("Trying inserts, swaps and drops", 0.45):
        plan = moves.improve_by_moves(run, plan_of(mission, timetable_of(mission)), rounds)
    with run.stage("Optimising thrust and times", 0.15):
        _offer(run, optimise_mission(run, plan, _STEPS_AFTER_MOVES), ", after moves")
    with run.stage("Refining the grid", 0.4):
        best = run.best or mission
        finer = polish_mission(
            best, _FINE_STEPS, step_deg=_FINE_STEP_DEG, advance=run.advance, watch=run.watching()
        )
        _offer(run, finer, ", on a fine grid")


def _prepare(
    run: TelescopeRun,
    settings: PolarRingSettings,
    ascent: Ascent,
    choices: TourChoices,
    observing: bool,
) -> list[RingCandidate]:
    """Offer the plain mission, and return the candidates that may beat it."""
    effort, (pole, *other_poles) = run.scenario.search.effort, ranked_poles(run)
    # The plain mission is offered from its own thread, so that there is soon something to keep.
    tasks: list[Callable[[], list[RingCandidate]]] = [partial(_offer_plain, run, ascent, choices)]
    spirals: list[tuple[Array, TourChoices | None, float]] = [(pole, choices, EASY_TILT_KM_S)]
    if effort == "thorough":
        spirals.append((pole, choices, HARD_TILT_KM_S))
        spirals += [(other, None, EASY_TILT_KM_S) for other in other_poles[:1]]
    if observing:
        tasks += [partial(_observing_candidates, run, settings, *spiral) for spiral in spirals]
    candidates = [candidate for found in run.map(lambda task: task(), tasks) for candidate in found]
    if not candidates and effort != "quick":
        candidates = _candidates(run, ascent, choices, run.by_effort(1, 2, 4))
    return candidates


def _fly_rings(
    run: TelescopeRun, settings: PolarRingSettings, ascent: Ascent, choices: TourChoices
) -> None:
    effort, opening = run.scenario.search.effort, run.best
    observing = settings.observes_on_spiral(effort) and choices.pace.visits == 3
    preparing = run.by_effort(0.5 if observing else 1.0, 0.5, 0.25)
    refining = run.by_effort(0.0, 0.0, 0.45)
    with run.stage("Flying a first mission", preparing):
        candidates = _prepare(run, settings, ascent, choices, observing)

    def fly(place: int) -> Mission | None:
        candidate = replace(candidates[place], stream=place)
        return fly_candidate(run, candidate, run.by_effort(1, 14, 20))

    with run.stage("Flying the candidates", 1 - preparing - refining):
        run.each(fly, range(len(candidates)), partial(_offer, run))
    if effort == "thorough" and run.best and run.best is not opening:
        with run.stage("Refining the best mission", refining):
            _refine(run, run.best)


def _begin(
    run: TelescopeRun, settings: PolarRingSettings, site: Site
) -> tuple[Ascent, TourChoices]:
    """Offer the opening mission, and find what a ring is made of."""
    with run.stage("Bending the spiral", 0.2):
        ascent = plain_ascent(run, site)
    with run.stage("Flying a small mission", 0.4):
        if opening := opening_mission(run, ascent.arrivals[0]):
            run.offer(opening, "A short fan after the flyby")
    with run.stage("Choosing the sources", 0.4):
        choices = programme.tour_choices(run, site, settings)
    run.chart(programme.tour_chart(choices))
    return ascent, choices


def design(run: TelescopeRun, settings: PolarRingSettings) -> None:
    if settings.tour:
        fly_hand_tour(run, settings)
        return
    falling_back = settings.fall_back and not settings.sources
    aiming = beginning = run.by_effort(0.05, 0.02, 0.005)
    left, refusal = 1 - aiming - beginning, None
    with run.within(flyable_rules(run.scenario)):
        with run.stage("Aiming at the Moon", aiming):
            site = site_for(run, ranked_poles(run)[0], 1.0, SPIRAL_STEP_DEG / 2)
        try:
            with run.stage("Beginning", beginning):
                ascent, choices = _begin(run, settings, site)
            tour = programme.fitting_tours(run, choices, ascent.slots(), ascent.end_day(run))[0]
            unsuited = falling_back and could_beat(run, programme.expected_km(run, choices, tour))
            share = left * (_RING_SHARE if unsuited else 1.0)
            left -= share
            with run.stage("Flying rings", share):
                _fly_rings(run, settings, ascent, choices)
        except InfeasibleError as error:
            refusal = error
        if falling_back:
            with run.stage("Trying other strategies", left):
                try_other_strategies(run)
    if refusal and not run.best:
        raise refusal
