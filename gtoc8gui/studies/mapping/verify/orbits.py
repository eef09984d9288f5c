"""The verifier's own orbits: classical elements, and Kepler's equation in each conic's anomaly."""

import math
from collections.abc import Callable

import numpy as np
from scipy.spatial.transform import Rotation

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S, YEAR_DAYS, mjd_of
from gtoc8gui.studies.mapping.model.mission import MoonPass
from gtoc8gui.studies.mapping.model.moons import reference_pole_deg
from gtoc8gui.studies.mapping.model.scenario import MoonElements

StatesAt = Callable[[Array], Array]
_NEWTON_STEPS, _LAST_STEP = 200, 1e-11
# Of hyperbolic anomaly: out to 1,500 times the semi-major axis, in steps of a fiftieth.
_SAMPLED_ANOMALIES = np.linspace(-8, 8, 801)
_CLOSING_STEPS = 8


def _root(step_at: Callable[[Array], Array], guess: Array) -> Array:
    """NaN, which fails every check, if it does not settle."""
    for _ in range(_NEWTON_STEPS):
        guess = guess - (step := step_at(guess))
        if not (np.abs(step) > _LAST_STEP).any():
            return guess
    return guess * np.nan


def _in_space(axes: Array, x: Array, y: Array, x_rate: Array, y_rate: Array) -> Array:
    return np.hstack([np.column_stack(pair) @ axes[:2] for pair in ((x, y), (x_rate, y_rate))])


class IncomingHyperbola:
    """All its figures are NaN if the orbit is closed."""

    def __init__(self, flown: MoonPass, mu: float) -> None:
        r, v = np.array(flown.position_km), np.array(flown.velocity_km_s)
        excess = v @ v - 2 * mu / np.linalg.norm(r)
        self._axis_km = mu / excess if excess > 0 else math.nan
        momentum = np.cross(r, v)
        to_periapsis = np.cross(v, momentum) / mu - r / np.linalg.norm(r)
        self._e = e = np.linalg.norm(to_periapsis)
        self._stretch = np.linalg.norm(momentum) / np.sqrt(mu * self._axis_km)
        sideways = np.cross(momentum / np.linalg.norm(momentum), to_periapsis)
        self._axes = np.array([to_periapsis, sideways]) / e
        self._rate = np.sqrt(mu / self._axis_km**3)
        e_sinh = r @ v / np.sqrt(mu * self._axis_km)
        self._periapsis_s = flown.time_s - (e_sinh - np.arcsinh(e_sinh / e)) / self._rate
        self.periapsis_km = float(self._axis_km * (e - 1))
        speed_km_s = np.sqrt(mu / self._axis_km)
        self.v_infinity_km_s = speed_km_s * np.array([1, self._stretch]) / e @ self._axes

    @property
    def sampled_times_s(self) -> Array:
        means = self._e * np.sinh(_SAMPLED_ANOMALIES) - _SAMPLED_ANOMALIES
        return self._periapsis_s + means / self._rate

    def states(self, times_s: Array) -> Array:
        e, mean = self._e, self._rate * (times_s - self._periapsis_s)
        anomaly = _root(
            lambda h: (e * np.sinh(h) - h - mean) / (e * np.cosh(h) - 1),
            np.arcsinh((mean + np.cbrt(6 * mean)) / e),
        )
        cosh, sinh, stretch = np.cosh(anomaly), np.sinh(anomaly), self._stretch
        rate = self._rate / (e * cosh - 1)
        flat = e - cosh, stretch * sinh, -sinh * rate, stretch * cosh * rate
        return self._axis_km * _in_space(self._axes, *flat)


class MoonEllipse:
    """That of one date, from which times count."""

    def __init__(self, moon: MoonElements, mu: float, mjd: float) -> None:
        self._axis_km, self._e = moon.axis_km, moon.eccentricity
        self.rate_rad_s, days = math.sqrt(mu / self._axis_km**3), mjd - mjd_of(moon.epoch)
        node = moon.node_deg - 360 * days / YEAR_DAYS / (moon.node_period_years or math.inf)
        years = moon.argument_period_years or math.inf
        argument = moon.argument_deg + 360 * days / YEAR_DAYS / years
        longitude = moon.node_deg + moon.argument_deg + moon.mean_anomaly_deg
        longitude += days * (moon.mean_motion_deg_day or math.degrees(self.rate_rad_s * DAY_S))
        self._mean_rad = math.radians((longitude - node - argument) % 360)
        ra, dec = reference_pole_deg(moon)
        plane = Rotation.from_euler("ZX", [ra + 90, 90 - dec], degrees=True)
        orbit = Rotation.from_euler("ZXZ", [node, moon.inclination_deg, argument], degrees=True)
        self._axes = (plane * orbit).as_matrix().T

    def states(self, times_s: Array) -> Array:
        e, mean = self._e, (self._mean_rad + self.rate_rad_s * times_s) % math.tau
        anomaly = _root(
            lambda x: (x - e * np.sin(x) - mean) / (1 - e * np.cos(x)), np.full_like(mean, np.pi)
        )
        cos, sin, squash = np.cos(anomaly), np.sin(anomaly), math.sqrt(1 - e * e)
        rate = self.rate_rad_s / (1 - e * cos)
        flat = cos - e, squash * sin, -sin * rate, squash * cos * rate
        return self._axis_km * _in_space(self._axes, *flat)

    def on_moon(self, times_s: Array, vectors: Array) -> Array:
        """From the ICRF to the moon's axes at each time."""
        x, y, z = self._axes @ vectors.T
        turned = -(x + 1j * y) * np.exp(-1j * (self._mean_rad + self.rate_rad_s * times_s))
        return np.column_stack([turned.real, turned.imag, np.broadcast_to(z, times_s.shape)])


def closest_approach(one: StatesAt, other: StatesAt, times_s: Array) -> tuple[float, Array]:
    """Its time and the relative state. Each least distance between two of the times is refined."""

    def closing(gaps: Array) -> Array:
        return np.einsum("ij,ij->i", gaps[:, :3], gaps[:, 3:])

    gaps = one(times_s) - other(times_s)
    dips = np.flatnonzero((closing(gaps[:-1]) < 0) & (closing(gaps[1:]) >= 0))
    dips_s, near = times_s[dips], gaps[dips]
    for _ in range(_CLOSING_STEPS if len(dips) else 0):
        steps_s = closing(near) / np.sum(near[:, 3:] ** 2, axis=1)
        dips_s = np.clip(dips_s - steps_s, times_s[dips], times_s[dips + 1])
        near = one(dips_s) - other(dips_s)
    gaps = np.vstack([gaps, near])
    least = np.linalg.norm(gaps[:, :3], axis=1).argmin()
    return float(np.r_[times_s, dips_s][least]), gaps[least]
