"""Which facet lies under each pixel of the flat map, and of a spacecraft's picture."""

import functools
import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.imaging import MAPPED, RAY_LIFT_KM, look
from gtoc8gui.astro.jit import Array, Indices, Mask
from gtoc8gui.astro.rays import NO_HIT, first_faces
from gtoc8gui.astro.sky import angles_from_directions, directions_from_angles
from gtoc8gui.astro.vectors import unit
from gtoc8gui.studies.mapping.model.coverage import imager_of, terrain_of
from gtoc8gui.studies.mapping.model.geometry import geometry_of
from gtoc8gui.studies.mapping.model.mission import MappingCase, MoonPass
from gtoc8gui.studies.mapping.model.shape import MoonShape

_MAP_ROWS = 270
_RELIEF, _FLAT_BRIGHTNESS = 0.55, 0.86


class FlatMap(NamedTuple):
    """North is up, and longitude runs east from -180° at the left."""

    facets: Indices
    """Those that are outermost in the direction of some pixel; `NO_HIT` stands for none."""
    places: Indices
    """For each pixel, a place in `facets`."""
    brightness: NDArray[np.float32]
    """Of the relief, lit from the north-west."""


class Photograph(NamedTuple):
    """Square, with the field of view touching its sides and the moon's north up."""

    brightness: Array
    """From 0 to 1; NaN for the sky."""
    mapped: Mask
    """Whether this frame maps what the pixel shows."""
    range_km: float
    eclipsed: bool


@functools.lru_cache(maxsize=2)
def flat_map(shape: MoonShape) -> FlatMap:
    shares = (np.arange(2 * _MAP_ROWS) + 0.5) / _MAP_ROWS
    east_deg, north_deg = np.meshgrid(180 * shares - 180, 90 - 180 * shares[:_MAP_ROWS])
    up, terrain = directions_from_angles(east_deg, north_deg), terrain_of(shape)
    rays = up.reshape(-1, 3)
    facets = first_faces(terrain.tree, 2 * shape.greatest_radius_km * rays, -rays).reshape(
        up.shape[:2]
    )
    light = directions_from_angles(east_deg, north_deg + 90)
    light += directions_from_angles(east_deg - 90, 0 * north_deg)
    slopes = np.sum(terrain.normals[facets] * light, axis=-1)
    brightness = np.clip(_FLAT_BRIGHTNESS + _RELIEF * slopes, 0.3, 1.15).astype(np.float32)
    return FlatMap(*np.unique(facets, return_inverse=True), brightness)


def facet_place_deg(shape: MoonShape, facet: int) -> tuple[float, float]:
    """Longitude east, from -180, and latitude."""
    east_deg, north_deg = angles_from_directions(shape.vertices_km[shape.faces[facet]].mean(axis=0))
    return math.remainder(east_deg, 360), float(north_deg)


def photograph(case: MappingCase, flown: MoonPass, time_s: float, pixels: int) -> Photograph:
    frame, terrain = geometry_of(case).frames(flown, np.array([time_s])), terrain_of(case.shape)
    craft_km, sun = frame.craft_km[0], frame.sun[0]
    ahead = -unit(craft_km)
    right = unit(np.cross(ahead, [0.0, 1e-9, 1.0]))
    steps = np.linspace(-1, 1, pixels) * math.tan(math.radians(case.optics.half_field_deg))
    rays = ahead + steps[None, :, None] * right - steps[:, None, None] * np.cross(right, ahead)
    facets = first_faces(terrain.tree, np.tile(craft_km, (pixels**2, 1)), rays.reshape(-1, 3))
    rows, places = np.unique(facets[facets != NO_HIT], return_inverse=True)
    starts_km = terrain.centres_km[rows] + RAY_LIFT_KM * terrain.normals[rows]
    sunny = first_faces(terrain.tree, starts_km, np.tile(sun, (len(rows), 1))) == NO_HIT
    light = np.maximum(terrain.normals[rows] @ sun, 0) * (sunny & ~frame.eclipsed[0])
    brightness, mapped = np.full(pixels**2, np.nan), np.zeros(pixels**2, bool)
    brightness[facets != NO_HIT] = light[places]
    outcomes = look(terrain, rows, frame, imager_of(case), False).outcomes
    mapped[facets != NO_HIT] = outcomes[places] == MAPPED
    square = brightness.reshape(pixels, pixels), mapped.reshape(pixels, pixels)
    return Photograph(*square, float(np.linalg.norm(craft_km)), bool(frame.eclipsed[0]))
