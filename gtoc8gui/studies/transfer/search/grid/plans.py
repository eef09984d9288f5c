"""What to try on each leg of a route, with sensible values for all that a scenario leaves out."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.elements import axis_for_period_km, eccentricity_vector, period_s
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.lambert import ArcKind, arc_kinds
from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.porkchop import DayGrid
from gtoc8gui.search.tisserand import resonances
from gtoc8gui.studies.transfer.model.scenario import LegSettings, TransferScenario, turns_of
from gtoc8gui.studies.transfer.model.system import is_known, period_days
from gtoc8gui.studies.transfer.search.leg_grid import day_grid, launch_window_mjd, leg_grid
from gtoc8gui.studies.transfer.search.sketch import allowed_distances_km

DATE_DECIMALS = 6
"""Dates are rounded to these, so that sums which should be equal are."""
SLOW_RATIO = 4.2
"""A body whose period is more than this many of another's is slow beside it: not Earth beside
Mercury, but Jupiter beside Earth."""

# Below, a year and a speed are those of the home body, so that the rules suit any system.
_STEPS_A_YEAR = {"quick": 64, "standard": 128, "thorough": 256}
_STEPS_A_YEAR_WITH_TARGET = {"quick": 40, "standard": 64, "thorough": 110}
# A longer launch window gets longer steps, by this power of its length, to take a like time.
_USUAL_WINDOW_YEARS, _WINDOW_POWER = 1.5, 0.4
_FEWEST_STEPS = 8
_DEFECT_SHARE, _FASTEST_SHARE = 1 / 15, 0.8  # 2 and 24 km/s from the Earth
# These give about the thesis's ranges: to 750 days among the inner planets, 2,000 to Jupiter.
_INNER_YEARS, _INNER_HOHMANNS, _OUTER_HOHMANNS, _GAIN_A_TURN = 2.3, 5.0, 2.0, 0.6
_QUICK_LEG_YEARS, _QUICK_LEG_TURNS = 0.3, 3  # legs to Mercury
_LONGEST_RESONANCE_YEARS = 6
_ROUTE_HOHMANNS, _YEARS_A_FLYBY = 1.5, 1.5  # 15 years to Saturn, with four flybys


class MeanOrbit(NamedTuple):
    radius_km: float
    eccentricity: float
    period_days: float

    @property
    def speed_km_s(self) -> float:
        return math.tau * self.radius_km / (self.period_days * DAY_S)

    def hohmann_days(self, other: "MeanOrbit") -> float:
        return self.period_days * ((1 + other.radius_km / self.radius_km) / 2) ** 1.5 / 2


def mean_orbit(body: Body, mu: float, mjd: float) -> MeanOrbit:
    """An open orbit is taken for the circle through the body's place."""
    state = body.state(mjd)
    days, distance_km = period_days(state, mu), math.hypot(*state[:3])
    if days == math.inf:
        return MeanOrbit(distance_km, 1.0, period_s(distance_km, mu) / DAY_S)
    radius_km = axis_for_period_km(days * DAY_S, mu)
    if body.mu_km3_s2 and is_known(body, mjd + days):
        # A moon puts the period of the moment out by hours, so see when the body really returns.
        later = body.state(mjd + days)
        days += float((state[:3] - later[:3]) @ later[3:] / (later[3:] @ later[3:])) / DAY_S
    return MeanOrbit(radius_km, math.hypot(*eccentricity_vector(state, mu)), days)


class ResonantReturn(NamedTuple):
    revolutions: int
    days: float


@dataclass(frozen=True, eq=False)
class LegOptions:
    origin: Body
    target: Body
    durations: DayGrid
    lattice_mjd: float | None
    """If given, arrivals are whole steps from this date, not from the departure."""
    kinds: tuple[ArcKind, ...]
    returns: tuple[ResonantReturn, ...]
    distance_km: tuple[float, float]
    known_mjd: float = math.inf
    """Where the target's ephemeris ends."""

    @property
    def shortest_days(self) -> float:
        lambert = [self.durations.first] if self.kinds else []
        return min([*lambert, *(each.days for each in self.returns)], default=self.durations.first)

    def arrivals_mjd(self, mjd: Array) -> Array:
        """Of Lambert's arcs: a row for each departure, which is infinite past the longest."""
        grid = self.durations
        if self.lattice_mjd is None:
            return np.round(mjd[:, None] + grid.values, DATE_DECIMALS)
        steps = np.ceil((mjd + grid.first - self.lattice_mjd) / grid.step)[:, None]
        dates = self.lattice_mjd + (steps + np.arange(grid.count)) * grid.step
        return np.where(dates <= mjd[:, None] + grid.last, dates.round(DATE_DECIMALS), np.inf)


