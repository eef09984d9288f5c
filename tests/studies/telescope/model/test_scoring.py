import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gtoc8gui.studies.telescope.model.catalogue import Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.scoring import visit_factors
from gtoc8gui.studies.telescope.search.convex.timetable import Timetable, rungs_from_heights


@pytest.mark.parametrize(
    ("heights", "factors"),
    [
        ((10, 30, 95), [1, 3, 6]),
        ((100, 30, 10), [1, 3, 6]),
        ((100, 10, 40), [1, 3, 1]),
        ((10, 20, 30), [1, 1, 3]),
        ((10, 20, 29), [1, 1, 1]),
        ((10, 30, 90, 270), [1, 3, 6, 0]),
    ],
)
def test_the_organisers_examples(heights, factors):
    assert visit_factors([7] * len(heights), heights, 3) == factors


def test_sources_are_counted_apart():
    assert visit_factors([1, 2, 1, 2], [10, 30, 30, 31], 3) == [1, 1, 3, 1]


@settings(derandomize=True, deadline=None, max_examples=400)
@given(st.lists(st.tuples(st.integers(0, 1), st.floats(1, 30)), min_size=1, max_size=8))
def test_the_optimisers_rungs_stand_for_the_same_factors(visits):
    sources, heights = map(np.array, zip(*visits, strict=True))
    rungs = rungs_from_heights(sources, heights, 3.0)
    timetable = Timetable(practice_sky(), np.arange(len(sources)), sources, rungs)
    lower, higher = timetable.ladder
    assert (heights[higher] >= 3 * heights[lower]).all()
    assert timetable.factors.tolist() == visit_factors(sources, heights, 3.0)


def test_the_practice_sky_never_changes():
    """Mission files name it by this digest."""
    assert (
        practice_sky().digest == "cc154750c7ed17057d81933a629228293b979bfa1fd63484d9b963bd29ad69b5"
    )
    assert practice_sky().kind == "practice"


def test_the_practice_sky_is_spread_like_the_real_one():
    directions = practice_sky().directions
    nearest_deg = np.degrees(np.arccos(np.sort(directions @ directions.T)[:, -2]))
    assert len(directions) == 420
    assert nearest_deg.min() > 3
    assert 7 < np.median(nearest_deg) < 10
    for axis, sign in itertools.product(range(3), (1, -1)):
        assert np.count_nonzero(sign * directions[:, axis] > 0.5) == pytest.approx(105, abs=6)


def test_the_official_sky_is_known_in_any_order_but_not_once_changed(official_sky):
    ids, ra_deg, dec_deg = official_sky.ids, official_sky.ra_deg, official_sky.dec_deg
    assert Catalogue(ids[::-1], ra_deg[::-1] - 360, dec_deg[::-1]).kind == "official"
    assert Catalogue(ids, ra_deg + 1e-5 * (ids == 9), dec_deg).kind == "custom"
