"""The Moon encounters of a Phase 2: who flies by when, and which legs patch together.

The Moon's passages through its two nodes are numbered in one sequence. A spacecraft's `start` is
the passage from which its flight is known, and its `leg` is its position and velocity after that
flyby, followed by the date. Arrays of them have a row per search state and a column per spacecraft.
"""

import math
from collections.abc import Sequence

import numpy as np

from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.search.tisserand import Resonance
from gtoc8gui.studies.telescope.model import world
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.strategies.act_isas.k_targeting import (
    LEG_MJD,
    NONE,
    FlownNodes,
    Manoeuvres,
    Phase2Constants,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import LegChoices

_INSIDE_DAYS = margins.EXACT_DATE_DAYS * np.array([1, -1])


def _covering_nodes(parts: Sequence[Trajectory], start_mjd: float, end_mjd: float) -> FlownNodes:
    """Those of one spacecraft's trajectories that cover some dates."""
    found = []
    for part in parts:
        epochs = part.epochs_mjd
        first, last = np.searchsorted(epochs, [start_mjd, end_mjd], side="right")
        kept = slice(max(first - 1, 0), last + 1)
        found.append((epochs[kept], part.leaving_states[kept], part.thrusts_at(epochs[kept])))
    return FlownNodes(*map(np.concatenate, zip(*found, strict=True)))


class Encounters:
    """From the spirals to the departures of Phase 3, or with none to just past `end_mjd`."""

    def __init__(
        self,
        launches: Sequence[Launch],
        resonances: Sequence[Resonance],
        departures: Sequence[Trajectory],
        end_mjd: float,
    ) -> None:
        rules = launches[0].trajectory.rules
        self.resonances = resonances
        self.lengths = np.array([*(2 * item.body_revolutions for item in resonances), 0])
        """In passages. The last, which NONE selects, is for a spacecraft that takes no new leg."""
        self._choices = [LegChoices(rules, launch, resonances) for launch in launches]
        month_days = world.moon_period_days(rules)
        first_mjd = np.array([launch.arrival_mjd for launch in launches])
        last_mjd = first_mjd + month_days * np.ceil((end_mjd - first_mjd) / month_days)
        self.last_legs = np.full((3, 7), np.nan)
        if departures:
            last_mjd = np.array([departure.start_mjd for departure in departures])
            self.last_legs[:] = [departure.start_state for departure in departures]
        reach = math.ceil(rules.duration_days / month_days) + 4
        nodes_mjd = first_mjd[0] + (first_mjd[[0, 2]] - first_mjd[0]) % month_days
        self.passages_mjd = (np.arange(-reach, reach)[:, None] * month_days + nodes_mjd).ravel()
        self.first, self.last = self._nearest(first_mjd), self._nearest(last_mjd)
        self.last_legs[:, LEG_MJD] = self.passages_mjd[self.last]
        parts = [[launch.trajectory, *departures[i : i + 1]] for i, launch in enumerate(launches)]
        self.constants = self._constants(rules, parts, np.column_stack([first_mjd, last_mjd]))

    def _nearest(self, mjd: Array) -> Indices:
        return np.abs(self.passages_mjd - mjd[:, None]).argmin(axis=1)

    def _constants(
        self, rules: Rules, parts: list[list[Trajectory]], spans_mjd: Array
    ) -> Phase2Constants:
        dates = spans_mjd.min(), spans_mjd.max()
        own_nodes = [_covering_nodes(own, *dates) for own in parts]
        most = max(len(nodes.mjd) for nodes in own_nodes)
        flown = FlownNodes(
            np.full((3, most), np.inf), np.zeros((3, most, 7)), np.zeros((3, most, 3))
        )
        for craft, nodes in enumerate(own_nodes):
            for padded, values in zip(flown, nodes, strict=True):
                padded[craft, : len(values)] = values
        return Phase2Constants(
            rules.earth_mu_km3_s2,
            rules.exhaust_km_s,
            world.moon_period_days(rules),
            np.array([choice.moon for choice in self._choices]),
            np.array([choice.speed_km_s for choice in self._choices]),
            np.array([choice.pulls_rad for choice in self._choices]),
            np.array([choice.curves_km() for choice in self._choices]),
            spans_mjd,
            flown,
        )

    def passage(self, starts: Indices) -> Indices:
        """The latest that still lacks its incoming legs, or for a finished tour the first."""
        lacking = np.where(starts > self.first, starts, self.first.min())
        return np.maximum(np.maximum(lacking[:, 0], lacking[:, 1]), lacking[:, 2])

    def movers(self, starts: Indices) -> Mask:
        return (starts == self.passage(starts)[:, None]) & (starts > self.first)

    def windows_mjd(self, starts: Indices, latest_mjd: Array) -> Array:
        """1K-Bounds and 2K-Bounds: when all three will be known, and an observation is allowed."""
        passage = self.passage(starts)
        waiting = ~self.movers(starts) & (starts > self.first)
        earliest = np.maximum(np.where(waiting, starts, 0).max(axis=1), passage - 2)
        latest_mjd = np.minimum(latest_mjd, self.passages_mjd[passage])
        return np.column_stack([self.passages_mjd[earliest], latest_mjd]) + _INSIDE_DAYS

    def allowed(self, starts: Indices, legs: Array) -> Mask:
        """Which legs of the table patch, by state, spacecraft, resonance and crank."""
        masks = []
        for craft, choice in enumerate(self._choices):
            spare = starts[:, craft, None, None] - self.lengths[:-1, None] - self.first[craft]
            later = legs[:, craft, 3:6] - choice.moon[3:]
            from_spiral = choice.patches(choice.grid_km_s @ choice.arriving_km_s)
            onward = choice.patches(np.tensordot(later, choice.grid_km_s, (1, 2)))
            masks.append(onward & choice.grid_in_range & ((spare > 0) | (spare == 0) & from_spiral))
        return np.stack(masks, axis=1)

    def patch(self, starts: Indices, legs: Array, manoeuvres: Manoeuvres) -> tuple[Mask, Array]:
        """For one manoeuvre per state: whether it keeps the range and turn limits, and its legs."""
        valid, legs = np.ones(len(manoeuvres), dtype=bool), legs.copy()
        for craft, choice in enumerate(self._choices):
            moved = np.flatnonzero(manoeuvres["resonances"][:, craft] != NONE)
            resonance = manoeuvres["resonances"][moved, craft]
            crank_rad = manoeuvres["cranks_rad"][moved, craft]
            start = starts[moved, craft] - self.lengths[resonance]
            own = choice.v_infinity_km_s(resonance, crank_rad)
            onward = choice.patches(np.sum(own * (legs[moved, craft, 3:6] - choice.moon[3:]), 1))
            from_spiral = choice.patches(own @ choice.arriving_km_s) & (start == self.first[craft])
            valid[moved] &= onward & (from_spiral | (start > self.first[craft]))
            valid[moved] &= choice.in_range(resonance, crank_rad)
            legs[moved, craft, :LEG_MJD] = choice.moon + np.pad(own, ((0, 0), (3, 0)))
            legs[moved, craft, LEG_MJD] = self.passages_mjd[start]
        return valid, legs
