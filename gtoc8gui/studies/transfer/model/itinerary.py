"""A route as its events. One conic about the centre joins each to the next, but for a stay."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from gtoc8gui.astro.jit import Array

# The bounds are for reading files. They keep squares finite and dates within the calendar.
MOST_SIZE, MJD_RANGE = 1e13, (-600_000, 2_900_000)
StoredNumber = Annotated[float, Field(ge=-MOST_SIZE, le=MOST_SIZE)]
StoredMjd = Annotated[float, Field(ge=MJD_RANGE[0], le=MJD_RANGE[1])]
Vector = tuple[StoredNumber, StoredNumber, StoredNumber]


@dataclass(frozen=True)
class Event:
    """An instant at which the velocity may jump.

    A launch comes in with its body's velocity, and an arrival goes out with it. A burn has no
    body. An encounter passes a body whose pull is ignored. An arrival and then a launch are a stay.
    A tour for inclination ends with a flyby.
    """

    kind: Literal["launch", "flyby", "burn", "encounter", "arrival"]
    body: str | None
    mjd: StoredMjd
    position_km: Vector
    velocity_in_km_s: Vector
    velocity_out_km_s: Vector
    body_velocity_km_s: Vector | None
    cost_km_s: StoredNumber
    """The jump in velocity; at the route's two ends, what the scenario counts for it; and at a
    flyby, its defect: the part that the body's pull cannot give."""

    @property
    def v_infinity_in_km_s(self) -> float | None:
        return None if self.kind == "launch" else self._past_body(self.velocity_in_km_s)

    @property
    def v_infinity_out_km_s(self) -> float | None:
        return None if self.kind == "arrival" else self._past_body(self.velocity_out_km_s)

    @property
    def leaving_state(self) -> Array:
        return np.r_[self.position_km, self.velocity_out_km_s]

    @property
    def body_state(self) -> Array:
        """Not of a burn."""
        return np.r_[self.position_km, self.body_velocity_km_s]

    def _past_body(self, velocity_km_s: Vector) -> float | None:
        body_km_s = self.body_velocity_km_s
        return math.dist(velocity_km_s, body_km_s) if body_km_s else None


@dataclass(frozen=True)
class Itinerary:
    events: tuple[Event, ...]

    @property
    def cost_km_s(self) -> float:
        return math.fsum(event.cost_km_s for event in self.events)

    @property
    def defects_km_s(self) -> float:
        """The part of the cost that is owed at flybys."""
        return math.fsum(event.cost_km_s for event in self.events if event.kind == "flyby")

    @property
    def inclination_deg(self) -> float:
        """Of the orbit after the last event."""
        (x, y, z), (u, v, w) = self.events[-1].position_km, self.events[-1].velocity_out_km_s
        return math.degrees(math.atan2(math.hypot(y * w - z * v, z * u - x * w), x * v - y * u))

    @property
    def launch_mjd(self) -> float:
        return self.events[0].mjd

    @property
    def duration_days(self) -> float:
        return self.events[-1].mjd - self.launch_mjd

    @property
    def visits(self) -> list[Event]:
        """The events at a body: all but the burns."""
        return [event for event in self.events if event.body]

    @property
    def legs(self) -> list[tuple[Event, ...]]:
        """The events from each visit to the next, both included."""
        places = (k for k, event in enumerate(self.events) if event.body)
        return [self.events[start : end + 1] for start, end in pairwise(places)]

    @property
    def bodies(self) -> tuple[str, ...]:
        """In order. One that is stayed at counts once."""
        first, *others = self.events
        visits = (first, *(event for event in others if event.kind != "launch"))
        return tuple(event.body for event in visits if event.body)
