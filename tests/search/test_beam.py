import numpy as np
import pytest

from gtoc8gui.search.beam import kinds_of, select_beam


def test_a_beam_keeps_the_best_but_few_of_a_kind():
    ranks, kinds = np.array([9.0, 8, 7, 1, 8.5, 2]), np.array([0, 0, 0, 1, 0, 2])
    assert select_beam(ranks, 3).tolist() == [0, 4, 1]
    assert select_beam(ranks, 3, kinds, per_kind=2).tolist() == [0, 4, 5]


@pytest.mark.parametrize("largest", [1, 2**32 - 2, 2**60])
def test_kinds_are_equal_only_where_every_trait_is(largest):
    traits = np.random.default_rng(0).choice([-1, 0, largest], (4, 200))
    kinds = kinds_of(*traits)
    alike = (traits[:, :, None] == traits[:, None]).all(axis=0)
    assert np.array_equal(kinds[:, None] == kinds, alike)
