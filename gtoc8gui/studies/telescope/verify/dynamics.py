"""The verifier's own motion: Runge-Kutta under thrust, Kepler's equation in a coast, the Moon.

The search flies Taylor series and universal variables, so a fault in one cannot hide in the other.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, inlined_kernel, kernel, standalone_kernel
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

HELD, LINEAR, TURNING = 0, 1, 2
"""Thrust between lines: constant, linear in each component, or that with a linear size."""

# A step is this share of the time in which the orbit bends by a radian: metres in three turns.
_STEP = 0.002
# Lines that a real solution lists take about ten steps. The limits end nonsense quickly.
_MAX_STEPS, _STEPS_A_LINE, _SPARE_STEPS = 20_000, 40, 1_000_000

_MASS, _KN_PER_N = 6, 1e-3
_Vector = tuple[float, float, float]
_State = tuple[float, float, float, float, float, float, float]

POSITION_MISS, VELOCITY_MISS, MASS_MISS, LEAST_RANGE, GREATEST_RANGE = range(5)
"""The columns of a replay."""


class Physics(NamedTuple):
    mu: float
    exhaust_km_s: float


class RestartLimits(NamedTuple):
    """Past any of these, a replay goes on from the listed state."""

    position_km: float
    velocity_km_s: float
    mass_kg: float
    revolutions: float


@kernel
def _size(x: float, y: float, z: float) -> float:
    return math.sqrt(x * x + y * y + z * z)


@kernel
def _radial_speed(state: Array | _State) -> float:
    along = state[0] * state[3] + state[1] * state[4] + state[2] * state[5]
    return along / _size(state[0], state[1], state[2])


@inlined_kernel
def _thrust(start: _Vector, end: _Vector, share: float, model: int) -> _Vector:
    """At a share of the way from one line's thrust to the next's."""
    (x, y, z), (u, v, w) = start, end
    if model == HELD:
        return x, y, z
    wanted = (1 - share) * _size(x, y, z) + share * _size(u, v, w)
    x, y, z = x + share * (u - x), y + share * (v - y), z + share * (w - z)
    scale = wanted / max(_size(x, y, z), 1e-300) if model == TURNING else 1.0
    return scale * x, scale * y, scale * z


@inlined_kernel
def _rates(state: _State, thrust: _Vector, physics: Physics) -> _State:
    x, y, z, u, v, w, mass_kg = state
    pull, push = -physics.mu / _size(x, y, z) ** 3, _KN_PER_N / mass_kg
    flow = _KN_PER_N * _size(thrust[0], thrust[1], thrust[2]) / physics.exhaust_km_s
    du, dv, dw = (
        pull * x + push * thrust[0],
        pull * y + push * thrust[1],
        pull * z + push * thrust[2],
    )
    return u, v, w, du, dv, dw, -flow


@inlined_kernel
def _plus(a: _State, times: float, b: _State) -> _State:
    x, y, z = a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]
    u, v, w = a[3] + times * b[3], a[4] + times * b[4], a[5] + times * b[5]
    return x, y, z, u, v, w, a[_MASS] + times * b[_MASS]


@kernel
def _integrate(
    state: Array, rows: Array, line: int, seconds: float, model: int, physics: Physics
) -> tuple[float, float, int]:
    """Classical Runge-Kutta from a line; returns the least and greatest range, and the steps."""
    then = min(line + 1, len(rows) - 1)
    start = rows[line, 8], rows[line, 9], rows[line, 10]
    end = rows[then, 8], rows[then, 9], rows[then, 10]
    line_s = (rows[then, 0] - rows[line, 0]) * DAY_S
    if then == line or _size(*start) == 0:
        model = HELD
    now = state[0], state[1], state[2], state[3], state[4], state[5], state[_MASS]
    low = high = distance = _size(now[0], now[1], now[2])
    elapsed, count, climb = 0.0, 0, _radial_speed(now)
    while not (elapsed >= seconds or math.isnan(distance) or count == _MAX_STEPS):
        speed = max(_size(now[3], now[4], now[5]), math.sqrt(physics.mu / distance))
        last = _STEP * distance / speed >= seconds - elapsed
        step = seconds - elapsed if last else _STEP * distance / speed
        before = _thrust(start, end, elapsed / line_s, model)
        midway = _thrust(start, end, (elapsed + step / 2) / line_s, model)
        after = _thrust(start, end, (elapsed + step) / line_s, model)
        k1 = _rates(now, before, physics)
        k2 = _rates(_plus(now, step / 2, k1), midway, physics)
        k3 = _rates(_plus(now, step / 2, k2), midway, physics)
        k4 = _rates(_plus(now, step, k3), after, physics)
        now = _plus(now, step / 6, _plus(_plus(_plus(k1, 2.0, k2), 2.0, k3), 1.0, k4))
        elapsed, count = seconds if last else elapsed + step, count + 1
        # Where the radial speed changes sign within a step, the apse lies between its ends.
        apse, end_climb = distance, _radial_speed(now)
        if climb * end_climb < 0:
            apse += 0.5 * step * climb * climb / (climb - end_climb)
        distance, climb = _size(now[0], now[1], now[2]), end_climb
        low, high = min(low, distance, apse), max(high, distance, apse)
    for entry in range(7):
        state[entry] = now[entry]
    if count == _MAX_STEPS:
        state[0] = math.nan
    return low, high, count


@kernel
def _coast(state: Array, seconds: float, mu: float) -> tuple[float, float]:
    """Advance on an ellipse; returns the least and greatest range on the way."""
    start_km = _size(state[0], state[1], state[2])
    axis = 1 / (2 / start_km - _size(state[3], state[4], state[5]) ** 2 / mu)
    motion = math.sqrt(mu / axis**3)
    e_cos, e_sin = 1 - start_km / axis, _radial_speed(state) * start_km / math.sqrt(mu * axis)
    mean = (motion * seconds) % math.tau
    # The step in eccentric anomaly, by bisection: slow, but sure at every eccentricity.
    swept, width = mean, 2.0  # the root is within 2 e of the mean anomaly
    for _ in range(60):
        width /= 2
        miss = swept - e_cos * math.sin(swept) + e_sin * (1 - math.cos(swept)) - mean
        swept -= math.copysign(width, miss)
    sin, cos = math.sin(swept), math.cos(swept)
    end_km = axis * (1 - e_cos * cos + e_sin * sin)
    f, g = 1 - axis / start_km * (1 - cos), (mean - swept + sin) / motion
    f_rate = -math.sqrt(mu * axis) * sin / (start_km * end_km)
    g_rate = 1 - axis / end_km * (1 - cos)
    for entry in range(3):
        position, velocity = state[entry], state[3 + entry]
        state[entry] = f * position + g * velocity
        state[3 + entry] = f_rate * position + g_rate * velocity
    low, high = min(start_km, end_km), max(start_km, end_km)
    anomaly, whole_turn = math.atan2(e_sin, e_cos), motion * seconds >= math.tau
    if whole_turn or -anomaly % math.tau <= swept:
        low = axis * (1 - math.hypot(e_cos, e_sin))
    if whole_turn or (math.pi - anomaly) % math.tau <= swept:
        high = axis * (1 + math.hypot(e_cos, e_sin))
    return low, high


@kernel
def _follow(
    state: Array, rows: Array, line: int, seconds: float, model: int, physics: Physics
) -> tuple[float, float, int]:
    escape_squared = 2 * physics.mu / _size(state[0], state[1], state[2])
    closed = _size(state[3], state[4], state[5]) ** 2 < 0.999 * escape_squared
    if closed and rows[line, 8] == 0 and rows[line, 9] == 0 and rows[line, 10] == 0:
        low, high = _coast(state, seconds, physics.mu)
        return low, high, 0
    return _integrate(state, rows, line, seconds, model, physics)


def replay(
    rows: Array, turns: Array, model: int, physics: Physics, allowed: RestartLimits
) -> Array:
    """For each step between lines: the miss in position, velocity and mass, then the range's span.

    The flight goes on from a listed state only after a jump, after a miss beyond what is allowed,
    or once `turns` add up to that. Steps that take no time, or cannot be followed, hold NaN.
    """
    found = np.full((len(rows) - 1, 5), np.nan)
    _replay(rows, turns, model, physics, allowed, np.empty(7), found)
    return found


@standalone_kernel
def _replay(
    rows: Array,
    turns: Array,
    model: int,
    physics: Physics,
    allowed: RestartLimits,
    state: Array,
    found: Array,
) -> int:
    """Returns the steps that were left to it."""
    turned, restart = 0.0, True
    budget = _SPARE_STEPS + _STEPS_A_LINE * len(rows)
    for line in range(len(found)):
        if restart:
            for entry in range(7):
                state[entry] = rows[line, 1 + entry]
            turned, restart = 0.0, False
        end = rows[line + 1]
        seconds = (end[0] - rows[line, 0]) * DAY_S
        if seconds <= 0 or budget < 0:
            for column in range(7):
                restart |= end[column] != rows[line, column]
            continue
        low, high, steps = _follow(state, rows, line, seconds, model, physics)
        budget -= steps
        found[line, POSITION_MISS] = _size(state[0] - end[1], state[1] - end[2], state[2] - end[3])
        found[line, VELOCITY_MISS] = _size(state[3] - end[4], state[4] - end[5], state[5] - end[6])
        found[line, MASS_MISS] = abs(state[_MASS] - end[1 + _MASS])
        found[line, LEAST_RANGE], found[line, GREATEST_RANGE] = low, high
        turned += turns[line]
        restart = turned >= allowed.revolutions or not (
            found[line, POSITION_MISS] <= allowed.position_km
            and found[line, VELOCITY_MISS] <= allowed.velocity_km_s
            and found[line, MASS_MISS] <= allowed.mass_kg
        )
    return budget


def states_after(rows: Array, lines: Indices, mjd: Array, model: int, physics: Physics) -> Array:
    """The state at each date, flown from the given line."""
    states = rows[lines, 1:8].copy()
    _follow_each(states, rows, lines, (mjd - rows[lines, 0]) * DAY_S, model, physics)
    return states


@standalone_kernel
def _follow_each(
    states: Array, rows: Array, lines: Indices, seconds: Array, model: int, physics: Physics
) -> int:
    """Returns the steps that it took."""
    steps = 0
    for index in range(len(states)):
        if seconds[index] != 0:
            steps += _follow(states[index], rows, lines[index], seconds[index], model, physics)[2]
    return steps


def physics_of(rules: Rules) -> Physics:
    return Physics(rules.earth_mu_km3_s2, rules.thrust_isp_s * rules.g0_m_s2 / 1000)


def _on_orbit(rules: Rules, since_mjd: float, state: Array, mjd: Array) -> Array:
    line = np.concatenate([[since_mjd], state, [rules.initial_mass_kg, 0, 0, 0]])[None]
    lines = np.zeros(len(mjd), dtype=np.int64)
    return states_after(line, lines, np.array(mjd), HELD, physics_of(rules))


def parking_states(rules: Rules, mjd: Array) -> Array:
    speed = math.sqrt(rules.earth_mu_km3_s2 / rules.parking_radius_km)
    state = np.array([rules.parking_radius_km, 0, 0, 0, speed, 0])
    return _on_orbit(rules, rules.epoch_mjd, state, mjd)


def moon_states(rules: Rules, mjd: Array) -> Array:
    """Position and velocity, coasted from the perigee before the epoch."""
    axis, e, mu = rules.moon_axis_km, rules.moon_eccentricity, rules.earth_mu_km3_s2
    node, tilt, perigee, mean = np.radians(
        [
            rules.moon_node_deg,
            rules.moon_inclination_deg,
            rules.moon_perigee_deg,
            rules.moon_mean_anomaly_deg,
        ]
    )
    to_node = np.array([np.cos(node), np.sin(node), 0])
    across = np.array([-np.sin(node) * np.cos(tilt), np.cos(node) * np.cos(tilt), np.sin(tilt)])
    position = axis * (1 - e) * (to_node * np.cos(perigee) + across * np.sin(perigee))
    speed = math.sqrt(mu / axis * (1 + e) / (1 - e))
    velocity = speed * (across * np.cos(perigee) - to_node * np.sin(perigee))
    perigee_mjd = rules.epoch_mjd - mean * math.sqrt(axis**3 / mu) / DAY_S
    return _on_orbit(rules, perigee_mjd, np.concatenate([position, velocity]), mjd)[:, :6]
