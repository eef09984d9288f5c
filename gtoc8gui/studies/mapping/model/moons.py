"""The moons that are built in, and what a scenario leaves to its moon and planet."""

import math
from datetime import date

from gtoc8gui.core.bodies import AU_KM, Body
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.studies.mapping.model.scenario import MappingScenario, MoonElements

# JPL's mean elements in each Laplace plane, and the IAU's radii. The epoch is 1950, not J2000.
BUILT_IN = {
    "phobos": MoonElements(
        name="Phobos",
        axis_km=9376.0,
        eccentricity=0.0151,
        inclination_deg=1.075,
        node_deg=207.784,
        argument_deg=150.057,
        mean_anomaly_deg=91.059,
        epoch=date(1950, 1, 1),
        pole_ra_deg=317.671,
        pole_dec_deg=52.893,
        mean_motion_deg_day=1128.8447569,
        argument_period_years=1.1316,
        node_period_years=2.2617,
        mean_radius_km=11.1,
        radii_km=(13.0, 11.4, 9.1),
    ),
    "deimos": MoonElements(
        name="Deimos",
        axis_km=23_458.0,
        eccentricity=0.0002,
        inclination_deg=1.788,
        node_deg=24.525,
        argument_deg=260.729,
        mean_anomaly_deg=325.329,
        epoch=date(1950, 1, 1),
        pole_ra_deg=316.657,
        pole_dec_deg=53.529,
        mean_motion_deg_day=285.1618790,
        argument_period_years=27.3703,
        node_period_years=54.5367,
        mean_radius_km=6.2,
        radii_km=(7.8, 6.0, 5.1),
    ),
}

# The IAU's poles at J2000, but each at the end about which the planet turns anticlockwise.
_POLES_DEG = {
    "mars": (317.681, 52.887),
    "jupiter": (268.057, 64.495),
    "saturn": (40.589, 83.537),
    "uranus": (77.311, 15.175),
    "neptune": (299.36, 43.46),
    "pluto": (132.993, -6.163),
}
_ORBITS_AU = {"jupiter": 5.2, "saturn": 9.55, "uranus": 19.2, "neptune": 30.1, "pluto": 39.5}
_PAPER_DAYS, _PAPER_C3_KM2_S2 = (60, 200), 20.0
# Beyond Mars, as shares of Hohmann's transfer. They leave room for inclined and eccentric orbits.
_SHORTEST, _LONGEST, _MOST_C3 = 0.4, 1.1, 1.3


def moon_of(scenario: MappingScenario) -> MoonElements:
    return scenario.moon or BUILT_IN[scenario.target.body]


def planet_of(scenario: MappingScenario) -> Body:
    return solar_system()[moon_of(scenario).planet]


def reference_pole_deg(moon: MoonElements) -> tuple[float, float]:
    ra_deg, dec_deg = _POLES_DEG[moon.planet]
    return (
        ra_deg if moon.pole_ra_deg is None else moon.pole_ra_deg,
        dec_deg if moon.pole_dec_deg is None else moon.pole_dec_deg,
    )


def expected_radius_km(moon: MoonElements) -> float | None:
    return moon.mean_radius_km or (math.prod(moon.radii_km) ** (1 / 3) if moon.radii_km else None)


def cruise_limits(scenario: MappingScenario) -> tuple[tuple[int, int], float]:
    """The shortest and longest cruise in days, and the most C3."""
    days, c3 = _PAPER_DAYS, _PAPER_C3_KM2_S2
    if far_au := _ORBITS_AU.get(moon_of(scenario).planet):
        mu = SUN.mu_km3_s2
        hohmann_days = math.pi * math.sqrt((AU_KM * (1 + far_au) / 2) ** 3 / mu) / DAY_S
        days = round(_SHORTEST * hohmann_days), round(_LONGEST * hohmann_days)
        c3 = round(_MOST_C3 * mu / AU_KM * (math.sqrt(2 * far_au / (1 + far_au)) - 1) ** 2)
    return scenario.launch.days or days, scenario.limits.max_c3_km2_s2 or c3
