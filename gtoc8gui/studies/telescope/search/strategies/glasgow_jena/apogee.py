"""Numerical apogee raising: the thrust angle of each segment in turn, by Brent's method."""

import math

import numpy as np
from scipy.optimize import minimize_scalar

from gtoc8gui.astro.arcs import workspace
from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.steering import GIVEN_ANGLES, SpiralSetup, fly_step, has_left, spiral
from gtoc8gui.studies.telescope.search import margins

# Chosen by trial on the official rules.
_PERIGEE_PENALTY = 100.0
"""In km of apogee, for each km that the perigee is too low."""
_ANGLE_TOLERANCE_RAD = 3e-3


@kernel
def _cost_km(
    angle_rad: float, state: Array, setup: SpiralSetup, exponent: float, floor_km: float
) -> float:
    """Eq. 7, negated."""
    after = state.copy()
    fly_step(after, setup, angle_rad, np.empty(3), workspace())
    perigee_km, apogee_km = apsides_km(after, setup.mu)
    eccentricity = 1 - 2 * perigee_km / (apogee_km + perigee_km)
    return _PERIGEE_PENALTY * max(floor_km - perigee_km, 0.0) - eccentricity**exponent * apogee_km


class NumericalSteering:
    """Stands in for `steering.spiral`, for one start, thrust and step, whatever the law.

    Each segment's angle from the velocity is optimised once and remembered. Phasing then costs no
    more than with an analytical law, and the miss stays smooth in the throttle.
    """

    def __init__(self, exponent: float, min_range_km: float) -> None:
        self._exponent, self._floor_km = exponent, min_range_km + margins.RANGE_KM
        self._angles_rad: list[float] = []

    def __call__(
        self, start: Array, setup: SpiralSetup, max_steps: int, stop_range_km: float
    ) -> tuple[Array, Array, Array]:
        angles = self._angles_rad
        setup = setup._replace(law=GIVEN_ANGLES, angles_rad=np.array(angles))
        if len(angles) < max_steps:
            state = spiral(start, setup, max_steps, stop_range_km)[1][-1]
            while len(angles) < max_steps and not has_left(state, stop_range_km, setup.mu):
                angles.append(self._best_angle_rad(state, setup))
                fly_step(state, setup, angles[-1], np.empty(3), workspace())
        return spiral(start, setup._replace(angles_rad=np.array(angles)), max_steps, stop_range_km)

    def _best_angle_rad(self, state: Array, setup: SpiralSetup) -> float:
        found = minimize_scalar(
            _cost_km,
            bounds=(-math.pi, math.pi),
            args=(state, setup, self._exponent, self._floor_km),
            options={"xatol": _ANGLE_TOLERANCE_RAD},
        )
        return float(found.x)
