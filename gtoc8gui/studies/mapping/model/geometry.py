"""Where the moon, the Sun and a pass are. The ellipse and the Sun are those of the arrival."""

import functools
import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro import moon_pass
from gtoc8gui.astro.elements import state_from_elements
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate, propagate_samples
from gtoc8gui.astro.moon_pass import Frames, MoonSystem, PassFigures
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.astro.vectors import Triple, cross, triple, unit
from gtoc8gui.core.dates import DAY_S, YEAR_DAYS, mjd_of
from gtoc8gui.core.frames import ecliptic_to_icrf, rotate
from gtoc8gui.core.planets import SUN
from gtoc8gui.core.scene import Attitude
from gtoc8gui.studies.mapping.model.mission import MappingCase, MoonPass
from gtoc8gui.studies.mapping.model.moons import moon_of, planet_of, reference_pole_deg
from gtoc8gui.studies.mapping.model.scenario import MoonElements


class Aim(NamedTuple):
    """A pass, by where it is at one instant in the plane through the moon across its way."""

    time_s: float
    right_km: float
    up_km: float
    ahead_km: float = 0.0
    """Out of that plane. It only shifts the frames along the way."""
    long_way: bool = False
    """Round the planet."""


def state_of(flown: MoonPass) -> Array:
    return np.array([*flown.position_km, *flown.velocity_km_s], float)


def moon_at(moon: MoonElements, mu: float, mjd: float) -> tuple[Array, Array]:
    """Its state, and its axes as rows: x to the planet from its mean place, z the orbit's pole."""
    days, axis_km = mjd - mjd_of(moon.epoch), moon.axis_km
    advance_deg, regress_deg = (
        360 * days / (years * YEAR_DAYS) if years else 0.0
        for years in (moon.argument_period_years, moon.node_period_years)
    )
    rate_deg_day = moon.mean_motion_deg_day or math.degrees(math.sqrt(mu / axis_km**3)) * DAY_S
    mean_deg = moon.mean_anomaly_deg + rate_deg_day * days - advance_deg + regress_deg
    turned_deg = moon.node_deg - regress_deg, moon.argument_deg + advance_deg, mean_deg
    angles = np.radians([moon.inclination_deg, *np.mod(turned_deg, 360)])
    ra_deg, dec_deg = reference_pole_deg(moon)
    node, pole = directions_from_angles([ra_deg + 90, ra_deg], [0.0, dec_deg])
    to_icrf = np.column_stack([node, np.cross(pole, node), pole])
    state, mean = (
        rotate(to_icrf, state_from_elements(np.r_[axis_km, eccentricity, angles], mu))
        for eccentricity in (moon.eccentricity, 0.0)
    )
    x, y = -unit(mean), -unit(mean[3:])
    return state, np.array([x, y, np.cross(x, y)])


