"""What a tour of the ring that was laid out by hand is expected to take."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TourStep:
    source_id: int
    turn_deg: float = 0.0
    """From the last source before it that is kept."""
    days: float = 0.0
    """For that turn and for the source's small visits."""
    thrust_days: float = 0.0
    """Days at full thrust that the turn adds, for each spacecraft."""
    obstacle: str = ""
    """Why the source is given up, if it is. It then takes no time and no thrust."""


@dataclass(frozen=True)
class TourEstimate:
    steps: tuple[TourStep, ...]
    available_days: float
    """From the first triangle after the flyby to the end, less those of other required sources."""
    available_thrust_days: float
    """The ring's share of each spacecraft's propellant."""
    ring_days: float
    """From the ring's first observation to its last."""
    on_spiral: int
    """How many first visits are to be made before the flyby, where they take none of the days."""

    @property
    def kept_ids(self) -> list[int]:
        return [step.source_id for step in self.steps if not step.obstacle]

    @property
    def days(self) -> float:
        return sum(step.days for step in self.steps)

    @property
    def thrust_days(self) -> float:
        return sum(step.thrust_days for step in self.steps)
