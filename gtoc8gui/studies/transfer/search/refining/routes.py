"""Refining itineraries: the way in for a search, and for the window."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from gtoc8gui.astro.vectors import triple
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.errors import InputError
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.model.costs import priced
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.refining.closing import closed_track, needed_burns
from gtoc8gui.studies.transfer.search.refining.exploring import Exploration, explore
from gtoc8gui.studies.transfer.search.refining.layout import BurnProblem, BurnTrack, visit_nodes
from gtoc8gui.studies.transfer.search.refining.planning import (
    BURN_WEIGHT,
    plan_for,
    starts_for,
)
from gtoc8gui.studies.transfer.search.refining.problem import BurnPlan, problem_of
from gtoc8gui.studies.transfer.verify.judge import first_breaches

REFINING_STAGE = "Refining with deep-space burns"
_HOPS_BY_EFFORT = 40, 150, 600
_HOPPING_SHARE = 0.9


def refine_routes(
    scenario: TransferScenario,
    system: BodySystem,
    routes: Sequence[Itinerary],
    run: Run[TransferMission],
    hops: int | None = None,
    keep_duration: bool = False,
) -> list[Itinerary]:
    """For each route, a verified one with no defect that costs no more; or else the very same.

    One that breaks a limit may be given a dearer one that does not.
    Each gets `hops` descents, of about 2 ms a leg. This takes the run's whole present stage.
    """
    plans = [plan_for(scenario, system, route, keep_duration) for route in routes]

    def prepare(k: int) -> Exploration:
        visits_mjd = [visit.mjd for visit in routes[k].visits]
        visits_mjd += visits_mjd[-1:] * (len(plans[k].bodies) - len(visits_mjd))
        problem = problem_of(plans[k], visits_mjd)
        return Exploration(problem, starts_for(problem, routes[k]), k)

    def is_valid(route: Itinerary) -> bool:
        return next(first_breaches(scenario, system, [route])) is None

    def close(k: int) -> Itinerary:
        route, problem = routes[k], explorations[k].problem
        most_km_s = route.cost_km_s if is_valid(route) else math.inf
        for basin in basins[k]:
            if basin.cost_km_s < most_km_s * BURN_WEIGHT:
                with suppress(InputError):  # a date may end just past the ephemeris
                    track = closed_track(plans[k], problem, basin.x)
                    found = priced(scenario, system, _events(route, problem, track))
                    found = Itinerary(tuple(map(_without_defect, found.events)))
                    if found.cost_km_s <= most_km_s and _meets(found, plans[k]) and is_valid(found):
                        return found
        return route

    explorations = run.map(prepare, range(len(routes)), 0.0)
    hops = run.by_effort(*_HOPS_BY_EFFORT) if hops is None else hops
    basins = explore(explorations, hops, run, _HOPPING_SHARE)
    return run.map(close, range(len(routes)))


def _meets(route: Itinerary, plan: BurnPlan) -> bool:
    """The limits that a plan may have and its scenario lack."""
    tilted = math.radians(route.inclination_deg) >= plan.least_inclination_rad
    return tilted and route.duration_days <= plan.most_days


def _without_defect(event: Event) -> Event:
    """Rounding leaves a trace. The verifier still works the defect out from the velocities."""
    return replace(event, cost_km_s=0.0) if event.kind == "flyby" else event


def _events(route: Itinerary, problem: BurnProblem, track: BurnTrack) -> list[Event]:
    nodes, events = visit_nodes(problem.legs).tolist(), []
    for k, visit in enumerate(route.visits):
        burns = needed_burns(track, nodes[k - 1], nodes[k], problem.mu) if k else []
        events += [*(_event(track, burn) for burn in burns), _event(track, nodes[k], visit)]
    return events


def _event(track: BurnTrack, node: int, visit: Event | None = None) -> Event:
    kind = visit.kind if visit else "burn"
    before, body = track.arriving[node], track.body[node]
    after = body if kind == "arrival" else track.leaving[node]
    if kind == "encounter" and node == len(track.mjd) - 1:
        after = before
    return Event(
        kind,
        visit.body if visit else None,
        float(track.mjd[node]),
        triple(before[:3]),
        triple(before[3:]),
        triple(after[3:]),
        triple(body[3:]) if visit else None,
        0.0,
    )
