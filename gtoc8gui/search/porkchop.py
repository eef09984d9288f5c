"""Lambert arcs between two bodies, over a grid of launch dates and durations."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, kernel
from gtoc8gui.astro.lambert import FAILURES, SOLVED, ArcKind, arc_between
from gtoc8gui.core.bodies import Body
from gtoc8gui.core.dates import DAY_S, date_text
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.search.run import default_workers

MOST_ARCS = 16_000_000  # 16 bytes each
# A task takes a few milliseconds, so the cores finish together and a cancel is prompt.
_CELLS_PER_TASK = 16_384
# More arrival dates than this are not worth the memory of a table.
_MOST_TABLE_DATES = 500_000

TaskMap = Callable[[Callable[[int], None], Iterable[int]], object]


@dataclass(frozen=True)
class DayGrid:
    """Dates (MJD) or durations: `first`, and then every `step` days up to `last`."""

    first: float
    last: float
    step: float

    def __post_init__(self) -> None:
        if not 0 < self.step < math.inf:
            raise InputError(f"the step must be more than 0 days, not {self.step:g}")
        if not -math.inf < self.first <= self.last < math.inf:
            raise InputError(f"a range cannot run from {self.first:g} to {self.last:g}")

    @property
    def count(self) -> int:
        # The allowance keeps a last value that rounding would lose; the cap keeps the count finite.
        return int(min((self.last - self.first) / self.step + 1e-6, 1e18)) + 1

    @property
    def values(self) -> Array:
        return self.first + self.step * np.arange(self.count, dtype=float)


class PorkchopCell(NamedTuple):
    """An index into the grids of a `Porkchop`."""

    kind: int
    launch: int
    duration: int


@dataclass(frozen=True, eq=False)
class TransferArc:
    """The spacecraft's velocities are relative to the two bodies."""

    launch_mjd: float
    arrival_mjd: float
    departure_v_infinity_km_s: Array
    arrival_v_infinity_km_s: Array


def transfer_arc(
    origin: Body, target: Body, mu: float, launch_mjd: float, days: float, kind: ArcKind
) -> TransferArc:
    """One arc, or an `InfeasibleError` that says why there is none."""
    start, end = origin.state(launch_mjd), target.state(launch_mjd + days)
    arc = arc_between(start, end, days * DAY_S, float(mu), kind)
    if arc.status != SOLVED:
        raise InfeasibleError(
            f"no arc leaves {origin.name} on {date_text(launch_mjd)} and reaches {target.name} "
            f"in {days:g} days: {FAILURES[arc.status]}"
        )
    leaving, arriving = np.array(arc.departure_km_s), np.array(arc.arrival_km_s)
    return TransferArc(launch_mjd, launch_mjd + days, leaving - start[3:], arriving - end[3:])


@dataclass(frozen=True, eq=False)
class Porkchop:
    """Grids by kind of arc, launch date and duration.

    The speeds are v-infinities. They are NaN where there is no arc, and `arc` says why.
    """

    origin: Body
    target: Body
    mu_km3_s2: float
    kinds: tuple[ArcKind, ...]
    launch_mjd: Array
    durations_days: Array
    departure_km_s: Array
    arrival_km_s: Array

    @property
    def c3_km2_s2(self) -> Array:
        return self.departure_km_s**2

    def cheapest(self, cost: Array) -> PorkchopCell | None:
        """The cell of least cost in a grid shaped as ours, in which NaN or inf rules a cell out."""
        best = np.unravel_index(np.argmin(np.where(np.isnan(cost), np.inf, cost)), cost.shape)
        return PorkchopCell(*map(int, best)) if np.isfinite(cost[best]) else None

    def arc(self, cell: PorkchopCell) -> TransferArc:
        kind, launch, duration = cell
        mjd, days = float(self.launch_mjd[launch]), float(self.durations_days[duration])
        return transfer_arc(self.origin, self.target, self.mu_km3_s2, mjd, days, self.kinds[kind])


class _CellEnds(NamedTuple):
    """The bodies' states, and for each of some cells its rows in them and its time of flight."""

    departures: Array
    departure_rows: Indices
    arrivals: Array
    arrival_rows: Indices
    seconds: Array


