"""The light and the dark theme.

Spacecraft have Okabe and Ito's colours, which colour-blind readers can tell apart. The colours of
P rise in contrast with P, and nothing depends on telling red from green.
"""

from dataclasses import asdict, dataclass

from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

from gtoc8gui.core.bundled import resource_path


@dataclass(frozen=True)
class Theme:
    name: str
    canvas: str
    """Behind drawings."""
    panel: str
    raised: str
    line: str
    text: str
    muted: str
    accent: str
    button: str
    good: str
    warning: str
    bad: str
    spacecraft: tuple[str, str, str]
    factors: tuple[str, str, str]

    def factor(self, factor: int) -> str:
        """The colour of a P."""
        return dict(zip((1, 3, 6), self.factors, strict=True)).get(factor, self.line)

    def series(self, index: int) -> str:
        colours = (*self.spacecraft, *self.factors[:0:-1], self.muted)
        return colours[index % len(colours)]


THEMES = {
    theme.name: theme
    for theme in (
        Theme(
            name="Dark",
            canvas="#0b0f17",
            panel="#131924",
            raised="#1e2636",
            line="#2b3547",
            text="#e3e9f3",
            muted="#8f9cb2",
            accent="#7fb2ff",
            button="#2f6fe0",
            good="#3fc9a5",
            warning="#f0b43c",
            bad="#ff8a5c",
            spacecraft=("#56b4e9", "#e69f00", "#d985b5"),
            factors=("#7482a8", "#2fb89b", "#f2e266"),
        ),
        Theme(
            name="Light",
            canvas="#ffffff",
            panel="#f4f6fa",
            raised="#e6ebf3",
            line="#d0d8e4",
            text="#1a2232",
            muted="#5b687d",
            accent="#1f5fd0",
            button="#2563d6",
            good="#00795f",
            warning="#9a6200",
            bad="#c2410c",
            spacecraft=("#0072b2", "#d98600", "#c0588f"),
            factors=("#a3aec6", "#21a68a", "#453a94"),
        ),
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
