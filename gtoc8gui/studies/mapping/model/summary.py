"""A swarm in words, the same in the window, the terminal and the report."""

import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro import imaging
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.core.dates import date_text
from gtoc8gui.studies.mapping.model.coverage import surface_map
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingMission, Prospects
from gtoc8gui.studies.mapping.model.moons import moon_of
from gtoc8gui.studies.mapping.model.shape import MoonShape

REASONS = {
    imaging.ECLIPSED: "in the planet's shadow",
    imaging.NIGHT: "night, or the Sun too low",
    imaging.TOO_FAR: "out of range",
    imaging.OUT_OF_FIELD: "outside the field of view",
    imaging.TOO_LOW: "turned away from the camera",
    imaging.TOO_SLANTED: "too slanted for the resolution",
    imaging.SMEARED: "smeared",
    imaging.SHADOWED: "in the shadow of terrain",
    imaging.HIDDEN: "hidden by terrain",
}


class PassSummary(NamedTuple):
    """The first four are of the closest approach to the moon."""

    mjd: float
    distance_km: float
    speed_km_s: float
    slew_deg_s: float
    periapsis_altitude_km: float
    long_way: bool
    coverage_percent: float
    own_percent: float
    """What no other spacecraft maps."""


def pass_summaries(mission: MappingMission) -> list[PassSummary]:
    case, geometry, mapped = mission.case, geometry_of(mission.case), surface_map(mission)
    summaries = []
    for flown, sighting in zip(mission.passes, mapped.sightings, strict=True):
        figures = geometry.figures(flown)
        summary = PassSummary(
            case.mjd_at(figures.time_s),
            figures.distance_km,
            figures.speed_km_s,
            math.degrees(figures.slew_rad_s),
            figures.periapsis_altitude_km,
            geometry.aim_of(flown).long_way,
            case.shape.percent_of(sighting.mapped),
            case.shape.percent_of(sighting.mapped & (mapped.craft_counts == 1)),
        )
        summaries.append(summary)
    return summaries


def shape_text(shape: MoonShape) -> str:
    source = shape.name or "A generated practice shape, not the real one"
    return f"{source}; {len(shape.faces):,} facets"


def shape_facts(shape: MoonShape) -> dict[str, str]:
    size = " \N{MULTIPLICATION SIGN} ".join(f"{x:,.4g}" for x in np.ptp(shape.vertices_km, axis=0))
    facts = {
        "Shape": shape_text(shape),
        "Size": f"{size} km",
        "Area": f"{shape.areas_km2.sum():,.5g} km²",
        "Volume": f"{shape.volume_km3:,.5g} km³",
    }
    return facts | _notes(shape)


def _notes(shape: MoonShape) -> dict[str, str]:
    return {"Notes on the shape": " ".join(shape.notes)} if shape.notes else {}


def front_text(prospects: Prospects) -> str:
    return ", ".join(f"{len(x.passes)}: {x.coverage_percent:.1f}%" for x in prospects.front)


def out_of_reach_text(prospects: Prospects) -> str:
    return (
        f"{prospects.never_lit_percent:.1f}% is never lit in this season, and "
        f"{prospects.never_seen_percent:.1f}% more was seen by no pass that was tried"
    )


def facts_of(mission: MappingMission) -> dict[str, str]:
    case, cruise, moon = mission.case, mission.case.cruise, moon_of(mission.scenario)
    optics, camera = case.optics, mission.scenario.camera
    ra_deg, dec_deg = angles_from_directions(np.array(cruise.arrival_v_infinity_km_s))
    goal = mission.scenario.target.coverage_percent
    facts = {
        "Goal": f"{goal:g}% of {moon.name}, a moon of {moon.planet.title()}",
        "Shape": shape_text(case.shape),
        "Camera": f"{camera.resolution_m:g} m from {optics.range_km:,.4g} km, "
        f"in a field of {2 * optics.half_field_deg:.3g}°",
        "Launch": f"{date_text(cruise.launch_mjd)}, C3 {cruise.c3_km2_s2:.2f} km²/s²",
        "Arrival": f"{date_text(cruise.arrival_mjd)}, after {cruise.days:,g} days, "
        f"towards RA {ra_deg:.1f}°, Dec {dec_deg:.1f}°",
    }
    if mission.prospects:
        facts["By swarm size"] = front_text(mission.prospects)
        facts["Out of reach"] = out_of_reach_text(mission.prospects)
    return facts | _notes(case.shape)
