"""The verifier's own two-body motion: Stumpff's equation in Sundman's time, solved by halving.

With dt = r ds and beta = 2 mu / r - v^2, the time is r G1 + (r . v) G2 + mu G3, which only rises
with s on any conic.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.studies.transfer.model.itinerary import Vector

# Below this beta s^2 the closed forms cancel, and so many terms of the series reach rounding.
_SERIES_BELOW, _SERIES_TERMS = 0.1, 7


class Coast(NamedTuple):
    position_km: Vector
    velocity_km_s: Vector
    closest_km: float
    """To the centre, on the way."""
    farthest_km: float
    periods: float
    """The time as a number of periods; 0 on an open orbit."""


_LOST = Coast((math.nan,) * 3, (math.nan,) * 3, math.nan, math.nan, math.nan)


def coast(position_km: Vector, velocity_km_s: Vector, seconds: float, mu: float) -> Coast:
    """All NaN, which fails every check, if the time is not positive or the motion is undefined."""
    try:
        return _coast(position_km, velocity_km_s, seconds, mu) if seconds > 0 else _LOST
    except (ArithmeticError, ValueError):
        return _LOST


def _g_functions(s: float, beta: float) -> tuple[float, float, float]:
    z = beta * s * s
    if abs(z) < _SERIES_BELOW:
        g2, g3 = (
            s**n * sum((-z) ** k / math.factorial(2 * k + n) for k in range(_SERIES_TERMS))
            for n in (2, 3)
        )
        return s - beta * g3, g2, g3
    root, sine = math.sqrt(abs(beta)), math.sin if beta > 0 else math.sinh
    g1 = sine(root * s) / root
    return g1, 2 * (sine(root * s / 2) / root) ** 2, (s - g1) / beta


def _coast(position_km: Vector, velocity_km_s: Vector, seconds: float, mu: float) -> Coast:
    r, v = np.array(position_km), np.array(velocity_km_s)
    start_km, radial = math.hypot(*r), float(r @ v)
    beta = 2 * mu / start_km - float(v @ v)
    period_s = math.tau * mu / beta**1.5 if beta > 0 else math.inf
    rest_s = seconds % period_s

    def is_early(s: float) -> bool:
        g1, g2, g3 = _g_functions(s, beta)
        return start_km * g1 + radial * g2 + mu * g3 < rest_s

    low, high = 0.0, min(rest_s / start_km, 1 / math.sqrt(abs(beta)) if beta else math.inf)
    while is_early(high):
        low, high = high, 2 * high
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if is_early(middle) else (low, middle)
    g1, g2, _ = _g_functions(high, beta)
    end = (1 - mu * g2 / start_km) * r + (start_km * g1 + radial * g2) * v
    end_km = math.hypot(*end)
    velocity = -mu * g1 / (start_km * end_km) * r + (1 - mu * g2 / end_km) * v

    falls, ends_falling = radial < 0, end @ velocity < 0
    past_half_a_turn = beta * high**2 > math.pi**2
    passes_periapsis = past_half_a_turn if falls == ends_falling else falls
    passes_apoapsis = past_half_a_turn if falls == ends_falling else not falls
    periapsis_km, apoapsis_km = apsides_km(position_km, velocity_km_s, mu)
    whole = seconds >= period_s
    return Coast(
        tuple(end.tolist()),
        tuple(velocity.tolist()),
        periapsis_km if passes_periapsis or whole else min(start_km, end_km),
        apoapsis_km if passes_apoapsis or whole else max(start_km, end_km),
        seconds / period_s,
    )


def apsides_km(position_km: Vector, velocity_km_s: Vector, mu: float) -> tuple[float, float]:
    """The apoapsis of an open orbit is infinite."""
    distance_km, speed = math.hypot(*position_km), math.hypot(*velocity_km_s)
    radial = sum(r * v for r, v in zip(position_km, velocity_km_s, strict=True))
    beta = 2 * mu / distance_km - speed**2
    semi_latus_km = max((distance_km * speed) ** 2 - radial**2, 0) / mu
    periapsis_km = semi_latus_km / (1 + math.sqrt(max(1 - semi_latus_km * beta / mu, 0)))
    return periapsis_km, 2 * mu / beta - periapsis_km if beta > 0 else math.inf
