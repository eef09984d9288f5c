"""Trajectories sampled once, off the window's thread, so that views only have to draw them."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.scene import Motion, Scene
from gtoc8gui.studies.telescope.model.mission import corners_km
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.scene import (
    FlownMotion,
    moon_motion,
    sample_flight,
    scene_of,
)

UNVERIFIED = "Search in progress: not yet verified"
FIRST_LOOK = "A first look: not yet verified"


@dataclass(frozen=True, eq=False)
class CelestialTrack:
    """The triangle's normal and smallest altitude through time."""

    mjd: Array
    normals: Array
    heights_km: Array


@dataclass(frozen=True, eq=False)
class Picture:
    """What the 3D view, the sky and the timeline show: a mission, or a sketch towards one."""

    rules: Rules
    trajectories: tuple[Trajectory, ...]
    start_mjd: float
    end_mjd: float
    paths: tuple[FlownMotion, ...]
    track: CelestialTrack | None
    """None for a sketch of one spacecraft."""
    moon: Motion
    caption: str = ""
    reachable_rows: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    unverified: str = ""
    """The words for what a search is still working on, or for a first look."""
    _latest_km: dict[float, Array] = field(default_factory=dict, init=False)

    def positions_km(self, mjd: float) -> Array:
        """Several views ask in each frame, so the last answer is kept."""
        if mjd not in self._latest_km:
            self._latest_km.clear()
            self._latest_km[mjd] = np.array([path.at(mjd) for path in self.paths])
        return self._latest_km[mjd]

    @cached_property
    def scene(self) -> Scene:
        scene = scene_of(self.paths, self.moon, self.start_mjd, self.end_mjd, self.caption)
        return replace(scene, caption=self.unverified) if self.unverified else scene


def picture_of(
    trajectories: tuple[Trajectory, ...],
    start_mjd: float,
    end_mjd: float,
    exact_mjd: Array | tuple[()] = (),
) -> Picture:
    """The track passes exactly through the dates in `exact_mjd`."""
    rules = trajectories[0].rules
    paths = tuple(sample_flight(each, start_mjd, end_mjd, exact_mjd) for each in trajectories)
    track = None
    if len(trajectories) == 3:
        track = _track(trajectories, np.union1d(np.linspace(start_mjd, end_mjd, 7993), exact_mjd))
    return Picture(rules, trajectories, start_mjd, end_mjd, paths, track, moon_motion(rules))


def _track(trajectories: tuple[Trajectory, ...], mjd: Array) -> CelestialTrack:
    corners = np.nan_to_num(corners_km(trajectories, mjd))
    return CelestialTrack(mjd, triangle.normals(corners), triangle.heights_km(corners))
