"""Asking for a file or a folder."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget


def ask_for_file(
    parent: QWidget, title: str, start: Path | str, kind: str = "", suffixes: Sequence[str] = ()
) -> Path | None:
    """It lists those with the suffixes, under the name `kind`, and offers to list all."""
    kinds = f"{kind} (*{' *'.join(suffixes)});;All files (*)" if suffixes else ""
    name = QFileDialog.getOpenFileName(parent.window(), title, str(start), kinds)[0]
    return Path(name) if name else None


def ask_for_folder(parent: QWidget, title: str, start: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent.window(), title, str(start))
    return Path(name) if name else None


def ask_where_to_save(parent: QWidget, title: str, suggestion: Path, kinds: str) -> Path | None:
    """A name without a suffix gets the suggestion's before the dialog asks about replacing."""
    dialog = QFileDialog(parent, title, str(suggestion), kinds)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix)
    path = Path(dialog.selectedFiles()[0]) if dialog.exec() else None
    dialog.deleteLater()
    return path
