"""Tours for inclination: resonant returns to the last body, each cranking the orbit further up.

They cost nothing and keep v-infinity, so a tour is chosen for each of a spread of arrivals
(Bellome's thesis, sections 4.3.2 and 5.6).
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from gtoc8gui.astro.elements import axis_for_period_km, batch_apsides
from gtoc8gui.astro.flyby import directions_in_frame, frame, pull_for_axis_rad
from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.pareto import front_places, pareto_front, thinned
from gtoc8gui.core.result import Chart, Series
from gtoc8gui.search.run import Run
from gtoc8gui.search.tisserand import resonances
from gtoc8gui.studies.transfer.model.costs import sharpest_turn_rad
from gtoc8gui.studies.transfer.model.scenario import TransferScenario, turns_of
from gtoc8gui.studies.transfer.search.grid.plans import RoutePlanner
from gtoc8gui.studies.transfer.search.grid.tree import GridRoute, find_routes
from gtoc8gui.studies.transfer.search.sketch import ResonantArc, RouteSketch, allowed_distances_km
from gtoc8gui.studies.transfer.search.tilting import steepest_exit

_CRANKS_RAD = np.radians(np.arange(0, 360, 1.5))
# Arrivals are taken from so many bands of speed, down to what the goal needs or to this share of
# the fastest. Faster is not always better, since a flyby then turns less.
_BANDS, _SLOWEST_SHARE = 16, 0.6
_USUAL_FLYBYS = 2
# For what the burns that close the resonant legs change.
_SPARE_DEG, _USABLE_TURN, _SPARE_DISTANCE = 0.1, 0.998, 0.002


class _Tour(NamedTuple):
    days: float
    inclination_deg: float
    returns: tuple[tuple[int, ResonantArc], ...]
    """Each with the number of the body's turns that it takes."""


class _Tourer:
    def __init__(self, scenario: TransferScenario, system: BodySystem, per_band: int) -> None:
        assert scenario.inclination
        self._wish, self._per_band = scenario.inclination, per_band
        planner = RoutePlanner(scenario, system)
        self._body, self._mu = system[planner.last_body], planner.mu_km3_s2
        self._orbit = planner.orbit(planner.last_body)
        self._allowance_km_s = planner.allowance_km_s(_USUAL_FLYBYS)
        self._most_days = scenario.limits.max_duration_days or math.inf
        nearest_km, farthest_km = allowed_distances_km(scenario, system)
        self._range_km = nearest_km * (1 + _SPARE_DISTANCE), farthest_km * (1 - _SPARE_DISTANCE)
        ratios = self._wish.resonances or map(str, resonances())
        self._ratios = [turns_of(ratio) for ratio in ratios]

    def spread(self, days: Array, costs: Array, speeds: Array) -> Indices:
        """Some of the front in each band. No tour passes sin i = v-infinity / the body's speed."""
        goal_rad = math.radians(min(self._wish.min_deg or 90, 90))
        if not self._wish.min_deg:  # or the steepest would simply be the dearest launch
            speeds = np.where(costs <= costs.min() + self._allowance_km_s, speeds, 0.0)
        needed = _SLOWEST_SHARE * self._orbit.speed_km_s * math.sin(goal_rad)
        slowest = min(needed, _SLOWEST_SHARE * speeds.max())
        bands = np.floor((speeds - slowest) / (speeds.max() - slowest) * (_BANDS - 1))
        kept = [int(costs.argmin())]
        for band in range(_BANDS):
            inside = np.flatnonzero(bands == band)
            front = inside[front_places(days[inside], costs[inside])]
            kept += thinned(front.tolist(), self._per_band)
        return np.unique(kept)

    def _orbits(self, state: Array, speed: float) -> list[tuple[tuple[int, int], Array, Array]]:
        """For each resonance within reach: its cranks that keep to the limits, the steepest
        first, and their directions of v-infinity."""
        orbits, axes = [], np.array(frame(state))
        for own, craft in self._ratios:
            period_s = self._orbit.period_days * DAY_S * own / craft
            axis_km = axis_for_period_km(period_s, self._mu)
            if math.isnan(pull_rad := pull_for_axis_rad(state, speed, axis_km, self._mu)):
                continue
            directions = directions_in_frame(pull_rad, _CRANKS_RAD) @ axes
            states = state + np.hstack([np.zeros_like(directions), speed * directions])
            low_km, high_km = batch_apsides(states, self._mu)
            poles = np.cross(states[:, :3], states[:, 3:])
            order = np.argsort(poles[:, 2] / np.linalg.norm(poles, axis=1), kind="stable")
            order = order[((low_km >= self._range_km[0]) & (high_km <= self._range_km[1]))[order]]
            if len(order):
                orbits.append(((own, craft), _CRANKS_RAD[order], directions[order]))
        return orbits

    def tours(self, arrival: GridRoute) -> list[_Tour]:
        """Those that are steeper than all shorter ones."""
        state, speed = self._body.state(arrival.sketch.mjd[-1]), math.hypot(*arrival.arrival_km_s)
        turn_rad = _USABLE_TURN * sharpest_turn_rad(self._body, speed)
        orbits, tours = self._orbits(state, speed), []
        ends: list[tuple[int, Array, Any]] = [(0, np.array(arrival.arrival_km_s) / speed, ())]
        for _ in range(self._wish.max_resonant_legs + 1):
            for turns, direction, returns in ends:
                rad, _ = steepest_exit(state, speed * direction, turn_rad, self._mu, self._range_km)
                days = arrival.duration_days + turns * self._orbit.period_days
                if rad >= 0 and days <= self._most_days:
                    tours.append(_Tour(days, math.degrees(rad), returns))
            # For each resonance and total of turns, only the steepest crank goes on.
            steepest: dict[tuple[int, int, int], tuple[int, Array, Any]] = {}
            for (own, craft), cranks_rad, directions in orbits:
                within = np.array([end[1] for end in ends]) @ directions.T >= math.cos(turn_rad)
                firsts = np.where(within.any(axis=1), within.argmax(axis=1), len(directions))
                for k in np.argsort(firsts, kind="stable").tolist():
                    (turns, _, returns), first = ends[k], firsts[k]
                    if first < len(directions) and (own, craft, turns) not in steepest:
                        step = own, ResonantArc(craft, float(cranks_rad[first]))
                        steepest[own, craft, turns] = (
                            turns + own,
                            directions[first],
                            (*returns, step),
                        )
            if not (ends := list(steepest.values())):
                break
        return pareto_front(tours, lambda tour: (tour.days, -tour.inclination_deg))

    def route(self, arrival: GridRoute, tour: _Tour) -> GridRoute:
        sketch, turns = arrival.sketch, np.cumsum([own for own, _ in tour.returns])
        whole = RouteSketch(
            sketch.bodies + sketch.bodies[-1:] * len(turns),
            (*sketch.mjd, *(sketch.mjd[-1] + turns * self._orbit.period_days).tolist()),
            (*sketch.arcs, *(arc for _, arc in tour.returns)),
        )
        return arrival._replace(sketch=whole, duration_days=tour.days)


