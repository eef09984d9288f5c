"""Elements that suit every conic: the periapsis distance, and the time since periapsis.

The axis and the mean anomaly have no meaning on a parabola and lose their digits near one.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.elements import orientation, periapsis_state
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate, stumpff
from gtoc8gui.astro.vectors import cross, dot, norm


class Conic(NamedTuple):
    periapsis_km: float
    eccentricity: float
    inclination_rad: float
    node_rad: float
    argument_rad: float
    since_periapsis_s: float


class Conics(NamedTuple):
    """The fields of `Conic`, as arrays of one length."""

    periapsis_km: Array
    eccentricity: Array
    inclination_rad: Array
    node_rad: Array
    argument_rad: Array
    since_periapsis_s: Array


@kernel
def state_from_conic(conic: Conic, mu: float) -> Array:
    periapsis_km, eccentricity, inclination, node, argument, seconds = conic
    start = periapsis_state(periapsis_km, eccentricity, inclination, node, argument, mu)
    return propagate(start, seconds, mu)


@kernel
def conic_from_state(state: Array, mu: float) -> Conic:
    """On an ellipse the time counts from the nearest periapsis. A straight fall gives NaN."""
    momentum = cross(state, state[3:6])
    eccentricity, node, argument, true_anomaly = orientation(state, mu)
    periapsis_km = dot(momentum, momentum) / (mu * (1 + eccentricity))
    inverse_axis = (1 - eccentricity) / periapsis_km
    scale = math.sqrt(abs(inverse_axis))
    radial = dot(state, state[3:]) / math.sqrt(mu)
    if eccentricity < 0.5:  # a circle's periapsis is a convention, which the true anomaly follows
        sine = math.sqrt(1 - eccentricity**2) * math.sin(true_anomaly)
        anomaly = math.atan2(sine, eccentricity + math.cos(true_anomaly)) / scale
    elif eccentricity < 1:
        anomaly = math.atan2(radial * scale, 1 - inverse_axis * norm(state)) / scale
    elif eccentricity > 1:
        anomaly = math.asinh(radial * scale / eccentricity) / scale
    else:
        anomaly = radial
    _, c3 = stumpff(inverse_axis * anomaly**2)
    seconds = (periapsis_km + eccentricity * anomaly**2 * c3) * anomaly / math.sqrt(mu)
    inclination = math.atan2(math.hypot(momentum[0], momentum[1]), momentum[2])
    turn = 2 * math.pi
    return Conic(periapsis_km, eccentricity, inclination, node % turn, argument % turn, seconds)


@kernel
def states_from_conics(conics: Conics, mu: float) -> Array:
    q, e, i, node, argument, seconds = conics
    if not len(q) == len(e) == len(i) == len(node) == len(argument) == len(seconds):
        raise ValueError("the arrays of elements differ in length")
    states = np.empty((len(q), 6))
    for k in range(len(q)):
        states[k] = state_from_conic(Conic(q[k], e[k], i[k], node[k], argument[k], seconds[k]), mu)
    return states
