"""Where the ring stands: its pole on the sky, and the launch whose flyby lies in its plane."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np

from gtoc8gui.astro import moon
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import LaunchChoice
from gtoc8gui.studies.telescope.search.flyable import under
from gtoc8gui.studies.telescope.search.moon.departure import TargetOrbit, flyby_towards
from gtoc8gui.studies.telescope.search.moon.launch import Launch, aim_at_moon, spiral_days
from gtoc8gui.studies.telescope.search.moon.resonances import fly_resonances
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.polar_ring.spread import ring_radius_km

# Chosen by trial on the official rules.
BENT_SPIRAL_THROTTLE = 0.88
"""A spiral that leaves the ecliptic, to observe or to meet the Moon, needs thrust to spare."""
_NEAR_NODE_RAD = math.radians(15)
"""A ring whose plane passes this near to the Moon's nodes is entered from one."""
_PATCH_RAD, _POLE_STEP_DEG = math.radians(22), 20.0
_NODE_POLE_FAVOUR = 1.5
_PHASING_DAYS = 1.0
"""A spiral that phasing lengthens by more has had to wait for the Moon."""
_PATCH_SOURCES, _WIDEST_PATCH_RAD = 20, math.radians(36)
"""On a sparse sky the patch is widened to hold about so many sources."""
_LATITUDES_DEG, _ECLIPTIC_FAVOUR = (-75, -65, -50, -25, 25, 50, 65, 75, 90), 1.5


@dataclass(frozen=True, eq=False)
class Site:
    launch: Launch
    pole: Array
    """The ring turns anticlockwise about it."""
    at_node: bool
    """Off the nodes the launch only passes over the Moon, and has yet to be bent towards it."""


def _node_pole(rules: Rules) -> Array:
    return directions_from_angles(rules.moon_node_deg - 90, 0.0)


def _promises(run: TelescopeRun, latitude_deg: float) -> tuple[Array, Array]:
    """Poles on half a circle of latitude, and the weight of the allowed sources around each.

    The first pole's ring passes through the Moon's nodes, which makes it the cheapest to reach.
    """
    allowed = run.wishes.allowed
    patch_rad = np.clip(
        math.sqrt(2 * _PATCH_SOURCES / np.count_nonzero(allowed)), _PATCH_RAD, _WIDEST_PATCH_RAD
    )
    longitudes_deg = run.rules.moon_node_deg - 90 + np.arange(0, 180, _POLE_STEP_DEG)
    poles = directions_from_angles(longitudes_deg, np.full_like(longitudes_deg, latitude_deg))
    around = np.abs(poles @ run.catalogue.directions.T) > math.cos(patch_rad)
    promise = around @ (run.catalogue.weights * allowed)
    promise[0] *= _NODE_POLE_FAVOUR
    return poles, promise


def ranked_poles(run: TelescopeRun) -> list[Array]:
    """The user's patch, or else the most promising first. They leave the ecliptic if that pays."""
    if patch := run.scenario.sky.patch:
        return [directions_from_angles(patch.ra_deg, patch.dec_deg)]
    poles, promise = _promises(run, 0.0)
    circles = [_promises(run, latitude_deg) for latitude_deg in _LATITUDES_DEG]
    higher_poles, higher_promise = map(np.concatenate, zip(*circles, strict=True))
    if higher_promise.max() > _ECLIPTIC_FAVOUR * promise.max():
        poles, promise = higher_poles, higher_promise
    return list(poles[np.argsort(-promise, kind="stable")])


def _best_launch(
    run: TelescopeRun, ways: list[tuple[LaunchChoice, float]], step_deg: float
) -> Launch:
    """That of the first way that needs no wait for the Moon, or else the shortest."""
    launches, failures = [], []
    for way in ways:
        try:
            launches.append(launch := aim_at_moon(run.launch_rules, *way, step_deg))
        except InfeasibleError as failure:
            failures.append(failure)
            continue
        if launch.days < spiral_days(run.launch_rules, *way, step_deg) + _PHASING_DAYS:
            break
    if not launches:
        raise failures[0]
    return min(launches, key=lambda launch: launch.days)


def site_for(
    run: TelescopeRun,
    pole: Array,
    throttles: Iterable[float],
    step_deg: float,
    cost_of_days: Callable[[float], float] = float,
) -> Site:
    """Of the spirals that end in the ring's plane, the shortest, and the easier way round.

    `cost_of_days` ranks them otherwise. The scenario's own launch overrides the `throttles`.
    """
    rules, wanted = run.rules, run.scenario.launch
    to_node = np.cross([0.0, 0.0, 1.0], _node_pole(rules))
    at_node = bool(abs(pole @ to_node) < math.sin(_NEAR_NODE_RAD))
    choices = [wanted] if wanted else [LaunchChoice(throttle=each) for each in throttles]
    places = [math.pi * (wanted.node != "ascending")] if wanted else [0.0, math.pi]
    if not at_node:
        longitude = math.atan2(pole[1], pole[0])
        elements = world.moon_elements(rules)
        places = [
            moon.angle_from_node_rad(elements, longitude + side * math.pi / 2) for side in (1, -1)
        ]
        choices = [
            choice.model_copy(update={"throttle": min(choice.throttle, BENT_SPIRAL_THROTTLE)})
            for choice in choices
        ]

    def cost(way: tuple[LaunchChoice, float]) -> float:
        days = spiral_days(run.launch_rules, *way, step_deg)
        return cost_of_days(days) if days < math.inf else days

    launch = _best_launch(run, sorted(product(choices, places), key=cost), step_deg)
    arrival = fly_resonances(under(rules, launch.trajectory), run.scenario.flyby)

    def effort(sense: Array) -> float:
        ring = TargetOrbit.circle(rules, sense, ring_radius_km(rules))
        return float(ring.distance(flyby_towards(arrival, ring, run.scenario.flyby)))

    return Site(launch, min(pole, -pole, key=effort), at_node)
