"""The states of a route's bodies at even steps, for kernels to interpolate between."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, inlined_kernel
from gtoc8gui.core.bodies import Body
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InputError

COARSE_RAD, FINE_RAD = 0.03, 1e-3
"""Steps of a body's motion where it is quickest. They miss by 2e-8 and 2e-14 of its distance."""
_MOST_ROWS = 50_000
_PROBES = 64
_EDGE_HALVINGS = 30

Span = tuple[float, float]


class StateTables(NamedTuple):
    """A stretch of rows for each visit. Visit k has those from `first_row[k]` to the next's."""

    states: Array
    first_row: Indices
    first_mjd: Array
    step_days: Array


def radian_days(states: Array) -> float:
    """The shortest time in which any of the states moves by its own distance from the centre."""
    distances, speeds = (np.linalg.norm(part, axis=-1) for part in np.split(states, 2, axis=-1))
    return float(np.min(distances / speeds)) / DAY_S


def tabulate(
    bodies: Sequence[Body], known_mjd: Iterable[float], spans_mjd: Array, step_rad: float
) -> StateTables:
    """Each body over its span, or as far from a date when it is known as its ephemeris reaches."""
    stretches, firsts_mjd, steps_days = [], [], []
    for body, known, span in zip(bodies, known_mjd, spans_mjd, strict=True):
        first, last = (_edge(body, known, end) for end in span)
        step_days = step_rad * radian_days(body.state(np.linspace(first, last, _PROBES)))
        rows = min(math.ceil((last - first) / step_days) + 4, _MOST_ROWS)
        stretches.append(body.state(np.linspace(first, last, rows)))
        firsts_mjd.append(first)
        steps_days.append((last - first) / (rows - 1))
    first_rows = np.cumsum([0, *map(len, stretches)], dtype=np.int64)
    return StateTables(
        np.concatenate(stretches), first_rows, np.array(firsts_mjd, float), np.array(steps_days)
    )


def _edge(body: Body, inside_mjd: float, outside_mjd: float) -> float:
    tried_mjd = outside_mjd
    for _ in range(_EDGE_HALVINGS):
        try:
            body.state(tried_mjd)
            inside_mjd = tried_mjd
        except InputError:
            outside_mjd = tried_mjd
        if inside_mjd == outside_mjd:
            break
        tried_mjd = (inside_mjd + outside_mjd) / 2
    return inside_mjd


@inlined_kernel
def look_up(tables: StateTables, visit: int, mjd: float, out: Array) -> None:
    """NaN outside the table.

    The velocity has a cubic of its own, as in some ephemerides it is not the position's derivative.
    """
    first = tables.first_row[visit]
    rows = tables.first_row[visit + 1] - first
    place = (mjd - tables.first_mjd[visit]) / tables.step_days[visit]
    if not -1e-3 <= place <= rows - 1 + 1e-3:
        for axis in range(6):
            out[axis] = math.nan
        return
    row = min(max(int(place) - 1, 0), rows - 4)
    a, b, c, d = place - row, place - row - 1, place - row - 2, place - row - 3
    row += first
    for axis in range(6):
        ends = tables.states[row + 3, axis] * a - tables.states[row, axis] * d
        middles = tables.states[row + 1, axis] * c - tables.states[row + 2, axis] * b
        out[axis] = ends * b * c / 6 + middles * a * d / 2
