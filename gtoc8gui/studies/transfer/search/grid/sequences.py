"""The sequences of flybys that can lead to a target, found on the Tisserand graph.

Bodies are on circles in one plane, and are always where they are wanted. An orbit is then a level
of v-infinity and a pull angle at a body. A flyby turns the angle, a burn changes the level, and
the orbit meets the next body where their contours cross (Bellome's thesis, section 4.2). A table
by level and angle holds the least that has been spent to be on each orbit.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.studies.transfer.model.costs import arrival_cost, sharpest_turn_rad
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.grid.plans import RoutePlanner

Bodies = tuple[str, ...]

_LEVELS, _PULLS = 40, 37
# With many flybys, only so many of the most promising beginnings of each length are followed.
_WIDTH_BY_EFFORT = {"quick": 30, "standard": 100, "thorough": 400}


class _Crossing(NamedTuple):
    """For each orbit at one body: its v-infinity at the next, or infinity, and its place there."""

    km_s: Array
    place: Indices
    is_mapped: np.ndarray


def flyby_bodies(planner: RoutePlanner) -> Bodies:
    """Those from the origin to the target, and the origin's neighbours; but none that is slow
    and outside that span, and no slow target."""
    scenario, system = planner.scenario, planner.system
    if scenario.target and scenario.target.via is not None:
        return tuple(dict.fromkeys(system[name].name for name in scenario.target.via))
    radius_km = {x.name: planner.orbit(x.name).radius_km for x in system.bodies if x.mu_km3_s2}
    start_km = planner.orbit(scenario.launch.origin).radius_km
    low_km, high_km = sorted((start_km, planner.orbit(planner.last_body).radius_km))
    inner_km = max((km for km in radius_km.values() if km < start_km), default=start_km)
    outer_km = min((km for km in radius_km.values() if km > start_km), default=start_km)
    return tuple(
        name
        for name, km in radius_km.items()
        if low_km < km < high_km
        or (km in (inner_km, outer_km, low_km, high_km) and not planner.is_slow(name))
    )


class TisserandGraph:
    def __init__(self, planner: RoutePlanner) -> None:
        self._planner, self._target = planner, planner.last_body
        self._step_km_s = planner.fastest_km_s / _LEVELS
        self._levels = self._step_km_s * np.arange(1, _LEVELS + 1)
        self._pulls = np.linspace(0, math.pi, _PULLS)
        self._via = flyby_bodies(planner)
        self._crossing, self._to_go = cache(self._find_crossing), cache(self._find_to_go)
        self._turns, self._burns = cache(self._find_turns), cache(self._find_burns)

    def _slack_km_s(self, name: str) -> float:
        """What the circles and the steps between levels may be wrong by."""
        orbit = self._planner.orbit(name)
        return self._step_km_s + orbit.eccentricity * orbit.speed_km_s / 2

    def _nearest_km(self, start: str, end: str) -> float:
        """The point of the second body's orbit that is nearest to the first's."""
        there = self._planner.orbit(end)
        near_km, far_km = (there.radius_km * (1 + x * there.eccentricity) for x in (-1, 1))
        return min(max(self._planner.orbit(start).radius_km, near_km), far_km)

    def least_km_s(self, start: str, end: str) -> float:
        """No slower v-infinity leads from one body to the other."""
        orbit, end_km = self._planner.orbit(start), self._nearest_km(start, end)
        hohmann = orbit.speed_km_s * abs(math.sqrt(2 * end_km / (orbit.radius_km + end_km)) - 1)
        return hohmann - self._slack_km_s(start)

    def _find_crossing(self, start: str, end: str, is_last: bool = False) -> _Crossing:
        mu, start_km = self._planner.mu_km3_s2, self._planner.orbit(start).radius_km
        end_km = self._nearest_km(start, end) if is_last else self._planner.orbit(end).radius_km
        ahead = math.sqrt(mu / start_km) + self._levels[:, None] * np.cos(self._pulls)
        twice_energy = ahead**2 + (self._levels[:, None] * np.sin(self._pulls)) ** 2
        twice_energy -= 2 * mu / start_km
        ahead_there = ahead * start_km / end_km
        outward_squared = twice_energy + 2 * mu / end_km - ahead_there**2
        meets = (ahead > 0) & (twice_energy < 0 if start == end else outward_squared >= 0)
        outward, past = np.sqrt(np.abs(outward_squared)), ahead_there - math.sqrt(mu / end_km)
        speeds = np.hypot(outward, past)
        level = np.maximum(np.rint(speeds / self._step_km_s).astype(np.int64) - 1, 0)
        pull = np.rint(np.arctan2(outward, past) / self._pulls[1]).astype(np.int64)
        mapped = meets & (level < _LEVELS)
        place = np.where(mapped, level * _PULLS + pull, 0)
        return _Crossing(np.where(meets, speeds, np.inf), place, mapped)

    def _find_turns(self, name: str) -> Array:
        """By level, and angle after and before: nothing, or infinity if the turn is too sharp."""
        most_rad = sharpest_turn_rad(self._planner.system[name], self._levels)
        most_rad += self._pulls[1] + self._planner.most_defect_km_s / self._levels / 2
        turns_rad = np.abs(self._pulls[:, None] - self._pulls)
        return np.where(turns_rad <= most_rad[:, None, None], 0.0, np.inf)

    def _find_burns(self, name: str) -> Array:
        """By level after and before."""
        burns = np.maximum(np.abs(self._levels[:, None] - self._levels) - self._slack_km_s(name), 0)
        return np.where(burns <= self._planner.most_defect_km_s, burns, np.inf)

    def _turned(self, name: str, spent: Array) -> Array:
        return (self._turns(name) + spent[:, None, :]).min(axis=2)

    def _burned(self, name: str, spent: Array) -> Array:
        return (self._burns(name)[:, :, None] + spent).min(axis=1)

    def _next_bodies(self, name: str) -> list[str]:
        """From a slow body there is time only to go on towards the target."""
        planner = self._planner

        def remoteness(body: str) -> float:
            ratio = planner.orbit(body).radius_km / planner.orbit(self._target).radius_km
            return abs(math.log(ratio))

        is_slow = planner.is_slow(name)
        return [body for body in self._via if not is_slow or remoteness(body) < remoteness(name)]

    def _find_to_go(self, name: str, flybys: int) -> Array:
        """The least that is still to be spent on each orbit that leaves a body."""
        speeds = self._crossing(name, self._target, True).km_s
        price = arrival_cost(self._planner.scenario, self._planner.system[self._target])
        to_go = np.where(speeds < np.inf, price.of(np.nan_to_num(speeds, posinf=0)), np.inf)
        for body in self._next_bodies(name) if flybys else ():
            there = self._turned(body, self._burned(body, self._to_go(body, flybys - 1)))
            crossing = self._crossing(name, body)
            to_go = np.minimum(
                to_go, np.where(crossing.is_mapped, there.take(crossing.place), np.inf)
            )
        return to_go

    def _at_start(self) -> Array:
        scenario = self._planner.scenario
        if scenario.legs:
            return np.zeros((_LEVELS, _PULLS))
        least, most = scenario.launch_range_km_s
        slack = self._slack_km_s(scenario.launch.origin)
        allowed = (self._levels >= least - slack) & (self._levels <= most + slack)
        return np.where(allowed, self._levels, np.inf)[:, None] + np.zeros(_PULLS)

    def _past(self, start: str, end: str, spent: Array) -> Array:
        """After the leg, and the flyby at its end."""
        crossing, there = self._crossing(start, end), np.full(_LEVELS * _PULLS, np.inf)
        np.minimum.at(there, crossing.place[crossing.is_mapped], spent[crossing.is_mapped])
        return self._burned(end, self._turned(end, there.reshape(_LEVELS, _PULLS)))

    def sequences(self) -> list[Bodies]:
        """The most promising first."""
        planner, scenario = self._planner, self._planner.scenario
        assert scenario.target
        given, most_flybys = scenario.given_bodies, scenario.target.max_flybys
        found = {given: 0.0} if scenario.legs and given[-1] == self._target else {}
        # For each beginning: the cheapest launch to its first body, and what has been spent.
        open_ends = {given: (0.0, self._at_start())}
        for flybys in range(len(scenario.legs), most_flybys + 1):
            longer, promise = {}, {}
            for bodies, (launch_km_s, spent) in open_ends.items():
                name = bodies[-1]
                total = (spent + self._to_go(name, 0)).min()
                if total < np.inf and bodies != (self._target,):
                    found[*bodies, self._target] = total
                for body in self._next_bodies(name) if flybys < most_flybys else ():
                    after = self._past(name, body, spent)
                    base_km_s = launch_km_s if flybys else after.min()
                    after[after > base_km_s + planner.allowance_km_s(flybys + 1)] = np.inf
                    total = (after + self._to_go(body, most_flybys - flybys - 1)).min()
                    if total < np.inf and bodies != (body,):
                        longer[*bodies, body], promise[*bodies, body] = (base_km_s, after), total
            ranked = sorted(promise, key=promise.__getitem__)
            open_ends = {x: longer[x] for x in ranked[: _WIDTH_BY_EFFORT[scenario.search.effort]]}
        return sorted(found, key=lambda bodies: (round(found[bodies], 6), len(bodies)))


def sequences_of(scenario: TransferScenario, system: BodySystem) -> list[Bodies]:
    """Those that a search of the scenario tries, the most promising first."""
    if not scenario.target:
        return [scenario.given_bodies]
    return TisserandGraph(RoutePlanner(scenario, system)).sequences()
