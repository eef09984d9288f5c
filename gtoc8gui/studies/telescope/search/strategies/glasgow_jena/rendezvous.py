"""One spacecraft's leg between two given states, by impulses or by continuous thrust.

Throttles are thrust vectors as shares of full thrust, one for each of a leg's equal segments. In
the Sims-Flanagan model a segment's thrust acts all at once, in its middle.
"""

import math

import numpy as np
from cmaes import CMA

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.vectors import angle_between, dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

_ARRIVED_KM = 1e-4
_RANGE_MARGIN_KM = 20.0
_SHORTEST_SEGMENT_RAD = math.radians(0.15)
_FULL = 1 - 1e-6
_PENALTY = 30.0


def resampled(throttles: Array, count: int) -> Array:
    """The same history of thrust, averaged over `count` equal segments."""
    return np.repeat(throttles, count, axis=0).reshape(count, len(throttles), 3).mean(axis=1)


def _inverse(jacobian: Array) -> Array:
    """Takes a miss to the least change of throttles that makes up for it."""
    return np.linalg.pinv(jacobian).astype(np.float64)


class Rendezvous:
    """Finds throttles that end at `goal` and keep the thrust and range limits."""

    def __init__(
        self, rules: Rules, start: Array, goal: Array, spans_days: Array, impulsive: bool
    ) -> None:
        self._leg = (
            start,
            goal,
            spans_days * DAY_S,
            impulsive,
            np.array([rules.max_thrust_n, rules.earth_mu_km3_s2, rules.exhaust_km_s]),
            np.array([rules.min_range_km, rules.max_range_km]),
        )

    def solve(
        self, guess: Array, generations: int, patience: int, seed: int
    ) -> tuple[Array, float]:
        """The throttles that CMA-ES finds, and how far they go past the limits: 0 if they hold.

        It searches only the changes that leave the end state alone, and Newton's method restores
        that state in each sample. While a limit is broken it goes on, up to `patience` generations.
        """
        centre, cost, excess = self._corrected(guess.ravel())
        if not math.isfinite(cost):
            return guess, math.inf
        jacobian = self._jacobian(centre)
        free, inverse = np.linalg.svd(jacobian)[2][6:], _inverse(jacobian)
        search = CMA(np.zeros(len(free)), 0.05, seed=seed)
        best = centre
        while search.generation < (patience if excess else generations):
            points = np.array([search.ask() for _ in range(search.population_size)])
            samples = centre + points @ free
            costs, excesses = _assess(samples, inverse, 2, 100.0, *self._leg)
            search.tell(list(zip(points, np.minimum(costs, 1e9), strict=True)))
            if costs[leader := costs.argmin()] < cost:
                best, cost, excess = samples[leader], costs[leader], excesses[leader]
        best, _, excess = self._corrected(best)
        return best.reshape(-1, 3), excess

    def _jacobian(self, throttles: Array) -> Array:
        nudges = np.vstack([np.zeros(len(throttles)), 1e-5 * np.eye(len(throttles))])
        misses_km = _misses_km(throttles + nudges, *self._leg)
        return (misses_km[1:] - misses_km[0]).T / 1e-5

    def _corrected(self, throttles: Array) -> tuple[Array, float, float]:
        """The nearest throttles that end at the goal, with their cost and excess."""
        sample = throttles[None].copy()
        for _ in range(5):
            if not np.isfinite(jacobian := self._jacobian(sample[0])).all():
                break
            costs, excesses = _assess(sample, _inverse(jacobian), 4, _ARRIVED_KM, *self._leg)
            if math.isfinite(costs[0]):
                return sample[0], costs[0], excesses[0]
        return throttles, math.inf, math.inf


