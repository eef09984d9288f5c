"""Bodies, each with a state at any date, and systems of them about one centre."""

import difflib
import math
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.polynomial.polynomial import polyval
from numpy.typing import ArrayLike

from gtoc8gui.astro.conics import Conic, Conics, state_from_conic, states_from_conics
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.core.dates import DAY_S, YEAR_DAYS, date_text
from gtoc8gui.core.errors import InputError

AU_KM = 149_597_870.7


class Ephemeris(Protocol):
    def states(self, mjd: Array) -> Array:
        """A row of position and velocity for each of one or more dates; or an `InputError`."""


@dataclass(frozen=True)
class Body:
    """One with no ephemeris rests at the origin, as the centre of a system does."""

    name: str
    mu_km3_s2: float = 0.0
    radius_km: float = 0.0
    min_altitude_km: float = 0.0
    ephemeris: Ephemeris | None = None

    def __post_init__(self) -> None:
        for key in ("mu_km3_s2", "radius_km", "min_altitude_km"):
            value = getattr(self, key)
            if not 0 <= value < math.inf:
                raise InputError(f"{key} of {self.name} must be 0 or more, not {value}")
            object.__setattr__(self, key, float(value))  # an int would compile kernels again

    @property
    def min_periapsis_km(self) -> float:
        return self.radius_km + self.min_altitude_km

    def state(self, mjd: ArrayLike) -> Array:
        """Position (km) and velocity (km/s) about the centre, along a new last axis."""
        dates = np.asarray(mjd, float)
        if not np.isfinite(dates).all():
            raise InputError(f"a date asked of {self.name} is not a finite number")
        if self.ephemeris is None or dates.size == 0:
            return np.zeros((*dates.shape, 6))
        states = self.ephemeris.states(dates.ravel())
        if not np.isfinite(states).all():
            lost = dates.ravel()[~np.isfinite(states).all(axis=1)][0]
            raise InputError(f"the ephemeris of {self.name} gives no state on {date_text(lost)}")
        return states.reshape(*dates.shape, 6)


@dataclass(frozen=True)
class ConicEphemeris:
    """A fixed conic of any eccentricity, with its elements at an epoch."""

    conic: Conic
    epoch_mjd: float
    centre_mu_km3_s2: float

    def __post_init__(self) -> None:
        if not np.isfinite([*self.conic, self.epoch_mjd, self.centre_mu_km3_s2]).all():
            raise InputError("an orbit's elements must be finite numbers")
        if min(self.conic.periapsis_km, self.centre_mu_km3_s2) <= 0 or self.conic.eccentricity < 0:
            raise InputError(
                "an orbit needs a positive periapsis distance, a centre with mass, "
                "and an eccentricity of 0 or more"
            )

    def states(self, mjd: Array) -> Array:
        conic, mu = Conic(*map(float, self.conic)), float(self.centre_mu_km3_s2)
        # From periapsis, where Kepler's equation is best conditioned.
        start = state_from_conic(conic._replace(since_periapsis_s=0.0), mu)
        seconds = (mjd - self.epoch_mjd) * DAY_S + conic.since_periapsis_s
        return propagate_samples(start, seconds, mu)


@dataclass(frozen=True)
class PolynomialEphemeris:
    """An ellipse whose elements are polynomials in Julian centuries from an epoch.

    Coefficients start with the constant. The velocity is the two-body one of the elements at that
    date, not the derivative of the position.
    """

    axis_km: tuple[float, ...]
    eccentricity: tuple[float, ...]
    inclination_deg: tuple[float, ...]
    node_deg: tuple[float, ...]
    argument_deg: tuple[float, ...]
    mean_anomaly_deg: tuple[float, ...]
    epoch_mjd: float
    centre_mu_km3_s2: float

    def states(self, mjd: Array) -> Array:
        centuries = (mjd - self.epoch_mjd) / (100 * YEAR_DAYS)
        shape = self.axis_km, self.eccentricity
        axis_km, e = (np.asarray(polyval(centuries, x), np.float64) for x in shape)
        if not (closed := (axis_km > 0) & (e >= 0) & (e < 1)).all():
            raise InputError(f"the elements give no ellipse on {date_text(mjd[~closed][0])}")
        angles = self.inclination_deg, self.node_deg, self.argument_deg, self.mean_anomaly_deg
        tilt, node, argument, mean = (np.radians(polyval(centuries, x) % 360) for x in angles)
        mu = float(self.centre_mu_km3_s2)
        seconds = mean * np.sqrt(axis_km**3 / mu)
        return states_from_conics(Conics(axis_km * (1 - e), e, tilt, node, argument, seconds), mu)


def _key(name: str) -> str:
    return name.strip().casefold()


@dataclass(frozen=True)
class BodySystem:
    """Bodies about one centre, in one frame. `system["Mars"]` finds one, in any case."""

    centre: Body
    bodies: tuple[Body, ...]

    def __post_init__(self) -> None:
        if self.centre.mu_km3_s2 == 0:
            raise InputError(f"{self.centre.name} is the centre, so its mu must be above 0")
        seen = {_key(self.centre.name)}
        for body in self.bodies:
            if _key(body.name) in seen:
                raise InputError(f"two bodies are named {body.name!r}")
            seen.add(_key(body.name))

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(body.name for body in self.bodies)

    def __contains__(self, name: str) -> bool:
        return _key(name) in map(_key, self.names)

    def __getitem__(self, name: str) -> Body:
        known = {_key(body.name): body for body in self.bodies}
        if _key(name) in known:
            return known[_key(name)]
        if close := difflib.get_close_matches(_key(name), known, 1):
            hint = f"did you mean {known[close[0]].name!r}?"
        else:
            shown = 12  # enough for the planets, and short of a whole catalogue
            hint = f"choose from {', '.join(self.names[:shown])}{', ...' * (len(known) > shown)}"
        raise InputError(f"no body named {name!r} orbits {self.centre.name}; {hint}")
