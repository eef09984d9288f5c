"""A scenario's levels of v-infinity, the legs between them, and which legs a flyby can join."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.errors import InputError
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.costs import sharpest_turn_rad
from gtoc8gui.studies.transfer.model.moons import orbits
from gtoc8gui.studies.transfer.model.moons.settings import FASTEST_SHARE, MoonSettings
from gtoc8gui.studies.transfer.model.moons.systems import ORBIT_KM, circular_km_s
from gtoc8gui.studies.transfer.model.scenario import LimitSettings
from gtoc8gui.studies.transfer.search.moons.legs import (
    MoonLevels,
    TourLegs,
    hop_legs,
    joined_legs,
    return_legs,
)

# A moon's levels span these multiples of the v-infinities of Hohmann's transfers to its neighbours
# in the tour. Below 1 they are out of reach; far above, a flyby hardly turns.
_SLOWEST, _FASTEST = 1.02, 2.0
# Keeps rounding from taking a flyby below its least altitude.
_TURN_MARGIN_RAD = 1e-8
# Of moons x (levels x turns)^2, which is about the number of legs. Each takes most of a kilobyte.
_MOST_SIZE = 2_500_000


@dataclass(frozen=True, eq=False)
class MoonGraph:
    moons: tuple[str, ...]
    """For each node, as are the next two."""
    v_infinity_km_s: Array
    most_turn_rad: Array
    legs: TourLegs
    opens: Mask
    """For each leg, whether a tour may start with it."""
    closes: Mask


def _hohmann_km_s(moon: str, other: str) -> float:
    return circular_km_s(moon) * abs(math.sqrt(2 / (1 + ORBIT_KM[moon] / ORBIT_KM[other])) - 1)


def levels_of(tour: MoonSettings, count: int) -> list[MoonLevels]:
    """In equal ratios, with the start and the end among them."""
    route, moons, node = tour.route, [], 0
    for place, name in enumerate(route):
        asked = [tour.start_v_infinity_km_s] * (name == tour.origin)
        asked += [tour.end_v_infinity_km_s] * (name == tour.to)
        neighbours = (x for x in route[max(place - 1, 0) : place + 2] if x != name)
        ends = [_hohmann_km_s(name, x) * k for x in neighbours for k in (_SLOWEST, _FASTEST)]
        ends = np.minimum(asked + ends, FASTEST_SHARE * circular_km_s(name)).tolist()
        km_s = np.unique([*np.geomspace(min(ends), max(ends), count), *ends[: len(asked)]])
        moons.append(MoonLevels(name, km_s, node))
        node += len(km_s)
    return moons


def _within(legs: TourLegs, moons: list[MoonLevels], near_km: float, far_km: float) -> Mask:
    """Whether the whole of both orbits of each leg keeps to those distances."""
    speeds = np.concatenate([moon.speeds for moon in moons])
    orbit_km = np.concatenate([np.full(len(moon.km_s), ORBIT_KM[moon.name]) for moon in moons])
    inside = np.ones(len(legs.days), bool)
    for node, pull_rad in ((legs.start, legs.start_pull_rad), (legs.end, legs.end_pull_rad)):
        speed, cosine = speeds[node], np.cos(pull_rad)
        inside &= orbit_km[node] * orbits.apse_radius(speed, cosine, -1) > near_km
        inside &= orbit_km[node] * orbits.apse_radius(speed, cosine, 1) < far_km
    return inside


def graph_of(tour: MoonSettings, limits: LimitSettings, system: BodySystem, run: Run) -> MoonGraph:
    count = tour.levels or run.by_effort(14, 24, 34)
    if count > (most := math.isqrt(_MOST_SIZE // len(tour.route)) // tour.max_turns):
        raise InputError(
            f"{count} levels with {tour.max_turns} turns give too many legs; "
            f"set moons.levels to {most} or less, or lower moons.max_turns"
        )
    moons = levels_of(tour, count)
    returns = run.map(lambda moon: return_legs(moon, tour.max_turns, tour.max_burn_km_s), moons)
    legs = joined_legs([*returns, *(hop_legs(*pair) for pair in pairwise(moons))])
    near_km, far_km = limits.distance_range_km
    legs = legs.where(_within(legs, moons, max(near_km, system.centre.radius_km), far_km))
    legs = legs.where(np.lexsort((legs.start_pull_rad, legs.start)))  # neighbours in memory too

    names = np.array([moon.name for moon in moons for _ in moon.km_s])
    km_s = np.concatenate([moon.km_s for moon in moons])
    turn_rad = np.concatenate([sharpest_turn_rad(system[x.name], x.km_s) for x in moons])
    turn_rad -= _TURN_MARGIN_RAD
    opens = ((names == tour.origin) & (km_s == tour.start_v_infinity_km_s))[legs.start]
    if tour.start_pull_deg is not None:
        needed_rad = np.abs(np.abs(legs.start_pull_rad) - math.radians(tour.start_pull_deg))
        opens &= needed_rad <= turn_rad[legs.start]
    closes = ((names == tour.to) & (km_s <= tour.end_v_infinity_km_s))[legs.end]
    return MoonGraph(tuple(names.tolist()), km_s, turn_rad, legs, opens, closes)
