"""The whole surface by longitude and latitude, filling in as the clock runs."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QPainter

from gtoc8gui.astro.jit import Array
from gtoc8gui.astro.rays import NO_HIT
from gtoc8gui.astro.sky import angles_from_directions
from gtoc8gui.gui.kit.canvas import CENTRE, RIGHT, Brush, Canvas
from gtoc8gui.gui.kit.gestures import ARROWS
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.widgets import ElidedLabel, row
from gtoc8gui.studies.mapping.gui.state.phrases import tag_text
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.pictures import facet_place_deg
from gtoc8gui.studies.mapping.scene import map_image

_MARGINS_PX = 42, 6, 16, 22
"""Left, top, right and bottom."""
_STEP_DEG = 3.0


class FlatMapView(Canvas):
    def __init__(self, session: MappingSession) -> None:
        super().__init__(session.preferences)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Map of the moon")
        self._session = session
        self._frames_taken = 0
        self._pointer: QPointF | None = None
        self._place_deg = np.zeros(2)
        self.so_far = ElidedLabel("muted")
        self.bar = row(self.so_far)
        session.scene_changed.connect(self._show_anew)
        session.facet_changed.connect(self.update)
        session.clock.changed.connect(self._follow_clock)

    def _show_anew(self) -> None:
        self._frames_taken = -1
        self._follow_clock()

    def _follow_clock(self) -> None:
        shown, mjd = self._session.shown, self._session.clock.mjd
        taken = int(np.searchsorted(shown.frame_mjd, mjd, "right")) if shown else 0
        if taken != self._frames_taken:
            self._frames_taken = taken
            self.so_far.show_text(f"{shown.percents[taken]:.1f}% mapped so far" if shown else "")
            self.invalidate()
        self.update()

    @property
    def area(self) -> QRectF:
        left, top, right, bottom = _MARGINS_PX
        room = QRectF(self.rect()).adjusted(left, top, -right, -bottom)
        height = max(min(room.height(), room.width() / 2), 1)
        return QRectF(
            room.center().x() - height, room.center().y() - height / 2, 2 * height, height
        )

    def to_px(self, east_deg: float, north_deg: float) -> Array:
        scale = self.area.height() / 180
        return np.array(self.area.center().toTuple()) + np.array([east_deg, -north_deg]) * scale

    def _degrees_at(self, point: QPointF) -> Array:
        return np.array((point - self.area.center()).toTuple()) * [180, -180] / self.area.height()

    def _facet_at(self, place_deg: Array) -> int | None:
        if not (shown := self._session.shown) or (np.abs(place_deg) >= (180, 90)).any():
            return None
        per_deg = len(shown.flat.places) / 180
        pixel = int((90 - place_deg[1]) * per_deg), int((place_deg[0] + 180) * per_deg)
        facet = int(shown.flat.facets[shown.flat.places[pixel]])
        return None if facet == NO_HIT else facet

    def paint_backdrop(self, brush: Brush) -> None:
        shown, moon, theme, area = self._session.shown, self._session.moon, self.theme, self.area
        if not (shown and moon):
            return
        rgb = map_image(shown.flat, moon, theme, self._session.clock.mjd)
        height, width, _ = rgb.shape
        brush.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        brush.painter.drawImage(
            area, QImage(rgb.data, width, height, 3 * width, QImage.Format.Format_RGB888)
        )
        for east in range(-180, 181, 90):
            brush.line([self.to_px(east, 90), self.to_px(east, -90)], faded(theme.canvas, 0.3))
            name = f"{abs(east)}°{'EW'[east < 0] if east % 180 else ''}"
            brush.text(self.to_px(east, 0)[0], area.bottom() + 11, name, theme.muted, CENTRE)
        for north in (-60, -30, 0, 30, 60):
            brush.line([self.to_px(-180, north), self.to_px(180, north)], faded(theme.canvas, 0.3))
            name = f"{abs(north)}°{'NS'[north < 0] if north else ''}"
            brush.text(area.left() - 4, self.to_px(0, north)[1], name, theme.muted, RIGHT)

    def paint_live(self, brush: Brush) -> None:
        session, theme = self._session, self.theme
        if not (shown := session.shown):
            return
        scene, mjd = shown.close_up, session.clock.mjd
        axes = scene.bodies[0].attitude.at(mjd)

        def mark(direction: Array, radius: float, colour: str, text: str = "") -> Array:
            east_deg, north_deg = angles_from_directions(axes @ direction)
            point = self.to_px(float((east_deg + 180) % 360 - 180), float(north_deg))
            brush.badge(point, radius, colour, text)
            brush.reserve(point, radius)
            return point

        for path in scene.paths:
            if path.motion.mjd[0] <= mjd <= path.motion.mjd[-1]:
                mark(path.motion.at(mjd), 7, theme.colour(path.ink), path.craft or "")
        assert scene.sun_direction is not None
        brush.tag(mark(scene.sun_direction, 4, theme.warning), "Sun overhead", theme.text)
        if session.facet is not None:
            point = self.to_px(*facet_place_deg(shown.mission.case.shape, session.facet))
            brush.selection(point, 6)
        if self._pointer and (facet := self._facet_at(self._degrees_at(self._pointer))) is not None:
            brush.tag(
                (self._pointer.x(), self._pointer.y()), tag_text(shown, facet), theme.text, 14
            )

    def _inspect(self, place_deg: Array) -> None:
        if (facet := self._facet_at(place_deg)) is not None:
            self._place_deg = place_deg
            self._session.inspect(facet)
            self.setFocus()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pointer = event.position()
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._inspect(self._degrees_at(event.position()))

    def leaveEvent(self, event: object) -> None:
        self._pointer = None
        self.update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ARROWS:
            step_deg = _STEP_DEG * np.array(ARROWS[event.key()]) * (1, -1)
            east_deg, north_deg = self._place_deg + step_deg
            self._inspect(np.array([(east_deg + 179.9) % 360 - 179.9, north_deg]))
        else:
            super().keyPressEvent(event)
