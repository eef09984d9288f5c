"""A folder that can be typed or browsed for."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from gtoc8gui.files.places import typed_path
from gtoc8gui.gui.kit.file_dialogs import ask_for_folder
from gtoc8gui.gui.kit.widgets import button, row


class FolderField(QWidget):
    def __init__(self, suggestion: Path) -> None:
        super().__init__()
        self.line = QLineEdit(str(suggestion))
        self.line.setMinimumWidth(280)
        self.setLayout(row(self.line, button("Browse…", self._browse)))

    @property
    def path(self) -> Path:
        return typed_path(self.line.text().strip()).absolute()

    def _browse(self) -> None:
        if path := ask_for_folder(self, "Choose a folder", self.path.parent):
            self.line.setText(str(path))
