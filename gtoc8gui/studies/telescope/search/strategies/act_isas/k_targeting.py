"""1-k and 2-k targeting (Algorithms 2 and 3): crank angles that point the triangle at a source.

Time runs backwards here, as in the search. The spacecraft that reach the Moon at a passage, the
movers, choose the resonant orbits on which they get there; the others' orbits are known. Roots are
bracketed in a table of positions, and made exact only for the manoeuvres that the search keeps.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro import triangle
from gtoc8gui.astro.arcs import fly
from gtoc8gui.astro.flyby import outgoing_state
from gtoc8gui.astro.jit import Array, Indices, Mask, kernel
from gtoc8gui.astro.kepler import propagate, propagate_into
from gtoc8gui.astro.vectors import difference, dot
from gtoc8gui.core.dates import DAY_S

CRANKS, TIMES = 48, 256
"""The table's steps in a turn of the crank and in a period of the Moon."""

LEG_MJD = 6
"""A leg is a position and velocity after a flyby, and then that flyby's date."""

NONE = -1
"""For the source of a manoeuvre that observes nothing, and the resonance of a known spacecraft."""

MANOEUVRE = np.dtype(
    [
        ("parent", np.int64),
        ("source", np.int64),
        ("mjd", np.float64),
        ("height_km", np.float64),
        ("resonances", np.int64, 3),
        ("cranks_rad", np.float64, 3),
    ]
)
Manoeuvres = NDArray[np.void]

# Where a spacecraft can be at an observation, and the leg that takes it there.
_CORNER = np.dtype(
    [("position_km", np.float64, 3), ("resonance", np.int64), ("crank_rad", np.float64)]
)
_Corners = NDArray[np.void]

# Chosen by trial on the official rules.
_TIME_STRIDE, _TWO_K_DATES = 5, 16
"""The table's steps from one date that is tried to the next, and how many 2-k targeting tries."""
_NEWTON_STEPS, _LONGEST_STEP_DAYS, _LONGEST_STEP_RAD = 4, 0.5, 0.2
_USUAL_PER_SOURCE, _SPARE_ROOM = 40, 4000
"""The room first given to a state's manoeuvres. If there are more, they are found again."""

_NUDGE_RAD = 1e-6


class FlownNodes(NamedTuple):
    mjd: Array
    states: Array
    thrusts_n: Array


class Phase2Constants(NamedTuple):
    """What holds throughout a Phase 2. Arrays are by spacecraft first."""

    mu: float
    exhaust_km_s: float
    month_days: float
    moons: Array
    speeds_km_s: Array
    pulls_rad: Array
    """Of each resonance."""
    curves_km: Array
    """Position by resonance, steps of time before the flyby, axis, and crank (both 0 and 2 pi)."""
    spans_mjd: Array
    """The first and the last flyby."""
    flown: FlownNodes
    """The flight outside that span, padded with infinite dates."""


class Frontier(NamedTuple):
    """Search states, one to a row, as `Encounters` describes them, and the sources they aim at."""

    movers: Mask
    legs: Array
    allowed: Mask
    windows_mjd: Array
    sources: Array
    """Directions, which all the states share."""
    heights_km: Array
    """The least and the greatest h that is wanted of each source."""


class _Aim(NamedTuple):
    parent: int
    source: int
    mjd: float
    least_km: float
    most_km: float


@kernel
def crank_curves_km(moon: Array, speed: float, pull: float, month_days: float, mu: float) -> Array:
    curves, state = np.empty((TIMES + 2, 3, CRANKS + 1)), np.empty(6)
    for crank in range(CRANKS + 1):
        leg = outgoing_state(moon, speed, pull, math.tau * crank / CRANKS)
        for time in range(TIMES + 2):
            propagate_into(leg, -time * month_days * DAY_S / TIMES, mu, state)
            for axis in range(3):
                curves[time, axis, crank] = state[axis]
    return curves


