"""Many things of one kind, held as one array for each field."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from gtoc8gui.astro.jit import Indices


@dataclass(frozen=True, eq=False)
class Table:
    """Every field of a subclass is an array with one row for each thing."""

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def __getitem__(self, places: Indices) -> Self:
        return type(self)(*(getattr(self, field.name)[places] for field in fields(self)))

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        names = [field.name for field in fields(cls)]
        return cls(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))
