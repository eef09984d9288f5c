"""Which candidates are flown, and what is tried next when one disappoints."""

import math
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import programme
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    Ascent,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.candidate import (
    RingCandidate,
    fly_candidate,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.presentation import with_description
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import TourChoices
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    Site,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    FAST_CLIMB,
    SLOW_CLIMB,
    USUAL_GUESS,
    Guess,
    random_guess,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ventures import (
    Venture,
    venture_ascent,
)

# Chosen by trial on the official rules.
_RUNNER_UP = Guess(climb=0.6)
_FALLBACK_SHARE = 0.75
"""Of the sources of a tour that could not be flown, or gave much less than it should."""
_GOOD_SHARE, _MOST_TRIES = 0.85, 4
"""Of a tour's expected J, and the tours tried for it."""
_POOR_SHARE, _FAIR_SHARE = 0.7, 0.93
"""Between these shares, the first guess may be to blame."""
_LATER_TURNS = 0.3
_GUESSED_CANDIDATES, _GUESSES = 3, 12
"""Thorough effort flies so many of the best candidates again, each from so many random guesses."""
_STREAM = 3000
"""Of the run's random streams, one that no candidate takes."""


class Flown(NamedTuple):
    candidate: RingCandidate
    mission: Mission


def fly_checked(run: TelescopeRun, candidate: RingCandidate) -> list[Flown]:
    """Its mission, if that is one which the run would keep."""
    with suppress(InfeasibleError):
        mission = fly_candidate(run, candidate, run.by_effort(1, 2, 3))
        if mission and not run.objection(mission := with_description(mission)):
            return [Flown(candidate, mission)]
    return []


def fly_tours(run: TelescopeRun, ascent: Ascent, choices: TourChoices) -> list[Flown]:
    """The best that fits, and then a shorter one each time a mission disappoints."""
    tours = programme.fitting_tours(run, choices, ascent.slots(), ascent.end_day(run))
    flown: list[Flown] = []
    for _ in range(_MOST_TRIES):
        tour, expected_km = tours[0], programme.expected_km(run, choices, tours[0])
        if any(each.mission.score_km >= expected_km for each in flown):
            break
        for guess in (USUAL_GUESS, FAST_CLIMB):
            flown += (outcome := fly_checked(run, RingCandidate(ascent, choices, tour, guess)))
            share = sum(each.mission.score_km for each in outcome) / expected_km
            if not _POOR_SHARE < share < _FAIR_SHARE:
                break
        most = min(len(tour.sources) - 1, math.ceil(_FALLBACK_SHARE * len(tour.sources)))
        fewer = [other for other in tours if len(other.sources) <= most]
        # Visits on the spiral bring the ring's start forward, and it may only need longer to open.
        sooner_days = tour.days[-1] - _LATER_TURNS * choices.pace.turn_days
        tours = (
            [other for other in tours if other.days[-1] < sooner_days] if ascent.visits else fewer
        )
        if not tours or any(each.mission.score_km >= _GOOD_SHARE * expected_km for each in flown):
            break
    return flown


def fly_venture(
    run: TelescopeRun,
    settings: PolarRingSettings,
    plain: Site,
    choices: TourChoices,
    venture: Venture,
) -> list[Flown]:
    with suppress(InfeasibleError):
        with run.stage("Observing on the spiral", 0.55):
            ascent, choices = venture_ascent(run, settings, plain, choices, venture)
        with run.stage("Flying a ring", 0.45):
            return fly_tours(run, ascent, choices)
    return []


def variants_of(run: TelescopeRun, flown: list[Flown]) -> list[RingCandidate]:
    """Of the best candidate: any longer tour, other first guesses, and the runner-up tour."""
    ranked = [each.candidate for each in sorted(flown, key=lambda each: -each.mission.score_km)]
    best, ascent = ranked[0], ranked[0].ascent
    guesses = {each.guess for each in ranked if each.tour is best.tour}
    variants = [
        replace(best, guess=each) for each in (SLOW_CLIMB, FAST_CLIMB) if each not in guesses
    ]
    if not ascent.visits:
        tours = programme.fitting_tours(run, best.choices, ascent.slots(), ascent.end_day(run))
        longer = [tour for tour in tours if len(tour.sources) > len(best.tour.sources)]
        others = [tour for tour in tours if tour is not best.tour]
        variants[:0] = [replace(best, tour=tour) for tour in longer[:1]]
        variants += [replace(best, tour=tour, guess=_RUNNER_UP) for tour in others[:1]]
    if run.scenario.search.effort != "thorough":
        return [] if ascent.visits else variants[: run.by_effort(0, 2, 2)]
    random = run.random(_STREAM)
    for candidate in ranked[:_GUESSED_CANDIDATES] * _GUESSES:
        variants.append(replace(candidate, guess=random_guess(random)))
    return [replace(each, stream=place) for place, each in enumerate(variants, 1)]
