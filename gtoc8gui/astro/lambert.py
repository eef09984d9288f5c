"""Lambert's problem: the conic that joins two points in a given time.

The method and the symbols are those of D. Izzo, "Revisiting Lambert's problem" (2015): `lam` is
the geometry's one parameter, `x` names a conic (an ellipse within -1 and 1, a hyperbola above), and
times are in units of sqrt(s^3 / 2 mu). His Householder steps are kept inside a bracket here, and
differences that cancel near 0, 180 and 360 degrees are written as products.

Vectors are tuples, so that solving one arc allocates nothing.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, inlined_kernel, kernel
from gtoc8gui.astro.vectors import Triple, cross_triple, dot

SOLVED = 0
NO_SOLUTION = 1
NOT_CONVERGED = 2
DEGENERATE = 3

FAILURES = {
    NO_SOLUTION: "the time is too short for that many revolutions",
    NOT_CONVERGED: "Lambert's problem did not converge",
    DEGENERATE: "the two points fix no orbit",
}

# The sine of an angle below which two directions fix no plane: 15 cm at the Earth's distance.
_COLLINEAR = 1e-12
# A step's error is the fourth power of the one before, so one more from here ends near rounding.
_NEAR = 3e-4
# Near a parabola the steps are Newton's, which only square the error.
_NEAR_FOR_NEWTON = 1e-8
_ROUNDING = 1e-14
# Within this of x = 1 the closed form of the time cancels, and the terms of Battin's series shrink
# fifty-fold each.
_PARABOLIC_BAND = 0.01
_SERIES_TERMS = 11
# Halving alone would reach rounding in 53 steps; two or three are usual.
_MOST_STEPS = 100


class ArcKind(NamedTuple):
    """Which of the arcs between two points is meant.

    With full revolutions there are two branches, and `long_period` picks the larger orbit.
    """

    revolutions: int = 0
    long_period: bool = False
    retrograde: bool = False


class LambertArc(NamedTuple):
    """The velocities at both ends, which are NaN unless the status is SOLVED."""

    status: int
    departure_km_s: Triple
    arrival_km_s: Triple


class _Curve(NamedTuple):
    """What fixes time as a function of x. `gap` is 1 - lam^2, the chord over the semiperimeter."""

    lam: float
    gap: float
    revolutions: int


@kernel
def _scaled(p: float, a: Triple) -> Triple:
    return p * a[0], p * a[1], p * a[2]


@kernel
def _mixed(p: float, a: Triple, q: float, b: Triple) -> Triple:
    return p * a[0] + q * b[0], p * a[1] + q * b[1], p * a[2] + q * b[2]


@inlined_kernel
def _y_and_eta(x: float, curve: _Curve) -> tuple[float, float]:
    """eta is y - lam x."""
    lam_x = curve.lam * x
    y = math.sqrt(curve.gap + lam_x * lam_x)
    return y, curve.gap / (y + lam_x) if lam_x > 0 else y - lam_x


@kernel
def _time_near_parabola(x: float, y: float, eta: float, lam: float) -> tuple[float, float]:
    """The time and its slope, by Battin's hypergeometric series."""
    s = (1 - lam - x * eta) / 2
    q, q_slope = 0.0, 0.0
    for n in range(_SERIES_TERMS, -1, -1):
        ratio = (3 + n) / (2.5 + n)
        q, q_slope = 4 / 3 + ratio * s * q, ratio * (q + s * q_slope)
    eta_slope, s_slope = -lam * eta / y, -eta * eta / (2 * y)
    slope = (3 * eta**2 * q + 4 * lam) * eta_slope + eta**3 * q_slope * s_slope
    return (eta**3 * q + 4 * lam * eta) / 2, slope / 2


@inlined_kernel
def _time(x: float, y: float, eta: float, curve: _Curve) -> tuple[float, float, float, float]:
    """The time of flight and its first three derivatives in x."""
    lam, gap, revolutions = curve
    closure = (1 - x) * (1 + x)
    root = math.sqrt(abs(closure))
    per_closure, per_y = 1 / closure, 1 / y
    sine, cosine = eta * root, x * y + lam * closure
    if closure < 0:
        psi = math.asinh(sine)
    elif sine > 0.3:  # each inverse where it is accurate; atan2 would take twice as long
        psi = math.acos(cosine)
    else:
        psi = math.asin(sine) if cosine > 0 else math.pi - math.asin(sine)
    angle = psi + revolutions * math.pi
    time = (angle * (root * abs(per_closure)) + (lam * eta - x * gap)) * per_closure
    bend = 2 * gap * (lam * per_y) ** 3
    first = (3 * x * time - 2 * (eta + lam * x * gap) * per_y) * per_closure
    second = (3 * time + 5 * x * first + bend) * per_closure
    third = (7 * x * second + 8 * first - 3 * bend * x * (lam * per_y) ** 2) * per_closure
    return time, first, second, third


