"""The coverage rule once more, on every facet and in every frame."""

import functools
import math
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array, Mask, kernel
from gtoc8gui.core.frames import ecliptic_to_icrf
from gtoc8gui.core.planets import SUN
from gtoc8gui.studies.mapping.model.mission import MappingCase
from gtoc8gui.studies.mapping.model.moons import planet_of
from gtoc8gui.studies.mapping.model.shape import MoonShape
from gtoc8gui.studies.mapping.verify.orbits import IncomingHyperbola, MoonEllipse
from gtoc8gui.studies.mapping.verify.voxels import CLEAR, VoxelGrid, obstacle, voxel_grid

_LIFT_KM = 1e-4
_FIRST_FRAMES = 64


class _Facets(NamedTuple):
    grid: VoxelGrid
    middles_km: Array
    normals: Array
    areas_km2: Array


class _Exposures(NamedTuple):
    """Outside the eclipse, in the moon's axes."""

    craft_km: Array
    craft_km_s: Array
    boresights: Array
    boresight_rates: Array
    suns: Array


class _Limits(NamedTuple):
    range_km: float
    off_axis_cosine: float
    emission_cosine: float
    incidence_cosine: float
    slope_counts: bool
    smear_rad_s: float


@functools.lru_cache(maxsize=1)
def facets_of(shape: MoonShape) -> _Facets:
    a, b, c = (shape.vertices_km[column] for column in shape.faces.T)
    doubled = np.cross(b - a, c - b)
    lengths = np.linalg.norm(doubled, axis=1)
    normals = doubled / np.where(lengths > 0, lengths, 1)[:, None]
    return _Facets(
        voxel_grid(shape.vertices_km, shape.faces), (a + b + c) / 3, normals, lengths / 2
    )


def _limits(case: MappingCase) -> _Limits:
    camera, rule, radius_km = (
        case.scenario.camera,
        case.scenario.coverage,
        case.optics.moon_radius_km,
    )
    pixel_rad = camera.wavelength_nm * 1e-9 / (camera.aperture_cm * 1e-2)
    range_km = camera.resolution_m * 1e-3 / pixel_rad
    emission_rad, incidence_rad = np.radians(
        [90 - rule.min_elevation_deg, 90 - rule.min_sun_elevation_deg]
    )
    sine = radius_km * math.sin(emission_rad) / (radius_km + range_km)
    if camera.field_of_view_deg:
        sine = math.sin(math.radians(camera.field_of_view_deg) / 2)
    return _Limits(
        range_km,
        math.sqrt(1 - sine**2),
        math.cos(emission_rad),
        math.cos(incidence_rad),
        rule.resolution_on_slope,
        pixel_rad * (camera.max_smear_px or math.inf) * 1e3 / camera.exposure_ms,
    )


def _frame_times_s(
    case: MappingCase,
    orbit: IncomingHyperbola,
    moon: MoonEllipse,
    nearest_s: float,
    reach_km: float,
) -> Array:
    """The unbroken run of frames within reach, about the one at `nearest_s`."""
    count = _FIRST_FRAMES
    while True:
        times_s = nearest_s + case.scenario.camera.frame_interval_s * np.arange(-count, count + 1)
        gaps_km = np.linalg.norm((orbit.states(times_s) - moon.states(times_s))[:, :3], axis=1)
        outside = np.flatnonzero(~(gaps_km <= reach_km))
        before, after = outside[outside < count], outside[outside > count]
        if len(before) and len(after):
            return times_s[before[-1] + 1 : after[0]]
        count *= 4


