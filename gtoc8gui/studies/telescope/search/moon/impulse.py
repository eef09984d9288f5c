"""The launch impulse: the largest that leaves the engine enough propellant for the mission."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro import steering
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.verify.size import MAX_REVOLUTIONS

# Chosen by trial. Accelerations are shares of the Earth's pull at the Moon.
_HIGHEST_FIRST_APOGEE = 0.75
"""As a share of the Moon's perigee. A higher one would leave no spiral to phase with."""
_STRONGEST_SPIRAL = 0.2
"""More would throw the last revolution out of orbit."""
_USEFUL_ACCELERATION = 0.019
"""Propellant for more than this is not worth a longer spiral."""
LEAST_DUTY = 0.55
"""The share of the time after the Moon for which the propellant should last at full thrust."""
_IMPULSES_PER_KM_S, _STEPS_PER_TURN = 20, 18


@dataclass(frozen=True)
class Climb:
    """A rough flight to the Moon's distance. `days` is infinite if it does not get there."""

    impulse_km_s: float
    days: float
    mass_kg: float


def pull_at_moon_km_s2(rules: Rules) -> float:
    return rules.earth_mu_km3_s2 / rules.moon_axis_km**2


def spiral_thrust_n(rules: Rules, mass_kg: float) -> float:
    return min(rules.max_thrust_n, 1000 * _STRONGEST_SPIRAL * pull_at_moon_km_s2(rules) * mass_kg)


def _climb(rules: Rules, impulse_km_s: float) -> Climb:
    start = world.parking_state(rules, rules.epoch_mjd)
    start[3:6] *= 1 + impulse_km_s / np.linalg.norm(start[3:6])
    start[MASS] = rules.mass_after_impulse_kg(start[MASS], impulse_km_s)
    setup = steering.SpiralSetup(
        law=steering.APOGEE_RISE,
        thrust_n=spiral_thrust_n(rules, start[MASS]),
        step_rad=math.tau / _STEPS_PER_TURN,
        mu=rules.earth_mu_km3_s2,
        exhaust_km_s=rules.exhaust_km_s,
    )
    steps = MAX_REVOLUTIONS * _STEPS_PER_TURN
    seconds, states, _ = steering.spiral(start, setup, steps, rules.moon_axis_km)
    reached = np.linalg.norm(states[-1, :3]) > rules.moon_axis_km
    return Climb(impulse_km_s, seconds[-1] / DAY_S if reached else math.inf, states[-1, MASS])


def _supply(rules: Rules, climb: Climb) -> float:
    """The propellant left at the Moon, as a share of what the rest of the mission could use."""
    thrust_kn = min(
        rules.max_thrust_kn, _USEFUL_ACCELERATION * pull_at_moon_km_s2(rules) * climb.mass_kg
    )
    seconds = LEAST_DUTY * (rules.duration_days - climb.days) * DAY_S
    spare_kg = max(climb.mass_kg - rules.min_mass_kg, 0.0)
    return min(spare_kg * rules.exhaust_km_s / (thrust_kn * seconds), 1.0)


@functools.lru_cache(maxsize=16)
def best_climb(rules: Rules) -> Climb:
    """A smaller impulse saves propellant and costs time.

    The number of observations goes with the time left, and with the root of the mean thrust.
    """
    mu, parking_km = rules.earth_mu_km3_s2, rules.parking_radius_km
    apogee_km = _HIGHEST_FIRST_APOGEE * rules.moon_axis_km * (1 - rules.moon_eccentricity)
    speed_km_s = math.sqrt(2 * mu * apogee_km / (parking_km * (parking_km + apogee_km)))
    most_km_s = max(0.0, min(rules.max_impulse_km_s, speed_km_s - math.sqrt(mu / parking_km)))
    best = climb = _climb(rules, most_km_s)
    best_worth, step = 0.0, math.ceil(most_km_s * _IMPULSES_PER_KM_S)
    while (days_left := rules.duration_days - climb.days) > best_worth:
        if (worth := days_left * math.sqrt(_supply(rules, climb))) > best_worth:
            best, best_worth = climb, worth
        if (step := step - 1) < 0 or best_worth == days_left:
            break
        climb = _climb(rules, step / _IMPULSES_PER_KM_S)
    return best
