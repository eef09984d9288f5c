"""The cruise designer: of the arcs within the limits, the one that arrives slowest."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Mask
from gtoc8gui.astro.lambert import ArcKind
from gtoc8gui.astro.vectors import triple
from gtoc8gui.core.dates import mjd_of
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.frames import ecliptic_to_icrf
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.core.settings import with_keys
from gtoc8gui.search.porkchop import (
    DayGrid,
    Porkchop,
    TaskMap,
    on_all_cores,
    porkchop,
    transfer_arc,
)
from gtoc8gui.studies.mapping.model.mission import Cruise
from gtoc8gui.studies.mapping.model.moons import cruise_limits, planet_of
from gtoc8gui.studies.mapping.model.scenario import MappingScenario

_MOST_DATES, _MOST_DURATIONS = 4000, 500
"""A longer range is tried in steps of several days."""


def cruise_on(scenario: MappingScenario, launch_mjd: float, days: float) -> Cruise:
    ends = solar_system()["earth"], planet_of(scenario)
    arc = transfer_arc(*ends, SUN.mu_km3_s2, launch_mjd, days, ArcKind())
    leaving, arriving = ecliptic_to_icrf(
        [arc.departure_v_infinity_km_s, arc.arrival_v_infinity_km_s]
    )
    return Cruise(arc.launch_mjd, arc.arrival_mjd, triple(leaving), triple(arriving))


def _whole_days(first: float, last: float, most: int) -> DayGrid:
    """It ends on `last`, since the longest cruise is often the best."""
    step = math.ceil((last - first + 1) / most)
    return DayGrid(first + (last - first) % step, last, step)


@dataclass(frozen=True, eq=False)
class LaunchWindow:
    scenario: MappingScenario
    arcs: Porkchop

    @cached_property
    def allowed(self) -> Mask:
        return self.arcs.c3_km2_s2[0] <= cruise_limits(self.scenario)[1]

    @property
    def chart(self) -> PorkchopChart:
        arcs = self.arcs
        speeds = arcs.departure_km_s[0], arcs.arrival_km_s[0]
        return PorkchopChart(arcs.launch_mjd, arcs.durations_days, *speeds, self.allowed)


def launch_window(scenario: MappingScenario, task_map: TaskMap = on_all_cores) -> LaunchWindow:
    """All of the scenario's dates and durations, whichever it has chosen."""
    first, last = map(mjd_of, scenario.launch.dates)
    grids = (
        _whole_days(first, last, _MOST_DATES),
        _whole_days(*cruise_limits(scenario)[0], _MOST_DURATIONS),
    )
    ends = solar_system()["earth"], planet_of(scenario)
    return LaunchWindow(scenario, porkchop(*ends, SUN.mu_km3_s2, *grids, task_map=task_map))


def _narrowed(scenario: MappingScenario) -> MappingScenario:
    """To its chosen date and duration."""
    launch = scenario.launch
    ranges = {}
    for key, chosen, (low, high) in (
        ("dates", launch.chosen_date, launch.dates),
        ("days", launch.chosen_days, cruise_limits(scenario)[0]),
    ):
        if chosen and not low <= chosen <= high:  # type: ignore[operator]
            raise InfeasibleError(
                f"the chosen cruise ({chosen}) is outside launch.{key}, {low} to {high}; "
                "widen that, or choose another"
            )
        ranges[key] = (chosen, chosen) if chosen else (low, high)
    return with_keys(scenario, "launch", **ranges)


def best_cruise(scenario: MappingScenario, task_map: TaskMap = on_all_cores) -> Cruise:
    window = launch_window(_narrowed(scenario), task_map)
    arcs = window.arcs
    if cell := arcs.cheapest(np.where(window.allowed, arcs.arrival_km_s, np.inf)):
        launch_mjd, days = arcs.launch_mjd[cell.launch], arcs.durations_days[cell.duration]
        return cruise_on(scenario, float(launch_mjd), float(days))
    least = np.fmin.reduce(arcs.c3_km2_s2, axis=None)
    raise InfeasibleError(
        f"no cruise to {arcs.target.name.title()} has a C3 within {cruise_limits(scenario)[1]:g} "
        f"km²/s²; the least for these dates and durations is {least:,.1f}. "
        "Change launch.dates, launch.days or limits.max_c3_km2_s2"
    )
