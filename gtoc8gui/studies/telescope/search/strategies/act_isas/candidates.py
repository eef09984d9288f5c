"""Whole designs of Phase 3, and the choice among them that Figure 5 was drawn for."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.trajectory import Flight, Trajectory
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas.distributed_targeting import (
    LEG_DAYS,
    UNKNOWNS,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.outer_search import OuterNodes
from gtoc8gui.studies.telescope.search.strategies.act_isas.path_constraints import OuterTransfers
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import Prices

_KINDS_OF_CANDIDATE = 3
"""The candidates span at least this many pairs of a month and a number of sources."""


@dataclass(frozen=True, eq=False)
class OuterCandidate:
    """Phase 3, moved as late as the mission's end allows."""

    departures: tuple[Trajectory, ...]
    """From just after each spacecraft's last flyby."""
    formed_mjd: float
    mjd: Array
    rows: Indices
    """Of the catalogue."""
    heights_km: Array

    @classmethod
    def of(
        cls,
        transfers: OuterTransfers,
        solutions: Array,
        rows: Indices,
        heights_km: Array,
        delay_days: float,
    ) -> Self:
        rules = transfers.flights[0].rules
        leg_ends_mjd = transfers.formed_mjd + np.cumsum(solutions[:, LEG_DAYS])
        thrusts_n = rules.max_thrust_n * solutions[:, :LEG_DAYS].reshape(-1, 3, 3)
        departures = tuple(
            Flight(rules, departure.start_mjd + delay_days, departure.start_state)
            .thrust(departure.thrusts_n, departure.epochs_mjd[1:] + delay_days)
            .thrust(thrusts_n[:, craft], leg_ends_mjd + delay_days)
            .trajectory()
            for craft, departure in enumerate(transfers.departures)
        )
        return cls(
            departures,
            transfers.formed_mjd + delay_days,
            np.concatenate([transfers.mjd, leg_ends_mjd]) + delay_days,
            rows[rows >= 0],
            np.concatenate([transfers.heights_km, heights_km]),
        )

    @property
    def start_mjd(self) -> float:
        return min(departure.start_mjd for departure in self.departures)


@dataclass(frozen=True, eq=False)
class _Endings(Rows):
    """Nodes of the tree at which Phase 3 could end, each delayed by whole months."""

    potential_km: Array
    depth: Indices
    place: Indices
    months: Indices
    source_count: Indices


def _padded(values: Sequence[Array | Indices], filler: float) -> Array:
    """Rows of unequal length as one table, filled from the left."""
    width = max(map(len, values))
    return np.array([np.pad(row, (width - len(row), 0), constant_values=filler) for row in values])


def root_branches(run: TelescopeRun, prices: Prices, roots: Sequence[OuterTransfers]) -> OuterNodes:
    """Where Phase 3b starts. An observation late in Phase 3a delays its first."""
    formed_mjd = np.array([root.formed_mjd for root in roots])
    last_mjd = np.array([root.mjd.max(initial=-math.inf) for root in roots])
    return OuterNodes(
        np.arange(len(roots)),
        np.array([[part.leaving_states[-1] for part in root.departures] for root in roots]),
        formed_mjd,
        np.maximum(last_mjd + run.rules.min_spacing_days - formed_mjd, 1.0),
        _padded([root.rows for root in roots], -1).astype(np.int64),
        np.array([prices.worth_km(run, root.rows, root.heights_km).sum() for root in roots]),
        np.zeros((len(roots), 0, UNKNOWNS)),
        np.zeros((len(roots), 0)),
    )


def _potentials_km(scores_km: Array, visits: Array, full_factor: float) -> Array:
    """J if Phase 2 has time for so many visits, and gives two to each of the best sources."""
    best_first = -np.sort(-scores_km, axis=1)
    served = np.clip(visits[:, None] / 2 - np.arange(best_first.shape[1]), 0, 1)
    return np.sum(best_first * (1 + (full_factor - 1) * served), axis=1)


def promising_candidates(
    run: TelescopeRun,
    prices: Prices,
    roots: Sequence[OuterTransfers],
    depths: Sequence[OuterNodes],
    arrivals_mjd: Array,
    end_mjd: float,
    count: int,
) -> list[OuterCandidate]:
    """By potential score, for spirals that reach the Moon on given dates.

    How many visits Phase 2 will manage is not yet known, so they differ in months and in sources.
    """
    month_days = world.moon_period_days(run.rules)
    root_heights_km = _padded([root.heights_km for root in roots], 0.0)
    flybys_mjd = np.array([root.flybys_mjd for root in roots])
    found = []
    for depth, nodes in enumerate(depths):
        months = np.floor((end_mjd - nodes.mjd) / month_days)
        last_mjd = flybys_mjd[nodes.root] + months[:, None] * month_days
        days = last_mjd.max(axis=1) - arrivals_mjd[0]
        heights_km = np.hstack([root_heights_km[nodes.root], nodes.heights_km])
        scores_km = heights_km * run.catalogue.weights[nodes.seen]
        potentials_km = _potentials_km(scores_km, days / prices.pace_days + 0.5, prices.full_factor)
        observed = nodes.seen >= 0
        potentials_km += prices.required_km * np.sum(run.wishes.required[nodes.seen] & observed, 1)
        places = np.arange(len(nodes))
        depth_of = np.full(len(nodes), depth)
        endings = _Endings(
            potentials_km, depth_of, places, months.astype(np.int64), observed.sum(1)
        )
        found.append(endings[observed.any(axis=1) & (last_mjd > arrivals_mjd - 1).all(axis=1)])
    endings = _Endings.concatenate(found)
    kinds, per_kind = (
        kinds_of(endings.months, endings.source_count),
        math.ceil(count / _KINDS_OF_CANDIDATE),
    )
    chosen = endings[select_beam(endings.potential_km, count, kinds, per_kind)]
    candidates = []
    for depth, place, months in zip(chosen.depth, chosen.place, chosen.months, strict=True):
        nodes = depths[depth]
        parts = nodes.solutions[place], nodes.seen[place], nodes.heights_km[place]
        candidates.append(OuterCandidate.of(roots[nodes.root[place]], *parts, months * month_days))
    return candidates


def candidates_chart(run: TelescopeRun, candidates: Sequence[OuterCandidate]) -> Chart:
    """Figure 5: J at P = 1 against time, with the Moon's passages through the pair's node."""
    series = [
        Series(
            f"Candidate {number}",
            item.mjd - item.departures[0].start_mjd,
            np.cumsum(item.heights_km * run.catalogue.weights[item.rows]) / 1e6,
            "both",
        )
        for number, item in enumerate(candidates, 1)
    ]
    passages = np.arange(0, max(item.x[-1] for item in series), world.moon_period_days(run.rules))
    series.append(Series("Moon at the node", passages, np.zeros(len(passages)), "points"))
    labels = "Days since the pair's last flyby", "J at P = 1 (million km)"
    return Chart("Phase 3 candidates", *labels, tuple(series))
