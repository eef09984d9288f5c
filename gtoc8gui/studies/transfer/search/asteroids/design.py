"""Designing an asteroid tour, and planning one again after a change of wishes."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from gtoc8gui.core.bodies import AU_KM, BodySystem
from gtoc8gui.core.dates import date_text
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import pareto_front
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.core.settings import with_keys
from gtoc8gui.search.conditions import repeatable_and_interruptible
from gtoc8gui.search.run import BEST_KEPT, Run
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.choosing import pool_among, pool_of
from gtoc8gui.studies.transfer.model.small_bodies.tour import count_of, is_called, worth_km_s
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.model.system import built_in_system, mission_of
from gtoc8gui.studies.transfer.search.asteroids.field import Course
from gtoc8gui.studies.transfer.search.asteroids.missions import TourFlights
from gtoc8gui.studies.transfer.search.asteroids.touring import Touring
from gtoc8gui.studies.transfer.search.flyby_layers import GRID_STAGE
from gtoc8gui.studies.transfer.search.refining.routes import REFINING_STAGE, refine_routes
from gtoc8gui.studies.transfer.verify.judge import first_breaches, verify_mission

# By effort: baselines screened, those whose tours are refined, tours kept, and rounds.
_BASELINES, _REFINED, _KEPT, _ROUNDS = (200, 1500, 8000), (20, 120, 500), (8, 40, 150), (2, 5, 8)
_BURN_HOPS = 0, 2, 12
_ROUNDS_AFTER_A_WISH = 2


def search_tours(
    scenario: TransferScenario,
    system: BodySystem,
    belt: SmallBodyCatalogue,
    run: Run[TransferMission],
) -> None:
    assert scenario.asteroids
    with run.stage("Placing the asteroids", 0.05):
        touring = Touring(scenario, system, pool_of(belt, scenario.asteroids), run)
    with run.stage(GRID_STAGE, 0.2):
        baselines = touring.baselines(run.by_effort(*_BASELINES))
    if not baselines:
        raise InfeasibleError(
            "no baseline gets near the asteroids; raise launch.v_infinity_km_s, "
            "asteroids.max_flybys or limits.max_duration_days, or ease the legs given"
        )
    kept = max(run.by_effort(*_KEPT), scenario.search.best)
    tours = touring.fittest(_first_tours(touring, baselines, run), kept)
    ending, rounds = _Ending(touring, run), run.by_effort(*_ROUNDS) * scenario.search.refine
    ending.offer_first(tours[0])
    for _ in range(rounds):
        with run.stage("Improving the tours", 0.25 / rounds):
            tours = touring.fittest([*tours, *touring.improved(tours)], kept)
    ending.offer(tours)


def _first_tours(
    touring: Touring, baselines: list[Course], run: Run[TransferMission]
) -> list[Course]:
    with run.stage("Finding candidates", 0.1):
        candidates = touring.candidates(baselines, of_baselines=True)
    with run.stage("Ordering the asteroids", 0.2):
        least_km_s = touring.least_km_s(baselines, candidates)
    asked_km_s = least_km_s[:, touring.count]
    run.chart(_baseline_chart(touring, baselines, asked_km_s))
    best = np.argsort(asked_km_s, kind="stable")[: run.by_effort(*_REFINED)].tolist()
    counts = {place: {touring.count} for place in best}
    for count, place in enumerate(least_km_s.argmin(axis=0).tolist()):
        counts.setdefault(place, set()).add(count)
    with run.stage("Refining the dates", 0.05):
        found = run.map(
            lambda k: touring.tours_along(baselines[k], candidates[k], sorted(counts[k])), counts
        )
    tours = [tour for each in found for tour in each]
    if not any(len(tour.asteroids) == touring.count for tour in tours):
        most = max((len(tour.asteroids) for tour in tours), default=0)
        raise InfeasibleError(
            f"no baseline has a tour of {touring.count} asteroids within "
            f"{touring.threshold_km / AU_KM:.3g} AU; the longest has {most}. Lower "
            "asteroids.count, or raise asteroids.threshold_au or limits.max_duration_days"
        )
    return tours


def _baseline_chart(touring: Touring, baselines: list[Course], costs_km_s: np.ndarray) -> Chart:
    points: dict[str, list[tuple[float, float]]] = {}
    usual = costs_km_s <= 2 * np.abs(costs_km_s).min()
    for place in np.flatnonzero(usual & np.isfinite(costs_km_s)).tolist():
        title = sequence_title([touring.planets[~code] for code in baselines[place].codes])
        points.setdefault(title, []).append((baselines[place].mjd[0], costs_km_s[place]))
    series = (
        Series(title, xy[:, 0], xy[:, 1], "points")
        for title, each in points.items()
        for xy in [np.array(each)]
    )
    return Chart("The best tour of each baseline", "Launch, MJD", "Cost, km/s", tuple(series))


class _Ending:
    """Flies the best tours, verifies them, and makes their missions."""

    def __init__(self, touring: Touring, run: Run[TransferMission]) -> None:
        self._touring, self._run, self._scenario = touring, run, touring.scenario
        self.flights = TourFlights(touring)
        self._complaint = "an arc is missing"

    def _is_valid(self, route: Itinerary) -> bool:
        scenario = with_keys(self._scenario, "asteroids", count=count_of(route))
        if breach := next(first_breaches(scenario, self.flights.system, [route])):
            self._complaint = str(breach)
        return not breach

    def _flown(self, tours: Iterable[Course]) -> dict[Itinerary, Course]:
        return {route: tour for tour in tours if (route := self.flights.itinerary(tour))}

    def offer_first(self, tour: Course) -> None:
        """So that a cancel has something to keep."""
        for route in self._flown([tour]):
            self._run.offer(mission_of(self._scenario, self.flights.system, route), _label(route))

    def finalists(
        self, tours: Sequence[Course], most: int, hops: int | None
    ) -> dict[Itinerary, Course]:
        """Verified, and the best first. With `hops`, deep-space burns are tried."""
        scenario, count = self._scenario, self._touring.count
        found = self._flown([tour for tour in tours if len(tour.asteroids) == count][:most])
        if found and hops is not None:
            better = refine_routes(scenario, self.flights.system, list(found), self._run, hops)
            found = dict(zip(better, found.values(), strict=True))
        if not (routes := list(filter(self._is_valid, found))):
            raise InfeasibleError(f"no tour of {count} keeps to the limits. {self._complaint}")
        system = self.flights.system
        routes.sort(key=lambda route: route.cost_km_s - worth_km_s(scenario, system, route))
        return {route: found[route] for route in routes}

    def by_count(self, tours: Sequence[Course], best: Itinerary) -> list[Itinerary]:
        others = self._flown(x for x in tours if len(x.asteroids) != self._touring.count)
        return sorted([best, *filter(self._is_valid, others)], key=count_of)

    def offer(self, tours: Sequence[Course]) -> None:
        run, scenario, touring = self._run, self._scenario, self._touring
        most = max(run.by_effort(3, BEST_KEPT, 2 * BEST_KEPT), scenario.search.best)
        with run.stage(REFINING_STAGE, 0.1):
            hops = run.by_effort(*_BURN_HOPS) if scenario.search.refine else None
            found = self.finalists(tours, most, hops)
        routes, offered = list(found), list(found.values())[:BEST_KEPT]
        baselines = [tour.baseline or tour for tour in offered]
        with run.stage("Listing the candidates", 0.02):
            passes = touring.candidates(baselines, of_baselines=True)
        with run.stage("Listing the candidates", 0.03):
            near = touring.candidates(offered, of_baselines=False)
        by_count = self.by_count(tours, routes[0])
        front = pareto_front(routes, lambda route: (route.duration_days, route.cost_km_s))
        for k, route in enumerate(routes[:BEST_KEPT]):
            mission = mission_of(scenario, self.flights.system, route, front, routes)
            choices = self.flights.choices(baselines[k], passes[k], near[k], by_count)
            offer = run.offer_afresh if k == 0 else run.offer
            offer(replace(mission, tour=choices), _label(route))


def _label(route: Itinerary) -> str:
    planets = [str(event.body) for event in route.events if event.kind in ("launch", "flyby")]
    return f"{sequence_title(planets)}, {date_text(route.launch_mjd)}"


def replanned(
    mission: TransferMission,
    scenario: TransferScenario,
    catalogue_at: Callable[[str], SmallBodyCatalogue],
) -> TransferMission:
    """The best tour near the mission's own, for its scenario with other wishes.

    It chooses among the asteroids that the mission keeps. Only a wish for another needs the
    catalogue.
    """
    assert mission.tour and scenario.asteroids
    kept, wishes = mission.tour, scenario.asteroids
    bodies = kept.bodies
    for word in (
        *wishes.required,
        *(x for x, km_s in (wishes.weights_km_s or {}).items() if km_s > 0),
    ):
        if not any(is_called(body, word) for body in bodies):
            catalogue = catalogue_at(wishes.catalogue)
            bodies = *bodies, catalogue.bodies.body(catalogue.find(word), scenario.system.perturbed)
    run = Run(scenario.search, MEASURES, verify_mission)
    with repeatable_and_interruptible():
        pool = pool_among(bodies, scenario.asteroids, kept.listed)
        touring = Touring(scenario, built_in_system(scenario), pool, run)
        ending = _Ending(touring, run)
        routes = dict.fromkeys([mission.itinerary, *kept.by_count])
        tours = [ending.flights.course(route) for route in routes]
        for _ in range(_ROUNDS_AFTER_A_WISH):
            tours = touring.fittest(touring.improved(tours), 2) if tours else []
        route = next(iter(ending.finalists(tours, 2, 0 if scenario.search.refine else None)))
        by_count = tuple(ending.by_count(tours, route))
    found = mission_of(scenario, ending.flights.system, route, [route], [route])
    return replace(found, tour=replace(kept, bodies=bodies, by_count=by_count))