@kernel
def _known_state(constants: Phase2Constants, craft: int, leg: Array, mjd: float) -> Array:
    """`leg` is the state after the spacecraft's earliest flyby so far, and then its date."""
    if constants.spans_mjd[craft, 0] < mjd < constants.spans_mjd[craft, 1]:
        return propagate(leg, (mjd - leg[LEG_MJD]) * DAY_S, constants.mu)
    flown, node = constants.flown, 0
    while node + 1 < flown.mjd.shape[1] and flown.mjd[craft, node + 1] <= mjd:
        node += 1
    state, thrust_n = flown.states[craft, node], flown.thrusts_n[craft, node]
    return fly(
        state,
        thrust_n,
        (mjd - flown.mjd[craft, node]) * DAY_S,
        constants.mu,
        constants.exhaust_km_s,
    )


@kernel
def _crank_roots(
    curves: Array, allowed: Mask, time: float, source: Array, level: float, roots: _Corners
) -> int:
    """Solve Eq. 12 on each resonance. Writes and counts the roots, at most one to a step."""
    row, count = int(time), 0
    late, early = 1 - (time - row), time - row
    x, y, z = source[0], source[1], source[2]
    for resonance in range(len(curves)):
        one, two, before = curves[resonance, row], curves[resonance, row + 1], 0.0
        for crank in range(CRANKS + 1):
            miss = late * (x * one[0, crank] + y * one[1, crank] + z * one[2, crank]) - level
            if early:
                miss += early * (x * two[0, crank] + y * two[1, crank] + z * two[2, crank])
            if miss * before < 0 and allowed[resonance, crank]:
                root, back = roots[count], miss / (miss - before)
                for axis in range(3):
                    here = late * one[axis, crank] + early * two[axis, crank]
                    there = late * one[axis, crank - 1] + early * two[axis, crank - 1]
                    root["position_km"][axis] = here + back * (there - here)
                root["resonance"], root["crank_rad"] = resonance, math.tau * (crank - back) / CRANKS
                count += 1
            before = miss
    return count


@kernel
def _set_known(corner: np.void, early: Array, late: Array, share: float) -> None:
    for axis in range(3):
        corner["position_km"][axis] = early[axis] + share * (late[axis] - early[axis])
    corner["resonance"], corner["crank_rad"] = NONE, 0.0


@kernel
def _set_leg(manoeuvre: np.void, craft: int, corner: np.void) -> None:
    manoeuvre["resonances"][craft] = corner["resonance"]
    manoeuvre["cranks_rad"][craft] = corner["crank_rad"]


@kernel
def _add_triangles(
    aim: _Aim, known: int, corners: _Corners, counts: tuple[int, int], found: Manoeuvres, count: int
) -> int:
    """Join a known spacecraft's corner to each of the `counts` of the next two, if h is wanted.

    Returns the new count of manoeuvres, which goes on past the end of `found`.
    """
    first, second, anchor = (known + 1) % 3, (known + 2) % 3, corners[known, 0]
    for two in range(counts[1]):
        second_km = difference(corners[second, two]["position_km"], anchor["position_km"])
        for one in range(counts[0]):
            first_km = difference(corners[first, one]["position_km"], anchor["position_km"])
            height_km = triangle.height_km(first_km, second_km)
            if not aim.least_km < height_km < aim.most_km:
                continue
            if count < len(found):
                new = found[count]
                new["parent"], new["source"] = aim.parent, aim.source
                new["mjd"], new["height_km"] = aim.mjd, height_km
                _set_leg(new, known, anchor)
                _set_leg(new, first, corners[first, one])
                _set_leg(new, second, corners[second, two])
            count += 1
    return count


