"""The beam search for sources, ranked by J per time (the paper's Figure 10)."""

import copy
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.astro.states import MASS
from gtoc8gui.search.beam import kinds_of, select_beam
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.moon.launch import Launch
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.branches import WAIT, Branches
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.formations import (
    Formations,
    propagate_states,
)
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.one_impulse import find_targets
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.settings import GlasgowJenaSettings
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.sky import SkyTable, survey
from gtoc8gui.studies.telescope.search.strategies.glasgow_jena.two_impulse import (
    ImpulsiveLegs,
    fly_legs,
)

_CHUNK = 500
"""Branches or legs in one parallel task."""

# Chosen by trial on the official rules.
_BEST_SHARE = 0.1
"""Of the beam. These branches get the longer window."""
_FINALISTS_PER_DEPTH = 16
_SURPLUS = 1.5
"""Children flown for each place in the beam, so that there is a choice after thinning."""
_ALIKE_SOURCES, _WIDTH_PER_ALIKE = 3, 100
"""Branches of one formation that end with this many sources in common are alike."""
_FIRST_FORMATION_SHARE, _FORMATION_SHARE_GROWTH = 0.002, 1.35
"""The share of the beam that one formation may take, and its growth with each leg."""
_MISSING_FACTOR = 0.5
"""On a branch's rank, for each required source that it lacks."""
_RATION_ADVANCE, _WHOLE_RATION = 0.2, 0.95
"""Shares of the propellant: what may be used ahead of time, and in all."""


@dataclass(frozen=True, eq=False)
class _Steps(Rows):
    """Legs to try, from branches of the beam to sources."""

    parents: Indices
    rows: Indices
    days: Array


