"""Every check of a swarm: its cruise, its hyperbolas, its safety and its coverage."""

import functools
import math
from collections.abc import Iterator
from itertools import combinations

import numpy as np
from scipy.integrate import solve_ivp

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.checks import Check, Checklist, checks_within
from gtoc8gui.core.dates import DAY_S, mjd_of
from gtoc8gui.core.frames import ecliptic_to_icrf
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.studies.mapping.model.mission import Cruise, MappingCase, MappingMission, MoonPass
from gtoc8gui.studies.mapping.model.moons import cruise_limits, moon_of, planet_of
from gtoc8gui.studies.mapping.model.scenario import MOST_SPACECRAFT
from gtoc8gui.studies.mapping.verify.orbits import IncomingHyperbola, MoonEllipse, closest_approach
from gtoc8gui.studies.mapping.verify.visibility import facets_of, mapped_facets

GOAL_RULE = "coverage"
CRUISE_KM, CRUISE_KM_S, ASYMPTOTE_KM_S, COVERAGE_POINTS = 1.0, 1e-6, 1e-8, 0.01
METHOD = (
    "The cruise was integrated numerically, and must reach the planet within 1 km and 1 mm/s. The "
    "moon and each hyperbola were flown again, and every facet was scored again in every frame, "
    "with orbits and rays that the search does not use. The stated coverage must agree within "
    "0.01 points. The swarms of other sizes are not part of this verdict."
)
_REMEMBERED_PASSES = 2 * MOST_SPACECRAFT


def verify_mission(mission: MappingMission) -> Checklist:
    case, limits = mission.case, mission.scenario.limits
    checks = [
        *_cruise_checks(case),
        Check(
            "count of spacecraft", "Swarm", len(mission.passes), "at most", limits.max_spacecraft
        ),
    ]
    areas_km2 = facets_of(case.shape).areas_km2
    mapped = np.zeros(len(areas_km2), bool)
    with np.errstate(all="ignore"):  # NaN fails its check
        for number, flown in enumerate(mission.passes, 1):
            own, facets = _judge_pass(case, flown, f"Spacecraft {number}")
            checks, mapped = checks + own, mapped | facets
        for (i, one), (j, other) in combinations(enumerate(mission.passes, 1), 2):
            gap_km = _separation_km(one, other, planet_of(case.scenario).mu_km3_s2)
            pair = f"Spacecraft {i} and {j}"
            checks.append(
                Check("separation", pair, gap_km, "at least", limits.min_separation_km, "km")
            )
    percent = float(100 * (areas_km2[mapped].sum() / areas_km2.sum()))
    error, goal = abs(percent - mission.coverage_percent), case.scenario.target.coverage_percent
    return Checklist(
        (
            *checks,
            Check("error in coverage", "Swarm", error, "at most", COVERAGE_POINTS, "points"),
            Check(GOAL_RULE, "Swarm", percent, "at least", goal, "%"),
        )
    )


@functools.lru_cache(maxsize=4)
def _cruise_miss(cruise: Cruise, planet: str) -> tuple[float, float]:
    def rates(_: float, state: Array) -> Array:
        return np.r_[state[3:], -SUN.mu_km3_s2 * state[:3] / np.linalg.norm(state[:3]) ** 3]

    start = ecliptic_to_icrf(solar_system()["earth"].state(cruise.launch_mjd))
    end = ecliptic_to_icrf(solar_system()[planet].state(cruise.arrival_mjd))
    start[3:] += cruise.launch_v_infinity_km_s
    end[3:] += cruise.arrival_v_infinity_km_s
    flown = solve_ivp(rates, (0, cruise.days * DAY_S), start, "DOP853", rtol=3e-14, atol=1e-12)
    reached = flown.y[:, -1]
    return math.dist(reached[:3], end[:3]), math.dist(reached[3:], end[3:])


def _cruise_checks(case: MappingCase) -> Iterator[Check]:
    cruise, launch = case.cruise, case.scenario.launch
    miss_km, miss_km_s = _cruise_miss(cruise, moon_of(case.scenario).planet)
    yield Check("cruise's miss in position", "Cruise", miss_km, "at most", CRUISE_KM, "km")
    yield Check("cruise's miss in velocity", "Cruise", miss_km_s, "at most", CRUISE_KM_S, "km/s")
    days, most_c3 = cruise_limits(case.scenario)
    yield Check("C3", "Cruise", cruise.c3_km2_s2, "at most", most_c3, "km²/s²")
    dates_mjd = [mjd_of(day) for day in launch.dates]
    chosen_mjd = launch.chosen_date and mjd_of(launch.chosen_date)
    for rule, value, (least, most), chosen, unit in (
        ("launch date", cruise.launch_mjd, dates_mjd, chosen_mjd, "MJD"),
        ("time of flight", cruise.days, days, launch.chosen_days, "days"),
    ):
        ends = max(least, chosen or least), min(most, chosen or most)
        yield from checks_within(rule, "Cruise", value, ends, unit)


@functools.lru_cache(maxsize=_REMEMBERED_PASSES)
def _judge_pass(case: MappingCase, flown: MoonPass, name: str) -> tuple[list[Check], Mask | bool]:
    scenario, planet = case.scenario, planet_of(case.scenario)
    orbit = IncomingHyperbola(flown, planet.mu_km3_s2)
    moon = MoonEllipse(moon_of(scenario), planet.mu_km3_s2, case.cruise.arrival_mjd)
    closest_s, gap = closest_approach(orbit.states, moon.states, orbit.sampled_times_s)
    distance_km, altitude_km = math.hypot(*gap[:3]), orbit.periapsis_km - planet.radius_km
    error_km_s = math.dist(orbit.v_infinity_km_s, case.cruise.arrival_v_infinity_km_s)
    turns = abs(flown.time_s) * moon.rate_rad_s / math.tau
    least_km = scenario.limits.min_periapsis_altitude_km
    checks = [
        Check("error in asymptote", name, error_km_s, "at most", ASYMPTOTE_KM_S, "km/s"),
        Check("time from the arrival", name, turns, "at most", 1, "orbits"),
        Check("periapsis altitude", name, altitude_km, "at least", least_km, "km"),
        Check(
            "distance from the moon", name, distance_km, "at least", case.optics.keep_out_km, "km"
        ),
    ]
    if most_deg_s := scenario.camera.max_slew_deg_s:
        slew_rad_s = np.linalg.norm(np.cross(gap[:3], gap[3:])) / distance_km**2
        checks.append(
            Check("slew rate", name, math.degrees(slew_rad_s), "at most", most_deg_s, "°/s")
        )
    if math.isnan(distance_km):
        return checks, False
    nearest_s = closest_s - math.remainder(
        closest_s - flown.time_s, scenario.camera.frame_interval_s
    )
    return checks, mapped_facets(case, orbit, moon, nearest_s)


@functools.lru_cache(maxsize=MOST_SPACECRAFT**2)
def _separation_km(one: MoonPass, other: MoonPass, mu: float) -> float:
    first, second = IncomingHyperbola(one, mu), IncomingHyperbola(other, mu)
    times_s = np.sort(np.r_[first.sampled_times_s, second.sampled_times_s])
    return math.hypot(*closest_approach(first.states, second.states, times_s)[1][:3])
