"""Choosing what to export, and where."""

import os

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QDialog, QWidget

from gtoc8gui.files.exporting import formats_of
from gtoc8gui.gui.dialogs.folder_field import FolderField
from gtoc8gui.gui.kit.widgets import STRETCH, button, column, label, row, say
from gtoc8gui.gui.state.draft import Shown
from gtoc8gui.gui.state.session import Session


class ExportDialog(QDialog):
    def __init__(self, session: Session, shown: Shown, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._shown = session, shown
        self.formats = {
            name: QCheckBox(f"{export.description} ({name})")
            for name, export in formats_of(session.study).items()
        }
        self.formats["gtoc8"].setChecked(True)
        self.folder = FolderField(session.preferences.folder / "gtoc8-export")
        self.warning = label(wrap=True)
        self.confirm = button("Export", self._export, role="primary")
        self.confirm.setDefault(True)
        buttons = row(STRETCH, button("Cancel", self.reject), self.confirm)
        what = label("What", "heading"), *self.formats.values()
        where = label("Into the folder", "heading"), self.folder, self.warning
        self.setLayout(column(column(*what), column(*where), buttons, margin=16, spacing=16))
        self.folder.line.textChanged.connect(self._check)
        for box in self.formats.values():
            box.toggled.connect(self._check)
        self._check()

    def _check(self) -> None:
        chosen = any(box.isChecked() for box in self.formats.values())
        self.confirm.setEnabled(chosen and bool(self.folder.line.text().strip()))
        warnings = ["This mission breaks the rules."] * (not self._shown.verdict.valid)
        if os.path.isdir(self.folder.path):  # noqa: PTH112 - it never raises
            warnings.append("Another mission's files there will move to “earlier”.")
        say(self.warning, " ".join(warnings), "warning")
        if self.isVisible():  # Qt does not make room for a label that wraps
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))

    def _export(self) -> None:
        formats = [name for name, box in self.formats.items() if box.isChecked()]
        self._session.start_export(self._shown.mission, self.folder.path, formats)
        self.accept()
