"""The rules and file conventions that concern observations, and the score."""

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.rules import Conventions, Rules
from gtoc8gui.studies.telescope.model.scoring import visit_factors
from gtoc8gui.studies.telescope.verify import dynamics
from gtoc8gui.studies.telescope.verify.ledger import Page, angles_deg, sizes

_FILES = Conventions()
_UNIT_LENGTH = 1e-6


def check_observations(
    page: Page, fleet: list[Array], model: int, rules: Rules, catalogue: Catalogue
) -> float:
    """Returns J, from the flown triangles and not from the listed h and P."""
    rows = page.table.rows
    at, mjd = np.arange(len(rows)), np.array(rows[:, 0])
    page.at_least("observation spacing", at[1:], np.diff(mjd), rules.min_spacing_days)
    first_mjd, last_mjd = max(lines[0, 0] for lines in fleet), min(lines[-1, 0] for lines in fleet)
    outside_days = np.maximum(first_mjd - mjd, mjd - last_mjd)
    page.require("observation covered", at, outside_days <= 0, outside_days)

    corners = np.stack([_positions_km(lines, mjd, model, rules) for lines in fleet], axis=1)
    edges = corners - np.roll(corners, 1, axis=1)
    normals = np.cross(edges[:, 0], edges[:, 1])
    heights_km = sizes(normals) / np.maximum(sizes(edges).max(axis=1), 1e-9)
    page.at_least("minimum h", at, heights_km, rules.min_height_km)
    page.at_most("listed h", at, np.abs(rows[:, 3] - heights_km), _FILES.position_km)
    misses_km = sizes(rows[:, 4:13].reshape(-1, 3, 3) - corners).max(axis=1)
    page.at_most("listed positions", at, misses_km, _FILES.position_km)
    factors = np.array(visit_factors(rows[:, 1].tolist(), heights_km.tolist(), rules.repeat_ratio))
    page.require("listed P", at, rows[:, 2] == factors, rows[:, 2], factors)

    weights = _check_pointing(page, normals, rules, catalogue)
    return float(np.nansum(factors * heights_km * weights))


def _positions_km(lines: Array, mjd: Array, model: int, rules: Rules) -> Array:
    latest_mjd = np.maximum.accumulate(lines[:, 0])
    before = np.maximum(np.searchsorted(latest_mjd, mjd, side="right") - 1, 0)
    return dynamics.states_after(lines, before, mjd, model, dynamics.physics_of(rules))[:, :3]


def _off_axis_deg(normals: Array, directions: Array) -> Array:
    """From the nearer of a triangle's two normals."""
    return 90 - np.abs(90 - angles_deg(normals, directions))


def _check_pointing(page: Page, normals: Array, rules: Rules, catalogue: Catalogue) -> Array:
    """Returns each observation's weight, 0.2 + cos^2(declination); 0 for an unknown source."""
    ids, listed = page.table.rows[:, 1], page.table.rows[:, 13:]
    at, tolerance_deg = np.arange(len(ids)), rules.pointing_tolerance_deg
    page.at_most("unit direction", at, np.abs(sizes(listed) - 1), _UNIT_LENGTH)
    known = np.array([source in catalogue for source in ids.tolist()], dtype=bool)
    page.require("known source", at, known, ids)
    sources = [catalogue.row(source) for source in ids[known].tolist()]
    ra, dec = np.radians(catalogue.ra_deg[sources]), np.radians(catalogue.dec_deg[sources])
    if catalogue.stands_for:
        page.at_most("listed direction", at, _off_axis_deg(normals, listed), tolerance_deg)
    else:
        toward = np.column_stack([np.cos(dec) * np.cos(ra), np.cos(dec) * np.sin(ra), np.sin(dec)])
        page.at_most("pointing", at[known], _off_axis_deg(normals[known], toward), tolerance_deg)
        page.at_most(
            "listed direction", at[known], angles_deg(listed[known], toward), tolerance_deg
        )
    weights = np.zeros(len(ids))
    weights[known] = 0.2 + np.cos(dec) ** 2
    return weights
