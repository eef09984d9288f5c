"""A transfer's numbers for other programs: result.json and CSV."""

from gtoc8gui.core.bodies import BodySystem
from gtoc8gui.core.dates import JD_MINUS_MJD, moment_text
from gtoc8gui.files.spreadsheet import csv_bytes
from gtoc8gui.studies.transfer.model.flight import arcs_of, states_of
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import tour_results
from gtoc8gui.studies.transfer.model.small_bodies.facts import small_body_results
from gtoc8gui.studies.transfer.model.summary import altitude_and_defect, sequence_title

_EVENT_HEADINGS = (
    "kind,body,date_tdb,jd,cost_km_s,v_infinity_in_km_s,v_infinity_out_km_s,x_km,y_km,z_km,"
    "vx_in_km_s,vy_in_km_s,vz_in_km_s,vx_out_km_s,vy_out_km_s,vz_out_km_s,altitude_km,defect_km_s"
)
_ROUTE_HEADINGS = "sequence,launch_tdb,duration_days,cost_km_s,defects_km_s"


def result_table(mission: TransferMission) -> dict[str, object]:
    events = [dict(vars(event)) for event in mission.events]
    for table, event in zip(events, mission.events, strict=True):
        table["jd"] = table.pop("mjd") + JD_MINUS_MJD
        table["altitude_km"], table["defect_km_s"] = altitude_and_defect(event, mission.constants)
    result = {
        "study": "transfer",
        "cost_km_s": mission.cost_km_s,
        "duration_days": mission.duration_days,
        "sequence": sequence_title(mission.itinerary.bodies),
        "defects_km_s": mission.itinerary.defects_km_s,
        "centre": mission.constants.centre.name,
        "mu_km3_s2": mission.mu_km3_s2,
        "frame": mission.frame,
        "events": events,
        "front": [[route.duration_days, route.cost_km_s] for route in mission.front],
        "front_sequences": [sequence_title(route.bodies) for route in mission.front],
        "front_defects_km_s": [route.defects_km_s for route in mission.front],
        "shortlist": list(map(_route_table, mission.shortlist)),
    }
    if mission.scenario.moons:
        result |= tour_results(mission.itinerary)
    if mission.scenario.inclination:
        result["inclination_deg"] = mission.itinerary.inclination_deg
    return result | small_body_results(mission)


def _route_table(route: Itinerary) -> dict[str, object]:
    return {
        "sequence": sequence_title(route.bodies),
        "bodies": route.bodies,
        "launch_jd": route.launch_mjd + JD_MINUS_MJD,
        "duration_days": route.duration_days,
        "cost_km_s": route.cost_km_s,
        "defects_km_s": route.defects_km_s,
    }


def spreadsheet_contents(mission: TransferMission) -> dict[str, bytes]:
    states = (
        [number, mjd + JD_MINUS_MJD, *state]
        for number, arc in enumerate(arcs_of(mission), 1)
        for mjd, state in zip(arc.mjd.tolist(), states_of(arc).tolist(), strict=True)
    )
    events = (_event_row(event, mission.constants) for event in mission.events)
    return {
        "itinerary.csv": csv_bytes(_EVENT_HEADINGS, events),
        "states.csv": csv_bytes("arc,jd,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s", states),
        "front.csv": csv_bytes(_ROUTE_HEADINGS, map(_route_row, mission.front)),
        "shortlist.csv": csv_bytes(_ROUTE_HEADINGS, map(_route_row, mission.shortlist)),
    }


def _route_row(route: Itinerary) -> list[object]:
    figures = route.duration_days, route.cost_km_s, route.defects_km_s
    return [sequence_title(route.bodies), moment_text(route.launch_mjd), *figures]


def _event_row(event: Event, constants: BodySystem) -> list[object]:
    return [
        *(event.kind, event.body, moment_text(event.mjd), event.mjd + JD_MINUS_MJD),
        *(event.cost_km_s, event.v_infinity_in_km_s, event.v_infinity_out_km_s),
        *(*event.position_km, *event.velocity_in_km_s, *event.velocity_out_km_s),
        *altitude_and_defect(event, constants),
    ]
