"""One mission beside another, which the views draw as a ghost."""

from dataclasses import dataclass

import numpy as np

from gtoc8gui.astro.jit import Mask
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.model.differences import Difference, differences
from gtoc8gui.studies.telescope.model.mission import Mission

_APART_KM = 50.0
"""A ghost that is nearer to the mission than this is not drawn."""


@dataclass(frozen=True, eq=False)
class Comparison:
    """`names` are what the ghost and the mission are called."""

    ghost: Mission
    ghost_picture: Picture
    mission: Mission
    picture: Picture
    names: tuple[str, str]
    differences: list[Difference]
    apart: tuple[Mask, ...]
    """For each of the ghost's paths, the samples at which the mission's is elsewhere."""

    @property
    def gain_km(self) -> float:
        return self.mission.score_km - self.ghost.score_km


def comparison_of(
    ghost: Mission,
    ghost_picture: Picture,
    mission: Mission,
    picture: Picture,
    names: tuple[str, str],
) -> Comparison:
    """It takes too long for the window's thread."""
    apart = tuple(
        (np.linalg.norm(path.at(old.mjd) - old.position_km, axis=1) > _APART_KM)
        | (old.mjd > picture.end_mjd)
        for old, path in zip(ghost_picture.paths, picture.paths, strict=True)
    )
    found = differences(ghost, mission)
    return Comparison(ghost, ghost_picture, mission, picture, names, found, apart)
