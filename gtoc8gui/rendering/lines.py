"""A scene's orbits, paths and grid as straight segments, and the pens that draw them."""

from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.astro.sky import directions_from_angles
from gtoc8gui.core.palette import Ink
from gtoc8gui.core.scene import Scene, ScenePath

_STRENGTHS = {"hairline": 0.8, "bold": 0.9, "faint": 0.36, "ghost": 0.3}
_BOLD_WIDTH = 1.7


class Pen(NamedTuple):
    ink: Ink
    weight: str
    """That of a path, or "hairline"."""

    @property
    def width_px(self) -> float:
        return _BOLD_WIDTH if self.weight == "bold" else 1.0

    def strength(self, share_in_view: float = 1.0) -> float:
        """How far it stands out from the canvas. Close up, many turns would drown all else."""
        most = _STRENGTHS[self.weight]
        return min(0.1 + 0.5 * share_in_view, most) if self.weight == "faint" else most


GRID_PEN, ORBIT_PEN = Pen("line", "hairline"), Pen("muted", "hairline")


def paths_by_pen(scene: Scene) -> dict[Pen, list[ScenePath]]:
    """Orbits too. Lines that look alike share an actor, so a scene may have any number."""
    groups: dict[Pen, list[ScenePath]] = {}
    for body in scene.bodies:
        if body.orbit:
            groups.setdefault(ORBIT_PEN, []).append(ScenePath(body.name, body.orbit))
    for path in scene.paths:
        if path.weight != "none":
            groups.setdefault(Pen(path.ink, path.weight), []).append(path)
    return groups


def steps(points: Array) -> Array:
    """Shape (n, 2, 3): each point with the next."""
    return np.stack([points[:-1], points[1:]], axis=1)


def dashed(segments: Array, solid: Mask) -> Array:
    """Those that are not solid are cut to their first half."""
    ends = np.where(solid[:, None], segments[:, 1], segments.mean(axis=1))
    return np.stack([segments[:, 0], ends], axis=1)


def whole_paths(paths: list[ScenePath]) -> Array:
    return np.vstack([dashed(steps(path.motion.position_km), path.solid_steps) for path in paths])


def grid(radius_km: float) -> Array:
    """Rings and spokes in the plane of x and y."""
    circle = directions_from_angles(np.linspace(0, 360, 121), np.zeros(121)) * radius_km
    spokes = np.stack([0.25 * circle[:-1:10], circle[:-1:10]], axis=1)
    return np.vstack([spokes, *(steps(share * circle) for share in (0.25, 0.5, 0.75, 1.0))])
