"""1-k and 2-k targeting (Algorithms 2 and 3): crank angles that point the triangle at a source.

Time runs backwards here, as in the search. The spacecraft that reach the Moon at a passage, the
movers, choose the resonant orbits on which they get there; the others' orbits are known. Roots are
bracketed in a table of positions, and made exact only for the manoeuvres that the search keeps.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.arcs import fly
from gtoc8gui.astro.flyby import outgoing_state
from gtoc8gui.astro.jit import Array, Indices, Mask, kernel
from gtoc8gui.astro.kepler import propagate, propagate_into
from gtoc8gui.astro.vectors import dot
from gtoc8gui.core.dates import DAY_S

CRANKS, TIMES = 48, 256
"""The table's steps in a turn of the crank and in a period of the Moon."""

# The columns of a manoeuvre. The last two hold one value per spacecraft; -1 is no new resonance.
PARENT, SOURCE, MJD, HEIGHT, RESONANCE, CRANK, COLUMNS = 0, 1, 2, 3, 4, 7, 10

_TIME_STRIDE = 5
_TWO_K_DATES = 16


class Board(NamedTuple):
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
    flown: Array
    """Rows of date, state and thrust that describe the flight outside that span."""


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
def _known_state(board: Board, craft: int, leg: Array, mjd: float) -> Array:
    """`leg` is the state after the spacecraft's earliest flyby so far, and then its date."""
    if board.spans_mjd[craft, 0] < mjd < board.spans_mjd[craft, 1]:
        return propagate(leg, (mjd - leg[6]) * DAY_S, board.mu)
    rows, place = board.flown[craft], 0
    while place + 1 < len(rows) and rows[place + 1, 0] <= mjd:
        place += 1
    row = rows[place]
    return fly(row[1:8], row[8:], (mjd - row[0]) * DAY_S, board.mu, board.exhaust_km_s)


@kernel
def _height_km(a: Array, b: Array, c: Array) -> float:
    ab = ac = across = 0.0
    for axis in range(3):
        ab += (b[axis] - a[axis]) ** 2
        ac += (c[axis] - a[axis]) ** 2
        across += (b[axis] - a[axis]) * (c[axis] - a[axis])
    return math.sqrt(max(ab * ac - across**2, 0.0) / max(ab, ac, ab + ac - 2 * across))


@kernel
def _crank_roots(
    curves: Array, allowed: Mask, time: float, source: Array, level: float, roots: Array
) -> int:
    """Solve Eq. 12 on each resonance. Writes rows of position, resonance, crank; counts them."""
    row, count = int(time), 0
    late, early = 1 - (time - row), time - row
    x, y, z = source[0], source[1], source[2]
    for resonance in range(len(curves)):
        one, two, before = curves[resonance, row], curves[resonance, row + 1], 0.0
        for crank in range(CRANKS + 1):
            miss = late * (x * one[0, crank] + y * one[1, crank] + z * one[2, crank]) - level
            if early:
                miss += early * (x * two[0, crank] + y * two[1, crank] + z * two[2, crank])
            if miss * before < 0 and allowed[resonance, crank] and count < len(roots):
                back = miss / (miss - before)
                for axis in range(3):
                    here = late * one[axis, crank] + early * two[axis, crank]
                    there = late * one[axis, crank - 1] + early * two[axis, crank - 1]
                    roots[count, axis] = here + back * (there - here)
                roots[count, 3], roots[count, 4] = resonance, math.tau * (crank - back) / CRANKS
                count += 1
            before = miss
    return count


@kernel
def _note(found: Array, count: int, source: int, mjd: float, height_km: float) -> None:
    found[count, SOURCE], found[count, MJD], found[count, HEIGHT] = source, mjd, height_km
    for craft in range(3):
        found[count, RESONANCE + craft], found[count, CRANK + craft] = -1.0, 0.0


@kernel
def one_k(
    board: Board,
    mover: int,
    legs: Array,
    allowed: Mask,
    window_mjd: Array,
    sources: Array,
    heights_km: Array,
    found: Array,
) -> int:
    """Algorithm 2. Writes the manoeuvres whose h is between each source's two `heights_km`."""
    first, second = (mover + 1) % 3, (mover + 2) % 3
    step_days = board.month_days / TIMES
    steps = int((window_mjd[1] - window_mjd[0]) / (_TIME_STRIDE * step_days)) + 1
    days = (window_mjd[1] - window_mjd[0]) / steps
    roots, a, b, count = np.empty((32, 5)), np.empty(3), np.empty(3), 0
    a_late = _known_state(board, first, legs[first], window_mjd[1])
    b_late = _known_state(board, second, legs[second], window_mjd[1])
    for step in range(1, steps + 1):
        early_mjd = window_mjd[1] - step * days
        a_early = _known_state(board, first, legs[first], early_mjd)
        b_early = _known_state(board, second, legs[second], early_mjd)
        for index in range(len(sources)):
            source, least_km, most_km = sources[index], heights_km[index, 0], heights_km[index, 1]
            early = dot(a_early, source) - dot(b_early, source)
            late = dot(a_late, source) - dot(b_late, source)
            if not (early * late < 0 and least_km < most_km):  # Eq. 11
                continue
            share = early / (early - late)
            for axis in range(3):
                a[axis] = a_early[axis] + share * (a_late[axis] - a_early[axis])
                b[axis] = b_early[axis] + share * (b_late[axis] - b_early[axis])
            mjd = early_mjd + share * days
            curves, time = board.curves_km[mover], (legs[mover, 6] - mjd) / step_days
            for root in range(
                _crank_roots(curves, allowed[mover], time, source, dot(a, source), roots)
            ):
                height_km = _height_km(a, b, roots[root])
                if least_km < height_km < most_km and count < len(found):
                    _note(found, count, index, mjd, height_km)
                    found[count, RESONANCE + mover] = roots[root, 3]
                    found[count, CRANK + mover] = roots[root, 4]
                    count += 1
        a_late, b_late = a_early, b_early
    return count


