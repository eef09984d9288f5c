"""Hyperbolas about a planet that share their incoming asymptote, and pass a massless moon."""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.conics import Conic, conic_from_state, state_from_conic
from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.astro.jit import Array, Mask, kernel
from gtoc8gui.astro.kepler import propagate, propagate_into
from gtoc8gui.astro.vectors import Triple, cross_triple, difference, dot, norm

_CLOSEST_STEPS, _SETTLED_S = 60, 1e-6
# A step of the search for a near miss is this share of the time to reach the planet's centre.
_STEP_SHARE = 0.02
_FAR_ORBITS = 200.0
"""Beyond this many times the moon's distance, spacecraft no longer turn towards each other."""


class MoonSystem(NamedTuple):
    """Planet-centred and inertial. Times are seconds from the instant of `moon_state`."""

    mu: float
    planet_radius_km: float
    v_infinity_km_s: Triple
    moon_state: Array
    moon_axes: Array
    """Rows x, y and z. They turn steadily about z."""
    spin_rad_s: float
    sun_direction: Triple
    sun_radius_rad: float


class PassFigures(NamedTuple):
    """Of the closest approach to the moon, but for the first. NaN if there is none."""

    periapsis_altitude_km: float
    time_s: float
    distance_km: float
    speed_km_s: float
    slew_rad_s: float


class Frames(NamedTuple):
    """The exposures of one pass. Vectors are from the moon's centre, in its turning axes."""

    time_s: Array
    craft_km: Array
    velocity_km_s: Array
    sun: Array
    eclipsed: Mask


@kernel
def velocity_through(position_km: Triple, v_infinity: Triple, mu: float, long_way: bool) -> Triple:
    """At a point of the hyperbola with that incoming v-infinity. Not finite right behind it.

    Two hyperbolas pass through each point: the short way and the long way round the planet.
    """
    speed, distance = norm(v_infinity), norm(position_km)
    cosine = dot(position_km, v_infinity) / (speed * distance)
    root = np.sqrt(1 + 4 * mu / (distance * speed**2 * (1 - cosine))) * (-1 if long_way else 1)
    along, inwards = (root + 1) / 2, (root - 1) * speed / (2 * distance)
    return (
        along * v_infinity[0] - inwards * position_km[0],
        along * v_infinity[1] - inwards * position_km[1],
        along * v_infinity[2] - inwards * position_km[2],
    )


@kernel
def _gap(one: Array, other: Array) -> tuple[Triple, Triple]:
    return difference(one, other), (one[3] - other[3], one[4] - other[4], one[5] - other[5])


@kernel
def pass_figures(system: MoonSystem, state: Array, time_s: float) -> PassFigures:
    """`state` is the spacecraft's at `time_s`, when it is near the moon."""
    craft, moon, now_s = np.empty(6), np.empty(6), time_s
    altitude_km = apsides_km(state, system.mu)[0] - system.planet_radius_km
    for _ in range(_CLOSEST_STEPS):
        propagate_into(state, now_s - time_s, system.mu, craft)
        propagate_into(system.moon_state, now_s, system.mu, moon)
        offset, velocity = _gap(craft, moon)
        step_s = -dot(offset, velocity) / dot(velocity, velocity)
        if abs(step_s) < _SETTLED_S:
            distance, speed = norm(offset), norm(velocity)
            return PassFigures(altitude_km, now_s, distance, speed, speed / distance)
        now_s += step_s
    return PassFigures(altitude_km, np.nan, np.nan, np.nan, np.nan)


@kernel
def at_periapsis(state: Array, mu: float) -> tuple[Array, float]:
    """The state there, and the time since. A coast across a deep periapsis may not converge."""
    q, e, tilt, node, argument, since_s = conic_from_state(state, mu)
    return state_from_conic(Conic(q, e, tilt, node, argument, 0.0), mu), since_s


@kernel
def least_separation_km(one: Array, other: Array, other_later_s: float, mu: float) -> float:
    """Between two spacecraft on hyperbolas, whose states are that many seconds apart."""
    first, second, least_km = np.empty(6), np.empty(6), np.inf
    (one_low, one_s), (other_low, other_s) = at_periapsis(one, mu), at_periapsis(other, mu)
    for sense in (-1.0, 1.0):
        now_s, nearer_km = 0.0, 0.0
        while nearer_km < _FAR_ORBITS * norm(one):
            propagate_into(one_low, one_s + now_s, mu, first)
            propagate_into(other_low, other_s + now_s - other_later_s, mu, second)
            offset, velocity = _gap(first, second)
            nearer_km = min(norm(first), norm(second))
            step_s = _STEP_SHARE * nearer_km / max(norm(first[3:]), norm(second[3:]))
            closing_s = -sense * dot(offset, velocity) / dot(velocity, velocity)
            least_km = min(least_km, norm(offset))
            now_s += sense * (closing_s if _SETTLED_S < closing_s < step_s else step_s)
    return least_km


@kernel
def in_moon_axes(system: MoonSystem, time_s: float, vector: Triple) -> Triple:
    axes, angle = system.moon_axes, system.spin_rad_s * time_s
    x, y, cos, sin = dot(axes[0], vector), dot(axes[1], vector), math.cos(angle), math.sin(angle)
    return cos * x + sin * y, cos * y - sin * x, dot(axes[2], vector)


@kernel
def is_eclipsed(system: MoonSystem, moon_km: Array) -> bool:
    """Whether the planet hides any of the Sun from there."""
    sun = system.sun_direction
    apart_rad = math.atan2(norm(cross_triple(moon_km, sun)), -dot(moon_km, sun))
    return apart_rad < math.asin(system.planet_radius_km / norm(moon_km)) + system.sun_radius_rad


@kernel
def frames_at(system: MoonSystem, state: Array, time_s: float, times_s: Array) -> Frames:
    count, craft, moon = len(times_s), np.empty(6), np.empty(6)
    places, velocities, suns = np.empty((count, 3)), np.empty((count, 3)), np.empty((count, 3))
    eclipsed = np.empty(count, np.bool_)
    for frame in range(count):
        now_s = times_s[frame]
        propagate_into(state, now_s - time_s, system.mu, craft)
        propagate_into(system.moon_state, now_s, system.mu, moon)
        offset, velocity = _gap(craft, moon)
        place, moving = in_moon_axes(system, now_s, offset), in_moon_axes(system, now_s, velocity)
        carried = cross_triple((0.0, 0.0, system.spin_rad_s), place)
        sun = in_moon_axes(system, now_s, system.sun_direction)
        for axis in range(3):
            places[frame, axis], suns[frame, axis] = place[axis], sun[axis]
            velocities[frame, axis] = moving[axis] - carried[axis]
        eclipsed[frame] = is_eclipsed(system, moon)
    return Frames(times_s, places, velocities, suns, eclipsed)


@kernel
def span_within(
    system: MoonSystem, state: Array, time_s: float, figures: PassFigures, reach_km: float
) -> tuple[float, float]:
    """Times a little before the spacecraft comes that near the moon, and after it leaves."""
    ends, step_s = np.empty(2), _STEP_SHARE * reach_km / figures.speed_km_s
    for side in range(2):
        now_s, distance_km = figures.time_s, figures.distance_km
        while distance_km <= reach_km:
            now_s += (2 * side - 1) * (step_s + (reach_km - distance_km) / figures.speed_km_s)
            craft = propagate(state, now_s - time_s, system.mu)
            distance_km = norm(difference(craft, propagate(system.moon_state, now_s, system.mu)))
        ends[side] = now_s
    return ends[0], ends[1]
