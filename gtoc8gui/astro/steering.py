"""The papers' steering laws, and the spiral that follows one of them."""

import math

import numpy as np

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.elements import eccentric_anomaly_rad, eccentricity_vector, semi_major_axis_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import anomaly_step_s, propagate
from gtoc8gui.astro.vectors import cross, dot, norm, unit

TANGENTIAL, FIXED_PERIGEE, INVERSION, APOGEE_RISE = range(4)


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
def spiral(
    start: Array,
    thrust_n: float,
    law: int,
    inversion_rad: float,
    step_rad: float,
    max_steps: int,
    stop_range_km: float,
    mu: float,
    exhaust_km_s: float,
) -> tuple[Array, Array, Array]:
    """Follow a law with thrust held over each step of eccentric anomaly.

    Ends after `max_steps`, or at the first node past `stop_range_km` or on an open orbit. Returns
    the nodes' times (s) and states, and the thrust between them.
    """
    seconds, states = np.zeros(max_steps + 1), np.empty((max_steps + 1, 7))
    thrusts = np.empty((max_steps, 3))
    series = workspace()
    state = start.copy()
    count = 0
    while True:
        for entry in range(7):
            states[count, entry] = state[entry]
        closed = semi_major_axis_km(state, mu) > 0
        if count == max_steps or norm(state) > stop_range_km or not closed:
            return seconds[: count + 1], states[: count + 1], thrusts[:count]
        duration = anomaly_step_s(state, step_rad, mu, math.inf)
        middle = propagate(state, anomaly_step_s(state, step_rad / 2, mu, math.inf), mu)
        direction = steer(middle, law, inversion_rad, step_rad, mu)
        for axis in range(3):
            thrusts[count, axis] = thrust_n * direction[axis]
        fly_in_place(state, thrusts[count], duration, mu, exhaust_km_s, series)
        count += 1
        seconds[count] = seconds[count - 1] + duration
