"""Trajectories sampled once, off the window's thread, so that views only have to draw them."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission, corners_km
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.verify.judge import verify_mission
from gtoc8gui.studies.telescope.verify.verdict import Verdict

_COAST_SHARE = 0.01
"""Optimisers leave specks of thrust; less than this share of the limit is drawn as a coast."""
_MAX_SAMPLES = 20_000
_MAX_STEP_RAD = np.radians(15)
_MAX_SAG_KM = 250.0


@dataclass(frozen=True, eq=False)
class Path:
    """One spacecraft, at dates close enough to join with straight lines."""

    mjd: Array
    position_km: Array
    mass_kg: Array
    thrust_n: Array
    """From each date to the next."""
    thrusting: NDArray[np.bool_]
    flybys_mjd: Array
    flybys_km: Array


@dataclass(frozen=True, eq=False)
class Track:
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
    paths: tuple[Path, ...]
    track: Track | None
    """None for a sketch of one spacecraft."""
    moon_orbit_km: Array
    """At even steps through one month from the start, close enough to interpolate."""
    caption: str = ""
    reachable_rows: Indices = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    _latest_km: dict[float, Array] = field(default_factory=dict, init=False)

    def positions_km(self, mjd: float) -> Array:
        """Several views ask in each frame, so the last answer is kept."""
        if mjd not in self._latest_km:
            self._latest_km.clear()
            self._latest_km[mjd] = np.array(
                [self._position_km(index, mjd) for index in range(len(self.paths))]
            )
        return self._latest_km[mjd]

    def _position_km(self, index: int, mjd: float) -> Array:
        """A sampled date needs no kernel, so the first picture does not wait for numba."""
        path = self.paths[index]
        sample = min(int(np.searchsorted(path.mjd, mjd)), len(path.mjd) - 1)
        if path.mjd[sample] == mjd:
            return path.position_km[sample]
        return np.nan_to_num(self.trajectories[index].states_at(mjd)[:3])

    def moon_km(self, mjd: float) -> Array:
        steps = len(self.moon_orbit_km) - 1
        step, share = divmod(steps * (mjd - self.start_mjd) / world.moon_period_days(self.rules), 1)
        before, after = self.moon_orbit_km[int(step) % steps :][:2]
        return before + share * (after - before)


@dataclass(frozen=True, eq=False)
class Shown:
    """A mission with all that the views need of it."""

    title: str
    mission: Mission
    verdict: Verdict
    picture: Picture
    unpolished_score_km: float | None = None


def shown_of(
    title: str,
    mission: Mission,
    verdict: Verdict | None = None,
    unpolished_score_km: float | None = None,
) -> Shown:
    """Give `verdict` for an imported solution, which is judged by its own lines."""
    observed_mjd = np.array([item.mjd for item in mission.scored])
    span_mjd = mission.start_mjd, max(mission.end_mjd, mission.start_mjd + 1)
    picture = picture_of(mission.trajectories, *span_mjd, observed_mjd)
    return Shown(title, mission, verdict or verify_mission(mission), picture, unpolished_score_km)


def picture_of(
    trajectories: tuple[Trajectory, ...],
    start_mjd: float,
    end_mjd: float,
    exact_mjd: Array | tuple[()] = (),
) -> Picture:
    """The track passes exactly through the dates in `exact_mjd`."""
    rules = trajectories[0].rules
    dates = np.union1d(np.linspace(start_mjd, end_mjd, 1000), exact_mjd)
    paths = tuple(_path(trajectory, dates) for trajectory in trajectories)
    track = None
    if len(trajectories) == 3:
        track = _track(trajectories, np.union1d(np.linspace(start_mjd, end_mjd, 7993), exact_mjd))
    month_days = world.moon_period_days(rules)
    moon_orbit_km = world.moon_states(rules, start_mjd + np.linspace(0, month_days, 721))[:, :3]
    return Picture(rules, trajectories, start_mjd, end_mjd, paths, track, moon_orbit_km)


def _track(trajectories: tuple[Trajectory, ...], mjd: Array) -> Track:
    corners = np.nan_to_num(corners_km(trajectories, mjd))
    return Track(mjd, triangle.normals(corners), triangle.heights_km(corners))


def _path(trajectory: Trajectory, dates: Array) -> Path:
    least_n = _COAST_SHARE * trajectory.rules.max_thrust_n
    powered = np.linalg.norm(trajectory.thrusts_n, axis=1) > least_n
    switches = trajectory.epochs_mjd[np.diff(powered, prepend=False, append=False)]
    flybys_mjd = np.array(trajectory.jump_epochs_mjd("flyby"))
    events = np.concatenate([switches[:_MAX_SAMPLES], flybys_mjd])
    mjd, states = _refined(trajectory, np.union1d(dates, events.clip(dates[0], dates[-1])))
    thrust_n = np.linalg.norm(trajectory.thrusts_at(mjd), axis=1)
    flybys_km = np.nan_to_num(trajectory.states_at(flybys_mjd)[:, :3])
    return Path(
        mjd, states[:, :3], states[:, 6], thrust_n, thrust_n > least_n, flybys_mjd, flybys_km
    )


def _refined(trajectory: Trajectory, mjd: Array) -> tuple[Array, Array]:
    """Halve every step whose chord strays from the curve; perigee passes need ten rounds."""
    states = np.nan_to_num(trajectory.states_at(mjd))
    for _ in range(12):
        before, after = states[:-1, :3], states[1:, :3]
        across = np.linalg.norm(np.cross(before, after), axis=1)
        angles = np.arctan2(across, np.sum(before * after, axis=1))
        sags_km = np.linalg.norm(before, axis=1) * angles**2 / 8
        coarse = np.flatnonzero((angles > _MAX_STEP_RAD) | (sags_km > _MAX_SAG_KM))
        if not len(coarse) or len(mjd) + len(coarse) > _MAX_SAMPLES:
            break
        middles = (mjd[coarse] + mjd[coarse + 1]) / 2
        mjd = np.insert(mjd, coarse + 1, middles)
        states = np.insert(states, coarse + 1, np.nan_to_num(trajectory.states_at(middles)), axis=0)
    return mjd, states
