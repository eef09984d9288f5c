"""Saving a view as a picture."""

from pathlib import Path

from PySide6.QtCore import QBuffer
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import save_file
from gtoc8gui.gui.kit.file_dialogs import ask_where_to_save
from gtoc8gui.gui.state.session import Session


def write_image(view: QWidget, path: Path) -> None:
    """As JPEG if the name says so, else as PNG, at the screen's pixel ratio."""
    buffer = QBuffer()
    view.grab().save(buffer, "JPG" if path.suffix.lower() in (".jpg", ".jpeg") else "PNG")
    save_file(path, bytes(buffer.data().data()))


def save_image(session: Session, view: QWidget, name: str) -> None:
    suggestion = session.preferences.folder / f"{name.lower().replace(' ', '-')}.png"
    if path := ask_where_to_save(
        view.window(), "Save an image", suggestion, "Images (*.png *.jpg)"
    ):
        try:
            write_image(view, path)
        except InputError as error:
            session.notices.bad(str(error))
        else:
            session.notices.good(f"Saved {path}")
