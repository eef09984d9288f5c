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
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.search.beam import select_beam
from gtoc8gui.studies.telescope.model.catalogue import declination_weights
from gtoc8gui.studies.telescope.search.run import TelescopeRun
from gtoc8gui.studies.telescope.search.strategies.act_isas import distributed_targeting as targeting
from gtoc8gui.studies.telescope.search.strategies.act_isas.k_targeting import Mask
from gtoc8gui.studies.telescope.search.strategies.act_isas.prices import (
    Prices,
    sources_worth_trying,
)
from gtoc8gui.studies.telescope.search.strategies.act_isas.rows import Rows
from gtoc8gui.studies.telescope.search.strategies.act_isas.settings import ActIsasSettings

_TRACK_SAMPLES = 60
_MOST_SOURCES = 500
_MOST_TARGETS = 20
_CHUNK = 50
_OUTLOOK_OBSERVATIONS = 4.0


@dataclass(frozen=True, eq=False)
class Branches(Rows):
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
        self._engine = targeting.engine_of(rules, radius_km, settings.radius_hold)
        self._period_days = period_s(radius_km, rules.earth_mu_km3_s2) / DAY_S
        self._rows = sources_worth_trying(run, _MOST_SOURCES, settings.max_declination_deg)

    def grow(self, roots: Branches, until_mjd: float, width: int) -> list[Branches]:
        """Every depth of the tree, from the roots on."""
        depths = [roots]
        while len(parents := depths[-1]):
            self._run.check_stop()
            chunks = np.array_split(np.arange(len(parents)), math.ceil(len(parents) / _CHUNK))
            found = self._run.map(partial(self._estimate, parents), chunks)
            places, rows, guess_days, mjd, ranks = map(np.concatenate, zip(*found, strict=True))
            ranks[mjd > until_mjd] = -np.inf
            # The formation collapses twice an orbit, so only branches of like date are comparable.
            dates = (mjd * 24 / self._period_days).astype(np.int64)
            kept = select_beam(ranks, width, dates, max(width // 8, 2))
            kept = kept[np.isfinite(ranks[kept])]
            children = self._extend(parents[places[kept]], rows[kept], guess_days[kept], 20)
            valid = self._exact(parents.fleet[places[kept]], children) & (children.mjd <= until_mjd)
            depths.append(children[np.flatnonzero(valid)])
        return depths[:-1]

    def potential_targets(self, parents: Branches) -> tuple[Indices, Indices, Array]:
        """Sources near the Keplerian celestial track: parent, catalogue row, days to go."""
        run, settings = self._run, self._settings
        days = parents.wait_days[:, None] + np.linspace(0, settings.window_days, _TRACK_SAMPLES)
        corners = targeting.coasting_corners_km(parents.fleet, days, self._engine.mu)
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
        self, parents: Branches, chunk: Indices
    ) -> tuple[Indices, Indices, Array, Array, Array]:
        """The potential targets of some parents, each with a rough date and rank."""
        places, rows, guess_days = self.potential_targets(parents[chunk])
        children = self._extend(parents[chunk[places]], rows, guess_days, 2)
        ranks = children.worth_km - self._prices.day_km * children.mjd + self._outlook_km(children)
        ranks[~(self._throttles(children) < 1) | np.isnan(ranks)] = -np.inf
        return chunk[places], rows, guess_days, np.nan_to_num(children.mjd), ranks

    def _extend(self, parents: Branches, rows: Indices, guess_days: Array, steps: int) -> Branches:
        sources = self._run.catalogue.directions[rows]
        solutions, fleet = targeting.target(
            self._engine, parents.fleet, sources, guess_days, parents.wait_days, steps
        )
        heights_km = triangle.heights_km(fleet[..., :3])
        return Branches(
            parents.root,
            fleet,
            parents.mjd + solutions[:, 9],
            np.full(len(rows), self._run.rules.min_spacing_days),
            np.column_stack([parents.seen, rows]),
            parents.worth_km + self._prices.worth_km(self._run, rows, heights_km),
            np.concatenate([parents.solutions, solutions[:, None]], axis=1),
            np.column_stack([parents.heights_km, heights_km]),
        )

    def _outlook_km(self, branches: Branches) -> Array:
        """What the formation promises for its next few observations, were it left to coast."""
        days = np.tile(np.arange(1, 9) * self._period_days / 16, (len(branches), 1))
        corners = targeting.coasting_corners_km(branches.fleet, days, self._engine.mu)
        scores_km = triangle.heights_km(corners) * declination_weights(triangle.normals(corners))
        typical_km = np.sqrt(np.mean(scores_km**2, axis=1))
        return _OUTLOOK_OBSERVATIONS * self._prices.full_factor * typical_km

    @staticmethod
    def _throttles(branches: Branches) -> Array:
        vectors = branches.solutions[:, -1, :9].reshape(-1, 3, 3)
        return np.linalg.norm(vectors, axis=2).max(axis=1, initial=0)

    def _exact(self, fleets: Array, children: Branches) -> Mask:
        """Which of the last legs point exactly and keep every limit."""
        rules, last = self._run.rules, np.ascontiguousarray(children.solutions[:, -1])
        sources = self._run.catalogue.directions[children.seen[:, -1]]
        valid = triangle.pointing_errors_rad(children.fleet[..., :3], sources) < 1e-6
        valid &= (self._throttles(children) < 1) & (last[:, 9] > 0)
        valid &= children.fleet[..., 6].min(axis=1) > rules.min_mass_kg
        valid &= children.heights_km[:, -1] > rules.min_height_km
        greatest_km = targeting.greatest_ranges_km(self._engine, fleets[valid], last[valid])
        valid[valid] = greatest_km < 0.9998 * rules.max_range_km
        return valid
