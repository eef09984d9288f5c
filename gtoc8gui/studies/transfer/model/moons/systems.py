"""The moons, on circles in one plane. Where each is along its circle is left to the tour."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from gtoc8gui.astro.conics import Conic
from gtoc8gui.core.bodies import Body, BodySystem, ConicEphemeris
from gtoc8gui.core.planets import solar_system
from gtoc8gui.studies.transfer.model.itinerary import Event

START_MJD = 66_154.0
"""2040-01-01. The model has no real dates, so every tour starts then."""
MOON_FRAME = "the plane of the moons, with x through the first flyby"

# Outwards: each moon with the least altitude of a flyby, and the radius of its orbit in km.
_MOONS = {
    "jupiter": (
        (Body("io", 5959.9, 1826.5, 50), 422_030.0),
        (Body("europa", 3202.7, 1561.0, 50), 671_224.0),
        (Body("ganymede", 9887.8, 2634.0, 50), 1_070_587.0),
        (Body("callisto", 7179.3, 2408.0, 50), 1_883_137.0),
    ),
    "saturn": (
        (Body("enceladus", 7.209, 252.1, 25), 237_948.0),
        (Body("tethys", 41.21, 531.1, 50), 294_619.0),
        (Body("dione", 73.11, 561.4, 50), 377_396.0),
        (Body("rhea", 153.9, 763.8, 50), 527_108.0),
        (Body("titan", 8978.0, 2574.7, 1600), 1_221_870.0),
    ),
}
PLANET_OF = {moon.name: planet for planet, moons in _MOONS.items() for moon, _ in moons}
ORBIT_KM = {moon.name: orbit_km for moons in _MOONS.values() for moon, orbit_km in moons}


def circular_km_s(moon: str) -> float:
    return math.sqrt(solar_system()[PLANET_OF[moon]].mu_km3_s2 / ORBIT_KM[moon])


def moon_system(route: Sequence[str], events: Iterable[Event] = ()) -> BodySystem:
    """Those moons, each at the longitude of its first event on that date; else on the x axis."""
    planet = replace(solar_system()[PLANET_OF[route[0]]], ephemeris=None)
    firsts = {event.body: event for event in reversed(list(events))}

    def placed(moon: Body) -> Body:
        mjd, longitude_rad = START_MJD, 0.0
        if first := firsts.get(moon.name):
            mjd, longitude_rad = first.mjd, math.atan2(first.position_km[1], first.position_km[0])
        circle = Conic(ORBIT_KM[moon.name], 0.0, 0.0, 0.0, longitude_rad, 0.0)
        return replace(moon, ephemeris=ConicEphemeris(circle, mjd, planet.mu_km3_s2))

    known = {moon.name: moon for moon, _ in _MOONS[planet.name]}
    return BodySystem(planet, tuple(placed(known[name]) for name in route))
