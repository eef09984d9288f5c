"""Transfers in a fixed time, solved by shooting.

Under a wide barrier the problem is nearly linear in the costates. From its solution, a homotopy
narrows the barrier towards the fuel-optimal, on-or-off thrust.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import optimize

from gtoc8gui.astro.elements import eccentricity_vector, semi_major_axis_km
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.indirect.shooting import (
    COSTATES,
    TIME_S,
    ShootingProblem,
    shoot,
)

WIDEST_BARRIER = 1.0

# Chosen by trial on the official rules.
_ROUGH, _EXACT = 1e-6, 1e-11
"""The misses that are accepted along the homotopy, and at its end."""
_MAX_FLIGHTS, _MAX_SETBACKS = 150, 5
_BOLDEST_FACTOR, _AFTER_SUCCESS, _AFTER_SETBACK = 0.25, 1.5, 0.35
"""The least factor on the barrier in one stride, and the powers by which the factor adapts."""
_DRAWS_PER_GUESS = 15
_FEWEST_SEGMENTS, _SHORTEST_SEGMENT_DEG = 8, 0.3
"""Steering needs a few segments however short the arc, but a solution file must list them."""
_SATURATED = 1e3
"""Costates grow past this only when full thrust all the way is not enough."""


@dataclass(frozen=True, eq=False)
class Gate:
    """Eq. 15: at an inner node the spacecraft is on the plane `position . normal = distance_km`."""

    node: int
    normal: Array
    distance_km: float


@dataclass(frozen=True, eq=False)
class FixedTimeTransfer:
    """From a state (with mass) to a position and velocity, with thrust held between the epochs.

    Gates, in order of node, make it the multi-point problem. With `free_phase` any place on the
    target's orbit will do.
    """

    rules: Rules
    start: Array
    epochs_mjd: Array
    target: Array
    gates: tuple[Gate, ...] = ()
    free_phase: bool = False
    throttle: float = 1.0


@dataclass(frozen=True, eq=False)
class Costates:
    """The unknowns at the start, and the barrier that they go with."""

    values: Array
    barrier: float = WIDEST_BARRIER


@dataclass(frozen=True, eq=False)
class Extremal:
    trajectory: Trajectory
    costates: Costates
    """A good guess for a transfer like this one."""


class _Settled(Exception):
    """Ends MINPACK's iterations, which cannot be told to stop at a given miss."""


class _Shooter:
    def __init__(self, transfer: FixedTimeTransfer) -> None:
        rules, gates = transfer.rules, transfer.gates
        self._problem = ShootingProblem(
            start=np.array(transfer.start),
            seconds=np.diff(transfer.epochs_mjd) * DAY_S,
            target=np.array(transfer.target[:6]),
            free_phase=transfer.free_phase,
            gate_nodes=np.array([gate.node for gate in gates], dtype=np.int64),
            gate_normals=np.array([gate.normal for gate in gates]).reshape(-1, 3),
            gate_distances_km=np.array([gate.distance_km for gate in gates], dtype=float),
            thrust_n=transfer.throttle * rules.max_thrust_n * margins.INDIRECT_THRUST,
            max_range_km=rules.max_range_km,
            mu=rules.earth_mu_km3_s2,
            exhaust_km_s=rules.exhaust_km_s,
        )

    def thrusts_n(self, costates: Array, barrier: float) -> Array:
        return shoot(costates[None], barrier, self._problem)[1]

    def misses(self, costates: Array, barrier: float) -> Array:
        return shoot(costates[None], barrier, self._problem)[0][0]

    def root(self, costates: Array, barrier: float, tolerance: float) -> Array | None:
        """Costates that miss by less than `tolerance`, by Powell's hybrid method, or None."""

        def misses(trial: Array) -> Array:
            found = self.misses(trial, barrier)
            if math.hypot(*found) < tolerance:
                raise _Settled(trial.copy())
            if np.abs(trial).max() > _SATURATED:
                raise _Settled(None)
            return found if math.isfinite(found.sum()) else np.full_like(found, _SATURATED)

        def slopes(trial: Array) -> Array:
            nudge = 1e-7 * max(np.abs(trial).max(), barrier)
            trials = trial + nudge * np.eye(len(trial) + 1, len(trial))
            found = shoot(trials, barrier, self._problem)[0]
            return (found[:-1] - found[-1]).T / nudge

        options = {"xtol": 0.0, "maxfev": _MAX_FLIGHTS, "factor": 0.5}
        try:
            optimize.root(misses, costates, jac=slopes, options=options)
        except _Settled as settled:
            return settled.args[0]
        return None

    def sharpen(self, costates: Array, barrier: float, narrowest: float) -> tuple[Array, float]:
        """Narrow the barrier as far towards `narrowest` as converges, in strides that adapt."""
        factor, setbacks = _BOLDEST_FACTOR, 0
        while barrier > narrowest and setbacks < _MAX_SETBACKS:
            narrower = max(factor * barrier, narrowest)
            found = self.root(costates, narrower, _ROUGH)
            if found is None:
                factor, setbacks = (narrower / barrier) ** _AFTER_SETBACK, setbacks + 1
            else:
                costates, barrier, factor = (
                    found,
                    narrower,
                    max(factor**_AFTER_SUCCESS, _BOLDEST_FACTOR),
                )
        return costates, barrier


