"""The colours of every drawing, in the window and on paper. Reports use the light ones.

Spacecraft have Okabe and Ito's colours, which colour-blind readers can tell apart. The colours of
P rise in contrast with P, and nothing depends on telling red from green.
"""

from dataclasses import dataclass

Ink = int | str
"""A colour that suits any palette: a place in its series, a field's name, or else #rrggbb."""


@dataclass(frozen=True)
class Palette:
    canvas: str
    """Behind drawings."""
    line: str
    text: str
    muted: str
    accent: str
    good: str
    warning: str
    bad: str
    spacecraft: tuple[str, str, str]
    factors: tuple[str, str, str]

    def factor(self, factor: int) -> str:
        """The colour of a P."""
        return dict(zip((1, 3, 6), self.factors, strict=True)).get(factor, self.line)

    def series(self, index: int) -> str:
        colours = (*self.spacecraft, *self.factors[:0:-1], self.bad)  # grey would pass for none
        return colours[index % len(colours)]

    def colour(self, ink: Ink) -> str:
        if isinstance(ink, str):
            return ink if ink.startswith("#") else getattr(self, ink)
        return self.series(ink)

    def rgb(self, ink: Ink, strength: float = 1.0) -> tuple[int, ...]:
        """From 0 to 255. At a strength of 0 it has faded into the canvas."""
        back, fore = (bytes.fromhex(each[1:]) for each in (self.canvas, self.colour(ink)))
        return tuple(round(a + strength * (b - a)) for a, b in zip(back, fore, strict=True))


DARK = Palette(
    canvas="#0b0f17",
    line="#2b3547",
    text="#e3e9f3",
    muted="#8f9cb2",
    accent="#7fb2ff",
    good="#3fc9a5",
    warning="#f0b43c",
    bad="#ff8a5c",
    spacecraft=("#56b4e9", "#e69f00", "#d985b5"),
    factors=("#7482a8", "#2fb89b", "#f2e266"),
)
LIGHT = Palette(
    canvas="#ffffff",
    line="#d0d8e4",
    text="#1a2232",
    muted="#5b687d",
    accent="#1f5fd0",
    good="#00795f",
    warning="#9a6200",
    bad="#c2410c",
    spacecraft=("#0072b2", "#d98600", "#c0588f"),
    factors=("#a3aec6", "#21a68a", "#453a94"),
)

PLANET_INKS = {
    "sun": "#f2b632",
    "mercury": "#9c9691",
    "venus": "#d1ae6b",
    "earth": "#4d8fdb",
    "mars": "#d1663f",
    "jupiter": "#c99a6b",
    "saturn": "#c9b26e",
    "uranus": "#6fc2cc",
    "neptune": "#5a78e0",
}
