"""The 3D view with the telescope's overlay, showing whatever is on the stage."""

from functools import partial

import numpy as np

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import Marker
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.gui.space.overlay import Handle, Hotspot, Overlay, Pick, Shot, Switch
from gtoc8gui.gui.space.picking import nearest_point
from gtoc8gui.gui.space.sight import Sight, misses
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.studies.telescope.gui.overlay.cameras import telescope_cameras
from gtoc8gui.studies.telescope.gui.overlay.filters import Filters
from gtoc8gui.studies.telescope.gui.overlay.ghost import paint_ghost_paths, paint_ghost_triangle
from gtoc8gui.studies.telescope.gui.overlay.instruments import Instruments
from gtoc8gui.studies.telescope.gui.overlay.orbit_handles import OrbitHandles
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.flight_facts import flybys_of

_PAST = Switch("Past triangles", "Show every triangle so far", "P")
_CORNER_PX, _SIDE_PX = 6.0, 4.0


class TelescopeOverlay(Overlay):
    switches = (_PAST,)

    def __init__(self, view: SpaceView, session: TelescopeSession) -> None:
        super().__init__(view)
        self._view, self._session, self._stage = view, session, session.stage
        self._subject: object = None
        self._orbits = OrbitHandles(session)
        session.sandbox.craft_changed.connect(self.moving_changed)
        self.filters = Filters(self, session)
        self.filters.changed.connect(self._show_scene)
        view.add_control(self.filters.bar)
        session.stage.changed.connect(self._show_stage)
        session.selection.changed.connect(self.moving_changed)

    def _show_stage(self) -> None:
        """A new mission is framed anew, but not a sketch or a preview each time that it changes."""
        picture, viewpoint = self._stage.picture, self._view.viewpoint
        if self._stage.preview:
            self._view.canvas.let_others_go_first()
        self.filters.restage()
        self._show_scene()
        subject = picture and (picture.scene.caption or self._stage.mission)
        if subject != self._subject and viewpoint.mode:
            viewpoint.choose(viewpoint.mode)
        self._subject = subject

    def _show_scene(self) -> None:
        picture = self._stage.picture
        self._view.show_scene(self.filters.scene(picture) if picture else None)

    def cameras(self, usual: dict[str, Shot]) -> dict[str, Shot]:
        return telescope_cameras(usual, self._stage, self._session.clock)

    def paint_still(self, brush: Brush, sight: Sight) -> None:
        if comparison := self._stage.comparison:
            paint_ghost_paths(brush, sight, comparison, self.filters)
        if picture := self._stage.picture:
            Instruments(brush, sight, self._stage, picture).paint_still(self._dots_km())

    def paint_moving(self, brush: Brush, sight: Sight) -> None:
        self._orbits.paint(brush, sight)
        if comparison := self._stage.comparison:
            paint_ghost_triangle(brush, sight, comparison)
        if picture := self._stage.picture:
            instruments = Instruments(brush, sight, self._stage, picture)
            instruments.paint_moving(_PAST.text in sight.switches, self._session.selection)

    def handles(self, sight: Sight) -> list[Handle]:
        return self._orbits.handles(sight)

    def _dots_km(self) -> dict[int, Array]:
        """By observation, those of its corners that the filters leave."""
        craft = self.filters.shown_craft
        return {
            index: item.corners_km[craft]
            for index, item in enumerate(self._stage.scored)
            if self.filters.covers(item.mjd)
        }

    def describe(self, pick: Pick, usual: str) -> str:
        marker, picture = pick.item, self._stage.picture
        if not (isinstance(marker, Marker) and picture):
            return usual
        flybys = flybys_of(picture.trajectories[int(marker.ink)])
        flyby = min(flybys, key=lambda each: abs(each.mjd - marker.mjd))
        return (
            f"{usual}\nv-infinity {1e3 * flyby.v_infinity_km_s:.1f} m/s\n"
            f"Turn {flyby.turn_deg:.1f}° of at most {flyby.max_turn_deg:.1f}°\n"
            f"Altitude {wording.km(flyby.altitude_km)}"
        )

    def hotspot(self, sight: Sight, pixel: Array) -> Hotspot | None:
        if (index := self._observation_at(sight, pixel)) is None:
            return None
        item = self._stage.scored[index]
        text = f"Observation {index + 1}: source {item.source_id}, P = {item.factor}"
        pick = partial(self._session.selection.pick_on_stage, index)
        return Hotspot(f"{text}\n{wording.moment(item.mjd)}", pick)

    def _observation_at(self, sight: Sight, pixel: Array) -> int | None:
        """By a corner's dot, or by a side of a past triangle where those are shown."""
        dots_km = self._dots_km() if sight.whole_paths else {}
        points_km = np.reshape(list(dots_km.values()), (-1, 3))
        if (hit := nearest_point(sight, points_km, pixel, _CORNER_PX)) is not None:
            return list(dots_km)[hit // len(self.filters.shown_craft)]
        scored = self._stage.scored
        corners_km = np.array([item.corners_km for item in scored]).reshape(-1, 3, 3)
        if _PAST.text in sight.switches:
            past = sight.flat(corners_km[: sum(item.mjd <= sight.mjd for item in scored)]) - pixel
            distances = misses(past.reshape(-1, 2), np.roll(past, 1, axis=1).reshape(-1, 2))[0]
            hit = int(distances.argmin()) if (distances <= _SIDE_PX).any() else None
        return None if hit is None else hit // 3
