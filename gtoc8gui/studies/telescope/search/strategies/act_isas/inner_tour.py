"""Phase 2: the beam search over k-targeting manoeuvres, backwards in time (Algorithm 4)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.search.beam import select_beam
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas import k_targeting
from gtoc8gui.studies.telescope.search.strategies.act_isas.encounters import Encounters
from gtoc8gui.studies.telescope.search.strategies.act_isas.k_targeting import (
    COLUMNS,
    CRANK,
    HEIGHT,
    MJD,
    PARENT,
    RESONANCE,
    SOURCE,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import Prices
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import Leg
from gtoc8gui.studies.telescope.search.strategies.act_isas.rows import Rows
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import Ranking
from gtoc8gui.studies.telescope.search.strategies.act_isas.visits import Wanted

_CHUNK = 128
_IDLE_DRAWS = 6
_CHILDREN_KEPT = 24
_SPACING_MARGIN_DAYS = 1e-6


@dataclass(frozen=True, eq=False)
class Tour:
    """Each spacecraft's legs, and the observations, in time order."""

    legs: tuple[list[Leg], ...]
    observations: list[Observation]


@dataclass(frozen=True, eq=False)
class States(Rows):
    """`starts` and `legs` are as `Encounters` has them, and `heights_km` as `Wanted` has."""

    starts: Indices
    legs: Array
    latest_mjd: Array
    """For the next observation to be planned."""
    heights_km: Array
    tallies: Array
    """Gains in J and in promised J, observations, and manoeuvres that observe nothing."""
    manoeuvre: Array
    """The one that made this state."""


def _parents_and_sources(manoeuvres: Array) -> tuple[Indices, Indices]:
    return manoeuvres[:, PARENT].astype(np.int64), manoeuvres[:, SOURCE].astype(np.int64)


