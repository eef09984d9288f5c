"""Small bodies carried from their epochs under the pull of the Sun and the eight planets."""

import functools
from collections.abc import Callable

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.perturbed import Attractors, Tableau, carry, carry_in_steps
from gtoc8gui.core.dates import date_text
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import ERFA_SPAN_MJD, SUN, solar_system

# Each planet pulls with its moons. These are the systems' masses that NAIF gives with DE431.
_SYSTEM_MU = {
    "mercury": 22_031.78,
    "venus": 324_858.592,
    "earth": 403_503.235502,
    "mars": 42_828.375214,
    "jupiter": 126_712_764.8,
    "saturn": 37_940_585.2,
    "uranus": 5_794_548.6,
    "neptune": 6_836_527.10058,
}
_MU = np.array([SUN.mu_km3_s2, *_SYSTEM_MU.values()])
# Tables and flights are cut at fixed dates, so a state does not depend on what was asked before.
_STEP_DAYS, _SPAN_DAYS = 4.0, 2048.0
_KNOWN_MJD = ERFA_SPAN_MJD[0] + _SPAN_DAYS, ERFA_SPAN_MJD[1] - _SPAN_DAYS


@functools.cache
def _tableau() -> Tableau:
    from scipy.integrate import DOP853

    return Tableau(*map(np.ascontiguousarray, (DOP853.A, DOP853.B, DOP853.C)))


@functools.lru_cache(maxsize=128)
def _barycentric(span: int) -> Array:
    mjd = span * _SPAN_DAYS + np.arange(0, _SPAN_DAYS + 1, _STEP_DAYS)
    planets = solar_system()
    states = np.stack([SUN.state(mjd), *(planets[name].state(mjd) for name in _SYSTEM_MU)], 1)
    return states - np.average(states, 1, _MU)[:, None]


def _attractors(first_span: int, last_span: int) -> Attractors:
    tables = [_barycentric(span) for span in range(first_span, last_span + 1)]
    states = np.concatenate([*(table[:-1] for table in tables), tables[-1][-1:]])
    return Attractors(_MU, states, first_span * _SPAN_DAYS, _STEP_DAYS)


@functools.lru_cache(maxsize=128)
def _sun_in(span: int) -> Callable[[Array], Array]:
    from scipy.interpolate import CubicSpline

    table = _barycentric(span)
    return CubicSpline(span * _SPAN_DAYS + _STEP_DAYS * np.arange(len(table)), table[:, 0])


def _spans_of(mjd: Array) -> Indices:
    if (unknown := (mjd < _KNOWN_MJD[0]) | (mjd > _KNOWN_MJD[1])).any():
        first, last = map(date_text, _KNOWN_MJD)
        raise InputError(
            f"the planets' pull is known from {first} to {last}, not on "
            f'{date_text(mjd[unknown][0])}; use newer elements, or set system.perturbed = "none"'
        )
    return np.floor(mjd / _SPAN_DAYS).astype(np.int64)


def _sun_states(mjd: Array) -> Array:
    spans, states = _spans_of(mjd), np.empty((len(mjd), 6))
    for span in np.unique(spans).tolist():
        states[spans == span] = _sun_in(span)(mjd[spans == span])
    return states


def carried_to(states: Array, epoch_mjd: Array, mjd: float) -> Array:
    """Many bodies' heliocentric states on one date. One that hits a planet or the Sun gets NaN."""
    ends_mjd, spans = np.full(len(states), mjd), _spans_of(np.r_[epoch_mjd, mjd])
    moved = states + _sun_states(epoch_mjd)
    carry(_attractors(int(spans.min()), int(spans.max())), _tableau(), moved, epoch_mjd, ends_mjd)
    return moved - _sun_states(ends_mjd)


@functools.lru_cache(maxsize=4096)
def _steps(
    state: tuple[float, ...], epoch_mjd: float, span: int, forwards: bool
) -> tuple[Array, Array]:
    """Dates and barycentric states through one span, away from the epoch."""
    start_mjd, end_mjd = (span + (not forwards)) * _SPAN_DAYS, (span + forwards) * _SPAN_DAYS
    if span == epoch_mjd // _SPAN_DAYS:
        start_mjd, start = epoch_mjd, state + _sun_states(np.array([epoch_mjd]))[0]
    else:
        start = _steps(state, epoch_mjd, span - 1 if forwards else span + 1, forwards)[1][-1]
    return carry_in_steps(_attractors(span, span), _tableau(), start, start_mjd, end_mjd)


def carried_through(state: Array, epoch_mjd: float, mjd: Array) -> Array:
    """One body's heliocentric states on many dates."""
    spans, states = _spans_of(np.r_[mjd, epoch_mjd])[:-1], np.empty((len(mjd), 6))
    later = mjd >= epoch_mjd
    for span, forwards in set(zip(spans.tolist(), later.tolist(), strict=True)):
        dates, known = _steps(tuple(state.tolist()), epoch_mjd, span, forwards)
        asked, sign = (spans == span) & (later == forwards), 1 if forwards else -1
        before = np.searchsorted(sign * dates, sign * mjd[asked], "right") - 1
        moved = known[before]
        carry(_attractors(span, span), _tableau(), moved, dates[before], mjd[asked])
        states[asked] = moved
    return states - _sun_states(mjd)
