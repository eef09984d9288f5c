"""The mission file, `gtoc8 mapping 1`: an envelope with one JSON record, and the mesh attached."""

import math
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import numpy as np
from pydantic import Field

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.settings import Settings
from gtoc8gui.files.envelope import Envelope, damage_reported, pack_arrays, unpack_arrays
from gtoc8gui.files.text import MEGABYTE
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import (
    Cruise,
    MappingCase,
    MappingMission,
    Prospects,
    Swarm,
)
from gtoc8gui.studies.mapping.model.scenario import MOST_DAYS, MappingScenario
from gtoc8gui.studies.mapping.model.shape import MOST_FACETS, RADII_KM, MoonShape

ENVELOPE = Envelope("mapping", 1, 64 * MEGABYTE)
_FARTHEST_REACHES = 10
"""A pass is given by a state near the moon: within this many times the camera's reach."""
_Text = Annotated[str, Field(max_length=1000)]


class _ShapeRecord(Settings):
    name: _Text
    notes: Annotated[tuple[_Text, ...], Field(max_length=20)]


class _Record(Settings):
    scenario: MappingScenario
    shape: _ShapeRecord
    cruise: Cruise
    swarm: Swarm
    prospects: Prospects | None


def mission_bytes(mission: MappingMission) -> bytes:
    shape = mission.case.shape
    record = {
        "scenario": mission.scenario.model_dump(mode="json"),
        "shape": {"name": shape.name, "notes": shape.notes},
        "cruise": asdict(mission.case.cruise),
        "swarm": asdict(mission.swarm),
        "prospects": mission.prospects and asdict(mission.prospects),
    }
    mesh = {
        "vertices_km": shape.vertices_km.astype(np.float32),
        "faces": shape.faces.astype(np.int32),
    }
    return ENVELOPE.pack(record, pack_arrays(mesh))


def parse_mission(content: bytes, path: Path | str) -> MappingMission:
    _, table, attachment = ENVELOPE.unpack(content, path)
    try:
        with damage_reported(path):
            record = _Record.model_validate(table)
            case = MappingCase(record.scenario, _shape(record.shape, attachment), record.cruise)
            _check_drawable(
                case, (record.swarm, *(record.prospects.front if record.prospects else ()))
            )
    except InputError as error:
        raise InputError(error.cause, path) from None
    return MappingMission(case, record.swarm, record.prospects)


def _shape(record: _ShapeRecord, attachment: bytes) -> MoonShape:
    arrays = unpack_arrays(attachment)
    vertices_km, faces = (arrays.get(name, np.empty(0)) for name in ("vertices_km", "faces"))
    if not (vertices_km.shape[1:] == faces.shape[1:] == (3,) and 4 <= len(faces) <= MOST_FACETS):
        raise ValueError("the mesh is missing, or has the wrong size")
    if faces.dtype.kind != "i" or faces.min() < 0 or faces.max() >= len(vertices_km):
        raise ValueError("a facet names a vertex that is not there")
    if not (np.abs(vertices_km) < 1000 * RADII_KM[1]).all():
        raise ValueError("a vertex is not where one can be")
    shape = MoonShape(vertices_km, faces, record.name, record.notes)
    if shape.volume_km3 <= 0:
        raise ValueError("the mesh encloses nothing")
    return shape


def _check_drawable(case: MappingCase, swarms: tuple[Swarm, ...]) -> None:
    """Whether they can be flown is for the verifier to say."""
    if not (0 < case.cruise.days <= MOST_DAYS and case.cruise.arrival_km_s > 0):
        raise ValueError("the cruise does not arrive")
    geometry = geometry_of(case)
    for flown in (flown for swarm in swarms for flown in swarm.passes):
        moon_km = geometry.moon_states(np.array([flown.time_s]))[0, :3]
        near = math.dist(flown.position_km, moon_km) < _FARTHEST_REACHES * case.optics.reach_km
        energy = math.hypot(*flown.velocity_km_s) ** 2 * math.hypot(*flown.position_km)
        if not (near and energy > 2 * geometry.mu and geometry.figures(flown).distance_km > 0):
            raise ValueError("a pass is no hyperbola past the moon")
