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


def kinds_of(*traits: Indices) -> Indices:
    """A number for each node, the same for two nodes only if they agree in every trait."""
    kinds = np.zeros(len(traits[0]), dtype=np.int64)
    for trait in traits:
        offsets = trait - trait.min(initial=0)
        span = int(offsets.max(initial=0)) + 1
        if (int(kinds.max(initial=0)) + 1) * span > np.iinfo(np.int64).max:
            kinds = np.unique(kinds, return_inverse=True)[1]
            offsets, span = np.unique(offsets, return_inverse=True)[1], len(kinds)
        kinds = kinds * span + offsets
    return kinds
