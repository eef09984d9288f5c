"""One spacecraft's controls, and the states that follow from them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, Self

import numpy as np

from gtoc8gui.astro import arcs
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules

JumpKind = Literal["impulse", "flyby", "restart"]

ANCHOR_REACH_KM, ANCHOR_REACH_KM_S = 1e-3, 1e-7
"""Far more than rounding can move a replay between two anchors, and far less than a rule allows."""


@dataclass(frozen=True, eq=False)
class Jump:
    """An instant change of state at a node, before the segment that starts there.

    `vector` is the change of velocity for an impulse and the outgoing velocity for a flyby. A
    restart sets the whole state: where an imported solution leaves our replay, or an edit ends.
    """

    kind: JumpKind
    node: int
    vector: Array

    def applied_to(self, state: Array, rules: Rules) -> Array:
        if self.kind == "restart":
            return self.vector.copy()
        if self.kind == "flyby":
            return np.concatenate([state[:3], self.vector, state[MASS:]])
        mass_kg = rules.mass_after_impulse_kg(state[MASS], float(np.linalg.norm(self.vector)))
        return np.concatenate([state[:3], state[3:6] + self.vector, [mass_kg]])


def within_reach(state: Array, anchor: Array) -> bool:
    miss = np.abs(state[:6] - anchor)
    return bool(miss[:3].max() <= ANCHOR_REACH_KM and miss[3:].max() <= ANCHOR_REACH_KM_S)


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Segments of constant thrust between nodes, with jumps at some nodes.

    A state is position (km), velocity (km/s) and mass (kg). `start_state` holds at the first epoch,
    before any jump. Epochs rise strictly, thrusts are one fewer, and jumps are in order of node.

    `anchors` are the position and velocity with which an earlier replay arrived at some nodes. A
    replay that comes within reach of one goes on from it, or else a chain of flybys would blow the
    last bit of a sine up to hundreds of kilometres. One that is out of reach counts for nothing.
    """

    rules: Rules
    start_state: Array
    epochs_mjd: Array
    thrusts_n: Array
    jumps: tuple[Jump, ...] = ()
    anchors: Mapping[int, Array] = field(default_factory=dict)

    @property
    def start_mjd(self) -> float:
        return float(self.epochs_mjd[0])

    @property
    def end_mjd(self) -> float:
        return float(self.epochs_mjd[-1])

    @cached_property
    def _replay(self) -> tuple[Array, Array]:
        rules, seconds = self.rules, np.diff(self.epochs_mjd) * DAY_S
        arriving = np.empty((len(self.epochs_mjd), 7))
        arriving[0] = self.start_state
        leaving = arriving.copy()
        breaks = sorted({0, len(seconds), *self.anchors, *(jump.node for jump in self.jumps)})
        jumps_at: dict[int, list[Jump]] = {node: [] for node in breaks}
        for jump in self.jumps:
            jumps_at[jump.node].append(jump)
        for first, last in zip(breaks, [*breaks[1:], breaks[-1]], strict=True):
            state = arriving[first]
            if first in self.anchors and within_reach(state, self.anchors[first]):
                state[:6] = self.anchors[first]
            for jump in jumps_at[first]:
                state = jump.applied_to(state, rules)
            thrusts = np.array(self.thrusts_n[first:last], order="C")
            leaving[first : last + 1] = arcs.fly_chain(
                state, thrusts, seconds[first:last], rules.earth_mu_km3_s2, rules.exhaust_km_s
            )
            arriving[first + 1 : last + 1] = leaving[first + 1 : last + 1]
        return arriving, leaving

    @property
    def arriving_states(self) -> Array:
        """The state at each node, before its jumps."""
        return self._replay[0]

    @property
    def leaving_states(self) -> Array:
        """The state at each node, after its jumps."""
        return self._replay[1]

    @cached_property
    def _padded_thrusts_n(self) -> Array:
        return np.vstack([np.zeros(3), self.thrusts_n, np.zeros(3)])

    def thrusts_at(self, mjd: Array) -> Array:
        """The thrust at each date; zero before the first node and from the last."""
        return self._padded_thrusts_n[np.searchsorted(self.epochs_mjd, mjd, side="right")]

    def states_at(self, mjd: Array | float) -> Array:
        """Shape (7,) for one date, (n, 7) for n. Outside its nodes the spacecraft coasts."""
        dates = np.ravel(mjd).astype(float)
        nodes = np.maximum(np.searchsorted(self.epochs_mjd, dates, side="right") - 1, 0)
        starts = self.leaving_states[nodes]
        starts[dates < self.start_mjd] = self.start_state
        seconds = (dates - self.epochs_mjd[nodes]) * DAY_S
        mu, exhaust_km_s = self.rules.earth_mu_km3_s2, self.rules.exhaust_km_s
        states = arcs.fly_each(starts, self.thrusts_at(dates), seconds, mu, exhaust_km_s)
        return states.reshape(*np.shape(mjd), 7)

    def jump_epochs_mjd(self, kind: JumpKind) -> list[float]:
        return [float(self.epochs_mjd[jump.node]) for jump in self.jumps if jump.kind == kind]

    @property
    def first_propulsion_mjd(self) -> float:
        """Infinite for a spacecraft that never uses any."""
        thrusting = self.epochs_mjd[:-1][self.thrusts_n.any(axis=1)]
        return min([*self.jump_epochs_mjd("impulse"), *thrusting[:1].tolist()], default=np.inf)

    def until(self, mjd: float) -> "Trajectory":
        """Cut short, or lengthened by a coast, to end at a date, before any jump there."""
        kept = int(np.searchsorted(self.epochs_mjd, mjd))
        epochs = np.append(self.epochs_mjd[:kept], mjd)
        jumps = tuple(jump for jump in self.jumps if jump.node < kept)
        anchors = {node: x for node, x in self.anchors.items() if self.epochs_mjd[node] <= mjd}
        thrusts = self.thrusts_at(epochs[:-1])
        return Trajectory(self.rules, self.start_state, epochs, thrusts, jumps, anchors)


