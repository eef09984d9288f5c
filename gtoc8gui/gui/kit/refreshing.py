"""Keeping a panel up to date at no cost while it is out of sight."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QTimer, SignalInstance
from PySide6.QtWidgets import QWidget

_PLAYING_REFRESH_MS = 200
"""Nobody reads figures faster, and the 3D view needs the time."""


class _Refresher(QObject):
    def __init__(self, widget: QWidget, refresh: Callable[[], None]) -> None:
        super().__init__(widget)
        self._widget, self._refresh, self._stale = widget, refresh, True
        widget.installEventFilter(self)

    def request(self) -> None:
        self._stale = not self._widget.isVisible()
        if not self._stale:
            self._refresh()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Show and self._stale:
            self.request()
        return False


def keep_fresh(widget: QWidget, refresh: Callable[[], None], *signals: SignalInstance) -> None:
    """Call `refresh` when the widget is first shown, and after each signal once it is visible."""
    refresher = _Refresher(widget, refresh)
    for signal in signals:
        signal.connect(refresher.request)


class Unhurried(QTimer):
    """Refreshes at once, but during playback only now and then."""

    def __init__(
        self, parent: QObject, refresh: Callable[[], None], playing: Callable[[], bool]
    ) -> None:
        super().__init__(parent, singleShot=True, interval=_PLAYING_REFRESH_MS)
        self._refresh, self._playing = refresh, playing
        self.timeout.connect(refresh)

    def request(self) -> None:
        if not self._playing():
            self._refresh()
        elif not self.isActive():
            self.start()
