"""The Moon and the parking orbit at given dates, under given rules."""

import math
from typing import Literal

import numpy as np

from gtoc8gui.astro import flyby, kepler, moon
from gtoc8gui.astro.elements import period_s, state_from_elements
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

Node = Literal["ascending", "descending"]


def moon_elements(rules: Rules) -> Array:
    angles_deg = [
        rules.moon_inclination_deg,
        rules.moon_node_deg,
        rules.moon_perigee_deg,
        rules.moon_mean_anomaly_deg,
    ]
    return np.array([rules.moon_axis_km, rules.moon_eccentricity, *np.radians(angles_deg)])


def moon_states(rules: Rules, mjd: Array | float) -> Array:
    """Position and velocity: shape (6,) for one date, (n, 6) for n."""
    at_epoch = state_from_elements(moon_elements(rules), rules.earth_mu_km3_s2)
    seconds = (np.ravel(mjd) - rules.epoch_mjd) * DAY_S
    return kepler.propagate_samples(at_epoch, seconds, rules.earth_mu_km3_s2).reshape(
        *np.shape(mjd), 6
    )


def moon_period_days(rules: Rules) -> float:
    return period_s(rules.moon_axis_km, rules.earth_mu_km3_s2) / DAY_S


def moon_passages_mjd(rules: Rules, from_node_rad: float) -> Array:
    """Every date a mission could use at which the Moon is that far past its ascending node."""
    until_s = (rules.launch_window_days + rules.duration_days) * DAY_S
    seconds = moon.passages_s(moon_elements(rules), from_node_rad, rules.earth_mu_km3_s2, until_s)
    return rules.epoch_mjd + seconds / DAY_S


def node_passages_mjd(rules: Rules, node: Node) -> Array:
    return moon_passages_mjd(rules, 0.0 if node == "ascending" else math.pi)


def earth_moon(rules: Rules) -> flyby.FlybySystem:
    return flyby.FlybySystem(
        centre_mu=rules.earth_mu_km3_s2,
        body_mu=rules.moon_mu_km3_s2,
        axis_km=rules.moon_axis_km,
        closest_km=rules.closest_flyby_km,
        min_v_infinity_km_s=rules.min_v_infinity_km_s,
        min_range_km=rules.min_range_km,
        max_range_km=rules.max_range_km,
    )


def max_turn_rad(rules: Rules, v_infinity_km_s: float) -> float:
    return flyby.max_turn_rad(v_infinity_km_s, rules.moon_mu_km3_s2, rules.closest_flyby_km)


def parking_rate_rad_day(rules: Rules) -> float:
    return math.sqrt(rules.earth_mu_km3_s2 / rules.parking_radius_km**3) * DAY_S


def parking_state(rules: Rules, mjd: float) -> Array:
    """Position, velocity and mass of a spacecraft that has not yet used propulsion."""
    angle = parking_rate_rad_day(rules) * (mjd - rules.epoch_mjd)
    radius = rules.parking_radius_km
    speed = math.sqrt(rules.earth_mu_km3_s2 / radius)
    cos, sin = math.cos(angle), math.sin(angle)
    return np.array(
        [radius * cos, radius * sin, 0.0, -speed * sin, speed * cos, 0.0, rules.initial_mass_kg]
    )
