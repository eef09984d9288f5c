"""The polar-ring search: missions that observe on the way to the Moon, or else plain ones."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.search.flyable import flyable_rules
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import programme, refining
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    SPIRAL_STEP_DEG,
    Ascent,
    plain_ascent,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.attempts import (
    Flown,
    fly_checked,
    fly_tours,
    fly_venture,
    variants_of,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.flying import fly_hand_tour
from gtoc8gui.studies.telescope.search.strategies.polar_ring.fallback import (
    could_beat,
    try_other_strategies,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.opening import opening_mission
from gtoc8gui.studies.telescope.search.strategies.polar_ring.presentation import offer_ring
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import TourChoices
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    Site,
    ranked_poles,
    site_for,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ventures import (
    ventures_for,
)

# Chosen by trial on the official rules.
_PLAIN_REACH = 1.06
"""A plain mission seldom gets more than this multiple of its expected J."""
_RING_SHARE = 0.2
"""Of a search's time, when other strategies are expected to follow."""
_SHORT_SPIRAL_REVOLUTIONS = 50

Item = TypeVar("Item")


def _offer_each(
    run: TelescopeRun, fly: Callable[[Item], list[Flown]], items: Sequence[Item]
) -> list[Flown]:
    """Those that were kept."""
    kept: list[Flown] = []

    def offer(flown: list[Flown]) -> None:
        kept.extend(each for each in flown if offer_ring(run, each.mission))

    run.each(fly, items, offer)
    return kept


def _fly_rings(
    run: TelescopeRun,
    settings: PolarRingSettings,
    ascent: Ascent,
    choices: TourChoices,
    plain_km: float,
) -> None:
    """`plain_km` is the J expected with no visits on the spiral."""
    effort = run.scenario.search.effort
    short = ascent.site.launch.revolutions <= _SHORT_SPIRAL_REVOLUTIONS
    varying, reordering, polishing = run.by_effort((0, 0, 0), (0, 0.4, 0), (0.15, 0.2, 0.2))
    with run.stage("Flying a ring", 1 - varying - reordering - polishing):
        flown = []
        if settings.observes_on_spiral(effort, short) and choices.pace.visits == 3:
            fly = partial(fly_venture, run, settings, ascent.site, choices)
            flown = _offer_each(run, fly, ventures_for(run))
        if run.best_km < _PLAIN_REACH * plain_km:
            flown += _offer_each(run, partial(fly_tours, run, ascent), [choices])
    if not flown or effort == "quick":
        return
    with run.stage("Trying other first guesses", varying):
        flown += _offer_each(run, partial(fly_checked, run), variants_of(run, flown))
    with run.stage("Reordering the visits", reordering):
        missions = refining.reorder_best(run, [each.mission for each in flown])
    if polishing:
        with run.stage("Refining the grid", polishing):
            refining.polish_best(run, missions, short)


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
    aiming = beginning = run.by_effort(0.1, 0.04, 0.005)
    left, refusal = 1 - aiming - beginning, None
    with run.within(flyable_rules(run.scenario)):
        with run.stage("Aiming at the Moon", aiming):
            site = site_for(run, ranked_poles(run)[0], [1.0], SPIRAL_STEP_DEG / 2)
        try:
            with run.stage("Beginning", beginning):
                ascent, choices = _begin(run, settings, site)
            tour = programme.fitting_tours(run, choices, ascent.slots(), ascent.end_day(run))[0]
            plain_km = programme.expected_km(run, choices, tour)
            unsuited = falling_back and could_beat(run, plain_km)
            share = left * (_RING_SHARE if unsuited else 1.0)
            left -= share
            with run.stage("Flying rings", share):
                _fly_rings(run, settings, ascent, choices, plain_km)
        except InfeasibleError as error:
            refusal = error
        if falling_back:
            with run.stage("Trying other strategies", left):
                try_other_strategies(run)
    if refusal and not run.best:
        raise refusal
