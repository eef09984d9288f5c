"""The picture of the 3D view: the rendered world, the marks over it, and the mouse and keys."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QImage, QKeyEvent, QMouseEvent, QSinglePointEvent, QWheelEvent

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.scene import Scene, SceneBody
from gtoc8gui.gui.kit.canvas import CENTRE, PICK_RADIUS_PX, Brush, Canvas
from gtoc8gui.gui.kit.gestures import ARROWS, SHOW_ALL_KEY, ZOOM_KEYS, Drag, shifted, zoom_factor
from gtoc8gui.gui.space import legend, marks, picking
from gtoc8gui.gui.space.overlay import Handle, Hotspot, Overlay
from gtoc8gui.gui.space.sight import Sight
from gtoc8gui.gui.space.viewpoint import Viewpoint, following
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.gui.state.preferences import Preferences
from gtoc8gui.rendering.faces import coloured_count

if TYPE_CHECKING:
    from gtoc8gui.gui.space.world import World

_STILL_MS = 250
_KEY_PX, _KEY_ZOOM = 25, 1.25
_EDGE_ON = 0.05
"""A handle in a plane seen at a smaller sine would fly off, so it then only slides along it."""


@dataclass
class _Grip:
    """A handle on the move."""

    handle: Handle
    start: Array

    def move(self, sight: Sight, pixel: Array) -> None:
        right_km, down_km = (pixel - self.start) * sight.km_per_px
        right, up, back = sight.camera.axes
        shift_km = right_km * right - down_km * up
        if self.handle.normal is not None:
            normal = self.handle.normal / np.linalg.norm(self.handle.normal)
            along = back if abs(back @ normal) > _EDGE_ON else normal
            shift_km -= along * (shift_km @ normal) / (along @ normal)
        self.handle.drag(self.handle.position_km + shift_km, self)


def _pixel(event: QSinglePointEvent) -> Array:
    return np.array([event.position().x(), event.position().y()])


class SpaceCanvas(Canvas):
    picked = Signal(object)

    def __init__(self, preferences: Preferences, clock: Clock, viewpoint: Viewpoint) -> None:
        super().__init__(preferences)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._clock, self._viewpoint = clock, viewpoint
        self.world: World | None = None
        """Until it arrives, the marks are shown alone."""
        self.scene: Scene | None = None
        self.overlay = Overlay(self)
        self.switches: frozenset[str] = frozenset()
        self.placeholder = "No mission yet"
        self.busy: Callable[[], object] = lambda: False
        self._sight: Sight | None = None
        self._solids_drawn: object = None
        self._drag: Drag | None = None
        self._grip: _Grip | None = None
        self._hover: tuple[Array, str] | None = None
        self._unsettled = QTimer(self, singleShot=True, interval=_STILL_MS)
        self._unsettled.timeout.connect(self._come_to_rest)
        viewpoint.camera_changed.connect(self.redraw)
        clock.changed.connect(self._follow_clock)

    @property
    def extent(self) -> tuple[int, int]:
        return self.width(), self.height()

    @property
    def at_rest(self) -> bool:
        return not self._unsettled.isActive()

    @property
    def sight(self) -> Sight | None:
        """One object for as long as nothing changes, since it keeps what it has worked out."""
        if self.scene is None:
            return None
        parts = self.scene, self._viewpoint.camera, self.extent, self._clock.mjd, self.switches
        old = self._sight
        if old is None or parts != (old.scene, old.camera, old.size, old.mjd, old.switches):
            self._sight = Sight(*parts)
        return self._sight

    def show_world(self, world: "World") -> None:
        self.world = world
        self.redraw()

    def close_world(self) -> None:
        world, self.world = self.world, None
        if world:
            world.close()

    def redraw(self) -> None:
        self._unsettled.start()
        self.invalidate()

    def resizeEvent(self, event: object) -> None:
        self.redraw()

    def _come_to_rest(self) -> None:
        """Where the finer picture is slow, it waits for a drag and for a search to end."""
        if self.world and self.world.smooths_slowly and (self._drag or self.busy()):
            self._unsettled.start()
        else:
            self.invalidate()

    def _solids(self, sight: Sight) -> object:
        """All of the rendered world that the date can change."""
        return [
            (
                position_km.tobytes(),
                body.attitude.spin_rad_day * sight.mjd,
                coloured_count(body.surface.colouring if body.surface else None, sight.mjd),
            )
            for body, position_km in sight.solids_km.items()
        ]

    def _follow_clock(self) -> None:
        if self.isVisible() and (sight := self.sight) and self._solids(sight) == self._solids_drawn:
            self.update()
        else:
            self.redraw()

    def world_image(self) -> QImage | None:
        if self.world is None or (sight := self.sight) is None:
            return None
        return self.world.render(sight, self.theme, self.devicePixelRatioF(), self.at_rest)

    def paint_backdrop(self, brush: Brush) -> None:
        if (sight := self.sight) is None:
            middle = self.width() / 2, self.height() / 2
            brush.text(*middle, self.placeholder, self.theme.muted, CENTRE)
            return
        self._solids_drawn = self._solids(sight)
        if image := self.world_image():
            brush.painter.drawImage(0, 0, image)
            legend.paint_colours(brush, sight)
        self.overlay.paint_still(brush, sight)
        marks.paint_markers(brush, sight)
        legend.paint_legend(brush, sight)

    def paint_live(self, brush: Brush) -> None:
        if sight := self.sight:
            marks.paint_moving(brush, sight, self.overlay)
        if self._hover:
            brush.tag(*self._hover, self.theme.text, 14)

    def _handle_at(self, pixel: Array) -> Handle | None:
        if (sight := self.sight) is None or not (handles := self.overlay.handles(sight)):
            return None
        distances = [np.hypot(*(sight.flat(each.position_km) - pixel)) for each in handles]
        return handles[int(np.argmin(distances))] if min(distances) <= PICK_RADIUS_PX else None

    def _hotspot(self, pixel: Array) -> Hotspot | None:
        if (sight := self.sight) is None:
            return None
        hit = picking.marker_at(sight, pixel)
        if hit is None and (own := self.overlay.hotspot(sight, pixel)):
            return own
        if hit := hit or picking.part_at(sight, pixel):
            return Hotspot(self.overlay.describe(hit.pick, hit.text), partial(self._take, hit))
        return None

    def _take(self, hit: picking.Hit) -> None:
        if hit.mjd is not None:
            self._clock.set(hit.mjd)
        self.picked.emit(hit.pick)

    def _hover_over(self, pixel: Array) -> None:
        shapes, handle = Qt.CursorShape, self._handle_at(pixel)
        under = handle or self._hotspot(pixel)
        self._hover = (pixel, under.text) if under else None
        pointer = shapes.PointingHandCursor if under else shapes.ArrowCursor
        self.setCursor(shapes.OpenHandCursor if handle else pointer)
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.setFocus(Qt.FocusReason.MouseFocusReason)
        self._let_go(put_back=True)
        self._drag, self._hover = Drag(event), None
        if self._drag.plain and (handle := self._handle_at(_pixel(event))):
            self._grip = _Grip(handle, _pixel(event))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag is None:
            self._hover_over(_pixel(event))
        elif step := self._drag.step(event):
            if self._grip and (sight := self.sight):
                self._grip.move(sight, _pixel(event))
                self.update()
            elif self._drag.plain:
                self._viewpoint.turn(*step)
            else:
                self._viewpoint.pan(*step, self.extent)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        clicked = self._drag and self._drag.plain and not self._drag.moved
        self._let_go()
        if clicked and (hotspot := self._hotspot(_pixel(event))):
            hotspot.click()

    def _let_go(self, put_back: bool = False) -> None:
        grip, drag, self._grip, self._drag = self._grip, self._drag, None, None
        if put_back and grip and drag and drag.moved:
            grip.handle.drag(grip.handle.position_km, grip)
            self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """On a body, it goes there."""
        sight = self.sight
        item = hit.pick.item if sight and (hit := picking.part_at(sight, _pixel(event))) else None
        name = following(item.name) if isinstance(item, SceneBody) else ""
        if name in self._viewpoint.cameras and name != self._viewpoint.mode:
            self._viewpoint.choose(name)
        else:
            self.mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._hover = None
        if sight := self.sight:
            self._viewpoint.zoom(zoom_factor(event), picking.zoom_anchor_km(sight, _pixel(event)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape and self._grip:
            self._let_go(put_back=True)
        elif key in ARROWS:
            right_px, down_px = (_KEY_PX * step for step in ARROWS[key])
            if shifted(event):
                self._viewpoint.pan(right_px, down_px, self.extent)
            else:
                self._viewpoint.turn(right_px, down_px)
        elif key == SHOW_ALL_KEY:
            self._viewpoint.choose(next(iter(self._viewpoint.cameras)))
        elif key in ZOOM_KEYS:
            self._viewpoint.zoom(_KEY_ZOOM ** ZOOM_KEYS[key])
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: object) -> None:
        self._hover = None
        self.update()
