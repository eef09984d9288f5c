"""Orbits that cross a moon's circle, on arrays and in its units: its radius and speed are 1.

An orbit is a v-infinity and the cosine of its pull angle, as on the Tisserand graph. An `apse`
is +1 for the apoapsis and -1 for the periapsis.
"""

from typing import Any

import numpy as np

from gtoc8gui.astro.jit import Array


def inverse_axis(speed: Any, cosine: Any) -> Array:
    return 1 - speed * (speed + 2 * cosine)


def cosine_for_axis(speed: Any, axis: Any) -> Array:
    return (1 - speed**2 - 1 / axis) / (2 * speed)


def apse_radius(speed: Any, cosine: Any, apse: Any) -> Array:
    """The apoapsis of an open orbit is negative."""
    semi_latus = (1 + speed * cosine) ** 2
    eccentricity = np.sqrt(np.maximum(1 - semi_latus * inverse_axis(speed, cosine), 0))
    return semi_latus / (1 - apse * eccentricity)


def apse_speed(speed: Any, radius: Any, apse: Any) -> Array:
    """Tisserand's relation, solved at an apse (in place of the thesis's equation 4.26)."""
    return radius - apse * np.sqrt(speed**2 + (radius - 1) ** 2 * (radius + 2) / radius)


def cosine_for_apse(speed: Any, radius: Any, apse: Any) -> Array:
    return np.clip((radius * apse_speed(speed, radius, apse) - 1) / speed, -1, 1)


def anomalies_rad(speed: Any, cosine: Any) -> tuple[Array, Array]:
    """True and mean, where an ellipse crosses the circle outwards."""
    momentum, inverse = 1 + speed * cosine, inverse_axis(speed, cosine)
    radial = speed * np.sqrt(1 - cosine**2)
    e_sine = radial * np.sqrt(inverse)
    return np.arctan2(momentum * radial, momentum**2 - 1), np.arctan2(e_sine, 1 - inverse) - e_sine


def crossing_cosines(speed: Any, other_speed: Any, other_radius: float) -> tuple[Array, Array]:
    """Where the contours of two moons cross. They do not if either cosine is beyond 1 in size.

    `other_speed` is in the other moon's own units. Both of Tisserand's relations are linear in
    1/a and the angular momentum (equation 4.24).
    """
    energies = 3 - speed**2 - (3 - other_speed**2) / other_radius
    momentum = energies / (2 * (1 - other_radius**-1.5))
    return (momentum - 1) / speed, (momentum / other_radius**0.5 - 1) / other_speed
