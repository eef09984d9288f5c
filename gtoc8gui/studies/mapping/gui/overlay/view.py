"""The cameras' cones, the aim points to drag, and the selected facet."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import SceneBody
from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.space.overlay import Handle, Overlay, Pick, Shot
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.studies.mapping.gui.state.phrases import tag_text
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.geometry import Aim, geometry_of
from gtoc8gui.studies.mapping.scene import scene_axes

_SURFACE_RADII, _PASSES_REACHES = 1.25, 1.05
_CIRCLE = np.exp(1j * np.linspace(0, math.tau, 49))
_LEAST_CONE_PX = 4


class MappingOverlay(Overlay):
    def __init__(self, session: MappingSession) -> None:
        super().__init__(session)
        self._session = session
        session.passes_changed.connect(self.moving_changed)
        session.facet_changed.connect(self.moving_changed)

    def cameras(self, usual: dict[str, Shot]) -> dict[str, Shot]:
        if not (shown := self._session.shown) or self._session.about_planet:
            return usual
        scene = shown.close_up
        near_km, far_km = (
            _SURFACE_RADII * scene.bodies[0].radius_km,
            _PASSES_REACHES * scene.radius_km,
        )
        views = {
            "Day side": Camera(*scene.view_deg, near_km),
            "Aim points": Camera(-50.0, 35.0, far_km),
            "Night side": Camera(150.0, 20.0, near_km),
            "North": Camera(0.0, 90.0, near_km),
            "South": Camera(0.0, -90.0, near_km),
        }
        return {name: Shot(partial(views.__getitem__, name)) for name in views}

    def paint_moving(self, brush: Brush, sight: Sight) -> None:
        shown, moon = self._session.shown, sight.scene.bodies[-1]
        if not shown:
            return
        optics, moon_km = shown.mission.case.optics, moon.motion.at(sight.mjd)
        for path, craft_km in sight.craft_km.items():
            if math.dist(craft_km, moon_km) <= optics.reach_km:
                colour = brush.theme.colour(path.ink)
                _paint_cone(brush, sight, craft_km, moon_km, optics.half_field_deg, colour)
        if self._session.facet is not None and moon in sight.solids_km:
            _paint_facet(brush, sight, moon, self._session.facet)

    def describe(self, pick: Pick, usual: str) -> str:
        shown, facet = self._session.shown, facet_of(pick)
        return tag_text(shown, facet) if shown and facet is not None else usual

    def handles(self, sight: Sight) -> Sequence[Handle]:
        session, handles = self._session, []
        if not session.shown or session.about_planet:
            return ()
        case = session.shown.mission.case
        for craft in range(len(session.passes)):
            aim = session.aim_of(craft)
            axes = geometry_of(case).aim_plane(aim.time_s, aim.long_way)[1] @ scene_axes(case).T
            place_km = np.array([aim.right_km, aim.up_km]) @ axes[:2]
            text, drag = (
                f"Spacecraft {craft + 1}\nDrag to aim it",
                partial(self._drag, craft, aim, axes),
            )
            handles.append(Handle(text, place_km, drag, axes[2], craft))
        return handles

    def _drag(self, craft: int, aim: Aim, axes: Array, place_km: Array, gesture: object) -> None:
        right_km, up_km, _ = (axes @ place_km).tolist()
        self._session.aim(craft, aim._replace(right_km=right_km, up_km=up_km), gesture)


def facet_of(pick: Pick) -> int | None:
    return pick.row if isinstance(pick.item, SceneBody) else None


def _paint_cone(
    brush: Brush, sight: Sight, craft_km: Array, moon_km: Array, half_deg: float, colour: str
) -> None:
    """As far as the plane through the moon's centre."""
    radius_km = math.dist(craft_km, moon_km) * math.tan(math.radians(half_deg))
    if radius_km < _LEAST_CONE_PX * sight.km_per_px:
        return
    _, first, second = np.linalg.svd((moon_km - craft_km)[None])[2] * radius_km
    rim = sight.flat(moon_km + np.outer(_CIRCLE.real, first) + np.outer(_CIRCLE.imag, second))
    apex = sight.flat(craft_km)
    rays = (rim - apex) @ [1, 1j]
    angles = np.angle(rays * rays.mean().conjugate())
    if np.ptp(angles) < math.pi:  # or else it is seen from inside
        edges = np.array([rim[angles.argmin()], apex, rim[angles.argmax()]])
        brush.shape(edges, None, faded(colour, 0.1))
        brush.line(edges, faded(colour, 0.7))
    brush.line(rim, faded(colour, 0.7))


def _paint_facet(brush: Brush, sight: Sight, moon: SceneBody, facet: int) -> None:
    assert moon.surface is not None
    corners_km = moon.surface.vertices_km[moon.surface.faces[facet]] @ moon.attitude.at(sight.mjd)
    if np.cross(*(corners_km[1:] - corners_km[0])) @ sight.camera.axes[2] > 0:
        points = sight.flat(corners_km + sight.solids_km[moon])
        brush.shape(points, brush.theme.text, None)
        brush.selection(points.mean(axis=0), 8)
