"""Phase 2: the beam search over k-targeting manoeuvres, backwards in time (Algorithm 4)."""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas import k_targeting
from gtoc8gui.studies.telescope.search.strategies.act_isas.encounters import Encounters
from gtoc8gui.studies.telescope.search.strategies.act_isas.k_targeting import (
    MANOEUVRE,
    NONE,
    Frontier,
    Manoeuvres,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import Prices
from gtoc8gui.studies.telescope.search.strategies.act_isas.resonant_legs import ResonantLeg
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import Ranking
from gtoc8gui.studies.telescope.search.strategies.act_isas.visits import WantedVisits

_CHUNK = 128
"""States in one parallel task."""

# The breadth of the search, chosen by trial on the official rules.
_CHILDREN_KEPT, _CHILDREN_ALIKE = 24, 2
"""For each state, and for each of its sources and lengths of leg."""
_IDLE_DRAWS, _IDLE_PER_PLACE, _FEWEST_IDLE = 6, 4, 256
"""The least for each state, for each place in the beam, and in all."""
_WIDTH_PER_ALIKE, _FEWEST_ALIKE = 50, 3
"""How many tours with the same visits a beam may hold."""
_WIDTH_PER_SCORER, _FEWEST_SCORERS = 16, 8
"""How many tours stay for their J alone."""

_EXACT_POINTING_RAD = 1e-7
_SCORE = 0
"""The column of the tallies that holds the gain in J."""


@dataclass(frozen=True, eq=False)
class ResonantTour:
    """Each spacecraft's legs, and the observations, in time order."""

    legs: tuple[list[ResonantLeg], ...]
    observations: list[Observation]


@dataclass(frozen=True, eq=False)
class TourStates(Rows):
    """`starts` and `legs` are as `Encounters` has them, and `heights_km` as `WantedVisits` has."""

    starts: Indices
    legs: Array
    latest_mjd: Array
    """For the next observation to be planned."""
    heights_km: Array
    tallies: Array
    """Gains in J and in promised J, observations, and manoeuvres that observe nothing."""
    manoeuvre: Manoeuvres
    """The one that made this state."""


class InnerTour:
    def __init__(
        self,
        run: TelescopeRun,
        encounters: Encounters,
        wanted: WantedVisits,
        prices: Prices,
        ranking: Ranking,
    ) -> None:
        self._run, self._encounters, self._wanted = run, encounters, wanted
        self._prices, self._ranking = prices, ranking
        self._sources = run.catalogue.directions[wanted.rows]

    def search(self, width: int, random: np.random.Generator) -> ResonantTour | None:
        """The best tour that patches with Phase 1, if any does."""
        states, history = self._root(), []
        best_km, best = -np.inf, None
        while len(states):
            self._run.advance(self._share_done(states))
            history.append(states.manoeuvre)
            done = (states.starts == self._encounters.first).all(axis=1)
            scores_km = np.where(done, states.tallies[:, _SCORE], -np.inf)
            if scores_km.max() > best_km:
                best_km, best = scores_km.max(), (len(history), int(scores_km.argmax()))
            if done.all():
                break
            states = self._next_frontier(states, np.flatnonzero(~done), width, random)
        return self._tour(history[1 : best[0]], best[1]) if best else None

    def _share_done(self, states: TourStates) -> float:
        first, last = self._encounters.first.sum(), self._encounters.last.sum()
        return float(last - states.starts.sum(axis=1).mean()) / max(int(last - first), 1)

    def _root(self) -> TourStates:
        encounters, wanted = self._encounters, self._wanted
        heights_km = np.pad(wanted.later_km[:, None], ((0, 0), (0, 2)))
        parts = encounters.last, encounters.last_legs, wanted.latest_mjd, heights_km
        starts, legs, latest_mjd, heights_km = (np.array([part]) for part in parts)
        return TourStates(
            starts, legs, latest_mjd, heights_km, np.zeros((1, 4)), np.zeros(1, MANOEUVRE)
        )

    def _next_frontier(
        self, states: TourStates, parents: Indices, width: int, random: np.random.Generator
    ) -> TourStates:
        chunks = np.array_split(parents, math.ceil(len(parents) / _CHUNK))
        aimed = self._run.map(partial(self._branch, states, width), chunks, share=0)
        found = np.concatenate([*aimed, self._idle(states, parents, width, random)])
        starts, latest_mjd, tallies = self._outcomes(states, found)
        ranks = self._ranks(starts, latest_mjd, tallies)
        alike = max(width // _WIDTH_PER_ALIKE, _FEWEST_ALIKE)
        kept = select_beam(ranks, width, self._kinds(states, found, starts), alike)
        # The best by J stay too, or a finished tour could be lost on its idle way to Phase 1.
        by_score = select_beam(tallies[:, _SCORE], max(width // _WIDTH_PER_SCORER, _FEWEST_SCORERS))
        return self._children(states, found[np.union1d(kept, by_score)])

    def _bounds_km(self, states: TourStates) -> Array:
        """With no Phase 3, new sources are surveyed while there is time to see them twice more."""
        encounters, wanted = self._encounters, self._wanted
        owed = np.sum((3 - np.count_nonzero(states.heights_km, axis=-1)) % 3, axis=1)
        days_left = states.latest_mjd - encounters.passages_mjd[encounters.first.min()]
        surveying = (days_left >= (owed + 2) * self._prices.pace_days) | (owed == 0)
        return wanted.bounds_km(states.heights_km, surveying & ~wanted.later_km.any())

    def _branch(self, states: TourStates, width: int, chunk: Indices) -> Manoeuvres:
        """The most promising 1-k and 2-k manoeuvres of some states."""
        encounters, some = self._encounters, states[chunk]
        frontier = Frontier(
            encounters.movers(some.starts),
            some.legs,
            encounters.allowed(some.starts, some.legs),
            encounters.windows_mjd(some.starts, some.latest_mjd),
            self._sources,
            self._bounds_km(some),
        )
        # A survey takes any h of any source, which gives far too many manoeuvres to rank.
        every = bool(self._wanted.later_km.any())
        found = k_targeting.manoeuvres(encounters.constants, frontier, every=every)
        found["parent"] = chunk[found["parent"]]
        starts, latest_mjd, tallies = self._outcomes(states, found)
        # Manoeuvres of one state to one source differ little, unless their legs do in length.
        alike = kinds_of(found["parent"], found["source"], starts.sum(axis=1))
        count = len(chunk) * max(_CHILDREN_KEPT, width // len(states))
        ranks = self._ranks(starts, latest_mjd, tallies)
        return found[select_beam(ranks, count, alike, _CHILDREN_ALIKE)]

    def _idle(
        self, states: TourStates, parents: Indices, width: int, random: np.random.Generator
    ) -> Manoeuvres:
        """Random manoeuvres that observe nothing, as passages come sooner than observations may."""
        encounters = self._encounters
        wanted = max(_IDLE_PER_PLACE * width, _FEWEST_IDLE)
        parents = np.repeat(parents, max(_IDLE_DRAWS, wanted // len(parents)))
        starts, found = states.starts[parents], np.zeros(len(parents), MANOEUVRE)
        found["parent"], found["source"] = parents, NONE
        shortest = np.flatnonzero(encounters.lengths == encounters.lengths[:-1].min())
        draws = random.choice(shortest, starts.shape)
        found["resonances"] = np.where(encounters.movers(starts), draws, NONE)
        found["cranks_rad"] = random.uniform(0, math.tau, starts.shape)
        return found[encounters.patch(starts, states.legs[parents], found)[0]]

    def _outcomes(self, states: TourStates, found: Manoeuvres) -> tuple[Indices, Array, Array]:
        """The starts, latest date and tallies that each manoeuvre leads to."""
        parents, sources = found["parent"], found["source"]
        lengths = self._encounters.lengths[found["resonances"]]
        aimed = sources != NONE
        later_km = states.heights_km[parents, sources] * aimed[:, None]
        score_km, promise_km = self._wanted.gains_km(later_km, sources, found["height_km"])
        gains = np.column_stack([score_km * aimed, promise_km * aimed, aimed, ~aimed])
        spacing_days = self._run.rules.min_spacing_days + margins.EXACT_DATE_DAYS
        latest_mjd = np.where(aimed, found["mjd"] - spacing_days, states.latest_mjd[parents])
        return states.starts[parents] - lengths, latest_mjd, states.tallies[parents] + gains

    def _ranks(self, starts: Indices, latest_mjd: Array, tallies: Array) -> Array:
        """Time counts up to the next chance to observe, which a long leg can put off."""
        encounters, spacing_days = self._encounters, self._run.rules.min_spacing_days
        passage = encounters.passage(starts)
        skips = np.logical_and.reduce([column != passage - 1 for column in starts.T])
        lost_days = skips * max(encounters.constants.month_days - spacing_days, 0)
        chance_mjd = np.minimum(latest_mjd, encounters.passages_mjd[passage] - lost_days)
        days = np.maximum(self._wanted.latest_mjd - chance_mjd, 1.0)
        score_km, promise_km, observed, idle = tallies.T
        if self._ranking == "balanced":
            return promise_km - self._prices.day_km * days
        if self._ranking == "time-average":
            return spacing_days * observed / days
        # An idle manoeuvre is charged a spacing, or the quickest tour would observe nothing.
        return score_km if self._ranking == "score" else -days - spacing_days * idle

    def _kinds(self, states: TourStates, found: Manoeuvres, starts: Indices) -> Indices:
        """Equal for tours that have made the same visits by the same passages."""
        visits = np.count_nonzero(states.heights_km, axis=-1).astype(np.int8)[found["parent"]]
        aimed = np.flatnonzero(found["source"] != NONE)
        visits[aimed, found["source"][aimed]] += 1
        whole_rows = visits.view(f"V{visits.shape[1]}").ravel()
        return kinds_of(np.unique(whole_rows, return_inverse=True)[1], starts.sum(axis=1))

    def _children(self, states: TourStates, found: Manoeuvres) -> TourStates:
        """The states that manoeuvres lead to, once exact; those that then fail are dropped."""
        encounters, parents, sources = self._encounters, found["parent"], found["source"]
        aimed = np.flatnonzero(sources != NONE)
        corners = k_targeting.refine(encounters.constants, states.legs, self._sources, found, aimed)
        found["height_km"][aimed] = triangle.heights_km(corners)
        valid, legs = encounters.patch(states.starts[parents], states.legs[parents], found)
        errors_rad = triangle.pointing_errors_rad(corners, self._sources[sources[aimed]])
        valid[aimed] &= errors_rad < _EXACT_POINTING_RAD
        for field, limits in (
            ("mjd", encounters.windows_mjd(states.starts, states.latest_mjd)[parents[aimed]]),
            ("height_km", self._bounds_km(states)[parents[aimed], sources[aimed]]),
        ):
            values = found[field][aimed]
            valid[aimed] &= (limits[:, 0] <= values) & (values <= limits[:, 1])
        heights_km = states.heights_km[parents]
        visits = np.count_nonzero(heights_km[aimed, sources[aimed]], axis=1)
        heights_km[aimed, sources[aimed], visits] = found["height_km"][aimed]
        starts, latest_mjd, tallies = self._outcomes(states, found)
        return TourStates(starts, legs, latest_mjd, heights_km, tallies, found)[
            np.flatnonzero(valid)
        ]

    def _tour(self, history: list[Manoeuvres], place: int) -> ResonantTour:
        tour, ids = ResonantTour(([], [], []), []), self._run.catalogue.ids[self._wanted.rows]
        for manoeuvres in reversed(history):
            row = manoeuvres[place]
            for craft, legs in enumerate(tour.legs):
                if (choice := row["resonances"][craft]) != NONE:
                    legs.append(
                        ResonantLeg(self._encounters.resonances[choice], row["cranks_rad"][craft])
                    )
            if row["source"] != NONE:
                tour.observations.append(Observation(float(row["mjd"]), int(ids[row["source"]])))
            place = int(row["parent"])
        return tour
