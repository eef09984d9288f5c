"""The Tisserand map of an encounter with any body, and its resonances (Bellome's thesis, ch. 4)."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro import flyby
from gtoc8gui.astro.elements import batch_apsides, period_s
from gtoc8gui.astro.flyby import FlybySystem
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S

_PULLS, _SPEEDS, _SLOWEST_KM_S = 721, 300, 0.01
"""The points on a contour and on a line of resonance, and where such a line starts."""


def body_period_days(system: FlybySystem) -> float:
    return period_s(system.axis_km, system.centre_mu) / DAY_S


@dataclass(frozen=True)
class Resonance:
    """The spacecraft makes its revolutions while the body makes its own."""

    body_revolutions: int
    spacecraft_revolutions: int

    def __str__(self) -> str:
        return f"{self.body_revolutions}:{self.spacecraft_revolutions}"

    def axis_km(self, system: FlybySystem) -> float:
        return system.axis_km * (self.body_revolutions / self.spacecraft_revolutions) ** (2 / 3)

    def days(self, system: FlybySystem) -> float:
        return self.body_revolutions * body_period_days(system)

    def pull_rad(self, system: FlybySystem, body_state: Array, v_infinity_km_s: float) -> float:
        """The pull angle that gives this resonance, or NaN if none does."""
        axis_km = self.axis_km(system)
        return flyby.pull_for_axis_rad(body_state, v_infinity_km_s, axis_km, system.centre_mu)


def resonances(max_revolutions: int = 4) -> list[Resonance]:
    """Every ratio in lowest terms, by rising period."""
    counts = range(1, max_revolutions + 1)
    ratios = [Resonance(n, m) for n in counts for m in counts if math.gcd(n, m) == 1]
    return sorted(ratios, key=lambda item: item.body_revolutions / item.spacecraft_revolutions)


@dataclass(frozen=True, eq=False)
class Orbits:
    """Points of the map. The apoapsis and period of an open orbit are infinite."""

    periapsis_km: Array
    apoapsis_km: Array
    period_days: Array
    inclination_deg: Array


def orbits_after_flyby(
    system: FlybySystem,
    body_state: Array,
    v_infinity_km_s: ArrayLike,
    pull_rad: ArrayLike,
    crank_rad: ArrayLike,
) -> Orbits:
    """Where flybys lie on the map. The last three arguments broadcast together."""
    directions = flyby.directions_in_frame(pull_rad, crank_rad) @ np.array(flyby.frame(body_state))
    velocity = body_state[3:] + np.asarray(v_infinity_km_s)[..., None] * directions
    position = np.broadcast_to(body_state[:3], velocity.shape)
    low_km, high_km = batch_apsides(np.concatenate([position, velocity], -1), system.centre_mu)
    period_days = math.tau * np.sqrt(((low_km + high_km) / 2) ** 3 / system.centre_mu) / DAY_S
    momentum = np.cross(position, velocity)
    tilt = np.arctan2(np.hypot(momentum[..., 0], momentum[..., 1]), momentum[..., 2])
    return Orbits(low_km, high_km, period_days, np.degrees(tilt))


@dataclass(frozen=True, eq=False)
class TisserandMap:
    """Curves to draw, with any two fields of `Orbits` as axes."""

    contours: dict[float, Orbits]
    """By v-infinity in km/s, the encounter's own included, from pull 0 to 180 deg."""
    resonance_lines: dict[Resonance, Orbits]
    """Across the contours."""
    incoming: Orbits
    """One point."""
    within_turn: Orbits
    """The stretch of the encounter's contour that one flyby reaches. It may be empty."""


def tisserand_map(
    system: FlybySystem,
    body_state: Array,
    v_infinity_km_s: Array,
    crank_rad: float = 0.0,
    levels_km_s: tuple[float, ...] = (),
) -> TisserandMap:
    """The map at one crank angle, for an incoming v-infinity vector."""

    def orbits(speed: ArrayLike, pull: ArrayLike, crank: float = crank_rad) -> Orbits:
        return orbits_after_flyby(system, body_state, speed, pull, crank)

    speed = float(np.linalg.norm(v_infinity_km_s))
    levels = sorted({*levels_km_s, speed})
    pulls = np.linspace(0, math.pi, _PULLS)
    speeds = np.linspace(_SLOWEST_KM_S, levels[-1], _SPEEDS)
    lines = {}
    for resonance in resonances():
        line = np.array([resonance.pull_rad(system, body_state, v) for v in speeds])
        if (exists := np.isfinite(line)).any():
            lines[resonance] = orbits(speeds[exists], line[exists])
    pull_in, crank_in = flyby.pull_and_crank_rad(body_state, v_infinity_km_s)
    cosines = flyby.directions_in_frame(pulls, crank_rad) @ flyby.directions_in_frame(
        pull_in, crank_in
    )
    return TisserandMap(
        contours={level: orbits(level, pulls) for level in levels},
        resonance_lines=lines,
        incoming=orbits(speed, [pull_in], crank_in),
        within_turn=orbits(speed, pulls[cosines >= math.cos(system.max_turn_rad(speed))]),
    )
