"""What a study wants drawn. The window, `api.plot` and the VTK export all start from a `Scene`.

It is plain data, so a worker can make one. Never change its arrays: a view keeps what it has made
of them. Positions are in km from the scene's centre, with z up. No two bodies share a name.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gtoc8gui.astro.jit import Array, Indices, Mask, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.palette import Ink

MarkerShape = Literal["diamond", "triangle", "square", "ring", "dot"]


@dataclass(frozen=True, eq=False)
class Motion:
    """Positions at dates in order, close enough to join with lines; see `sampling.sample_motion`.

    A date stands twice where the velocity jumps.
    """

    mjd: Array
    position_km: Array
    velocity_km_s: Array | None = None
    """With these, `at` follows cubics, so a close view shows no corners."""
    repeats: bool = False
    """The samples are one period. Otherwise it rests before the first and after the last."""

    @staticmethod
    def still(position_km: ArrayLike = (0, 0, 0)) -> "Motion":
        return Motion(np.zeros(1), np.array([position_km], dtype=float))

    @staticmethod
    def joined(arcs: Sequence["Motion"]) -> "Motion":
        """Each arc starts where the one before ends."""
        velocities = [arc.velocity_km_s for arc in arcs if arc.velocity_km_s is not None]
        return Motion(
            np.concatenate([arc.mjd for arc in arcs]),
            np.concatenate([arc.position_km for arc in arcs]),
            np.concatenate(velocities) if len(velocities) == len(arcs) else None,
        )

    @property
    def moves(self) -> bool:
        return len(self.mjd) > 1

    @cached_property
    def reach_km(self) -> float:
        return float(np.linalg.norm(self.position_km, axis=1).max())

    def step_at(self, mjd: Array | float) -> Indices:
        """The sample that starts the step in which each date lies."""
        return np.searchsorted(self.mjd[1:-1], mjd, "right")

    def at(self, mjd: Array | float) -> Array:
        """Shape (3,) for one date, (n, 3) for n."""
        if not self.moves:
            return np.broadcast_to(self.position_km[0], (*np.shape(mjd), 3))
        first, last = self.mjd[0], self.mjd[-1]
        dates = first + (mjd - first) % (last - first) if self.repeats else mjd
        step = self.step_at(dates)
        days = np.maximum(self.mjd[step + 1] - self.mjd[step], 1e-300)[..., None]
        share = np.clip((dates - self.mjd[step])[..., None], 0, days) / days
        chord_km = self.position_km[step + 1] - self.position_km[step]
        on_chord_km = self.position_km[step] + share * chord_km
        if self.velocity_km_s is None:
            return on_chord_km
        leaving_km = self.velocity_km_s[step] * days * DAY_S - chord_km
        arriving_km = self.velocity_km_s[step + 1] * days * DAY_S - chord_km
        return on_chord_km + share * (1 - share) * ((1 - share) * leaving_km - share * arriving_km)


@dataclass(frozen=True, eq=False)
class Attitude:
    """A body's axes, which turn steadily about its z."""

    axes: Array = field(default_factory=lambda: np.eye(3))
    """Rows x, y and z, at `mjd`."""
    mjd: float = 0.0
    spin_rad_day: float = 0.0

    def at(self, mjd: float) -> Array:
        angle_rad = self.spin_rad_day * (mjd - self.mjd)
        cos, sin = math.cos(angle_rad), math.sin(angle_rad)
        return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]) @ self.axes


@dataclass(frozen=True, eq=False)
class FaceValues:
    """A number for each face. One with NaN keeps the body's own colour."""

    title: str
    """With its unit."""
    values: Array
    categories: tuple[tuple[str, Ink], ...] = ()
    """If given, a value is a place in this list of names and colours, or negative for none."""
    colour_map: str = "viridis"
    """One of matplotlib's."""
    limits: tuple[float, float] | None = None
    """The values at the ends of the colour map; by default the least and the greatest."""
    shown_from_mjd: Array | None = None
    """The date at which each face takes its colour."""

    @cached_property
    def ends(self) -> tuple[float, float]:
        finite = self.values[np.isfinite(self.values)]
        return self.limits or ((finite.min(), finite.max()) if len(finite) else (0.0, 1.0))


@dataclass(frozen=True, eq=False)
class Surface:
    """A body's shape as triangles, in its own axes."""

    vertices_km: Array
    faces: Indices
    colouring: FaceValues | None = None


@dataclass(frozen=True, eq=False)
class SceneBody:
    name: str
    radius_km: float
    """With a surface, the greatest."""
    motion: Motion = field(default_factory=Motion.still)
    ink: Ink = "#b4b9c4"
    orbit: Motion | None = None
    """Drawn as a thin line."""
    least_px: float = 4.5
    """It is enlarged to keep this radius on screen."""
    look: Literal["plain", "earth", "star"] = "plain"
    """The Earth has its map, and a star lights the others."""
    attitude: Attitude = field(default_factory=Attitude)
    surface: Surface | None = None
    labelled: bool = True


