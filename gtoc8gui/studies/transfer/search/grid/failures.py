"""Which leg and limit left no route, found by lifting the limits one at a time."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gtoc8gui.core.dates import date_text
from gtoc8gui.search.run import Run
from gtoc8gui.studies.transfer.search.grid.layers import Layer, LayerGrower, LegRules
from gtoc8gui.studies.transfer.search.grid.plans import LegOptions, RoutePlanner

_ANY = (0.0, math.inf)
_DEFECT_FACTORS = (1.5, 2, 3, 5, 10, 20)


@dataclass(frozen=True)
class DeadEnd:
    bodies: tuple[str, ...]
    """Up to the end of the leg that no route flew."""
    before: Layer | None
    leg: LegOptions
    rules: LegRules


class Inquest:
    def __init__(self, planner: RoutePlanner, run: Run[Any], end: DeadEnd) -> None:
        self._planner, self._end = planner, end
        self._grower = LayerGrower(planner, run)

    def reason(self) -> str:
        end = self._end
        place = f"leg {len(end.bodies) - 1}, from {end.bodies[-2]} to {end.bodies[-1]}"
        causes = self._duration, self._distance, self._launch, self._arrival, self._defect
        cause = next(filter(None, (find() for find in causes)), None) or self._no_single_limit()
        return f"no route gets through {place}: {cause}"

    def _least(self, measure: str, leg: LegOptions | None = None, **lifted: Any) -> Layer | None:
        """The route with the least duration, or the least of a field of its last arc."""

        def choice(layer: Layer) -> np.ndarray:
            is_duration = measure == "days"
            values = layer.durations_days if is_duration else layer.by_label(layer.arcs[measure])
            return np.array([values.argmin()])

        end = self._end
        layer = self._grower.grown(end.before, leg or end.leg, end.rules._replace(**lifted), choice)
        return layer if len(layer.labels) else None

    def _duration(self) -> str | None:
        most_days = self._planner.most_days
        if most_days == math.inf or not (route := self._least("days", most_days=math.inf)):
            return None
        days = route.durations_days[0] + most_days - self._end.rules.most_days
        given = self._planner.scenario.limits.max_duration_days
        limit = "is" if given else "is not given, so it was taken as"
        return (
            f"limits.max_duration_days {limit} {most_days:,.6g}, but a route needs at least "
            f"{days:,.6g} days; raise the limit, or allow shorter legs"
        )

    def _distance(self) -> str | None:
        limits, leg = self._planner.scenario.limits, self._end.leg
        for key, lifted_km in (
            ("min_distance_au", (0.0, leg.distance_km[1])),
            ("max_distance_au", (leg.distance_km[0], math.inf)),
        ):
            limit = getattr(limits, key)
            if limit and self._least("days", replace(leg, distance_km=lifted_km)):
                return f"every arc that would do goes past limits.{key}, {limit:g}"
        return None

    def _launch(self) -> str | None:
        least, most = self._end.rules.launch_km_s
        if self._end.before or not (route := self._least("out_km_s", launch_km_s=_ANY)):
            return None
        given = self._planner.scenario.launch.v_infinity_km_s or _ANY
        key = "limits.max_c3_km2_s2" if most < given[1] else "launch.v_infinity_km_s"
        asked, speed = f"{key} allows {least:g} to {most:.4g} km/s, but", route.arcs["out_km_s"][0]
        if speed > most:
            launch_mjd = route.launch_mjd[route.labels["launch"][0]]
            return (
                f"{asked} the least that reaches {self._end.bodies[-1]} is {speed:.3f}, on "
                f"{date_text(launch_mjd)} in {route.durations_days[0]:g} days; raise the limit, "
                "or widen the dates or durations"
            )
        return f"{asked} no point of the grid falls in that range; widen it, or take smaller steps"

    def _arrival(self) -> str | None:
        most = self._end.rules.arrival_km_s[1]
        is_given = most == self._planner.scenario.arrival.max_v_infinity_km_s
        if not is_given or not (route := self._least("in_km_s", arrival_km_s=_ANY)):
            return None
        slowest = route.arcs["in_km_s"][0]
        return f"arrival.max_v_infinity_km_s is {most:g}, but the least found is {slowest:.3f}"

    def _defect(self) -> str | None:
        most = self._end.rules.most_defect_km_s
        for factor in _DEFECT_FACTORS if self._end.before else ():
            wider = float(f"{factor * max(most, self._planner.fastest_km_s / 100):.2g}")
            if self._least("days", most_defect_km_s=wider, most_cost_km_s=math.inf):
                return (
                    f"the flyby of {self._end.bodies[-2]} cannot give what it needs within "
                    f"limits.max_defect_km_s, {most:g}; {wider:g} would pass this flyby, "
                    "or try other dates or a lower altitude"
                )
        return None

    def _no_single_limit(self) -> str:
        leg, lifted = self._end.leg, LegRules(_ANY, _ANY, math.inf, math.inf)._asdict()
        if self._least("days", replace(leg, distance_km=_ANY), **lifted):
            return "several limits rule out its arcs together; widen the dates and the limits"
        if leg.known_mjd < math.inf:
            return f"{leg.target.name} is known only until {date_text(leg.known_mjd)}"
        if not leg.kinds:
            return "none of leg.resonances fits leg.days and the v-infinities that arrive"
        return (
            f"no arc with {leg.kinds[0].revolutions} or more full revolutions fits in "
            f"{leg.durations.last:g} days; allow a longer duration, or lower leg.revolutions"
        )
