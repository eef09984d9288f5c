"""A catalogue made of a mission's own observing directions, for when the real one is missing."""

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.studies.telescope.model.catalogue import Catalogue

UNKNOWN_DIGEST = "unknown"


def stand_in_catalogue(source_ids: list[int], directions: Array, digest: str) -> Catalogue:
    """Each source lies where its first observation points."""
    ids, first_rows = np.unique(np.array(source_ids, dtype=np.int64), return_index=True)
    ra_deg, dec_deg = angles_from_directions(np.nan_to_num(directions[first_rows]))
    return Catalogue(ids, ra_deg, dec_deg, stands_for=digest)
