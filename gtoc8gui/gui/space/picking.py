"""Which part of a scene lies under a pixel."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import SceneBody
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.space.overlay import Pick
from gtoc8gui.gui.space.sight import Sight, misses
from gtoc8gui.rendering import faces, lines

_MARKER_PX, _LINE_PX, _POINT_PX = 7.0, 6.0, 5.0
_SNAP_PX = 12.0
_CLOSE_SHARE = 0.1
"""Below this share of a path's reach in view, its chords stray too far to pick by."""


class Hit(NamedTuple):
    pick: Pick
    text: str
    position_km: Array
    mjd: float | None = None
    """The date that a click goes to."""


def nearest_point(sight: Sight, points_km: Array, pixel: Array, within_px: float) -> int | None:
    """Of those that no body hides."""
    distances = np.hypot(*(sight.flat(points_km) - pixel).T)
    near = np.flatnonzero(distances <= within_px)
    near = near[~sight.hidden(points_km[near])]
    return int(near[distances[near].argmin()]) if len(near) else None


def marker_at(sight: Sight, pixel: Array) -> Hit | None:
    markers = sight.scene.markers
    points_km = np.reshape([marker.position_km for marker in markers], (-1, 3))
    if (row := nearest_point(sight, points_km, pixel, _MARKER_PX)) is None:
        return None
    marker = markers[row]
    text = f"{marker.name}\n{wording.moment(marker.mjd)}"
    return Hit(Pick(marker), text, marker.position_km, marker.mjd)


def part_at(sight: Sight, pixel: Array) -> Hit | None:
    """Anything but a marker. Small things come before what they lie on."""
    searches = _dots, _paths, _cloud_points, _solids
    return next((hit for search in searches for hit in search(sight, pixel)), None)


def zoom_anchor_km(sight: Sight, pixel: Array) -> Array:
    """The point to zoom about. A dot's own centre counts, or it would slip away as it grew."""
    dots_km = [at for body, at in sight.bodies_km.items() if sight.radius_px(body) <= 2 * _SNAP_PX]
    dots_km += [*sight.craft_km.values(), *(marker.position_km for marker in sight.scene.markers)]
    if (row := nearest_point(sight, np.reshape(dots_km, (-1, 3)), pixel, _SNAP_PX)) is not None:
        return dots_km[row]
    searches = _solids, _paths, _cloud_points
    hit = next((hit for search in searches for hit in search(sight, pixel)), None)
    if hit and isinstance(hit.pick.item, SceneBody):  # the view then turns about its middle
        hit = hit._replace(position_km=sight.bodies_km[hit.pick.item])
    depth_km = sight.camera.local_km(hit.position_km)[2] if hit else 0.0
    return sight.camera.point_km(pixel, sight.size, depth_km)


def _dots(sight: Sight, pixel: Array) -> Iterator[Hit]:
    for body, position_km in sight.bodies_km.items():
        within_px = sight.radius_px(body) + 2
        if (
            body not in sight.solids_km
            and nearest_point(sight, position_km[None], pixel, within_px) is not None
        ):
            yield Hit(Pick(body), body.name, position_km)


def _paths(sight: Sight, pixel: Array) -> Iterator[Hit]:
    found: list[tuple[float, Hit]] = []
    for path in sight.scene.paths if sight.whole_paths else ():
        motion = path.motion
        if path.weight in ("ghost", "none"):
            continue
        if sight.camera.span_km < _CLOSE_SHARE * motion.reach_km:
            dates, ends_km, solid = sight.stretches(path)
        else:
            dates, ends_km, solid = (
                lines.steps(motion.mjd),
                lines.steps(motion.position_km),
                path.solid_steps,
            )
        ends = sight.flat(ends_km) - pixel
        distances, shares = misses(ends[:, 0], ends[:, 1])
        distances[sight.hidden(ends_km.mean(axis=1))] = np.inf
        if len(distances) and distances[step := distances.argmin()] <= _LINE_PX:
            weights = np.array([1 - shares[step], shares[step]])
            mjd, doing = float(weights @ dates[step]), sight.scene.line_names[not solid[step]]
            text = f"{path.name}{': ' * bool(doing)}{doing}\n{wording.moment(mjd)}"
            found.append((distances[step], Hit(Pick(path), text, weights @ ends_km[step], mjd)))
    return (hit for _, hit in sorted(found, key=lambda each: each[0]))


def _cloud_points(sight: Sight, pixel: Array) -> Iterator[Hit]:
    """The last cloud is painted on top."""
    for cloud in reversed(sight.scene.clouds):
        points_km = cloud.at(sight.mjd)
        if (row := nearest_point(sight, points_km, pixel, _POINT_PX)) is not None:
            name = cloud.names[row] if len(cloud.names) else f"{cloud.name}: point {row + 1:,}"
            yield Hit(Pick(cloud, row), name, points_km[row])


def _solids(sight: Sight, pixel: Array) -> Iterator[Hit]:
    camera = sight.camera
    ray_km = camera.point_km(pixel, sight.size)
    for body in sorted(sight.solids_km, key=lambda body: -sight.solids_km[body] @ camera.axes[2]):
        position_km, radius_km = sight.solids_km[body], sight.radius_px(body) * sight.km_per_px
        offset_km = camera.axes @ (position_km - ray_km)
        if np.hypot(*offset_km[:2]) > radius_km:
            continue
        if body.surface is None:
            yield Hit(Pick(body), body.name, position_km)
            continue
        turn = body.attitude.at(sight.mjd) @ camera.axes.T * radius_km / body.radius_km
        if found := faces.face_on_axis(
            body.surface.vertices_km @ turn + offset_km, body.surface.faces
        ):
            row, depth_km = found
            text = f"{body.name}, face {row:,}{_face_value(body, row, sight.mjd)}"
            yield Hit(Pick(body, row), text, ray_km + depth_km * camera.axes[2])


def _face_value(body: SceneBody, row: int, mjd: float) -> str:
    colouring = body.surface.colouring if body.surface else None
    if not colouring or not np.isfinite(
        value := faces.values_at(colouring, mjd, np.array([row]))[0]
    ):
        return ""
    text = colouring.categories[int(value)][0] if colouring.categories else wording.number(value)
    return f"\n{colouring.title}: {text}"
