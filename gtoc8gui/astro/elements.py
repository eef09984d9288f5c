"""Orbital elements, for describing orbits. Nothing propagates through them."""

import math
from typing import TypeVar

import numpy as np

from gtoc8gui.astro.jit import Array, inlined_kernel, kernel
from gtoc8gui.astro.kepler import propagate
from gtoc8gui.astro.vectors import Triple, Vector, cross, cross_triple, dot, norm, unit

_Numbers = TypeVar("_Numbers", float, Array)


@kernel
def _eccentricity(state: Array, mu: float) -> Triple:
    x, y, z = cross_triple(state[3:], cross_triple(state, state[3:]))
    distance = norm(state)
    return x / mu - state[0] / distance, y / mu - state[1] / distance, z / mu - state[2] / distance


@kernel
def eccentricity_vector(state: Array, mu: float) -> Array:
    vector = np.empty(3)
    vector[0], vector[1], vector[2] = _eccentricity(state, mu)
    return vector


@kernel
def semi_major_axis_km(state: Array, mu: float) -> float:
    """Negative for a hyperbola."""
    return 1 / (2 / norm(state) - dot(state[3:], state[3:]) / mu)


@kernel
def apsides_km(state: Array, mu: float) -> tuple[float, float]:
    """Perigee and apogee radius; the apogee of an open orbit is infinite."""
    parameter = norm(cross_triple(state, state[3:])) ** 2 / mu
    eccentricity = norm(_eccentricity(state, mu))
    apogee = parameter / (1 - eccentricity) if eccentricity < 1 else math.inf
    return parameter / (1 + eccentricity), apogee


@inlined_kernel
def apsides_from_km(place: Vector, velocity: Vector, mu: float) -> tuple[float, float]:
    """`apsides_km` for innermost loops, which have no array of the state."""
    momentum = cross_triple(place, velocity)
    parameter_km = dot(momentum, momentum) / mu
    inverse_axis = 2 / norm(place) - dot(velocity, velocity) / mu
    eccentricity = math.sqrt(max(1 - parameter_km * inverse_axis, 0.0))
    apoapsis_km = parameter_km / (1 - eccentricity) if eccentricity < 1 else math.inf
    return parameter_km / (1 + eccentricity), apoapsis_km


def batch_apsides(states: Array, mu: float) -> tuple[Array, Array]:
    """`apsides_km` of states along the last axis of any array, in the units that they have."""
    position, velocity = states[..., :3], states[..., 3:6]
    parameter = np.sum(np.cross(position, velocity) ** 2, -1) / mu
    inverse_axis = 2 / np.linalg.norm(position, axis=-1) - np.sum(velocity**2, -1) / mu
    periapsis = parameter / (1 + np.sqrt(np.maximum(1 - parameter * inverse_axis, 0)))
    with np.errstate(divide="ignore"):
        return periapsis, 2 / np.maximum(inverse_axis, 0) - periapsis


@kernel
def eccentric_anomaly_rad(state: Array, mu: float) -> float:
    """In (-pi, pi], for a closed orbit."""
    axis = semi_major_axis_km(state, mu)
    return math.atan2(dot(state, state[3:]) / math.sqrt(mu * axis), 1 - norm(state) / axis)


def period_s(axis_km: float, mu: float) -> float:
    return 2 * math.pi * math.sqrt(axis_km**3 / mu)


def axis_for_period_km(seconds: _Numbers, mu: float) -> _Numbers:
    return (mu * (seconds / math.tau) ** 2) ** (1 / 3)


def mean_anomaly_rad(eccentricity: float, true_anomaly: float) -> float:
    """On an ellipse, from -pi to pi."""
    eccentric = math.atan2(
        math.sqrt(1 - eccentricity**2) * math.sin(true_anomaly),
        eccentricity + math.cos(true_anomaly),
    )
    return eccentric - eccentricity * math.sin(eccentric)


@kernel
def periapsis_state(
    periapsis_km: float,
    eccentricity: float,
    inclination: float,
    node: float,
    argument: float,
    mu: float,
) -> Array:
    """Position and velocity at the periapsis of any conic."""
    to_node = math.cos(node), math.sin(node), 0.0
    cosine = math.cos(inclination)
    to_top = cosine * -to_node[1], cosine * to_node[0], math.sin(inclination)
    speed_km_s = math.sqrt(mu * (1 + eccentricity) / periapsis_km)
    along, up = math.cos(argument), math.sin(argument)
    state = np.empty(6)
    for axis in range(3):
        state[axis] = periapsis_km * (along * to_node[axis] + up * to_top[axis])
        state[3 + axis] = speed_km_s * (along * to_top[axis] - up * to_node[axis])
    return state


@kernel
def orientation(state: Array, mu: float) -> tuple[float, float, float, float]:
    """Eccentricity, node, argument of periapsis and true anomaly of any conic.

    An orbit in the ecliptic has its node at 0, and a circle has its periapsis at the node.
    """
    pole = unit(cross(state, state[3:]))
    node = math.atan2(pole[0], -pole[1]) if math.hypot(pole[0], pole[1]) > 1e-12 else 0.0
    to_node = np.array([math.cos(node), math.sin(node), 0.0])
    to_top = cross(pole, to_node)
    to_periapsis = eccentricity_vector(state, mu)
    eccentricity = norm(to_periapsis)
    argument = 0.0
    if eccentricity > 1e-12:
        argument = math.atan2(dot(to_periapsis, to_top), dot(to_periapsis, to_node))
    true_anomaly = math.atan2(dot(state, to_top), dot(state, to_node)) - argument
    return eccentricity, node, argument, true_anomaly


def state_from_elements(elements: Array, mu: float) -> Array:
    """Position and velocity from a, e, inclination, node, argument of periapsis, mean anomaly.

    A hyperbola has a negative axis. For orbits near a parabola, and for batches, see `conics`.
    """
    axis_km, eccentricity, inclination, node, argument, mean_anomaly = map(float, elements)
    periapsis_km = axis_km * (1 - eccentricity)
    if periapsis_km <= 0:
        raise ValueError("the axis must be positive with e below 1, and negative with e above 1")
    start = periapsis_state(periapsis_km, eccentricity, inclination, node, argument, mu)
    return propagate(start, mean_anomaly * math.sqrt(abs(axis_km) ** 3 / mu), mu)


def elements_from_state(state: Array, mu: float) -> Array:
    """The inverse of `state_from_elements`. A hyperbola's mean anomaly is negative inbound."""
    pole = unit(cross(state, state[3:]))
    inclination = math.atan2(math.hypot(pole[0], pole[1]), pole[2])
    eccentricity, node, argument, true_anomaly = orientation(state, mu)
    axis_km, turn = semi_major_axis_km(state, mu), 2 * math.pi
    if eccentricity < 1:
        mean_anomaly = mean_anomaly_rad(eccentricity, true_anomaly) % turn
    else:
        e_sinh = dot(state, state[3:]) / math.sqrt(mu * abs(axis_km))
        mean_anomaly = e_sinh - math.asinh(e_sinh / eccentricity)
    return np.array(
        [axis_km, eccentricity, inclination, node % turn, argument % turn, mean_anomaly]
    )