class PassGeometry:
    def __init__(self, case: MappingCase) -> None:
        moon, planet, mjd = (
            moon_of(case.scenario),
            planet_of(case.scenario),
            case.cruise.arrival_mjd,
        )
        self.case, self.mu = case, planet.mu_km3_s2
        sun_km = -ecliptic_to_icrf(planet.state(mjd)[:3])
        self.system = MoonSystem(
            self.mu,
            planet.radius_km,
            case.cruise.arrival_v_infinity_km_s,
            *moon_at(moon, self.mu, mjd),
            math.sqrt(self.mu / moon.axis_km**3),
            triple(unit(sun_km)),
            math.asin(SUN.radius_km / np.linalg.norm(sun_km)),
        )
        self.period_s = math.tau / self.system.spin_rad_s
        self.attitude = Attitude(self.system.moon_axes, mjd, self.system.spin_rad_s * DAY_S)
        self.pole = self.system.moon_axes[2]

    def moon_states(self, times_s: Array) -> Array:
        return propagate_samples(self.system.moon_state, times_s, self.mu)

    def craft_states(self, flown: MoonPass, times_s: Array) -> Array:
        state, since_s = moon_pass.at_periapsis(state_of(flown), self.mu)
        return propagate_samples(state, times_s - flown.time_s + since_s, self.mu)

    def near_arrival(self, time_s: float) -> float:
        """The time within half an orbit of the arrival at which the moon is in the same place."""
        return math.remainder(time_s, self.period_s)

    @property
    def noon_s(self) -> float:
        """When the moon's mean place is on the Sun's side of the planet."""
        x, y, _ = self.system.moon_axes @ self.system.sun_direction
        return math.atan2(-y, -x) / self.system.spin_rad_s

    def _velocity(self, position_km: Array, long_way: bool) -> Triple:
        v_infinity = self.system.v_infinity_km_s
        return moon_pass.velocity_through(triple(position_km), v_infinity, self.mu, long_way)

    def aim_plane(self, time_s: float, long_way: bool) -> tuple[Array, Array]:
        """The moon's position, and as rows the directions right, up and ahead."""
        moon = propagate(self.system.moon_state, time_s, self.mu)
        ahead = unit(self._velocity(moon[:3], long_way) - moon[3:])
        right = unit(cross(ahead, self.pole))
        return moon[:3], np.array([right, cross(right, ahead), ahead])

    def through(self, time_s: float, position_km: Array, long_way: bool) -> MoonPass:
        return MoonPass(time_s, triple(position_km), self._velocity(position_km, long_way))

    def aimed(self, aim: Aim) -> MoonPass:
        moon_km, axes = self.aim_plane(aim.time_s, aim.long_way)
        offset_km = np.array([aim.right_km, aim.up_km, aim.ahead_km]) @ axes
        return self.through(aim.time_s, moon_km + offset_km, aim.long_way)

    def aim_of(self, flown: MoonPass) -> Aim:
        position_km = np.array(flown.position_km)
        short, long = (
            math.dist(self._velocity(position_km, way), flown.velocity_km_s)
            for way in (False, True)
        )
        moon_km, axes = self.aim_plane(flown.time_s, long < short)
        return Aim(flown.time_s, *triple(axes @ (position_km - moon_km)), long < short)

    def figures(self, flown: MoonPass) -> PassFigures:
        return moon_pass.pass_figures(self.system, state_of(flown), flown.time_s)

    def span_s(self, flown: MoonPass, reach_km: float) -> tuple[float, float]:
        """About when it is that near the moon."""
        figures = self.figures(flown)
        if math.isnan(figures.time_s):
            return flown.time_s, flown.time_s
        return moon_pass.span_within(self.system, state_of(flown), flown.time_s, figures, reach_km)

    def frame_times_s(self, flown: MoonPass) -> Array:
        """Of the frames in which any facet can be in range, and perhaps a few more."""
        start_s, end_s = self.span_s(flown, self.case.optics.reach_km)
        interval_s = self.case.scenario.camera.frame_interval_s
        first, last = (math.ceil((x - flown.time_s) / interval_s) for x in (start_s, end_s))
        return flown.time_s + interval_s * np.arange(first, last)

    def frames(self, flown: MoonPass, times_s: Array) -> Frames:
        return moon_pass.frames_at(self.system, state_of(flown), flown.time_s, times_s.copy())

    def sunlight(self, count: int) -> Array:
        """Directions of the Sun in the moon's axes, over one orbit but for the eclipse."""
        times_s, system = np.arange(count) * self.period_s / count, self.system
        suns = [
            moon_pass.in_moon_axes(system, time_s, system.sun_direction)
            for time_s, state in zip(times_s, self.moon_states(times_s), strict=True)
            if not moon_pass.is_eclipsed(system, state)
        ]
        return np.reshape(suns, (-1, 3))


@functools.lru_cache(maxsize=4)
def geometry_of(case: MappingCase) -> PassGeometry:
    return PassGeometry(case)
