"""What is remembered from one start to the next: theme, layout and recent files."""

from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QObject, QSettings, Signal

from gtoc8gui.gui.kit.theme import THEMES, Theme

_RECENT_KEPT = 8


class Preferences(QObject):
    theme_changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        path = platformdirs.user_config_path("gtoc8") / "window.ini"
        self._store = QSettings(str(path), QSettings.Format.IniFormat, self)
        self.theme: Theme = THEMES.get(str(self._store.value("theme")), THEMES["Dark"])

    def set_theme(self, name: str) -> None:
        self.theme = THEMES[name]
        self._remember("theme", name)
        self.theme_changed.emit()

    @property
    def recent_paths(self) -> list[Path]:
        return [Path(line) for line in str(self._store.value("recent", "")).splitlines()]

    def add_recent(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.resolve(), *self.recent_paths]))
        self._remember("recent", "\n".join(map(str, paths[:_RECENT_KEPT])))

    @property
    def folder(self) -> Path:
        """Where file dialogs start."""
        return self.recent_paths[0].parent if self.recent_paths else Path.cwd()

    def layout(self, part: str) -> QByteArray:
        value = self._store.value(f"layout/{part}")
        return value if isinstance(value, QByteArray) else QByteArray()

    def set_layout(self, part: str, state: QByteArray) -> None:
        self._remember(f"layout/{part}", state)

    def _remember(self, key: str, value: object) -> None:
        self._store.setValue(key, value)
        self._store.sync()
