"""The clock's controls, and a plain strip of time to go under them."""

import math

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.round_steps import round_step
from gtoc8gui.core.scene import Scene
from gtoc8gui.gui.kit import icons, wording
from gtoc8gui.gui.kit.canvas import CENTRE, Brush, Canvas, nearest
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.kit.widgets import Choice, ElidedLabel, Entry, column, label, row, tool
from gtoc8gui.gui.state.clock import duration_text
from gtoc8gui.gui.state.session import Session

_SIDE_PX, _AXIS_PX, _TICK_PX = 24, 24, 110
_ROUND_STEPS_S = (1, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200)


def _ticks(first_mjd: float, last_mjd: float, least_days: float) -> list[tuple[float, str]]:
    """Round dates, or round times of day, at least `least_days` apart."""
    steps_days = (step_s / DAY_S for step_s in _ROUND_STEPS_S if step_s / DAY_S >= least_days)
    step = next(steps_days, round_step(least_days))
    layout = "%Y-%m-%d" if step >= 1 else "%H:%M" if step * DAY_S > 45 else "%H:%M:%S"
    dates = step * np.arange(math.ceil(first_mjd / step), math.floor(last_mjd / step) + 1)
    return [(mjd, wording.date(mjd + 0.1 / DAY_S, layout)) for mjd in dates.tolist()]


class TimeStrip(Canvas):
    """The scene's span with its markers. A click or a drag sets the clock."""

    def __init__(self, session: Session) -> None:
        super().__init__(session.preferences)
        self.setMinimumSize(300, 76)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._document, self._clock = session.document, session.clock
        session.document.shown_changed.connect(self.invalidate)
        session.clock.changed.connect(self.update)

    @property
    def _scene(self) -> Scene | None:
        return self._document.shown.scene if self._document.shown else None

    @property
    def _px_per_day(self) -> float:
        days = max(self._clock.end_mjd - self._clock.start_mjd, 1 / DAY_S)
        return (self.width() - 2 * _SIDE_PX) / days

    @property
    def line_y(self) -> float:
        return self.height() - _AXIS_PX - 10

    def x_at(self, mjd: float) -> float:
        return _SIDE_PX + (mjd - self._clock.start_mjd) * self._px_per_day

    def paint_backdrop(self, brush: Brush) -> None:
        if (scene := self._scene) is None:
            return
        theme, foot = self.theme, self.height() - _AXIS_PX
        for mjd, text in _ticks(scene.start_mjd, scene.end_mjd, _TICK_PX / self._px_per_day):
            x = round(self.x_at(mjd)) + 0.5
            brush.line([(x, 6), (x, foot)], faded(theme.line, 0.7))
            if brush.width_of(text) / 2 < min(x, self.width() - x):
                brush.text(x, foot + 11, text, theme.muted, CENTRE)
        y = self.line_y
        brush.line([(_SIDE_PX, y), (self.x_at(scene.end_mjd), y)], faded(theme.muted, 0.5), 3)
        free_x = 0.0
        for marker in sorted(scene.markers, key=lambda marker: marker.mjd):
            x, width = self.x_at(marker.mjd), brush.width_of(marker.name)
            brush.diamond((x, y), 6, theme.colour(marker.ink))
            if (left := min(max(x - width / 2, 4), self.width() - width - 6)) >= free_x:
                brush.text(left, y - 20, marker.name, theme.text)
                free_x = left + width + 10

    def paint_live(self, brush: Brush) -> None:
        if self._scene:
            x, foot = self.x_at(self._clock.mjd), self.height() - _AXIS_PX
            brush.line([(x, foot - 20), (x, foot + 2)], self.theme.accent, 2.5)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click near a marker goes exactly to it."""
        markers = self._scene.markers if self._scene else ()
        places = np.array([(self.x_at(each.mjd), event.position().y()) for each in markers])
        if (hit := nearest(places.reshape(-1, 2), event.position(), 6)) is None:
            self.mouseMoveEvent(event)
        else:
            self._clock.set(markers[hit].mjd)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            days = (event.position().x() - _SIDE_PX) / self._px_per_day
            self._clock.set(self._clock.start_mjd + days)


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
        self.mjd.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 12))
        self.mjd.returnPressed.connect(self._go_to_typed_date)
        self.calendar = ElidedLabel("muted")
        buttons = row(self.previous, self.play, self.next, spacing=0)
        self.bar = row(
            buttons, self.speed, label("MJD", "muted"), self.mjd, self.calendar, spacing=8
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
            moment = wording.date(clock.mjd, "%Y-%m-%d %H:%M")
            self.calendar.show_text(f"{moment} · day {clock.mjd - clock.start_mjd:,.0f}")

    def _go_to_typed_date(self) -> None:
        mjd = wording.parse_mjd(self.mjd.text())
        self._session.clock.set(self._session.clock.mjd if mjd is None else mjd)
        self.canvas.setFocus()
