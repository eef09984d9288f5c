"""The legs of a tour: returns to a moon, with or without a burn, and hops to the next."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize.elementwise import find_root

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.transfer.model.moons import orbits
from gtoc8gui.studies.transfer.model.moons.systems import ORBIT_KM, circular_km_s

# One burn changes v-infinity by at most this factor, or else by one level. Larger steps make the
# table grow as the square of the levels, and need burns that few tours can afford.
_MOST_STEP = 1.35
# In turns of the moon: under a millimetre along its orbit.
_TIMING_TOLERANCE = 1e-13
_SIDES = (-1, 1)


@dataclass(frozen=True, eq=False)
class MoonLevels:
    """The v-infinities at which a moon may be met. Each is a node of the graph."""

    name: str
    km_s: Array
    first_node: int

    @property
    def speeds(self) -> Array:
        """In the moon's units."""
        return self.km_s / circular_km_s(self.name)

    @property
    def days_per_rad(self) -> float:
        return ORBIT_KM[self.name] / circular_km_s(self.name) / DAY_S


class TourLegs(NamedTuple):
    """A row for each leg. A pull angle is negative where the spacecraft moves inwards."""

    start: Indices
    end: Indices
    start_pull_rad: Array
    end_pull_rad: Array
    days: Array
    swept_rad: Array
    boost_km_s: Array
    """The burn, along the velocity; 0 for none."""
    days_to_burn: Array

    def where(self, rows: Mask | Indices) -> "TourLegs":
        return TourLegs._make(column[rows] for column in self)


def joined_legs(tables: Sequence[TourLegs]) -> TourLegs:
    return TourLegs._make(map(np.concatenate, zip(*tables, strict=True)))


class _Return(NamedTuple):
    """The kinds of return, in the moon's units. A side is +1 outwards and -1 inwards."""

    speed_before: Array
    speed_after: Array
    side_before: Array
    side_after: Array
    apse: Array
    turns: Array
    """Of the spacecraft."""
    burn_rad: Array
    """The anomaly of the burn, counted on from the periapsis nearest to the start."""

    def flown(self, radius: Array) -> tuple[Array, Array, Array]:
        """The times before and after a burn at that radius, and the angle swept in both."""
        times, swept = [], math.tau * self.turns
        for speed, side, sense, mean_rad in (
            (self.speed_before, self.side_before, -1, self.burn_rad),
            (self.speed_after, self.side_after, 1, math.tau * self.turns - self.burn_rad),
        ):
            cosine = orbits.cosine_for_apse(speed, radius, self.apse)
            true, mean = orbits.anomalies_rad(speed, cosine)
            inverse = orbits.inverse_axis(speed, cosine)
            times.append((mean_rad + sense * side * mean) / (inverse * np.sqrt(inverse)))
            swept = swept + sense * side * true
        return times[0], times[1], swept

    def moon_turns(self, radius: Array) -> Array:
        """A whole number if the moon is there when the spacecraft comes back."""
        before, after, swept = self.flown(radius)
        return (before + after - swept) / math.tau + self.turns

    def boost(self, radius: Array) -> Array:
        before = orbits.apse_speed(self.speed_before, radius, self.apse)
        return orbits.apse_speed(self.speed_after, radius, self.apse) - before

    def where(self, rows: Mask | Indices) -> "_Return":
        return _Return._make(column[rows] for column in self)


def _combinations(*choices: Any) -> list[Any]:
    return [grid.ravel() for grid in np.meshgrid(*choices, indexing="ij")]


def _kinds_of_return(speeds: Array, most_turns: int) -> _Return:
    """The burn is at the first or the last pass of its apse."""
    levels = np.arange(len(speeds))
    start, end, side_before, side_after, apse, turns, late = _combinations(
        levels, levels, _SIDES, _SIDES, _SIDES, np.arange(1, most_turns + 1), (False, True)
    )
    first = np.where(apse > 0, 1, 1 + side_before)  # in half turns
    last = 2 * turns - np.where(apse > 0, 1, 1 - side_after)
    near = np.abs(np.log(speeds[end] / speeds[start])) <= math.log(_MOST_STEP)
    wanted = (near | (np.abs(end - start) == 1)) & (first <= last)
    wanted &= ~late | ((first < last) & (start != end))
    burn_rad = math.pi * np.where(late, last, first)
    kinds = _Return(speeds[start], speeds[end], side_before, side_after, apse, turns, burn_rad)
    return kinds.where(wanted)


