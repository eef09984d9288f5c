"""From baselines to tours: candidates, the dynamic programme and the dates, round after round."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.bodies import AU_KM, BodySystem
from gtoc8gui.core.dates import mjd_of
from gtoc8gui.core.settings import Effort
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.costs import launch_cost
from gtoc8gui.studies.transfer.model.scenario import TargetSettings, TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.carrying import carried_to
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodies
from gtoc8gui.studies.transfer.model.small_bodies.choosing import TourPool
from gtoc8gui.studies.transfer.model.small_bodies.orbit import is_perturbed
from gtoc8gui.studies.transfer.model.small_bodies.settings import MOST_ASTEROIDS
from gtoc8gui.studies.transfer.search.asteroids.baselines import BaselineFinder
from gtoc8gui.studies.transfer.search.asteroids.dating import ROOM_DAYS, redated
from gtoc8gui.studies.transfer.search.asteroids.field import (
    Course,
    TourField,
    TourLimits,
    states_of,
)
from gtoc8gui.studies.transfer.search.asteroids.programming import Stops, TourGraph
from gtoc8gui.studies.transfer.search.asteroids.screening import (
    Passes,
    near_passes,
    nearest_passes,
    states_along,
)
from gtoc8gui.studies.transfer.search.flyby_layers import towards
from gtoc8gui.studies.transfer.search.refining.tables import COARSE_RAD, tabulate

_USUAL_DATES, _USUAL_DAYS = (date(2030, 1, 1), date(2031, 12, 31)), 2557.0
_EXTRA_COUNTS = 3
"""Tours of up to so many more asteroids than were asked for are kept too."""
# Of 102,000 asteroids, about 150 are candidates within 0.04 AU, which suits a tour of ten.
_USUAL_THRESHOLD_AU, _USUAL_ASTEROIDS, _USUAL_COUNT, _USUAL_CANDIDATES = 0.04, 102_000, 10, 150
_MOST_CANDIDATES = 1200
_FEW_ASTEROIDS = 100
"""In a pool of no more, all are candidates."""
_NEAR_TOUR_SHARE = 0.7
"""Of the automatic threshold. A tour needs smaller changes than a baseline does."""
_FEWEST_BASELINES = 4
_CHILDREN = 3
"""The N best tours that are drawn from each graph."""
_CHUNK = 16


class Touring:
    def __init__(
        self, scenario: TransferScenario, system: BodySystem, pool: TourPool, run: Run[Any]
    ) -> None:
        assert scenario.asteroids
        self.scenario, self.system, self.pool, self._run = scenario, system, pool, run
        self._settings = settings = scenario.asteroids
        self.count, self._most = settings.count, min(settings.count + _EXTRA_COUNTS, MOST_ASTEROIDS)
        self._dates = scenario.launch.dates or _USUAL_DATES
        self._launch_mjd = np.array([mjd_of(day) for day in self._dates])
        self.planets = list(dict.fromkeys([*scenario.given_bodies, *settings.via]))
        self.field = self._field(pool.bodies)
        wanted = max(self.count, _USUAL_COUNT / 2) / _USUAL_COUNT
        spread = math.sqrt(wanted * _USUAL_ASTEROIDS / pool.listed)
        self._usual_km = min(_USUAL_THRESHOLD_AU * spread, 1.0) * AU_KM
        self.threshold_km = (
            AU_KM * settings.threshold_au if settings.threshold_au else self._usual_km
        )
        expected = _USUAL_CANDIDATES * wanted * (self.threshold_km / self._usual_km) ** 2
        self._most_candidates = int(np.clip(expected, _USUAL_CANDIDATES / 2, _MOST_CANDIDATES))
        everyone = len(pool.bodies) <= _FEW_ASTEROIDS and not settings.threshold_au
        self._sought = np.flatnonzero(everyone | pool.required | (pool.worth_km_s > 0))

    def _field(self, bodies: SmallBodies) -> TourField:
        scenario, planets = self.scenario, [self.system[name] for name in self.planets]
        price, most_defect = launch_cost(scenario, planets[0]), scenario.limits.max_defect_km_s
        least_km_s, most_km_s = scenario.launch_range_km_s
        limits = TourLimits(
            float(least_km_s),
            float(most_km_s),
            price.escape_km_s,
            price.free_km_s,
            math.inf if most_defect is None else float(most_defect),
            float(scenario.limits.max_duration_days or _USUAL_DAYS),
        )
        span_mjd = self._launch_mjd + np.array([-ROOM_DAYS, limits.most_days + ROOM_DAYS])
        known_mjd, spans_mjd = (
            [self._launch_mjd[0]] * len(planets),
            np.array([span_mjd] * len(planets)),
        )
        ease = np.array([body.mu_km3_s2 / body.min_periapsis_km for body in planets])
        middle_mjd = float(span_mjd.mean())
        states = bodies.states(middle_mjd)
        carried = np.flatnonzero(is_perturbed(bodies.comet, scenario.system.perturbed))

        def carry(rows: Indices) -> None:
            epochs_mjd = bodies.epoch_mjd[rows]
            moved = carried_to(bodies[rows].states(epochs_mjd), epochs_mjd, middle_mjd)
            states[rows] = np.where(np.isfinite(moved), moved, states[rows])

        self._run.map(
            carry, np.array_split(carried, len(carried) // 500 + 1) if len(carried) else []
        )
        tables = tabulate(planets, known_mjd, spans_mjd, COARSE_RAD)
        epochs_mjd = np.full(len(states), middle_mjd)
        return TourField(self.system.centre.mu_km3_s2, tables, ease, states, epochs_mjd, limits)

    def baselines(self, most: int) -> list[Course]:
        """Fewer where each has many candidates, since the work grows with their cube."""
        settings = self._settings
        # Refining the dates makes up for a coarse grid.
        effort: Effort = "standard" if self.scenario.search.effort == "thorough" else "quick"
        via = TargetSettings(body="mars", max_flybys=settings.max_flybys, via=settings.via)
        grid = towards(self.scenario, via, self.field.limits.most_days, self._dates, effort)
        most = int(most / max(self._most_candidates / _USUAL_CANDIDATES, 1) ** 3)
        finder = BaselineFinder(grid, self.system, self.planets, self.field, self.count)
        return finder.best(self._run, max(most, _FEWEST_BASELINES))

    def candidates(self, courses: Sequence[Course], of_baselines: bool) -> list[Passes]:
        """For each course, nearest first; and then those that are sought at any distance."""
        threshold_km = self.threshold_km
        if not of_baselines:
            threshold_km = min(threshold_km, _NEAR_TOUR_SHARE * self._usual_km)
        found = near_passes(self.field, courses, threshold_km, of_baselines, self._run)

        def completed(course: Course, passes: Passes) -> Passes:
            passes = passes[: self._most_candidates]
            if not len(lacking := np.setdiff1d(self._sought, passes["asteroid"], True)):
                return passes
            return np.concatenate([passes, nearest_passes(self.field, course, lacking)])

        return list(map(completed, courses, found))

    def graph(self, course: Course, passes: Passes) -> TourGraph | None:
        """Through the course's own visits and its candidates. None if one required is missing."""
        pool, new = self.pool, passes[~np.isin(passes["asteroid"], course.codes)]
        codes, mjd = np.r_[course.codes, new["asteroid"]], np.r_[course.mjd, new["mjd"]]
        kept = (codes < 0) | (~pool.forbidden[codes.clip(0)] & (mjd > course.mjd[0]))
        order = np.flatnonzero(kept)[np.argsort(mjd[kept], kind="stable")]
        codes, mjd = codes[order], mjd[order]
        required = (codes >= 0) & pool.required[codes.clip(0)]
        if required.sum() < pool.required.sum():
            return None
        states, guides = states_of(self.field, codes, mjd), states_along(self.field, course, mjd)
        worth_km_s = (codes >= 0) * pool.worth_km_s[codes.clip(0)]
        stops = Stops(codes, mjd, states, guides, required | (codes < 0), worth_km_s)
        return TourGraph(self.field, stops, self._most)

    def least_km_s(self, courses: Sequence[Course], candidates: Sequence[Passes]) -> Array:
        """By course and count, before the dates are refined."""

        def least(place: int) -> Array:
            graph = self.graph(courses[place], candidates[place])
            return graph.least_km_s if graph else np.full(self._most + 1, np.inf)

        chunks = np.array_split(np.arange(len(courses)), len(courses) // _CHUNK + 1)
        parts = self._run.map(lambda places: list(map(least, places)), chunks)
        return np.array([row for part in parts for row in part])

    def tours_along(self, course: Course, passes: Passes, counts: Iterable[int]) -> list[Course]:
        """With their dates refined."""
        graph, tours = self.graph(course, passes), []
        for count in counts:
            most = max(_CHILDREN, self.scenario.search.best) if count == self.count else 1
            for _, way in graph.best(count, most) if graph and 0 < count <= self._most else ():
                assert graph
                leaving = graph.stops.states[list(way)]
                leaving[:-1, 3:] = graph.leaving_km_s(way)
                codes, mjd = graph.stops.codes[list(way)], graph.stops.mjd[list(way)]
                tours.append(
                    self.redated(Course(codes, mjd, leaving, 0.0, course.baseline or course))
                )
        return [tour for tour in tours if tour.cost_km_s < math.inf]

    def redated(self, tour: Course, field: TourField | None = None) -> Course:
        """Where legs have durations of their own, the planets keep the grid's dates."""
        held = any(leg.days for leg in self.scenario.legs)
        return redated(field or self.field, tour, self._launch_mjd, held)

    def merit_km_s(self, tour: Course) -> float:
        return tour.cost_km_s - self.pool.worth_km_s[tour.asteroids].sum()

    def fittest(self, tours: Iterable[Course], most: int) -> list[Course]:
        """So many of the count that was asked for, and the best of each other count.

        At first only a few of each baseline, so that one cannot crowd out the rest.
        """
        distinct: dict[bytes, Course] = {}
        for tour in sorted(tours, key=self.merit_km_s):
            distinct.setdefault(tour.codes.tobytes(), tour)
        others: dict[int, Course] = {}
        kin: dict[Course | None, int] = {}
        ranked = []
        for tour in distinct.values():
            if len(tour.asteroids) == self.count:
                kin[tour.baseline] = kin.get(tour.baseline, 0) + 1
                ranked.append(
                    (kin[tour.baseline] > max(_CHILDREN, self.scenario.search.best), tour)
                )
            else:
                others.setdefault(len(tour.asteroids), tour)
        ranked.sort(key=lambda each: each[0])
        return [*(tour for _, tour in ranked[:most]), *others.values()]

    def improved(self, tours: Sequence[Course]) -> list[Course]:
        """Each tour serves as a baseline in its turn, and is one of the ways through its stops."""

        def children(parent: tuple[Course, Passes]) -> list[Course]:
            count = len(parent[0].asteroids)
            return self.tours_along(*parent, (count - 1, count, count + 1))

        with self._run.stage("Improving the tours", 0.4):
            candidates = self.candidates(tours, of_baselines=False)
        families = self._run.map(children, zip(tours, candidates, strict=True))
        return [tour for family in families for tour in family]

    def anchored(self, tour: Course, states: Array) -> Course:
        """Refined again, given its asteroids' true states on its dates."""
        passed = tour.codes >= 0
        field = self.field._replace(states=states, epoch_mjd=tour.mjd[passed])
        renumbered = replace(tour, codes=np.where(passed, np.cumsum(passed) - 1, tour.codes))
        return replace(self.redated(renumbered, field), codes=tour.codes)
