"""The flyby that tilts an orbit most."""

import math

import numpy as np

from gtoc8gui.astro.elements import apsides_from_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.vectors import Triple, cross, cross_triple, norm, unit

# The sharpest turn is nearly always best. The gentler ones are for the summit, and for the limits.
_TURNS, _PLANES = 6, 48


@kernel
def _inclination_rad(
    place: Array, velocity: Triple, mu: float, range_km: tuple[float, float]
) -> float:
    """-1 for an orbit that leaves the range of distances."""
    low_km, high_km = apsides_from_km(place, velocity, mu)
    if low_km < range_km[0] or high_km > range_km[1]:
        return -1.0
    momentum = cross_triple(place, velocity)
    return math.acos(momentum[2] / norm(momentum))


@kernel
def steepest_exit(
    body_state: Array, v_infinity: Array, turn_rad: float, mu: float, range_km: tuple[float, float]
) -> tuple[float, Triple]:
    """The highest inclination within a turn of v-infinity, and the velocity that has it.

    The inclination is -1 if every such orbit leaves the range of distances.
    """
    speed, ahead = norm(v_infinity), unit(v_infinity)
    aside = unit(cross(ahead, np.array([0.0, 0.0, 1.0]) if abs(ahead[2]) < 0.9 else body_state))
    above = cross(aside, ahead)
    home = body_state[3:]
    highest = -1.0
    best = home[0] + v_infinity[0], home[1] + v_infinity[1], home[2] + v_infinity[2]
    for plane in range(_PLANES):
        cosine, sine = math.cos(math.tau * plane / _PLANES), math.sin(math.tau * plane / _PLANES)
        for turn in range(1, _TURNS + 1):
            angle = turn_rad * turn / _TURNS
            on, off = speed * math.cos(angle), speed * math.sin(angle)
            velocity = (
                home[0] + on * ahead[0] + off * (cosine * aside[0] + sine * above[0]),
                home[1] + on * ahead[1] + off * (cosine * aside[1] + sine * above[1]),
                home[2] + on * ahead[2] + off * (cosine * aside[2] + sine * above[2]),
            )
            inclination = _inclination_rad(body_state, velocity, mu, range_km)
            if inclination > highest:
                highest, best = inclination, velocity
    return highest, best
