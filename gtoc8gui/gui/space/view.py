"""The 3D view with its bar. VTK takes seconds to import, so the world arrives last."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtOpenGLWidgets import QOpenGLWidget
from PySide6.QtWidgets import QStackedLayout, QWidget

from gtoc8gui.gui.kit.widgets import STRETCH, Choice, column, holder, label, row, tool
from gtoc8gui.gui.space.glass import Glass
from gtoc8gui.gui.space.instruments import EARTH_MIN_PX
from gtoc8gui.gui.space.viewpoint import CAMERAS, FOLLOW, NORMAL, Viewpoint
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.session import Session

if TYPE_CHECKING:
    from gtoc8gui.gui.space.world import World

_STILL_MS = 250
_NO_OPENGL = "The 3D view needs OpenGL 3.2, which this display lacks.\nEverything else works."


def prepare_opengl() -> bool:
    """Whether VTK can run; it would crash on an older OpenGL. Call it before making a window."""
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setVersion(3, 2)
    wanted.setDepthBufferSize(24)
    context, surface = QOpenGLContext(), QOffscreenSurface()
    context.setFormat(wanted)
    surface.setFormat(wanted)
    surface.create()
    usable = context.create() and context.makeCurrent(surface)
    usable = usable and not context.isOpenGLES() and context.format().version() >= (3, 2)
    if usable:
        context.doneCurrent()
        QSurfaceFormat.setDefaultFormat(wanted)
    return usable


def _import_world() -> "type[World]":
    from gtoc8gui.gui.space import world

    world.globe()
    return world.World


class SpaceView(QWidget):
    settled = Signal()
    """The world is there, or is known never to come."""

    def __init__(self, session: Session, opengl: bool) -> None:
        super().__init__()
        self._session, self._opengl = session, opengl
        self.world: World | None = None
        self.loading = Lane(session)
        self.viewpoint = Viewpoint(self, session)
        self.glass = Glass(session, self.viewpoint)
        self.message = label("" if opengl else _NO_OPENGL, "muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = QStackedLayout()
        self._stack.setStackingMode(QStackedLayout.StackingMode.StackAll)
        self.scene = holder(self._stack)
        self.scene.setMinimumSize(280, 180)
        self._stack.addWidget(self.message)
        self._stack.addWidget(self.glass)
        self._stack.setCurrentWidget(self.glass if opengl else self.message)
        self.glass.setVisible(opengl)
        self._bar = self._make_bar()
        self.setLayout(column(self._bar, self.scene, spacing=0))
        self.layout().setStretchFactor(self.scene, 1)  # type: ignore[union-attr]
        self._still = QTimer(self, singleShot=True, interval=_STILL_MS)
        if opengl:
            # Qt remakes a window that gets its first OpenGL widget after it is shown.
            QOpenGLWidget(self).hide()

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
        self.message.setText(f"The 3D view could not start: {reason}\nEverything else works.")
        self._bar.setEnabled(False)
        self.glass.hide()
        self.settled.emit()

    def _install(self, make_world: "type[World]") -> None:
        world = self.world = make_world(self.scene)
        self._stack.addWidget(world.widget)
        self.glass.uncover_world()
        self.glass.raise_()
        self.message.hide()
        session = self._session
        self._still.timeout.connect(self._smooth)
        session.clock.playing_changed.connect(self._still.start)
        self.viewpoint.camera_changed.connect(self._look)
        for signal in (
            session.stage.changed,
            session.preferences.theme_changed,
            self.viewpoint.layers_changed,
        ):
            signal.connect(self._show_picture)
        self._show_picture()
        self.settled.emit()

    def _show_picture(self) -> None:
        if self.world is None:
            return
        stage = self._session.stage
        if stage.picture:
            self.world.show_picture(stage.picture, not self.viewpoint.trails_only)
        self._look()

    def _look(self) -> None:
        self.cameras.show_value(self.viewpoint.mode)
        if self.world is None:
            return
        camera, size = self.viewpoint.camera, (self.scene.width(), self.scene.height())
        picture = self._session.stage.picture
        true_km = picture.rules.earth_radius_km if picture else 0.0
        self.world.show_theme(self._session.preferences.theme, self._path_strength())
        self.world.smooth(False)
        self.world.look(camera, size, max(true_km, EARTH_MIN_PX * camera.km_per_px(size)))
        self._still.start()

    def _smooth(self) -> None:
        moving = self._session.clock.playing and self.viewpoint.mode in (NORMAL, FOLLOW)
        if self.world and not moving:
            self.world.smooth(True)

    def _path_strength(self) -> float:
        """Close up, a mission's many turns would drown a small triangle, so they fade."""
        mission = self._session.stage.mission
        if mission is None:
            return 0.9
        share = self.viewpoint.camera.span_km / mission.rules.max_range_km
        return round(min(0.1 + 0.5 * share, 0.36), 2)

    def resizeEvent(self, event: object) -> None:
        self._look()

    def shut_down(self) -> None:
        self._still.stop()
        world, self.world = self.world, None
        if world:
            world.close()