def find_inclined_routes(
    scenario: TransferScenario, system: BodySystem, run: Run[Any]
) -> list[GridRoute]:
    """For each arrival that can reach the goal, its shortest tour that does."""
    assert scenario.inclination
    tourer = _Tourer(scenario, system, run.by_effort(4, 10, 30))
    with run.stage("Searching the approaches", 0.85):
        routes = find_routes(scenario, system, run, tourer.spread)
    figures = [(x.duration_days, x.cost_km_s, math.hypot(*x.arrival_km_s)) for x in routes]
    arrivals = [routes[place] for place in tourer.spread(*np.array(figures).T)]
    with run.stage("Chaining resonances", 0.15):
        tours = run.map(tourer.tours, arrivals)
    reach = pareto_front(
        (tour for each in tours for tour in each), lambda x: (x.days, -x.inclination_deg)
    )
    if not reach:
        raise InfeasibleError("every orbit after the last flyby goes past the limits on distance")
    most_deg = reach[-1].inclination_deg - _SPARE_DEG
    goal_deg = scenario.inclination.min_deg or math.floor(most_deg)
    if goal_deg > most_deg:
        raise InfeasibleError(
            f"inclination.min_deg is {goal_deg:g}, but the steepest tour reaches {most_deg:.1f}; "
            "allow more resonant legs, more time, or a faster approach"
        )
    run.chart(_reach_chart(reach))
    enough = partial(filter, lambda tour: tour.inclination_deg >= goal_deg + _SPARE_DEG)
    shortest = (next(enough(each), None) for each in tours)
    return [tourer.route(x, tour) for x, tour in zip(arrivals, shortest, strict=True) if tour]


def _reach_chart(reach: Sequence[_Tour]) -> Chart:
    days, degrees = np.array([(tour.days, tour.inclination_deg) for tour in reach]).T
    series = Series("Steepest tour", days, degrees, "both")
    return Chart("Inclination within reach", "Duration, days", "Inclination, deg", (series,))
