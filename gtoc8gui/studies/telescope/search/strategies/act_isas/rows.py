"""Search nodes as parallel arrays."""

from dataclasses import dataclass, fields
from typing import Self

from gtoc8gui.astro.jit import Indices


@dataclass(frozen=True, eq=False)
class Rows:
    """Every field of a subclass is an array with one row per node."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self, rows: Indices) -> Self:
        return type(self)(*(getattr(self, field.name)[rows] for field in fields(self)))
