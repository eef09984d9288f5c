"""A scene as one camera sees it at one date: what the world, the marks and the mouse all share."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.sampling import halve_steps
from gtoc8gui.core.scene import Scene, SceneBody, ScenePath
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.rendering import lines

TRAILS_ONLY = "Trails only"
_SOLID_PX = 10.0
"""A body of a smaller radius is a painted dot, which can move without a new rendering."""
_LARGEST_SPANS = 2000.0
"""A body of a larger radius would leave the depth buffer too coarse for the rest."""
_SAG_PX, _DASH_PX = 0.5, 14.0
_MAX_CLOSE_SAMPLES = 60_000


class Stretches(NamedTuple):
    """Steps of a path: the dates and positions of both ends of each."""

    mjd: Array
    ends_km: Array
    solid: Mask


@dataclass(frozen=True, eq=False)
class Sight:
    scene: Scene
    camera: Camera
    size: tuple[int, int]
    mjd: float
    switches: frozenset[str] = frozenset()
    """The texts of those that are on."""

    @property
    def km_per_px(self) -> float:
        return self.camera.km_per_px(self.size)

    @property
    def whole_paths(self) -> bool:
        return TRAILS_ONLY not in self.switches

    @property
    def _corner_km(self) -> float:
        return math.hypot(*self.size) / 2 * self.km_per_px

    def flat(self, points_km: Array) -> Array:
        """Logical pixels."""
        return self.camera.project(points_km, self.size)

    def radius_px(self, body: SceneBody) -> float:
        return max(body.radius_km / self.km_per_px, body.least_px)

    def enlarged(self, body: SceneBody) -> bool:
        return body.radius_km < body.least_px * self.km_per_px

    @cached_property
    def bodies_km(self) -> dict[SceneBody, Array]:
        """Those in view, the largest first, with their positions."""
        span_km, found = self.camera.span_km, {}
        for body in sorted(self.scene.bodies, key=lambda body: -body.radius_km):
            position_km = body.motion.at(self.mjd)
            *aside_km, depth_km = self.camera.local_km(position_km)
            reach_km = self._corner_km + self.radius_px(body) * self.km_per_px
            # A planet that fills the view from well in front of its centre is behind the viewer.
            passed = span_km < body.radius_km < depth_km - span_km
            too_large = body.radius_km > _LARGEST_SPANS * span_km
            if math.hypot(*aside_km) < reach_km and not passed and not too_large:
                found[body] = position_km
        return found

    @cached_property
    def solids_km(self) -> dict[SceneBody, Array]:
        """Those bodies that are rendered, and not painted."""
        return {
            each: at for each, at in self.bodies_km.items() if self.radius_px(each) >= _SOLID_PX
        }

    @cached_property
    def craft_km(self) -> dict[ScenePath, Array]:
        """Those that are under way."""
        return {
            path: path.motion.at(self.mjd)
            for path in self.scene.paths
            if path.craft is not None and path.motion.mjd[0] <= self.mjd <= path.motion.mjd[-1]
        }

    def hidden(self, points_km: Array) -> Mask:
        """Whether each is behind a solid of true size, taken as a sphere."""
        hidden = np.zeros(points_km.shape[:-1], bool)
        for body, position_km in self.solids_km.items():
            if not self.enlarged(body):
                x, y, z = np.moveaxis((points_km - position_km) @ self.camera.axes.T, -1, 0)
                hidden |= (z < 0) & (x * x + y * y < body.radius_km**2)
        return hidden

    def stretches(self, path: ScenePath) -> Stretches:
        """The steps in view, halved until they look smooth and fit single precision."""
        motion = path.motion

        def solid_steps(mjd: Array) -> Mask:
            return path.solid_steps[motion.step_at(mjd[:-1])]

        def too_long(mjd: Array, points_km: Array) -> Mask:
            near, lengths_km, sags_km = self._survey(points_km)
            most_km = np.where(solid_steps(mjd), self._corner_km, _DASH_PX * self.km_per_px)
            return near & ((lengths_km > most_km) | (sags_km > _SAG_PX * self.km_per_px))

        mjd, points_km, _ = halve_steps(
            motion.at, motion.mjd, too_long, _MAX_CLOSE_SAMPLES, motion.position_km
        )
        near = self._survey(points_km)[0]
        return Stretches(
            lines.steps(mjd)[near], lines.steps(points_km)[near], solid_steps(mjd)[near]
        )

    def _survey(self, points_km: Array) -> tuple[Mask, Array, Array]:
        """For each step: whether it may be in view, its length, and how far its arc may bulge."""
        local_km = self.camera.local_km(points_km)
        chords_km = np.diff(local_km, axis=0)
        lengths_km = np.linalg.norm(chords_km, axis=1)
        directions = chords_km / np.maximum(lengths_km, 1e-300)[:, None]
        turns_rad = np.zeros(len(points_km))
        turns_rad[1:-1] = np.linalg.norm(np.diff(directions, axis=0), axis=1)
        sags_km = lengths_km * np.maximum(turns_rad[:-1], turns_rad[1:]) / 4
        misses_km = misses(local_km[:-1, :2], local_km[1:, :2])[0]
        return misses_km < self._corner_km + sags_km, lengths_km, sags_km


def misses(starts: Array, ends: Array) -> tuple[Array, Array]:
    """How near each flat segment comes to (0, 0), and at what share of its length."""
    sides = ends - starts
    along, squares = np.einsum("ij,ij->i", -starts, sides), np.einsum("ij,ij->i", sides, sides)
    shares = np.clip(along, 0, squares) / np.maximum(squares, 1e-300)
    return np.hypot(*(starts + shares[:, None] * sides).T), shares