@dataclass(frozen=True, eq=False)
class ScenePath:
    name: str
    motion: Motion
    ink: Ink = 0
    solid: Mask | bool = True
    """Or else dashed: for all of it, or from each sample to the next."""
    weight: Literal["bold", "faint", "ghost", "none"] = "bold"
    """Faint is for many turns, which would drown the rest. A ghost cannot be clicked. With none,
    only the craft and its trail are drawn."""
    craft: str | None = None
    """A character or two for the spacecraft that flies it and leaves a trail; None for no craft."""
    trailed: bool = True

    @cached_property
    def solid_steps(self) -> Mask:
        steps = len(self.motion.mjd) - 1
        return np.full(steps, self.solid) if isinstance(self.solid, bool) else self.solid[:steps]


@dataclass(frozen=True, eq=False)
class Marker:
    """An event. A click on it sets the clock."""

    name: str
    mjd: float
    position_km: Array
    kind: str = ""
    """Its shape's entry in the legend."""
    ink: Ink = "text"
    shape: MarkerShape = "diamond"
    labelled: bool = False


@dataclass(frozen=True, eq=False)
class Cloud:
    """Up to 100,000 points on conics about the scene's centre."""

    name: str
    states: Array
    """Position and velocity, a row for each point."""
    epoch_mjd: Array | float
    mu_km3_s2: float
    ink: Ink = "muted"
    names: Sequence[str] = ()
    _latest_km: dict[float, Array] = field(default_factory=dict, init=False)

    def at(self, mjd: float) -> Array:
        """The last answer is kept, for turning the view and picking."""
        if (positions_km := self._latest_km.get(mjd)) is None:
            seconds = (mjd - self.epoch_mjd) * np.full(len(self.states), DAY_S)
            states = np.ascontiguousarray(self.states, dtype=float)
            positions_km = _propagate_each(states, seconds, float(self.mu_km3_s2))[:, :3]
            self._latest_km.clear()
            self._latest_km[mjd] = positions_km
        return positions_km


@dataclass(frozen=True, eq=False)
class Triangles:
    """For `api.plot` and the VTK export. In the window, a study's overlay shows its own."""

    name: str
    corners_km: Array
    """Shape (n, 3, 3)."""
    mjd: Array
    ink: Ink = "accent"
    values: Mapping[str, Array] = field(default_factory=dict)
    """A number for each, by a name that carries its unit."""


@kernel
def _propagate_each(states: Array, seconds: Array, mu: float) -> Array:
    out = np.empty((len(states), 6))
    for row in range(len(states)):
        propagate_into(states[row], seconds[row], mu, out[row])
    return out


@dataclass(frozen=True, eq=False)
class Scene:
    start_mjd: float
    end_mjd: float
    bodies: tuple[SceneBody, ...] = ()
    paths: tuple[ScenePath, ...] = ()
    markers: tuple[Marker, ...] = ()
    clouds: tuple[Cloud, ...] = ()
    frame: str = "J2000 ecliptic"
    reach_km: float | None = None
    """The radius of the grid and of the overview; by default, enough for all but the ghosts."""
    view_deg: tuple[float, float] = (-60.0, 30.0)
    """The overview's azimuth and elevation."""
    focus: str = ""
    """The body that the view opens on and follows; by default it opens on the overview."""
    sun_direction: Array | None = None
    """Without it, bodies are lit by the scene's star or else from the viewer."""
    line_names: tuple[str, str] = ("", "")
    """What solid and dashed lines stand for."""
    trail_days: float | None = None
    """By default, a share of the scene's time."""
    caption: str = ""
    """A warning across the top."""
    triangles: tuple[Triangles, ...] = ()

    @cached_property
    def radius_km(self) -> float:
        if self.reach_km:
            return self.reach_km
        reaches_km = [body.motion.reach_km + body.radius_km for body in self.bodies]
        reaches_km += [body.orbit.reach_km for body in self.bodies if body.orbit]
        reaches_km += [path.motion.reach_km for path in self.paths if path.weight != "ghost"]
        reaches_km += [float(np.linalg.norm(marker.position_km)) for marker in self.markers]
        for cloud in self.clouds:
            if len(cloud.states):  # a few comets must not shrink the rest to a speck
                reaches_km.append(np.percentile(np.linalg.norm(cloud.states[:, :3], axis=1), 95))
        return float(max(reaches_km, default=0.0)) or 1.0

    def light_at(self, position_km: Array, mjd: float) -> Array | None:
        """The direction of the Sun from there, of any length."""
        star = next((body for body in self.bodies if body.look == "star"), None)
        if self.sun_direction is not None or star is None:
            return self.sun_direction
        towards_km = star.motion.at(mjd) - position_km
        return towards_km if towards_km.any() else None
