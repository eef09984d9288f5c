"""The estimate of a tour while it is being laid out."""

from contextlib import suppress

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.tour_estimate import TourEstimate
from gtoc8gui.studies.telescope.search.flyable import flyable_rules
from gtoc8gui.studies.telescope.search.limits import check_limits
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.ascent import (
    SPIRAL_STEP_DEG,
    unbent_ascent,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand.course import (
    CoursePlanner,
    hoped_course,
    may_observe_on_spiral,
    tour_pole,
    tour_rows,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import (
    BENT_SPIRAL_THROTTLE,
    Site,
    site_for,
)

_KEPT_SITES = 8
_sites: dict[object, Site] = {}


def _site(run: TelescopeRun, pole: Array, throttle: float, step_deg: float) -> Site:
    """Aiming at the Moon takes many times as long as the rest, and few clicks change it."""
    scenario = run.scenario
    key = scenario.rules, scenario.launch, scenario.flyby, pole.tobytes(), throttle
    if key not in _sites:
        if len(_sites) >= _KEPT_SITES:
            _sites.clear()
        _sites[key] = site_for(run, pole, [throttle], step_deg)
    return _sites[key]


def estimate_tour(
    scenario: Scenario, catalogue: Catalogue, settings: PolarRingSettings
) -> TourEstimate:
    """The course that the flight will take, but from spirals that the optimiser has not bent."""
    check_limits(scenario.rules)
    run, rows = TelescopeRun(scenario, catalogue), tour_rows(catalogue, settings)
    with run.within(flyable_rules(scenario)):
        pole = tour_pole(run, rows)
        ascent = unbent_ascent(run, _site(run, pole, 1.0, SPIRAL_STEP_DEG / 2))
        course = CoursePlanner(run, settings, ascent).course(rows)
        if may_observe_on_spiral(run, settings, course):
            with suppress(InfeasibleError):
                site = _site(run, pole, BENT_SPIRAL_THROTTLE, SPIRAL_STEP_DEG)
                hoped = hoped_course(run, settings, site, rows)
                course = max(course, hoped, key=lambda each: each.rank)
    return course.estimate
