"""The Tisserand map of a Moon encounter, and resonant flyby sequences on it (thesis, chapter 4).

A resonant orbit meets the Moon again at the same place with the same v-infinity, so a sequence of
flybys is a walk over directions of v-infinity, in steps no longer than the turn limit.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gtoc8gui.astro import flyby
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.dynamic_programming import (
    Cost,
    Route,
    best_route,
    n_best_routes,
    pareto_routes,
)
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules


@dataclass(frozen=True)
class Resonance:
    """The spacecraft makes its revolutions while the Moon makes its own."""

    moon_revolutions: int
    spacecraft_revolutions: int

    def __str__(self) -> str:
        return f"{self.moon_revolutions}:{self.spacecraft_revolutions}"

    def axis_km(self, rules: Rules) -> float:
        return rules.moon_axis_km * (self.moon_revolutions / self.spacecraft_revolutions) ** (2 / 3)

    def days(self, rules: Rules) -> float:
        return self.moon_revolutions * world.moon_period_days(rules)


def resonances(max_revolutions: int = 4) -> list[Resonance]:
    """Every ratio in lowest terms, by rising period."""
    counts = range(1, max_revolutions + 1)
    ratios = [Resonance(n, m) for n in counts for m in counts if math.gcd(n, m) == 1]
    return sorted(ratios, key=lambda item: item.moon_revolutions / item.spacecraft_revolutions)


@dataclass(frozen=True, eq=False)
class Orbits:
    """Points of the map. The apogee and period of an open orbit are infinite."""

    perigee_km: Array
    apogee_km: Array
    period_days: Array
    inclination_deg: Array


def _directions(pull_rad: ArrayLike, crank_rad: ArrayLike) -> Array:
    """Unit v-infinity along the Moon's velocity, outwards, and towards its pole."""
    pull, crank = np.broadcast_arrays(pull_rad, crank_rad)
    return np.stack([np.cos(pull), np.sin(pull) * np.cos(crank), np.sin(pull) * np.sin(crank)], -1)


def orbits_after_flyby(
    rules: Rules,
    moon_state: Array,
    v_infinity_km_s: ArrayLike,
    pull_rad: ArrayLike,
    crank_rad: ArrayLike,
) -> Orbits:
    """Where flybys lie on the map. The last three arguments broadcast together."""
    mu, position, moon_velocity = rules.earth_mu_km3_s2, moon_state[:3], moon_state[3:]
    corners = ((0.0, 0.0), (math.pi / 2, 0.0), (math.pi / 2, math.pi / 2))
    frame = [flyby.outgoing_state(moon_state, 1.0, *pair)[3:] - moon_velocity for pair in corners]
    v_infinity = np.asarray(v_infinity_km_s)[..., None] * _directions(pull_rad, crank_rad)
    velocity = moon_velocity + v_infinity @ np.array(frame)
    momentum = np.cross(position, velocity)
    parameter_km = np.sum(momentum**2, axis=-1) / mu
    inverse_axis = 2 / np.linalg.norm(position) - np.sum(velocity**2, axis=-1) / mu
    perigee_km = parameter_km / (1 + np.sqrt(np.maximum(1 - parameter_km * inverse_axis, 0)))
    with np.errstate(divide="ignore"):
        axis_km = 1 / np.maximum(inverse_axis, 0)
    tilt = np.arctan2(np.hypot(momentum[..., 0], momentum[..., 1]), momentum[..., 2])
    period_days = math.tau * np.sqrt(axis_km**3 / mu) / DAY_S
    return Orbits(perigee_km, 2 * axis_km - perigee_km, period_days, np.degrees(tilt))


@dataclass(frozen=True, eq=False)
class TisserandMap:
    """Curves to draw, with any two fields of `Orbits` as axes."""

    contours: dict[float, Orbits]
    """By v-infinity in km/s, the encounter's own included, from pull 0 to 180 deg."""
    resonance_lines: dict[Resonance, Orbits]
    """Across the contours."""
    incoming: Orbits
    """One point."""
    within_turn: Orbits
    """The stretch of the encounter's contour that one flyby reaches. It may be empty."""


def tisserand_map(
    rules: Rules,
    moon_state: Array,
    v_infinity_km_s: Array,
    crank_rad: float = 0.0,
    levels_km_s: tuple[float, ...] = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5),
) -> TisserandMap:
    """The map at one crank angle, for an incoming v-infinity vector."""

    def orbits(speed: ArrayLike, pull: ArrayLike, crank: float = crank_rad) -> Orbits:
        return orbits_after_flyby(rules, moon_state, speed, pull, crank)

    speed = float(np.linalg.norm(v_infinity_km_s))
    levels = sorted({*levels_km_s, speed})
    pulls = np.linspace(0, math.pi, 721)
    speeds = np.linspace(0.01, levels[-1], 300)
    lines = {}
    for resonance in resonances():
        line = np.array([_resonant_pull_rad(rules, moon_state, v, resonance) for v in speeds])
        if (exists := np.isfinite(line)).any():
            lines[resonance] = orbits(speeds[exists], line[exists])
    pull_in, crank_in = flyby.pull_and_crank_rad(moon_state, v_infinity_km_s)
    cosines = _directions(pulls, crank_rad) @ _directions(pull_in, crank_in)
    return TisserandMap(
        contours={level: orbits(level, pulls) for level in levels},
        resonance_lines=lines,
        incoming=orbits(speed, [pull_in], crank_in),
        within_turn=orbits(speed, pulls[cosines >= math.cos(world.max_turn_rad(rules, speed))]),
    )


