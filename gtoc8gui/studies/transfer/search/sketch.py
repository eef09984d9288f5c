"""A route as bodies, dates and kinds of arc, and the itinerary that follows from them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, NamedTuple

from gtoc8gui.astro.elements import axis_for_period_km
from gtoc8gui.astro.flyby import outgoing_state, pull_and_crank_rad, pull_for_axis_rad
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.kepler import propagate
from gtoc8gui.astro.lambert import FAILURES, SOLVED, ArcKind, arc_between, arc_kinds
from gtoc8gui.astro.vectors import triple
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import DAY_S, date_text
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.transfer.model.costs import priced, sharpest_turn_rad
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.system import (
    BodyStates,
    revolutions_along,
    states_at,
)
from gtoc8gui.studies.transfer.search.tilting import steepest_exit

# Of a revolution before the return: where the burn that closes a resonant leg may be.
_CLOSING_SHARES = (0.1, 0.2, 0.35, 0.65, 0.8, 0.9)
# A leg that ends within this share of its distance from where it began may be a resonant one.
_SAME_PLACE = 0.003


class ResonantArc(NamedTuple):
    """A return to the same place after whole revolutions. The dates give the period."""

    revolutions: int
    crank_rad: float
    v_infinity_km_s: float | None = None
    """None keeps the one that it came with."""


@dataclass(frozen=True)
class RouteSketch:
    bodies: tuple[str, ...]
    mjd: tuple[float, ...]
    arcs: tuple[ArcKind | ResonantArc, ...]

    def moved(self, visit: int, mjd: float) -> "RouteSketch":
        """With one body met on another date. Those tied to it by resonant legs move along."""
        first = last = visit
        while first and isinstance(self.arcs[first - 1], ResonantArc):
            first -= 1
        while last < len(self.arcs) and isinstance(self.arcs[last], ResonantArc):
            last += 1
        shift = mjd - self.mjd[visit]
        dates = (x + shift if first <= k <= last else x for k, x in enumerate(self.mjd))
        arcs = (
            arc._replace(v_infinity_km_s=None) if k and isinstance(arc, ResonantArc) else arc
            for k, arc in enumerate(self.arcs)
        )
        return RouteSketch(self.bodies, tuple(dates), tuple(arcs))


class _FlownLeg(NamedTuple):
    leaving_km_s: Any
    burns: tuple[Event, ...]
    arriving_km_s: Any


def _fly_lambert(start: Array, end: Array, days: float, mu: float, kind: ArcKind) -> _FlownLeg:
    arc = arc_between(start, end, days * DAY_S, mu, kind)
    if arc.status != SOLVED:
        raise InfeasibleError(FAILURES[arc.status])
    return _FlownLeg(arc.departure_km_s, (), arc.arrival_km_s)


def _fly_resonance(
    start: Array, end: Array, span_mjd: tuple[float, float], mu: float, arc: ResonantArc
) -> _FlownLeg:
    """A real body does not come back to quite the same place, so a small burn steers to it."""
    seconds, speed = (span_mjd[1] - span_mjd[0]) * DAY_S, arc.v_infinity_km_s or 0.0
    period_s = seconds / arc.revolutions
    pull_rad = pull_for_axis_rad(start, speed, axis_for_period_km(period_s, mu), mu)
    if math.isnan(pull_rad):
        raise InfeasibleError(f"a v-infinity of {speed:.3f} km/s cannot give that resonance")
    leaving, ways = outgoing_state(start, speed, pull_rad, arc.crank_rad), []
    for share in _CLOSING_SHARES:
        mjd = span_mjd[1] - share * period_s / DAY_S
        there = propagate(leaving, (mjd - span_mjd[0]) * DAY_S, mu)
        closing = arc_between(there, end, (span_mjd[1] - mjd) * DAY_S, mu, ArcKind())
        if closing.status == SOLVED:
            before, after = triple(there[3:]), closing.departure_km_s
            burn = Event("burn", None, mjd, triple(there), before, after, None, 0.0)
            upset_km_s = math.dist(before, after) + math.dist(closing.arrival_km_s, leaving[3:])
            ways.append((upset_km_s, _FlownLeg(leaving[3:], (burn,), closing.arrival_km_s)))
    if not ways:
        raise InfeasibleError("no burn closes that resonance")
    return min(ways, key=lambda way: way[0])[1]


def _events(sketch: RouteSketch, states: BodyStates, mu: float) -> Iterator[Event]:
    def visit(k: int, kind: Any, before: Any, after: Any) -> Event:
        place, own = triple(places[k]), triple(places[k][3:])
        return Event(
            kind, sketch.bodies[k], sketch.mjd[k], place, triple(before), triple(after), own, 0.0
        )

    places = [states[key] for key in zip(sketch.bodies, sketch.mjd, strict=True)]
    velocity_km_s = places[0][3:]
    for k, (arc, span) in enumerate(zip(sketch.arcs, pairwise(sketch.mjd), strict=True)):
        start, end, days = places[k], places[k + 1], span[1] - span[0]
        try:
            if days <= 0:
                raise InfeasibleError("the dates are out of order")
            if isinstance(arc, ResonantArc):
                speed = arc.v_infinity_km_s or math.dist(velocity_km_s, start[3:])
                leg = _fly_resonance(start, end, span, mu, arc._replace(v_infinity_km_s=speed))
            else:
                leg = _fly_lambert(start, end, days, mu, arc)
        except InfeasibleError as error:
            raise InfeasibleError(
                f"no arc leaves {sketch.bodies[k]} on {date_text(span[0])} and reaches "
                f"{sketch.bodies[k + 1]} in {days:g} days: {error}"
            ) from None
        yield visit(k, "flyby" if k else "launch", velocity_km_s, leg.leaving_km_s)
        yield from leg.burns
        velocity_km_s = leg.arriving_km_s
    yield visit(-1, "arrival", velocity_km_s, places[-1][3:])


def tilting_flyby(scenario: TransferScenario, system: BodySystem, arrival: Event) -> Event:
    """The last event of a tour for inclination, in place of an arrival."""
    assert arrival.body
    state = arrival.body_state
    v_infinity = arrival.velocity_in_km_s - state[3:]
    turn_rad = sharpest_turn_rad(system[arrival.body], math.hypot(*v_infinity))
    range_km = allowed_distances_km(scenario, system)
    _, velocity = steepest_exit(state, v_infinity, turn_rad, system.centre.mu_km3_s2, range_km)
    return replace(arrival, kind="flyby", velocity_out_km_s=velocity)


def allowed_distances_km(scenario: TransferScenario, system: BodySystem) -> tuple[float, float]:
    nearest_km, farthest_km = scenario.limits.distance_range_km
    return max(nearest_km, system.centre.radius_km), farthest_km


def fly_sketch(
    scenario: TransferScenario,
    system: BodySystem,
    sketch: RouteSketch,
    states: BodyStates | None = None,
) -> Itinerary:
    """Raises `InfeasibleError` if a leg has no arc. The scenario's limits are not applied."""
    states = states or states_at(system, zip(sketch.bodies, sketch.mjd, strict=True))
    events = list(_events(sketch, states, system.centre.mu_km3_s2))
    if scenario.inclination:
        events[-1] = tilting_flyby(scenario, system, events[-1])
    return priced(scenario, system, events)


