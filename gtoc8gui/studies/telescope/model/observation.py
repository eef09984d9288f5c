"""An observation as planned, and as it turns out."""

from dataclasses import dataclass

from gtoc8gui.astro.jit import Array


@dataclass(frozen=True, order=True)
class Observation:
    mjd: float
    source_id: int


@dataclass(frozen=True, eq=False)
class ScoredObservation:
    """An observation with the triangle that the trajectories give it."""

    mjd: float
    source_id: int
    corners_km: Array
    direction: Array
    """The one of the triangle's two unit normals that is nearer to the source."""
    pointing_error_deg: float
    height_km: float
    weight: float
    visit: int
    """1 for the source's first observation."""
    factor: int
    """P."""
    reason: str
    """Why P has that value."""

    @property
    def score_km(self) -> float:
        return self.factor * self.height_km * self.weight
