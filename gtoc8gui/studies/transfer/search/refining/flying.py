"""Flying a decision vector: from its numbers to the track, and the residuals of its terms."""

import math

import numpy as np

from gtoc8gui.astro.jit import Array, Mask, inlined_kernel, kernel
from gtoc8gui.astro.kepler import propagate_into
from gtoc8gui.astro.lambert import ArcKind, LambertArc, arc_between
from gtoc8gui.astro.vectors import Triple, Vector, cross_triple, difference, dot, norm, triple_at
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.transfer.search.refining.layout import (
    ARRIVAL_LIMIT,
    ARRIVING,
    BURNS,
    DAYS,
    DURATION,
    ENCOUNTER,
    FARTHEST,
    FEW_TURNS,
    FIRST_BURN,
    FLYBY,
    INCLINATION,
    LAUNCH,
    LAUNCH_DATE,
    LEAVING,
    MANY_TURNS,
    NEAREST,
    PER_BURN,
    START,
    STAY,
    UNCHOSEN,
    BurnProblem,
    BurnTrack,
    visit_nodes,
)
from gtoc8gui.studies.transfer.search.refining.tables import look_up

_OPEN_AXIS_KM = 1e15
"""Keeps the apoapsis of an open orbit finite, and past any limit."""

_Axes = tuple[Triple, Triple, Triple]


def new_track(problem: BurnProblem) -> BurnTrack:
    nodes = visit_nodes(problem.legs)[-1] + 1
    arriving, leaving, body = np.zeros((3, nodes, 6))
    revolutions, residuals = np.full(len(problem.legs), UNCHOSEN), np.zeros(3 * len(problem.terms))
    return BurnTrack(np.zeros(nodes), arriving, leaving, body, revolutions, residuals)


@inlined_kernel
def _velocity(states: Array, node: int) -> Triple:
    return triple_at(states, node, 3)


@inlined_kernel
def _pole(states: Array, node: int) -> Triple:
    return cross_triple(triple_at(states, node, 0), _velocity(states, node))


@kernel
def _axes(first: Triple, pole: Triple) -> _Axes:
    """Unit vectors along `first`, square to it and to the pole, and near the pole."""
    side = cross_triple(pole, first)
    a, b = 1 / norm(first), 1 / norm(side)
    along, side = (
        (a * first[0], a * first[1], a * first[2]),
        (b * side[0], b * side[1], b * side[2]),
    )
    return along, side, cross_triple(along, side)


@kernel
def _on_axes(axes: _Axes, a: float, b: float, c: float) -> Triple:
    x, y, z = axes
    return (
        a * x[0] + b * y[0] + c * z[0],
        a * x[1] + b * y[1] + c * z[1],
        a * x[2] + b * y[2] + c * z[2],
    )


@inlined_kernel
def _record(residuals: Array, term: int, value: Vector) -> None:
    for axis in range(3):
        residuals[3 * term + axis] = value[axis]


@inlined_kernel
def _leave(leg: np.void, x: Array, track: BurnTrack) -> None:
    node, first = leg["node"], leg["variable"] + START
    body_km_s, pole = _velocity(track.body, node), _pole(track.body, node)
    incoming = difference(_velocity(track.arriving, node), body_km_s)
    if leg["start"] == LAUNCH:
        speed, azimuth, elevation = x[first], x[first + 1], x[first + 2]
        level, up = speed * math.cos(elevation), speed * math.sin(elevation)
        axes = _axes(body_km_s, pole)
        outgoing = _on_axes(axes, level * math.cos(azimuth), level * math.sin(azimuth), up)
        track.residuals[3 * (leg["term"] + LEAVING)] = speed
    elif leg["start"] == FLYBY:
        speed, closeness, plane = norm(incoming), x[first], x[first + 1]
        half_sine = closeness / (closeness + leg["closest_km"] * speed**2 / leg["body_mu"])
        ahead = speed * (1 - 2 * half_sine**2)
        aside = speed * 2 * half_sine * math.sqrt(1 - half_sine**2)
        axes = _axes(incoming, pole)
        outgoing = _on_axes(axes, ahead, aside * math.cos(plane), aside * math.sin(plane))
    elif leg["start"] == ENCOUNTER:
        outgoing = incoming[0] + x[first], incoming[1] + x[first + 1], incoming[2] + x[first + 2]
        _record(track.residuals, leg["term"] + LEAVING, (x[first], x[first + 1], x[first + 2]))
    else:
        outgoing = 0.0, 0.0, 0.0
    for axis in range(3):
        track.leaving[node, axis] = track.body[node, axis]
        track.leaving[node, 3 + axis] = body_km_s[axis] + outgoing[axis]