@kernel
def _one_k(
    constants: Phase2Constants,
    frontier: Frontier,
    parent: int,
    corners: _Corners,
    found: Manoeuvres,
    count: int,
) -> int:
    """Algorithm 2: dates at which the two known spacecraft are level, then the mover's crank."""
    mover = _odd_one_out(frontier.movers[parent])
    first, second = (mover + 1) % 3, (mover + 2) % 3
    legs, window_mjd = frontier.legs[parent], frontier.windows_mjd[parent]
    sources, heights_km = frontier.sources, frontier.heights_km[parent]
    curves, allowed, roots = (
        constants.curves_km[mover],
        frontier.allowed[parent, mover],
        corners[mover],
    )
    step_days = constants.month_days / TIMES
    steps = int((window_mjd[1] - window_mjd[0]) / (_TIME_STRIDE * step_days)) + 1
    days = (window_mjd[1] - window_mjd[0]) / steps
    a_late = _known_state(constants, first, legs[first], window_mjd[1])
    b_late = _known_state(constants, second, legs[second], window_mjd[1])
    for step in range(1, steps + 1):
        early_mjd = window_mjd[1] - step * days
        a_early = _known_state(constants, first, legs[first], early_mjd)
        b_early = _known_state(constants, second, legs[second], early_mjd)
        for index in range(len(sources)):
            source, least_km, most_km = sources[index], heights_km[index, 0], heights_km[index, 1]
            early = dot(a_early, source) - dot(b_early, source)
            late = dot(a_late, source) - dot(b_late, source)
            if not (early * late < 0 and least_km < most_km):  # Eq. 11
                continue
            share = early / (early - late)
            _set_known(corners[first, 0], a_early, a_late, share)
            _set_known(corners[second, 0], b_early, b_late, share)
            aim = _Aim(parent, index, early_mjd + share * days, least_km, most_km)
            time = (legs[mover, LEG_MJD] - aim.mjd) / step_days
            level = dot(corners[first, 0]["position_km"], source)
            counts = int(np.int64(1)), _crank_roots(curves, allowed, time, source, level, roots)
            count = _add_triangles(aim, first, corners, counts, found, count)
        a_late, b_late = a_early, b_early
    return count


@kernel
def _two_k(
    constants: Phase2Constants,
    frontier: Frontier,
    parent: int,
    corners: _Corners,
    found: Manoeuvres,
    count: int,
) -> int:
    """Algorithm 3: both movers' cranks, on evenly spaced dates from the end of the window."""
    known = _odd_one_out(frontier.movers[parent])
    first, second = (known + 1) % 3, (known + 2) % 3
    legs, window_mjd = frontier.legs[parent], frontier.windows_mjd[parent]
    sources, heights_km = frontier.sources, frontier.heights_km[parent]
    first_curves, first_allowed = constants.curves_km[first], frontier.allowed[parent, first]
    second_curves, second_allowed = constants.curves_km[second], frontier.allowed[parent, second]
    ones, twos = corners[first], corners[second]
    step_days, flyby_mjd = constants.month_days / TIMES, legs[first, LEG_MJD]
    for step in range(_TWO_K_DATES):
        time = np.floor((flyby_mjd - window_mjd[1]) / step_days) + 1 + step * _TIME_STRIDE
        mjd = flyby_mjd - time * step_days
        if mjd < window_mjd[0]:
            break
        anchor = _known_state(constants, known, legs[known], mjd)
        _set_known(corners[known, 0], anchor, anchor, 0.0)
        for index in range(len(sources)):
            source, least_km, most_km = sources[index], heights_km[index, 0], heights_km[index, 1]
            if not least_km < most_km:
                continue
            level = dot(anchor, source)
            one_count = _crank_roots(first_curves, first_allowed, time, source, level, ones)
            if not one_count:
                continue
            two_count = _crank_roots(second_curves, second_allowed, time, source, level, twos)
            aim = _Aim(parent, index, mjd, least_km, most_km)
            count = _add_triangles(aim, known, corners, (one_count, two_count), found, count)
    return count


@kernel
def _odd_one_out(movers: Mask) -> int:
    """The spacecraft that is the only one to move, or the only one not to."""
    for craft in (2, 1):
        if movers[0] == movers[3 - craft]:
            return craft
    return 0


