"""The polar-ring search: a plain mission first, then ones that observe on the way to the Moon."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.search.convex.missions import plan_of, timetable_of
from gtoc8gui.studies.telescope.search.improving.polish import polished
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring import moves, programme
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    SPIRAL_STEP_DEG,
    Ascent,
    observing_ascent,
    plain_ascent,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.candidate import (
    Candidate,
    finished,
    flown,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.presentation import described, label
from gtoc8gui.studies.telescope.search.strategies.polar_ring.programme import Menu
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import ranked_poles, site_for

_OBSERVING_THROTTLE = 0.88
"""A spiral that observes needs thrust to spare."""
_EASY_TILT_KM_S, _HARD_TILT_KM_S = 0.103, 0.082
"""Thrust to spend before the first visit, for each 10,000 km that the triangle must be high."""


def _offer(run: TelescopeRun, mission: Mission | None, how: str = "") -> bool:
    return bool(mission and run.offer(described(mission), label(mission) + how))


def _candidates(run: TelescopeRun, ascent: Ascent, menu: Menu, count: int) -> list[Candidate]:
    """The best tour, any longer one, then the best from other first guesses, and the runner-up."""
    best, *others = programme.fitting_tours(run, menu, ascent.slots(), ascent.end_day(run))
    longer = [tour for tour in others if len(tour.sources) > len(best.sources)]
    choices = [(tour, 1.0) for tour in [best, *longer[:1]]]
    choices += [(best, 0.3), *((tour, 0.6) for tour in others[:1]), (best, 1.8)]
    return [Candidate(ascent, tour, menu.strays, climb) for tour, climb in choices[:count]]


def _offer_plain(run: TelescopeRun, ascent: Ascent, menu: Menu, end: float) -> list[Candidate]:
    """One mission with no visits before the flyby, with fewer sources each time one fails."""
    most = math.inf
    for tour in programme.fitting_tours(run, menu, ascent.slots(), ascent.end_day(run)):
        if len(tour.sources) <= most:
            if _offer(run, flown(run, Candidate(ascent, tour, menu.strays), 1, 0.1 * end, end)):
                break
            most = min(len(tour.sources) - 1, math.ceil(0.75 * len(tour.sources)))
    return []


def _observing_candidates(
    run: TelescopeRun,
    settings: PolarRingSettings,
    pole: Array,
    menu: Menu | None,
    tilt_km_s: float,
    end: float,
) -> list[Candidate]:
    """Empty if no visits can be made on the spiral; the plain mission then stands."""
    rules = run.rules
    try:
        site = site_for(run, pole, _OBSERVING_THROTTLE, SPIRAL_STEP_DEG)
        gain_km_s_day = rules.full_flow_kg_day * rules.exhaust_km_s / site.launch.arrival_state[6]
        lead_days = tilt_km_s * rules.min_height_km / 1e4 / gain_km_s_day
        menu = menu or programme.tour_menu(run, site, settings)
        sources = programme.hoped_tour(run, menu, site.launch.launch_mjd, lead_days).sources
        watch = run.watcher("Observing on the spiral", 0.1 * end, end)
        ascent = observing_ascent(run, site, sources, lead_days, run.by_effort(5, 5, 12), watch)
        suited = programme.tour_menu(run, site, settings, ascent.slots().visited)
        menu = replace(menu, tours=menu.tours + suited.tours)
        return _candidates(run, ascent, menu, run.by_effort(1, 2, 4))
    except InfeasibleError:
        return []


def _refine(run: TelescopeRun, mission: Mission, start: float) -> None:
    """Moves around the best mission, then a finer grid."""
    rounds: list[list[moves.Move]] = [[moves.insert, moves.swap, moves.drop]]
    rounds += [[moves.shuffle, moves.swap, moves.insert]] * 3
    plan = moves.improved_by_moves(
        run, plan_of(mission, timetable_of(mission)), rounds, start, 0.75
    )
    _offer(run, finished(run, plan, 30, 0.75, 0.82), ", after moves")
    watch = run.watcher("Refining the grid", 0.82, 1.0)
    _offer(run, polished(run.best or mission, 40, step_deg=12.0, watch=watch), ", on a fine grid")


def design(run: TelescopeRun, settings: PolarRingSettings) -> None:
    effort, wanted = run.scenario.search.effort, settings.spiral_visits
    observing = wanted == "always" or (wanted == "by effort" and effort != "quick")
    prepared = run.by_effort(0.5 if observing else 1.0, 0.5, 0.25)
    searched = run.by_effort(1.0, 1.0, 0.55)

    run.report("Aiming at the Moon")
    pole, *other_poles = ranked_poles(run)
    site = site_for(run, pole, 1.0, SPIRAL_STEP_DEG / 2)
    run.report("Choosing the sources", 0.02 * prepared)
    menu = programme.tour_menu(run, site, settings)
    run.chart(programme.tour_chart(menu))
    ascent = plain_ascent(site, run.watcher("Bending the spiral", 0.05 * prepared, 0.1 * prepared))

    # The plain mission is offered from its own thread, so that there is soon something to keep.
    tasks: list[Callable[[], list[Candidate]]] = [
        partial(_offer_plain, run, ascent, menu, prepared)
    ]
    spirals: list[tuple[Array, Menu | None, float]] = [(pole, menu, _EASY_TILT_KM_S)]
    if effort == "thorough":
        spirals.append((pole, menu, _HARD_TILT_KM_S))
        spirals += [(other, None, _EASY_TILT_KM_S) for other in other_poles[:1]]
    if observing:
        tasks += [
            partial(_observing_candidates, run, settings, *spiral, prepared) for spiral in spirals
        ]
    candidates = [candidate for found in run.map(lambda task: task(), tasks) for candidate in found]
    if not candidates and effort != "quick":
        candidates = _candidates(run, ascent, menu, run.by_effort(1, 2, 4))

    def fly(place: int) -> Mission | None:
        # Two run at a time on most machines, so each pair gets its own stretch of the progress.
        share = (searched - prepared) / math.ceil(len(candidates) / 2)
        start = prepared + share * (place // 2)
        candidate = replace(candidates[place], stream=place)
        return flown(run, candidate, run.by_effort(1, 14, 20), start, start + share)

    run.each(fly, range(len(candidates)), partial(_offer, run))
    if effort == "thorough" and run.best:
        _refine(run, run.best, searched)
