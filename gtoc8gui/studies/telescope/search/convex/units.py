"""The optimiser's units, which condition its programs well.

Lengths are in 100,000 km, times in days since the rules' epoch, and thrust in shares of the
maximum. Costs are in millions of km of J. A node is position, velocity and time.
"""

from collections.abc import Callable

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.stm import THRUST, fly_each_with_stm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

LENGTH_KM = 1e5
SPEED_KM_S = LENGTH_KM / DAY_S
STATE_SCALE = np.repeat([LENGTH_KM, SPEED_KM_S], 3)
COST_KM = 1e6

DAY, NODE_SIZE = 6, 7
"""A node has its time where a state has the mass."""

_NUDGE = 1e-6
_DERIVATIVE_DIGITS = 0.4
"""As a share of the states'. Newton's method needs no more to reach rounding error."""


def earth_mu(rules: Rules) -> float:
    return rules.earth_mu_km3_s2 * DAY_S**2 / LENGTH_KM**3


def nodes_from_states(rules: Rules, states: Array, mjd: Array | float) -> Array:
    days = np.asarray(mjd)[..., None] - rules.epoch_mjd
    return np.concatenate([states[..., :6] / STATE_SCALE, days], axis=-1)


def gravity(rules: Rules, nodes: Array) -> Array:
    positions = nodes[..., :3]
    return -earth_mu(rules) * positions / np.linalg.norm(positions, axis=-1, keepdims=True) ** 3


def fly_segments(
    rules: Rules, nodes: Array, masses_kg: Array, throttles: Array, days: Array
) -> tuple[Array, Array, Array]:
    """For each segment: the end state, its rate, and its 6 x 9 derivative by state and throttle."""
    full_thrust = rules.max_thrust_n * DAY_S**2 / LENGTH_KM
    ends, sensitivities = fly_each_with_stm(
        np.column_stack([nodes[:, :6], masses_kg]),
        np.ascontiguousarray(throttles * full_thrust),
        np.ascontiguousarray(days),
        earth_mu(rules),
        rules.exhaust_km_s / SPEED_KM_S,
        _DERIVATIVE_DIGITS,
    )
    accelerations = gravity(rules, ends) + KN_PER_N * full_thrust * throttles / ends[:, MASS:]
    derivatives = np.concatenate(
        [sensitivities[..., :6], full_thrust * sensitivities[..., THRUST:]], 2
    )
    return ends[:, :6], np.hstack([ends[:, 3:6], accelerations]), derivatives


def linearise(function: Callable[[Array], Array], point: Array) -> tuple[Array, Array]:
    """Value and Jacobian, by central differences, of a function that works on the last axis."""
    size = point.shape[-1]
    offsets = _NUDGE * np.vstack([np.zeros(size), np.eye(size), -np.eye(size)])
    values = function(point[..., None, :] + offsets)
    slopes = (values[..., 1 : size + 1, :] - values[..., size + 1 :, :]) / (2 * _NUDGE)
    return values[..., 0, :], np.swapaxes(slopes, -1, -2)
