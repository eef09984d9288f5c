"""Phase 2: the beam search over k-targeting manoeuvres, backwards in time (Algorithm 4).

Passages of the Moon through its two nodes are numbered in one sequence. Each step gives the
spacecraft whose known flight starts latest the resonant legs that lead there.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.model import world
from gtoc8gui.model.observation import Observation
from gtoc8gui.model.trajectory import Trajectory
from gtoc8gui.search.beam import select_beam
from gtoc8gui.search.launch import Launch
from gtoc8gui.search.run import Run
from gtoc8gui.search.strategies.act_isas import k_targeting
from gtoc8gui.search.strategies.act_isas.k_targeting import (
    COLUMNS,
    CRANK,
    HEIGHT,
    MJD,
    PARENT,
    RESONANCE,
    SOURCE,
    Mask,
)
from gtoc8gui.search.strategies.act_isas.resonant_legs import (
    Leg,
    ResonantLegs,
    board_of,
    usable_resonances,
)
from gtoc8gui.search.strategies.act_isas.rows import Rows
from gtoc8gui.search.strategies.act_isas.settings import ActIsasSettings
from gtoc8gui.search.strategies.act_isas.visits import Wanted

_CHUNK = 128
_IDLE_DRAWS = 6
_CHILDREN_KEPT = 24
_SPACING_MARGIN_DAYS = 1e-6


@dataclass(frozen=True, eq=False)
class Ending:
    """What follows Phase 2. Without departures the tour is the whole mission."""

    departures: Sequence[Trajectory | None]
    latest_mjd: float
    """For an observation of Phase 2."""
    heights_km: Array
    """Of the later visit to each wanted source, or 0."""


@dataclass(frozen=True, eq=False)
class Tour:
    legs: tuple[list[Leg], ...]
    observations: list[Observation]


@dataclass(frozen=True, eq=False)
class States(Rows):
    starts: Indices
    """The passage from which each spacecraft's flight is known."""
    legs: Array
    """Each one's position and velocity after that flyby, and its date."""
    latest_mjd: Array
    heights_km: Array
    tallies: Array
    """Gains in J and in promised J, observations, and manoeuvres that observe nothing."""
    manoeuvre: Array
    """The one that made this state."""


