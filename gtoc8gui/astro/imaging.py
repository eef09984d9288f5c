"""Which facets of a body a camera maps, as it flies by with its boresight on the centre."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gtoc8gui.astro.jit import Array, Indices, Mask, inlined_kernel, kernel
from gtoc8gui.astro.moon_pass import Frames
from gtoc8gui.astro.rays import NO_HIT, BoxTree, distance_to, hit
from gtoc8gui.astro.vectors import Triple, cross_triple, difference, dot, norm, triple_at

# The tests that a facet must pass in one frame, in order. Its outcome is the latest that it fails.
ECLIPSED, NIGHT, TOO_FAR, OUT_OF_FIELD, TOO_LOW, TOO_SLANTED, SMEARED, SHADOWED, HIDDEN = range(9)
MAPPED = 9

RAY_LIFT_KM = 1e-4
"""Rays start this far above their facet, so that they cannot meet it."""
_HORIZON_RINGS_DEG, _HORIZON_AZIMUTHS, _HORIZON_MARGIN_DEG = (2.0, 7.0, 14.0, 24.0, 40.0), 12, 2.5


class Terrain(NamedTuple):
    tree: BoxTree
    centres_km: Array
    normals: Array
    horizons: Array
    """Sines of the elevations above which nothing is in the way, so that no ray is cast."""


class Imager(NamedTuple):
    range_km: float
    cos_half_field: float
    sin_least_elevation: float
    sin_least_sun: float
    on_slope: bool
    """The range is divided by the cosine of the emission angle."""
    most_drift_rad_s: float
    """Of a facet across the picture; infinite for no limit."""


class Looks(NamedTuple):
    """For each facet that was asked about."""

    outcomes: NDArray[np.int8]
    first_frames: NDArray[np.int32]
    ranges_km: NDArray[np.float32]
    """The least at which it was mapped, if that was asked for, or else the first."""


@inlined_kernel
def _lifted(centre: Triple, normal: Triple) -> Triple:
    (x, y, z), lift = centre, RAY_LIFT_KM
    return x + lift * normal[0], y + lift * normal[1], z + lift * normal[2]


@kernel
def _drift_rad_s(craft: Triple, velocity: Triple, sight: Triple) -> float:
    """The line of sight's turn, less that of the boresight."""
    own, camera = cross_triple(sight, velocity), cross_triple(craft, velocity)
    a, b = 1 / dot(sight, sight), 1 / dot(craft, craft)
    turn = a * own[0] - b * camera[0], a * own[1] - b * camera[1], a * own[2] - b * camera[2]
    return norm(cross_triple(turn, sight)) * math.sqrt(a)


@inlined_kernel
def _without_terrain(
    imager: Imager, centre: Triple, normal: Triple, craft: Triple, velocity: Triple, sun: Triple
) -> tuple[int, float]:
    """The outcome if nothing is in the way, and a figure that goes with it.

    If mapped, that is the range that sets the resolution. Otherwise it is how far the Sun's
    direction (at night) or the spacecraft must at least move for the outcome to get any better.
    """
    if dot(normal, sun) <= imager.sin_least_sun:
        return NIGHT, imager.sin_least_sun - dot(normal, sun)
    sight = difference(craft, centre)
    distance, height = norm(sight), dot(sight, normal)
    if distance > imager.range_km:
        return TOO_FAR, distance - imager.range_km
    if dot(sight, craft) < imager.cos_half_field * distance * norm(craft):
        return OUT_OF_FIELD, 0.0
    sine = imager.sin_least_elevation
    if height < sine * distance:
        return TOO_LOW, (sine * distance - height) / (1 + sine)
    range_km = distance**2 / height if imager.on_slope else distance
    if range_km > imager.range_km:
        return TOO_SLANTED, 0.0
    limit = imager.most_drift_rad_s
    if limit < np.inf and _drift_rad_s(craft, velocity, sight) > limit:
        return SMEARED, 0.0
    return MAPPED, range_km


@kernel
def _longest_step(vectors: Array) -> float:
    longest = 1e-300
    for row in range(1, len(vectors)):
        longest = max(
            longest, norm(difference(triple_at(vectors, row, 0), triple_at(vectors, row - 1, 0)))
        )
    return longest


@kernel
def _in_the_way(tree: BoxTree, origin: Triple, direction: Triple, suspect: int) -> int:
    """The suspect is tried first, since what was in the way a frame ago mostly still is."""
    if suspect != NO_HIT and distance_to(tree.corners, suspect, origin, direction) < np.inf:
        return suspect
    return hit(tree, origin, direction, False)


