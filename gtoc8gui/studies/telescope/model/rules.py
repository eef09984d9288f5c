"""The rules of the problem. The defaults are the official ones of GTOC8."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Self

from pydantic import model_validator

from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.settings import Settings, setting

_spacecraft = partial(setting, group="Spacecraft")
_mission = partial(setting, group="Mission")
_observing = partial(setting, group="Observing")
_flyby = partial(setting, group="Flybys")
_world = partial(setting, group="Earth and Moon")


class Rules(Settings):
    """Everything that decides whether a mission is valid and what it scores."""

    max_thrust_n: float = _spacecraft(
        0.1, "Maximum thrust", "The limit of the low-thrust engine.", unit="N", ge=0.001, le=2
    )
    thrust_isp_s: float = _spacecraft(
        5000.0, "Engine Isp", "Specific impulse under low thrust.", unit="s", ge=100, le=1e5
    )
    max_impulse_km_s: float = _spacecraft(
        3.0,
        "Launch impulse",
        "The limit of each spacecraft's one impulse.",
        unit="km/s",
        ge=0,
        le=10,
    )
    impulse_isp_s: float = _spacecraft(
        450.0, "Impulse Isp", "Specific impulse of the launch impulse.", unit="s", ge=100, le=1e5
    )
    initial_mass_kg: float = _spacecraft(
        4000.0, "Initial mass", "Mass on the parking orbit.", unit="kg", ge=100, le=1e5
    )
    min_mass_kg: float = _spacecraft(
        1890.0, "Minimum mass", "Mass never falls below this.", unit="kg", ge=10, le=1e5
    )

    duration_days: float = _mission(
        1095.75,
        "Duration",
        "From first propulsion to last observation.",
        unit="days",
        ge=1,
        le=3653,
    )
    launch_window_days: float = _mission(
        31.0,
        "Launch window",
        "The mission starts this soon after the epoch.",
        unit="days",
        ge=1,
        le=366,
    )
    parking_radius_km: float = _mission(
        6778.14, "Parking radius", "Radius of the starting orbit.", unit="km", ge=1000, le=1e5
    )
    min_range_km: float = _mission(
        6578.14,
        "Minimum range",
        "The least distance from Earth's centre.",
        unit="km",
        ge=1000,
        le=1e5,
    )
    max_range_km: float = _mission(
        1e6,
        "Maximum range",
        "The greatest distance from Earth's centre.",
        unit="km",
        ge=1e4,
        le=5e6,
    )

    min_spacing_days: float = _observing(
        15.0, "Spacing", "The least time between observations.", unit="days", ge=5, le=366
    )
    min_height_km: float = _observing(
        1e4, "Minimum h", "The least smallest altitude of a triangle.", unit="km", ge=100, le=1e7
    )
    pointing_tolerance_deg: float = _observing(
        0.1,
        "Pointing tolerance",
        "How far a normal may miss its source.",
        unit="deg",
        ge=1e-3,
        le=5,
    )
    repeat_ratio: float = _observing(
        3.0, "Repeat ratio", "The ratio of h between visits that earns P = 3 and 6.", ge=1, le=10
    )

    min_flyby_altitude_km: float = _flyby(
        50.0, "Flyby altitude", "The least altitude; it limits the turn.", unit="km", ge=0, le=1e5
    )
    min_v_infinity_km_s: float = _flyby(
        0.25, "Minimum v-infinity", "The least speed relative to the Moon.", unit="km/s", ge=0, le=5
    )

    epoch_mjd: float = _world(
        58849.0,
        "Epoch",
        "When the orbits are given and the window opens.",
        unit="MJD",
        ge=15020,
        le=88069,
    )
    earth_mu_km3_s2: float = _world(
        398600.4329, "Earth mu", "Earth's gravitational parameter.", unit="km³/s²", ge=1e5, le=1e6
    )
    moon_mu_km3_s2: float = _world(
        4902.8006, "Moon mu", "The Moon's gravitational parameter.", unit="km³/s²", ge=1, le=1e5
    )
    earth_radius_km: float = _world(
        6378.14, "Earth radius", "Used for drawing only.", unit="km", ge=100, le=1e5
    )
    moon_radius_km: float = _world(
        1737.5, "Moon radius", "Flyby altitude counts from it.", unit="km", ge=100, le=1e4
    )
    g0_m_s2: float = _world(
        9.80665, "Standard gravity", "Turns Isp into exhaust speed.", unit="m/s²", ge=9, le=11
    )
    moon_axis_km: float = _world(
        383500.0, "Moon semi-major axis", "Of the Moon's fixed ellipse.", unit="km", ge=1e5, le=2e6
    )
    moon_eccentricity: float = _world(
        0.04986, "Moon eccentricity", "Of the Moon's fixed ellipse.", ge=0, le=0.5
    )
    moon_inclination_deg: float = _world(
        5.2586, "Moon inclination", "To the ecliptic.", unit="deg", ge=0, le=60
    )
    moon_node_deg: float = _world(
        98.0954, "Moon node", "Longitude of the ascending node.", unit="deg", ge=-360, le=360
    )
    moon_perigee_deg: float = _world(
        69.3903, "Moon perigee", "Argument of perigee.", unit="deg", ge=-360, le=360
    )
    moon_mean_anomaly_deg: float = _world(
        164.35025, "Moon mean anomaly", "At the epoch.", unit="deg", ge=-360, le=360
    )

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.min_mass_kg >= self.initial_mass_kg:
            raise ValueError("min_mass_kg must be less than initial_mass_kg")
        if not self.min_range_km < self.parking_radius_km < self.max_range_km:
            raise ValueError("parking_radius_km must lie between min_range_km and max_range_km")
        return self

    @property
    def exhaust_km_s(self) -> float:
        """Of the low-thrust engine."""
        return self.thrust_isp_s * self.g0_m_s2 / 1000

    @property
    def max_thrust_kn(self) -> float:
        """Over a mass in kg, this gives km/s^2."""
        return self.max_thrust_n / 1000

    @property
    def full_flow_kg_day(self) -> float:
        """Propellant that a day of full thrust uses."""
        return self.max_thrust_kn / self.exhaust_km_s * DAY_S

    @property
    def closest_flyby_km(self) -> float:
        return self.moon_radius_km + self.min_flyby_altitude_km

    def mass_after_impulse_kg(self, mass_kg: float, impulse_km_s: float) -> float:
        return mass_kg * math.exp(-1000 * impulse_km_s / (self.impulse_isp_s * self.g0_m_s2))

    def departures(self) -> list[str]:
        """The keys whose values are not the official ones."""
        return [key for key, value in self if value != Rules.model_fields[key].default]


@dataclass(frozen=True)
class Conventions:
    """How solution files are laid out and how closely they agree. No scenario changes this."""

    min_line_angle_deg: float = 0.1
    max_line_angle_deg: float = 1.0
    position_km: float = 1.0
    velocity_km_s: float = 1e-3
    mass_kg: float = 1e-3
    restart_revolutions: int = 3
