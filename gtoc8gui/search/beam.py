"""The selection step that every beam search shares."""

import numpy as np

from gtoc8gui.astro.jit import Array, Indices


def select_beam(
    ranks: Array, width: int, kinds: Indices | None = None, per_kind: int = 1
) -> Indices:
    """The places of the `width` highest ranks, best first; ties go to the earlier place.

    Nodes of one kind are near-equal, and at most `per_kind` of them are kept, so that one lucky
    branch cannot crowd out the rest.
    """
    order = np.argsort(-ranks, kind="stable")
    if kinds is not None:
        by_kind = np.argsort(kinds[order], kind="stable")
        grouped = kinds[order][by_kind]
        place_in_kind = np.arange(len(grouped)) - np.searchsorted(grouped, grouped)
        order = order[np.sort(by_kind[place_in_kind < per_kind])]
    return order[:width]
