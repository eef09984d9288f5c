"""Phase 3a: observations on the way to the formation, forced as path constraints."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.studies.telescope.model.mission import corners_km
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.convex.goals import EndCondition, EndCost
from gtoc8gui.studies.telescope.search.convex.optimiser import Plan, SolverOptions, close, optimise
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable
from gtoc8gui.studies.telescope.search.convex.track import Track
from gtoc8gui.studies.telescope.search.convex.transcription import trajectory_of, transcribe
from gtoc8gui.studies.telescope.search.convex.units import COST_KM, DAY
from gtoc8gui.studies.telescope.search.observing.opportunities import scan_trajectories
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import Prices
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings
from gtoc8gui.studies.telescope.search.strategies.act_isas.transfers import MISS_PENALTY
from gtoc8gui.studies.telescope.search.strategies.act_isas.virtual_planets import (
    VirtualPlanet,
    off_formation,
)

# Chosen by trial on the official rules.
_MAX_MISS_DEG, _SCAN_STEP_DAYS = 10.0, 0.5
_DELAY_SHARE = 0.3
"""A later formation costs only part of its days, since the transfers observe meanwhile."""
_MENDING_DAYS = 2
"""Of thrust, for each degree of miss and each day of crowding."""
_LEAST_GAP_SPACINGS = 0.8
_TRANSFER_DEG = 450
"""About the anomaly that a transfer spans, which its segments share."""
_GUESSED_RUN_OUT_DAYS, _LEAST_RUN_OUT_DAYS = 4, 3
"""From the last observation to the formation."""
_DAY_PRICE = 1e-4
_OPTIONS = SolverOptions(12, damping=0.003, ramp=3)

_EXACT_POINTING_RAD = 1e-6


@dataclass(frozen=True, eq=False)
class OuterTransfers:
    """Three transfers, from the flybys to the formation, and what they observe."""

    flights: tuple[Trajectory, ...]
    """Each starts an hour before its flyby."""
    mjd: Array
    rows: Indices
    """Of the catalogue."""

    @cached_property
    def departures(self) -> tuple[Trajectory, ...]:
        """The flights from just after their flybys, all ending when the formation is complete."""
        departures = []
        for flight in self.flights:
            if flight.end_mjd < self.formed_mjd - margins.EXACT_DATE_DAYS:
                flight = flight.until(self.formed_mjd)
            epochs = np.append(flight.epochs_mjd[1:-1], self.formed_mjd)
            departures.append(
                Trajectory(flight.rules, flight.leaving_states[1], epochs, flight.thrusts_n[1:])
            )
        return tuple(departures)

    @property
    def formed_mjd(self) -> float:
        return max(flight.end_mjd for flight in self.flights)

    @property
    def flybys_mjd(self) -> list[float]:
        return [departure.start_mjd for departure in self.departures]

    @property
    def heights_km(self) -> Array:
        return triangle.heights_km(corners_km(self.departures, self.mjd))


def without_observations(rules: Rules, tracks: Sequence[Track]) -> OuterTransfers:
    closed = close(Plan(rules, tuple(tracks))).tracks
    flights = tuple(trajectory_of(rules, track) for track in closed)
    return OuterTransfers(flights, np.empty(0), np.empty(0, dtype=np.int64))


class Forcing:
    """Adds observations one at a time, where the paper's authors chose them from a plot."""

    def __init__(
        self,
        run: TelescopeRun,
        settings: ActIsasSettings,
        prices: Prices,
        planets: list[VirtualPlanet],
    ) -> None:
        self._run, self._settings, self._prices, self._planets = run, settings, prices, planets

    def search(self, start: OuterTransfers, width: int, tries: int) -> list[OuterTransfers]:
        """`start` and the best few with each number of observations."""
        found, frontier = [start], [start]
        for _ in range(self._settings.transfer_observations):
            options: dict[frozenset[int], tuple[int, OuterTransfers, float, int]] = {}
            for parent in frontier:
                for place, (mjd, row) in enumerate(self._near_track(parent)[: tries + 2]):
                    options.setdefault(frozenset([*parent.rows, row]), (place, parent, mjd, row))
            # The two spare choices are tried only if none of the others works.
            for batch in (range(tries), [tries], [tries + 1]):
                jobs = [job[1:] for job in options.values() if job[0] in batch]
                share = 1 / self._settings.transfer_observations
                outcomes = self._run.map(lambda job: self._force(*job), jobs, share)
                if children := [child for child in outcomes if child]:
                    break
            frontier = sorted(children, key=self._merit_km, reverse=True)[:width]
            found += frontier
        return found

    def _merit_km(self, transfers: OuterTransfers) -> float:
        worth_km = self._prices.worth_km(self._run, transfers.rows, transfers.heights_km).sum()
        return worth_km - _DELAY_SHARE * self._prices.day_km * transfers.formed_mjd

    def _near_track(self, transfers: OuterTransfers) -> list[tuple[float, int]]:
        """Dates and catalogue rows of the sources worth forcing, best first."""
        run, spacing_days = self._run, self._run.rules.min_spacing_days
        allowed = run.wishes.allowed.copy()
        allowed[transfers.rows] = False
        span_mjd = max(transfers.flybys_mjd) + spacing_days / 2, transfers.formed_mjd
        near = scan_trajectories(
            transfers.departures, run.catalogue, *span_mjd, _MAX_MISS_DEG, allowed, _SCAN_STEP_DAYS
        )
        gaps_days = np.abs(near.mjd[:, None] - transfers.mjd).min(axis=1, initial=math.inf)
        worth_km = self._prices.worth_km(run, near.rows, near.heights_km)
        effort_days = _MENDING_DAYS * (near.misses_deg + np.maximum(spacing_days - gaps_days, 0))
        merits_km = worth_km - effort_days * self._prices.day_km
        order = np.argsort(-merits_km, kind="stable")
        order = order[((worth_km > 0) & (gaps_days > _LEAST_GAP_SPACINGS * spacing_days))[order]]
        return list(zip(near.mjd[order].tolist(), near.rows[order].tolist(), strict=True))

    def _plan(self, transfers: OuterTransfers, mjd: Array, rows: Indices) -> Plan:
        rules, segments = self._run.rules, self._settings.transfer_segments
        step_deg = _TRANSFER_DEG / segments
        end_mjd = max(transfers.formed_mjd, mjd[-1] + _GUESSED_RUN_OUT_DAYS)
        tracks = tuple(
            transcribe(flight, flyby_mjd, end_mjd, step_deg, elastic=True)
            for flight, flyby_mjd in zip(transfers.flights, transfers.flybys_mjd, strict=True)
        )
        # The timetable counts h at P = 1, in millions of km, so time is priced on that scale.
        day_cost = _DELAY_SHARE * self._prices.day_km / self._prices.full_factor / COST_KM
        last_day = mjd[-1] + _LEAST_RUN_OUT_DAYS - rules.epoch_mjd
        goals = (
            EndCondition((0, 1, 2), partial(off_formation, self._planets), MISS_PENALTY),
            EndCondition((0,), lambda node: last_day - node[..., DAY:], at_most=True),
            EndCost(0, lambda node: day_cost * node[..., DAY:]),
        )
        days, rungs = mjd - rules.epoch_mjd, np.zeros(len(rows))
        timetable = Timetable(self._run.catalogue, days, rows, rungs, exact=True)
        return Plan(
            rules, tuple(replace(t, day_price=_DAY_PRICE) for t in tracks), timetable, goals
        )

    def _force(self, transfers: OuterTransfers, mjd: float, row: int) -> OuterTransfers | None:
        run, place = self._run, int(np.searchsorted(transfers.mjd, mjd))
        rows = np.insert(transfers.rows, place, row)
        plan = self._plan(transfers, np.insert(transfers.mjd, place, mjd), rows)
        iterate = optimise(plan, _OPTIONS, run.advance, run.watching())
        if not iterate.feasible:
            return None
        plan = close(iterate.plan)
        assert plan.timetable
        flights = tuple(trajectory_of(run.rules, track) for track in plan.tracks)
        forced = OuterTransfers(flights, run.rules.epoch_mjd + plan.timetable.days, rows)
        corners = corners_km(flights, forced.mjd)
        errors_rad = triangle.pointing_errors_rad(corners, run.catalogue.directions[rows])
        exact = errors_rad.max() < _EXACT_POINTING_RAD
        inside = max(forced.flybys_mjd) < forced.mjd[0] and forced.mjd[-1] < forced.formed_mjd
        return forced if exact and inside else None
