"""What a scenario counts at each event. The verifier works the same out in its own way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gtoc8gui.astro.flyby import defect_km_s
from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.scenario import ArrivalSettings, TransferScenario

# An eccentricity of 0.95: a cheap capture that is inside every planet's sphere of influence.
_APOAPSIS_OVER_PERIAPSIS = 40


@dataclass(frozen=True)
class SpeedCost:
    """The cost of a v-infinity v: max(0, sqrt(v^2 + escape^2) - free)."""

    escape_km_s: float = 0.0
    free_km_s: float = 0.0

    def of(self, v_infinity_km_s: Any) -> Any:
        """For a number or an array."""
        return np.maximum(np.hypot(v_infinity_km_s, self.escape_km_s) - self.free_km_s, 0.0)


def _burn_at_periapsis(body: Body, periapsis_km: float, apoapsis_km: float) -> SpeedCost:
    if not periapsis_km:
        raise InputError(f"{body.name} has no radius, so an orbit about it needs an altitude")
    escape_km_s = math.sqrt(2 * body.mu_km3_s2 / periapsis_km)
    return SpeedCost(escape_km_s, escape_km_s / math.sqrt(1 + periapsis_km / apoapsis_km))


def launch_cost(scenario: TransferScenario, origin: Body) -> SpeedCost:
    if (altitude_km := scenario.launch.parking_altitude_km) is None:
        return SpeedCost()
    radius_km = origin.radius_km + altitude_km
    return _burn_at_periapsis(origin, radius_km, radius_km)


def capture_apsides_km(arrival: ArrivalSettings, target: Body) -> tuple[float, float]:
    low_km, high_km = arrival.periapsis_altitude_km, arrival.apoapsis_altitude_km
    if low_km is None:
        low_km = min(target.min_altitude_km, math.inf if high_km is None else high_km)
    periapsis_km = target.radius_km + low_km
    if high_km is None:
        return periapsis_km, _APOAPSIS_OVER_PERIAPSIS * periapsis_km
    return periapsis_km, target.radius_km + high_km


def arrival_cost(scenario: TransferScenario, target: Body) -> SpeedCost:
    """Its free part is infinite where the arrival costs nothing."""
    arrival, cost = scenario.arrival, SpeedCost()
    if arrival.kind == "flyby" or scenario.inclination or scenario.asteroids:
        return SpeedCost(free_km_s=math.inf)
    if arrival.kind == "capture":
        cost = _burn_at_periapsis(target, *capture_apsides_km(arrival, target))
    return replace(cost, free_km_s=cost.free_km_s + scenario.free_arrival_km_s)


def half_turn_sine(body: Body, v_infinity_km_s: Any) -> Any:
    """Of the sharpest turn that the body can give, for a number or an array."""
    if not body.mu_km3_s2:
        return 0.0 * v_infinity_km_s
    return 1 / (1 + body.min_periapsis_km * v_infinity_km_s**2 / body.mu_km3_s2)


def sharpest_turn_rad(body: Body, v_infinity_km_s: Any) -> Any:
    return 2 * np.arcsin(half_turn_sine(body, v_infinity_km_s))


def _speeds_and_turn(flyby: Event) -> tuple[float, float, float]:
    """V-infinity before and after, and the cosine of the angle between them."""
    before, after = flyby.v_infinity_in_km_s or 0.0, flyby.v_infinity_out_km_s or 0.0
    jump = math.dist(flyby.velocity_in_km_s, flyby.velocity_out_km_s)
    cosine = (before**2 + after**2 - jump**2) / (2 * before * after) if before * after else 1.0
    return before, after, min(max(cosine, -1.0), 1.0)


def flyby_altitude_km(flyby: Event, body: Body) -> float | None:
    """The one that gives its turn, or else the least allowed. None if it does not turn."""
    before, _, cosine = _speeds_and_turn(flyby)
    if cosine == 1:
        return None
    periapsis_km = body.mu_km3_s2 / before**2 * (1 / math.sqrt((1 - cosine) / 2) - 1)
    return max(periapsis_km - body.radius_km, body.min_altitude_km)


def priced(scenario: TransferScenario, system: BodySystem, events: Sequence[Event]) -> Itinerary:
    """The events, with their costs filled in."""

    def cost_km_s(event: Event) -> float:
        jump_km_s = math.dist(event.velocity_in_km_s, event.velocity_out_km_s)
        if event.body and event.kind == "flyby":
            before, after, cosine = _speeds_and_turn(event)
            return defect_km_s(before, after, cosine, half_turn_sine(system[event.body], before))
        if event.body and event is events[0]:
            return float(launch_cost(scenario, system[event.body]).of(jump_km_s))
        if event.body and event is events[-1] and event.kind == "arrival":
            return float(arrival_cost(scenario, system[event.body]).of(jump_km_s))
        return jump_km_s

    return Itinerary(tuple(replace(event, cost_km_s=cost_km_s(event)) for event in events))
