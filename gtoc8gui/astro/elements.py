"""Orbital elements, for describing orbits. Nothing propagates through them."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate
from gtoc8gui.astro.vectors import cross, dot, norm


@kernel
def eccentricity_vector(state: Array, mu: float) -> Array:
    vector = cross(state[3:], cross(state, state[3:]))
    distance = norm(state)
    for axis in range(3):
        vector[axis] = vector[axis] / mu - state[axis] / distance
    return vector


@kernel
def semi_major_axis_km(state: Array, mu: float) -> float:
    """Negative for a hyperbola."""
    return 1 / (2 / norm(state) - dot(state[3:], state[3:]) / mu)


@kernel
def apsides_km(state: Array, mu: float) -> tuple[float, float]:
    """Perigee and apogee radius; the apogee of an open orbit is infinite."""
    parameter = norm(cross(state, state[3:])) ** 2 / mu
    eccentricity = norm(eccentricity_vector(state, mu))
    apogee = parameter / (1 - eccentricity) if eccentricity < 1 else math.inf
    return parameter / (1 + eccentricity), apogee


@kernel
def eccentric_anomaly_rad(state: Array, mu: float) -> float:
    """In (-pi, pi], for a closed orbit."""
    axis = semi_major_axis_km(state, mu)
    return math.atan2(dot(state, state[3:]) / math.sqrt(mu * axis), 1 - norm(state) / axis)


def period_s(axis_km: float, mu: float) -> float:
    return 2 * math.pi * math.sqrt(axis_km**3 / mu)


def state_from_elements(elements: Array, mu: float) -> Array:
    """Position and velocity from a, e, inclination, node, argument of perigee, mean anomaly."""
    axis_km, eccentricity, inclination, node, argument, mean_anomaly = elements
    to_node = np.array([math.cos(node), math.sin(node), 0.0])
    to_top = math.cos(inclination) * np.array([-to_node[1], to_node[0], 0.0])
    to_top[2] = math.sin(inclination)
    perigee_km = axis_km * (1 - eccentricity)
    speed_km_s = math.sqrt(mu * (1 + eccentricity) / perigee_km)
    position = perigee_km * (math.cos(argument) * to_node + math.sin(argument) * to_top)
    velocity = speed_km_s * (math.cos(argument) * to_top - math.sin(argument) * to_node)
    seconds = mean_anomaly * math.sqrt(axis_km**3 / mu)
    return propagate(np.concatenate([position, velocity]), seconds, mu)


def elements_from_state(state: Array, mu: float) -> Array:
    """The inverse of `state_from_elements`, for a closed orbit.

    An orbit in the ecliptic has its node at 0, and a circle has its perigee at the node.
    """
    pole = cross(state, state[3:])
    pole /= norm(pole)
    tilt = math.hypot(pole[0], pole[1])
    node = math.atan2(pole[0], -pole[1]) if tilt > 1e-12 else 0.0
    to_node = np.array([math.cos(node), math.sin(node), 0.0])
    to_top = cross(pole, to_node)
    to_perigee = eccentricity_vector(state, mu)
    eccentricity = norm(to_perigee)
    argument = 0.0
    if eccentricity > 1e-12:
        argument = math.atan2(dot(to_perigee, to_top), dot(to_perigee, to_node))
    true_anomaly = math.atan2(dot(state, to_top), dot(state, to_node)) - argument
    eccentric = math.atan2(
        math.sqrt(1 - eccentricity**2) * math.sin(true_anomaly),
        eccentricity + math.cos(true_anomaly),
    )
    angles = np.array([node, argument, eccentric - eccentricity * math.sin(eccentric)])
    shape = [semi_major_axis_km(state, mu), eccentricity, math.atan2(tilt, pole[2])]
    return np.concatenate([shape, angles % (2 * math.pi)])
