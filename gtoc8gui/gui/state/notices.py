"""Messages for the user, which never block the window."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from PySide6.QtCore import QObject, Signal


@dataclass(frozen=True)
class Notice:
    text: str
    tone: Literal["good", "note", "bad"]
    offers: tuple[tuple[str, Callable[[], None]], ...] = ()
    """Buttons, each with its label and what it does."""


class Notices(QObject):
    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.current: Notice | None = None

    def good(self, text: str, *offers: tuple[str, Callable[[], None]]) -> None:
        self._post(Notice(text, "good", offers))

    def note(self, text: str, *offers: tuple[str, Callable[[], None]]) -> None:
        self._post(Notice(text, "note", offers))

    def bad(self, text: str, *offers: tuple[str, Callable[[], None]]) -> None:
        self._post(Notice(text, "bad", offers))

    def dismiss(self) -> None:
        self._post(None)

    def _post(self, notice: Notice | None) -> None:
        self.current = notice
        self.changed.emit()
