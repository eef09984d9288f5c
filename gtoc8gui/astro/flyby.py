"""Instantaneous flybys, described by the pull and crank angles of ACT-ISAS (Eq. 10)."""

import math
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array, inlined_kernel, kernel
from gtoc8gui.astro.vectors import cross, dot, norm, unit

_Lengths = TypeVar("_Lengths", float, Array)


def max_turn_rad(v_infinity_km_s: float, body_mu: float, closest_km: _Lengths) -> _Lengths:
    """The turn of a flyby that passes `closest_km` from the body's centre."""
    return 2 * np.arcsin(1 / (1 + closest_km * v_infinity_km_s**2 / body_mu))


@dataclass(frozen=True)
class FlybySystem:
    """A body on an ellipse about a centre, and the limits on flights between flybys of it."""

    centre_mu: float
    body_mu: float
    axis_km: float
    """Of the body's orbit."""
    closest_km: float
    """To the body's centre."""
    min_v_infinity_km_s: float = 0.0
    min_range_km: float = 0.0
    max_range_km: float = math.inf

    def max_turn_rad(self, v_infinity_km_s: float) -> float:
        return max_turn_rad(v_infinity_km_s, self.body_mu, self.closest_km)


def directions_in_frame(pull_rad: ArrayLike, crank_rad: ArrayLike) -> Array:
    """Unit v-infinity on the axes of `frame`, for angles that broadcast together."""
    pull, crank = np.broadcast_arrays(pull_rad, crank_rad)
    return np.stack([np.cos(pull), np.sin(pull) * np.cos(crank), np.sin(pull) * np.sin(crank)], -1)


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


@inlined_kernel
def defect_km_s(before_km_s: float, after_km_s: float, cosine: float, half_sine: float) -> float:
    """The burn that a flyby leaves to be made (Bellome's thesis, equations 3.10 and 3.11).

    `cosine` is that of the angle between the two v-infinities, and `half_sine` the sine of half
    the sharpest turn that the body can give.
    """
    most_cosine = 1 - 2 * half_sine * half_sine
    if cosine >= most_cosine:
        return abs(after_km_s - before_km_s)
    most_sine = 2 * half_sine * math.sqrt(1 - half_sine * half_sine)
    sine = math.sqrt(max(1 - cosine * cosine, 0.0))
    chord_squared = (cosine - most_cosine) ** 2 + (sine - most_sine) ** 2
    return math.sqrt((after_km_s - before_km_s) ** 2 + before_km_s * after_km_s * chord_squared)
