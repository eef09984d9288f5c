"""What a refinement may do, in plain terms, and the `BurnProblem` that says so to the kernels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gtoc8gui.core.bodies import Body
from gtoc8gui.studies.transfer.model.costs import SpeedCost
from gtoc8gui.studies.transfer.search.refining import layout
from gtoc8gui.studies.transfer.search.refining.layout import BurnProblem
from gtoc8gui.studies.transfer.search.refining.tables import COARSE_RAD, Span, radian_days, tabulate
from gtoc8gui.studies.transfer.search.refining.terms import TERM

_ANY = (-math.inf, math.inf)

_LIMIT_WEIGHT_KM_S = 1000.0
"""The price of passing a limit by its own value: more than that could ever gain."""
_SPARE_DAYS = 0.01
"""So that a date which is fixed has a table too."""
_MARGIN = 1e-9
"""Of a limit, so that rounding does not put a route past it."""
_SPEED_SCALE_KM_S, _SHARE_SCALE = 3.0, 0.3
_V_INFINITY = SpeedCost()
_TRACE = 1e-12
"""In place of a mass or a radius of zero, which would leave a flyby's turn undefined."""

_Term = tuple[float, float, float, float]
_UNUSED: _Term = (0.0, 0.0, math.inf, 1.0)


@dataclass(frozen=True)
class BurnLeg:
    start: int
    """One of the layout's ways for a leg to start."""
    to: Body
    days: Span
    burns: int = 1
    burn_share: Span = (0.01, 0.99)
    """Of the leg's remaining time, before each burn."""
    launch_km_s: Span = (0.0, math.inf)
    launch_cost: SpeedCost = _V_INFINITY
    closeness: Span = (1e-6, 1 - _MARGIN)
    """Of its flyby: the least periapsis over the periapsis."""
    arrival_cost: SpeedCost | None = None
    most_arrival_km_s: float = math.inf
    turns: Span = (0.0, math.inf)
    """The sum over its arcs of their time in periods."""


@dataclass(frozen=True)
class BurnPlan:
    mu_km3_s2: float
    origin: Body
    launch_mjd: Span
    legs: tuple[BurnLeg, ...]
    most_days: float = math.inf
    distance_km: Span = (0.0, math.inf)
    least_inclination_rad: float = 0.0
    burn_weight: float = 1.0

    @property
    def bodies(self) -> list[Body]:
        return [self.origin, *(leg.to for leg in self.legs)]


def _at_most(value: float) -> _Term:
    if value == math.inf:
        return _UNUSED
    value = max(value, _MARGIN)
    return _LIMIT_WEIGHT_KM_S / value, 0.0, value * (1 - _MARGIN), value


def _at_least(value: float) -> _Term:
    return _at_most(1 / value) if value > 0 else _UNUSED


def _priced(cost: SpeedCost | None) -> _Term:
    return (1.0, cost.escape_km_s, cost.free_km_s, 1.0) if cost else _UNUSED


def _leg_terms(plan: BurnPlan, leg: BurnLeg) -> list[_Term]:
    leaving = {layout.LAUNCH: leg.launch_cost, layout.ENCOUNTER: _V_INFINITY}.get(leg.start)
    terms = [_UNUSED] * layout.FIRST_BURN + [(plan.burn_weight, 0.0, 0.0, 1.0)] * leg.burns
    if leg.start != layout.STAY:
        terms[layout.NEAREST] = _at_least(plan.distance_km[0])
        terms[layout.FARTHEST] = _at_most(plan.distance_km[1])
    if leg.burns:
        terms[layout.LEAVING], terms[layout.ARRIVING] = _priced(leaving), _priced(leg.arrival_cost)
        terms[layout.ARRIVAL_LIMIT] = _at_most(leg.most_arrival_km_s)
        terms[layout.FEW_TURNS] = _at_least(1 + leg.turns[0] if leg.turns[0] else 0)
        terms[layout.MANY_TURNS] = _at_most(leg.turns[1])
    return terms


def _leg_variables(leg: BurnLeg, scale_days: float) -> list[tuple[float, float, float]]:
    """The lower bound, upper bound and scale of each."""
    angle, speed, unused = (*_ANY, 1.0), (*_ANY, _SPEED_SCALE_KM_S), (0.0, 0.0, 1.0)
    start = {
        layout.LAUNCH: [(*leg.launch_km_s, _SPEED_SCALE_KM_S), angle, angle],
        layout.FLYBY: [(*leg.closeness, 1.0), angle, unused],
        layout.ENCOUNTER: [speed] * 3,
        layout.STAY: [unused] * 3,
    }[leg.start]
    burns = [(*leg.burn_share, _SHARE_SCALE), speed, speed, speed] * leg.burns
    return [(*leg.days, scale_days), *start, *burns[:-3]]


def problem_of(plan: BurnPlan, known_mjd: Sequence[float]) -> BurnProblem:
    """On `known_mjd`, one for each visit, the bodies have states. No visit leaves its ephemeris."""
    allowed_mjd = np.cumsum([plan.launch_mjd, *(leg.days for leg in plan.legs)], axis=0)
    tables = tabulate(
        plan.bodies, known_mjd, allowed_mjd + np.array([-1, 1]) * _SPARE_DAYS, COARSE_RAD
    )
    paces_days = [radian_days(rows) for rows in np.split(tables.states, tables.first_row[1:-1])]
    variables, leg_of = [(*plan.launch_mjd, min(paces_days))], [0]
    terms, legs, node = [_UNUSED] * layout.FIRST_LEG_TERM, [], 0
    terms[layout.DURATION] = _at_most(plan.most_days)
    if plan.least_inclination_rad:
        terms[layout.INCLINATION] = _at_most(math.pi - plan.least_inclination_rad)
    for k, (body, leg) in enumerate(zip(plan.bodies, plan.legs, strict=False)):
        places = len(variables), len(terms), node
        pull = body.mu_km3_s2 or _TRACE**2, body.min_periapsis_km or _TRACE
        legs.append((leg.start, leg.burns, *places, *pull))
        variables += _leg_variables(leg, min(paces_days[k + 1 :]))
        leg_of += [k] * (len(variables) - len(leg_of))
        terms += _leg_terms(plan, leg)
        node += leg.burns + 1
    lower, upper, scale = np.array(variables, float).T.copy()
    records = np.array(legs, layout.LEG), np.array(terms, TERM)
    return BurnProblem(plan.mu_km3_s2, *records, tables, lower, upper, scale, np.array(leg_of))