@inlined_kernel
def _root(wanted: float, x: float, low: float, high: float, rising: bool, curve: _Curve) -> float:
    """The one x between `low` and `high` whose time is `wanted`, from a guess; or NaN."""
    for _ in range(_MOST_STEPS):
        if not low < x < high:
            x = (low + high) / 2 if high < math.inf else 2 * low + 2
        y, eta = _y_and_eta(x, curve)
        if curve.revolutions == 0 and abs(x - 1) < _PARABOLIC_BAND:
            time, first = _time_near_parabola(x, y, eta, curve.lam)
            second, third, near = 0.0, 0.0, _NEAR_FOR_NEWTON
        else:
            time, first, second, third = _time(x, y, eta, curve)
            near = _NEAR
        miss = time - wanted
        if abs(miss) <= _ROUNDING * wanted:
            return x
        if (miss > 0) == rising:
            high = x
        else:
            low = x
        square, curving = first * first, miss * second
        x -= miss * (square - curving / 2) / (first * (square - curving) + third * miss**2 / 6)
        # The step must be short beside all that bends the curve: its poles at x = -1 and 1, the
        # corner of width y that it has at x = 0 when the chord is short, and its least time.
        short = abs(miss) <= near * min(wanted, y * abs(first)) and abs(curving) <= near * square
        if short and (first > 0) == rising:
            return x
    return math.nan


@inlined_kernel
def _first_guess(wanted: float, curve: _Curve) -> float:
    """With no full revolution: curves through the times of least energy and of the parabola."""
    lam = curve.lam
    least_energy = math.acos(lam) + lam * math.sqrt(curve.gap)
    if wanted >= least_energy:  # has the true slope at x = 0, and the true power at x = -1
        return (1 + 0.75 * (wanted - least_energy)) ** (-2 / 3) - 1
    parabolic = 2 / 3 * (1 - lam**3)
    if wanted < parabolic:
        return 1 + 2.5 * parabolic * (parabolic - wanted) / (wanted * (1 - lam**5))
    return parabolic * (least_energy - wanted) / (wanted * (least_energy - parabolic))


@kernel
def _between_branches(wanted: float, curve: _Curve) -> tuple[int, float]:
    """A status, and an x quick enough to lie between the two solutions with full revolutions."""
    if wanted < curve.revolutions * math.pi:
        return NO_SOLUTION, math.nan
    x, low, high = 0.0, 0.0, 1.0
    for _ in range(_MOST_STEPS):
        y, eta = _y_and_eta(x, curve)
        time, first, second, third = _time(x, y, eta, curve)
        if time <= wanted * (1 + _ROUNDING / 2):
            return SOLVED, x
        if first > 0:
            high = x
        else:
            low = x
        if first * first <= _ROUNDING * second * time / 10:  # the least time, to rounding
            return NO_SOLUTION, math.nan
        x -= first * second / (second * second - first * third / 2)  # Halley's step
        if not low < x < high:
            x = (low + high) / 2
    return NOT_CONVERGED, math.nan


@inlined_kernel
def _solve_for_x(wanted: float, curve: _Curve, long_period: bool) -> tuple[int, float]:
    low, high, rising = -1.0, math.inf, False
    if curve.revolutions == 0:
        guess = _first_guess(wanted, curve)
    else:
        status, between = _between_branches(wanted, curve)
        if status != SOLVED:
            return status, math.nan
        if long_period:
            low, high, rising = between, 1.0, True
            ratio = (8 * wanted / (curve.revolutions * math.pi)) ** (2 / 3)
        else:
            high = between
            ratio = ((curve.revolutions + 1) * math.pi / (8 * wanted)) ** (2 / 3)
        guess = (ratio - 1) / (ratio + 1)
    x = _root(wanted, guess, low, high, rising, curve)
    return SOLVED if math.isfinite(x) else NOT_CONVERGED, x


@inlined_kernel
def _failure(status: int) -> LambertArc:
    unknown = math.nan, math.nan, math.nan
    return LambertArc(status, unknown, unknown)