class Tree:
    """The search from given formations, each timed from its last flyby to its own deadline."""

    def __init__(
        self,
        run: TelescopeRun,
        settings: GlasgowJenaSettings,
        sky: SkyTable,
        launches: list[Launch],
        formations: Formations,
    ) -> None:
        self._run, self._rules, self._settings, self._sky = run, run.rules, settings, sky
        flybys_mjd = np.array([launch.arrival_mjd for launch in launches])[formations.launches]
        launches_mjd = np.array([launch.launch_mjd for launch in launches])[formations.launches]
        self._start_mjd = flybys_mjd.max(axis=1)
        self._end_mjd = launches_mjd.min(axis=1) + run.rules.duration_days - margins.EXACT_DATE_DAYS
        count = len(formations)
        self.roots = Branches(
            formation=np.arange(count),
            mjd=self._start_mjd,
            states=propagate_states(
                run.rules, formations.states, self._start_mjd[:, None] - flybys_mjd
            ),
            score_km=np.zeros(count),
            merit_km=np.zeros(count),
            missing=np.full(count, np.count_nonzero(sky.required)),
            rows=np.empty((count, 0), np.int64),
            heights_km=np.empty((count, 0)),
            days=np.empty((count, 0)),
        )

    def with_less_thrust(self, share: float) -> "Tree":
        """The same roots, whose legs of two impulses may use that share of their thrust."""
        tree, thrust = copy.copy(self), self._settings.two_impulse_thrust * share
        tree._settings = self._settings.model_copy(update={"two_impulse_thrust": thrust})
        return tree

    def search(self, beam: Branches, width: int) -> list[Branches]:
        """The best branches, one in each item, best first."""
        finalists: list[Branches] = []
        while len(beam):
            self._run.advance(float(self._elapsed(beam.formation, beam.mjd).mean()))
            beam = self._thin(self._children(beam, width), width)
            order = np.lexsort((-beam.score_km, beam.missing))
            observing = order[beam.rows[order, -1] != WAIT]
            finalists += [beam[place[None]] for place in observing[:_FINALISTS_PER_DEPTH]]
        return sorted(finalists, key=lambda item: (item.missing[0], -item.score_km[0]))

    def retrace(self, branch: Branches) -> list[tuple[Branches, ImpulsiveLegs]]:
        """Each leg of one branch, with the branch as it was before it.

        The legs are chaotic in their inputs, so this repeats the search's very arithmetic.
        """
        before, history = self.roots[branch.formation], []
        for rows, days in zip(branch.rows.T, branch.days.T, strict=True):
            step = _Steps(np.array([0]), rows, days)
            history.append((before, self._fly(before, step)))
            before = self._branch_out(before, step)
        return history

    def _children(self, beam: Branches, width: int) -> Branches:
        """Two-impulse legs are flown in order of rank, and only until there are enough."""
        best = max(1, round(_BEST_SHARE * len(beam)))
        chunks = [*_chunks(np.arange(best)), *_chunks(np.arange(best, len(beam)))]
        found = self._run.map(partial(self._ranked_steps, beam, best), chunks, share=0)
        steps = _Steps.concatenate([part for part, _ in found])
        order = select_beam(np.concatenate([ranks for _, ranks in found]), len(steps))
        parts = [self._branch_out(beam, steps[order[:0]])]
        for first in range(0, len(order), width):
            batches = [steps[chunk] for chunk in _chunks(order[first : first + width])]
            parts += self._run.map(partial(self._branch_out, beam), batches, share=0)
            if sum(map(len, parts)) >= _SURPLUS * width:
                break
        return Branches.concatenate(parts)

    def _thin(self, children: Branches, width: int) -> Branches:
        """The best, but few from one formation with the same last sources.

        A formation's worth shows only slowly, so the share of the beam that one may take starts
        small and grows to the whole.
        """
        kinds = kinds_of(children.formation, *children.rows.T[-_ALIKE_SOURCES:])
        ranks = self._ranks(children.formation, children.mjd, children.merit_km, children.missing)
        varied = select_beam(ranks, len(ranks), kinds, 1 + width // _WIDTH_PER_ALIKE)
        share = min(_FIRST_FORMATION_SHARE * _FORMATION_SHARE_GROWTH ** children.rows.shape[1], 1)
        formation = children.formation[varied]
        return children[
            varied[select_beam(ranks[varied], width, formation, 2 + int(share * width))]
        ]

    def _elapsed(self, formation: Indices, mjd: Array) -> Array:
        start_mjd = self._start_mjd[formation]
        return (mjd - start_mjd) / (self._end_mjd[formation] - start_mjd)

    def _ranks(self, formation: Indices, mjd: Array, merit_km: Array, missing: Indices) -> Array:
        """J per time, carried on to the deadline so that early and late flybys compare fairly."""
        return merit_km / self._elapsed(formation, mjd) * _MISSING_FACTOR**missing

    def _ranked_steps(self, beam: Branches, best: int, places: Indices) -> tuple[_Steps, Array]:
        """What passes the first filter. A branch may also wait, and then look again."""
        self._run.check_stop()
        rules, settings = self._rules, self._settings
        window_days = settings.window_days * (2 if places[0] < best else 1)
        beyond_days = np.arange(int(window_days) + 1, dtype=np.float64)
        legs_days = rules.min_spacing_days + margins.EXACT_DATE_DAYS + beyond_days
        thrust_n = settings.one_impulse_thrust * rules.max_thrust_n
        nodes, legs, rows, heights_km = find_targets(
            rules, self._sky, beam.states[places], legs_days, thrust_n, settings.targets
        )
        waiting = np.arange(len(places))
        steps = _Steps(
            parents=places[np.append(nodes, waiting)],
            rows=np.append(rows, np.full(len(waiting), WAIT)),
            days=np.append(legs_days[legs], np.full(len(waiting), settings.window_days)),
        )
        _, merit_km, missing = self._tally(beam, steps, np.append(heights_km, 0.0 * waiting))
        formation, mjd = beam.formation[steps.parents], beam.mjd[steps.parents] + steps.days
        kept = np.flatnonzero(mjd <= self._end_mjd[formation])
        return steps[kept], self._ranks(formation, mjd, merit_km, missing)[kept]

    def _tally(
        self, beam: Branches, steps: _Steps, heights_km: Array
    ) -> tuple[Array, Array, Indices]:
        """Score, merit and missing sources after each step."""
        rules, observing = self._rules, steps.rows != WAIT
        factors, counts = beam.visits(steps.parents, steps.rows, heights_km, rules.repeat_ratio)
        weights, first = self._sky.weights[steps.rows] * observing, observing & (counts == 0)
        score_km = beam.score_km[steps.parents] + factors * heights_km * weights
        # A return with h near the range limit would earn P = 3 in place of 1.
        small = first & (rules.repeat_ratio * heights_km < rules.max_range_km)
        credit_km = self._settings.repeat_credit * 2 * rules.max_range_km * weights * small
        missing = beam.missing[steps.parents] - (first & self._sky.required[steps.rows])
        return score_km, score_km + credit_km, missing

    def _fly(self, beam: Branches, steps: _Steps) -> ImpulsiveLegs:
        directions = self._sky.directions[steps.rows] * (steps.rows != WAIT)[:, None]
        limit, lowest_km = self._settings.two_impulse_thrust, self._settings.lowest_perigee_km
        states = beam.states[steps.parents]
        return fly_legs(self._rules, states, steps.days, directions, limit, lowest_km)

    def _branch_out(self, beam: Branches, steps: _Steps) -> Branches:
        """The branches that the steps give, without those that fail the second filter."""
        self._run.check_stop()
        legs, formation = self._fly(beam, steps), beam.formation[steps.parents]
        heights_km, mjd = survey(legs.ends)[1], beam.mjd[steps.parents] + steps.days
        score_km, merit_km, missing = self._tally(beam, steps, heights_km)
        children = Branches(
            formation=formation,
            mjd=mjd,
            states=legs.ends,
            score_km=score_km,
            merit_km=merit_km,
            missing=missing,
            rows=np.column_stack([beam.rows[steps.parents], steps.rows]),
            heights_km=np.column_stack([beam.heights_km[steps.parents], heights_km]),
            days=np.column_stack([beam.days[steps.parents], steps.days]),
        )
        high = (heights_km >= margins.CONVERSION_HEIGHT * self._rules.min_height_km) | (
            steps.rows == WAIT
        )
        fuelled = (legs.ends[:, :, MASS] >= self._least_masses_kg(formation, mjd)).all(axis=1)
        return children[np.flatnonzero(np.isfinite(legs.peaks) & high & fuelled)]

    def _least_masses_kg(self, formation: Indices, mjd: Array) -> Array:
        """Propellant is rationed over the time, and some is left for the conversion."""
        masses_kg = self.roots.states[formation, :, MASS]
        ration = np.minimum(self._elapsed(formation, mjd) + _RATION_ADVANCE, _WHOLE_RATION)
        return masses_kg - ration[:, None] * (masses_kg - self._rules.min_mass_kg)


def _chunks(places: Indices) -> list[Indices]:
    return [places[first : first + _CHUNK] for first in range(0, len(places), _CHUNK)]
