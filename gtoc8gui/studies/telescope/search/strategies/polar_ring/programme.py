"""The observing programme: how many sources fit, which they are, and the slots they take."""

import math
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.studies.telescope.search.convex.observing import SPACING_MARGIN_DAYS
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import Site
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    ring_period_days,
    ring_radius_km,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import (
    Ring,
    Tour,
    search_tours,
    tilts,
)

_REACH_RAD = math.radians(40)
_REQUIRED_REACH_RAD = math.radians(25)
_REQUIRED_BONUS = 30.0
_ENERGY_PRICE = 0.03

NO_SOURCES: Indices = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Menu:
    """Tours of the ring, and the required sources that lie too far off for it."""

    tours: list[Tour]
    strays: Indices


@dataclass(frozen=True, eq=False)
class SmallSlots:
    """When small triangles can be formed: the sources `visited` already, the rest from a day."""

    visited: Indices
    first_day: float


def _ring(run: TelescopeRun, site: Site, settings: PolarRingSettings, haste: float) -> Ring:
    rules, mass_kg = run.rules, site.launch.arrival_state[6]
    # The ring flies the last third of the mission and may take half the propellant.
    thrust_days = (mass_kg - rules.min_mass_kg) / rules.full_flow_kg_day
    affordable = 0.5 * thrust_days / (rules.duration_days / 3)
    acceleration_km_day2 = (
        rules.max_thrust_n / 1000 / (0.5 * (mass_kg + rules.min_mass_kg)) * DAY_S**2
    )
    source_value = 11 * ring_radius_km(rules) / 1e6
    return Ring(
        rate_rad_day=math.tau / ring_period_days(rules),
        tilt_acceleration_rad_day2=acceleration_km_day2 / ring_radius_km(rules),
        spacing_days=rules.min_spacing_days + 2 * SPACING_MARGIN_DAYS,
        throttle=min(settings.ring_throttle * haste**0.25, affordable),
        day_price=haste * source_value / (3 * rules.min_spacing_days),
        energy_price=_ENERGY_PRICE,
    )


def tour_menu(
    run: TelescopeRun, site: Site, settings: PolarRingSettings, visited: Indices = NO_SOURCES
) -> Menu:
    """Tours of every length, thrifty and hasty ones, with `merit` counting no price for time.

    They prefer the sources `visited` already, each of which saves a slot.
    """
    catalogue, rules = run.catalogue, run.rules
    places = tilts(catalogue.directions, site.pole)
    strays = run.wishes.required & (np.abs(places) > _REQUIRED_REACH_RAD)
    rows = np.flatnonzero(run.wishes.allowed & ~strays & (np.abs(places) < _REACH_RAD))
    if not len(rows):
        raise InfeasibleError("no allowed source lies within 40 degrees of the patch's centre")
    values = (
        9.4 * ring_radius_km(rules) / 1e6 * catalogue.weights
        + _REQUIRED_BONUS * run.wishes.required
    )
    longest = settings.sources or max(int(rules.duration_days / rules.min_spacing_days + 1) // 3, 1)
    width = settings.beam_width or run.by_effort(600, 1500, 6000)

    def search(haste: float) -> list[Tour]:
        ring = _ring(run, site, settings, haste)
        bonuses = ring.day_price * ring.spacing_days * np.isin(rows, visited)
        found = search_tours(ring, places[rows], values[rows] + bonuses, longest, width, kept=3)
        return [
            replace(
                tour,
                sources=rows[tour.sources],
                merit=tour.merit + ring.day_price * tour.days[-1] - bonuses[tour.sources].sum(),
            )
            for tour in chain.from_iterable(found)
        ]

    found = run.map(
        search, run.by_effort((0.5, 1.0), (0.5, 1.0, 2.0, 4.0), (0.3, 0.6, 1.0, 1.5, 2.5, 5.0))
    )
    return Menu(list(chain.from_iterable(found)), np.flatnonzero(strays))


def last_day(run: TelescopeRun, launch_mjd: float) -> float:
    return launch_mjd - run.rules.epoch_mjd + run.rules.duration_days - 2 * SPACING_MARGIN_DAYS


def spare_days(
    run: TelescopeRun, tour: Tour, strays: int, slots: SmallSlots, end_day: float
) -> float:
    """Time left over once every small visit and the tour have their slots."""
    made = np.count_nonzero(np.isin(tour.sources, slots.visited))
    small_days = (2 * len(tour.sources) + strays - made) * run.rules.min_spacing_days
    return end_day - tour.days[-1] - slots.first_day - small_days - 0.1


def fitting_tours(run: TelescopeRun, menu: Menu, slots: SmallSlots, end_day: float) -> list[Tour]:
    """Those that fit, best first. Spare time is worth something, as the ring must open in it."""
    ranked: dict[bytes, tuple[float, Tour]] = {}
    for tour in menu.tours:
        spare = spare_days(run, tour, len(menu.strays), slots, end_day)
        worth = tour.merit - 6 * math.exp(-max(spare, 0) / (1.3 * run.rules.min_spacing_days))
        key = tour.sources.tobytes()
        if spare >= 0 and worth > ranked.get(key, (-math.inf,))[0]:
            ranked[key] = worth, tour
    if not ranked:
        raise InfeasibleError(
            f"duration_days = {run.rules.duration_days:g} leaves {end_day - slots.first_day:.0f} "
            f"days after the flyby, too few for {3 + len(menu.strays)} observations "
            "min_spacing_days apart"
        )
    return [tour for _, tour in sorted(ranked.values(), key=lambda pair: -pair[0])]


def hoped_tour(run: TelescopeRun, menu: Menu, launch_mjd: float, lead_days: float) -> Tour:
    """The best one if visits follow each other closely from the first on the spiral."""
    first_day = launch_mjd - run.rules.epoch_mjd + lead_days + 0.25 * run.rules.min_spacing_days
    slots = SmallSlots(NO_SOURCES, first_day)
    return fitting_tours(run, menu, slots, last_day(run, launch_mjd))[0]


def timetable_for(
    run: TelescopeRun,
    tour: Tour,
    strays: Indices,
    made: Timetable | None,
    first_day: float,
    end_day: float,
) -> Timetable:
    """First visits, then second visits, back to back; the tour ends with the mission."""
    count = len(tour.sources)
    made_days: Array = made.days if made else np.empty(0)
    made_sources: Indices = made.sources if made else NO_SOURCES
    firsts = np.concatenate(
        [made_sources, strays, tour.sources[~np.isin(tour.sources, made_sources)]]
    )
    spacing_days = run.rules.min_spacing_days + 2 * SPACING_MARGIN_DAYS
    small_days = first_day + spacing_days * np.arange(len(firsts) - len(made_days) + count)
    return Timetable(
        run.catalogue,
        np.concatenate([made_days, small_days, end_day - tour.days[-1] + tour.days]),
        np.concatenate([firsts, tour.sources, tour.sources]),
        np.repeat([0.0, 1.0, 2.0], [len(firsts), count, count]),
    )


def tour_chart(menu: Menu) -> Chart:
    """What the longest tours cost in time and in thrust."""
    series = []
    for length in sorted({len(tour.sources) for tour in menu.tours})[-6:]:
        costs = np.array([(t.days[-1], t.energy) for t in menu.tours if len(t.sources) == length])
        series.append(Series(f"{length} sources", costs[:, 0], costs[:, 1], "points"))
    energy = "Energy (full-thrust days)"
    return Chart("Tours of the ring", "Duration (days)", energy, tuple(series))
