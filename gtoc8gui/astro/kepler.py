"""Two-body motion in the universal variable: any conic and inclination, forwards or back.

The names say km and seconds, but any units that agree with those of `mu` will do.
"""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.vectors import dot, norm

_MAX_ITERATIONS = 60
_LAST_STEP = 1e-7
"""Of the anomaly. Convergence is cubic, so a step this small leaves only rounding error."""
_WORST_MISS, _TINY = 1e-6, 1e-300
"""Of the time asked for. A root misses by rounding error; anything past this is no root."""
_LONGEST_HYPERBOLIC_STEP = 8.0
"""In hyperbolic anomaly. A step from a deep periapsis could go too far to come back in time."""


@kernel
def stumpff(z: float) -> tuple[float, float]:
    if abs(z) < 0.5:
        c2, c3, term2, term3 = 0.0, 0.0, 0.5, 1.0 / 6.0
        for k in range(1, 10):
            c2 += term2
            c3 += term3
            term2 *= -z / ((2 * k + 1) * (2 * k + 2))
            term3 *= -z / ((2 * k + 2) * (2 * k + 3))
        return c2, c3
    root = math.sqrt(abs(z))
    if z > 0:
        return (1 - math.cos(root)) / z, (root - math.sin(root)) / (z * root)
    return (1 - math.cosh(root)) / z, (root - math.sinh(root)) / (z * root)


@kernel
def propagate_into(state: Array, seconds: float, mu: float, out: Array) -> None:
    """Write position and velocity after a coast into `out[:6]`, which may be `state` itself.

    They are NaN if Kepler's equation does not converge.
    """
    root_mu = math.sqrt(mu)
    start_range = norm(state)
    radial = dot(state, state[3:]) / root_mu
    inverse_axis = 2 / start_range - dot(state[3:], state[3:]) / mu
    if inverse_axis > 0:
        period = 2 * math.pi / (root_mu * inverse_axis**1.5)
        seconds -= period * np.rint(seconds / period)
    target = root_mu * seconds
    anomaly = target / start_range
    if inverse_axis > 0 and abs(anomaly) * math.sqrt(inverse_axis) > 1:
        anomaly = target * inverse_axis
    elif inverse_axis < 0:
        # Time grows exponentially with a hyperbola's anomaly, so a linear guess would overflow.
        scale = math.sqrt(-inverse_axis)
        anomaly = math.asinh(anomaly * scale) / scale
    c2 = c3 = z = miss = 0.0
    end_range = start_range
    settled = False
    for _ in range(_MAX_ITERATIONS):
        z = inverse_axis * anomaly * anomaly
        c2, c3 = stumpff(z)
        bend = 1 - inverse_axis * start_range
        miss = (radial * c2 + bend * anomaly * c3) * anomaly**2 + start_range * anomaly - target
        end_range = radial * anomaly * (1 - z * c3) + bend * anomaly**2 * c2 + start_range
        if settled:
            break
        curvature = radial * (1 - z * c2) + bend * anomaly * (1 - z * c3)
        # Laguerre's step converges from any guess, where Newton's can cycle near e = 1.
        step = 5 * miss / (end_range + math.sqrt(abs(16 * end_range**2 - 20 * miss * curvature)))
        if inverse_axis < 0:
            longest = _LONGEST_HYPERBOLIC_STEP / math.sqrt(-inverse_axis)
            step = min(max(step, -longest), longest)
        anomaly -= step
        settled = abs(step) <= _LAST_STEP * abs(anomaly)
    if not abs(miss) <= _WORST_MISS * abs(target) + _TINY:
        anomaly = math.nan
    f = 1 - anomaly**2 * c2 / start_range
    g = seconds - anomaly**3 * c3 / root_mu
    f_rate = root_mu * anomaly * (z * c3 - 1) / (start_range * end_range)
    g_rate = 1 - anomaly**2 * c2 / end_range
    for axis in range(3):
        position, velocity = state[axis], state[3 + axis]
        out[axis] = f * position + g * velocity
        out[3 + axis] = f_rate * position + g_rate * velocity


@kernel
def propagate(state: Array, seconds: float, mu: float) -> Array:
    """The state after a coast, or NaN. Entries past the sixth, such as mass, carry over."""
    out = state.copy()
    propagate_into(state, seconds, mu, out)
    return out


@kernel
def propagate_samples(state: Array, seconds: Array, mu: float) -> Array:
    """Position and velocity at each of many times, one per row."""
    out = np.empty((len(seconds), 6))
    for row in range(len(seconds)):
        propagate_into(state, seconds[row], mu, out[row])
    return out


@kernel
def anomaly_step_s(state: Array, step_rad: float, mu: float, max_axis_km: float) -> float:
    """Time in which the osculating orbit advances by `step_rad` of eccentric anomaly.

    Orbits larger than `max_axis_km`, open ones too, are timed as if they were that large, so that
    the result is always a usable step.
    """
    distance = norm(state)
    inverse_axis = max(2 / distance - dot(state[3:], state[3:]) / mu, 1 / max_axis_km)
    e_cos = 1 - distance * inverse_axis
    e_sin = dot(state, state[3:]) * math.sqrt(inverse_axis / mu)
    mean_step = step_rad - e_cos * math.sin(step_rad) + e_sin * (1 - math.cos(step_rad))
    return mean_step / math.sqrt(mu * inverse_axis**3)
