"""Triangles as a file gives them, before they are mended."""

from pathlib import Path
from typing import NamedTuple

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.mapping.model.shape import MOST_FACETS


class TriangleSoup(NamedTuple):
    vertices: Array
    faces: Indices
    notes: tuple[str, ...] = ()


def check_facet_count(count: int, path: Path) -> None:
    if count > MOST_FACETS:
        raise InputError(
            f"has {count:,} facets, and the limit is {MOST_FACETS:,}; use a coarser model", path
        )
