"""Choosing dates along a flight or an orbit that are close enough to interpolate between."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Mask
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.scene import Motion

StatesAt = Callable[[Array], Array]
"""From n dates to n rows, each of which starts with a position in km."""

_SHORTEST_STEP_DAYS = 1e-9
"""Ends the halving at a jump. It is a hundred times the rounding of an MJD."""
_MAX_TURN_RAD = np.radians(2)
"""A chord then strays by 0.015% of the radius, and the cubic by 4e-9: 600 m at 1 AU."""
_MAX_STEP_SHARE = 0.25
"""Of the distance from the centre: a hyperbola hardly turns, but it does slow down."""
_MAX_DRAWN_SAMPLES = 100_000


class Samples(NamedTuple):
    mjd: Array
    states: Array
    fine_enough: bool
    """False if the limit on their number ended the halving."""


def halve_steps(
    states_at: StatesAt,
    mjd: Array,
    too_long: Callable[[Array, Array], Mask],
    max_samples: int,
    states: Array | None = None,
) -> Samples:
    """Halves each step that `too_long(mjd, states)` marks. Give the `states` if they are known."""
    states = states_at(mjd) if states is None else states
    while True:
        long = np.flatnonzero(too_long(mjd, states) & (np.diff(mjd) > _SHORTEST_STEP_DAYS))
        if not len(long) or len(mjd) + len(long) > max_samples:
            return Samples(mjd, states, not len(long))
        middles = (mjd[long] + mjd[long + 1]) / 2
        mjd = np.insert(mjd, long + 1, middles)
        states = np.insert(states, long + 1, states_at(middles), axis=0)


def sample_motion(
    states_at: StatesAt, start_mjd: float, end_mjd: float, repeats: bool = False
) -> Motion:
    """A smooth arc for a scene, from positions and velocities. Past 500 turns it gets coarser."""
    first_mjd = np.linspace(start_mjd, end_mjd, 17)
    mjd, states, _ = halve_steps(states_at, first_mjd, _too_long_to_draw, _MAX_DRAWN_SAMPLES)
    return Motion(mjd, states[:, :3], states[:, 3:6], repeats)


def _too_long_to_draw(mjd: Array, states: Array) -> Mask:
    """Compares the chord with the velocity at each end, so a whole turn cannot pass for none."""
    mean_km_s = np.diff(states[:, :3], axis=0) / np.maximum(np.diff(mjd) * DAY_S, 1e-12)[:, None]
    ends_km_s = np.stack([states[:-1, 3:6], states[1:, 3:6]])
    changes_km_s = np.linalg.norm(ends_km_s - mean_km_s, axis=2).sum(axis=0)
    turns = changes_km_s > _MAX_TURN_RAD * np.linalg.norm(ends_km_s, axis=2).max(axis=0)
    ranges_km = np.linalg.norm(states[:, :3], axis=1)
    return turns | (np.abs(np.diff(ranges_km)) > _MAX_STEP_SHARE * ranges_km[:-1])
