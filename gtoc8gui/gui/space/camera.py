"""A camera on a turntable, with ecliptic north up. Its projection is parallel, so sizes compare."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import angles_from_directions, directions_from_angles
from gtoc8gui.studies.telescope.model.rules import Rules

_SPAN_LIMITS_KM = (500.0, 2e7)
_ASIDE_DEG = 40.0
"""A triangle seen this far from its normal shows both its face and the normal."""


@dataclass(frozen=True, eq=False)
class Camera:
    azimuth_deg: float = 60.0
    elevation_deg: float = 20.0
    span_km: float = 1.15e6
    """From the centre of the view to its nearest edge."""
    centre_km: Array = field(default_factory=lambda: np.zeros(3))

    @cached_property
    def axes(self) -> Array:
        """Rows: to the right, upwards, and towards the viewer."""
        back = directions_from_angles(self.azimuth_deg, self.elevation_deg)
        right = directions_from_angles(self.azimuth_deg + 90, 0.0)
        return np.array([right, np.cross(back, right), back])

    def km_per_px(self, size: tuple[int, int]) -> float:
        return 2 * self.span_km / max(min(size), 1)

    def project(self, points_km: Array, size: tuple[int, int]) -> Array:
        """Logical pixels in a view of that width and height."""
        flat = (points_km - self.centre_km) @ self.axes[:2].T / self.km_per_px(size)
        return np.clip(flat * (1, -1), -1e6, 1e6) + np.array(size) / 2

    def turned(self, right_px: float, down_px: float) -> "Camera":
        elevation_deg = min(max(self.elevation_deg + 0.4 * down_px, -90), 90)
        return replace(
            self, azimuth_deg=self.azimuth_deg - 0.4 * right_px, elevation_deg=elevation_deg
        )

    def panned(self, right_px: float, down_px: float, size: tuple[int, int]) -> "Camera":
        shift = np.array([-right_px, down_px]) @ self.axes[:2] * self.km_per_px(size)
        return replace(self, centre_km=self.centre_km + shift)

    def zoomed(self, factor: float) -> "Camera":
        return replace(self, span_km=float(np.clip(self.span_km / factor, *_SPAN_LIMITS_KM)))

    def framing(self, corners_km: Array) -> "Camera":
        """Centred on the spacecraft, with room around them for the arrows."""
        centre_km = corners_km.mean(axis=0)
        radius_km = float(np.linalg.norm(corners_km - centre_km, axis=1).max())
        return replace(self, centre_km=centre_km, span_km=max(1.4 * radius_km, 5000.0))

    def facing(self, corners_km: Array, aside: bool = False) -> "Camera":
        """Along whichever normal is nearer to the present view, or a little aside of it."""
        normal = triangle.normals(corners_km) if len(corners_km) == 3 else np.zeros(3)
        if not normal.any():
            return self
        towards = normal * math.copysign(1, normal @ self.axes[2])
        azimuth, elevation = map(float, angles_from_directions(towards))
        if aside and abs(elevation) < 45:
            azimuth, elevation = azimuth + _ASIDE_DEG, 20.0
        elif aside:
            elevation = elevation - math.copysign(_ASIDE_DEG, elevation)
        return replace(self, azimuth_deg=azimuth, elevation_deg=elevation)


def overview(rules: Rules) -> Camera:
    return Camera(rules.moon_node_deg + 50, 20.0, 1.15 * rules.max_range_km)


def from_top(rules: Rules) -> Camera:
    return replace(overview(rules), azimuth_deg=-90.0, elevation_deg=90.0)


def along_node_line(rules: Rules) -> Camera:
    return replace(overview(rules), azimuth_deg=rules.moon_node_deg, elevation_deg=0.0)
