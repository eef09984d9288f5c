"""A transfer's numbers for other programs: result.json and CSV."""

import json

from gtoc8gui.core.dates import JD_MINUS_MJD
from gtoc8gui.files.spreadsheet import csv_bytes
from gtoc8gui.studies.transfer.model.flight import arcs_of, states_of
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.summary import moment_text, route_title

_EVENT_HEADINGS = (
    "kind,body,date_tdb,jd,cost_km_s,v_infinity_in_km_s,v_infinity_out_km_s,x_km,y_km,z_km,"
    "vx_in_km_s,vy_in_km_s,vz_in_km_s,vx_out_km_s,vy_out_km_s,vz_out_km_s"
)


def result_contents(mission: TransferMission) -> dict[str, bytes]:
    events = [dict(vars(event)) for event in mission.events]
    for event in events:
        event["jd"] = event.pop("mjd") + JD_MINUS_MJD
    result = {
        "study": "transfer",
        "cost_km_s": mission.cost_km_s,
        "duration_days": mission.duration_days,
        "centre": mission.constants.centre.name,
        "mu_km3_s2": mission.mu_km3_s2,
        "frame": mission.frame,
        "events": events,
        "front": [[route.duration_days, route.cost_km_s] for route in mission.front],
    }
    return {"result.json": json.dumps(result, indent=2).encode() + b"\n"}


def spreadsheet_contents(mission: TransferMission) -> dict[str, bytes]:
    states = (
        [number, mjd + JD_MINUS_MJD, *state]
        for number, arc in enumerate(arcs_of(mission), 1)
        for mjd, state in zip(arc.mjd.tolist(), states_of(arc).tolist(), strict=True)
    )
    front = (
        [route_title(x), moment_text(x.launch_mjd), x.duration_days, x.cost_km_s]
        for x in mission.front
    )
    return {
        "itinerary.csv": csv_bytes(_EVENT_HEADINGS, map(_event_row, mission.events)),
        "states.csv": csv_bytes("arc,jd,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s", states),
        "front.csv": csv_bytes("route,launch_tdb,duration_days,cost_km_s", front),
    }


def _event_row(event: Event) -> list[object]:
    return [
        *(event.kind, event.body, moment_text(event.mjd), event.mjd + JD_MINUS_MJD),
        *(event.cost_km_s, event.v_infinity_in_km_s, event.v_infinity_out_km_s),
        *(*event.position_km, *event.velocity_in_km_s, *event.velocity_out_km_s),
    ]