class RoutePlanner:
    """The grids and limits of one scenario.

    Unless a leg has a step of its own, each body is met only on a lattice of dates whose step
    divides its period. Routes then share their dates, after resonant legs too.
    """

    def __init__(self, scenario: TransferScenario, system: BodySystem) -> None:
        self.scenario, self.system = scenario, system
        self.mu_km3_s2 = system.centre.mu_km3_s2
        target, origin = scenario.target, scenario.launch.origin
        self.last_body = target.body if target else scenario.legs[-1].to
        first_body = scenario.legs[0].to if scenario.legs else self.last_body
        self._window_mjd = launch_window_mjd(scenario, system, first_body)
        self.orbit = cache(self._orbit)
        self._leg = cache(self._plan_leg)
        start, end = self.orbit(origin), self.orbit(self.last_body)
        self.home = end if start.period_days > SLOW_RATIO * end.period_days else start
        """The orbit that sets the scales of time and speed."""
        self.is_outward = end.radius_km >= start.radius_km
        self.fastest_km_s = _FASTEST_SHARE * self.home.speed_km_s
        """The v-infinity past which a flyby turns too little to be worth a search."""
        self.most_defect_km_s = scenario.limits.max_defect_km_s or 0.0
        if scenario.limits.max_defect_km_s is None:
            self.most_defect_km_s = float(f"{_DEFECT_SHARE * self.home.speed_km_s:.1g}")
        self.most_days = scenario.limits.max_duration_days or math.inf
        if target and self.most_days == math.inf:
            given_days = sum(leg.days[1] for leg in scenario.legs if leg.days)
            flybys_days = _YEARS_A_FLYBY * (target.max_flybys + 1) * self.home.period_days
            self.most_days = given_days + flybys_days + _ROUTE_HOHMANNS * start.hohmann_days(end)
        self._step_days = self._base_step_days()
        self.launches = self._launches()

    def _orbit(self, name: str) -> MeanOrbit:
        return mean_orbit(self.system[name], self.mu_km3_s2, self._window_mjd[0])

    def is_slow(self, name: str) -> bool:
        return self.orbit(name).period_days > SLOW_RATIO * self.home.period_days

    def allowance_km_s(self, flybys: int) -> float:
        """When the search chooses the flybys: what a route may have spent after so many, beyond
        the cheapest launch to its first body."""
        usual_km_s = _DEFECT_SHARE * self.home.speed_km_s
        return usual_km_s + flybys * max(usual_km_s, self.most_defect_km_s) / 2

    def _base_step_days(self) -> float:
        steps = _STEPS_A_YEAR_WITH_TARGET if self.scenario.target else _STEPS_A_YEAR
        years = (self._window_mjd[1] - self._window_mjd[0]) / self.home.period_days
        stretch = max(years / _USUAL_WINDOW_YEARS, 1) ** _WINDOW_POWER
        return stretch * self.home.period_days / steps[self.scenario.search.effort]

    def _launches(self) -> DayGrid:
        if self.scenario.is_one_leg:
            return leg_grid(self.scenario, self.system).launches
        (first, last), step = self._window_mjd, self.scenario.launch.step_days or self._given_step()
        usual = 2.0 ** math.floor(math.log2(self._step_days))
        return DayGrid(first, last, step or min(usual, day_grid(first, last, _FEWEST_STEPS).step))

    def _given_step(self) -> float | None:
        return next((leg.step_days for leg in self.scenario.legs if leg.step_days), None)

    def lattice(self, name: str) -> tuple[float, float]:
        """The step of a body's dates, and its period as a whole number of them."""
        days = self.orbit(name).period_days
        steps = math.ceil(days / (self._step_days * math.sqrt(days / self.home.period_days)))
        step = max(round(days / steps, DATE_DECIMALS), 10.0**-DATE_DECIMALS)
        return step, steps * step

    def legs(self, bodies: tuple[str, ...]) -> list[LegOptions]:
        """Those that the scenario does not give are the same objects wherever they recur."""
        given = len(self.scenario.legs)
        return [self._leg(min(k, given), *ends) for k, ends in enumerate(pairwise(bodies))]

    def _plan_leg(self, place: int, start: str, end: str) -> LegOptions:
        scenario, ends = self.scenario, (self.system[start], self.system[end])
        distance_km = allowed_distances_km(scenario, self.system)
        if scenario.is_one_leg:
            grid = leg_grid(scenario, self.system)
            return LegOptions(*ends, grid.durations, None, grid.kinds, (), distance_km)
        is_given = place < len(scenario.legs)
        leg = scenario.legs[place] if is_given else LegSettings()
        least, most = leg.revolution_range or (0, self._usual_turns(start, end))
        kinds = tuple(x for x in arc_kinds(most) if x.revolutions >= least and not leg.resonances)
        shortest, longest = leg.days or self.usual_days(start, end, most)
        step, lattice_mjd = leg.step_days or self._given_step(), None
        if not step:
            step, lattice_mjd = self.lattice(end)[0], self.launches.first
            if longest - shortest < _FEWEST_STEPS * step:
                step, lattice_mjd = day_grid(shortest, longest, _FEWEST_STEPS).step, None
        returns = self._returns(leg, end) if start == end else ()
        reach_days = self.most_days
        if is_given:
            before = self.legs(scenario.given_bodies[: place + 1])
            longest_days = [max([x.durations.last, *(r.days for r in x.returns)]) for x in before]
            reach_days = min(
                reach_days, sum(longest_days) + max([longest, *(r.days for r in returns)])
            )
        known_mjd = _known_until(ends[1], self.launches.first, self.launches.last + reach_days)
        durations = DayGrid(shortest, longest, step)
        return LegOptions(*ends, durations, lattice_mjd, kinds, returns, distance_km, known_mjd)

    def _usual_turns(self, start: str, end: str) -> int:
        if self.is_slow(start) or self.is_slow(end):
            return 0
        years = self.orbit(start).hohmann_days(self.orbit(end)) / self.home.period_days
        return _QUICK_LEG_TURNS if years < _QUICK_LEG_YEARS else 1

    def usual_days(self, start: str, end: str, turns: int) -> tuple[float, float]:
        """The range of a leg with up to so many full revolutions."""
        a, b = self.orbit(start), self.orbit(end)
        hohmann_days = a.hohmann_days(b)
        gap_km = abs(a.radius_km - b.radius_km) - sum(x.radius_km * x.eccentricity for x in (a, b))
        soonest = min(a.period_days, b.period_days, self.home.period_days) / 8
        inner_days = min(_INNER_HOHMANNS * hohmann_days, _INNER_YEARS * self.home.period_days)
        longest = max(_OUTER_HOHMANNS * hohmann_days, inner_days) * (1 + _GAIN_A_TURN * turns)
        shortest = max(gap_km / self.fastest_km_s / DAY_S, soonest)
        return float(f"{shortest:.2g}"), float(f"{longest:.3g}")

    def _returns(self, leg: LegSettings, name: str) -> tuple[ResonantReturn, ...]:
        if leg.revolutions is not None:
            return ()
        period = self.lattice(name)[1]
        turns = [turns_of(ratio) for ratio in leg.resonances or ()]
        if not turns:
            # Orbits must grow on the way out and shrink on the way in, until the target's own.
            grows = self.is_outward != (name == self.last_body)
            most = min(_LONGEST_RESONANCE_YEARS * self.home.period_days / period, 3 if grows else 4)
            ratios = ((x.body_revolutions, x.spacecraft_revolutions) for x in resonances())
            turns = [(n, m) for n, m in ratios if n <= most and (n == m or (n > m) == grows)]
        shortest, longest = leg.days or (0, math.inf)
        return tuple(
            ResonantReturn(m, n * period) for n, m in turns if shortest <= n * period <= longest
        )


def _known_until(body: Body, first_mjd: float, last_mjd: float) -> float:
    """Infinite if it is known throughout."""
    if is_known(body, last_mjd):
        return math.inf
    while last_mjd - first_mjd > 1:
        middle = (first_mjd + last_mjd) / 2
        first_mjd, last_mjd = (middle, last_mjd) if is_known(body, middle) else (first_mjd, middle)
    return first_mjd
