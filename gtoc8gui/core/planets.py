"""The Sun and the real planets, in the J2000 ecliptic, with no network."""

import functools
from dataclasses import dataclass, replace
from datetime import date
from importlib import resources
from pathlib import Path

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bodies import AU_KM, Body, BodySystem
from gtoc8gui.core.dates import DAY_S, JD_MINUS_MJD, date_text, mjd_of
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.frames import icrf_to_ecliptic
from gtoc8gui.core.spk import SpkEphemeris, open_spk

DE421_SPAN_MJD = mjd_of(date(1899, 7, 29)), mjd_of(date(2053, 10, 9))
ERFA_SPAN_MJD = mjd_of(date(1000, 1, 1)), mjd_of(date(3000, 1, 1))

# Masses are those that NAIF gives with DE431, without the moons; radii are the IAU's, at the
# equator. Flybys keep 200 km above a rocky planet, and clear of a giant's radiation and rings.
SUN = Body("sun", 132_712_440_041.93938, 695_700.0)
_PLANETS = (
    Body("mercury", 22_031.78, 2440.53, 200.0),
    Body("venus", 324_858.592, 6051.8, 200.0),
    Body("earth", 398_600.435436, 6378.1366, 200.0),
    Body("mars", 42_828.37362, 3396.19, 200.0),
    Body("jupiter", 126_686_534.9218, 71_492.0, 349_555.0),
    Body("saturn", 37_931_207.49865, 60_268.0, 116_464.0),
    Body("uranus", 5_793_951.322279, 25_559.0, 25_362.0),
    Body("neptune", 6_835_099.50244, 24_764.0, 24_624.0),
    Body("pluto", 869.613818, 1188.3, 200.0),
)
# NAIF's codes. A planet's number is the code of its system's barycentre.
_SUN, _EARTH, _PLUTO = 10, 3, 9


def _own_code(number: int) -> int:
    return 100 * number + 99


@functools.cache
def de421_path() -> Path:
    # The package's own function warns when a file that we do not use is out of date.
    return Path(str(resources.files("skyfield_data") / "data" / "de421.bsp"))


@dataclass(frozen=True)
class ErfaEphemeris:
    """A planet, counted from the Sun, by ERFA's analytic theories."""

    number: int

    def states(self, mjd: Array) -> Array:
        import erfa

        first, last = DE421_SPAN_MJD if self.number == _PLUTO else ERFA_SPAN_MJD
        unknown = (mjd < first) | (mjd > last) | (self.number == _PLUTO)
        if unknown.any():
            raise InputError(
                f"{_PLANETS[self.number - 1].name} is known from {date_text(first)} to "
                f"{date_text(last)}, not on {date_text(mjd[unknown][0])}; "
                "other dates need an SPK file that covers them"
            )
        if self.number == _EARTH:
            # The bare function does not warn outside 1900 to 2100, where it is still far nearer
            # than plan94, which has only the barycentre of the Earth and the Moon.
            found = erfa.ufunc.epv00(JD_MINUS_MJD, mjd)[0]
        else:
            found = erfa.plan94(JD_MINUS_MJD, mjd, self.number)
        return icrf_to_ecliptic(np.hstack([found["p"], found["v"] / DAY_S]) * AU_KM)


@dataclass(frozen=True)
class PlanetEphemeris:
    """DE421 in its years, and ERFA outside them. The state jumps by ERFA's error at the seam."""

    number: int

    def states(self, mjd: Array) -> Array:
        code = _own_code(_EARTH) if self.number == _EARTH else self.number
        de421 = SpkEphemeris(de421_path(), code, _SUN)
        inside = (mjd >= DE421_SPAN_MJD[0]) & (mjd <= DE421_SPAN_MJD[1])
        if inside.all():
            return de421.states(mjd)
        states = np.empty((len(mjd), 6))
        states[~inside] = ErfaEphemeris(self.number).states(mjd[~inside])
        if inside.any():
            states[inside] = de421.states(mjd[inside])
        return states


def _planet_in_file(path: Path, number: int) -> SpkEphemeris:
    """The planet itself if the file has it, or else its barycentre; but never for the Earth."""
    codes = open_spk(path).codes
    barycentre = number != _EARTH and number in codes and _own_code(number) not in codes
    return SpkEphemeris(path, number if barycentre else _own_code(number), _SUN)


def solar_system(spk: Path | str | None = None) -> BodySystem:
    """The eight planets and Pluto: built in, or from the user's SPK file and nothing else."""
    find = functools.partial(_planet_in_file, Path(spk).absolute()) if spk else PlanetEphemeris
    planets = (replace(body, ephemeris=find(number)) for number, body in enumerate(_PLANETS, 1))
    return BodySystem(SUN, tuple(planets))
