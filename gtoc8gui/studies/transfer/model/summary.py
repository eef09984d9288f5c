"""A transfer in words, the same in the window, the terminal and the report."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import PureWindowsPath

from gtoc8gui.core import words
from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import moment_text
from gtoc8gui.core.planets import DE421_SPAN_MJD, solar_system
from gtoc8gui.studies.transfer.model.costs import flyby_altitude_km
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import (
    is_moon_tour,
    tour_facts,
    tour_title,
    visits_title,
)
from gtoc8gui.studies.transfer.model.small_bodies.facts import small_body_facts
from gtoc8gui.studies.transfer.model.small_bodies.tour import count_of

ITINERARY_HEADINGS = ("Event", "Date, TDB", "Day", "v∞ in", "v∞ out", "Altitude", "Defect", "Cost")
_DECIMALS = (1, 3, 3, 0, 3, 3)
_LETTERS = dict(zip(solar_system().names, "YVEMJSUNP", strict=True))
# Half of the last digit that is shown.
_LEAST_DEFECT_KM_S = 5e-4
_SEQUENCES_NAMED, _SMALL_BODIES_NAMED = 12, 2


def body_title(name: str) -> str:
    """A small body's designation, such as 67P or 2021 JG10, is in capitals."""
    if re.match(r"\d|[a-z]/", name):
        return re.sub(
            r"\w+", lambda x: x[0].title() if re.fullmatch(r"\D{3,}", x[0]) else x[0].upper(), name
        )
    return name[:1].upper() + name[1:]


def sequence_title(bodies: Sequence[str]) -> str:
    """Such as EVVEJS, in which Y is Mercury; or EVE-67P-EE, where a body has no letter."""
    if is_moon_tour(bodies):
        return visits_title(bodies)
    parts: list[str] = []
    for lettered, group in groupby(bodies, _LETTERS.__contains__):
        names = list(group)
        if lettered:
            parts.append("".join(_LETTERS[name] for name in names))
        elif parts and len(names) > _SMALL_BODIES_NAMED:
            parts.append(f"{len(names)} bodies")
        else:
            parts += map(body_title, names)
    return "-".join(parts)


def route_title(itinerary: Itinerary) -> str:
    if is_moon_tour(itinerary.bodies):
        return tour_title(itinerary)
    first, *between, last = map(body_title, itinerary.bodies)
    stays = [str(event.body) for event in itinerary.events[:-1] if event.kind == "arrival"]
    if (count := count_of(itinerary)) or stays:
        last = f"{body_title(stays[0])} and back" if stays else words.count(count, "asteroid")
        between = [body_title(str(x.body)) for x in itinerary.events if x.kind == "flyby"]
    return f"{first} to {last}" + (f" by {', '.join(between)}" if between else "")


def defects_text(itinerary: Itinerary) -> str:
    """Empty if it has none."""
    if itinerary.defects_km_s < _LEAST_DEFECT_KM_S:
        return ""
    return f"{itinerary.defects_km_s:.3f} km/s that the flybys cannot give, counted in the cost"


def event_title(event: Event) -> str:
    kind = event.kind.capitalize()
    joint = {"launch": "from", "arrival": "at", "flyby": "of"}.get(event.kind, "with")
    return f"{kind} {joint} {body_title(event.body)}" if event.body else kind


def spk_name(mission: TransferMission) -> str:
    """Whichever system the path was written on."""
    return PureWindowsPath(mission.scenario.system.spk).name


def altitude_and_defect(event: Event, constants: BodySystem) -> tuple[float | None, float | None]:
    """In km and km/s. Only a flyby has them."""
    if event.kind != "flyby" or not event.body:
        return None, None
    return flyby_altitude_km(event, constants[event.body]), event.cost_km_s


def itinerary_rows(mission: TransferMission) -> list[list[tuple[str, float | None]]]:
    """Under `ITINERARY_HEADINGS`. A cell is its text and, if it is a number, its value."""
    rows = []
    for event in mission.events:
        day = event.mjd - mission.itinerary.launch_mjd
        speeds = event.v_infinity_in_km_s, event.v_infinity_out_km_s
        values = day, *speeds, *altitude_and_defect(event, mission.constants), event.cost_km_s
        numbers = [
            ("" if value is None else f"{value:,.{decimals}f}", value)
            for value, decimals in zip(values, _DECIMALS, strict=True)
        ]
        rows.append([(event_title(event), None), (moment_text(event.mjd), None), *numbers])
    return rows


def facts_of(mission: TransferMission) -> dict[str, str]:
    if mission.scenario.moons:
        return tour_facts(mission.itinerary)
    first, last = mission.events[0], mission.events[-1]
    facts = {"Route": route_title(mission.itinerary)}
    arrival = "Arrival" if last.kind == "arrival" else f"Last {last.kind}"
    ends = ("Launch", first, first.v_infinity_out_km_s), (arrival, last, last.v_infinity_in_km_s)
    for name, event, speed in ends:
        facts[name] = f"{moment_text(event.mjd)} TDB, v-infinity {speed or 0:.3f} km/s"
    if mission.scenario.inclination:
        facts["Inclination"] = f"{mission.itinerary.inclination_deg:.2f} deg"
    if burns := [event.cost_km_s for event in mission.events if event.kind == "burn"]:
        facts["Burns"] = f"{len(burns)} in deep space, {sum(burns):.3f} km/s in all"
    if defects := defects_text(mission.itinerary):
        facts["Flyby defects"] = defects
    sequences = list(dict.fromkeys(sequence_title(route.bodies) for route in mission.shortlist))
    if len(sequences) > 1 and not (mission.scenario.asteroids or mission.scenario.comet):
        more = len(sequences[_SEQUENCES_NAMED:])
        named = ", ".join(sequences[:_SEQUENCES_NAMED])
        facts["Sequences"] = f"{named} and {more} more" if more else named
    return facts | small_body_facts(mission) | {"Planets": _source_of_states(mission)}


def _source_of_states(mission: TransferMission) -> str:
    if mission.scenario.system.is_own:
        return f"Your own, from {PureWindowsPath(mission.scenario.system.elements).name}"
    first, last = mission.events[0], mission.events[-1]
    inside = DE421_SPAN_MJD[0] <= first.mjd and last.mjd <= DE421_SPAN_MJD[1]
    built_in = "DE421" if inside else "DE421 from 1899 to 2053, and ERFA outside"
    return spk_name(mission) or built_in
