"""From a flown schedule to a mission, with its phases and a word on the method."""

from dataclasses import replace

import numpy as np

from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.corrections import FlownSchedule
from gtoc8gui.studies.telescope.search.strategies.tsinghua.reachable import ReachableOpportunities
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings


def mission_of(
    run: TelescopeRun,
    stages: TsinghuaSettings,
    reachable: ReachableOpportunities,
    flown: FlownSchedule,
) -> Mission:
    table, nominal = reachable.table, reachable.nominal
    observations = [
        Observation(float(table.mjd[place]), int(run.catalogue.ids[table.sources[place]]))
        for place in flown.schedule
    ]
    end_mjd = observations[-1].mjd if observations else nominal.end_mjd
    phases = [
        replace(phase, end_mjd=min(phase.end_mjd, end_mjd))
        for phase in nominal.phases
        if phase.start_mjd < min(phase.end_mjd, end_mjd)
    ]
    method = (
        "After Tsinghua University's GTOC8 paper. Moon flybys leave two spacecraft mirrored in the "
        "ecliptic and the third in it, so that the triangle's normal sweeps along the ecliptic. On "
        f"nominal trajectories at {stages.nominal_throttle:.0%} of full thrust they reach opposite "
        "sides of large circles, and the pair rises in inclination, first to "
        f"{stages.middle_inclination_deg:.1f} deg and then towards "
        f"{stages.final_inclination_deg:.1f} deg. Branch-and-prune chose among the sources near "
        "the normal's track, and the indirect method with a logarithmic barrier flew the least "
        "deviations that point at them exactly."
    )
    trajectories = (_end_at(trajectory, end_mjd) for trajectory in flown.trajectories)
    return run.mission(trajectories, observations, phases, method)


def _end_at(trajectory: Trajectory, mjd: float) -> Trajectory:
    """A segment under thrust is flown to its end, since a part might be too short to list."""
    if trajectory.thrusts_at(np.array([mjd])).any():
        mjd = float(trajectory.epochs_mjd[np.searchsorted(trajectory.epochs_mjd, mjd)])
    return trajectory.until(mjd)
