"""The one date that every view shows."""

import time
from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from gtoc8gui.core.dates import DAY_S, YEAR_DAYS

_LADDER_DAYS_S = (
    *(seconds / DAY_S for seconds in (0.25, 1, 5, 15, 60, 300, 900, 3600)),
    *(0.25, 1.0, 5.0, 15.0, 50.0, 150.0),
    *(years * YEAR_DAYS for years in (1, 3, 10)),
)
_SPEEDS_OFFERED = 6
_QUICKEST_PLAY_S = 4.0
"""The fastest speed on offer takes at least this long over the span."""
_FRAME_MS = 25
_SLOW_SPAN_S = 6.0


def duration_text(days: float) -> str:
    """In the unit in which a speed or a step of the clock is a round number."""
    if days < 0.25:
        seconds = round(days * DAY_S, 2)
        size_s, unit = (
            (3600, "h") if seconds >= 3600 else (60, "min") if seconds >= 60 else (1, "s")
        )
        return f"{seconds / size_s:g} {unit}"
    amount, unit = (days / YEAR_DAYS, "year") if days >= YEAR_DAYS else (days, "day")
    return f"{amount:g} {unit}{'s' * (amount != 1)}"


def _speeds_for(span_days: float) -> tuple[float, ...]:
    usable = sum(speed * _QUICKEST_PLAY_S <= span_days for speed in _LADDER_DAYS_S)
    return _LADDER_DAYS_S[: max(usable, _SPEEDS_OFFERED)][-_SPEEDS_OFFERED:]


class Clock(QObject):
    changed = Signal()
    playing_changed = Signal()
    speeds_changed = Signal()
    """Those on offer, and with them the step and perhaps the speed."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.start_mjd = self.mjd = 0.0
        self.end_mjd = 1.0
        self.speeds_days_s = _speeds_for(3 * YEAR_DAYS)
        self.speed_days_s = self._usual_speed_days_s
        self.slow_spans: Sequence[tuple[float, float]] = ()
        """Brief events, from and to. Playback skips none, and gives each some seconds."""
        self._ticked_s = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    @property
    def step_days(self) -> float:
        """What one press of a key moves it by."""
        return self.speeds_days_s[1]

    @property
    def _usual_speed_days_s(self) -> float:
        return self.speeds_days_s[3]

    def set_span(self, start_mjd: float, end_mjd: float, keep_speeds: bool = False) -> None:
        """The speeds come to suit the span. One that the user chose stays while it is on offer."""
        self.start_mjd, self.end_mjd = start_mjd, end_mjd
        speeds = _speeds_for(end_mjd - start_mjd)
        if speeds != self.speeds_days_s and not keep_speeds:
            chosen = self.speed_days_s != self._usual_speed_days_s
            self.speeds_days_s = speeds
            if not (chosen and self.speed_days_s in speeds):
                self.speed_days_s = self._usual_speed_days_s
            self.speeds_changed.emit()
        self.set(self.mjd)

    def set(self, mjd: float) -> None:
        self.mjd = min(max(mjd, self.start_mjd), self.end_mjd)
        self.changed.emit()

    def stop_at(self, mjd: float) -> None:
        self.pause()
        self.set(mjd)

    def play(self) -> None:
        if self.mjd >= self.end_mjd:
            self.set(self.start_mjd)
        self._ticked_s = time.monotonic()
        self._timer.start()
        self.playing_changed.emit()

    def pause(self) -> None:
        self._timer.stop()
        self.playing_changed.emit()

    def toggle(self) -> None:
        self.pause() if self.playing else self.play()

    def _tick(self) -> None:
        before_s, self._ticked_s = self._ticked_s, time.monotonic()
        spans, mjd = self.slow_spans, self.mjd
        slowed = [(last - first) / _SLOW_SPAN_S for first, last in spans if first <= mjd < last]
        days = min([self.speed_days_s, *slowed]) * (self._ticked_s - before_s)
        self.set(min([mjd + days, *(first for first, _ in spans if first > mjd)]))
        if self.mjd >= self.end_mjd:
            self.pause()
