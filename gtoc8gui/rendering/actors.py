"""The actors of a scene. They are made once, and then only refilled, recoloured or moved."""

from dataclasses import dataclass

import numpy as np
import pyvista as pv

from gtoc8gui.astro.jit import Array, Indices
from gtoc8gui.core.palette import Palette
from gtoc8gui.core.scene import SceneBody, Surface
from gtoc8gui.rendering import faces, meshes
from gtoc8gui.rendering.lines import Pen

_STAND_IN_FACES = 30_000
"""Software rendering draws this many in a frame's time."""
_AMBIENT, _DIFFUSE = 0.4, 0.7
"""The night side is dim, but its colours can still be read."""


def _add_actor(plotter: pv.Plotter, mesh: pv.PolyData, name: str | None) -> pv.Actor:
    actor = pv.Actor(pv.DataSetMapper(mesh))
    actor.mapper.scalar_visibility = False
    plotter.renderer.add_actor(actor, name=name, render=False, remove_existing_actor=False)
    return actor


class LineActor:
    def __init__(self, plotter: pv.Plotter, segments: Array, name: str | None = None) -> None:
        self.actor = _add_actor(plotter, meshes.segment_mesh(segments), name)
        self.actor.prop.lighting = False
        self._look: object = None

    def fill(self, segments: Array, origin_km: Array) -> None:
        """`segments` are measured from `origin_km`, since OpenGL holds them in single precision."""
        self.actor.mapper.dataset = meshes.segment_mesh(segments)
        self.actor.position = origin_km

    def use(self, pen: Pen, palette: Palette, share_in_view: float = 1.0, scale: float = 1) -> None:
        """It fades towards the canvas, because translucent lines would have to be sorted."""
        look = palette.rgb(pen.ink, pen.strength(share_in_view)), pen.width_px * scale
        if look != self._look:
            self.actor.prop.color, self.actor.prop.line_width = self._look = look


@dataclass
class _Skin:
    """One level of detail of a body."""

    actor: pv.Actor
    mesh: pv.PolyData
    rows: Indices | None = None
    """Its faces' rows in the body's surface."""
    look: object = None


class BodyActor:
    """A globe or a surface. One with many faces has a stand-in, for while the view moves."""

    def __init__(self, plotter: pv.Plotter, body: SceneBody, name: str | None = None) -> None:
        self._plotter, self._body, self._name = plotter, body, name
        self._skins: dict[bool, _Skin] = {}

    def fits(self, body: SceneBody) -> bool:
        """Whether it has this body's shape, whatever its colours."""
        mine, other = self._body.surface, body.surface
        if mine is None or other is None or mine is other:
            return mine is other and body.look == self._body.look
        pairs = (mine.vertices_km, other.vertices_km), (mine.faces, other.faces)
        return all(a is b or np.array_equal(a, b) for a, b in pairs)

    def show(
        self,
        body: SceneBody,
        palette: Palette,
        mjd: float,
        position_km: Array,
        radius_km: float,
        stand_in: bool = False,
    ) -> None:
        self._body, surface = body, body.surface
        stand_in = stand_in and surface is not None and len(surface.faces) > 2 * _STAND_IN_FACES
        if stand_in not in self._skins:
            self._skins[stand_in] = self._surface(surface, stand_in) if surface else self._globe()
        skin, colouring = self._skins[stand_in], surface.colouring if surface else None
        look = body.ink, palette, colouring, faces.coloured_count(colouring, mjd)
        if look != skin.look:
            skin.look = look
            self._colour(skin, palette, mjd)
        placing = np.eye(4)
        placing[:3, :3] = body.attitude.at(mjd).T * radius_km / (body.radius_km if surface else 1)
        placing[:3, 3] = position_km
        skin.actor.user_matrix = placing
        for each in self._skins.values():
            each.actor.visibility = each is skin

    def hide(self) -> None:
        for skin in self._skins.values():
            skin.actor.visibility = False

    def remove(self) -> None:
        for skin in self._skins.values():
            self._plotter.renderer.remove_actor(skin.actor, render=False)

    def _add(self, mesh: pv.PolyData) -> pv.Actor:
        actor = _add_actor(self._plotter, mesh, self._name)
        actor.prop.lighting = self._body.look != "star"
        actor.prop.ambient, actor.prop.diffuse = (
            (_AMBIENT, _DIFFUSE) if actor.prop.lighting else (0, 1)
        )
        return actor

    def _globe(self) -> _Skin:
        actor = self._add(mesh := meshes.globe())
        actor.prop.interpolation = "gouraud"
        if self._body.look == "earth":
            texture = pv.Texture(meshes.earth_map())
            texture.mipmap = texture.interpolate = True
            actor.texture = texture
        return _Skin(actor, mesh)

    def _surface(self, surface: Surface, stand_in: bool) -> _Skin:
        rows = np.arange(len(surface.faces))
        if stand_in:
            surface, rows = faces.coarsened(surface, _STAND_IN_FACES)
        actor = self._add(mesh := meshes.surface_mesh(surface))
        actor.mapper.scalar_visibility = True
        actor.mapper.scalar_map_mode, actor.mapper.color_mode = "cell", "direct"
        return _Skin(actor, mesh, rows)

    def _colour(self, skin: _Skin, palette: Palette, mjd: float) -> None:
        if skin.rows is not None:
            colours = faces.face_colours(self._body, palette, mjd, skin.rows)
            skin.mesh.cell_data.set_scalars(colours, "colour")  # type: ignore[arg-type]
        else:
            mapped = self._body.look == "earth"
            skin.actor.prop.color = "white" if mapped else palette.rgb(self._body.ink)


class Sunlight:
    """The one light of a plotter that was made with none."""

    def __init__(self, plotter: pv.Plotter) -> None:
        self._light = pv.Light(light_type="headlight")
        plotter.add_light(self._light)

    def shine_from(self, direction: Array | None) -> None:
        """Without a direction, from the viewer."""
        if direction is None:
            self._light.set_headlight()
        else:
            self._light.set_scene_light()
            self._light.focal_point = (0, 0, 0)
            self._light.position = direction / np.linalg.norm(direction)