def solve_transfer(
    transfer: FixedTimeTransfer, barrier: float = 0.01, guess: Costates | None = None
) -> Extremal | None:
    """The transfer that uses least propellant, or None if it is out of reach or was not found.

    `barrier` is the last epsilon of Eq. 5. A transfer near a coast needs no guess; for one of
    several revolutions, try `random_guesses` in turn.
    """
    shooter = _Shooter(transfer)
    guess = guess or Costates(np.zeros(COSTATES + len(transfer.gates)))
    rough = shooter.root(guess.values, guess.barrier, _ROUGH)
    if rough is None:
        return None
    sharp, barrier = shooter.sharpen(rough, guess.barrier, barrier)
    costates = shooter.root(sharp, barrier, _EXACT)
    if costates is None:
        return None
    thrusts_n = shooter.thrusts_n(costates, barrier)
    trajectory = Trajectory(transfer.rules, transfer.start, transfer.epochs_mjd, thrusts_n)
    return Extremal(trajectory, Costates(costates, barrier))


def random_guesses(
    transfer: FixedTimeTransfer, random: np.random.Generator, count: int
) -> list[Costates]:
    """The best of many random costates, for a transfer too far from a coast to start from zero.

    They are drawn among the gradients of the orbit's size and shape, which are the costates that a
    coast carries along unchanged. The transfer has no gates.
    """
    start, mu = transfer.start[:6], transfer.rules.earth_mu_km3_s2

    def size_and_shape(state: Array) -> Array:
        return np.append(eccentricity_vector(state, mu), math.log(semi_major_axis_km(state, mu)))

    nudges = np.diag([1e-6 * TIME_S] * 3 + [1e-6] * 3)
    gradients = np.array([size_and_shape(start + each) - size_and_shape(start) for each in nudges])
    gradients /= np.linalg.norm(gradients[3:], axis=0).max()
    draws = _DRAWS_PER_GUESS * count
    weights = random.normal(size=(draws, 4)) * np.exp(random.uniform(0, 3, (draws, 1)))
    trials = np.column_stack([weights @ gradients.T, np.zeros(draws)])
    shooter = _Shooter(transfer)
    misses = [math.hypot(*shooter.misses(trial, WIDEST_BARRIER)[:5]) for trial in trials]
    return [Costates(trials[place]) for place in np.argsort(misses)[:count]]


def within_limits(trajectory: Trajectory) -> bool:
    """Whether mass and range, which the method does not strictly bound, turned out legal."""
    rules, states = trajectory.rules, trajectory.arriving_states
    ranges_km = np.linalg.norm(states[:, :3], axis=1)
    return bool(
        states[-1, MASS] >= rules.min_mass_kg
        and ranges_km.min() >= margins.INDIRECT_MIN_RANGE * rules.min_range_km
        and ranges_km.max() <= margins.INDIRECT_MAX_RANGE * rules.max_range_km
    )


class AngleGrid:
    """Epochs that cut a flight near a guide into segments of equal angle as seen from Earth."""

    def __init__(self, guide: Trajectory, step_deg: float = 3.0) -> None:
        self._step_deg = step_deg
        self._mjd = np.linspace(
            guide.start_mjd, guide.end_mjd, math.ceil(8 * (guide.end_mjd - guide.start_mjd)) + 1
        )
        positions = guide.states_at(self._mjd)[:, :3]
        sines = np.linalg.norm(np.cross(positions[:-1], positions[1:]), axis=1)
        turns_rad = np.arctan2(sines, np.sum(positions[:-1] * positions[1:], axis=1))
        self._swept_deg = np.degrees(np.append(0.0, np.cumsum(turns_rad)))

    def epochs_mjd(self, start_mjd: float, end_mjd: float) -> Array:
        first_deg, last_deg = np.interp([start_mjd, end_mjd], self._mjd, self._swept_deg)
        span_deg = last_deg - first_deg
        fewest = min(_FEWEST_SEGMENTS, int(span_deg / _SHORTEST_SEGMENT_DEG))
        count = max(math.ceil(span_deg / self._step_deg), fewest, 1)
        inner_deg = np.linspace(first_deg, last_deg, count + 1)[1:-1]
        return np.array([start_mjd, *np.interp(inner_deg, self._swept_deg, self._mjd), end_mjd])
