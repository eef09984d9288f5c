"""One small body's elements. A mission keeps them, so it needs no catalogue."""

import math
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field

from gtoc8gui.astro.conics import Conic
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bodies import AU_KM, Body, ConicEphemeris
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.planets import SUN
from gtoc8gui.studies.transfer.model.small_bodies.carrying import carried_through

Perturbed = Literal["comets", "all", "none"]

# Wide enough for every body that is known, and narrow enough to keep the arithmetic finite.
PERIHELION_RANGE_AU, MOST_ECCENTRICITY, MOST_DAYS = (1e-4, 1e4), 1000.0, 1e10
MOST_TITLE_LENGTH = 120
_Angle = Annotated[float, Field(ge=0, le=math.tau)]
_Days = Annotated[float, Field(ge=-MOST_DAYS, le=MOST_DAYS)]


@dataclass(frozen=True)
class SmallBodyOrbit:
    """Osculating at the epoch, about the Sun, in the J2000 ecliptic. It is an `Ephemeris`."""

    title: Annotated[str, Field(min_length=1, max_length=MOST_TITLE_LENGTH)]
    perihelion_au: Annotated[float, Field(ge=PERIHELION_RANGE_AU[0], le=PERIHELION_RANGE_AU[1])]
    eccentricity: Annotated[float, Field(ge=0, le=MOST_ECCENTRICITY)]
    inclination_rad: _Angle
    node_rad: _Angle
    argument_rad: _Angle
    since_perihelion_days: _Days
    epoch_mjd: _Days
    comet: bool = False
    perturbed: bool = False
    """It is carried under the planets' pull. Otherwise it keeps to its conic."""
    rounded: bool = False

    def states(self, mjd: Array) -> Array:
        shape = self.perihelion_au * AU_KM, self.eccentricity
        angles = self.inclination_rad, self.node_rad, self.argument_rad
        conic = Conic(*shape, *angles, self.since_perihelion_days * DAY_S)
        fixed = ConicEphemeris(conic, self.epoch_mjd, SUN.mu_km3_s2)
        if not self.perturbed:
            return fixed.states(mjd)
        return carried_through(fixed.states(np.array([self.epoch_mjd]))[0], self.epoch_mjd, mjd)


def orbit_of(body: Body) -> SmallBodyOrbit | None:
    """None for any other kind of body."""
    return body.ephemeris if isinstance(body.ephemeris, SmallBodyOrbit) else None


def is_perturbed(comet: Any, rule: Perturbed) -> Any:
    """For a flag or an array of them."""
    return (rule == "all") | (comet & (rule == "comets"))


def title_of(body: Body) -> str:
    return orbit.title if (orbit := orbit_of(body)) else body.name
