"""Moments at which a triangle's normal passes near a source (Tsinghua, Figure 6)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.search.rows import Rows
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import corners_km
from gtoc8gui.studies.telescope.model.trajectory import Trajectory

_BLOCK = 64
"""Steps of the normal's track that are compared with the nearby sources at once."""


@dataclass(frozen=True, eq=False)
class Opportunities(Rows):
    """Closest approaches in time order, one to a row of each array."""

    mjd: Array
    rows: Indices
    """The sources' rows in the catalogue."""
    directions: Array
    corners_km: Array

    @property
    def heights_km(self) -> Array:
        return triangle.heights_km(self.corners_km)

    @property
    def misses_deg(self) -> Array:
        return np.degrees(triangle.pointing_errors_rad(self.corners_km, self.directions))

    def deviations_km(self, anchor: int | None = None) -> Array:
        """The least moves, by their sum of squares, that point exactly (Tsinghua Eq. 13, 14).

        Each spacecraft goes straight to one plane that faces the source: the plane through their
        centroid, or through spacecraft `anchor` if that one is to stay where it is.
        """
        along_km = np.einsum("nij,nj->ni", self.corners_km, self.directions)
        plane_km = along_km.mean(axis=1) if anchor is None else along_km[:, anchor]
        return (plane_km[:, None] - along_km)[:, :, None] * self.directions[:, None, :]


def scan(
    corners_at: Callable[[Array], Array],
    mjd: Array,
    catalogue: Catalogue,
    max_miss_deg: float,
    allowed: Mask | None = None,
) -> Opportunities:
    """Every closest approach within `max_miss_deg` of either normal to an allowed source.

    `corners_at` gives the triangles at an array of dates. The dates `mjd` are evenly spaced, and
    close enough that the normal moves a few degrees at most from one to the next.
    """
    rows = np.arange(len(catalogue)) if allowed is None else np.flatnonzero(allowed)
    normals, sources = triangle.normals(corners_at(mjd)), catalogue.directions[rows]
    steps, found = [np.empty(0)], [np.empty(0, dtype=np.int64)]
    for first in range(0, len(mjd) - 2, _BLOCK):
        step, source = _approaches(normals[first : first + _BLOCK + 2], sources, max_miss_deg)
        steps.append(first + step)
        found.append(rows[source])
    dates = np.interp(np.concatenate(steps), np.arange(len(mjd)), mjd) if len(mjd) else steps[0]
    order = np.argsort(dates, kind="stable")
    dates, rows = dates[order], np.concatenate(found)[order]
    nearby = Opportunities(dates, rows, catalogue.directions[rows], corners_at(dates))
    return nearby[nearby.misses_deg <= max_miss_deg]


def scan_trajectories(
    trajectories: tuple[Trajectory, ...],
    catalogue: Catalogue,
    start_mjd: float,
    end_mjd: float,
    max_miss_deg: float,
    allowed: Mask | None = None,
    step_days: float = 0.25,
) -> Opportunities:
    """`scan` along three trajectories, between two dates."""
    mjd = np.linspace(start_mjd, end_mjd, max(math.ceil((end_mjd - start_mjd) / step_days) + 1, 0))
    return scan(partial(corners_km, trajectories), mjd, catalogue, max_miss_deg, allowed)


def _approaches(normals: Array, sources: Array, max_miss_deg: float) -> tuple[Array, Indices]:
    """The fractional steps at which a short stretch of track comes nearest to each source."""
    middle = normals[len(normals) // 2]
    stretch_rad = math.acos(min(np.abs(normals @ middle).min(), 1.0))
    reach_rad = min(stretch_rad + math.radians(max_miss_deg), math.pi / 2)
    near = np.flatnonzero(np.abs(sources @ middle) >= math.cos(reach_rad) - 1e-12)
    # The squared sine of the miss is the same for both normals, and a parabola near its least.
    misses = 1 - (normals @ sources[near].T) ** 2
    before, at, after = misses[:-2], misses[1:-1], misses[2:]
    step, source = np.nonzero((at < before) & (at <= after))
    fall, rise = (before - at)[step, source], (after - at)[step, source]
    return step + 1 + (fall - rise) / (2 * (fall + rise)), near[source]
