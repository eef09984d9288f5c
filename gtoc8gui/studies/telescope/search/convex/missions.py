"""Between missions and plans."""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.vectors import cross, dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.rules import Conventions
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, close
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable, rungs_from_heights
from gtoc8gui.studies.telescope.search.convex.transcription import (
    own_step_deg,
    trajectory_of,
    transcribe,
)

# Chosen by trial on the official rules.
_FINEST_STEP_DEG, _COARSEST_STEP_DEG = 15.0, 24.0
_LEAST_RUN_OUT_DAYS, _MOST_RUN_OUT_DAYS = 0.5, 10
"""How far a track goes on past the last observation."""

_SHORTEST_SEGMENT = 1.5
"""In the least angles that a solution file allows between lines."""


def timetable_of(mission: Mission, leniency: float = 1.0) -> Timetable:
    """A leniency under 1 also claims the factors P that the heights miss by no more than that."""
    catalogue = mission.catalogue
    days = np.array([item.mjd - mission.rules.epoch_mjd for item in mission.observations])
    sources = np.array([catalogue.row(item.source_id) for item in mission.observations])
    heights = np.array([item.height_km for item in mission.scored])
    rungs = rungs_from_heights(sources, heights, max(leniency * mission.rules.repeat_ratio, 1.0))
    return Timetable(catalogue, days, sources, rungs)


def free_from_mjd(trajectory: Trajectory, end_mjd: float, kept: int = 0) -> float | None:
    """A spacecraft's first flyby, if any: the long spiral before it is best left alone.

    So are the `kept` resonances after it, which the user chose.
    """
    flybys_mjd = [mjd for mjd in trajectory.jump_epochs_mjd("flyby") if mjd < end_mjd]
    return max(flybys_mjd[: kept + 1], default=None)


def fitting_step_deg(trajectory: Trajectory, start_mjd: float | None) -> float:
    """That of the trajectory's own grid after a date, as far as that is quick to solve."""
    own_deg = own_step_deg(trajectory, start_mjd or 0.0)
    return min(max(own_deg, _FINEST_STEP_DEG), _COARSEST_STEP_DEG)


def run_out_mjd(trajectory: Trajectory, end_mjd: float) -> float:
    """The last node of our own grids lies past the last observation, and is worth keeping."""
    return max(end_mjd + _LEAST_RUN_OUT_DAYS, min(trajectory.end_mjd, end_mjd + _MOST_RUN_OUT_DAYS))


def plan_of(
    mission: Mission, timetable: Timetable, step_deg: float | None = None, from_launch: bool = False
) -> Plan:
    """Without `step_deg` the grid follows the mission's own."""
    end_mjd = mission.rules.epoch_mjd + timetable.days[-1]
    kept = len(mission.scenario.flyby.resonances) if mission.scenario.flyby else 0
    tracks = []
    for trajectory in mission.trajectories:
        start_mjd = None if from_launch else free_from_mjd(trajectory, end_mjd, kept)
        grid_deg = step_deg or fitting_step_deg(trajectory, start_mjd)
        tracks.append(transcribe(trajectory, start_mjd, run_out_mjd(trajectory, end_mjd), grid_deg))
    return Plan(mission.rules, tuple(tracks), timetable)


def trim(trajectory: Trajectory, end_mjd: float) -> Trajectory:
    """Ended at a date, or just after it if the last thrust segment would be too short to list."""
    node = int(np.searchsorted(trajectory.epochs_mjd, end_mjd)) - 1
    state = trajectory.leaving_states[node]
    least_rad = _SHORTEST_SEGMENT * math.radians(Conventions().min_line_angle_deg)
    least_days = least_rad * dot(state, state) / norm(cross(state, state[3:])) / DAY_S
    return trajectory.until(max(end_mjd, trajectory.epochs_mjd[node] + least_days))


def mission_of(plan: Plan, like: Mission) -> Mission:
    """Close and fly a feasible plan. All but trajectories and observations comes from `like`."""
    plan = close(plan)
    timetable = plan.timetable
    assert timetable
    dates = (plan.rules.epoch_mjd + timetable.days).tolist()
    source_ids = timetable.catalogue.ids[timetable.sources].tolist()
    trajectories = tuple(trim(trajectory_of(plan.rules, track), dates[-1]) for track in plan.tracks)
    return replace(
        like, trajectories=trajectories, observations=tuple(map(Observation, dates, source_ids))
    )
