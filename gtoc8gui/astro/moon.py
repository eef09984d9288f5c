"""Where and when a fixed ellipse, the Moon's, passes given directions."""

import math

import numpy as np

from gtoc8gui.astro.elements import mean_anomaly_rad
from gtoc8gui.astro.jit import Array


def passages_s(elements: Array, from_node_rad: float, mu: float, until_s: float) -> Array:
    """Times after the epoch at which the body is `from_node_rad` past its ascending node."""
    axis_km, eccentricity, _, _, argument, epoch_mean_anomaly = elements
    mean_anomaly = mean_anomaly_rad(eccentricity, from_node_rad - argument)
    first = (mean_anomaly - epoch_mean_anomaly) % math.tau
    rate = math.sqrt(mu / axis_km**3)
    return np.arange(first, until_s * rate, math.tau) / rate


def angle_from_node_rad(elements: Array, longitude_rad: float) -> float:
    """How far past its ascending node the body is when it is at an ecliptic longitude."""
    offset = longitude_rad - elements[3]
    return math.atan2(math.sin(offset), math.cos(offset) * math.cos(elements[2]))