def _resonant_pull_rad(
    rules: Rules, moon_state: Array, v_infinity_km_s: float, resonance: Resonance
) -> float:
    axis_km = resonance.axis_km(rules)
    return flyby.pull_for_axis_rad(moon_state, v_infinity_km_s, axis_km, rules.earth_mu_km3_s2)


@dataclass(frozen=True)
class Flyby:
    pull_rad: float
    crank_rad: float
    turn_rad: float
    resonance: Resonance | None
    """Of the orbit that follows; None for the last flyby, which gives the wanted orbit."""


@dataclass(frozen=True)
class FlybySequence:
    flybys: tuple[Flyby, ...]
    days: float
    """From the first flyby to the last."""

    def __str__(self) -> str:
        return " → ".join(str(item.resonance) for item in self.flybys[:-1]) or "direct"


# Flybys made, and the places on the map at which the spacecraft can then be.
_Node = tuple[int, tuple[int, ...]]
_INCOMING, _WANTED = 0, 1
_START: _Node = (0, (_INCOMING,))


class ResonantSequences:
    """Ways from an incoming v-infinity vector to a wanted pull and crank, within the rules.

    A place is a resonance at one crank angle of a grid. A node holds all the places of a resonance
    that are within reach, so two routes always differ in their resonances, and the search is exact
    on the grid. The crank angles of a route are then chosen for the gentlest turns.
    """

    def __init__(
        self,
        rules: Rules,
        moon_state: Array,
        v_infinity_km_s: Array,
        pull_rad: float,
        crank_rad: float,
        max_flybys: int = 5,
        max_revolutions: int = 4,
        crank_step_deg: float = 5.0,
    ) -> None:
        self._rules, self._max_flybys = rules, max_flybys
        speed = float(np.linalg.norm(v_infinity_km_s))
        self._angles = [
            flyby.pull_and_crank_rad(moon_state, v_infinity_km_s),
            (pull_rad, crank_rad),
        ]
        self._resonances: list[Resonance | None] = [None, None]
        self._groups = [np.array([_WANTED])]
        cranks = np.radians(np.arange(0, 360, crank_step_deg))
        for resonance in resonances(max_revolutions):
            pull = _resonant_pull_rad(rules, moon_state, speed, resonance)
            orbits = orbits_after_flyby(rules, moon_state, speed, pull, cranks)
            in_range = orbits.perigee_km >= rules.min_range_km
            usable = cranks[in_range & (orbits.apogee_km <= rules.max_range_km)].tolist()
            self._groups.append(len(self._angles) + np.arange(len(usable)))
            self._angles += [(pull, crank) for crank in usable]
            self._resonances += [resonance] * len(usable)
        directions = _directions(*np.array(self._angles).T)
        self._turns_rad = np.arccos(np.clip(directions @ directions.T, -1, 1))
        self._one_flyby = self._turns_rad <= world.max_turn_rad(rules, speed)
        self._one_flyby &= speed >= rules.min_v_infinity_km_s

    def best(self) -> FlybySequence | None:
        """The quickest; among equals, the one with fewest flybys. None if there is no way."""
        route = best_route(_START, self._edges, self._is_goal)
        return self._sequence(route) if route else None

    def n_best(self, count: int) -> list[FlybySequence]:
        routes = n_best_routes(_START, self._edges, self._is_goal, count)
        return [self._sequence(route) for route in routes]

    def pareto(self) -> list[FlybySequence]:
        """The front of time and number of flybys, quickest first."""
        routes = pareto_routes(_START, self._edges, self._is_goal)
        return [self._sequence(route) for route in routes]

    @cached_property
    def _in_time(self) -> list[NDArray[np.bool_]]:
        """By flybys made, the places from which those left can still give the wanted orbit."""
        masks = [np.arange(len(self._angles)) == _WANTED]
        for _ in range(self._max_flybys):
            masks.append(masks[-1] | self._one_flyby[masks[-1]].any(axis=0))
            masks[-1][_INCOMING] = False
        return masks[::-1]

    @staticmethod
    def _is_goal(node: _Node) -> bool:
        return node[1] == (_WANTED,)

    def _edges(self, node: _Node) -> Iterator[tuple[_Node, Cost]]:
        if self._is_goal(node):
            return
        made, places = node
        reached = self._one_flyby[list(places)].any(axis=0) & self._in_time[made + 1]
        for group in self._groups:
            if after := tuple(group[reached[group]].tolist()):
                resonance = self._resonances[after[0]]
                yield (made + 1, after), (resonance.moon_revolutions if resonance else 0, 1)

    def _sequence(self, route: Route[_Node]) -> FlybySequence:
        def turns(node: tuple[int, int]) -> Iterator[tuple[tuple[int, int], Cost]]:
            made, place = node
            for after in () if place == _WANTED else route.nodes[made + 1][1]:
                if self._one_flyby[place, after]:
                    yield (made + 1, after), (self._turns_rad[place, after] ** 2,)

        gentlest = best_route((0, _INCOMING), turns, lambda node: node[1] == _WANTED)
        assert gentlest is not None
        flybys = tuple(
            Flyby(
                *self._angles[after], float(self._turns_rad[place, after]), self._resonances[after]
            )
            for (_, place), (_, after) in pairwise(gentlest.nodes)
        )
        return FlybySequence(flybys, route.cost[0] * world.moon_period_days(self._rules))
