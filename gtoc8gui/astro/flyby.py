"""Instantaneous flybys, described by the pull and crank angles of ACT-ISAS (Eq. 10)."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.vectors import cross, dot, norm, unit


def max_turn_rad(v_infinity_km_s: float, body_mu: float, closest_km: float) -> float:
    """The turn of a flyby that passes `closest_km` from the body's centre."""
    pull = body_mu / closest_km
    return 2 * math.asin(pull / (v_infinity_km_s**2 + pull))


def closest_approach_km(v_infinity_km_s: float, turn_rad: float, body_mu: float) -> float:
    """The inverse of `max_turn_rad`; infinite for no turn."""
    if turn_rad == 0 or v_infinity_km_s == 0:
        return math.inf
    return body_mu * (1 / math.sin(turn_rad / 2) - 1) / v_infinity_km_s**2


@kernel
def frame(body_state: Array) -> tuple[Array, Array, Array]:
    """Unit vectors along the body's velocity, outward in its orbit's plane, and to the pole."""
    along = unit(body_state[3:])
    pole = unit(cross(body_state, along))
    return along, cross(along, pole), pole


@kernel
def outgoing_state(
    body_state: Array, v_infinity_km_s: float, pull_rad: float, crank_rad: float
) -> Array:
    """Position and velocity after a flyby.

    The pull angle, from the body's velocity, sets the period. The crank angle turns about that
    velocity: 0 is away from the centre, and pi / 2 is towards the pole of the body's orbit.
    """
    along, outward, pole = frame(body_state)
    state = np.empty(6)
    for axis in range(3):
        sideways = math.cos(crank_rad) * outward[axis] + math.sin(crank_rad) * pole[axis]
        direction = math.cos(pull_rad) * along[axis] + math.sin(pull_rad) * sideways
        state[axis] = body_state[axis]
        state[3 + axis] = body_state[3 + axis] + v_infinity_km_s * direction
    return state


def pull_and_crank_rad(body_state: Array, v_infinity: Array) -> tuple[float, float]:
    """The angles of a v-infinity vector, as `outgoing_state` takes them."""
    along, outward, pole = (dot(axis, v_infinity) for axis in frame(body_state))
    return math.atan2(math.hypot(outward, pole), along), math.atan2(pole, outward) % math.tau


@kernel
def pull_for_axis_rad(
    body_state: Array, v_infinity_km_s: float, axis_km: float, mu: float
) -> float:
    """The pull angle that gives a semi-major axis, or NaN if none does."""
    body_speed = norm(body_state[3:])
    speed_squared = mu * (2 / norm(body_state) - 1 / axis_km)
    cosine = (speed_squared - v_infinity_km_s**2 - body_speed**2) / (
        2 * v_infinity_km_s * body_speed
    )
    return math.acos(cosine) if abs(cosine) <= 1 else math.nan
