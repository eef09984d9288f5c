"""Missions that observe on the way to the Moon: where each stands, and how much it dares."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import programme
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    HARD_TILT_KM_S,
    SPIRAL_STEP_DEG,
    Ascent,
    observing_ascent,
    tilting_days,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import TourChoices
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    Site,
    ranked_poles,
    site_for,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import RingTour

# Chosen by trial on the official rules.
_THROTTLES = 0.85, 0.835, 0.82, 0.805, 0.79
"""The rest of the thrust points the triangle. Each gives the spiral another length."""
_DARINGS, _THOROUGH_POLES = ((0.0,), (0.0, 0.8), (0.0, 0.6, 1.0)), 6
"""By effort. Thorough tries each at each of the best poles; the others take one pole for each."""
_SPIRAL_DAY_COST = 0.1
"""Of a day more on the spiral, against one by which the flyby is off its best date."""
_MOST_HURRY, _HURRY_COST = 0.4, 0.5
"""The share of a turn's time that may be cut from a whole tour, and the cost of each day of it."""
_DELAY_SPACINGS = 0.22
"""What waiting for good moments is expected to add to the visits on the spiral."""


@dataclass(frozen=True, eq=False)
class Venture:
    pole: Array
    daring: float = 0.0
    """From 0 to 1: how much more thrust the ring may spend, for sources of greater weight."""


def ventures_for(run: TelescopeRun) -> list[Venture]:
    poles, darings = ranked_poles(run), run.by_effort(*_DARINGS)
    if run.scenario.search.effort == "thorough":
        return [Venture(pole, daring) for pole in poles[:_THOROUGH_POLES] for daring in darings]
    return [Venture(poles[place % len(poles)], daring) for place, daring in enumerate(darings)]


def _cost_of_spiral(rules: Rules, first_days: float, days: float) -> float:
    """No triangle can be formed around the flyby, so that had best fall between two slots."""
    spacing_days = rules.min_spacing_days
    off_days = math.remainder(days - first_days - spacing_days / 2, spacing_days)
    return abs(off_days) + _SPIRAL_DAY_COST * days


def _hurried(tour: RingTour, turn_days: float, lacking_days: float) -> RingTour | None:
    """With all its waits cut alike, if that saves the days; there may be thrust for it."""
    spacing_days = turn_days + 2 * margins.CONVEX_SPACING_DAYS
    waited_days = tour.days - spacing_days * np.arange(len(tour.days))
    saved_days = lacking_days + margins.SOLVED_DATE_DAYS
    if saved_days > min(waited_days[-1], _MOST_HURRY * turn_days):
        return None
    days = tour.days - waited_days * saved_days / waited_days[-1]
    return replace(tour, days=days, merit=tour.merit - _HURRY_COST * saved_days)


def venture_ascent(
    run: TelescopeRun,
    settings: PolarRingSettings,
    plain: Site,
    choices: TourChoices,
    venture: Venture,
) -> tuple[Ascent, TourChoices]:
    """And the tours that may follow it. `choices` are those of the `plain` site."""
    rules, lead_days = run.rules, tilting_days(run, plain, HARD_TILT_KM_S)
    first_days = lead_days + _DELAY_SPACINGS * rules.min_spacing_days
    with run.stage("Aiming at the Moon", 0.1):
        cost = partial(_cost_of_spiral, rules, first_days)
        site = site_for(run, venture.pole, _THROTTLES, SPIRAL_STEP_DEG, cost)
    with run.stage("Choosing the sources", 0.2):
        if venture.daring or not np.array_equal(site.pole, plain.pole):
            choices = programme.tour_choices(run, site, settings, daring=venture.daring)
    hoped = programme.hoped_tour(run, choices, site.launch.launch_mjd, first_days)
    with run.stage("Observing on the spiral", 0.6):
        ascent = observing_ascent(run, site, hoped.sources, lead_days)
    slots, end_day = ascent.slots(), ascent.end_day(run)
    lacking_days = -programme.room_days(run, choices, hoped, slots, end_day)
    if lacking_days <= 0:
        return ascent, choices
    with run.stage("Choosing the sources", 0.1):
        tours = programme.tour_choices(run, site, settings, slots.visited, venture.daring).tours
    tours += filter(None, [_hurried(hoped, choices.pace.turn_days, lacking_days)])
    return ascent, replace(choices, tours=choices.tours + tours)
