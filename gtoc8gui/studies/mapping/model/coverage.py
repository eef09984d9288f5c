"""What passes map of the whole mesh. Each pass is remembered, so an edit scores only its own."""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.imaging import MAPPED, Imager, Looks, Terrain, ever_lit, look
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.astro.rays import box_tree
from gtoc8gui.core.dates import DAY_S
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MappingMission, MoonPass, Swarm
from gtoc8gui.studies.mapping.model.scenario import MOST_SPACECRAFT
from gtoc8gui.studies.mapping.model.shape import MoonShape, area_vectors

_SUN_DIRECTIONS = 180


@functools.lru_cache(maxsize=1)
def terrain_of(shape: MoonShape) -> Terrain:
    vertices_km, faces = shape.vertices_km, shape.faces
    normals = area_vectors(vertices_km, faces) / np.maximum(shape.areas_km2, 1e-300)[:, None]
    centres_km, unknown = vertices_km[faces].mean(axis=1), np.full(len(faces), np.inf)
    return Terrain(box_tree(vertices_km, faces), centres_km, normals, unknown)


def imager_of(case: MappingCase) -> Imager:
    camera, rule, optics = case.scenario.camera, case.scenario.coverage, case.optics
    pixel_rad = camera.resolution_m / (1000 * optics.range_km)
    return Imager(
        optics.range_km,
        math.cos(math.radians(optics.half_field_deg)),
        math.sin(math.radians(rule.min_elevation_deg)),
        math.sin(math.radians(rule.min_sun_elevation_deg)),
        rule.resolution_on_slope,
        (camera.max_smear_px or math.inf) * pixel_rad / (camera.exposure_ms / 1000),
    )


def lit_facets(case: MappingCase, rows: Indices) -> Mask:
    """Whether the Sun shines on each at any time of an orbit, in the season of the arrival."""
    suns = geometry_of(case).sunlight(_SUN_DIRECTIONS)
    return ever_lit(terrain_of(case.shape), rows, suns, imager_of(case).sin_least_sun)


@dataclass(frozen=True, eq=False)
class Sighting:
    """What one pass makes of every facet."""

    frame_mjd: Array
    looks: Looks

    @property
    def mapped(self) -> Mask:
        return self.looks.outcomes == MAPPED


@functools.lru_cache(maxsize=MOST_SPACECRAFT + 1)
def sighting_of(case: MappingCase, flown: MoonPass) -> Sighting:
    geometry, terrain = geometry_of(case), terrain_of(case.shape)
    frames = geometry.frames(flown, geometry.frame_times_s(flown))
    # In the tree's order, one ray finds in the processor's cache what the last one used.
    found = look(terrain, terrain.tree.faces, frames, imager_of(case), True)
    looks = Looks(*(np.empty_like(each) for each in found))  # type: ignore[arg-type]
    for whole, each in zip(looks, found, strict=True):
        whole[terrain.tree.faces] = each  # type: ignore[index]
    return Sighting(case.cruise.arrival_mjd + frames.time_s / DAY_S, looks)


def scored_swarm(case: MappingCase, passes: Sequence[MoonPass]) -> Swarm:
    mapped = np.any([sighting_of(case, flown).mapped for flown in passes], axis=0)
    return Swarm(tuple(passes), case.shape.percent_of(mapped))


@dataclass(frozen=True, eq=False)
class SurfaceMap:
    """What a swarm makes of every facet."""

    sightings: tuple[Sighting, ...]
    first_mjd: Array
    """Infinite where it is not mapped."""
    first_craft: NDArray[np.int8]
    """From 0; negative where it is not mapped."""
    craft_counts: NDArray[np.int8]
    resolution_m: NDArray[np.float32]
    """The best; NaN where it is not mapped."""
    outcomes: NDArray[np.int8]
    """The nearest that any spacecraft came to mapping it."""


@functools.lru_cache(maxsize=2)
def surface_map(mission: MappingMission) -> SurfaceMap:
    case, count = mission.case, len(mission.case.shape.faces)
    sightings = tuple(sighting_of(case, flown) for flown in mission.passes)
    first_mjd, range_km = np.full(count, np.inf), np.full(count, np.inf, np.float32)
    first_craft, counts, outcomes = np.full(count, -1, np.int8), *np.zeros((2, count), np.int8)
    for craft, each in enumerate(sightings):
        dates = np.append(each.frame_mjd, np.inf)[each.looks.first_frames]
        first_craft[dates < first_mjd] = craft
        first_mjd, counts = np.minimum(first_mjd, dates), counts + each.mapped
        range_km = np.minimum(range_km, each.looks.ranges_km)
        outcomes = np.maximum(outcomes, each.looks.outcomes)
    metres_per_km = case.scenario.camera.resolution_m / case.optics.range_km
    resolution_m = np.where(counts > 0, range_km * metres_per_km, np.nan).astype(np.float32)
    return SurfaceMap(sightings, first_mjd, first_craft, counts, resolution_m, outcomes)
