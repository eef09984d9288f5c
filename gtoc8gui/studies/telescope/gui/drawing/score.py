"""J through a mission, for plots."""

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.mission import Mission


def cumulative_score(mission: Mission) -> tuple[Array, Array]:
    """The corners of J's staircase: MJD, and J in million km."""
    dates = np.repeat([mission.start_mjd, *(item.mjd for item in mission.scored)], 2)[1:]
    totals = np.repeat(np.cumsum([0.0, *(item.score_km for item in mission.scored)]), 2)[:-1]
    return dates, totals / 1e6
