"""How large a flight can be and still be listed and checked in seconds."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.trajectory import Trajectory

MAX_LINES = 250_000
"""In one trajectory file."""
MAX_SPAN_DAYS = 7305.0
"""From the first date of a trajectory to its last."""
MAX_OBSERVATIONS = 2000

_LINES_A_TURN = 400
MAX_REVOLUTIONS = MAX_LINES // _LINES_A_TURN
"""Under thrust, in one trajectory file."""


def lines_under_thrust(states: Array, days: Array, mu: float) -> float:
    """About how many lines list thrusting segments, from the period at the start of each."""
    with np.errstate(all="ignore"):
        distance_km, speed_km_s = np.linalg.norm(states[:, :6].reshape(-1, 2, 3), axis=2).T
        inverse_axis = np.maximum(2 / distance_km - speed_km_s**2 / mu, 0)
        turns = np.sqrt(mu * inverse_axis**3) * days * DAY_S / math.tau
        return float(np.nansum(np.maximum(np.rint(_LINES_A_TURN * turns), 1)))


def estimated_lines(trajectory: Trajectory) -> float:
    powered = trajectory.thrusts_n.any(axis=1)
    days = np.diff(trajectory.epochs_mjd)[powered]
    if days.sum() > MAX_SPAN_DAYS:
        return math.inf
    states = trajectory.leaving_states[:-1][powered]
    return lines_under_thrust(states, days, trajectory.rules.earth_mu_km3_s2)