@kernel
def look(terrain: Terrain, rows: Indices, frames: Frames, imager: Imager, sharpest: bool) -> Looks:
    tree, centres, normals, horizons = terrain
    _, crafts, velocities, suns, eclipsed = frames
    count = len(eclipsed)
    per_km, per_turn = 1 / _longest_step(crafts), 1 / _longest_step(suns)  # frames to skip
    outcomes = np.empty(len(rows), np.int8)
    firsts, ranges_km = np.empty(len(rows), np.int32), np.empty(len(rows), np.float32)
    for place in range(len(rows)):
        centre, normal = triple_at(centres, rows[place], 0), triple_at(normals, rows[place], 0)
        origin, horizon = _lifted(centre, normal), horizons[rows[place]]
        shading = hiding = NO_HIT
        latest, first, least_km = ECLIPSED if count else TOO_FAR, -1, np.inf
        # Three sweeps spare most rays: to the first sighting, noting the best frame after it; that
        # frame alone; and, only if terrain spoils it, all the others.
        promising, promised_km = -1, np.inf
        for sweep in range(3):
            frame = promising if sweep == 1 else first + 1
            while frame < (promising + 1 if sweep == 1 else count):
                now, frame = frame, frame + 1
                if eclipsed[now]:
                    continue
                craft, sun = triple_at(crafts, now, 0), triple_at(suns, now, 0)
                outcome, figure = _without_terrain(
                    imager, centre, normal, craft, triple_at(velocities, now, 0), sun
                )
                if outcome != MAPPED:
                    frame += int(min(figure * (per_turn if outcome == NIGHT else per_km), count))
                elif sweep == 0 and first >= 0:
                    if figure < promised_km:
                        promising, promised_km = now, figure
                elif figure < least_km:
                    sight = difference(craft, origin)
                    if dot(normal, sun) <= horizon:
                        shading = _in_the_way(tree, origin, sun, shading)
                        outcome = MAPPED if shading == NO_HIT else SHADOWED
                    if outcome == MAPPED and dot(normal, sight) <= horizon * norm(sight):
                        hiding = _in_the_way(tree, origin, sight, hiding)
                        outcome = MAPPED if hiding == NO_HIT else HIDDEN
                    if outcome == MAPPED:
                        first, least_km = now if first < 0 else first, figure
                latest = max(latest, outcome)
                if first >= 0 and not sharpest:
                    break
            if promised_km >= least_km:
                break
        outcomes[place], firsts[place], ranges_km[place] = latest, first, least_km
    return Looks(outcomes, firsts, ranges_km)


@kernel
def ever_lit(terrain: Terrain, rows: Indices, suns: Array, sin_least_sun: float) -> Mask:
    """Whether the Sun shines on each facet from any of those directions."""
    lit = np.zeros(len(rows), np.bool_)
    for place in range(len(rows)):
        normal = triple_at(terrain.normals, rows[place], 0)
        origin = _lifted(triple_at(terrain.centres_km, rows[place], 0), normal)
        for each in range(len(suns)):
            sun = triple_at(suns, each, 0)
            if dot(normal, sun) > sin_least_sun and hit(terrain.tree, origin, sun, False) == NO_HIT:
                lit[place] = True
                break
    return lit


@kernel
def rough_horizons(terrain: Terrain) -> Array:
    """A little above the lowest ring of rays that is clear. A narrow peak may slip between them."""
    horizons = np.full(len(terrain.normals), np.inf)
    for row in range(len(horizons)):
        up = triple_at(terrain.normals, row, 0)
        origin = _lifted(triple_at(terrain.centres_km, row, 0), up)
        one = cross_triple(up, (1.0, 0.0, 0.0) if abs(up[0]) < 0.5 else (0.0, 1.0, 0.0))
        other = cross_triple(up, one)
        for ring_deg in _HORIZON_RINGS_DEG:
            rise, clear = norm(one) * math.tan(math.radians(ring_deg)), 0
            while clear < _HORIZON_AZIMUTHS:
                azimuth = math.tau * clear / _HORIZON_AZIMUTHS
                cos, sin = math.cos(azimuth), math.sin(azimuth)
                way = (
                    cos * one[0] + sin * other[0] + rise * up[0],
                    cos * one[1] + sin * other[1] + rise * up[1],
                    cos * one[2] + sin * other[2] + rise * up[2],
                )
                if hit(terrain.tree, origin, way, False) != NO_HIT:
                    break
                clear += 1
            if clear == _HORIZON_AZIMUTHS:
                horizons[row] = math.sin(math.radians(ring_deg + _HORIZON_MARGIN_DEG))
                break
    return horizons
