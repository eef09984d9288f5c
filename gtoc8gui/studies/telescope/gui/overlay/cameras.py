"""The telescope's cameras, which look to the triangle and to the Moon's nodes."""

import math
from dataclasses import replace

import numpy as np

from gtoc8gui.astro import elements, triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.space.overlay import Shot
from gtoc8gui.gui.space.viewpoint import OVERVIEW, TOP
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.stage import Stage
from gtoc8gui.studies.telescope.model.flight_facts import spiral_end_mjd
from gtoc8gui.studies.telescope.model.rules import Rules

_ASIDE_DEG = 40.0
"""A triangle seen this far from its normal shows both its face and the normal."""
_ROOM, _LEAST_SPAN_KM = 1.4, 5000.0
"""Around the spacecraft, for the arrows."""
_LEAST_TRIANGLE_KM, _SPIRAL_ELEVATION_DEG = 500.0, 55.0


def telescope_cameras(usual: dict[str, Shot], stage: Stage, clock: Clock) -> dict[str, Shot]:
    picture, whole = stage.picture, usual[OVERVIEW].start()
    node_deg = (picture.rules if picture else Rules()).moon_node_deg

    def corners_km() -> Array:
        return picture.positions_km(clock.mjd) if picture else np.zeros((1, 3))

    def overview() -> Camera:
        if stage.scored:
            best = max(stage.scored, key=lambda item: item.score_km)
            return _facing(whole, best.corners_km, aside=True)
        if picture and not picture.track:
            return replace(whole, azimuth_deg=node_deg - 110, elevation_deg=30.0)
        return whole

    moon_mjd = spiral_end_mjd(picture.trajectories) if picture else -math.inf
    observed_mjd = {item.mjd for item in stage.scored}

    def orbits_matter() -> bool:
        """On the spiral, or with no triangle to see; but an observation always has its own."""
        together = np.ptp(corners_km(), axis=0).max() < _LEAST_TRIANGLE_KM
        return clock.mjd not in observed_mjd and (clock.mjd < moon_mjd or bool(together))

    def start_following() -> Camera:
        if orbits_matter():
            return replace(whole, elevation_deg=_SPIRAL_ELEVATION_DEG)
        return _facing(whole, corners_km(), aside=True)

    def follow(camera: Camera, zoom: float) -> Camera:
        corners = corners_km()
        centre_km = corners.mean(axis=0)
        radius_km = float(np.linalg.norm(corners - centre_km, axis=1).max())
        if picture and orbits_matter():
            centre_km, radius_km = _around_orbits(picture, clock.mjd)
        span_km = max(_ROOM * radius_km, _LEAST_SPAN_KM) / zoom
        return replace(camera, centre_km=centre_km, span_km=span_km)

    def face(camera: Camera, zoom: float) -> Camera:
        return follow(_facing(camera, corners_km()), zoom)

    return {
        OVERVIEW: Shot(overview),
        TOP: usual[TOP],
        "Node line": Shot(lambda: replace(whole, azimuth_deg=node_deg, elevation_deg=0.0)),
        "Along the normal": Shot(lambda: whole, face, may_turn=False),
        "Follow the formation": Shot(start_following, follow),
    }


def _around_orbits(picture: Picture, mjd: float) -> tuple[Array, float]:
    """The centre and radius of a sphere that holds each spacecraft's present ellipse."""
    mu, centres_km, axes_km = picture.rules.earth_mu_km3_s2, [], []
    for trajectory in picture.trajectories:
        state = trajectory.states_at(mjd)[:6]
        axis_km = elements.semi_major_axis_km(state, mu)
        if not 0 < axis_km < picture.rules.max_range_km:
            return np.zeros(3), picture.rules.max_range_km / _ROOM
        centres_km.append(-axis_km * elements.eccentricity_vector(state, mu))
        axes_km.append(axis_km)
    centre_km = np.mean(centres_km, axis=0)
    return centre_km, float(max(np.linalg.norm(centres_km - centre_km, axis=1) + axes_km))


def _facing(camera: Camera, corners_km: Array, aside: bool = False) -> Camera:
    """Along whichever normal is nearer to the present view, or a little aside of it."""
    normal = triangle.normals(corners_km) if len(corners_km) == 3 else np.zeros(3)
    if not normal.any():
        return camera
    towards = normal * math.copysign(1, normal @ camera.axes[2])
    azimuth, elevation = map(float, angles_from_directions(towards))
    if aside and abs(elevation) < 45:
        azimuth, elevation = azimuth + _ASIDE_DEG, 20.0
    elif aside:
        elevation = elevation - math.copysign(_ASIDE_DEG, elevation)
    return replace(camera, azimuth_deg=azimuth, elevation_deg=elevation)
