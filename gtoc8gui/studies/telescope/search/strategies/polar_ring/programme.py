"""The observing programme: how many sources fit, which they are, and the slots they take."""

import math
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from gtoc8gui.astro.jit import Indices
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.units import COST_KM
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.pace import Pace, pace_for
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import PolarRingSettings
from gtoc8gui.studies.telescope.search.strategies.polar_ring.site import Site
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import (
    ring_period_days,
    ring_radius_km,
)
from gtoc8gui.studies.telescope.search.strategies.polar_ring.tour import (
    Ring,
    RingTour,
    search_tours,
    tilts,
)

# All chosen by trial on the official rules. Worths and prices are in millions of km of J.
REACH_DEG, _REQUIRED_REACH_DEG = 40, 25
"""From the patch's centre, for a source to join a tour."""
_SOURCE_RADII, _WEIGHTED_SOURCE_RADII = 11, 9.4
"""The J of three visits in radii of the ring: of a usual source, and for each unit of weight."""
_REQUIRED_BONUS = 30.0
"""For a required source, for each million km of the range limit."""
_CROWDING_COST, _CROWDING_SPACINGS = 6, 1.3
"""Of having no spare time, for each million km of the range limit, and the time it fades in."""
_ENERGY_PRICE = 0.03
"""Of a day of full thrust."""
_RING_PROPELLANT_SHARE = 0.5
"""The ring flies the last third of the mission, and may take this much."""
_HASTES = (0.5, 1.0, 4.0), (0.5, 1.0, 4.0), (0.5, 1.5, 3.0, 5.0)
"""By effort: factors on the price of time, each with a search of its own."""
_HASTE_THROTTLE_EXPONENT = 0.25
_DARING_THROTTLE, _DARING_PRICE = 1.2, 0.4
_TOURS_PER_LENGTH = 3
_SLACK_DAYS = 0.1
"""Left between the small visits and the tour."""
_RISING_PERIODS = 0.8
"""Of the ring: the least time from the first slot to the tour."""
_OPENING_TURNS = 3
"""Time to spare beyond so many turns from source to source is shared among the small visits."""
_CHARTED_LENGTHS = 6

