"""A flight worked out in plain Python, to look at while the kernels are being compiled."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.scene import Motion
from gtoc8gui.studies.telescope.model.trajectory import Trajectory

_STEP = 0.04
"""Of the time in which the orbit bends by a radian. Between anchors it strays by about 10 km."""


class RoughTrajectory(Trajectory):
    """Flown by Runge-Kutta steps, and put back on course at each anchor of its mission file."""

    @cached_property
    def _steps(self) -> tuple[Array, Array]:
        """Dates and states. Each node stands twice: arriving, and then leaving."""
        state, epochs = self.start_state, self.epochs_mjd.tolist()
        steps: list[Sequence[float]] = []
        for node, mjd in enumerate(epochs):
            if node in self.anchors:
                state = np.append(self.anchors[node], state[MASS])
            steps.append([mjd, *state])
            for jump in self.jumps:
                state = jump.applied_to(state, self.rules) if jump.node == node else state
            steps.append([mjd, *state])
            if mjd < self.end_mjd:
                thrust_kn = (KN_PER_N * self.thrusts_n[node]).tolist()
                *between, end = self._segment(mjd, epochs[node + 1], state.tolist(), thrust_kn)
                steps += between
                state = np.array(end[1:])
        table = np.array(steps)
        return table[:, 0], table[:, 1:]

    def _segment(
        self, mjd: float, end_mjd: float, state: list[float], thrust_kn: list[float]
    ) -> list[list[float]]:
        mu, flow = self.rules.earth_mu_km3_s2, math.hypot(*thrust_kn) / self.rules.exhaust_km_s
        fx, fy, fz = thrust_kn

        def rates(slope: Sequence[float], seconds: float) -> Sequence[float]:
            x, y, z, u, v, w, kg = (a + seconds * b for a, b in zip(state, slope, strict=True))
            pull = -mu / math.hypot(x, y, z) ** 3
            return u, v, w, pull * x + fx / kg, pull * y + fy / kg, pull * z + fz / kg, -flow

        steps = []
        while mjd < end_mjd:
            range_km = math.hypot(*state[:3])
            speed_km_s = max(math.hypot(*state[3:6]), math.sqrt(mu / range_km))
            next_mjd = min(mjd + _STEP * range_km / speed_km_s / DAY_S, end_mjd)
            mjd, seconds = next_mjd, (next_mjd - mjd) * DAY_S
            k1 = rates(state, 0)
            k2 = rates(k1, seconds / 2)
            k3 = rates(k2, seconds / 2)
            slopes = zip(state, k1, k2, k3, rates(k3, seconds), strict=True)
            state = [x + seconds * (a + 2 * b + 2 * c + d) / 6 for x, a, b, c, d in slopes]
            steps.append([mjd, *state])
        return steps

    @cached_property
    def _replay(self) -> tuple[Array, Array]:
        mjd, states = self._steps
        arriving = np.searchsorted(mjd, self.epochs_mjd)
        return states[arriving], states[arriving + 1]

    def states_at(self, mjd: Array | float) -> Array:
        """Outside its nodes the spacecraft rests."""
        dates, states = self._steps
        positions_km = Motion(dates, states[:, :3], states[:, 3:6]).at(mjd)
        others = np.stack([np.interp(mjd, dates, column) for column in states[:, 3:].T], axis=-1)
        return np.concatenate([positions_km, others], axis=-1)
