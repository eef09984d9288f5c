"""What a mission keeps of the search for its asteroid tour, and the figures of its encounters."""

import math
from dataclasses import dataclass
from typing import Annotated

import numpy as np
from pydantic import Field

from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.studies.transfer.model.itinerary import (
    MOST_SIZE,
    Event,
    Itinerary,
    StoredMjd,
)
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.names import answers_to
from gtoc8gui.studies.transfer.model.small_bodies.orbit import orbit_of

_Distance = Annotated[float, Field(ge=0, le=MOST_SIZE)]


@dataclass(frozen=True)
class Candidate:
    """An asteroid near the baseline."""

    name: str
    mjd: StoredMjd
    miss_km: _Distance
    """From the spacecraft on that date."""
    moid_km: _Distance | None
    """None for one that a wish made a candidate."""


@dataclass(frozen=True, eq=False)
class TourOptions:
    bodies: tuple[Body, ...]
    """The candidates, those near the tour, and those of every route here."""
    listed: int
    """How many asteroids the search began with."""
    baseline_mjd: tuple[float, ...]
    """The start of each of its arcs, and its end."""
    baseline_states: tuple[tuple[float, ...], ...]
    candidates: tuple[Candidate, ...]
    by_count: tuple[Itinerary, ...]
    """The best tour that was found of each number of asteroids."""


def encounters_of(route: Itinerary) -> list[Event]:
    return [event for event in route.events if event.kind == "encounter"]


def count_of(route: Itinerary) -> int:
    return len(encounters_of(route))


def is_called(body: Body, word: str) -> bool:
    orbit = orbit_of(body)
    return orbit is not None and answers_to(body.name, orbit.title, word)


def worth_km_s(scenario: TransferScenario, system: BodySystem, route: Itinerary) -> float:
    """The sum of the weights of the asteroids that it passes."""
    weights = (scenario.asteroids and scenario.asteroids.weights_km_s) or {}
    passed = [system[str(event.body)] for event in encounters_of(route)] if weights else []
    return sum(km_s for body in passed for word, km_s in weights.items() if is_called(body, word))


def phase_angle_deg(encounter: Event) -> float:
    """At the asteroid, between the Sun and the spacecraft on its way in: 0 is fully lit."""
    approach = np.subtract(encounter.velocity_in_km_s, encounter.body_velocity_km_s or 0.0)
    across = np.linalg.norm(np.cross(encounter.position_km, approach))
    return math.degrees(math.atan2(across, approach @ encounter.position_km))
