"""The 3D view with its bar. VTK is slow to import, so the world arrives last."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.widgets import STRETCH, Choice, column, holder, label, row, tool
from gtoc8gui.gui.space.canvas import SpaceCanvas
from gtoc8gui.gui.space.viewpoint import CAMERAS, Viewpoint
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.session import Session
from gtoc8gui.jobs.worker import explain

if TYPE_CHECKING:
    from gtoc8gui.gui.space.world import World

_NO_OPENGL = "The 3D view needs OpenGL 3.2, which this display lacks.\nEverything else works."


def has_opengl() -> bool:
    """Whether VTK can run; it would crash on an older OpenGL."""
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setVersion(3, 2)
    context, surface = QOpenGLContext(), QOffscreenSurface()
    context.setFormat(wanted)
    surface.setFormat(wanted)
    surface.create()
    if not (context.create() and context.makeCurrent(surface)):
        return False
    context.doneCurrent()
    return not context.isOpenGLES() and context.format().version() >= (3, 2)


def _import_world() -> "type[World]":
    from gtoc8gui.gui.space import meshes, world

    meshes.earth_map()
    return world.World


class SpaceView(QWidget):
    settled = Signal()
    """The world is there, or is known never to come."""

    def __init__(self, session: Session, opengl: bool) -> None:
        super().__init__()
        self._opengl = opengl
        self.loading = Lane(session)
        self.viewpoint = Viewpoint(self, session)
        self.viewpoint.camera_changed.connect(self._show_camera)
        self.canvas = SpaceCanvas(session, self.viewpoint)
        self.message = label(_NO_OPENGL, "muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.scene = holder(column(self.canvas, self.message))
        self.scene.setMinimumSize(280, 180)
        self.canvas.setVisible(opengl)
        self.message.setVisible(not opengl)
        self._bar = self._make_bar()
        layout = column(self._bar, self.scene, spacing=0)
        layout.setStretchFactor(self.scene, 1)
        self.setLayout(layout)

    def _make_bar(self) -> QWidget:
        self.cameras = Choice(((name, name) for name in CAMERAS), "Camera (1 to 5)")
        self.cameras.setPlaceholderText("Free camera")
        self.cameras.on_pick(self.viewpoint.choose)
        self.trails = tool("Trails only", self._set_layers, "Show only the last weeks", True)
        self.past = tool("Past triangles", self._set_layers, "Show every triangle so far", True)
        bar = row(self.cameras, STRETCH, self.trails, self.past, margin=4)
        bar.setContentsMargins(10, 4, 8, 4)
        widget = holder(bar)
        widget.setEnabled(self._opengl)
        return widget

    def _set_layers(self) -> None:
        self.viewpoint.set_layers(self.trails.isChecked(), self.past.isChecked())

    def load(self) -> None:
        if self._opengl:
            self.loading.submit(_import_world, self._install, self._give_up)
        else:
            self.settled.emit()

    def _give_up(self, reason: str) -> None:
        self.message.setText(f"The 3D view could not start: {reason}.\nEverything else works.")
        self._bar.setEnabled(False)
        self.canvas.hide()
        self.message.show()
        self.settled.emit()

    def _install(self, make_world: "type[World]") -> None:
        try:
            self.canvas.show_world(make_world())
        except Exception as error:  # the rest of the window must still start
            self._give_up(explain(error))
        else:
            self.settled.emit()

    def _show_camera(self) -> None:
        self.cameras.show_value(self.viewpoint.mode)
