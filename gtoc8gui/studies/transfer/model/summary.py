"""A transfer in words, the same in the window, the terminal and the report."""

from pathlib import PureWindowsPath

import numpy as np

from gtoc8gui.core.dates import iso_dates
from gtoc8gui.core.planets import DE421_SPAN_MJD
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission

ITINERARY_HEADINGS = ("Event", "Date, TDB", "Day", "v∞ in", "v∞ out", "Cost")
_DECIMALS = (1, 3, 3, 3)


def body_title(name: str) -> str:
    return name[:1].upper() + name[1:]


def route_title(itinerary: Itinerary) -> str:
    return " to ".join(map(body_title, itinerary.bodies))


def event_title(event: Event) -> str:
    kind = event.kind.capitalize()
    joint = {"launch": "from", "arrival": "at", "flyby": "of"}.get(event.kind, "with")
    return f"{kind} {joint} {body_title(event.body)}" if event.body else kind


def moment_text(mjd: float) -> str:
    return iso_dates(np.array([mjd]), "m")[0].replace("T", " ")


def spk_name(mission: TransferMission) -> str:
    """Whichever system the path was written on."""
    return PureWindowsPath(mission.scenario.system.spk).name


def itinerary_rows(itinerary: Itinerary) -> list[list[tuple[str, float | None]]]:
    """Under `ITINERARY_HEADINGS`. A cell is its text and, if it is a number, its value."""
    rows = []
    for event in itinerary.events:
        day = event.mjd - itinerary.launch_mjd
        values = day, event.v_infinity_in_km_s, event.v_infinity_out_km_s, event.cost_km_s
        numbers = [
            ("" if value is None else f"{value:,.{decimals}f}", value)
            for value, decimals in zip(values, _DECIMALS, strict=True)
        ]
        rows.append([(event_title(event), None), (moment_text(event.mjd), None), *numbers])
    return rows


def facts_of(mission: TransferMission) -> dict[str, str]:
    first, last = mission.events[0], mission.events[-1]
    facts = {"Route": route_title(mission.itinerary)}
    ends = ("Launch", first, first.v_infinity_out_km_s), ("Arrival", last, last.v_infinity_in_km_s)
    for name, event, speed in ends:
        facts[name] = f"{moment_text(event.mjd)} TDB, v-infinity {speed or 0:.3f} km/s"
    if defects := sum(event.cost_km_s for event in mission.events if event.kind == "flyby"):
        facts["Flyby defects"] = f"{defects:.3f} km/s, counted in the cost"
    inside = DE421_SPAN_MJD[0] <= first.mjd and last.mjd <= DE421_SPAN_MJD[1]
    built_in = "DE421" if inside else "DE421 from 1899 to 2053, and ERFA outside"
    return facts | {"Planets": spk_name(mission) or built_in}