def _exposures(
    case: MappingCase, orbit: IncomingHyperbola, moon: MoonEllipse, times_s: Array
) -> _Exposures:
    planet = planet_of(case.scenario)
    sun_km = -ecliptic_to_icrf(planet.state(case.cruise.arrival_mjd)[:3])
    sun, moon_km = sun_km / np.linalg.norm(sun_km), moon.states(times_s)[:, :3]
    # The penumbra is a cone that touches the planet and widens by the Sun's angular radius.
    sine, behind_km = SUN.radius_km / np.linalg.norm(sun_km), -moon_km @ sun
    widths_km = (planet.radius_km + behind_km * sine) / math.sqrt(1 - sine**2)
    dark = (behind_km > 0) & (np.linalg.norm(np.cross(moon_km, sun), axis=1) < widths_km)
    times_s = times_s[~dark]
    gaps = orbit.states(times_s) - moon.states(times_s)
    craft_km = moon.on_moon(times_s, gaps[:, :3])
    craft_km_s = moon.on_moon(times_s, gaps[:, 3:]) + np.cross(craft_km, [0, 0, moon.rate_rad_s])
    distances_km = np.linalg.norm(craft_km, axis=1, keepdims=True)
    turning = np.cross(craft_km, craft_km_s) / distances_km**2
    suns = moon.on_moon(times_s, sun)
    return _Exposures(craft_km, craft_km_s, -craft_km / distances_km, turning, suns)


def mapped_facets(
    case: MappingCase, orbit: IncomingHyperbola, moon: MoonEllipse, nearest_s: float
) -> Mask:
    """`nearest_s` is the time of the frame that is taken nearest to the moon."""
    limits = _limits(case)
    reach_km = limits.range_km + case.shape.greatest_radius_km
    times_s = _frame_times_s(case, orbit, moon, nearest_s, reach_km)
    return _mapped(facets_of(case.shape), _exposures(case, orbit, moon, times_s), limits)


@kernel
def _smear_rad_s(x: float, y: float, z: float, distance: float, v: Array, turn: Array) -> float:
    """Of the unit vector (x, y, z) from a facet to the craft, as the turning camera sees it."""
    away = x * v[0] + y * v[1] + z * v[2]
    rate_x = (v[0] - away * x) / distance - (turn[1] * z - turn[2] * y)
    rate_y = (v[1] - away * y) / distance - (turn[2] * x - turn[0] * z)
    rate_z = (v[2] - away * z) / distance - (turn[0] * y - turn[1] * x)
    return math.sqrt(rate_x**2 + rate_y**2 + rate_z**2)


@kernel
def _mapped(facets: _Facets, exposures: _Exposures, limits: _Limits) -> Mask:
    grid, middles, normals, _ = facets
    crafts, velocities, boresights, turns, suns = exposures
    mapped = np.zeros(len(middles), np.bool_)
    for facet in range(len(middles)):
        px, py, pz = middles[facet, 0], middles[facet, 1], middles[facet, 2]
        nx, ny, nz = normals[facet, 0], normals[facet, 1], normals[facet, 2]
        start = px + _LIFT_KM * nx, py + _LIFT_KM * ny, pz + _LIFT_KM * nz
        shading = hiding = CLEAR
        for frame in range(len(suns)):
            sun = suns[frame, 0], suns[frame, 1], suns[frame, 2]
            if nx * sun[0] + ny * sun[1] + nz * sun[2] <= limits.incidence_cosine:
                continue
            cx, cy, cz = crafts[frame, 0], crafts[frame, 1], crafts[frame, 2]
            distance = math.sqrt((cx - px) ** 2 + (cy - py) ** 2 + (cz - pz) ** 2)
            x, y, z = (cx - px) / distance, (cy - py) / distance, (cz - pz) / distance
            emission = x * nx + y * ny + z * nz
            off_axis = (
                -x * boresights[frame, 0] - y * boresights[frame, 1] - z * boresights[frame, 2]
            )
            if (
                emission < limits.emission_cosine
                or off_axis < limits.off_axis_cosine
                or distance > limits.range_km * (emission if limits.slope_counts else 1.0)
                or _smear_rad_s(x, y, z, distance, velocities[frame], turns[frame])
                > limits.smear_rad_s
            ):
                continue
            shading = obstacle(grid, start, sun, shading)
            if shading == CLEAR:
                hiding = obstacle(
                    grid, start, (cx - start[0], cy - start[1], cz - start[2]), hiding
                )
                if hiding == CLEAR:
                    mapped[facet] = True
                    break
    return mapped