@inlined_kernel
def solve_lambert(
    start_km: Triple, end_km: Triple, seconds: float, mu: float, kind: ArcKind, pole: Triple
) -> LambertArc:
    """A prograde arc turns anticlockwise about `pole`, which may have any length.

    Between opposite points the arc takes the plane that is most nearly square to the pole. Points
    on one ray are joined by a straight rise or fall. DEGENERATE is for what fixes no orbit: equal
    points, full revolutions between points on one ray, opposite points along the pole, and numbers
    that are not finite or not positive.
    """
    r1, r2 = math.sqrt(dot(start_km, start_km)), math.sqrt(dot(end_km, end_km))
    across = _mixed(1.0, end_km, -1.0, start_km)
    chord = math.sqrt(dot(across, across))
    s = (r1 + r2 + chord) / 2
    gamma = math.sqrt(mu * s / 2)
    wanted = 2 * gamma * seconds / (s * s)
    sound = min(r1, r2, chord) > _COLLINEAR * s and 0 < wanted < math.inf
    if not sound or kind.revolutions < 0 or not math.isfinite(dot(pole, pole)):
        return _failure(DEGENERATE)

    per_r1, per_r2 = 1 / r1, 1 / r2
    out1, out2 = _scaled(per_r1, start_km), _scaled(per_r2, end_km)
    total, difference = _mixed(1.0, out2, 1.0, out1), _mixed(1.0, out2, -1.0, out1)
    lam = math.sqrt(r1 * r2 * dot(total, total)) / (2 * s)
    sigma = math.sqrt(r1 * r2 * dot(difference, difference)) / chord
    obtuse = dot(out1, out2) < 0
    normal = cross_triple(out1, total if obtuse else difference)
    sense = -1.0 if kind.retrograde else 1.0
    if dot(normal, normal) > _COLLINEAR**2:
        sense = sense if dot(normal, pole) >= 0 else -sense
        lam *= sense
        normal = _scaled(sense / math.sqrt(dot(normal, normal)), normal)
    elif obtuse:
        normal = cross_triple(out1, cross_triple(pole, out1))
        if not dot(normal, normal) > _COLLINEAR**2 * dot(pole, pole):
            return _failure(DEGENERATE)
        normal = _scaled(sense / math.sqrt(dot(normal, normal)), normal)
    elif kind.revolutions > 0:
        return _failure(DEGENERATE)

    curve = _Curve(lam, chord / s, kind.revolutions)
    status, x = _solve_for_x(wanted, curve, kind.long_period)
    if status != SOLVED:
        return _failure(status)
    y, eta = _y_and_eta(x, curve)
    rho = -dot(across, _mixed(1.0, start_km, 1.0, end_km)) / ((r1 + r2) * chord)
    minus, plus = gamma * (lam * eta - x * curve.gap), gamma * rho * (lam * y + x)
    momentum = gamma * sigma * curve.gap / eta
    return LambertArc(
        SOLVED,
        _mixed((minus - plus) * per_r1, out1, momentum * per_r1, cross_triple(normal, out1)),
        _mixed(-(minus + plus) * per_r2, out2, momentum * per_r2, cross_triple(normal, out2)),
    )


@inlined_kernel
def arc_between(
    departure: Array, arrival: Array, seconds: float, mu: float, kind: ArcKind
) -> LambertArc:
    """The arc between two bodies' states. The pole is that of the first body's orbit."""
    start_km, end_km = (
        (departure[0], departure[1], departure[2]),
        (arrival[0], arrival[1], arrival[2]),
    )
    pole = cross_triple(start_km, (departure[3], departure[4], departure[5]))
    return solve_lambert(start_km, end_km, seconds, mu, kind, pole)


@kernel
def arcs_between(
    departures: Array, arrivals: Array, seconds: Array, mu: float, kind: ArcKind
) -> tuple[Indices, Array, Array]:
    """`arc_between` for each row: the statuses, and the velocities at departure and arrival."""
    count = len(seconds)
    if len(departures) != count or len(arrivals) != count:
        raise ValueError("each arc needs a departure, an arrival and a time")
    statuses = np.empty(count, np.int64)
    leaving, arriving = np.empty((count, 3)), np.empty((count, 3))
    for row in range(count):
        arc = arc_between(departures[row], arrivals[row], seconds[row], mu, kind)
        statuses[row] = arc.status
        for axis in range(3):
            leaving[row, axis] = arc.departure_km_s[axis]
            arriving[row, axis] = arc.arrival_km_s[axis]
    return statuses, leaving, arriving


def arc_kinds(most_revolutions: int) -> tuple[ArcKind, ...]:
    """Every prograde kind with up to that many full revolutions."""
    turns = range(1, most_revolutions + 1)
    return ArcKind(), *(ArcKind(count, branch) for count in turns for branch in (False, True))
