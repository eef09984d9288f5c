"""The dates, durations and arcs to try for a leg, with sensible values for what is not given."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from gtoc8gui.astro.elements import period_s
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.lambert import ArcKind, arc_kinds
from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.dates import DAY_S, YEAR_DAYS, mjd_of
from gtoc8gui.search.porkchop import DayGrid
from gtoc8gui.studies.transfer.model.scenario import LegSettings, TransferScenario
from gtoc8gui.studies.transfer.model.system import is_known, period_days

# Fixed, so that a scenario means the same in any year.
_EARLIEST_MJD = mjd_of(date(2030, 1, 1))
# The outer planets line up only once in decades.
_LONGEST_WINDOW_DAYS = 10 * YEAR_DAYS
# In Hohmann's time of flight. This takes in the best arcs of both less and more than half a turn.
_SHORTEST, _LONGEST = 0.35, 1.9
# A full revolution adds about two of those times; the range allows for smaller and larger orbits.
_SHORTEST_TURN, _LONGEST_TURN = 1.5, 2.3
# A range that has to end early still spans this ratio.
_LEAST_RATIO = 3
_LONGEST_IN_CIRCLES = 12
_MOST_AUTOMATIC_REVOLUTIONS = 5
_STEPS_BY_EFFORT = {"quick": 120, "standard": 400, "thorough": 1000}
_MOST_AUTOMATIC_ARCS = 4_000_000


@dataclass(frozen=True)
class LegGrid:
    origin: Body
    target: Body
    launches: DayGrid
    durations: DayGrid
    kinds: tuple[ArcKind, ...]


def leg_grid(scenario: TransferScenario, system: BodySystem) -> LegGrid:
    launch, (leg,) = scenario.launch, scenario.legs
    origin, target = system[launch.origin], system[leg.to]
    first_mjd, last_mjd = launch_window_mjd(scenario, system, leg.to)
    pair = _Pair(origin, target, system.centre.mu_km3_s2, first_mjd if launch.dates else None)
    shortest, longest = leg.days or pair.durations(leg, scenario.limits.max_duration_days, last_mjd)
    fitting = min(int(longest / (2 * pair.hohmann_days)), _MOST_AUTOMATIC_REVOLUTIONS)
    least, most = leg.revolution_range or (0, fitting)
    kinds = tuple(kind for kind in arc_kinds(most) if kind.revolutions >= least)
    steps = min(
        _STEPS_BY_EFFORT[scenario.search.effort], math.isqrt(_MOST_AUTOMATIC_ARCS // len(kinds))
    )
    launches = day_grid(first_mjd, last_mjd, steps, launch.step_days)
    return LegGrid(
        origin, target, launches, day_grid(shortest, longest, steps, leg.step_days), kinds
    )


def launch_window_mjd(
    scenario: TransferScenario, system: BodySystem, first_body: str
) -> tuple[float, float]:
    if dates := scenario.launch.dates:
        return mjd_of(dates[0]), mjd_of(dates[1])
    ends = system[scenario.launch.origin], system[first_body]
    return _Pair(*ends, system.centre.mu_km3_s2, None).window_mjd()


def day_grid(first: float, last: float, most_steps: int, step: float | None = None) -> DayGrid:
    """An automatic step is a power of two, so that cells share their arrival dates."""
    span = last - first or most_steps
    return DayGrid(first, last, step or 2.0 ** math.ceil(math.log2(span / most_steps)))


def _usual_period_days(state: Array, mu: float) -> float:
    """A comet on a very long or an open orbit is met near where it is."""
    circle_days = period_s(math.hypot(*state[:3]), mu) / DAY_S
    days = period_days(state, mu)
    return days if days < _LONGEST_IN_CIRCLES * circle_days else circle_days


class _Pair:
    """Two bodies, as if on circles in one plane."""

    def __init__(self, origin: Body, target: Body, mu: float, mjd: float | None) -> None:
        self._origin, self._target = origin, target
        self._mjd = _EARLIEST_MJD if mjd is None else mjd
        self._states = [body.state(self._mjd) for body in (origin, target)]
        self._periods_days = [_usual_period_days(state, mu) for state in self._states]
        self.hohmann_days = (sum(days ** (2 / 3) for days in self._periods_days) / 2) ** 1.5 / 2

    def window_mjd(self) -> tuple[float, float]:
        """One synodic period, about a date on which the two are placed for Hohmann's transfer."""
        (start, end), (own_days, target_days) = self._states, self._periods_days
        if own_days == target_days:
            return self._mjd, self._mjd + math.ceil(min(2 * own_days, _LONGEST_WINDOW_DAYS))
        pole = np.cross(start[:3], start[3:])
        across = np.cross(start[:3], end[:3]) @ pole / np.linalg.norm(pole)
        lead_turns = math.atan2(across, start[:3] @ end[:3]) / math.tau
        wanted_turns = 0.5 - self.hohmann_days / target_days
        gain_a_day = 1 / target_days - 1 / own_days
        synodic_days = 1 / abs(gain_a_day)
        days = math.ceil(min(synodic_days, _LONGEST_WINDOW_DAYS))
        wait_days = round(((wanted_turns - lead_turns) / gain_a_day - days / 2) % synodic_days)
        # Where the ephemeris ends too soon for that window, the earliest dates will have to do.
        last_mjd = self._mjd + wait_days + days
        if not all(is_known(body, last_mjd + days) for body in (self._origin, self._target)):
            wait_days = 0
        return self._mjd + wait_days, self._mjd + wait_days + days

    def durations(
        self, leg: LegSettings, most_days: float | None, last_launch_mjd: float
    ) -> tuple[float, float]:
        least, most = leg.revolution_range or (0, 0)
        shortest = math.floor(self.hohmann_days * (_SHORTEST + _SHORTEST_TURN * least))
        longest = self.hohmann_days * (_LONGEST + _LONGEST_TURN * most)
        longest = min(math.ceil(longest), most_days or math.inf)
        # The longest that the ephemeris covers. If none does, it will say so itself.
        tries = (longest, *(math.ceil(longest * n / 100) for n in range(99, 0, -1)))
        longest = next((x for x in tries if is_known(self._target, last_launch_mjd + x)), longest)
        if longest < _LEAST_RATIO * shortest and not least:
            shortest = math.ceil(longest / _LEAST_RATIO)
        return min(shortest, longest), longest