class InnerTour:
    def __init__(
        self,
        run: TelescopeRun,
        encounters: Encounters,
        wanted: Wanted,
        prices: Prices,
        ranking: Ranking,
    ) -> None:
        self._run, self._encounters, self._wanted = run, encounters, wanted
        self._prices, self._ranking = prices, ranking
        self._sources = run.catalogue.directions[wanted.rows]
        # Sums of these tell sets of visits apart. The last, for no visit, is zero.
        self._salts = np.append(np.random.default_rng(0).integers(1, 2**40, len(wanted.rows)), 0)

    def search(self, width: int, random: np.random.Generator) -> Tour | None:
        """The best tour that patches with Phase 1, if any does."""
        states, history = self._root(), []
        best_km, best = -np.inf, None
        while len(states):
            self._run.check_stop()
            history.append(states.manoeuvre)
            done = (states.starts == self._encounters.first).all(axis=1)
            scores_km = np.where(done, states.tallies[:, 0], -np.inf)
            if scores_km.max() > best_km:
                best_km, best = scores_km.max(), (len(history), int(scores_km.argmax()))
            if done.all():
                break
            states = self._next_frontier(states, np.flatnonzero(~done), width, random)
        return self._tour(history[1 : best[0]], best[1]) if best else None

    def _root(self) -> States:
        encounters, wanted = self._encounters, self._wanted
        heights_km = np.pad(wanted.later_km[:, None], ((0, 0), (0, 2)))
        parts = encounters.last, encounters.last_legs, wanted.latest_mjd, heights_km
        return States(*(np.array([part]) for part in (*parts, np.zeros(4), np.zeros(COLUMNS))))

    def _next_frontier(
        self, states: States, parents: Indices, width: int, random: np.random.Generator
    ) -> States:
        chunks = np.array_split(parents, math.ceil(len(parents) / _CHUNK))
        aimed = self._run.map(partial(self._branch, states, width), chunks)
        found = np.vstack([*aimed, self._idle(states, parents, width, random)])
        starts, latest_mjd, tallies = self._outcomes(states, found)
        ranks = self._ranks(starts, latest_mjd, tallies)
        kept = select_beam(ranks, width, self._kinds(states, found, starts), max(width // 50, 3))
        # The best by J stay too, or a finished tour could be lost on its idle way to Phase 1.
        by_score = select_beam(tallies[:, 0], max(width // 16, 8))
        return self._children(states, found[np.union1d(kept, by_score)])

    def _bounds_km(self, states: States) -> Array:
        """With no Phase 3, new sources are surveyed while there is time to see them twice more."""
        encounters, wanted = self._encounters, self._wanted
        owed = np.sum((3 - np.count_nonzero(states.heights_km, axis=-1)) % 3, axis=1)
        days_left = states.latest_mjd - encounters.passages_mjd[encounters.first.min()]
        surveying = (days_left >= (owed + 2) * self._prices.pace_days) | (owed == 0)
        return wanted.bounds_km(states.heights_km, surveying & ~wanted.later_km.any())

    def _branch(self, states: States, width: int, chunk: Indices) -> Array:
        """The most promising 1-k and 2-k manoeuvres of some states."""
        encounters, some = self._encounters, states[chunk]
        found = k_targeting.manoeuvres(
            encounters.board,
            encounters.movers(some.starts),
            some.legs,
            encounters.allowed(some.starts, some.legs),
            encounters.windows_mjd(some.starts, some.latest_mjd),
            self._sources,
            self._bounds_km(some),
        )
        places, sources = _parents_and_sources(found)
        found[:, PARENT] = chunk[places]
        starts, latest_mjd, tallies = self._outcomes(states, found)
        # Manoeuvres of one state to one source differ little, unless their legs do in length.
        alike = (places * len(self._sources) + sources) * 64 + starts.sum(axis=1) % 64
        count = len(chunk) * max(_CHILDREN_KEPT, width // len(states))
        return found[select_beam(self._ranks(starts, latest_mjd, tallies), count, alike, 2)]

    def _idle(
        self, states: States, parents: Indices, width: int, random: np.random.Generator
    ) -> Array:
        """Random manoeuvres that observe nothing, as passages come sooner than observations may."""
        encounters = self._encounters
        parents = np.repeat(parents, max(_IDLE_DRAWS, 4 * max(width, 64) // len(parents)))
        starts, found = states.starts[parents], np.zeros((len(parents), COLUMNS))
        found[:, PARENT], found[:, SOURCE] = parents, -1
        shortest = np.flatnonzero(encounters.lengths == encounters.lengths[:-1].min())
        draws = random.choice(shortest, starts.shape)
        found[:, RESONANCE:CRANK] = np.where(encounters.movers(starts), draws, -1)
        found[:, CRANK:] = random.uniform(0, math.tau, starts.shape)
        return found[encounters.patch(starts, states.legs[parents], found)[0]]

    def _outcomes(self, states: States, found: Array) -> tuple[Indices, Array, Array]:
        """The starts, latest date and tallies that each manoeuvre leads to."""
        parents, sources = _parents_and_sources(found)
        lengths = self._encounters.lengths[found[:, RESONANCE:CRANK].astype(np.int64)]
        aimed = sources >= 0
        later_km = states.heights_km[parents, sources] * aimed[:, None]
        score_km, promise_km = self._wanted.gains_km(later_km, sources, found[:, HEIGHT])
        gains = np.column_stack([score_km * aimed, promise_km * aimed, aimed, ~aimed])
        spacing_days = self._run.rules.min_spacing_days + _SPACING_MARGIN_DAYS
        latest_mjd = np.where(aimed, found[:, MJD] - spacing_days, states.latest_mjd[parents])
        return states.starts[parents] - lengths, latest_mjd, states.tallies[parents] + gains

    def _ranks(self, starts: Indices, latest_mjd: Array, tallies: Array) -> Array:
        """Time counts up to the next chance to observe, which a long leg can put off."""
        encounters, spacing_days = self._encounters, self._run.rules.min_spacing_days
        passage = encounters.passage(starts)
        skips = np.logical_and.reduce([column != passage - 1 for column in starts.T])
        lost_days = skips * max(encounters.board.month_days - spacing_days, 0)
        chance_mjd = np.minimum(latest_mjd, encounters.passages_mjd[passage] - lost_days)
        days = np.maximum(self._wanted.latest_mjd - chance_mjd, 1.0)
        score_km, promise_km, observed, idle = tallies.T
        if self._ranking == "balanced":
            return promise_km - self._prices.day_km * days
        if self._ranking == "time-average":
            return spacing_days * observed / days
        # An idle manoeuvre is charged a spacing, or the quickest tour would observe nothing.
        return score_km if self._ranking == "score" else -days - spacing_days * idle

    def _kinds(self, states: States, found: Array, starts: Indices) -> Indices:
        """Equal for tours that have made the same visits by the same passages."""
        parents, sources = _parents_and_sources(found)
        visited = np.count_nonzero(states.heights_km, axis=-1) @ self._salts[:-1]
        return visited[parents] + self._salts[sources] + starts.sum(axis=1)

    def _children(self, states: States, found: Array) -> States:
        """The states that manoeuvres lead to, once exact; those that then fail are dropped."""
        encounters, (parents, sources) = self._encounters, _parents_and_sources(found)
        aimed = np.flatnonzero(sources >= 0)
        corners = k_targeting.refine(encounters.board, states.legs, self._sources, found, aimed)
        found[aimed, HEIGHT] = triangle.heights_km(corners)
        valid, legs = encounters.patch(states.starts[parents], states.legs[parents], found)
        valid[aimed] &= triangle.pointing_errors_rad(corners, self._sources[sources[aimed]]) < 1e-7
        for column, limits in (
            (MJD, encounters.windows_mjd(states.starts, states.latest_mjd)[parents[aimed]]),
            (HEIGHT, self._bounds_km(states)[parents[aimed], sources[aimed]]),
        ):
            values = found[aimed, column]
            valid[aimed] &= (limits[:, 0] <= values) & (values <= limits[:, 1])
        heights_km = states.heights_km[parents]
        visits = np.count_nonzero(heights_km[aimed, sources[aimed]], axis=1)
        heights_km[aimed, sources[aimed], visits] = found[aimed, HEIGHT]
        starts, latest_mjd, tallies = self._outcomes(states, found)
        return States(starts, legs, latest_mjd, heights_km, tallies, found)[np.flatnonzero(valid)]

    def _tour(self, history: list[Array], place: int) -> Tour:
        tour, ids = Tour(([], [], []), []), self._run.catalogue.ids[self._wanted.rows]
        for manoeuvres in reversed(history):
            row = manoeuvres[place]
            for craft, legs in enumerate(tour.legs):
                if (resonance := int(row[RESONANCE + craft])) >= 0:
                    legs.append(Leg(self._encounters.resonances[resonance], row[CRANK + craft]))
            if row[SOURCE] >= 0:
                tour.observations.append(Observation(float(row[MJD]), int(ids[int(row[SOURCE])])))
            place = int(row[PARENT])
        return tour
