"""From a scenario to verified tours, each as true conics from event to event."""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.kepler import propagate_samples
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import thinned
from gtoc8gui.search.run import BEST_KEPT, Run
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary, Vector
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import visits_title
from gtoc8gui.studies.transfer.model.moons.systems import (
    MOON_FRAME,
    ORBIT_KM,
    START_MJD,
    circular_km_s,
)
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.search.moons.graph import MoonGraph, graph_of
from gtoc8gui.studies.transfer.search.moons.programming import LegChain, front_chains

_MOST_ON_FRONT = 40
"""A longer front is thinned: a tour has about a hundred events to verify and store."""


def search_moon_tours(
    scenario: TransferScenario, system: BodySystem, run: Run[TransferMission]
) -> None:
    tour, limits = scenario.moons, scenario.limits
    assert tour
    with run.stage("Timing resonances and leveraging burns", 0.3):
        graph = graph_of(tour, limits, system, run)
    with run.stage("Joining legs into tours", 0.55):
        chains = front_chains(graph, limits.max_duration_days, tour.max_total_km_s, run)
    with run.stage("Verifying the front", 0.15):
        bodies = tuple(replace(body, ephemeris=None) for body in system.bodies)
        constants, chains = BodySystem(system.centre, bodies), _spread_out(chains)
        routes = [
            itinerary_of(graph, x, system.centre.mu_km3_s2, tour.start_pull_deg) for x in chains
        ]
        missions = [TransferMission(scenario, constants, x, frame=MOON_FRAME) for x in routes]
        objections = run.map(run.objection, missions)
        if not (valid := [x for x, why in zip(missions, objections, strict=True) if not why]):
            raise InfeasibleError(f"no tour passes verification. {objections[-1]}")
        front = tuple(mission.itinerary for mission in valid)
        for mission in reversed(thinned(valid, BEST_KEPT)):
            shown = replace(mission, front=front, shortlist=front[-1:])
            run.offer(shown, visits_title(mission.itinerary.bodies))


def _spread_out(front: list[LegChain]) -> list[LegChain]:
    """At most `_MOST_ON_FRONT`, evenly along its curve and with both ends."""
    if len(front) <= _MOST_ON_FRONT:
        return front
    points = np.array([(x.days, -x.cost_km_s) for x in front])
    way = ((points - points[0]) / np.ptp(points, axis=0)).mean(axis=1)
    places = way.searchsorted(np.linspace(0, way[-1], _MOST_ON_FRONT))
    return [front[place] for place in np.unique(places)]


def _turned(radial: float, along: float, longitude_rad: float) -> Vector:
    cos, sin = math.cos(longitude_rad), math.sin(longitude_rad)
    return radial * cos - along * sin, radial * sin + along * cos, 0.0


def _flyby(
    graph: MoonGraph, node: int, mjd: float, longitude_rad: float, pulls_rad: tuple[float, float]
) -> Event:
    moon, speed = graph.moons[node], float(graph.v_infinity_km_s[node])
    own_km_s = circular_km_s(moon)
    before, after = (
        _turned(speed * math.sin(x), own_km_s + speed * math.cos(x), longitude_rad)
        for x in pulls_rad
    )
    place, own = _turned(ORBIT_KM[moon], 0, longitude_rad), _turned(0, own_km_s, longitude_rad)
    return Event("flyby", moon, mjd, place, before, after, own, 0.0)


def _burn(flyby: Event, days: float, boost_km_s: float, mu: float) -> Event:
    start = flyby.leaving_state
    x, y, z, u, v, w = propagate_samples(start, np.array([days * DAY_S]), mu)[0].tolist()
    gain = 1 + boost_km_s / math.hypot(u, v, w)
    after = gain * u, gain * v, gain * w
    return Event("burn", None, flyby.mjd + days, (x, y, z), (u, v, w), after, None, abs(boost_km_s))


def itinerary_of(graph: MoonGraph, chain: LegChain, mu: float, pull_deg: float | None) -> Itinerary:
    """`pull_deg` is that before the first flyby; with None, that flyby does not turn."""
    legs = graph.legs.where(np.array(chain.legs))
    pull_rad = legs.start_pull_rad[0]
    if pull_deg is not None:
        pull_rad = math.copysign(math.radians(pull_deg), pull_rad)
    events, mjd, longitude_rad = [], START_MJD, 0.0
    for k, node in enumerate(legs.start):
        events.append(_flyby(graph, node, mjd, longitude_rad, (pull_rad, legs.start_pull_rad[k])))
        if boost_km_s := float(legs.boost_km_s[k]):
            events.append(_burn(events[-1], float(legs.days_to_burn[k]), boost_km_s, mu))
        mjd, pull_rad = mjd + float(legs.days[k]), legs.end_pull_rad[k]
        longitude_rad = (longitude_rad + legs.swept_rad[k]) % math.tau
    last = _flyby(graph, legs.end[-1], mjd, longitude_rad, (pull_rad, pull_rad))
    assert last.body_velocity_km_s
    arrival = replace(last, kind="arrival", velocity_out_km_s=last.body_velocity_km_s)
    return Itinerary((*events, arrival))
