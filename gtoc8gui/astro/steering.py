"""The papers' steering laws, and the spiral that follows one of them."""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.elements import eccentric_anomaly_rad, eccentricity_vector, semi_major_axis_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import anomaly_step_s, propagate
from gtoc8gui.astro.vectors import cross, dot, norm, unit

TANGENTIAL, FIXED_PERIGEE, INVERSION, APOGEE_RISE, GIVEN_ANGLES = range(5)


class SpiralSetup(NamedTuple):
    """Thrust follows a law, and is held over each step of eccentric anomaly."""

    law: int
    thrust_n: float
    step_rad: float
    mu: float
    exhaust_km_s: float
    inversion_rad: float = 0.0
    angles_rad: Array = np.empty(0)
    """For GIVEN_ANGLES: each step's angle from the velocity, in the x-y plane."""


@kernel
def steer(state: Array, law: int, inversion_rad: float, step_rad: float, mu: float) -> Array:
    """Thrust, as a fraction of full, for a step of eccentric anomaly centred on `state`.

    TANGENTIAL, FIXED_PERIGEE and INVERSION are ACT-ISAS Eq. 4, 5 and 6; APOGEE_RISE is GlasgowJena+
    Eq. 2. A step in which INVERSION switches gets the mean of both directions, which keeps the
    spiral continuous in its parameters.
    """
    along = unit(state[3:])
    if law == TANGENTIAL:
        return along
    distance, speed = norm(state), norm(state[3:])
    momentum = cross(state, state[3:])
    to_perigee = eccentricity_vector(state, mu)
    eccentricity, axis = norm(to_perigee), semi_major_axis_km(state, mu)
    if eccentricity < 1e-9:
        return along
    inward = cross(unit(momentum), along)
    cosine = dot(to_perigee, state) / (eccentricity * distance)
    sine = dot(state, state[3:]) * norm(momentum) / (mu * eccentricity * distance)
    forward, sideways = 1.0, 0.0
    if law == INVERSION:
        stretch = math.sqrt((1 + eccentricity) / (1 - eccentricity))
        window = 2 * math.atan(stretch * math.tan(inversion_rad / 2))
        from_apogee = math.pi - abs(eccentric_anomaly_rad(state, mu))
        overlap = min(from_apogee + step_rad / 2, window) - max(from_apogee - step_rad / 2, -window)
        forward = 1 - 2 * max(overlap, 0.0) / step_rad
    else:
        # Rates of the apogee and the perigee under unit thrust, times the speed.
        axis_rate = 2 * axis**2 * speed**2 / mu
        apogee_along = axis_rate * (1 + eccentricity) + 2 * axis * (eccentricity + cosine)
        perigee_along = axis_rate * (1 - eccentricity) - 2 * axis * (eccentricity + cosine)
        if law == APOGEE_RISE:
            forward, sideways = apogee_along, -distance * sine
        else:
            forward, sideways = distance * abs(sine), -math.copysign(perigee_along, sine)
        size = math.hypot(forward, sideways)
        forward, sideways = (forward / size, sideways / size) if size > 1e-6 else (1.0, 0.0)
    for index in range(3):
        along[index] = forward * along[index] + sideways * inward[index]
    return along


@kernel
def fly_step(
    state: Array, setup: SpiralSetup, angle_rad: float, thrust: Array, series: Array
) -> float:
    """Advance `state`, fill in `thrust` and return the seconds. The angle is for GIVEN_ANGLES."""
    step_rad, mu = setup.step_rad, setup.mu
    seconds = anomaly_step_s(state, step_rad, mu, math.inf)
    middle = propagate(state, anomaly_step_s(state, step_rad / 2, mu, math.inf), mu)
    if setup.law == GIVEN_ANGLES:
        heading = math.atan2(middle[4], middle[3]) + angle_rad
        thrust[0] = setup.thrust_n * math.cos(heading)
        thrust[1] = setup.thrust_n * math.sin(heading)
        thrust[2] = 0.0
    else:
        direction = steer(middle, setup.law, setup.inversion_rad, step_rad, mu)
        for axis in range(3):
            thrust[axis] = setup.thrust_n * direction[axis]
    fly_in_place(state, thrust, seconds, mu, setup.exhaust_km_s, series)
    return seconds


@kernel
def has_left(state: Array, stop_range_km: float, mu: float) -> bool:
    """Past the range, on an open orbit, or lost to NaN."""
    return norm(state) > stop_range_km or not semi_major_axis_km(state, mu) > 0


@kernel
def spiral(
    start: Array, setup: SpiralSetup, max_steps: int, stop_range_km: float
) -> tuple[Array, Array, Array]:
    """The nodes' times (s) and states, and the thrust between them.

    Ends after `max_steps`, after the last given angle, or at the first node that `has_left`.
    """
    given = setup.law == GIVEN_ANGLES
    steps = min(max_steps, len(setup.angles_rad)) if given else max_steps
    seconds, states, thrusts = np.zeros(steps + 1), np.empty((steps + 1, 7)), np.empty((steps, 3))
    state, series = start.copy(), workspace()
    count = 0
    while True:
        for entry in range(7):
            states[count, entry] = state[entry]
        if count == steps or has_left(state, stop_range_km, setup.mu):
            return seconds[: count + 1], states[: count + 1], thrusts[:count]
        angle_rad = setup.angles_rad[count] if given else 0.0
        duration = fly_step(state, setup, angle_rad, thrusts[count], series)
        count += 1
        seconds[count] = seconds[count - 1] + duration