class Flight:
    """Builds a trajectory step by step. `mjd` and `state` are those reached so far."""

    def __init__(self, rules: Rules, mjd: float, state: Array | None = None) -> None:
        """Start on the parking orbit, unless another state is given."""
        self.rules = rules
        self.state = world.parking_state(rules, mjd) if state is None else np.array(state)
        self._start_state = self.state
        self._epochs_mjd = [float(mjd)]
        self._thrusts_n: list[Array] = []
        self._jumps: list[Jump] = []
        self._anchors: Mapping[int, Array] = {}

    @classmethod
    def after(cls, trajectory: Trajectory) -> Self:
        """Go on from where a trajectory ends."""
        flight = cls(trajectory.rules, trajectory.start_mjd, trajectory.start_state)
        flight.state = trajectory.leaving_states[-1].copy()
        flight._epochs_mjd = trajectory.epochs_mjd.tolist()
        flight._thrusts_n = list(trajectory.thrusts_n)
        flight._jumps, flight._anchors = list(trajectory.jumps), trajectory.anchors
        return flight

    @property
    def mjd(self) -> float:
        return self._epochs_mjd[-1]

    def impulse(self, change_km_s: Array) -> Self:
        return self._jump("impulse", change_km_s)

    def flyby(self, outgoing_velocity_km_s: Array) -> Self:
        return self._jump("flyby", outgoing_velocity_km_s)

    def _jump(self, kind: JumpKind, vector: Array) -> Self:
        self._jumps.append(Jump(kind, len(self._thrusts_n), np.array(vector, dtype=float)))
        self.state = self._jumps[-1].applied_to(self.state, self.rules)
        return self

    def thrust(self, thrusts_n: Array, until_mjd: Array | float) -> Self:
        """Hold one thrust until a date, or each of n thrusts until each of n dates."""
        thrusts = np.array(thrusts_n, dtype=float, order="C").reshape(-1, 3)
        epochs = np.ravel(until_mjd).astype(float)
        seconds = np.diff(epochs, prepend=self.mjd) * DAY_S
        if not (seconds > 0).all():
            raise ValueError(f"segments must end after MJD {self.mjd} and after each other")
        mu, exhaust_km_s = self.rules.earth_mu_km3_s2, self.rules.exhaust_km_s
        self.state = arcs.fly_chain(self.state, thrusts, seconds, mu, exhaust_km_s)[-1]
        self._epochs_mjd.extend(epochs.tolist())
        self._thrusts_n.extend(thrusts)
        return self

    def coast(self, until_mjd: float) -> Self:
        """Does nothing if the flight is already at that date."""
        return self if until_mjd == self.mjd else self.thrust(np.zeros(3), until_mjd)

    def follow(self, trajectory: Trajectory) -> Self:
        """Apply the controls of a trajectory that starts at this flight's date."""
        node = 0
        for jump in trajectory.jumps:
            self.thrust(
                trajectory.thrusts_n[node : jump.node],
                trajectory.epochs_mjd[node + 1 : jump.node + 1],
            )
            self._jump(jump.kind, jump.vector)
            node = jump.node
        return self.thrust(trajectory.thrusts_n[node:], trajectory.epochs_mjd[node + 1 :])

    def trajectory(self) -> Trajectory:
        thrusts = np.array(self._thrusts_n).reshape(-1, 3)
        epochs, jumps = np.array(self._epochs_mjd), tuple(self._jumps)
        return Trajectory(self.rules, self._start_state, epochs, thrusts, jumps, self._anchors)
