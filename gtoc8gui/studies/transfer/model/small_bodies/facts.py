"""A mission's small bodies in words and figures."""

from dataclasses import replace
from itertools import pairwise
from pathlib import PureWindowsPath

from gtoc8gui.core.dates import JD_MINUS_MJD
from gtoc8gui.core.result import Measure
from gtoc8gui.studies.transfer.model.mission import MEASURES, TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.orbit import SmallBodyOrbit, orbit_of, title_of
from gtoc8gui.studies.transfer.model.small_bodies.practice import PRACTICE_SOURCE
from gtoc8gui.studies.transfer.model.small_bodies.settings import PRACTICE, entry_speed_km_s
from gtoc8gui.studies.transfer.model.small_bodies.tour import (
    count_of,
    encounters_of,
    phase_angle_deg,
    worth_km_s,
)

_FIXED = "on fixed conics, which stray by about 0.025 AU in ten years from their epoch"
_CARRIED = "carried under the planets' pull, with no outgassing"


def ranking_measure(scenario: TransferScenario) -> Measure[TransferMission]:
    """The cost, less what the weights make a tour's asteroids worth."""
    return replace(
        MEASURES[0], value=lambda x: x.cost_km_s - worth_km_s(scenario, x.constants, x.itinerary)
    )


def orbits_of(mission: TransferMission) -> list[SmallBodyOrbit]:
    """Of the small bodies on its route."""
    bodies = (mission.constants[name] for name in dict.fromkeys(mission.itinerary.bodies))
    return [orbit for body in bodies if (orbit := orbit_of(body))]


def small_body_facts(mission: TransferMission) -> dict[str, str]:
    if not (orbits := orbits_of(mission)):
        return {}
    scenario, events, facts = mission.scenario, mission.events, {}
    if passes := encounters_of(mission.itinerary):
        facts["Asteroids"] = ", ".join(orbit.title for orbit in orbits)
        facts["Burns at them"] = f"{sum(event.cost_km_s for event in passes):.3f} km/s in all"
    if worth := worth_km_s(scenario, mission.constants, mission.itinerary):
        facts["Worth"] = f"{worth:.3f} km/s by the weights, not taken off the cost"
    for there, leaving in pairwise(events):
        if there.kind == "arrival":
            burns = f"{there.cost_km_s:.3f} km/s to arrive and {leaving.cost_km_s:.3f} to leave"
            facts["Stay"] = f"{leaving.mjd - there.mjd:.0f} days; {burns}"
    if scenario.comet:
        facts["Entry speed"] = f"{_entry_km_s(mission):.3f} km/s"
    name = PureWindowsPath(scenario.catalogue).name
    motions = dict.fromkeys(_CARRIED if orbit.perturbed else _FIXED for orbit in orbits)
    facts["Small bodies"] = f"{PRACTICE_SOURCE if name == PRACTICE else name}; {'; '.join(motions)}"
    if rounded := [orbit.title for orbit in orbits if orbit.rounded]:
        facts["Warning"] = f"The elements of {', '.join(rounded)} are rounded to about four digits"
    return facts


def _entry_km_s(mission: TransferMission) -> float:
    last = mission.events[-1]
    return entry_speed_km_s(mission.constants[str(last.body)], last.v_infinity_in_km_s or 0.0)


def small_body_results(mission: TransferMission) -> dict[str, object]:
    """The keys that they add to result.json."""
    if mission.scenario.comet:
        return {"entry_speed_km_s": _entry_km_s(mission)}
    if not mission.scenario.asteroids:
        return {}
    encounters = [
        {
            "body": event.body,
            "title": title_of(mission.constants[str(event.body)]),
            "jd": event.mjd + JD_MINUS_MJD,
            "speed_km_s": event.v_infinity_in_km_s,
            "phase_angle_deg": phase_angle_deg(event),
        }
        for event in encounters_of(mission.itinerary)
    ]
    routes = mission.tour.by_count if mission.tour else ()
    return {"encounters": encounters, "by_count": [[count_of(x), x.cost_km_s] for x in routes]}