@kernel
def _turns_in(state: Array, seconds: float, mu: float) -> float:
    inverse_axis = 2 / norm(state) - (state[3] ** 2 + state[4] ** 2 + state[5] ** 2) / mu
    return seconds * math.sqrt(mu * max(inverse_axis, 0.0) ** 3) / math.tau


@kernel
def _arc(start: Array, end: Array, seconds: float, mu: float, revolutions: int) -> LambertArc:
    return arc_between(start, end, seconds, mu, ArcKind(abs(revolutions), revolutions < 0, False))


@kernel
def _nearest_revolutions(start: Array, end: Array, seconds: float, mu: float) -> int:
    """Those of the Lambert arc that the least burn at `start` leads to."""
    best, least_km_s, turns = 0, math.inf, int(min(max(0.0, _turns_in(start, seconds, mu)), 1e4))
    for count in range(max(turns - 1, 0), turns + 2):
        for revolutions in (count, -count):
            burn_km_s = norm(difference(_arc(start, end, seconds, mu, revolutions)[1], start[3:]))
            if burn_km_s < least_km_s:
                best, least_km_s = revolutions, burn_km_s
    return best


@kernel
def _apsides_km(state: Array, mu: float) -> tuple[float, float]:
    velocity = state[3], state[4], state[5]
    pole, inverse_axis = (
        cross_triple(state, velocity),
        2 / norm(state) - dot(velocity, velocity) / mu,
    )
    latus_km = dot(pole, pole) / mu
    one_plus_e = 1 + math.sqrt(max(1 - latus_km * inverse_axis, 0.0))
    return latus_km / one_plus_e, one_plus_e / max(inverse_axis, 1 / _OPEN_AXIS_KM)


@inlined_kernel
def _extent(track: BurnTrack, node: int, mu: float) -> tuple[float, float, float]:
    """Of the arc from a node: its least and greatest distance, and the periods that it lasts."""
    start, end = track.leaving[node], track.arriving[node + 1]
    periods = _turns_in(start, (track.mjd[node + 1] - track.mjd[node]) * DAY_S, mu)
    start_km, end_km = norm(start), norm(end)
    rises = dot(start, _velocity(track.leaving, node)) > 0
    ends_rising = dot(end, _velocity(track.arriving, node + 1)) > 0
    passes_both = periods >= 1 or (rises == ends_rising and rises == (end_km < start_km))
    nearest_km, farthest_km = _apsides_km(start, mu)
    if not (passes_both or (ends_rising and not rises)):
        nearest_km = min(start_km, end_km)
    if not (passes_both or (rises and not ends_rising)):
        farthest_km = max(start_km, end_km)
    return nearest_km, farthest_km, periods


@kernel
def _fly_leg(problem: BurnProblem, k: int, x: Array, track: BurnTrack) -> None:
    leg, mu, residuals = problem.legs[k], problem.mu, track.residuals
    node, term, burns = leg["node"], leg["term"], leg["burns"]
    end = node + burns + 1
    track.mjd[end] = track.mjd[node] + x[leg["variable"] + DAYS]
    look_up(problem.tables, k + 1, track.mjd[end], track.body[end])
    _leave(leg, x, track)
    if burns == 0:
        for axis in range(6):
            stays = leg["start"] == STAY
            track.arriving[end, axis] = (
                track.body[end, axis] if stays else track.leaving[node, axis]
            )
        nearest_km, residuals[3 * (term + FARTHEST)] = _apsides_km(track.leaving[node], mu)
        residuals[3 * (term + NEAREST)] = 1 / nearest_km
        return
    for burn in range(burns):
        at, first = node + burn + 1, leg["variable"] + BURNS + PER_BURN * burn
        track.mjd[at] = track.mjd[at - 1] + x[first] * (track.mjd[end] - track.mjd[at - 1])
        before = track.arriving[at]
        propagate_into(
            track.leaving[at - 1], (track.mjd[at] - track.mjd[at - 1]) * DAY_S, mu, before
        )
        if burn < burns - 1:
            jump = x[first + 1], x[first + 2], x[first + 3]
        else:
            seconds = (track.mjd[end] - track.mjd[at]) * DAY_S
            if track.revolutions[k] == UNCHOSEN:
                track.revolutions[k] = _nearest_revolutions(before, track.body[end], seconds, mu)
            arc = _arc(before, track.body[end], seconds, mu, track.revolutions[k])
            jump = difference(arc.departure_km_s, _velocity(track.arriving, at))
            for axis in range(3):
                track.arriving[end, axis] = track.body[end, axis]
                track.arriving[end, 3 + axis] = arc.arrival_km_s[axis]
        _record(residuals, term + FIRST_BURN + burn, jump)
        for axis in range(3):
            track.leaving[at, axis] = before[axis]
            track.leaving[at, 3 + axis] = before[3 + axis] + jump[axis]
    v_infinity = difference(_velocity(track.arriving, end), _velocity(track.body, end))
    _record(residuals, term + ARRIVING, v_infinity)
    residuals[3 * (term + ARRIVAL_LIMIT)] = norm(v_infinity)
    nearest_km, farthest_km, turns = math.inf, 0.0, 0.0
    for at in range(node, end):
        near_km, far_km, periods = _extent(track, at, mu)
        nearest_km, farthest_km = min(nearest_km, near_km), max(farthest_km, far_km)
        turns += periods
    residuals[3 * (term + NEAREST)], residuals[3 * (term + FARTHEST)] = 1 / nearest_km, farthest_km
    residuals[3 * (term + FEW_TURNS)], residuals[3 * (term + MANY_TURNS)] = 1 / (1 + turns), turns


