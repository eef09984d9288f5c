"""Sequences of resonant flybys of one body (Bellome's thesis, chapter 4).

A resonant orbit meets the body again at the same place with the same v-infinity, so a sequence of
flybys is a walk over directions of v-infinity, in steps no longer than the turn limit.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from gtoc8gui.astro import flyby
from gtoc8gui.astro.flyby import FlybySystem
from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.search.dynamic_programming import (
    Cost,
    Route,
    best_route,
    n_best_routes,
)
from gtoc8gui.search.tisserand import Resonance, body_period_days, orbits_after_flyby, resonances


@dataclass(frozen=True)
class SequenceFlyby:
    pull_rad: float
    crank_rad: float
    turn_rad: float
    resonance: Resonance | None
    """Of the orbit that follows; None for the last flyby, which gives the wanted orbit."""


@dataclass(frozen=True)
class FlybySequence:
    flybys: tuple[SequenceFlyby, ...]
    days: float
    """From the first flyby to the last."""

    @property
    def ratios(self) -> tuple[str, ...]:
        return tuple(str(item.resonance) for item in self.flybys[:-1])

    def __str__(self) -> str:
        return " → ".join(self.ratios) or "direct"


# Flybys made, and the places on the map at which the spacecraft can then be.
_Node = tuple[int, tuple[int, ...]]
_INCOMING, _WANTED = 0, 1
_START: _Node = (0, (_INCOMING,))


class ResonantSequences:
    """Ways from an incoming v-infinity vector to a wanted pull and crank, within the limits.

    A place is a resonance at one crank angle of a grid. A node holds all the places of a resonance
    that are within reach, so two routes always differ in their resonances, and the search is exact
    on the grid. The crank angles of a route are then chosen for the gentlest turns.
    """

    def __init__(
        self,
        system: FlybySystem,
        body_state: Array,
        v_infinity_km_s: Array,
        pull_rad: float,
        crank_rad: float,
        max_flybys: int = 5,
        max_revolutions: int = 4,
        crank_step_deg: float = 5.0,
    ) -> None:
        self._system, self._max_flybys = system, max_flybys
        speed = float(np.linalg.norm(v_infinity_km_s))
        self._angles = [
            flyby.pull_and_crank_rad(body_state, v_infinity_km_s),
            (pull_rad, crank_rad),
        ]
        self._resonances: list[Resonance | None] = [None, None]
        self._groups = [np.array([_WANTED])]
        cranks = np.radians(np.arange(0, 360, crank_step_deg))
        for resonance in resonances(max_revolutions):
            pull = resonance.pull_rad(system, body_state, speed)
            orbits = orbits_after_flyby(system, body_state, speed, pull, cranks)
            in_range = orbits.periapsis_km >= system.min_range_km
            usable = cranks[in_range & (orbits.apoapsis_km <= system.max_range_km)].tolist()
            self._groups.append(len(self._angles) + np.arange(len(usable)))
            self._angles += [(pull, crank) for crank in usable]
            self._resonances += [resonance] * len(usable)
        directions = flyby.directions_in_frame(*np.array(self._angles).T)
        self._turns_rad = np.arccos(np.clip(directions @ directions.T, -1, 1))
        self._one_flyby = self._turns_rad <= system.max_turn_rad(speed)
        self._one_flyby &= speed >= system.min_v_infinity_km_s

    def n_best(self, count: int) -> list[FlybySequence]:
        """The quickest first; among equals, the one with fewest flybys."""
        routes = n_best_routes(_START, self._edges, self._is_goal, count)
        return [self._sequence(route) for route in routes]

    def through(self, ratios: Sequence[str]) -> FlybySequence | None:
        """The one with just these resonances, such as "3:2"; None if the limits allow none."""
        nodes, revolutions = [_START], 0.0
        for ratio in (*ratios, str(None)):
            onward = {
                str(self._resonances[x[1][0]]): (x, cost) for x, cost in self._edges(nodes[-1])
            }
            if ratio not in onward:
                return None
            nodes.append(onward[ratio][0])
            revolutions += onward[ratio][1][0]
        return self._sequence(Route(tuple(nodes), (revolutions, len(nodes) - 1)))

    @cached_property
    def _in_time(self) -> list[Mask]:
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
                yield (made + 1, after), (resonance.body_revolutions if resonance else 0, 1)

    def _sequence(self, route: Route[_Node]) -> FlybySequence:
        def turns(node: tuple[int, int]) -> Iterator[tuple[tuple[int, int], Cost]]:
            made, place = node
            for after in () if place == _WANTED else route.nodes[made + 1][1]:
                if self._one_flyby[place, after]:
                    yield (made + 1, after), (self._turns_rad[place, after] ** 2,)

        gentlest = best_route((0, _INCOMING), turns, lambda node: node[1] == _WANTED)
        assert gentlest is not None
        flybys = tuple(
            SequenceFlyby(
                *self._angles[after], float(self._turns_rad[place, after]), self._resonances[after]
            )
            for (_, place), (_, after) in pairwise(gentlest.nodes)
        )
        return FlybySequence(flybys, route.cost[0] * body_period_days(self._system))