class InnerTour:
    def __init__(
        self,
        run: Run,
        settings: ActIsasSettings,
        launches: Sequence[Launch],
        wanted: Wanted,
        ending: Ending,
        pace_days: float,
        day_km: float,
    ) -> None:
        rules = run.rules
        self._run, self._ranking, self._wanted, self._ending = run, settings.ranking, wanted, ending
        self._pace_days, self._day_km = pace_days, day_km
        self._sources = run.catalogue.directions[wanted.rows]
        self._resonances = usable_resonances(rules, settings, launches)
        self._lengths = np.array([*(2 * item.moon_revolutions for item in self._resonances), 0])
        self._choices = [ResonantLegs(rules, launch, self._resonances) for launch in launches]
        arrivals_mjd = np.array([launch.arrival_mjd for launch in launches])
        month_days = world.moon_period_days(rules)
        # Enough passages to outlast the mission on either side.
        reach = math.ceil(rules.duration_days / month_days) + 4
        months = np.arange(-reach, reach)
        pair_mjd = (
            arrivals_mjd[0],
            arrivals_mjd[0] + (arrivals_mjd[2] - arrivals_mjd[0]) % month_days,
        )
        self._passages_mjd = (months[:, None] * month_days + pair_mjd).ravel()
        self._first = self._nearest_passages(arrivals_mjd)
        beyond_mjd = arrivals_mjd + month_days * np.ceil(
            (ending.latest_mjd - arrivals_mjd) / month_days
        )
        last_mjd = [
            departure.start_mjd if departure else mjd
            for departure, mjd in zip(ending.departures, beyond_mjd, strict=True)
        ]
        self._last = self._nearest_passages(np.array(last_mjd))
        self._board = board_of(
            rules, self._choices, launches, ending.departures, np.array(last_mjd)
        )

    def _nearest_passages(self, mjd: Array) -> Indices:
        return np.abs(self._passages_mjd - mjd[:, None]).argmin(axis=1)

    def search(self, width: int, random: np.random.Generator) -> Tour | None:
        """The best tour that patches with Phase 1, if any does."""
        states, history = self._root(), []
        best_km, best = -np.inf, None
        while len(states):
            self._run.check_stop()
            history.append(states.manoeuvre)
            done = (states.starts == self._first).all(axis=1)
            scores_km = np.where(done, states.tallies[:, 0], -np.inf)
            if scores_km.max() > best_km:
                best_km, best = scores_km.max(), (len(history), int(scores_km.argmax()))
            states = self._next_frontier(states, np.flatnonzero(~done), width, random)
        return self._tour(history[1 : best[0]], best[1]) if best else None

    def _root(self) -> States:
        ending = self._ending
        legs = np.column_stack([np.full((3, 6), np.nan), self._passages_mjd[self._last]])
        for leg, departure in zip(legs, ending.departures, strict=True):
            if departure:
                leg[:6] = departure.leaving_states[0, :6]
        heights_km = np.pad(ending.heights_km[:, None], ((0, 0), (0, 2)))
        parts = self._last, legs, ending.latest_mjd, heights_km, np.zeros(4), np.zeros(COLUMNS)
        return States(*(np.array([part]) for part in parts))

    def _next_frontier(
        self, states: States, open_rows: Indices, width: int, random: np.random.Generator
    ) -> States:
        if not len(open_rows):
            return states[open_rows]
        chunks = np.array_split(open_rows, math.ceil(len(open_rows) / _CHUNK))
        found = self._run.map(partial(self._branch, states, width), chunks)
        rows = np.vstack([*found, self._idle(states, open_rows, width, random)])
        starts, latest_mjd, tallies = self._outcomes(states, rows)
        ranks = self._ranks(starts, latest_mjd, tallies)
        kept = select_beam(ranks, width, self._kinds(states, rows, starts), max(width // 50, 3))
        # The best by J stay too, or a finished tour could be lost on its idle way to Phase 1.
        by_score = select_beam(tallies[:, 0], max(width // 16, 8))
        return self._children(states, rows[np.union1d(kept, by_score)])

    def _movers(self, starts: Indices) -> Mask:
        return (starts == starts.max(axis=1, keepdims=True)) & (starts > self._first)

    def _windows_mjd(self, states: States) -> Array:
        """1K-Bounds and 2K-Bounds: when all three will be known, and an observation is allowed."""
        passage = states.starts.max(axis=1)
        waiting = ~self._movers(states.starts) & (states.starts > self._first)
        earliest = np.maximum(np.where(waiting, states.starts, 0).max(axis=1), passage - 2)
        latest_mjd = np.minimum(states.latest_mjd, self._passages_mjd[passage])
        return np.column_stack([self._passages_mjd[earliest], latest_mjd]) + np.array([1e-6, -1e-6])

    def _bounds_km(self, states: States) -> Array:
        counts = np.count_nonzero(states.heights_km, axis=-1)
        owed = np.sum((3 - counts) % 3, axis=1)
        days_left = states.latest_mjd - self._passages_mjd[self._first.min()]
        surveying = (days_left >= (owed + 2) * self._pace_days) & (not self._ending.departures[0])
        return self._wanted.bounds_km(states.heights_km, surveying)

    def _allowed(self, states: States) -> Mask:
        """Which legs of the table patch, by state, spacecraft, resonance and crank."""
        masks = []
        for craft, choice in enumerate(self._choices):
            later = states.legs[:, craft, 3:6] - choice.moon[3:]
            spare = (states.starts[:, craft, None] - self._lengths[:-1] - self._first[craft])[
                ..., None
            ]
            from_spiral = choice.patches(choice.grid_km_s @ choice.arriving_km_s)
            onward = choice.patches(np.tensordot(later, choice.grid_km_s, (1, 2)))
            masks.append(onward & choice.grid_in_range & ((spare > 0) | (spare == 0) & from_spiral))
        return np.stack(masks, axis=1)

    def _branch(self, states: States, width: int, chunk: Indices) -> Array:
        """The most promising manoeuvres of some states."""
        parents = states[chunk]
        rows = k_targeting.manoeuvres(
            self._board,
            self._movers(parents.starts),
            parents.legs,
            self._allowed(parents),
            self._windows_mjd(parents),
            self._sources,
            self._bounds_km(parents),
        )
        rows[:, PARENT] = chunk[rows[:, PARENT].astype(np.int64)]
        starts, latest_mjd, tallies = self._outcomes(states, rows)
        # Manoeuvres of one state to one source differ little, unless their legs do in length.
        alike = ((rows[:, PARENT] * len(self._sources) + rows[:, SOURCE]) * 64).astype(np.int64)
        alike += starts.sum(axis=1) % 64
        count = max(_CHILDREN_KEPT * len(chunk), width * len(chunk) // len(states))
        return rows[select_beam(self._ranks(starts, latest_mjd, tallies), count, alike, 2)]

    def _idle(
        self, states: States, parents: Indices, width: int, random: np.random.Generator
    ) -> Array:
        """Random manoeuvres that observe nothing, as passages come sooner than observations may."""
        parents = np.repeat(parents, max(_IDLE_DRAWS, 4 * max(width, 64) // len(parents)))
        rows = np.zeros((len(parents), COLUMNS))
        rows[:, PARENT], rows[:, SOURCE] = parents, -1
        # A longer leg would waste passages.
        draws = random.choice(
            np.flatnonzero(self._lengths == self._lengths[:-1].min()), (len(parents), 3)
        )
        rows[:, RESONANCE:CRANK] = np.where(self._movers(states.starts[parents]), draws, -1)
        rows[:, CRANK:] = random.uniform(0, math.tau, (len(parents), 3))
        return rows[self._patch(states, rows)[0]]

    def _outcomes(self, states: States, rows: Array) -> tuple[Indices, Array, Array]:
        """The starts, latest date and tallies that each manoeuvre leads to."""
        parents, sources = rows[:, PARENT].astype(np.int64), rows[:, SOURCE].astype(np.int64)
        starts = states.starts[parents] - self._lengths[rows[:, RESONANCE:CRANK].astype(np.int64)]
        aimed = sources >= 0
        later_km = states.heights_km[parents, sources] * aimed[:, None]
        gains_km = self._wanted.gains_km(later_km, sources, rows[:, HEIGHT])
        tallies = np.column_stack([gains_km[0] * aimed, gains_km[1] * aimed, aimed, ~aimed])
        spacing_days = self._run.rules.min_spacing_days + _SPACING_MARGIN_DAYS
        latest_mjd = np.where(aimed, rows[:, MJD] - spacing_days, states.latest_mjd[parents])
        return starts, latest_mjd, states.tallies[parents] + tallies

    def _ranks(self, starts: Indices, latest_mjd: Array, tallies: Array) -> Array:
        """Time counts up to the next chance to observe, which a long leg can put off."""
        spacing_days = self._run.rules.min_spacing_days
        passage = starts.max(axis=1)
        skips = ~(starts == passage[:, None] - 1).any(axis=1)
        chance_mjd = self._passages_mjd[passage] - skips * (self._board.month_days - spacing_days)
        days = np.maximum(self._ending.latest_mjd - np.minimum(latest_mjd, chance_mjd), 1.0)
        score_km, promise_km, observed, idle = tallies.T
        if self._ranking == "balanced":
            return promise_km - self._day_km * days
        if self._ranking == "time-average":
            return spacing_days * observed / days
        # An idle manoeuvre is charged a spacing, or the quickest tour would observe nothing.
        return score_km if self._ranking == "score" else -days - spacing_days * idle

    def _kinds(self, states: States, rows: Array, starts: Indices) -> Indices:
        """Equal for tours that have made the same visits by the same passages."""
        salts = np.random.default_rng(0).integers(1, 2**40, len(self._sources) + 1)
        salts[-1] = 0
        visited = np.count_nonzero(states.heights_km, axis=-1) @ salts[:-1]
        parents, sources = rows[:, PARENT].astype(np.int64), rows[:, SOURCE].astype(np.int64)
        return visited[parents] + salts[sources] + starts.sum(axis=1)

    def _patch(self, states: States, rows: Array) -> tuple[Mask, Array]:
        """Which manoeuvres keep the range and turn limits, and the legs they give."""
        parents = rows[:, PARENT].astype(np.int64)
        valid, legs = np.ones(len(rows), dtype=bool), states.legs[parents]
        for craft, choice in enumerate(self._choices):
            moved = np.flatnonzero(rows[:, RESONANCE + craft] >= 0)
            leg = rows[moved, RESONANCE + craft].astype(np.int64), rows[moved, CRANK + craft]
            start = states.starts[parents[moved], craft] - self._lengths[leg[0]]
            own, later = choice.v_infinity_km_s(*leg), legs[moved, craft, 3:6] - choice.moon[3:]
            from_spiral = choice.patches(own @ choice.arriving_km_s) & (start == self._first[craft])
            valid[moved] &= choice.in_range(*leg) & choice.patches(np.sum(own * later, axis=1))
            valid[moved] &= (start > self._first[craft]) | from_spiral
            legs[moved, craft, :6] = choice.moon + np.pad(own, ((0, 0), (3, 0)))
            legs[moved, craft, 6] = self._passages_mjd[start]
        return valid, legs

    def _children(self, states: States, rows: Array) -> States:
        """The states that manoeuvres lead to, once exact; those that then fail are dropped."""
        parents, sources = rows[:, PARENT].astype(np.int64), rows[:, SOURCE].astype(np.int64)
        aimed = np.flatnonzero(sources >= 0)
        corners = k_targeting.refine(self._board, states.legs, self._sources, rows, aimed)
        rows[aimed, HEIGHT] = triangle.heights_km(corners)
        valid, legs = self._patch(states, rows)
        valid[aimed] &= triangle.pointing_errors_rad(corners, self._sources[sources[aimed]]) < 1e-7
        for column, limits in (
            (MJD, self._windows_mjd(states)[parents[aimed]]),
            (HEIGHT, self._bounds_km(states)[parents[aimed], sources[aimed]]),
        ):
            values = rows[aimed, column]
            valid[aimed] &= (limits[:, 0] <= values) & (values <= limits[:, 1])
        heights_km = states.heights_km[parents]
        visits = np.count_nonzero(heights_km[aimed, sources[aimed]], axis=1)
        heights_km[aimed, sources[aimed], visits] = rows[aimed, HEIGHT]
        starts, latest_mjd, tallies = self._outcomes(states, rows)
        return States(starts, legs, latest_mjd, heights_km, tallies, rows)[np.flatnonzero(valid)]

    def _tour(self, history: list[Array], place: int) -> Tour:
        tour = Tour(([], [], []), [])
        ids = self._run.catalogue.ids[self._wanted.rows]
        for rows in reversed(history):
            row = rows[place]
            for legs, resonance, crank in zip(
                tour.legs, row[RESONANCE:], row[CRANK:], strict=False
            ):
                if resonance >= 0:
                    legs.append(Leg(self._resonances[int(resonance)], float(crank)))
            if row[SOURCE] >= 0:
                tour.observations.append(Observation(float(row[MJD]), int(ids[int(row[SOURCE])])))
            place = int(row[PARENT])
        return tour
