"""The planets, asteroids and limits of a tour as the kernels see them, and a course among them."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.lambert import NO_SOLUTION, SOLVED, ArcKind, LambertArc, solve_lambert
from gtoc8gui.astro.vectors import Triple, cross_triple, difference, dot, norm
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.transfer.search.refining.tables import StateTables, look_up

LIMIT_WEIGHT = 10.0
"""The price of each km/s past a limit. A course that is just past one may still be mended."""
_NEAR_A_TURN = 0.1
"""Of a period. Within this of whole turns, the guide cannot tell how many an arc has."""


class TourLimits(NamedTuple):
    least_launch_km_s: float
    most_launch_km_s: float
    launch_escape_km_s: float
    launch_free_km_s: float
    """These two are those of a `SpeedCost`."""
    most_defect_km_s: float
    most_days: float


class TourField(NamedTuple):
    """A body is known by a code: an asteroid by its row, and the planet at place p by ~p."""

    mu: float
    planets: StateTables
    turn_ease: Array
    """By planet: its mu over its least periapsis, in km²/s²."""
    states: Array
    epoch_mjd: Array
    """Of the asteroids, which keep to conics."""
    limits: TourLimits


@dataclass(frozen=True, eq=False)
class Course:
    """Visits joined by conics. After the last it coasts on. A baseline visits only planets."""

    codes: Indices
    mjd: Array
    leaving: Array
    """The state after each visit."""
    cost_km_s: float
    baseline: "Course | None" = None
    """That from which a tour was first drawn."""

    @property
    def asteroids(self) -> Indices:
        return self.codes[self.codes >= 0]


@kernel
def states_of(field: TourField, codes: Indices, mjd: Array) -> Array:
    states = np.empty((len(codes), 6))
    for k in range(len(codes)):
        if codes[k] < 0:
            look_up(field.planets, ~codes[k], mjd[k], states[k])
        else:
            seconds = (mjd[k] - field.epoch_mjd[codes[k]]) * DAY_S
            propagate_into(field.states[codes[k]], seconds, field.mu, states[k])
    return states


@kernel
def guided_arc(
    start_km: Triple, end_km: Triple, days: float, guide: Triple, mu: float
) -> LambertArc:
    """Of the arcs with any number of revolutions, the one that leaves nearest to a velocity."""
    seconds, pole = days * DAY_S, cross_triple(start_km, guide)
    inverse_axis = max(2 / norm(start_km) - dot(guide, guide) / mu, 0.0)
    periods = seconds * math.sqrt(mu * inverse_axis**3) / math.tau
    unknown = math.nan, math.nan, math.nan
    best, least_km_s = LambertArc(NO_SOLUTION, unknown, unknown), math.inf
    if not 0 <= periods < 1000:
        return best
    for turns in range(max(int(periods - _NEAR_A_TURN), 0), int(periods + _NEAR_A_TURN) + 1):
        for branch in range(2 if turns else 1):
            kind = ArcKind(turns, branch == 1, False)
            arc = solve_lambert(start_km, end_km, seconds, mu, kind, pole)
            if arc.status == SOLVED and norm(difference(arc.departure_km_s, guide)) < least_km_s:
                best, least_km_s = arc, norm(difference(arc.departure_km_s, guide))
    return best


@kernel
def defect_parts_km_s(before: Triple, after: Triple, turn_ease: float) -> tuple[float, float]:
    """Along v-infinity and across it. Unlike their length, they are smooth where it is zero."""
    speed_in, speed_out = norm(before), norm(after)
    turn_rad = math.atan2(norm(cross_triple(before, after)), dot(before, after))
    lacking_rad = max(turn_rad - 2 * math.asin(turn_ease / (turn_ease + speed_in**2)), 0.0)
    return speed_out - speed_in, 2 * math.sqrt(speed_in * speed_out) * math.sin(lacking_rad / 2)
