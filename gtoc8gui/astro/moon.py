"""Where and when a fixed ellipse, the Moon's, passes given directions."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array


def passages_s(elements: Array, from_node_rad: float, mu: float, until_s: float) -> Array:
    """Times after the epoch at which the body is `from_node_rad` past its ascending node."""
    axis_km, eccentricity, _, _, argument, epoch_mean_anomaly = elements
    true_anomaly = from_node_rad - argument
    eccentric = math.atan2(
        math.sqrt(1 - eccentricity**2) * math.sin(true_anomaly),
        eccentricity + math.cos(true_anomaly),
    )
    first = (eccentric - eccentricity * math.sin(eccentric) - epoch_mean_anomaly) % math.tau
    rate = math.sqrt(mu / axis_km**3)
    return np.arange(first, until_s * rate, math.tau) / rate


def angle_from_node_rad(elements: Array, longitude_rad: float) -> float:
    """How far past its ascending node the body is when it is at an ecliptic longitude."""
    offset = longitude_rad - elements[3]
    return math.atan2(math.sin(offset), math.cos(offset) * math.cos(elements[2]))
