"""The telescope's scene: the Earth, the Moon and each spacecraft's flight with its flybys."""

from dataclasses import dataclass, replace

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.astro.sky import ECLIPTIC_TO_EQUATORIAL
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.core.sampling import halve_steps, sample_motion
from gtoc8gui.core.scene import Attitude, Marker, Motion, Scene, SceneBody, ScenePath, Triangles
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory

EARTH_LEAST_PX = 15.0
COAST_SHARE = 0.01
"""Optimisers leave specks of thrust; less than this share of the limit is drawn as a coast."""
_EVEN_SAMPLES, _MAX_SAMPLES = 1000, 20_000
_MAX_STEP_RAD = np.radians(15)
_MAX_SAG_KM = 250.0
_TRAIL_DAYS = 40.0


@dataclass(frozen=True, eq=False, kw_only=True)
class FlownMotion(Motion):
    """One spacecraft. Between its samples it is flown, so the triangle's corners are exact."""

    trajectory: Trajectory
    mass_kg: Array
    thrust_n: Array
    """From each date to the next."""
    thrusting: Mask
    flybys_mjd: Array
    flybys_km: Array

    def at(self, mjd: Array | float) -> Array:
        """A sampled date needs no kernel, so the first picture does not wait for numba."""
        if np.ndim(mjd) == 0:
            sample = min(int(np.searchsorted(self.mjd, mjd)), len(self.mjd) - 1)
            if self.mjd[sample] == mjd:
                return self.position_km[sample]
        return np.nan_to_num(self.trajectory.states_at(mjd)[..., :3])

    def between(self, start_mjd: float, end_mjd: float) -> "FlownMotion":
        """The samples that cover those dates; at least two."""
        first = min(
            max(int(np.searchsorted(self.mjd, start_mjd, "right")) - 1, 0), len(self.mjd) - 2
        )
        kept = slice(first, max(int(np.searchsorted(self.mjd, end_mjd)) + 1, first + 2))
        return replace(
            self,
            mjd=self.mjd[kept],
            position_km=self.position_km[kept],
            mass_kg=self.mass_kg[kept],
            thrust_n=self.thrust_n[kept],
            thrusting=self.thrusting[kept],
        )


def drawn_dates(mission: Mission) -> tuple[float, float, Array]:
    """The start, the end, and the dates of the observations. It scores them, so no view has to."""
    observed_mjd = np.array([item.mjd for item in mission.scored])
    return mission.start_mjd, max(mission.end_mjd, mission.start_mjd + 1), observed_mjd


def mission_scene(mission: Mission) -> Scene:
    dates = drawn_dates(mission)
    flights = tuple(sample_flight(trajectory, *dates) for trajectory in mission.trajectories)
    scene = scene_of(flights, moon_motion(mission.rules), *dates[:2])
    factors = sorted({item.factor for item in mission.scored})
    return replace(scene, triangles=tuple(_triangles(mission, factor) for factor in factors))


def _triangles(mission: Mission, factor: int) -> Triangles:
    items = [item for item in mission.scored if item.factor == factor]
    return Triangles(
        f"P = {factor}",
        np.array([item.corners_km for item in items]),
        np.array([item.mjd for item in items]),
        LIGHT.factor(factor),
        {
            key: np.array([getattr(item, key) for item in items])
            for key in ("source_id", "height_km", "score_km")
        },
    )


def scene_of(
    flights: tuple[FlownMotion, ...],
    moon: Motion,
    start_mjd: float,
    end_mjd: float,
    sketch: str = "",
) -> Scene:
    """`sketch` names the sketch, if these flights are not a mission's."""
    rules = flights[0].trajectory.rules
    earth = SceneBody(
        "Earth",
        rules.earth_radius_km,
        ink="accent",
        least_px=EARTH_LEAST_PX,
        look="earth",
        attitude=Attitude(ECLIPTIC_TO_EQUATORIAL),
        labelled=False,
    )
    return Scene(
        start_mjd,
        end_mjd,
        bodies=(earth, SceneBody("Moon", rules.moon_radius_km, moon, orbit=moon)),
        paths=tuple(
            ScenePath(
                f"Spacecraft {index + 1}",
                flight,
                ink=index,
                solid=flight.thrusting,
                weight="bold" if sketch else "faint",
                craft=str(index + 1),
            )
            for index, flight in enumerate(flights)
        ),
        markers=tuple(
            Marker(f"Flyby of spacecraft {index + 1}", float(mjd), position_km, "flyby", index)
            for index, flight in enumerate(flights)
            for mjd, position_km in zip(flight.flybys_mjd, flight.flybys_km, strict=True)
        ),
        reach_km=rules.max_range_km,
        view_deg=(rules.moon_node_deg + 50, 20.0),
        line_names=("thrust", "coast"),
        trail_days=_TRAIL_DAYS,
        caption=f"{sketch}: a sketch, not the mission" if sketch else "",
    )


def moon_motion(rules: Rules) -> Motion:
    month_mjd = rules.epoch_mjd, rules.epoch_mjd + world.moon_period_days(rules)
    return sample_motion(lambda mjd: world.moon_states(rules, mjd), *month_mjd, repeats=True)


def sample_flight(
    trajectory: Trajectory, start_mjd: float, end_mjd: float, exact_mjd: Array | tuple[()] = ()
) -> FlownMotion:
    """The samples include `exact_mjd`, every flyby, and each start and end of thrust."""
    least_n = COAST_SHARE * trajectory.rules.max_thrust_n
    powered = np.linalg.norm(trajectory.thrusts_n, axis=1) > least_n
    switches = trajectory.epochs_mjd[np.diff(powered, prepend=False, append=False)]
    flybys_mjd = np.array(trajectory.jump_epochs_mjd("flyby"))
    dates = np.union1d(np.linspace(start_mjd, end_mjd, _EVEN_SAMPLES), exact_mjd)
    events = np.concatenate([switches[:_MAX_SAMPLES], flybys_mjd]).clip(dates[0], dates[-1])

    def states_at(mjd: Array) -> Array:
        return np.nan_to_num(trajectory.states_at(mjd))

    mjd, states, _ = halve_steps(states_at, np.union1d(dates, events), _strays, _MAX_SAMPLES)
    thrust_n = np.linalg.norm(trajectory.thrusts_at(mjd), axis=1)
    return FlownMotion(
        mjd,
        states[:, :3],
        trajectory=trajectory,
        mass_kg=states[:, 6],
        thrust_n=thrust_n,
        thrusting=thrust_n > least_n,
        flybys_mjd=flybys_mjd,
        flybys_km=states_at(flybys_mjd)[:, :3],
    )


def _strays(mjd: Array, states: Array) -> Mask:
    """Whether each chord strays from an arc about the Earth."""
    before, after = states[:-1, :3], states[1:, :3]
    across = np.linalg.norm(np.cross(before, after), axis=1)
    angles = np.arctan2(across, np.sum(before * after, axis=1))
    sags_km = np.linalg.norm(before, axis=1) * angles**2 / 8
    return (angles > _MAX_STEP_RAD) | (sags_km > _MAX_SAG_KM)