@kernel
def _launch(problem: BurnProblem, x: Array, track: BurnTrack) -> None:
    track.mjd[0] = x[LAUNCH_DATE]
    look_up(problem.tables, 0, track.mjd[0], track.body[0])
    for axis in range(6):
        track.arriving[0, axis] = track.body[0, axis]


@kernel
def fly(problem: BurnProblem, x: Array, track: BurnTrack, first_leg: int) -> None:
    """Fills the track from a leg on. What cannot be flown is NaN."""
    if first_leg == 0:
        _launch(problem, x, track)
    for k in range(first_leg, len(problem.legs)):
        _fly_leg(problem, k, x, track)
    last = len(track.mjd) - 1
    pole = _pole(track.arriving, last)
    track.residuals[3 * DURATION] = track.mjd[last] - track.mjd[0]
    track.residuals[3 * INCLINATION] = math.pi - math.atan2(math.hypot(pole[0], pole[1]), pole[2])


def fly_afresh(problem: BurnProblem, x: Array, track: BurnTrack) -> None:
    """The whole flight, with the revolutions that suit each Lambert arc."""
    track.revolutions[:] = UNCHOSEN
    fly(problem, x, track, 0)


@kernel
def aim(problem: BurnProblem, x: Array, headings: Array, ballistic: Mask, track: BurnTrack) -> None:
    """Sets the start of each leg in `x` to leave as near its heading, a v-infinity, as it can.

    A `ballistic` leg aims straight at its next body, on the Lambert arc nearest to its heading.
    """
    _launch(problem, x, track)
    wanted, target = np.empty(6), np.empty(6)
    for k in range(len(problem.legs)):
        leg = problem.legs[k]
        node, first, days = leg["node"], leg["variable"] + START, x[leg["variable"] + DAYS]
        body_km_s, pole = _velocity(track.body, node), _pole(track.body, node)
        heading = triple_at(headings, k, 0)
        if ballistic[k] and leg["burns"] > 0:
            for axis in range(3):
                wanted[axis], wanted[3 + axis] = (
                    track.body[node, axis],
                    body_km_s[axis] + heading[axis],
                )
            look_up(problem.tables, k + 1, track.mjd[node] + days, target)
            revolutions = _nearest_revolutions(wanted, target, days * DAY_S, problem.mu)
            arc = _arc(wanted, target, days * DAY_S, problem.mu, revolutions)
            heading = difference(arc.departure_km_s, body_km_s)
        incoming = difference(_velocity(track.arriving, node), body_km_s)
        axes = _axes(incoming if leg["start"] == FLYBY else body_km_s, pole)
        a, b, c = dot(heading, axes[0]), dot(heading, axes[1]), dot(heading, axes[2])
        if leg["start"] == LAUNCH:
            values = norm(heading), math.atan2(b, a), math.atan2(c, math.hypot(a, b))
        elif leg["start"] == FLYBY:
            half_sine = math.sin(math.atan2(math.hypot(b, c), a) / 2)
            stiffness = leg["closest_km"] * dot(incoming, incoming) / leg["body_mu"]
            values = half_sine * stiffness / (1 - half_sine), math.atan2(c, b), 0.0
        else:
            values = difference(heading, incoming)
        for at in range(first, first + 3):
            x[at] = min(max(values[at - first], problem.lower[at]), problem.upper[at])
        track.revolutions[k] = UNCHOSEN
        _fly_leg(problem, k, x, track)
