"""One spacecraft's leg between two given states, by impulses or by continuous thrust.

Throttles are thrust vectors as shares of full thrust, one for each of a leg's equal segments. In
the Sims-Flanagan model a segment's thrust acts all at once, in its middle.
"""

import math
from typing import NamedTuple

import numpy as np
from cmaes import CMA

from gtoc8gui.astro.arcs import fly_in_place, workspace
from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import angle_between, dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.search import margins

_SHORTEST_SEGMENT_RAD = math.radians(0.15)
"""Half as much again as a solution file needs between lines."""
_NUDGE = 1e-5

# Chosen by trial on the official rules.
_PENALTY, _EXCESS_UNIT_KM = 30.0, 1e4
"""The cost of a unit of excess in mean throttles, and the range that makes a unit."""
_FIRST_SPREAD, _WORST_COST = 0.05, 1e9
"""For CMA-ES, which cannot take an infinite cost."""
_SAMPLE_CORRECTIONS, _SAMPLE_ARRIVED_KM = 2, 100.0
_JACOBIANS, _CORRECTIONS, _ARRIVED_KM = 5, 4, 1e-4
_TRUSTED_PERIGEE_SHARE = 0.8
"""Of the osculating perigee, which thrust moves before it is reached."""


class _Leg(NamedTuple):
    start: Array
    goal: Array
    seconds: Array
    impulsive: bool
    thrust_n: float
    mu: float
    exhaust_km_s: float
    min_range_km: float
    max_range_km: float


def resample(throttles: Array, count: int) -> Array:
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
        self._leg = _Leg(
            start,
            goal,
            spans_days * DAY_S,
            impulsive,
            rules.max_thrust_n,
            rules.earth_mu_km3_s2,
            rules.exhaust_km_s,
            rules.min_range_km,
            rules.max_range_km,
        )

    def solve(
        self, guess: Array, generations: int, patience: int, seed: int
    ) -> tuple[Array, float]:
        """The throttles that CMA-ES finds, and how far they go past the limits: 0 if they hold.

        It searches only the changes that leave the end state alone, and Newton's method restores
        that state in each sample. While a limit is broken it goes on, up to `patience` generations.
        """
        centre, cost, excess = self._correct(guess.ravel())
        if not math.isfinite(cost):
            return guess, math.inf
        jacobian = self._jacobian(centre)
        free, inverse = np.linalg.svd(jacobian)[2][len(jacobian) :], _inverse(jacobian)
        search = CMA(np.zeros(len(free)), _FIRST_SPREAD, seed=seed)
        best = centre
        while search.generation < (patience if excess else generations):
            points = np.array([search.ask() for _ in range(search.population_size)])
            samples = centre + points @ free
            costs, excesses = _assess(
                samples, inverse, _SAMPLE_CORRECTIONS, _SAMPLE_ARRIVED_KM, self._leg
            )
            search.tell(list(zip(points, np.minimum(costs, _WORST_COST), strict=True)))
            if costs[leader := costs.argmin()] < cost:
                best, cost, excess = samples[leader], costs[leader], excesses[leader]
        best, _, excess = self._correct(best)
        return best.reshape(-1, 3), excess

    def _jacobian(self, throttles: Array) -> Array:
        nudges = np.vstack([np.zeros(len(throttles)), _NUDGE * np.eye(len(throttles))])
        misses_km = _misses_km(throttles + nudges, self._leg)
        return (misses_km[1:] - misses_km[0]).T / _NUDGE

    def _correct(self, throttles: Array) -> tuple[Array, float, float]:
        """The nearest throttles that end at the goal, with their cost and excess."""
        sample = throttles[None].copy()
        for _ in range(_JACOBIANS):
            if not np.isfinite(jacobian := self._jacobian(sample[0])).all():
                break
            costs, excesses = _assess(
                sample, _inverse(jacobian), _CORRECTIONS, _ARRIVED_KM, self._leg
            )
            if math.isfinite(costs[0]):
                return sample[0], costs[0], excesses[0]
        return throttles, math.inf, math.inf


@kernel
def _fly(throttles: Array, leg: _Leg, nodes: Array, series: Array) -> None:
    """Fill in the states at the ends of the segments, after the start itself."""
    start, seconds = leg.start, leg.seconds
    thrust_n, mu, exhaust_km_s = leg.thrust_n, leg.mu, leg.exhaust_km_s
    thrust = np.empty(3)
    for entry in range(7):
        nodes[0, entry] = start[entry]
    for segment in range(len(seconds)):
        state, span_s = nodes[segment + 1], seconds[segment]
        for entry in range(7):
            state[entry] = nodes[segment, entry]
        for axis in range(3):
            thrust[axis] = thrust_n * throttles[3 * segment + axis]
        if leg.impulsive:
            propagate_into(state, span_s / 2, mu, state)
            for axis in range(3):
                state[3 + axis] += KN_PER_N * thrust[axis] / state[MASS] * span_s
            state[MASS] -= KN_PER_N * norm(thrust) / exhaust_km_s * span_s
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
def _misses_km(samples: Array, leg: _Leg) -> Array:
    misses_km = np.empty((len(samples), 6))
    nodes, series = np.empty((len(leg.seconds) + 1, 7)), workspace()
    for sample in range(len(samples)):
        _fly(samples[sample], leg, nodes, series)
        _miss_into(nodes[-1], leg.goal, misses_km[sample])
    return misses_km


@kernel
def _path_excess(nodes: Array, leg: _Leg) -> float:
    """How far a path leaves the range limits, or crowds a file's lines."""
    seconds = leg.seconds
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
            low_km = _TRUSTED_PERIGEE_SHARE * apsides_km(before, leg.mu)[0]
        over_km, under_km = high_km + margins.RANGE_KM - leg.max_range_km, leg.min_range_km - low_km
        excess += max(over_km, under_km, 0.0) / _EXCESS_UNIT_KM
        excess += max(1 - angle_between(before, after) / _SHORTEST_SEGMENT_RAD, 0.0)
    return excess


@kernel
def _assess(
    samples: Array, inverse: Array, corrections: int, arrived_km: float, leg: _Leg
) -> tuple[Array, Array]:
    """Steer each sample to the goal, in place. Returns its cost, and its excess over the limits.

    Both are infinite for a sample that does not arrive.
    """
    goal, seconds = leg.goal, leg.seconds
    costs, excesses = np.full(len(samples), np.inf), np.full(len(samples), np.inf)
    nodes, series, miss_km = np.empty((len(seconds) + 1, 7)), workspace(), np.empty(6)
    for sample in range(len(samples)):
        throttles = samples[sample]
        for correction in range(corrections + 1):
            _fly(throttles, leg, nodes, series)
            if _miss_into(nodes[-1], goal, miss_km) <= arrived_km:
                excess, mean = _path_excess(nodes, leg), 0.0
                for segment in range(len(seconds)):
                    size = norm(throttles[3 * segment :])
                    mean += size / len(seconds)
                    excess += max(size - margins.CONVERSION_THRUST, 0.0)
                costs[sample], excesses[sample] = mean + _PENALTY * excess, excess
                break
            if correction < corrections:
                for control in range(len(throttles)):
                    for entry in range(6):
                        throttles[control] -= inverse[control, entry] * miss_km[entry]
    return costs, excesses
