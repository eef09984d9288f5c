"""Changes a user can ask for in a finished mission. `index` counts observations from 0."""

from dataclasses import dataclass


@dataclass(frozen=True)
class MoveObservation:
    index: int
    mjd: float


@dataclass(frozen=True)
class SwapSource:
    index: int
    source_id: int


@dataclass(frozen=True)
class RemoveObservation:
    index: int


@dataclass(frozen=True)
class AddObservation:
    mjd: float
    source_id: int


Edit = MoveObservation | SwapSource | RemoveObservation | AddObservation


@dataclass(frozen=True)
class Suggestion:
    """An edit worth trying: how far the triangle must turn, and the likely change in J."""

    edit: AddObservation | SwapSource
    turn_deg: float
    gain_km: float