NO_SOURCES: Indices = np.empty(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class TourChoices:
    """Tours of the ring, and the required sources that lie too far off for it."""

    tours: list[RingTour]
    strays: Indices
    pace: Pace


@dataclass(frozen=True, eq=False)
class SmallSlots:
    """When small triangles can be formed: the sources `visited` already, the rest from a day."""

    visited: Indices
    first_day: float


def ring_thrust_days(rules: Rules, site: Site) -> float:
    """The days at full thrust that each spacecraft may spend on the ring."""
    propellant_kg = site.launch.arrival_state[MASS] - rules.min_mass_kg
    return _RING_PROPELLANT_SHARE * (propellant_kg / rules.full_flow_kg_day)


def ring_for(
    run: TelescopeRun, site: Site, settings: PolarRingSettings, pace: Pace, haste: float
) -> Ring:
    rules, mass_kg = run.rules, site.launch.arrival_state[MASS]
    affordable = ring_thrust_days(rules, site) / (rules.duration_days / 3)
    acceleration_km_day2 = rules.max_thrust_kn / (0.5 * (mass_kg + rules.min_mass_kg)) * DAY_S**2
    source_value = _SOURCE_RADII * ring_radius_km(rules) / COST_KM
    return Ring(
        rate_rad_day=math.tau / ring_period_days(rules),
        tilt_acceleration_rad_day2=acceleration_km_day2 / ring_radius_km(rules),
        spacing_days=pace.turn_days + 2 * margins.CONVEX_SPACING_DAYS,
        throttle=min(settings.ring_throttle * haste**_HASTE_THROTTLE_EXPONENT, affordable),
        day_price=haste * source_value / pace.source_days,
        energy_price=_ENERGY_PRICE,
    )


def tour_choices(
    run: TelescopeRun,
    site: Site,
    settings: PolarRingSettings,
    visited: Indices = NO_SOURCES,
    daring: float = 0.0,
) -> TourChoices:
    """Tours of every length, thrifty and hasty ones, with `merit` counting no price for time.

    They prefer the sources `visited` already, each of which saves a slot. With a `daring` of 1
    the ring may thrust a fifth harder, at under half the price.
    """
    catalogue, rules = run.catalogue, run.rules
    places = tilts(catalogue.directions, site.pole)
    strays = run.wishes.required & (np.abs(places) > math.radians(_REQUIRED_REACH_DEG))
    rows = np.flatnonzero(run.wishes.allowed & ~strays & (np.abs(places) < math.radians(REACH_DEG)))
    if not len(rows):
        raise InfeasibleError(
            f"no allowed source lies within {REACH_DEG} degrees of the centre of the "
            + named(run.scenario.sky, "patch")
        )
    pace = pace_for(rules, np.abs(places[rows]))
    values = (
        _WEIGHTED_SOURCE_RADII * ring_radius_km(rules) / COST_KM * catalogue.weights
        + _REQUIRED_BONUS * rules.max_range_km / COST_KM * run.wishes.required
    )
    longest = settings.sources or max(
        int((rules.duration_days + pace.turn_days) / pace.source_days), 1
    )
    width = settings.beam_width or run.by_effort(400, 1000, 3000)

    def search(haste: float) -> list[RingTour]:
        ring = ring_for(run, site, settings, pace, haste)
        ring = replace(
            ring,
            throttle=ring.throttle * _DARING_THROTTLE**daring,
            energy_price=ring.energy_price * _DARING_PRICE**daring,
        )
        bonuses = ring.day_price * ring.spacing_days * np.isin(rows, visited)
        found = search_tours(
            ring, places[rows], values[rows] + bonuses, longest, width, _TOURS_PER_LENGTH
        )
        return [
            replace(
                tour,
                sources=rows[tour.sources],
                merit=tour.merit + ring.day_price * tour.days[-1] - bonuses[tour.sources].sum(),
            )
            for tour in chain.from_iterable(found)
        ]

    found = run.map(search, run.by_effort(*_HASTES))
    return TourChoices(list(chain.from_iterable(found)), np.flatnonzero(strays), pace)


def last_day(run: TelescopeRun, launch_mjd: float) -> float:
    return (
        launch_mjd - run.rules.epoch_mjd + run.rules.duration_days - 2 * margins.CONVEX_SPACING_DAYS
    )


def spare_days(choices: TourChoices, tour: RingTour, slots: SmallSlots, end_day: float) -> float:
    """Time left over once every small visit and the tour have their slots."""
    pace, made = choices.pace, np.count_nonzero(np.isin(tour.sources, slots.visited))
    small_days = (
        len(tour.sources) * pace.small_days + (len(choices.strays) - made) * pace.first_days
    )
    return end_day - tour.days[-1] - slots.first_day - small_days - _SLACK_DAYS


def room_days(
    run: TelescopeRun, choices: TourChoices, tour: RingTour, slots: SmallSlots, end_day: float
) -> float:
    """How much longer the tour could be, if the ring is also to have time to rise."""
    longest_days = end_day - slots.first_day - _RISING_PERIODS * ring_period_days(run.rules)
    return min(spare_days(choices, tour, slots, end_day), longest_days - tour.days[-1])


def expected_km(run: TelescopeRun, choices: TourChoices, tour: RingTour) -> float:
    return choices.pace.source_km * float(run.catalogue.weights[tour.sources].sum())


def fitting_tours(
    run: TelescopeRun, choices: TourChoices, slots: SmallSlots, end_day: float
) -> list[RingTour]:
    """Those that fit, best first. Spare time is worth something, as the ring must open in it."""
    ranked: dict[bytes, tuple[float, RingTour]] = {}
    for tour in choices.tours:
        spare = room_days(run, choices, tour, slots, end_day)
        crowding = math.exp(-max(spare, 0) / (_CROWDING_SPACINGS * choices.pace.turn_days))
        worth = tour.merit - _CROWDING_COST * run.rules.max_range_km / COST_KM * crowding
        key = tour.sources.tobytes()
        if spare >= 0 and worth > ranked.get(key, (-math.inf,))[0]:
            ranked[key] = worth, tour
    if not ranked:
        raise InfeasibleError(
            f"{named(run.scenario.rules, 'duration_days')} leaves {end_day - slots.first_day:.0f} "
            "days after the flyby, too few to form a ring and make "
            f"{choices.pace.visits + len(choices.strays)} observations with "
            + named(run.scenario.rules, "min_spacing_days", "max_thrust_n")
        )
    return [tour for _, tour in sorted(ranked.values(), key=lambda pair: -pair[0])]


def hoped_tour(
    run: TelescopeRun, choices: TourChoices, launch_mjd: float, first_days: float
) -> RingTour:
    """The best one if visits follow each other closely from so many days after launch."""
    slots = SmallSlots(NO_SOURCES, launch_mjd - run.rules.epoch_mjd + first_days)
    return fitting_tours(run, choices, slots, last_day(run, launch_mjd))[0]


def timetable_for(
    run: TelescopeRun,
    choices: TourChoices,
    tour: RingTour,
    made: Timetable | None,
    slots: SmallSlots,
    end_day: float,
) -> Timetable:
    """First visits, then second visits, back to back; the tour ends with the mission."""
    pace, made_days = choices.pace, made.days if made else np.empty(0)
    unvisited = tour.sources[~np.isin(tour.sources, slots.visited)]
    firsts = np.concatenate([choices.strays, unvisited if pace.visits > 2 else NO_SOURCES])
    seconds = tour.sources if pace.visits > 1 else NO_SOURCES
    places = np.arange(len(firsts) + len(seconds))
    idle_days = spare_days(choices, tour, slots, end_day) - _OPENING_TURNS * pace.turn_days
    spacing_days = pace.first_days + 2 * margins.CONVEX_SPACING_DAYS
    small_days = (
        slots.first_day
        + spacing_days * places
        + (pace.turn_days - pace.first_days) * np.maximum(places + 1 - max(len(firsts), 1), 0)
        + max(idle_days, 0) * (places + 1) / max(len(places), 1)
    )
    counts = len(made_days) + len(firsts), len(seconds), len(tour.sources)
    return Timetable(
        run.catalogue,
        np.concatenate([made_days, small_days, end_day - tour.days[-1] + tour.days]),
        np.concatenate([slots.visited, firsts, seconds, tour.sources]),
        np.repeat([0.0, 1.0, 2.0], counts),
    )


def tour_chart(choices: TourChoices) -> Chart:
    """What the longest tours cost in time and in thrust."""
    series = []
    for length in sorted({len(tour.sources) for tour in choices.tours})[-_CHARTED_LENGTHS:]:
        costs = np.array(
            [(t.days[-1], t.energy) for t in choices.tours if len(t.sources) == length]
        )
        series.append(Series(f"{length} sources", costs[:, 0], costs[:, 1], "points"))
    energy = "Energy (full-thrust days)"
    return Chart("Tours of the ring", "Duration (days)", energy, tuple(series))
