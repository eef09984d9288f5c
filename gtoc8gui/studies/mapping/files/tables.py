"""A swarm's numbers for other programs: result.json, CSV, and the mesh with its coverage."""

import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from gtoc8gui.core.dates import JD_MINUS_MJD, moment_text
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.palette import LIGHT
from gtoc8gui.files.spreadsheet import csv_bytes
from gtoc8gui.studies.mapping.model.coverage import surface_map
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingMission, MoonPass
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.summary import pass_summaries
from gtoc8gui.studies.mapping.scene import BY_SPACECRAFT, moon_body

_PASS_HEADINGS = (
    "spacecraft,jd,x_km,y_km,z_km,vx_km_s,vy_km_s,vz_km_s,closest_tdb,closest_km,speed_km_s,"
    "slew_deg_s,periapsis_altitude_km,long_way,coverage_percent,own_percent"
)
_FRAME_HEADINGS = "spacecraft,jd,moon_x_km,moon_y_km,moon_z_km,eclipsed"


def _pass_record(mission: MappingMission, flown: MoonPass) -> dict[str, Any]:
    geometry, mjd = geometry_of(mission.case), mission.case.mjd_at(flown.time_s)
    moon = geometry.moon_states(np.array([flown.time_s]))[0].tolist()
    return {
        "jd": mjd + JD_MINUS_MJD,
        "position_km": flown.position_km,
        "velocity_km_s": flown.velocity_km_s,
        "moon_position_km": moon[:3],
        "moon_velocity_km_s": moon[3:],
        "moon_axes": geometry.attitude.at(mjd).tolist(),
        "sun_direction": geometry.system.sun_direction,
    }


def result_table(mission: MappingMission) -> dict[str, object]:
    case, cruise, moon = mission.case, mission.case.cruise, moon_of(mission.scenario)
    front = mission.prospects.front if mission.prospects else ()
    return {
        "study": "mapping",
        "moon": moon.name,
        "planet": moon.planet,
        "mu_km3_s2": geometry_of(case).mu,
        "shape": case.shape.name or "practice",
        "coverage_percent": mission.coverage_percent,
        "launch_jd": cruise.launch_mjd + JD_MINUS_MJD,
        "arrival_jd": cruise.arrival_mjd + JD_MINUS_MJD,
        "c3_km2_s2": cruise.c3_km2_s2,
        "v_infinity_km_s": cruise.arrival_v_infinity_km_s,
        "range_km": case.optics.range_km,
        "field_of_view_deg": 2 * case.optics.half_field_deg,
        "frame_interval_s": mission.scenario.camera.frame_interval_s,
        "passes": [_pass_record(mission, flown) for flown in mission.passes],
        "front": [[len(swarm.passes), swarm.coverage_percent] for swarm in front],
    }


def spreadsheet_contents(mission: MappingMission) -> dict[str, bytes]:
    case, geometry = mission.case, geometry_of(mission.case)
    passes, frames = [], []
    for number, (flown, summary) in enumerate(
        zip(mission.passes, pass_summaries(mission), strict=True), 1
    ):
        state = case.mjd_at(flown.time_s) + JD_MINUS_MJD, *flown.position_km, *flown.velocity_km_s
        passes.append([number, *state, moment_text(summary.mjd, "s"), *summary[1:]])
        taken = geometry.frames(flown, geometry.frame_times_s(flown))
        columns = taken.time_s.tolist(), taken.craft_km.tolist(), taken.eclipsed.tolist()
        frames += [
            [number, case.mjd_at(time_s) + JD_MINUS_MJD, *place_km, eclipsed]
            for time_s, place_km, eclipsed in zip(*columns, strict=True)
        ]
    return {
        "passes.csv": csv_bytes(_PASS_HEADINGS, passes),
        "frames.csv": csv_bytes(_FRAME_HEADINGS, frames),
    }


def mesh_contents(mission: MappingMission) -> dict[str, bytes]:
    """In the moon's own axes."""
    from gtoc8gui.rendering.faces import face_colours
    from gtoc8gui.rendering.meshes import surface_mesh  # PyVista is slow to load

    body, mapped = moon_body(mission, BY_SPACECRAFT), surface_map(mission)
    assert body.surface is not None
    mesh, seen = surface_mesh(body.surface), mapped.craft_counts > 0
    arrays: dict[str, Any] = {
        "spacecraft_count": mapped.craft_counts.astype(np.int32),
        "first_spacecraft": mapped.first_craft.astype(np.int32) + 1,
        "first_jd": np.where(seen, mapped.first_mjd + JD_MINUS_MJD, np.nan),
        "resolution_m": mapped.resolution_m,
    }
    for name, values in arrays.items():
        mesh.cell_data.set_array(values, name)
    colours: Any = face_colours(body, LIGHT, np.inf, np.arange(len(seen)))
    mesh.cell_data.set_scalars(colours, "colour")
    with tempfile.TemporaryDirectory() as folder:
        mesh.save(path := Path(folder, "coverage.vtp"))
        content = path.read_bytes()
    if not content.rstrip().endswith(b"</VTKFile>"):  # VTK only logs a failure
        raise InputError("has no room for the VTK file", tempfile.gettempdir())
    return {path.name: content}