def _radius_range(kinds: _Return, most_turns: int) -> tuple[Array, Array]:
    """Of the apse, within which both orbits cross the moon's and are not far too long."""
    lows, highs = [], []
    for speed in (kinds.speed_before, kinds.speed_after):
        longest = np.minimum(orbits.cosine_for_axis(speed, (most_turns + 1) ** (2 / 3)), 1)
        lows.append(orbits.apse_radius(speed, -1.0, kinds.apse))
        highs.append(orbits.apse_radius(speed, longest, kinds.apse))
    return np.maximum(*lows), np.minimum(*highs)


def return_legs(moon: MoonLevels, most_turns: int, most_burn_km_s: float) -> TourLegs:
    """Resonances, returns at the other crossing, and both with a leveraging burn.

    The radius of the burn's apse is solved for, so that the moon is met again exactly. The burn is
    at the apoapsis of an orbit longer than the moon's, and at the periapsis of a shorter one.
    """
    kinds, unit_km_s = _kinds_of_return(moon.speeds, most_turns), circular_km_s(moon.name)
    low, high = _radius_range(kinds, most_turns)
    least_km_s = np.abs(kinds.boost(np.where(kinds.apse > 0, high, low))) * unit_km_s
    usable = (low < high) & (least_km_s <= most_burn_km_s)
    kinds, low, high = kinds.where(usable), low[usable], high[usable]

    counts, turns = np.arange(1, most_turns + 1), kinds.turns[:, None]
    met = (kinds.moon_turns(low)[:, None] - counts) * (kinds.moon_turns(high)[:, None] - counts) < 0
    # With a common factor, the spacecraft would run into the moon on the way.
    met &= (np.gcd(counts, turns) == 1) & (kinds.apse[:, None] * (counts - turns) >= 0)
    rows, columns = np.nonzero(met)
    kinds = kinds.where(rows)
    root = find_root(
        lambda radius, count, *kind: _Return(*kind).moon_turns(radius) - count,
        (low[rows], high[rows]),
        args=(counts[columns], *kinds),
        tolerances={"fatol": _TIMING_TOLERANCE},
    )
    usable = root.success & (np.abs(kinds.boost(root.x)) * unit_km_s <= most_burn_km_s)
    kinds, radius = kinds.where(usable), root.x[usable]

    before, after, swept_rad = kinds.flown(radius)
    ends = (kinds.speed_before, kinds.side_before), (kinds.speed_after, kinds.side_after)
    start, end = (moon.first_node + np.searchsorted(moon.speeds, speed) for speed, _ in ends)
    leaving, meeting = (
        s * np.arccos(orbits.cosine_for_apse(v, radius, kinds.apse)) for v, s in ends
    )
    days, to_burn = (before + after) * moon.days_per_rad, before * moon.days_per_rad
    boost_km_s = kinds.boost(radius) * unit_km_s
    return TourLegs(start, end, leaving, meeting, days, swept_rad, boost_km_s, to_burn)


def hop_legs(moon: MoonLevels, other: MoonLevels) -> TourLegs:
    """Less than a turn of each ellipse that is on a contour of both moons, with no burn."""
    start, end, side_before, side_after = _combinations(
        np.arange(len(moon.km_s)), np.arange(len(other.km_s)), _SIDES, _SIDES
    )
    speed, other_speed = moon.speeds[start], other.speeds[end]
    ratio = ORBIT_KM[other.name] / ORBIT_KM[moon.name]
    cosine, other_cosine = orbits.crossing_cosines(speed, other_speed, ratio)
    with np.errstate(invalid="ignore", divide="ignore"):  # NaN where there is no such ellipse
        true, mean = orbits.anomalies_rad(speed, cosine)
        other_true, other_mean = orbits.anomalies_rad(other_speed, other_cosine)
        days_per_rad = moon.days_per_rad * orbits.inverse_axis(speed, cosine) ** -1.5
        legs = TourLegs(
            moon.first_node + start,
            other.first_node + end,
            side_before * np.arccos(cosine),
            side_after * np.arccos(other_cosine),
            (side_after * other_mean - side_before * mean) % math.tau * days_per_rad,
            (side_after * other_true - side_before * true) % math.tau,
            np.zeros(len(start)),
            np.zeros(len(start)),
        )
    return legs.where(np.isfinite(legs.days))