@kernel
def two_k(
    board: Board,
    known: int,
    legs: Array,
    allowed: Mask,
    window_mjd: Array,
    sources: Array,
    heights_km: Array,
    found: Array,
) -> int:
    """Algorithm 3, on evenly spaced dates from the end of the window; otherwise as `one_k`."""
    first, second = (known + 1) % 3, (known + 2) % 3
    first_curves, first_allowed = board.curves_km[first], allowed[first]
    second_curves, second_allowed = board.curves_km[second], allowed[second]
    step_days = board.month_days / TIMES
    ones, twos, count = np.empty((32, 5)), np.empty((32, 5)), 0
    for step in range(_TWO_K_DATES):
        time = np.floor((legs[first, 6] - window_mjd[1]) / step_days) + 1 + step * _TIME_STRIDE
        mjd = legs[first, 6] - time * step_days
        if mjd < window_mjd[0]:
            break
        anchor = _known_state(board, known, legs[known], mjd)
        for index in range(len(sources)):
            source, least_km, most_km = sources[index], heights_km[index, 0], heights_km[index, 1]
            if not least_km < most_km:
                continue
            level = dot(anchor, source)
            one_count = _crank_roots(first_curves, first_allowed, time, source, level, ones)
            if not one_count:
                continue
            for two in range(
                _crank_roots(second_curves, second_allowed, time, source, level, twos)
            ):
                for one in range(one_count):
                    height_km = _height_km(anchor, ones[one], twos[two])
                    if least_km < height_km < most_km and count < len(found):
                        _note(found, count, index, mjd, height_km)
                        found[count, RESONANCE + first] = ones[one, 3]
                        found[count, CRANK + first] = ones[one, 4]
                        found[count, RESONANCE + second] = twos[two, 3]
                        found[count, CRANK + second] = twos[two, 4]
                        count += 1
    return count


@kernel
def manoeuvres(
    board: Board,
    movers: Mask,
    legs: Array,
    allowed: Mask,
    windows_mjd: Array,
    sources: Array,
    heights_km: Array,
) -> Array:
    """Every 1-k or 2-k manoeuvre of each of many search states, roughly."""
    found, count = np.empty((40 * len(sources) * len(legs) + 4000, COLUMNS)), 0
    for parent in range(len(legs)):
        window, mask, bounds = windows_mjd[parent], allowed[parent], heights_km[parent]
        if not window[0] < window[1]:
            continue
        a, b, c = movers[parent, 0], movers[parent, 1], movers[parent, 2]
        odd = 2 if a == b else 1 if a == c else 0
        if movers[parent, odd]:
            added = one_k(board, odd, legs[parent], mask, window, sources, bounds, found[count:])
        else:
            added = two_k(board, odd, legs[parent], mask, window, sources, bounds, found[count:])
        for _ in range(added):
            found[count, PARENT] = parent
            count += 1
    return found[:count]


@kernel
def _on_resonance(board: Board, craft: int, resonance: int, crank: float, days: float) -> Array:
    pull = board.pulls_rad[craft, resonance]
    leg = outgoing_state(board.moons[craft], board.speeds_km_s[craft], pull, crank)
    return propagate(leg, days * DAY_S, board.mu)


@kernel
def _aligned_mjd(board: Board, mover: int, legs: Array, source: Array, mjd: float) -> float:
    """Newton's method on Eq. 11."""
    first, second = (mover + 1) % 3, (mover + 2) % 3
    for _ in range(4):
        a = _known_state(board, first, legs[first], mjd)
        b = _known_state(board, second, legs[second], mjd)
        rate = (dot(a[3:], source) - dot(b[3:], source)) * DAY_S
        mjd -= min(max((dot(a, source) - dot(b, source)) / rate, -0.5), 0.5)
    return mjd


@kernel
def refine(board: Board, legs: Array, sources: Array, found: Array, aimed: Indices) -> Array:
    """Make the dates and cranks of the `aimed` manoeuvres exact, in place; return their triangles.

    A root can vanish on the way, so the caller checks the pointing.
    """
    corners = np.zeros((len(aimed), 3, 3))
    for case in range(len(aimed)):
        row = found[aimed[case]]
        own, source = legs[int(row[PARENT])], sources[int(row[SOURCE])]
        moving = known = mover = 0
        for craft in range(3):
            if row[RESONANCE + craft] < 0:
                known = craft
            else:
                moving, mover = moving + 1, craft
        if moving == 1:
            row[MJD] = _aligned_mjd(board, mover, own, source, row[MJD])
        level = dot(_known_state(board, known, own[known], row[MJD]), source)
        for craft in range(3):
            resonance, days = int(row[RESONANCE + craft]), row[MJD] - own[craft, 6]
            if resonance < 0:
                state = _known_state(board, craft, own[craft], row[MJD])
            else:
                state = _on_resonance(board, craft, resonance, row[CRANK + craft], days)
                for _ in range(4):
                    near = _on_resonance(board, craft, resonance, row[CRANK + craft] + 1e-6, days)
                    slope = (dot(near, source) - dot(state, source)) / 1e-6
                    row[CRANK + craft] -= min(max((dot(state, source) - level) / slope, -0.2), 0.2)
                    state = _on_resonance(board, craft, resonance, row[CRANK + craft], days)
            for axis in range(3):
                corners[case, craft, axis] = state[axis]
    return corners