@kernel
def _find(
    constants: Phase2Constants, frontier: Frontier, corners: _Corners, found: Manoeuvres
) -> int:
    """Writes as many manoeuvres as fit, and counts them all."""
    count = int(np.int64(0))  # a literal 0 would have each kernel below compiled twice
    for parent in range(len(frontier.legs)):
        movers = frontier.movers[parent]
        if not frontier.windows_mjd[parent, 0] < frontier.windows_mjd[parent, 1]:
            continue
        if movers[_odd_one_out(movers)]:
            count = _one_k(constants, frontier, parent, corners, found, count)
        else:
            count = _two_k(constants, frontier, parent, corners, found, count)
    return count


def manoeuvres(constants: Phase2Constants, frontier: Frontier, *, every: bool = True) -> Manoeuvres:
    """The 1-k or 2-k manoeuvres of each state of the frontier, roughly.

    Unless `every` is set, only those that fit the usual room come back, first states first.
    """
    corners = np.empty((3, constants.pulls_rad.shape[1] * CRANKS), _CORNER)
    room = _USUAL_PER_SOURCE * len(frontier.sources) * len(frontier.legs) + _SPARE_ROOM
    found = np.empty(room, MANOEUVRE)
    while (count := _find(constants, frontier, corners, found)) > len(found) and every:
        found = np.empty(count, MANOEUVRE)
    return found[:count]


@kernel
def _on_resonance(
    constants: Phase2Constants, craft: int, resonance: int, crank: float, days: float
) -> Array:
    pull = constants.pulls_rad[craft, resonance]
    leg = outgoing_state(constants.moons[craft], constants.speeds_km_s[craft], pull, crank)
    return propagate(leg, days * DAY_S, constants.mu)


@kernel
def _aligned_mjd(
    constants: Phase2Constants, mover: int, legs: Array, source: Array, mjd: float
) -> float:
    """Newton's method on Eq. 11."""
    first, second = (mover + 1) % 3, (mover + 2) % 3
    for _ in range(_NEWTON_STEPS):
        a = _known_state(constants, first, legs[first], mjd)
        b = _known_state(constants, second, legs[second], mjd)
        rate = (dot(a[3:], source) - dot(b[3:], source)) * DAY_S
        step_days = (dot(a, source) - dot(b, source)) / rate
        mjd -= min(max(step_days, -_LONGEST_STEP_DAYS), _LONGEST_STEP_DAYS)
    return mjd


@kernel
def refine(
    constants: Phase2Constants, legs: Array, sources: Array, found: Manoeuvres, aimed: Indices
) -> Array:
    """Make the dates and cranks of the `aimed` manoeuvres exact, in place; return their triangles.

    A root can vanish on the way, so the caller checks the pointing.
    """
    corners = np.zeros((len(aimed), 3, 3))
    for case in range(len(aimed)):
        row = found[aimed[case]]
        own, source = legs[row["parent"]], sources[row["source"]]
        moving = known = mover = 0
        for craft in range(3):
            if row["resonances"][craft] == NONE:
                known = craft
            else:
                moving, mover = moving + 1, craft
        if moving == 1:
            row["mjd"] = _aligned_mjd(constants, mover, own, source, row["mjd"])
        level = dot(_known_state(constants, known, own[known], row["mjd"]), source)
        for craft in range(3):
            resonance, days = row["resonances"][craft], row["mjd"] - own[craft, LEG_MJD]
            if resonance == NONE:
                state = _known_state(constants, craft, own[craft], row["mjd"])
            else:
                crank = row["cranks_rad"][craft]
                state = _on_resonance(constants, craft, resonance, crank, days)
                for _ in range(_NEWTON_STEPS):
                    near = _on_resonance(constants, craft, resonance, crank + _NUDGE_RAD, days)
                    slope = (dot(near, source) - dot(state, source)) / _NUDGE_RAD
                    step_rad = (dot(state, source) - level) / slope
                    crank -= min(max(step_rad, -_LONGEST_STEP_RAD), _LONGEST_STEP_RAD)
                    state = _on_resonance(constants, craft, resonance, crank, days)
                row["cranks_rad"][craft] = crank
            for axis in range(3):
                corners[case, craft, axis] = state[axis]
    return corners
