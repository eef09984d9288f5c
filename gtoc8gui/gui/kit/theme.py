"""The light and the dark theme: a palette, and the colours that only widgets need."""

from dataclasses import asdict, dataclass

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from gtoc8gui.core.bundled import resource_path
from gtoc8gui.core.palette import DARK, LIGHT, Palette


@dataclass(frozen=True)
class Theme(Palette):
    name: str
    panel: str
    raised: str
    button: str


THEMES = {
    theme.name: theme
    for theme in (
        Theme(**asdict(DARK), name="Dark", panel="#131924", raised="#1e2636", button="#2f6fe0"),
        Theme(**asdict(LIGHT), name="Light", panel="#f4f6fa", raised="#e6ebf3", button="#2563d6"),
    )
}


def faded(colour: str, opacity: float) -> str:
    """From #rrggbb to Qt's #aarrggbb."""
    return f"#{round(255 * opacity):02x}{colour[1:]}"


def apply_theme(theme: Theme) -> None:
    role = QPalette.ColorRole
    palette = QPalette(QColor(theme.raised), QColor(theme.panel))
    for colour, roles in (
        (theme.text, (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)),
        (theme.canvas, (role.Base,)),
        (theme.panel, (role.Window, role.AlternateBase)),
        (theme.raised, (role.Button, role.ToolTipBase)),
        (theme.muted, (role.PlaceholderText,)),
        (theme.button, (role.Highlight, role.Accent)),
        ("white", (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(faded(theme.muted, 0.6)))
    sheet = resource_path("window.qss").read_text(encoding="utf-8")
    for key, value in {**asdict(theme), "icons": resource_path("icons").as_posix()}.items():
        sheet = sheet.replace(f"@{key}", str(value))
    application = QApplication.instance()
    assert isinstance(application, QApplication)
    if application.styleSheet() != sheet:
        application.setStyleSheet("")  # replacing one sheet by another takes five times as long
        application.setPalette(palette)
        application.setStyleSheet(sheet)
