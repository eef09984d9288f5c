"""What a study adds to the 3D view: marks, cameras, switches, and things to click and to drag."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.palette import Ink
from gtoc8gui.core.scene import Cloud, Marker, SceneBody, ScenePath
from gtoc8gui.gui.kit.canvas import Brush
from gtoc8gui.gui.space.camera import Camera
from gtoc8gui.gui.space.sight import Sight


class Switch(NamedTuple):
    """A layer's button in the bar. While it is on, its text is in `Sight.switches`."""

    text: str
    tip: str
    key: str = ""


class Shot(NamedTuple):
    """A camera that can be chosen by name."""

    start: Callable[[], Camera]
    track: Callable[[Camera, float], Camera] | None = None
    """Steers it as the clock runs, given how far the user has zoomed in since the start."""
    may_turn: bool = True
    """Whether it goes on tracking when the user turns it."""


class Pick(NamedTuple):
    """A part of the scene under the mouse."""

    item: SceneBody | ScenePath | Marker | Cloud
    row: int | None = None
    """The face of a surface, or the point of a cloud."""


class Hotspot(NamedTuple):
    """What the mouse's tag says, and what a click does."""

    text: str
    click: Callable[[], object]


@dataclass(frozen=True, eq=False)
class Handle:
    """A ring that can be dragged. Esc drags it back to where it was."""

    text: str
    position_km: Array
    drag: Callable[[Array, object], object]
    """Gets each new position, and a gesture that is the same for one drag."""
    normal: Array | None = None
    """Of the plane that it stays in; by default, that of the screen."""
    ink: Ink = "accent"


class Overlay(QObject):
    """This one adds nothing."""

    still_changed = Signal()
    moving_changed = Signal()
    """Emit these to be painted again. The view itself follows scene, camera and clock."""

    switches: tuple[Switch, ...] = ()

    def cameras(self, usual: dict[str, Shot]) -> dict[str, Shot]:
        """Asked for each new scene. The view opens on the first, unless the scene has a focus."""
        return usual

    def paint_still(self, brush: Brush, sight: Sight) -> None:
        """What does not depend on the date."""

    def paint_moving(self, brush: Brush, sight: Sight) -> None:
        """Each frame, over the bodies and trails and under the spacecraft."""

    def hotspot(self, sight: Sight, pixel: Array) -> Hotspot | None:
        """It comes after the scene's markers, and before the rest of the scene."""
        return None

    def describe(self, pick: Pick, usual: str) -> str:
        """The mouse's tag for a part of the scene."""
        return usual

    def handles(self, sight: Sight) -> Sequence[Handle]:
        return ()