@kernel
def _v_infinities(ends: _CellEnds, mu: float, kind: ArcKind) -> tuple[Array, Array]:
    count = len(ends.seconds)
    leaving, arriving = np.empty(count), np.empty(count)
    for cell in range(count):
        start = ends.departures[ends.departure_rows[cell]]
        end = ends.arrivals[ends.arrival_rows[cell]]
        arc = arc_between(start, end, ends.seconds[cell], mu, kind)
        first, second = 0.0, 0.0
        for axis in range(3):
            first += (arc.departure_km_s[axis] - start[3 + axis]) ** 2
            second += (arc.arrival_km_s[axis] - end[3 + axis]) ** 2
        leaving[cell], arriving[cell] = math.sqrt(first), math.sqrt(second)
    return leaving, arriving


def check_grid(launches: DayGrid, durations: DayGrid, kinds: int = 1) -> None:
    """Refuse a grid that cannot be computed, at no cost."""
    if durations.first <= 0:
        raise InputError(f"a transfer must last more than 0 days, not {durations.first:g}")
    if not 0 < kinds <= MOST_ARCS:
        raise InputError(f"a porkchop needs from 1 to {MOST_ARCS:,} kinds of arc, not {kinds:,}")
    if (arcs := kinds * launches.count * durations.count) <= MOST_ARCS:
        return
    round_steps = (digit * 10.0**power for power in range(-9, 308) for digit in (1, 2, 5))
    for step in round_steps:
        rows, columns = (DayGrid(x.first, x.last, step).count for x in (launches, durations))
        if kinds * rows * columns <= MOST_ARCS:
            break
    raise InputError(
        f"the grid has {arcs:,} arcs, and the limit is {MOST_ARCS:,}; "
        f"a step of {step:g} days for both dates and durations would do"
    )


class _Arrivals:
    """The target's states. Steps with a common measure make cells share their arrival dates."""

    def __init__(self, target: Body, launches: DayGrid, durations: DayGrid) -> None:
        self._target, self._launches, self._durations = target, launches, durations
        self._table: Array | None = None
        exact = Fraction(launches.step) / Fraction(durations.step)
        ratio = exact.limit_denominator(launches.count)
        self._per_launch, self._per_duration = ratio.numerator, ratio.denominator
        dates = (launches.count - 1) * ratio.numerator + (durations.count - 1) * ratio.denominator
        few = max(dates, ratio.numerator) < min(launches.count * durations.count, _MOST_TABLE_DATES)
        if few and abs(ratio / exact - 1) < 1e-14:
            days = np.arange(dates + 1) * durations.step / ratio.denominator
            self._table = target.state(launches.first + durations.first + days)

    def at(self, launch: Indices, duration: Indices) -> tuple[Array, Indices]:
        """States, and the row of each cell in them."""
        if self._table is not None:
            return self._table, launch * self._per_launch + duration * self._per_duration
        launch_mjd = self._launches.first + self._launches.step * launch
        days = self._durations.first + self._durations.step * duration
        return self._target.state(launch_mjd + days), np.arange(len(days))


def on_all_cores(task: Callable[[int], None], items: Iterable[int]) -> None:
    with ThreadPoolExecutor(default_workers()) as pool:
        list(pool.map(task, items))


def porkchop(
    origin: Body,
    target: Body,
    mu: float,
    launches: DayGrid,
    durations: DayGrid,
    kinds: Sequence[ArcKind] = (ArcKind(),),
    task_map: TaskMap = on_all_cores,
) -> Porkchop:
    """Solve every cell. `mu` is the centre's, and prograde is the way that `origin` goes round.

    In a search, pass `run.map` as `task_map`, for its workers, its progress and its cancel.
    """
    check_grid(launches, durations, len(kinds))
    launch_mjd, days, mu = launches.values, durations.values, float(mu)
    target.state([launch_mjd[0] + days[0], launch_mjd[-1] + days[-1]])  # refuse bad dates at once
    departures, arrivals = origin.state(launch_mjd), _Arrivals(target, launches, durations)
    cells = len(launch_mjd) * len(days)
    leaving, arriving = np.empty((2, len(kinds), cells))

    def solve(first: int) -> None:
        part = slice(first, min(first + _CELLS_PER_TASK, cells))
        launch, duration = np.divmod(np.arange(part.start, part.stop), len(days))
        ends = _CellEnds(departures, launch, *arrivals.at(launch, duration), days[duration] * DAY_S)
        for k, kind in enumerate(kinds):
            leaving[k, part], arriving[k, part] = _v_infinities(ends, mu, kind)

    task_map(solve, range(0, cells, _CELLS_PER_TASK))
    shape = len(kinds), len(launch_mjd), len(days)
    grids = leaving.reshape(shape), arriving.reshape(shape)
    return Porkchop(origin, target, mu, tuple(kinds), launch_mjd, days, *grids)
