"""The part of loose rules that the spacecraft can use.

A search that aimed at every limit would plan a ring that it cannot reach, or observations faster
than it can turn, and score less under looser rules. So it plans under tighter ones, which follow
from thrust, propellant and time. What keeps those keeps the user's too.
"""

import math
from dataclasses import replace

from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.limits import least_range_km
from gtoc8gui.studies.telescope.search.moon.impulse import (
    LEAST_DUTY,
    best_climb,
    pull_at_moon_km_s2,
)

# Chosen by trial on the scenarios of tests/benchmarks/scenarios.py.
_STRONGEST = 0.06
"""The acceleration, in the Earth's pull at the Moon, up to which the optimiser's prices hold."""
_SPARE_PROPELLANT = 1.2
"""On what full thrust could burn after the Moon, since the spiral is only estimated."""
_LEAST_PERIODS, _LEAST_PUSHES = 1.4, 3.6
"""The time after the Moon holds so many periods of the largest circle, and so many `push_days`
of its radius."""
_RANGE_PER_HEIGHT = 0.8
"""The least range that leaves room for a triangle."""
_SMALLEST_HEIGHT_KM, _SMALLEST_HEIGHT_SHARE = 1e4, 0.01
"""A triangle under both, the second a share of the range, saves next to no thrust."""
_SPACING_PUSHES = 1.6
"""The time that turning the smallest triangle takes, in `push_days` of its h."""


def push_days(rules: Rules, distance_km: float) -> float:
    """The time scale on which full thrust moves a spacecraft so far, under flyable rules."""
    return math.sqrt(distance_km * rules.min_mass_kg / rules.max_thrust_kn) / DAY_S


def days_after_moon(scenario: Scenario) -> float:
    """Roughly, and at least one."""
    throttle = scenario.launch.throttle if scenario.launch else 1.0
    return max(scenario.rules.duration_days - best_climb(scenario.rules).days / throttle, 1.0)


def flyable_rules(scenario: Scenario) -> Rules:
    """For the flight after the Moon. The official rules come back as they are."""
    rules, days = scenario.rules, days_after_moon(scenario)
    mass_kg = best_climb(rules).mass_kg
    if not mass_kg > rules.min_mass_kg:
        return rules  # the launch will say what is lacking
    lasting_kn = (mass_kg - rules.min_mass_kg) * rules.exhaust_km_s / (LEAST_DUTY * days * DAY_S)
    strongest_kn = _STRONGEST * pull_at_moon_km_s2(rules) * mass_kg
    thrust_n = min(rules.max_thrust_n, 1000 * lasting_kn, 1000 * strongest_kn)
    rules = rules.model_copy(update={"max_thrust_n": thrust_n})
    lightest_kg = mass_kg - _SPARE_PROPELLANT * days * rules.full_flow_kg_day
    rules = rules.model_copy(update={"min_mass_kg": max(rules.min_mass_kg, lightest_kg)})

    rate_rad_s = math.tau * _LEAST_PERIODS / (days * DAY_S)
    reach_km = min(
        (rules.earth_mu_km3_s2 / rate_rad_s**2) ** (1 / 3),
        (days / _LEAST_PUSHES / push_days(rules, 1.0)) ** 2,
    )
    needed_km = max(least_range_km(rules), _RANGE_PER_HEIGHT * rules.min_height_km)
    range_km = min(rules.max_range_km, max(reach_km, needed_km))
    smallest_km = min(_SMALLEST_HEIGHT_KM, _SMALLEST_HEIGHT_SHARE * range_km)
    turning_days = _SPACING_PUSHES * push_days(rules, smallest_km)
    return rules.model_copy(
        update={
            "max_range_km": range_km,
            "min_height_km": max(rules.min_height_km, smallest_km),
            "min_spacing_days": max(rules.min_spacing_days, turning_days),
        }
    )


def under(rules: Rules, trajectory: Trajectory) -> Trajectory:
    """The same flight, under rules that differ only in their limits."""
    return trajectory if trajectory.rules == rules else replace(trajectory, rules=rules)
