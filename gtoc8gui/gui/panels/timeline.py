"""The clock's controls, and the strips of time that go under them."""

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.scene import Scene
from gtoc8gui.gui.kit import icons, wording
from gtoc8gui.gui.kit.canvas import CENTRE, Brush, Canvas, nearest
from gtoc8gui.gui.kit.gestures import ARROWS, SHOW_ALL_KEY, ZOOM_KEYS, Drag, zoom_factor
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.ticks import calendar_ticks
from gtoc8gui.gui.kit.widgets import Choice, ElidedLabel, Entry, column, label, row, tool
from gtoc8gui.gui.state.clock import duration_text
from gtoc8gui.gui.state.session import Session

_SIDE_PX, _AXIS_PX, _TICK_PX = 24, 24, 90
_MOST_ZOOM = 250


class TimeCanvas(Canvas):
    """Dates from left to right, which zoom, pan and step alike in every study."""

    def __init__(self, session: Session, margins_px: tuple[int, int]) -> None:
        """The margins are to the left and the right of the dates."""
        super().__init__(session.preferences)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Timeline")
        self._step, self._clock, self._margins_px = session.step, session.clock, margins_px
        self._zoomed_mjd: tuple[float, float] | None = None
        self._followed_mjd = self._clock.mjd
        self._drag: Drag | None = None
        self._clock.changed.connect(self._follow_clock)

    @property
    def whole_mjd(self) -> tuple[float, float]:
        return self._clock.start_mjd, max(self._clock.end_mjd, self._clock.start_mjd + 1 / DAY_S)

    @property
    def span_mjd(self) -> tuple[float, float]:
        """The dates in view."""
        start_mjd, end_mjd = self.whole_mjd
        first_mjd, last_mjd = self._zoomed_mjd or self.whole_mjd
        days = min(last_mjd - first_mjd, end_mjd - start_mjd)
        first_mjd = max(min(first_mjd, end_mjd - days), start_mjd)
        return first_mjd, first_mjd + days

    @property
    def px_per_day(self) -> float:
        first_mjd, last_mjd = self.span_mjd
        return max(self.width() - sum(self._margins_px), 1) / (last_mjd - first_mjd)

    def x_at(self, mjd: float) -> float:
        return self._margins_px[0] + (mjd - self.span_mjd[0]) * self.px_per_day

    def mjd_at(self, x: float) -> float:
        return self.span_mjd[0] + (x - self._margins_px[0]) / self.px_per_day

    def show_all(self) -> None:
        self._zoomed_mjd = None
        self.invalidate()

    def pan(self, right_px: float) -> None:
        if self._zoomed_mjd:
            (first_mjd, last_mjd), days = self.span_mjd, right_px / self.px_per_day
            self._zoomed_mjd = first_mjd - days, last_mjd - days
            self.invalidate()

    def _zoom(self, factor: float, held_mjd: float) -> None:
        (first_mjd, last_mjd), (start_mjd, end_mjd) = self.span_mjd, self.whole_mjd
        zoom = (end_mjd - start_mjd) / (last_mjd - first_mjd)
        factor = min(factor, _MOST_ZOOM / zoom)
        first_mjd, last_mjd = (held_mjd + (mjd - held_mjd) / factor for mjd in self.span_mjd)
        self._zoomed_mjd = (first_mjd, last_mjd) if zoom * factor > 1.001 else None
        self.invalidate()

    def _follow_clock(self) -> None:
        """A clock that leaves the view takes the view with it."""
        mjd, (first_mjd, last_mjd) = self._clock.mjd, self.span_mjd
        if mjd != self._followed_mjd and not (self._drag or first_mjd <= mjd <= last_mjd):
            self.pan(((first_mjd + last_mjd) / 2 - mjd) * self.px_per_day)
        self._followed_mjd = mjd
        self.update()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._zoom(zoom_factor(event), self.mjd_at(event.position().x()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, (first_mjd, last_mjd) = event.key(), self.span_mjd
        if key in ZOOM_KEYS:
            self._zoom(2.0 ** ZOOM_KEYS[key], min(max(self._clock.mjd, first_mjd), last_mjd))
        elif key == SHOW_ALL_KEY:
            self.show_all()
        elif key in ARROWS and (right := ARROWS[key][0]):
            self._step(right)
        else:
            event.ignore()


class TimeStrip(TimeCanvas):
    """The scene's span with its markers. A click or a drag sets the clock."""

    def __init__(self, session: Session) -> None:
        super().__init__(session, (_SIDE_PX, _SIDE_PX))
        self.setMinimumSize(300, 76)
        self._document = session.document
        self._ends_mjd = self.whole_mjd
        session.document.shown_changed.connect(self._follow_mission)

    def _follow_mission(self) -> None:
        """The zoom stays while one end does, as when a date is moved by hand."""
        before, self._ends_mjd = self._ends_mjd, self.whole_mjd
        self.invalidate() if {*before} & {*self._ends_mjd} else self.show_all()

    @property
    def _scene(self) -> Scene | None:
        return self._document.shown.scene if self._document.shown else None

    @property
    def line_y(self) -> float:
        return self.height() - _AXIS_PX - 10

    def paint_backdrop(self, brush: Brush) -> None:
        if (scene := self._scene) is None:
            return
        theme, foot = self.theme, self.height() - _AXIS_PX
        for mjd, text in calendar_ticks(*self.span_mjd, self.width() / _TICK_PX):
            x = round(self.x_at(mjd)) + 0.5
            brush.line([(x, 6), (x, foot)], faded(theme.line, 0.7))
            if brush.width_of(text) / 2 < min(x, self.width() - x):
                brush.text(x, foot + 11, text, theme.muted, CENTRE)
        y, free_x = self.line_y, 0.0
        ends = [(self.x_at(mjd), y) for mjd in (scene.start_mjd, scene.end_mjd)]
        brush.line(ends, faded(theme.muted, 0.5), 3)
        for marker in sorted(scene.markers, key=lambda marker: marker.mjd):
            x, width = self.x_at(marker.mjd), brush.width_of(marker.name)
            if not 0 <= x <= self.width():
                continue
            brush.mark(marker.shape, (x, y), 6, theme.colour(marker.ink))
            if (left := min(max(x - width / 2, 4), self.width() - width - 6)) >= free_x:
                brush.text(left, y - 20, marker.name, theme.text)
                free_x = left + width + 10

    def paint_live(self, brush: Brush) -> None:
        if self._scene:
            x, foot = self.x_at(self._clock.mjd), self.height() - _AXIS_PX
            brush.line([(x, foot - 20), (x, foot + 2)], self.theme.accent, 2.5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click near a marker goes exactly to it."""
        self._drag, place = Drag(event), event.position()
        if self._drag.plain:
            markers = self._scene.markers if self._scene else ()
            places = np.array([(self.x_at(each.mjd), place.y()) for each in markers])
            hit = nearest(places.reshape(-1, 2), place, 6)
            self._clock.set(self.mjd_at(place.x()) if hit is None else markers[hit].mjd)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._drag and (step := self._drag.step(event)):
            if self._drag.plain:
                self._clock.set(self.mjd_at(event.position().x()))
            else:
                self.pan(step[0])

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._drag = None


class Timeline(QWidget):
    """The canvas, and `bar` with the controls of the clock."""

    def __init__(self, session: Session, canvas: QWidget, height_share: float = 0.0) -> None:
        """It starts at `height_share` of the window's height, or else as low as it can be."""
        super().__init__()
        self._session, clock, noun = session, session.clock, session.step_noun
        self.canvas, self.height_share = canvas, height_share
        self.previous = tool("", lambda: session.step(-1), f"Previous {noun} ([)")
        self.play = tool("", clock.toggle, "Play or pause (Space)")
        self.next = tool("", lambda: session.step(1), f"Next {noun} (])")
        self.speed = Choice(tip="Speed")
        self.speed.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.speed.on_pick(lambda speed: setattr(clock, "speed_days_s", speed))
        self.mjd = Entry("Type an MJD, or a date such as 2021-06-30, to go to it")
        self.mjd.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 11))
        self.mjd.returnPressed.connect(self._go_to_typed_date)
        self.calendar = ElidedLabel("muted")
        buttons = row(self.previous, self.play, self.next, spacing=0)
        self.bar = row(
            buttons, self.speed, label("MJD", "muted"), self.mjd, self.calendar, spacing=5
        )
        self.bar.setStretchFactor(self.calendar, 1)
        self.setLayout(column(self.canvas))
        clock.changed.connect(self._show_date)
        clock.speeds_changed.connect(self._offer_speeds)
        clock.playing_changed.connect(self._show_icons)
        session.preferences.theme_changed.connect(self._show_icons)
        self._offer_speeds()
        self._show_icons()

    def _offer_speeds(self) -> None:
        clock = self._session.clock
        self.speed.offer((f"{duration_text(speed)}/s", speed) for speed in clock.speeds_days_s)
        self.speed.show_value(clock.speed_days_s)

    def _show_icons(self) -> None:
        middle = icons.PAUSE if self._session.clock.playing else icons.PLAY
        outlines = {self.previous: icons.PREVIOUS, self.play: middle, self.next: icons.NEXT}
        for each, outline in outlines.items():
            each.setIcon(icons.icon(outline, self._session.preferences.theme))
            each.setIconSize(QSize(20, 20))

    def _show_date(self) -> None:
        clock = self._session.clock
        self.mjd.setText(f"{clock.mjd:.3f}")
        if clock.step_days * DAY_S <= 3600:
            self.calendar.show_text(wording.date(clock.mjd, "%Y-%m-%d %H:%M:%S"))
        else:
            layout = "%Y-%m-%d %H:%M" if clock.step_days <= 1 else "%Y-%m-%d"
            day = clock.mjd - clock.start_mjd
            self.calendar.show_text(f"{wording.date(clock.mjd, layout)} · day {day:.0f}")

    def _go_to_typed_date(self) -> None:
        mjd = wording.parse_mjd(self.mjd.text())
        self._session.clock.set(self._session.clock.mjd if mjd is None else mjd)
        self.canvas.setFocus()
