"""The one date that every view shows."""

import time

from PySide6.QtCore import QObject, Qt, QTimer, Signal

SPEEDS_DAYS_S = (0.25, 1.0, 5.0, 15.0, 50.0, 150.0)
_FRAME_MS = 25


class Clock(QObject):
    changed = Signal()
    playing_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.start_mjd = self.mjd = 0.0
        self.end_mjd = 1.0
        self.speed_days_s = 15.0
        self._ticked_s = 0.0
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)

    @property
    def playing(self) -> bool:
        return self._timer.isActive()

    def set_span(self, start_mjd: float, end_mjd: float) -> None:
        self.start_mjd, self.end_mjd = start_mjd, end_mjd
        self.set(self.mjd)

    def set(self, mjd: float) -> None:
        self.mjd = min(max(mjd, self.start_mjd), self.end_mjd)
        self.changed.emit()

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
        self.set(self.mjd + self.speed_days_s * (self._ticked_s - before_s))
        if self.mjd >= self.end_mjd:
            self.pause()
