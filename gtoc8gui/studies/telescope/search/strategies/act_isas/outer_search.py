"""Phase 3b: the low-thrust targeting tree search (Algorithm 1).

The queue is first in, first out, so the tree is searched depth by depth. Only the most promising
branches of each depth stay in the queue.
"""

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.elements import period_s
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.astro.states import MASS
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.beam import select_beam
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.model.catalogue import declination_weights
from gtoc8gui.studies.telescope.search import margins
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas import distributed_targeting as targeting
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import (
    Prices,
    sources_worth_trying,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings

_CHUNK = 50
"""States in one parallel task."""
_ROUGH_STEPS, _EXACT_STEPS = 2, 20
_EXACT_POINTING_RAD = 1e-6

# The breadth of the search, chosen by trial on the official rules.
_TRACK_SAMPLES, _MOST_SOURCES, _MOST_TARGETS = 60, 500, 20
_DATES_PER_ORBIT, _WIDTH_PER_DATE, _FEWEST_PER_DATE = 24, 8, 2
"""The formation collapses twice an orbit, so only branches of like date are comparable."""
_OUTLOOK_OBSERVATIONS, _OUTLOOK_SAMPLES = 4.0, 8
"""How many observations a formation's outlook counts for, and its samples in half an orbit."""


@dataclass(frozen=True, eq=False)
class OuterNodes(Rows):
    """The nodes of one depth, one per row. The last three fields have a column per depth."""

    root: Indices
    fleet: Array
    mjd: Array
    wait_days: Array
    """Before the next observation may be made."""
    seen: Indices
    """Catalogue rows, with those of Phase 3a first and -1 for none."""
    worth_km: Array
    """The J that the observations promise, less the price of the time their other visits take."""
    solutions: Array
    """Nine throttle components and the days of each leg."""
    heights_km: Array


class OuterSearch:
    def __init__(self, run: TelescopeRun, settings: ActIsasSettings, prices: Prices) -> None:
        self._run, self._settings, self._prices = run, settings, prices
        rules = run.rules
        radius_km = settings.radius_share * rules.max_range_km
        self._constants = targeting.constants_of(rules, radius_km, settings.radius_hold)
        self._period_days = period_s(radius_km, rules.earth_mu_km3_s2) / DAY_S
        self._rows = sources_worth_trying(run, _MOST_SOURCES, settings.max_declination_deg)

    def grow(self, roots: OuterNodes, until_mjd: float, width: int) -> list[OuterNodes]:
        """Every depth of the tree, from the roots on."""
        depths, first_mjd = [roots], float(roots.mjd.min())
        while len(parents := depths[-1]):
            self._run.advance(
                float(parents.mjd.min() - first_mjd) / max(until_mjd - first_mjd, 1.0)
            )
            chunks = np.array_split(np.arange(len(parents)), math.ceil(len(parents) / _CHUNK))
            found = self._run.map(partial(self._estimate, parents), chunks, share=0)
            places, rows, guess_days, mjd, ranks = map(np.concatenate, zip(*found, strict=True))
            ranks[mjd > until_mjd] = -np.inf
            dates = (mjd * _DATES_PER_ORBIT / self._period_days).astype(np.int64)
            kept = select_beam(ranks, width, dates, max(width // _WIDTH_PER_DATE, _FEWEST_PER_DATE))
            kept = kept[np.isfinite(ranks[kept])]
            children = self._extend(
                parents[places[kept]], rows[kept], guess_days[kept], _EXACT_STEPS
            )
            valid = self._exact(parents.fleet[places[kept]], children) & (children.mjd <= until_mjd)
            depths.append(children[np.flatnonzero(valid)])
        return depths[:-1]

    def potential_targets(self, parents: OuterNodes) -> tuple[Indices, Indices, Array]:
        """Sources near the Keplerian celestial track: parent, catalogue row, days to go."""
        run, settings = self._run, self._settings
        days = parents.wait_days[:, None] + np.linspace(0, settings.window_days, _TRACK_SAMPLES)
        corners = targeting.coasting_corners_km(parents.fleet, days, self._constants.mu)
        cosines = np.abs(triangle.normals(corners) @ run.catalogue.directions[self._rows].T)
        nearest, nearness = cosines.argmax(axis=1), cosines.max(axis=1)
        heights_km = np.take_along_axis(triangle.heights_km(corners), nearest, axis=1)
        scores_km = heights_km * run.catalogue.weights[self._rows]
        fit = scores_km >= settings.least_score_share * run.rules.max_range_km
        fit &= nearness >= math.cos(math.radians(settings.track_distance_deg))
        fit &= (parents.seen[:, :, None] != self._rows).all(axis=1)
        fit &= np.argsort(np.argsort(-nearness * fit, axis=1), axis=1) < _MOST_TARGETS
        places, columns = np.nonzero(fit)
        return places, self._rows[columns], days[places, nearest[places, columns]]

    def _estimate(
        self, parents: OuterNodes, chunk: Indices
    ) -> tuple[Indices, Indices, Array, Array, Array]:
        """The potential targets of some parents, each with a rough date and rank."""
        places, rows, guess_days = self.potential_targets(parents[chunk])
        children = self._extend(parents[chunk[places]], rows, guess_days, _ROUGH_STEPS)
        ranks = children.worth_km - self._prices.day_km * children.mjd + self._outlook_km(children)
        ranks[~(self._throttles(children) < 1) | np.isnan(ranks)] = -np.inf
        return chunk[places], rows, guess_days, np.nan_to_num(children.mjd), ranks

    def _extend(
        self, parents: OuterNodes, rows: Indices, guess_days: Array, steps: int
    ) -> OuterNodes:
        sources = self._run.catalogue.directions[rows]
        solutions, fleet = targeting.target(
            self._constants, parents.fleet, sources, guess_days, parents.wait_days, steps
        )
        heights_km = triangle.heights_km(fleet[..., :3])
        return OuterNodes(
            parents.root,
            fleet,
            parents.mjd + solutions[:, targeting.LEG_DAYS],
            np.full(len(rows), self._run.rules.min_spacing_days),
            np.column_stack([parents.seen, rows]),
            parents.worth_km + self._prices.worth_km(self._run, rows, heights_km),
            np.concatenate([parents.solutions, solutions[:, None]], axis=1),
            np.column_stack([parents.heights_km, heights_km]),
        )

    def _outlook_km(self, branches: OuterNodes) -> Array:
        """What the formation promises for its next few observations, were it left to coast."""
        waits_days = np.arange(1, _OUTLOOK_SAMPLES + 1) * self._period_days / (2 * _OUTLOOK_SAMPLES)
        days = np.tile(waits_days, (len(branches), 1))
        corners = targeting.coasting_corners_km(branches.fleet, days, self._constants.mu)
        scores_km = triangle.heights_km(corners) * declination_weights(triangle.normals(corners))
        typical_km = np.sqrt(np.mean(scores_km**2, axis=1))
        return _OUTLOOK_OBSERVATIONS * self._prices.full_factor * typical_km

    @staticmethod
    def _throttles(branches: OuterNodes) -> Array:
        vectors = branches.solutions[:, -1, : targeting.LEG_DAYS].reshape(-1, 3, 3)
        return np.linalg.norm(vectors, axis=2).max(axis=1, initial=0)

    def _exact(self, fleets: Array, children: OuterNodes) -> Mask:
        """Which of the last legs point exactly and keep every limit."""
        rules, last = self._run.rules, np.ascontiguousarray(children.solutions[:, -1])
        sources = self._run.catalogue.directions[children.seen[:, -1]]
        valid = triangle.pointing_errors_rad(children.fleet[..., :3], sources) < _EXACT_POINTING_RAD
        valid &= (self._throttles(children) < 1) & (last[:, targeting.LEG_DAYS] > 0)
        valid &= children.fleet[..., MASS].min(axis=1) > rules.min_mass_kg
        valid &= children.heights_km[:, -1] > rules.min_height_km
        greatest_km = targeting.greatest_ranges_km(self._constants, fleets[valid], last[valid])
        valid[valid] = greatest_km < margins.TARGETING_ACCEPTED_RANGE * rules.max_range_km
        return valid
