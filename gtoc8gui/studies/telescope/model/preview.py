"""What a search shows of a mission that it is still working on."""

from dataclasses import dataclass

from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.trajectory import Trajectory


@dataclass(frozen=True, eq=False)
class MissionPreview:
    """Only for looking at: its flights may have gaps, and its triangles may miss their sources.

    It leaves out the scenario and the catalogue, which the watcher has.
    """

    trajectories: tuple[Trajectory, ...]
    observations: tuple[Observation, ...] = ()
    chosen_ids: tuple[int, ...] = ()
    """Sources that the search means to observe, whether or not they have dates yet."""
