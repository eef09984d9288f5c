"""The picture of the 3D view: VTK's world, the instruments over it, and the mouse."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QImage, QMouseEvent, QWheelEvent

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.canvas import CENTRE, Brush, Canvas, nearest
from gtoc8gui.gui.kit.gestures import Drag, zoom_factor
from gtoc8gui.gui.space.instruments import EARTH_MIN_PX, Instruments
from gtoc8gui.gui.space.viewpoint import Viewpoint
from gtoc8gui.gui.state.session import Session

if TYPE_CHECKING:
    from gtoc8gui.gui.space.world import World

_STILL_MS = 250

_Target = tuple[str, Callable[[], None]]
"""What is under the mouse, and what a click on it does."""


class SpaceCanvas(Canvas):
    def __init__(self, session: Session, viewpoint: Viewpoint) -> None:
        super().__init__(session.preferences)
        self._session, self._viewpoint = session, viewpoint
        self.world: World | None = None
        """Until it arrives, the instruments are shown alone."""
        self._drag: Drag | None = None
        self._hover: tuple[QPointF, str] | None = None
        self._unsettled = QTimer(self, singleShot=True, interval=_STILL_MS)
        self._unsettled.timeout.connect(self._smooth)
        for signal in (session.stage.changed, viewpoint.camera_changed, viewpoint.layers_changed):
            signal.connect(self._redraw)
        session.loading.busy_changed.connect(self._show_loading)
        session.clock.changed.connect(self.update)
        session.selection.changed.connect(self.update)

    @property
    def extent(self) -> tuple[int, int]:
        return self.width(), self.height()

    def show_world(self, world: "World") -> None:
        self.world = world
        self._redraw()

    def close_world(self) -> None:
        world, self.world = self.world, None
        if world:
            world.close()

    def resizeEvent(self, event: object) -> None:
        self._redraw()

    def _show_loading(self) -> None:
        if self._session.stage.picture is None:
            self.invalidate()

    def _redraw(self) -> None:
        self._unsettled.start()
        self.invalidate()

    def _smooth(self) -> None:
        """It waits for a still view and, where it is slow, for the search to end."""
        if self.world and self.world.smooths_slowly and self._session.runs.running:
            self._unsettled.start()
        else:
            self.invalidate()

    def world_image(self) -> QImage | None:
        world, picture, camera = self.world, self._session.stage.picture, self._viewpoint.camera
        if world is None or picture is None:
            return None
        least_km = EARTH_MIN_PX * camera.km_per_px(self.extent)
        world.show_picture(picture, not self._viewpoint.trails_only)
        world.show_theme(self.theme, self._path_strength())
        world.look(camera, self.extent, max(picture.rules.earth_radius_km, least_km))
        return world.render(self.extent, self.devicePixelRatioF(), not self._unsettled.isActive())

    def _path_strength(self) -> float:
        """Close up, a mission's many turns would drown a small triangle, so they fade."""
        mission = self._session.stage.mission
        if mission is None:
            return 0.9
        return min(0.1 + 0.5 * self._viewpoint.camera.span_km / mission.rules.max_range_km, 0.36)

    def _instruments(self, brush: Brush) -> Instruments | None:
        picture = self._session.stage.picture
        camera = self._viewpoint.camera
        return Instruments(brush, self._session, picture, camera) if picture else None

    def paint_backdrop(self, brush: Brush) -> None:
        if image := self.world_image():
            brush.painter.drawImage(0, 0, image)
        if instruments := self._instruments(brush):
            instruments.paint_still(not self._viewpoint.trails_only)
        else:
            text = "Opening the mission…" if self._session.loading.busy else "No mission yet"
            brush.text(self.width() / 2, self.height() / 2, text, self.theme.muted, CENTRE)

    def paint_live(self, brush: Brush) -> None:
        if instruments := self._instruments(brush):
            instruments.paint_moving(self._viewpoint.past_triangles)
        if self._hover:
            place, text = self._hover
            brush.tag((place.x(), place.y()), text, self.theme.text, 14)

    def _target(self, place: QPointF) -> _Target | None:
        """Markers come before the lines that they lie on."""
        session, picture = self._session, self._session.stage.picture
        if picture is None:
            return None
        flat = partial(self._viewpoint.camera.project, size=self.extent)
        for number, path in enumerate(picture.paths, 1):
            if (hit := nearest(flat(path.flybys_km), place, 7)) is not None:
                return self._date_target(f"Flyby of spacecraft {number}", path.flybys_mjd[hit])
        if (index := self._observation_at(place)) is not None:
            item = session.stage.scored[index]
            text = f"Observation {index + 1}: source {item.source_id}, P = {item.factor}"
            pick = partial(session.selection.pick_observation, index)
            return f"{text}\n{wording.moment(item.mjd)}", pick
        for number, path in enumerate(() if self._viewpoint.trails_only else picture.paths, 1):
            if (hit := nearest(flat(path.position_km), place, 6)) is not None:
                doing = "thrusting" if path.thrusting[hit] else "coasting"
                return self._date_target(f"Spacecraft {number}, {doing}", path.mjd[hit])
        return None

    def _date_target(self, text: str, mjd: float) -> _Target:
        return f"{text}\n{wording.moment(mjd)}", partial(self._session.clock.set, float(mjd))

    def _observation_at(self, place: QPointF) -> int | None:
        """By a corner's dot, or by a side of a past triangle where those are shown."""
        scored, viewpoint = self._session.stage.scored, self._viewpoint
        corners_km = np.array([item.corners_km for item in scored]).reshape(-1, 3, 3)
        corners = viewpoint.camera.project(corners_km, self.extent)
        hit = None if viewpoint.trails_only else nearest(corners.reshape(-1, 2), place, 6)
        if hit is None and viewpoint.past_triangles:
            past = corners[: sum(item.mjd <= self._session.clock.mjd for item in scored)]
            starts, sides = past.reshape(-1, 2), (np.roll(past, 1, axis=1) - past).reshape(-1, 2)
            along = np.sum(((place.x(), place.y()) - starts) * sides, axis=1)
            share = np.clip(along / np.maximum(np.sum(sides**2, axis=1), 1e-9), 0, 1)
            hit = nearest(starts + share[:, None] * sides, place, 4)
        return None if hit is None else hit // 3

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag, self._hover = Drag(event), None

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            target = self._target(event.position())
            self._hover = (event.position(), target[0]) if target else None
            shapes = Qt.CursorShape
            self.setCursor(shapes.PointingHandCursor if target else shapes.ArrowCursor)
            self.update()
        elif step := self._drag.step(event):
            if self._drag.plain:
                self._viewpoint.turn(*step)
            else:
                self._viewpoint.pan(*step, self.extent)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if drag and drag.plain and not drag.moved and (target := self._target(event.position())):
            target[1]()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._hover = None
        self._viewpoint.zoom(zoom_factor(event))

    def leaveEvent(self, event: object) -> None:
        self._hover = None
        self.update()
