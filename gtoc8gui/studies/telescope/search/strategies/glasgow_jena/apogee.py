"""Numerical apogee raising: the thrust angle of each segment in turn, by Brent's method."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.elements import apsides_km, semi_major_axis_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import anomaly_step_s, propagate
from gtoc8gui.astro.vectors import norm

_PERIGEE_PENALTY = 100.0
# Phasing flies the same angles at slightly less thrust, which moves the perigee a little.
_PERIGEE_MARGIN_KM = 20.0


@kernel
def _fly_segment(
    state: Array, angle_rad: float, engine: Array, thrust: Array, series: Array
) -> float:
    """Advance `state` in the ecliptic, fill in `thrust` and return the seconds flown."""
    thrust_n, step_rad, mu, exhaust_km_s = engine
    seconds = anomaly_step_s(state, step_rad, mu, math.inf)
    middle = propagate(state, anomaly_step_s(state, step_rad / 2, mu, math.inf), mu)
    heading = math.atan2(middle[4], middle[3]) + angle_rad
    thrust[0], thrust[1] = thrust_n * math.cos(heading), thrust_n * math.sin(heading)
    fly_in_place(state, thrust, seconds, mu, exhaust_km_s, series)
    return seconds


@kernel
def _cost_km(
    angle_rad: float, state: Array, engine: Array, exponent: float, floor_km: float
) -> float:
    """Eq. 7, negated."""
    after = state.copy()
    _fly_segment(after, angle_rad, engine, np.zeros(3), workspace())
    perigee_km, apogee_km = apsides_km(after, engine[2])
    eccentricity = 1 - 2 * perigee_km / (apogee_km + perigee_km)
    return _PERIGEE_PENALTY * max(floor_km - perigee_km, 0.0) - eccentricity**exponent * apogee_km


@kernel
def _follow(
    start: Array, angles_rad: Array, engine: Array, stop_range_km: float
) -> tuple[Array, Array, Array]:
    seconds, states = np.zeros(len(angles_rad) + 1), np.empty((len(angles_rad) + 1, 7))
    thrusts = np.zeros((len(angles_rad), 3))
    state, series = start.copy(), workspace()
    count = 0
    while True:
        for entry in range(7):
            states[count, entry] = state[entry]
        if count == len(angles_rad) or _has_left(state, stop_range_km, engine[2]):
            return seconds[: count + 1], states[: count + 1], thrusts[:count]
        flown_s = _fly_segment(state, angles_rad[count], engine, thrusts[count], series)
        count += 1
        seconds[count] = seconds[count - 1] + flown_s


@kernel
def _has_left(state: Array, stop_range_km: float, mu: float) -> bool:
    return norm(state) > stop_range_km or not semi_major_axis_km(state, mu) > 0


class NumericalSteering:
    """Stands in for `steering.spiral`, for one start, thrust and step.

    Each segment's angle from the velocity is optimised once and remembered. Phasing then costs no
    more than with an analytical law, and the miss stays smooth in the throttle.
    """

    def __init__(self, exponent: float, min_range_km: float) -> None:
        self._exponent, self._floor_km = exponent, min_range_km + _PERIGEE_MARGIN_KM
        self._angles_rad: list[float] = []

    def __call__(
        self,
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
        engine = np.array([thrust_n, step_rad, mu, exhaust_km_s])
        angles = self._angles_rad
        if len(angles) < max_steps:
            state = _follow(start, np.array(angles), engine, stop_range_km)[1][-1]
            while len(angles) < max_steps and not _has_left(state, stop_range_km, mu):
                angles.append(self._best_angle_rad(state, engine))
                _fly_segment(state, angles[-1], engine, np.zeros(3), workspace())
        return _follow(start, np.array(angles[:max_steps]), engine, stop_range_km)

    def _best_angle_rad(self, state: Array, engine: Array) -> float:
        found = minimize_scalar(
            _cost_km,
            bounds=(-math.pi, math.pi),
            args=(state, engine, self._exponent, self._floor_km),
            options={"xatol": 3e-3},
        )
        return float(found.x)
