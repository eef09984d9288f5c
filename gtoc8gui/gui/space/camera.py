"""A camera on a turntable, with z up. Its projection is parallel, so sizes compare."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import directions_from_angles

_TURN_DEG_PX = 0.4
_FAR_OFF_PX = 1e6
"""Qt's painter overflows not far beyond."""


@dataclass(frozen=True, eq=False)
class Camera:
    azimuth_deg: float = 60.0
    elevation_deg: float = 20.0
    span_km: float = 1.0
    """From the centre of the view to its nearest edge."""
    centre_km: Array = field(default_factory=lambda: np.zeros(3))

    @cached_property
    def axes(self) -> Array:
        """Rows: to the right, upwards, and towards the viewer."""
        back = directions_from_angles(self.azimuth_deg, self.elevation_deg)
        right = directions_from_angles(self.azimuth_deg + 90, 0.0)
        up = directions_from_angles(self.azimuth_deg, self.elevation_deg + 90)
        return np.array([right, up, back])

    def km_per_px(self, size: tuple[int, int]) -> float:
        return 2 * self.span_km / max(min(size), 1)

    def local_km(self, points_km: Array) -> Array:
        """From the centre, along `axes`."""
        return (points_km - self.centre_km) @ self.axes.T

    def project(self, points_km: Array, size: tuple[int, int]) -> Array:
        """Logical pixels in a view of that width and height."""
        # Transposed, so that NumPy's loops run along the points of a large cloud.
        rows = np.reshape(points_km, (-1, 3)).T
        offsets_km = np.subtract(rows, self.centre_km[:, None], order="C")
        flat = self.axes[:2] * [[1], [-1]] / self.km_per_px(size) @ offsets_km
        flat = flat.clip(-_FAR_OFF_PX, _FAR_OFF_PX) + np.array(size)[:, None] / 2
        return flat.T.reshape(*np.shape(points_km)[:-1], 2)

    def point_km(self, pixel: Array, size: tuple[int, int], depth_km: float = 0.0) -> Array:
        """What `project` takes to that pixel, this much nearer than the centre."""
        right_km, down_km = (pixel - np.array(size) / 2) * self.km_per_px(size)
        return self.centre_km + np.array([right_km, -down_km, depth_km]) @ self.axes

    def turned(self, right_px: float, down_px: float) -> "Camera":
        return replace(
            self,
            azimuth_deg=self.azimuth_deg - _TURN_DEG_PX * right_px,
            elevation_deg=min(max(self.elevation_deg + _TURN_DEG_PX * down_px, -90), 90),
        )

    def panned(self, right_px: float, down_px: float, size: tuple[int, int]) -> "Camera":
        shift = np.array([-right_px, down_px]) @ self.axes[:2] * self.km_per_px(size)
        return replace(self, centre_km=self.centre_km + shift)

    def zoomed(self, span_km: float, about_km: Array) -> "Camera":
        """That point keeps its pixel. The centre takes its depth, so the view turns about it."""
        aside_km = self.local_km(about_km)[:2] @ self.axes[:2]
        centre_km = about_km - aside_km * span_km / self.span_km
        return replace(self, span_km=span_km, centre_km=centre_km)
