"""Observations and states as CSV."""

from collections.abc import Iterator

import numpy as np

from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.dates import iso_dates
from gtoc8gui.files.spreadsheet import csv_bytes
from gtoc8gui.studies.telescope.files.exports.sampling import sample_legs
from gtoc8gui.studies.telescope.model.mission import Mission

_OBSERVATION_HEADINGS = (
    "mjd,date,source_id,source_name,visit,P,h_km,weight,score_km,cumulative_score_km,"
    "ra_deg,dec_deg,pointing_error_deg"
)
_STATE_HEADINGS = (
    "spacecraft,mjd,date,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,mass_kg,"
    "thrust_x_n,thrust_y_n,thrust_z_n"
)


def spreadsheet_contents(mission: Mission) -> dict[str, bytes]:
    return {
        "observations.csv": csv_bytes(_OBSERVATION_HEADINGS, _observation_rows(mission)),
        "states.csv": csv_bytes(_STATE_HEADINGS, _state_rows(mission)),
    }


def source_name(mission: Mission, source_id: int) -> str:
    return mission.catalogue.name(source_id) if source_id in mission.catalogue else ""


def _observation_rows(mission: Mission) -> Iterator[list[object]]:
    total_km = 0.0
    dates = iso_dates(np.array([item.mjd for item in mission.scored]), "s")
    for item, date in zip(mission.scored, dates, strict=True):
        total_km += item.score_km
        yield [
            *(item.mjd, date, item.source_id, source_name(mission, item.source_id)),
            *(item.visit, item.factor, item.height_km, item.weight, item.score_km, total_km),
            *map(float, angles_from_directions(item.direction)),
            item.pointing_error_deg,
        ]


def _state_rows(mission: Mission) -> Iterator[list[object]]:
    for number, trajectory in enumerate(mission.trajectories, 1):
        for mjd, states in sample_legs(mission, trajectory):
            rows = np.column_stack([states, trajectory.thrusts_at(mjd)]).round(9).tolist()
            for day, date, row in zip(mjd.tolist(), iso_dates(mjd, "s"), rows, strict=True):
                yield [number, day, date, *row]