def sketch_of(itinerary: Itinerary, mu: float) -> RouteSketch:
    """The arcs that are nearest to its legs, without their deep-space burns."""
    visits, arcs = itinerary.visits, tuple(_nearest_arc(leg, mu) for leg in itinerary.legs)
    return RouteSketch(tuple(str(x.body) for x in visits), tuple(x.mjd for x in visits), arcs)


def _nearest_arc(leg: Sequence[Event], mu: float) -> ArcKind | ResonantArc:
    first, last = leg[0], leg[-1]
    start, end = first.body_state, last.body_state
    turns = revolutions_along(leg, mu)
    returns = math.dist(start[:3], end[:3]) < _SAME_PLACE * math.hypot(*start[:3])
    if returns and len(leg) > 2 and round(turns):
        _, crank_rad = pull_and_crank_rad(start, first.velocity_out_km_s - start[3:])
        return ResonantArc(round(turns), crank_rad, first.v_infinity_out_km_s)

    def miss_km_s(kind: ArcKind) -> float:
        arc = arc_between(start, end, (last.mjd - first.mjd) * DAY_S, mu, kind)
        miss = math.dist(arc.departure_km_s, first.velocity_out_km_s)
        miss += math.dist(arc.arrival_km_s, last.velocity_in_km_s)
        return miss if arc.status == SOLVED else math.inf

    return min(arc_kinds(int(turns) + 1), key=miss_km_s)