@kernel
def _fly(
    throttles: Array,
    start: Array,
    seconds: Array,
    impulsive: bool,
    engine: Array,
    nodes: Array,
    series: Array,
) -> None:
    """Fill in the states at the ends of the segments, after `start` itself."""
    thrust_n, mu, exhaust_km_s = engine
    thrust = np.empty(3)
    for entry in range(7):
        nodes[0, entry] = start[entry]
    for segment in range(len(seconds)):
        state, span_s = nodes[segment + 1], seconds[segment]
        for entry in range(7):
            state[entry] = nodes[segment, entry]
        for axis in range(3):
            thrust[axis] = thrust_n * throttles[3 * segment + axis]
        if impulsive:
            propagate_into(state, span_s / 2, mu, state)
            for axis in range(3):
                state[3 + axis] += 1e-3 * thrust[axis] / state[6] * span_s
            state[6] -= 1e-3 * norm(thrust) / exhaust_km_s * span_s
            propagate_into(state, span_s / 2, mu, state)
        else:
            fly_in_place(state, thrust, span_s, mu, exhaust_km_s, series)


@kernel
def _miss_into(end: Array, goal: Array, miss_km: Array) -> float:
    """Velocity counts by the distance it makes in a day. Returns the size of the miss."""
    square = 0.0
    for entry in range(6):
        miss_km[entry] = (end[entry] - goal[entry]) * (1.0 if entry < 3 else DAY_S)
        square += miss_km[entry] ** 2
    return math.sqrt(square)


@kernel
def _misses_km(
    samples: Array,
    start: Array,
    goal: Array,
    seconds: Array,
    impulsive: bool,
    engine: Array,
    ranges_km: Array,
) -> Array:
    misses_km = np.empty((len(samples), 6))
    nodes, series = np.empty((len(seconds) + 1, 7)), workspace()
    for sample in range(len(samples)):
        _fly(samples[sample], start, seconds, impulsive, engine, nodes, series)
        _miss_into(nodes[-1], goal, misses_km[sample])
    return misses_km


@kernel
def _path_excess(nodes: Array, seconds: Array, mu: float, ranges_km: Array) -> float:
    """How far a path leaves the range limits, in units of 10,000 km, or crowds a file's lines."""
    excess = 0.0
    for segment in range(len(seconds)):
        before, after = nodes[segment], nodes[segment + 1]
        low_km, high_km = norm(after), norm(after)
        start_rate = dot(before, before[3:]) / norm(before)
        end_rate = dot(after, after[3:]) / norm(after)
        if start_rate > 0 >= end_rate:
            # The top of the cubic through both ends, taken where the rate would pass zero.
            x = start_rate / (start_rate - end_rate)
            high_km = norm(before) + x * x * (3 - 2 * x) * (norm(after) - norm(before))
            high_km += seconds[segment] * x * (1 - x) * ((1 - x) * start_rate - x * end_rate)
        elif start_rate < 0 <= end_rate:
            low_km = 0.8 * apsides_km(before, mu)[0]
        excess += max(high_km + _RANGE_MARGIN_KM - ranges_km[1], ranges_km[0] - low_km, 0.0) / 1e4
        excess += max(1 - angle_between(before, after) / _SHORTEST_SEGMENT_RAD, 0.0)
    return excess


@kernel
def _assess(
    samples: Array,
    inverse: Array,
    corrections: int,
    arrived_km: float,
    start: Array,
    goal: Array,
    seconds: Array,
    impulsive: bool,
    engine: Array,
    ranges_km: Array,
) -> tuple[Array, Array]:
    """Steer each sample to the goal, in place. Returns its cost, and its excess over the limits."""
    costs, excesses = np.full(len(samples), np.inf), np.full(len(samples), np.inf)
    nodes, series, miss_km = np.empty((len(seconds) + 1, 7)), workspace(), np.empty(6)
    for sample in range(len(samples)):
        throttles = samples[sample]
        for correction in range(corrections + 1):
            _fly(throttles, start, seconds, impulsive, engine, nodes, series)
            if _miss_into(nodes[-1], goal, miss_km) <= arrived_km:
                excess, mean = _path_excess(nodes, seconds, engine[1], ranges_km), 0.0
                for segment in range(len(seconds)):
                    size = norm(throttles[3 * segment :])
                    mean += size / len(seconds)
                    excess += max(size - _FULL, 0.0)
                costs[sample], excesses[sample] = mean + _PENALTY * excess, excess
                break
            if correction < corrections:
                for control in range(len(throttles)):
                    for entry in range(6):
                        throttles[control] -= inverse[control, entry] * miss_km[entry]
    return costs, excesses
