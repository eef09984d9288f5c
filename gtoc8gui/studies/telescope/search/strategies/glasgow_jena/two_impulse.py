"""The second filter, and the legs that the search flies: two impulses for each spacecraft.

Each impulse stands for constant thrust over half the leg and lies in the middle of that half. Both
point where they move the spacecraft most along the source's direction.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.elements import apsides_km
from gtoc8gui.astro.jit import Array, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.states import KN_PER_N, MASS
from gtoc8gui.astro.vectors import dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

_NUDGE_KM_S = 1e-6
_LEVEL_KM = 30.0
"""How nearly the three must come level. The conversion takes up what is left."""
_MOST_CORRECTIONS = 4
"""A leg that is not level after these is dropped."""

# Chosen by trial on the official rules, against legs that would not convert; see `_realism`.
_PARTS_OF_A_LEG, _PERIGEE_EXPONENT = 6, 0.15


class _Limits(NamedTuple):
    throttle: float
    lowest_km: float
    thrust_n: float
    mu: float
    exhaust_km_s: float


@dataclass(frozen=True, eq=False)
class ImpulsiveLegs:
    ends: Array
    """Shape (n, 3, 7)."""
    throttles: Array
    """Shape (n, 3, 2, 3): by spacecraft and half of the leg, as shares of full thrust."""
    peaks: Array
    """The largest share in each leg; infinite if the leg is over the limit or out of range."""


def fly_legs(
    rules: Rules, states: Array, days: Array, directions: Array, limit: float, lowest_km: float
) -> ImpulsiveLegs:
    """Legs from n formations to n sources. A direction of zero asks for a coast."""
    # Continuous thrust strays from the impulses' path by up to this.
    stray_km = KN_PER_N * rules.max_thrust_n / rules.min_mass_kg * (days * DAY_S) ** 2 / 32
    limits = _Limits(
        throttle=limit,
        lowest_km=max(lowest_km, rules.min_range_km),
        thrust_n=rules.max_thrust_n,
        mu=rules.earth_mu_km3_s2,
        exhaust_km_s=rules.exhaust_km_s,
    )
    return ImpulsiveLegs(
        *_fly_legs(states, days * DAY_S, directions, rules.max_range_km - stray_km, limits)
    )


@kernel
def _aim(
    state: Array, seconds: float, direction: Array, mu: float, aims: Array, work: Array
) -> tuple[float, float]:
    """Fill in the impulses' directions. Returns where a coast ends along `direction`, and how far
    it moves for each km/s of both impulses."""
    end, plain, nudged = work[0], work[1], work[2]
    propagate_into(state, seconds, mu, end)
    lever_s = 0.0
    for half in range(2):
        back_s = -seconds * (0.75 - 0.5 * half)
        for axis in range(3):
            nudged[axis] = end[axis]
            nudged[3 + axis] = end[3 + axis] + _NUDGE_KM_S * direction[axis]
        propagate_into(end, back_s, mu, plain)
        propagate_into(nudged, back_s, mu, nudged)
        for axis in range(3):
            aims[half, axis] = plain[axis] - nudged[axis]
        size = norm(aims[half]) + 1e-300
        for axis in range(3):
            aims[half, axis] /= size
        lever_s += size / _NUDGE_KM_S
    return dot(end, direction), lever_s


@kernel
def _coast_with_ranges(state: Array, seconds: float, mu: float) -> tuple[float, float]:
    """Advance `state`; return the least and greatest range on the way."""
    start_km, start_rate = norm(state), dot(state, state[3:])
    inverse_axis = 2 / start_km - dot(state[3:], state[3:]) / mu
    propagate_into(state, seconds, mu, state)
    end_km, end_rate = norm(state), dot(state, state[3:])
    low_km, high_km = min(start_km, end_km), max(start_km, end_km)
    long = inverse_axis > 0 and seconds * math.sqrt(mu * inverse_axis**3) > math.pi
    if long or start_rate < 0 <= end_rate:
        low_km = apsides_km(state, mu)[0]
    if long or start_rate > 0 >= end_rate:
        high_km = apsides_km(state, mu)[1]
    return low_km, high_km


@kernel
def _fly(
    state: Array, seconds: float, aims: Array, impulse_km_s: float, mu: float, end: Array
) -> tuple[float, float, float]:
    """Fill in `end`; return the least and greatest range, and the least at an impulse."""
    for entry in range(7):
        end[entry] = state[entry]
    low_km, high_km = _coast_with_ranges(end, seconds / 4, mu)
    impulse_km = math.inf
    for half in range(2):
        impulse_km = min(impulse_km, norm(end))
        for axis in range(3):
            end[3 + axis] += impulse_km_s * aims[half, axis]
        low, high = _coast_with_ranges(end, seconds * (0.5 - 0.25 * half), mu)
        low_km, high_km = min(low_km, low), max(high_km, high)
    return low_km, high_km, impulse_km


@kernel
def _realism(low_km: float, impulse_km: float, seconds: float, mu: float) -> float:
    """The share of an impulse's effect that continuous thrust can be trusted to match.

    It falls where the orbit turns by more than a radian in a small part of the leg.
    """
    swift_km = (mu * (seconds / _PARTS_OF_A_LEG) ** 2) ** (1 / 3)
    return min(1.0, math.sqrt(impulse_km / swift_km), (low_km / swift_km) ** _PERIGEE_EXPONENT)


@kernel
def _common_level(levels_km: Array, reaches_km: Array) -> tuple[float, float]:
    """The level that needs the least thrust, and that thrust as a share of full."""
    level_km, share = levels_km[0], 0.0
    for one in range(3):
        for other in range(3):
            needed = (levels_km[other] - levels_km[one]) / (reaches_km[one] + reaches_km[other])
            if needed > share:
                level_km, share = levels_km[one] + needed * reaches_km[one], needed
    return level_km, share


@kernel
def _fly_legs(
    states: Array, seconds: Array, directions: Array, highest_km: Array, limits: _Limits
) -> tuple[Array, Array, Array]:
    thrust_n, mu = limits.thrust_n, limits.mu
    ends, throttles = states.copy(), np.zeros((len(states), 3, 2, 3))
    peaks, work = np.zeros(len(states)), np.empty((3, 6))
    levels_km, reaches_km, full_km_s = np.empty(3), np.empty(3), np.empty(3)
    for leg in range(len(states)):
        direction, duration = directions[leg], seconds[leg]
        for craft in range(3):
            state, aims = states[leg, craft], throttles[leg, craft]
            full_km_s[craft] = KN_PER_N * thrust_n / state[MASS] * duration / 2
            levels_km[craft], lever_s = _aim(state, duration, direction, mu, aims, work)
            reaches_km[craft] = lever_s * full_km_s[craft]
        level_km, peaks[leg] = _common_level(levels_km, reaches_km)
        for craft in range(3):
            if peaks[leg] > limits.throttle:
                break
            state, aims, end = states[leg, craft], throttles[leg, craft], ends[leg, craft]
            share, miss_km = 0.0, level_km - levels_km[craft]
            low_km = high_km = impulse_km = 0.0
            for _ in range(_MOST_CORRECTIONS):
                share += miss_km / reaches_km[craft]
                impulse_km_s = share * full_km_s[craft]
                low_km, high_km, impulse_km = _fly(state, duration, aims, impulse_km_s, mu, end)
                miss_km = level_km - dot(end, direction)
                if abs(miss_km) <= _LEVEL_KM:
                    break
            end[MASS] -= abs(share) * KN_PER_N * thrust_n / limits.exhaust_km_s * duration
            aims *= share
            inside = limits.lowest_km <= low_km and high_km <= highest_km[leg]
            arrived = inside and abs(miss_km) <= _LEVEL_KM
            needed = abs(share) / _realism(low_km, impulse_km, duration, mu)
            peaks[leg] = max(peaks[leg], needed) if arrived else math.inf
        if peaks[leg] > limits.throttle:
            peaks[leg] = math.inf
    return ends, throttles, peaks
