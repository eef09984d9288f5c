"""The strip of time, on which a launch, flyby or arrival can be moved to another date."""

import math

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent

from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.gui.kit.gestures import ARROWS, Drag, shifted
from gtoc8gui.gui.panels.timeline import TimeStrip
from gtoc8gui.studies.transfer.gui.state.moving import DateMove
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.model.summary import event_title

TIMELINE_HELP = (
    "Dates: drag a launch, flyby or arrival along the timeline. Left and Right choose one, "
    "and with Shift they move it by a day."
)
_GRIP_PX, _RING_PX = 7, 10
_SHORTEST_LEG_SHARE = 0.05
"""Of its duration before the move, so that a visit never passes its neighbour."""


class RouteStrip(TimeStrip):
    def __init__(self, session: TransferSession) -> None:
        super().__init__(session)
        self.setToolTip(TIMELINE_HELP)
        self._session = session
        self.visit: int | None = None
        self._move: DateMove | None = None
        self._start_mjd, self._days_per_px = 0.0, 0.0
        self._room_mjd = -math.inf, math.inf

    def _visit_at(self, x: float) -> int | None:
        gaps_px = [abs(self.x_at(event.mjd) - x) for event in self._session.visits]
        return gaps_px.index(min(gaps_px)) if gaps_px and min(gaps_px) <= _GRIP_PX else None

    def _choose(self, visit: int | None) -> None:
        self.visit, self._move = visit, None
        if visit is not None:
            self._clock.stop_at(self._session.visits[visit].mjd)
        self.update()

    def _shift(self, days: float, from_start: bool) -> None:
        visits, mission, visit = self._session.visits, self._document.mission, self.visit
        if not mission or visit is None or visit >= len(visits):
            return
        if not (self._move and self._move.is_on_show):
            self._move = DateMove(self._session, mission, f"Move: {event_title(visits[visit])}")
            before, now, after = (-math.inf, *(x.mjd for x in visits), math.inf)[visit : visit + 3]
            room = 1 - _SHORTEST_LEG_SHARE
            self._start_mjd = now
            self._room_mjd = now - room * (now - before), now + room * (after - now)
        mjd = self._start_mjd if from_start else self._move.dates_mjd.get(visit, self._start_mjd)
        self._move.to({visit: min(max(mjd + days, self._room_mjd[0]), self._room_mjd[1])})

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._choose(self._visit_at(event.position().x()) if Drag(event).plain else None)
        if self.visit is None:
            super().mousePressEvent(event)
        else:
            # The scale is kept, as the strip's own changes when an end of the route moves.
            self._drag, self._days_per_px = Drag(event), 1 / self.px_per_day

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        x = event.position().x()
        if self._drag is None or self.visit is None:
            over, shapes = self._visit_at(x) is not None, Qt.CursorShape
            self.setCursor(shapes.SizeHorCursor if over else shapes.ArrowCursor)
            super().mouseMoveEvent(event)
        elif self._drag.step(event):
            self._shift((x - self._drag.start.x()) * self._days_per_px, from_start=True)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = self._move = None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        right, count = ARROWS.get(event.key(), (0, 0))[0], len(self._session.visits)
        if not (right and count):
            super().keyPressEvent(event)
        elif shifted(event):
            self._shift(right, from_start=False)
        else:
            self._choose(0 if self.visit is None else (self.visit + right) % count)

    def paint_live(self, brush: Brush) -> None:
        super().paint_live(brush)
        if self.visit is not None and self.visit < len(visits := self._session.visits):
            brush.ring(
                (self.x_at(visits[self.visit].mjd), self.line_y), _RING_PX, self.theme.accent
            )
