"""Flying a schedule: the mirrored pair leaves its nominal trajectory just enough to point exactly.

A leg ends at an observation, at the nominal velocity and the least deviation in position. Where a
leg fails it is joined to its neighbours, and the observations inside become gates (Eq. 15). The
third spacecraft stays on its nominal trajectory, so each of the pair is a problem of its own.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.mission import corners_km
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.indirect.transfer import (
    FixedTimeTransfer,
    Gate,
    solve_transfer,
    within_limits,
)
from gtoc8gui.studies.telescope.search.observing.schedule import OpportunityTable, Schedule
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.tsinghua.nominal import RUN_OUT_DAYS
from gtoc8gui.studies.telescope.search.strategies.tsinghua.reachable import ReachableOpportunities
from gtoc8gui.studies.telescope.search.strategies.tsinghua.settings import TsinghuaSettings

_NORTH = np.array([0.0, 0.0, 1.0])

# Chosen by trial on the official rules.
_LONGEST_LEG_DAYS = 37.5
_MAX_FAILURES_IN_A_ROW = 3


@dataclass(frozen=True)
class _Stop:
    """The end of a leg: an opportunity's place, or None for a return to the nominal trajectory."""

    mjd: float
    place: int | None = None
    keeps_height: bool = False


@dataclass(frozen=True, eq=False)
class FlownSchedule:
    trajectories: tuple[Trajectory, ...]
    schedule: Schedule
    """The observations that were reached."""


class Pilot:
    """Flies schedules of one table. Legs that they have in common are solved once."""

    def __init__(
        self, run: TelescopeRun, settings: TsinghuaSettings, reachable: ReachableOpportunities
    ) -> None:
        self._run, self._settings, self._reachable = run, settings, reachable
        self._nominal = reachable.nominal
        self._solved: dict[tuple[int, bytes, tuple[_Stop, ...]], list[Trajectory]] = {}

    def fly(self, schedule: Schedule) -> FlownSchedule:
        """As much of a schedule as can be flown.

        A gate lets h drift. Where that costs a source its P, the schedule is flown again with a
        second gate at each of that source's visits, on the distance from the ecliptic.
        """
        flown = self._fly_pair(schedule, set())
        if spoiled := self._spoiled_sources(flown):
            again = self._fly_pair(schedule, spoiled)
            return max(again, flown, key=lambda each: self._as_flown(each).merit_km(each.schedule))
        return flown

    def _as_flown(self, flown: FlownSchedule) -> OpportunityTable:
        table, places = self._reachable.table, list(flown.schedule)
        heights_km = table.heights_km.copy()
        heights_km[places] = triangle.heights_km(corners_km(flown.trajectories, table.mjd[places]))
        return replace(table, heights_km=heights_km, repeat_ratio=self._run.rules.repeat_ratio)

    def _spoiled_sources(self, flown: FlownSchedule) -> set[int]:
        planned, actual, places = self._reachable.table, self._as_flown(flown), list(flown.schedule)
        spoiled = actual.factors(flown.schedule) < planned.factors(flown.schedule)
        spoiled |= actual.heights_km[places] < self._run.rules.min_height_km
        return set(planned.sources[places][spoiled].tolist())

    def _fly_pair(self, schedule: Schedule, steady_sources: set[int]) -> FlownSchedule:
        trajectories = []
        for spacecraft in (0, 1):
            departure = self._nominal.departures.trajectories[spacecraft]
            stops = self._stops(schedule, steady_sources)
            legs, reached = self._fly_one(spacecraft, departure, stops)
            schedule = tuple(stop.place for stop in reached if stop.place is not None)
            flight = Flight.after(departure)
            for leg in legs:
                flight.follow(leg)
            trajectories.append(flight.trajectory())
        return FlownSchedule((*trajectories, self._nominal.third), schedule)

    def _stops(self, schedule: Schedule, steady_sources: set[int]) -> list[_Stop]:
        """Long gaps are divided, and one more stop frees the velocity at the last observation."""
        table = self._reachable.table
        stops = [_Stop(self._nominal.first.start_mjd)]
        for place in schedule:
            mjd = float(table.mjd[place])
            inner = int((mjd - stops[-1].mjd) / _LONGEST_LEG_DAYS)
            stops += map(_Stop, np.linspace(stops[-1].mjd, mjd, inner + 2)[1:-1].tolist())
            stops.append(_Stop(mjd, place, table.sources[place] in steady_sources))
        return [*stops, _Stop(stops[-1].mjd + RUN_OUT_DAYS)]

    def _fly_one(
        self, spacecraft: int, departure: Trajectory, stops: list[_Stop]
    ) -> tuple[list[Trajectory], list[_Stop]]:
        """Leg k leads from stop k to stop k + 1. A stop that cannot be reached is left out."""
        legs: list[Trajectory] = []
        failures = 0
        while len(legs) + 1 < len(stops) and failures < _MAX_FAILURES_IN_A_ROW:
            self._run.check_stop()
            for first, last in self._windows(len(legs), len(stops)):
                start = (legs[first - 1] if first else departure).leaving_states[-1]
                if joined := self._solve(spacecraft, start, tuple(stops[first : last + 1])):
                    legs[first:], failures = joined, 0
                    break
            else:
                del stops[len(legs) + 1]
                failures += 1
        return legs, stops[: len(legs) + 1]

    def _windows(self, stop: int, stop_count: int) -> list[tuple[int, int]]:
        """The leg from a stop alone, then with the next, the one before, and so on."""
        sizes = range(1, self._settings.max_joined_legs + 1)
        firsts = [(stop - (size - 1) // 2, size) for size in sizes]
        windows = [(max(first, 0), min(first + size, stop_count - 1)) for first, size in firsts]
        return list(dict.fromkeys(windows))

    def _solve(self, spacecraft: int, start: Array, stops: tuple[_Stop, ...]) -> list[Trajectory]:
        key = (spacecraft, start.tobytes(), stops)
        if key not in self._solved:
            transfer = self._transfer(spacecraft, start, stops)
            extremal = solve_transfer(transfer, self._settings.barrier)
            self._solved[key] = []
            if extremal and within_limits(extremal.trajectory):
                self._solved[key] = _cut(extremal.trajectory, stops)
        return self._solved[key]

    def _transfer(
        self, spacecraft: int, start: Array, stops: tuple[_Stop, ...]
    ) -> FixedTimeTransfer:
        epochs_mjd, gates = [stops[0].mjd], []
        for before, stop in pairwise(stops):
            epochs_mjd += self._nominal.grid.epochs_mjd(before.mjd, stop.mjd)[1:].tolist()
            target = self._nominal.state(spacecraft, stop.mjd)
            if stop.place is None:
                continue
            target[:3] += self._reachable.deviations_km[stop.place, spacecraft]
            if stop is not stops[-1]:
                source = self._reachable.opportunities.directions[stop.place]
                normals = [source, _NORTH] if stop.keeps_height else [source]
                gates += [Gate(len(epochs_mjd) - 1, each, target[:3] @ each) for each in normals]
        return FixedTimeTransfer(self._run.rules, start, np.array(epochs_mjd), target, tuple(gates))


def _cut(whole: Trajectory, stops: tuple[_Stop, ...]) -> list[Trajectory]:
    nodes = np.searchsorted(whole.epochs_mjd, [stop.mjd for stop in stops])
    return [
        Trajectory(
            whole.rules,
            whole.leaving_states[first],
            whole.epochs_mjd[first : last + 1],
            whole.thrusts_n[first:last],
        )
        for first, last in pairwise(nodes)
    ]
