"""What a moon tour must keep to, besides the checks of every transfer."""

import math
from collections.abc import Iterator
from itertools import groupby, zip_longest

from gtoc8gui.core.checks import Check, Checklist
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.summary import event_title

MOON_METHOD = (
    "Each arc was flown again by a propagator that the search does not use, and must reach the "
    "next event within 1 km and 1 mm/s. Each moon was carried along its circle from its first "
    "event, and must be at all its later ones. Not checked: where the real moons are on any date, "
    "their eccentricities and inclinations, and passes near a moon or the rings between events."
)
_ROUNDING_KM_S, _ROUNDING_DEG = 1e-9, 1e-5


class MoonChecklist(Checklist):
    @property
    def headline(self) -> str:
        return super().headline + " (the moons' real phases are not checked)" * self.valid


def _pull_deg(flyby: Event) -> float:
    own = flyby.body_velocity_km_s or (0.0, 0.0, 0.0)
    x, y, _ = (v - w for v, w in zip(flyby.velocity_in_km_s, own, strict=True))
    return abs(math.degrees(math.atan2(x * own[1] - y * own[0], x * own[0] + y * own[1])))


def moon_checks(mission: TransferMission) -> Iterator[Check]:
    if not (tour := mission.scenario.moons):
        return

    def speed(rule: str, subject: str, km_s: float, most_km_s: float) -> Check:
        return Check(rule, subject, km_s, "at most", most_km_s + _ROUNDING_KM_S, "km/s")

    first, *between, last = mission.events
    visited = (name for name, _ in groupby(mission.itinerary.bodies))
    wrong = sum(a != b for a, b in zip_longest(visited, tour.route))
    wrong += sum(event.kind not in ("flyby", "burn") for event in between)
    yield Check("count of moons out of turn", "Tour", wrong, "at most", 0)
    error_km_s = abs((first.v_infinity_in_km_s or 0.0) - tour.start_v_infinity_km_s)
    yield speed("error in v-infinity", "Start", error_km_s, 0)
    if tour.start_pull_deg is not None:
        error_deg = abs(_pull_deg(first) - tour.start_pull_deg)
        yield Check("error in pull angle", "Start", error_deg, "at most", _ROUNDING_DEG, "deg")
    arrival_km_s = last.v_infinity_in_km_s or 0.0
    yield speed("arrival v-infinity", "Arrival", arrival_km_s, tour.end_v_infinity_km_s)
    for event in (first, *between):
        rule, most_km_s = ("burn", tour.max_burn_km_s) if event.kind == "burn" else ("defect", 0)
        yield speed(rule, event_title(event), event.cost_km_s, most_km_s)
    if tour.max_total_km_s is not None:
        yield speed("sum of burns", "Tour", mission.cost_km_s, tour.max_total_km_s)
