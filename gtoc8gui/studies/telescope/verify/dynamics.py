"""The verifier's own motion: Runge-Kutta under thrust, Kepler's equation in a coast, the Moon.

The search flies Taylor series and universal variables, so a fault in one cannot hide in the other.
"""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.telescope.model.rules import Rules

HELD, LINEAR, TURNING = 0, 1, 2
"""Thrust between lines: constant, linear in each component, or that with a linear size."""

# A step is this share of the time in which the orbit bends by a radian: metres in three turns.
_STEP = 0.002
# Lines that a real solution lists take about ten steps. The limits end nonsense quickly.
_MAX_STEPS, _STEPS_A_LINE, _SPARE_STEPS = 20_000, 40, 1_000_000

_MASS, _KN_PER_N = 6, 1e-3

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
def _radial_speed(state: Array) -> float:
    along = state[0] * state[3] + state[1] * state[4] + state[2] * state[5]
    return along / _size(state[0], state[1], state[2])


@kernel
def _thrust(rows: Array, line: int, elapsed_s: float, model: int) -> tuple[float, float, float]:
    x, y, z = rows[line, 8], rows[line, 9], rows[line, 10]
    if model == HELD or line + 1 == len(rows) or _size(x, y, z) == 0:
        return x, y, z
    share = elapsed_s / ((rows[line + 1, 0] - rows[line, 0]) * DAY_S)
    u, v, w = rows[line + 1, 8], rows[line + 1, 9], rows[line + 1, 10]
    wanted = (1 - share) * _size(x, y, z) + share * _size(u, v, w)
    x, y, z = x + share * (u - x), y + share * (v - y), z + share * (w - z)
    scale = wanted / max(_size(x, y, z), 1e-300) if model == TURNING else 1.0
    return scale * x, scale * y, scale * z


@kernel
def _integrate(
    state: Array, rows: Array, line: int, seconds: float, model: int, physics: Physics, work: Array
) -> tuple[float, float, int]:
    """Classical Runge-Kutta from a line; returns the least and greatest range, and the steps."""
    mu, exhaust_km_s = physics.mu, physics.exhaust_km_s
    low = high = distance = _size(state[0], state[1], state[2])
    trial, rate, change = work[0], work[1], work[2]
    elapsed = 0.0
    for count in range(_MAX_STEPS):
        if elapsed >= seconds or math.isnan(distance):
            return low, high, count
        speed = max(_size(state[3], state[4], state[5]), math.sqrt(mu / distance))
        last = _STEP * distance / speed >= seconds - elapsed
        step = seconds - elapsed if last else _STEP * distance / speed
        climb = _radial_speed(state)
        for entry in range(7):
            rate[entry] = change[entry] = 0.0
        for stage in range(4):
            ahead = step * ((stage + 1) // 2) / 2
            for entry in range(7):
                trial[entry] = state[entry] + ahead * rate[entry]
            x, y, z = _thrust(rows, line, elapsed + ahead, model)
            pull = -mu / _size(trial[0], trial[1], trial[2]) ** 3
            push = _KN_PER_N / trial[_MASS]
            rate[0], rate[1], rate[2] = trial[3], trial[4], trial[5]
            rate[3] = pull * trial[0] + push * x
            rate[4] = pull * trial[1] + push * y
            rate[5] = pull * trial[2] + push * z
            rate[_MASS] = -_KN_PER_N * _size(x, y, z) / exhaust_km_s
            for entry in range(7):
                change[entry] += rate[entry] * (2 if 0 < stage < 3 else 1)
        for entry in range(7):
            state[entry] += change[entry] * step / 6
        elapsed = seconds if last else elapsed + step
        # Where the radial speed changes sign within a step, the apse lies between its ends.
        apse, end_climb = distance, _radial_speed(state)
        if climb * end_climb < 0:
            apse += 0.5 * step * climb * climb / (climb - end_climb)
        distance = _size(state[0], state[1], state[2])
        low, high = min(low, distance, apse), max(high, distance, apse)
    state[0] = math.nan
    return low, high, _MAX_STEPS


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
    state: Array, rows: Array, line: int, seconds: float, model: int, physics: Physics, work: Array
) -> tuple[float, float, int]:
    escape_squared = 2 * physics.mu / _size(state[0], state[1], state[2])
    closed = _size(state[3], state[4], state[5]) ** 2 < 0.999 * escape_squared
    if closed and rows[line, 8] == 0 and rows[line, 9] == 0 and rows[line, 10] == 0:
        low, high = _coast(state, seconds, physics.mu)
        return low, high, 0
    return _integrate(state, rows, line, seconds, model, physics, work)


@kernel
def replay(
    rows: Array, turns: Array, model: int, physics: Physics, allowed: RestartLimits
) -> Array:
    """For each step between lines: the miss in position, velocity and mass, then the range's span.

    The flight goes on from a listed state only after a jump, after a miss beyond what is allowed,
    or once `turns` add up to that. Steps that take no time, or cannot be followed, hold NaN.
    """
    found = np.full((len(rows) - 1, 5), np.nan)
    state, work = np.empty(7), np.empty((3, 7))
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
        low, high, steps = _follow(state, rows, line, seconds, model, physics, work)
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
    return found


@kernel
def states_after(rows: Array, lines: Indices, mjd: Array, model: int, physics: Physics) -> Array:
    """The state at each date, flown from the given line."""
    states, work = np.empty((len(mjd), 7)), np.empty((3, 7))
    for index in range(len(mjd)):
        for entry in range(7):
            states[index, entry] = rows[lines[index], 1 + entry]
        seconds = (mjd[index] - rows[lines[index], 0]) * DAY_S
        if seconds != 0:
            _follow(states[index], rows, lines[index], seconds, model, physics, work)
    return states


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
