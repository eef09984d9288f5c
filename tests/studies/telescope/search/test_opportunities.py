from functools import partial

import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.signal import argrelmin

from gtoc8gui.astro import triangle
from gtoc8gui.studies.telescope.model.catalogue import practice_sky
from gtoc8gui.studies.telescope.model.formation import moon_resonant, zero_sixty_sixty
from gtoc8gui.studies.telescope.search.observing.opportunities import scan
from tests.studies.telescope.formations import formation_corners_km

SKY = practice_sky()


def scanned(rules, preset, days=100, allowed=None):
    corners_at = partial(formation_corners_km, rules, preset(rules))
    return scan(corners_at, rules.epoch_mjd + np.arange(0, days, 0.05), SKY, 3.0, allowed)


@pytest.mark.parametrize("preset", [zero_sixty_sixty, moon_resonant])
def test_the_scan_finds_what_a_fine_search_of_each_source_finds(rules, preset):
    found = scanned(rules, preset)
    mjd = rules.epoch_mjd + np.arange(0.05, 99.9, 0.005)
    normals = triangle.normals(formation_corners_km(rules, preset(rules), mjd))
    expected = []
    for row, direction in enumerate(SKY.directions):
        misses = np.degrees(np.arccos(np.abs(normals @ direction)))
        expected += [(row, mjd[k]) for k in argrelmin(misses)[0] if misses[k] <= 3]
    assert len(expected) > 20
    assert np.all(np.diff(found.mjd) >= 0)
    ours = sorted(zip(found.rows, found.mjd, strict=True))
    np.testing.assert_allclose(ours, expected, rtol=0, atol=0.01)


def test_only_allowed_sources_are_found(rules):
    every = scanned(rules, zero_sixty_sixty)
    even = scanned(rules, zero_sixty_sixty, allowed=np.arange(len(SKY)) % 2 == 0)
    assert even.rows.tolist() == [row for row in every.rows if row % 2 == 0]


def test_no_dates_give_no_opportunities(rules):
    assert len(scanned(rules, zero_sixty_sixty, days=0)) == 0


@pytest.mark.parametrize("anchor", [None, 2])
def test_deviations_solve_the_quadratic_programme(rules, anchor):
    found = scanned(rules, moon_resonant)
    corners, source = found.corners_km[5] / 1e4, found.directions[5]

    def constraints(flat):
        moves = flat.reshape(3, 3)
        along = (corners + moves) @ source
        return [*(along[:2] - along[2]), *([] if anchor is None else moves[anchor])]

    best = minimize(
        lambda flat: flat @ flat,
        np.zeros(9),
        constraints={"type": "eq", "fun": constraints},
        tol=1e-14,
    )
    np.testing.assert_allclose(found.deviations_km(anchor)[5].ravel(), 1e4 * best.x, atol=0.01)
