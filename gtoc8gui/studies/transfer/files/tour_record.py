"""What the mission file holds of an asteroid tour's search."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from gtoc8gui.core.bodies import Body
from gtoc8gui.core.planets import SUN, solar_system
from gtoc8gui.core.settings import Settings
from gtoc8gui.studies.transfer.files.route_arrays import MOST_EVENTS
from gtoc8gui.studies.transfer.model.itinerary import (
    MOST_SIZE,
    Event,
    Itinerary,
    StoredMjd,
    StoredNumber,
)
from gtoc8gui.studies.transfer.model.small_bodies.orbit import SmallBodyOrbit, orbit_of
from gtoc8gui.studies.transfer.model.small_bodies.settings import MOST_ASTEROIDS
from gtoc8gui.studies.transfer.model.small_bodies.tour import Candidate, TourOptions, count_of

_MOST_BODIES, _MOST_ARCS = 20_000, 10
_State = Annotated[tuple[StoredNumber, ...], Field(min_length=6, max_length=6)]
StoredEvents = Annotated[tuple[Event, ...], Field(min_length=2, max_length=MOST_EVENTS)]


class _AsteroidRecord(Settings):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    radius_km: Annotated[float, Field(ge=0, le=MOST_SIZE)]
    orbit: SmallBodyOrbit


class TourRecord(Settings):
    bodies: Annotated[tuple[_AsteroidRecord, ...], Field(min_length=1, max_length=_MOST_BODIES)]
    listed: Annotated[int, Field(ge=1, le=10**9)]
    baseline_mjd: tuple[StoredMjd, ...]
    baseline_states: Annotated[tuple[_State, ...], Field(min_length=1, max_length=_MOST_ARCS)]
    candidates: Annotated[tuple[Candidate, ...], Field(max_length=_MOST_BODIES)]
    by_count: Annotated[tuple[StoredEvents, ...], Field(max_length=MOST_ASTEROIDS)]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        dates = self.baseline_mjd
        if len(dates) != len(self.baseline_states) + 1 or list(dates) != sorted(set(dates)):
            raise ValueError("the baseline's dates do not fit its arcs")
        if not all(any(state[:3]) for state in self.baseline_states):
            raise ValueError("the baseline is at the very centre")
        names = {body.name for body in self.bodies}
        if len(names) < len(self.bodies) or names & {SUN.name, *solar_system().names}:
            raise ValueError("two bodies have one name")
        if not names.issuperset(candidate.name for candidate in self.candidates):
            raise ValueError("a candidate has no elements")
        if not all(0 < count_of(Itinerary(route)) <= MOST_ASTEROIDS for route in self.by_count):
            raise ValueError("a tour has no asteroid, or too many")
        return self

    def choices(self) -> TourOptions:
        bodies = tuple(Body(x.name, radius_km=x.radius_km, ephemeris=x.orbit) for x in self.bodies)
        baseline, by_count = (
            (self.baseline_mjd, self.baseline_states),
            map(Itinerary, self.by_count),
        )
        return TourOptions(bodies, self.listed, *baseline, self.candidates, tuple(by_count))


def tour_table(tour: TourOptions) -> dict[str, object]:
    return vars(tour) | {
        "bodies": [
            {"name": body.name, "radius_km": body.radius_km, "orbit": vars(orbit_of(body))}
            for body in tour.bodies
        ],
        "candidates": list(map(vars, tour.candidates)),
        "by_count": [list(map(vars, route.events)) for route in tour.by_count],
    }
