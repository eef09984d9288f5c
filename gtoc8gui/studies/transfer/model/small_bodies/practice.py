"""Generated small bodies, for work without a catalogue. None of them is real."""

import functools
from datetime import date

import numpy as np

from gtoc8gui.core.dates import YEAR_DAYS, mjd_of
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import (
    SmallBodies,
    SmallBodyCatalogue,
    texts,
)

PRACTICE_SOURCE = "Practice belt and comets (generated, not real)"
_ASTEROIDS = 102_000
"""As many as Bellome's thesis searches."""
_EPOCH_MJD = mjd_of(date(2030, 1, 1))
# Each zone's share, and its least, likeliest and greatest axis in AU. Kirkwood's gaps part them.
_ZONES = np.array(
    [
        (0.02, 1.80, 1.93, 2.00),
        (0.31, 2.10, 2.37, 2.49),
        (0.35, 2.51, 2.62, 2.81),
        (0.06, 2.84, 2.93, 2.95),
        (0.25, 2.97, 3.14, 3.26),
        (0.01, 3.30, 3.40, 3.55),
    ]
)
# The modes of Rayleigh's distribution that give the belt's mean e of 0.14 and inclination of 8.5°.
_ECCENTRICITY_MODE, _INCLINATION_MODE_DEG = 0.115, 6.8
_LEAST_PERIHELION_AU = 1.66
# The n-th largest is n^(-1/slope) of the first, as in a belt ground down by collisions.
_LARGEST_KM, _SIZE_SLOPE = 500.0, 2.3
# Of Jupiter's family: diameter in km, q in AU, e; i, node and argument in degrees; days from q.
_COMETS = np.array(
    [
        (4.0, 1.15, 0.62, 3.0, 70.0, 20.0, 900.0),
        (2.0, 1.05, 0.66, 9.0, 200.0, 350.0, -400.0),
        (6.0, 1.50, 0.54, 6.0, 130.0, 170.0, 150.0),
    ]
)


@functools.cache
def practice_catalogue() -> SmallBodyCatalogue:
    """The asteroids, from the largest down, and then the comets."""
    random = np.random.default_rng(8)
    zones = _ZONES[random.choice(len(_ZONES), _ASTEROIDS, p=_ZONES[:, 0])]
    axis_au = random.triangular(*zones[:, 1:].T)
    most = 1 - _LEAST_PERIHELION_AU / axis_au
    share_below = 1 - np.exp(-((most / _ECCENTRICITY_MODE) ** 2) / 2)
    e = _ECCENTRICITY_MODE * np.sqrt(-2 * np.log1p(-share_below * random.random(_ASTEROIDS)))
    tilt_deg = random.rayleigh(_INCLINATION_MODE_DEG, _ASTEROIDS)
    node, argument, turns = random.random((3, _ASTEROIDS))
    diameter_km = _LARGEST_KM * np.arange(1, _ASTEROIDS + 1) ** (-1 / _SIZE_SLOPE)
    days = (turns - 0.5) * YEAR_DAYS * axis_au**1.5
    belt = [diameter_km, axis_au * (1 - e), e, tilt_deg, 360 * node, 360 * argument, days]
    diameter_km, q_au, e, tilt_deg, node, argument, days = np.hstack([belt, _COMETS.T]).copy("C")
    titles = [f"Practice {k}" for k in range(1, _ASTEROIDS + 1)]
    titles += [f"Practice comet {k}" for k in range(1, len(_COMETS) + 1)]
    bodies = SmallBodies(
        *(texts([title.lower() for title in titles]), diameter_km, texts(titles), q_au, e),
        *(np.radians(tilt_deg), np.radians(node), np.radians(argument), days),
        epoch_mjd=np.full(len(titles), _EPOCH_MJD),
        comet=np.arange(len(titles)) >= _ASTEROIDS,
        rounded=np.zeros(len(titles), bool),
    )
    return SmallBodyCatalogue(PRACTICE_SOURCE, bodies)
