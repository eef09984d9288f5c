"""Between a tour's courses and its mission."""

import math
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from gtoc8gui.astro.vectors import triple
from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.errors import InputError
from gtoc8gui.studies.transfer.model.costs import priced
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.small_bodies.tour import Candidate, TourOptions
from gtoc8gui.studies.transfer.model.system import with_small_bodies
from gtoc8gui.studies.transfer.search.asteroids.field import Course, guided_arc
from gtoc8gui.studies.transfer.search.asteroids.screening import Passes
from gtoc8gui.studies.transfer.search.asteroids.touring import Touring


class TourFlights:
    """Flies courses on the true ephemerides, and keeps the asteroids that they need."""

    def __init__(self, touring: Touring) -> None:
        self._touring = touring
        self._bodies: dict[int, Body] = {}

    @property
    def system(self) -> BodySystem:
        """With the asteroids of all that has been flown."""
        return with_small_bodies(self._touring.system, self._bodies.values())

    def _asteroid(self, row: int) -> Body:
        return self._touring.pool.bodies.body(row, self._touring.scenario.system.perturbed)

    def _body(self, code: int) -> Body:
        if code < 0:
            return self._touring.system[self._touring.planets[~code]]
        return self._bodies.setdefault(code, self._asteroid(code))

    def itinerary(self, tour: Course) -> Itinerary | None:
        """None if an arc or a state is missing."""
        with suppress(InputError):
            dated = zip(tour.asteroids.tolist(), tour.mjd[tour.codes >= 0], strict=True)
            states = np.array([self._body(row).state(mjd) for row, mjd in dated])
            events = self._events(self._touring.anchored(tour, states))
            if math.isfinite(sum(sum(event.velocity_in_km_s) for event in events)):
                return priced(self._touring.scenario, self._touring.system, events)
        return None

    def _events(self, tour: Course) -> list[Event]:
        bodies, dates = list(map(self._body, tour.codes.tolist())), tour.mjd.tolist()
        states = [body.state(mjd) for body, mjd in zip(bodies, dates, strict=True)]
        events, before = [], triple(states[0][3:])
        for k, (body, mjd, state) in enumerate(zip(bodies, dates, states, strict=True)):
            place, after, following = triple(state[:3]), before, before
            if k + 1 < len(bodies):
                end, guide = triple(states[k + 1][:3]), triple(tour.leaving[k, 3:])
                mu = self._touring.field.mu
                _, after, following = guided_arc(place, end, dates[k + 1] - mjd, guide, mu)
            kind: Any = "encounter" if tour.codes[k] >= 0 else "flyby" if k else "launch"
            events.append(Event(kind, body.name, mjd, place, before, after, triple(state[3:]), 0.0))
            before = following
        return events

    def course(self, route: Itinerary) -> Course:
        """Its deep-space burns are left out."""
        touring, visits = self._touring, route.visits
        codes = [
            touring.pool.bodies.find(str(x.body))
            if x.kind == "encounter"
            else ~touring.planets.index(str(x.body))
            for x in visits
        ]
        leaving = np.array([visit.leaving_state for visit in visits])
        rough = Course(np.array(codes), np.array([x.mjd for x in visits]), leaving, 0.0)
        flown = touring.redated(rough)
        return flown if flown.cost_km_s < math.inf else rough

    def choices(
        self, baseline: Course, passes: Passes, near: Passes, by_count: Sequence[Itinerary]
    ) -> TourOptions:
        """`passes` are the baseline's candidates, and `near` those of the tour itself."""
        touring, passes = self._touring, np.sort(passes, order="mjd")
        rows = {*passes["asteroid"].tolist(), *near["asteroid"].tolist(), *self._bodies}
        rows |= set(np.flatnonzero(touring.pool.named).tolist())
        candidates = (
            Candidate(touring.pool.bodies.name[row], mjd, miss_km, None if math.isnan(km) else km)
            for _, row, mjd, miss_km, km in passes.tolist()
        )
        mjd = (*baseline.mjd.tolist(), baseline.mjd[0].item() + touring.field.limits.most_days)
        return TourOptions(
            tuple(map(self._asteroid, sorted(rows))),
            touring.pool.listed,
            mjd,
            tuple(map(tuple, baseline.leaving.tolist())),
            tuple(candidates),
            tuple(by_count),
        )
