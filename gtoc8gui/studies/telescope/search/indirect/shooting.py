"""The shooting function: from costates at the start to how far a flight misses its conditions.

Thrust follows Pontryagin's law, but is held over each segment at its value in the middle, and the
state is flown by the kernel that replays missions. A root is thus a trajectory as it stands.

The unknowns are the costates of position (per TIME_S), velocity and mass, then one multiplier for
each gate. They are scaled so that thrust switches where the velocity's costate has length 1.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.elements import eccentricity_vector
from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import cross, dot, norm, unit

TIME_S = 1e6
COSTATES = 7

_PHASE = 5
"""The place of the miss along the target's orbit."""

# Chosen by trial on the official rules.
_COSTATE_WEIGHT = 0.01
"""Makes a miss in the costates count about as much as the miss in the orbit that it causes."""
_WALL_SHARE, _WALL_STIFFNESS = 0.992, 20.0
"""Past this share of the maximum range, a penalty that stiffens as the barrier narrows."""


class ShootingProblem(NamedTuple):
    """A transfer as the kernel takes it. The gates are in order of node."""

    start: Array
    seconds: Array
    target: Array
    free_phase: bool
    gate_nodes: Indices
    gate_normals: Array
    gate_distances_km: Array
    thrust_n: float
    max_range_km: float
    mu: float
    exhaust_km_s: float


@kernel
def throttle(switching: float, barrier: float) -> float:
    """Eq. 7: the share of full thrust, which tends to on or off as the barrier tends to 0."""
    root = math.sqrt(switching**2 + 4 * barrier**2)
    if switching < 0:  # the same, without cancellation
        return (root - switching) / (root - switching + 2 * barrier)
    return 2 * barrier / (switching + 2 * barrier + root)


@kernel
def _pull_costates(
    costates: Array, state: Array, seconds: float, barrier: float, mu: float, max_range_km: float
) -> None:
    """The part of Eq. 9 that depends on position: the gravity gradient, and the wall."""
    range_km = norm(state)
    gain = seconds * TIME_S * mu / range_km**3
    radial = 3 * dot(state, costates[3:]) / range_km**2
    depth = max(range_km / max_range_km - _WALL_SHARE, 0.0)
    stiffness = _WALL_STIFFNESS * (1 / barrier - 1)
    push = stiffness * depth**2 / (depth + 1 - _WALL_SHARE) * seconds / (TIME_S * range_km)
    for axis in range(3):
        costates[axis] -= gain * (radial * state[axis] - costates[3 + axis]) + push * state[axis]


@kernel
def _drift_costates(costates: Array, seconds: float) -> None:
    for axis in range(3):
        costates[3 + axis] -= costates[axis] * seconds / TIME_S


@kernel
def _orbit_misses(state: Array, target: Array, mu: float, misses: Array) -> None:
    """Equinoctial elements in the target's own frame: nearly linear, and never singular there."""
    momentum, wanted = cross(state, state[3:]), cross(target, target[3:])
    outward = unit(target)
    along = unit(cross(wanted, outward))
    shape, wanted_shape = eccentricity_vector(state, mu), eccentricity_vector(target, mu)
    misses[0] = 2 * (norm(momentum) / norm(wanted) - 1)
    misses[1] = dot(shape, outward) - dot(wanted_shape, outward)
    misses[2] = dot(shape, along) - dot(wanted_shape, along)
    misses[3] = dot(momentum, outward) / norm(momentum)
    misses[4] = dot(momentum, along) / norm(momentum)
    misses[_PHASE] = math.atan2(dot(state, along), dot(state, outward))


@kernel
def shoot(trials: Array, barrier: float, problem: ShootingProblem) -> tuple[Array, Array]:
    """The misses of each row of unknowns, and the thrusts of the last row."""
    start, seconds, target, gates = (
        problem.start,
        problem.seconds,
        problem.target,
        problem.gate_nodes,
    )
    mu, max_range_km, exhaust_km_s = problem.mu, problem.max_range_km, problem.exhaust_km_s
    misses, thrusts = np.empty_like(trials), np.empty((len(seconds), 3))
    series = workspace()
    for trial in range(len(trials)):
        state, costates, gate = start.copy(), trials[trial].copy(), 0
        for node in range(len(seconds)):
            while gate < len(gates) and gates[gate] == node:
                normal, distance_km = problem.gate_normals[gate], problem.gate_distances_km[gate]
                misses[trial, COSTATES + gate] = (dot(state, normal) - distance_km) / norm(target)
                for axis in range(3):  # Eq. 16
                    costates[axis] += costates[COSTATES + gate] * normal[axis]
                gate += 1
            half, thrust, lightness = seconds[node] / 2, thrusts[node], start[MASS] / state[MASS]
            _pull_costates(costates, state, half, barrier, mu, max_range_km)
            _drift_costates(costates, half)
            # The barrier softens the direction too, which otherwise has no value at zero costates.
            primer = math.sqrt(dot(costates[3:], costates[3:]) + barrier**2)
            share = throttle(1 - costates[MASS] - lightness * primer, barrier)
            for axis in range(3):
                thrust[axis] = -problem.thrust_n * share * costates[3 + axis] / primer
            spent = KN_PER_N * seconds[node] / (exhaust_km_s * state[MASS])
            costates[MASS] += dot(costates[3:], thrust) * lightness * spent
            fly_in_place(state, thrust, seconds[node], mu, exhaust_km_s, series)
            _drift_costates(costates, half)
            _pull_costates(costates, state, half, barrier, mu, max_range_km)
        _orbit_misses(state, target, mu, misses[trial])
        if problem.free_phase:  # Eq. 12: sliding along the final orbit gains nothing
            falling = mu * dot(costates[3:], state) / norm(state) ** 3
            sliding = dot(costates, state[3:]) - TIME_S * falling
            misses[trial, _PHASE] = _COSTATE_WEIGHT * sliding / norm(target[3:])
        misses[trial, MASS] = _COSTATE_WEIGHT * costates[MASS]
    return misses, thrusts
