"""The 3D view with its bar. PyVista is slow to import, so the world arrives last."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QOffscreenSurface, QOpenGLContext, QSurfaceFormat
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from gtoc8gui.core.scene import Scene
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, column, holder, label, row, tool
from gtoc8gui.gui.space.canvas import SpaceCanvas
from gtoc8gui.gui.space.overlay import Overlay, Switch
from gtoc8gui.gui.space.sight import TRAILS_ONLY
from gtoc8gui.gui.space.viewpoint import Viewpoint
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.clock import Clock
from gtoc8gui.gui.state.preferences import Preferences
from gtoc8gui.jobs.worker import explain
from gtoc8gui.rendering.quick_import import import_plotting

if TYPE_CHECKING:
    from gtoc8gui.gui.space.world import World

_NO_OPENGL = "The 3D view needs OpenGL 3.2, which this display lacks.\nEverything else works."
_TRAILS = Switch(TRAILS_ONLY, "Show only where each spacecraft has just been", "T")
_CAMERA_KEYS = 9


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
    import_plotting()
    from gtoc8gui.gui.space import world
    from gtoc8gui.rendering import meshes

    meshes.earth_map()
    return world.World


class SpaceView(QWidget):
    settled = Signal()
    """The world is there, or is known never to come."""
    picked = Signal(object)
    """The `Pick` of a click on a part of the scene."""

    def __init__(self, preferences: Preferences, clock: Clock, opengl: bool) -> None:
        super().__init__()
        self._opengl = opengl
        self.loading = Lane(self)
        self.viewpoint = Viewpoint(self, clock)
        self.canvas = SpaceCanvas(preferences, clock, self.viewpoint)
        self.canvas.picked.connect(self.picked)
        self.message = label(_NO_OPENGL, "muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.picture = holder(column(self.canvas, self.message))
        self.picture.setMinimumSize(280, 180)
        self.picture.setFocusProxy(self.canvas if opengl else self.message)
        self.canvas.setVisible(opengl)
        self.message.setVisible(not opengl)
        self.cameras = Choice()
        self.cameras.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.cameras.setPlaceholderText("Free camera")
        self.cameras.on_pick(self.viewpoint.choose)
        self.switches: dict[str, QToolButton] = {}
        self._keys: dict[str, str] = {}
        self._controls = row(self.cameras)
        self._row = row(self._controls, STRETCH)
        self._row.setContentsMargins(10, 4, 8, 4)
        self._bar = holder(self._row)
        self._bar.setEnabled(opengl)
        self._column = column(self._bar, self.picture, spacing=0)
        self._column.setStretchFactor(self.picture, 1)
        self.setLayout(self._column)
        self._add_switch(_TRAILS)
        self._offer_cameras()
        self.viewpoint.cameras_changed.connect(self._offer_cameras)
        self.viewpoint.camera_changed.connect(self._show_camera)

    def show_scene(self, scene: Scene | None) -> None:
        """The clock's span is the caller's to set."""
        self.canvas.scene = scene
        self.cameras.setToolTip(f"Camera (number keys). Axes: {scene.frame}" if scene else "")
        self.viewpoint.show_scene(scene, self.canvas.overlay)

    def set_overlay(self, overlay: Overlay) -> None:
        """Once, and before `fill_menu`."""
        self.canvas.overlay = overlay
        overlay.still_changed.connect(self.canvas.redraw)
        overlay.moving_changed.connect(self.canvas.update)
        for switch in overlay.switches:
            self._add_switch(switch)
        self.show_scene(self.canvas.scene)

    def add_row(self, widget: QWidget) -> None:
        """Between the bar and the picture, which makes room for it."""
        self._column.insertWidget(1, widget)

    def add_control(self, widget: QWidget) -> None:
        """To the bar, after the cameras."""
        self._controls.addWidget(widget)

    def set_placeholder(self, text: str) -> None:
        """What it says while it has no scene."""
        self.canvas.placeholder = text
        if self.canvas.scene is None:
            self.canvas.invalidate()

    def give_way_while(self, busy: Callable[[], object]) -> None:
        """While this is true, as during a search, the view does without its slow finer picture."""
        self.canvas.busy = busy

    def fill_menu(self, menu: QMenu) -> None:
        """Adds the cameras and the switches, with their keys."""
        cameras = QMenu("&Camera", menu)
        menu.addMenu(cameras)

        def list_cameras() -> None:
            cameras.clear()
            for number, name in enumerate(self.viewpoint.cameras, 1):
                action = cameras.addAction(name.replace("&", "&&"))
                action.setShortcut(str(number) if number <= _CAMERA_KEYS else "")
                action.triggered.connect(partial(self._choose, name))

        list_cameras()
        self.viewpoint.cameras_changed.connect(list_cameras)
        for text, button in self.switches.items():
            action = menu.addAction(text)
            action.setShortcut(self._keys[text])
            action.setCheckable(True)
            action.triggered.connect(button.click)
            button.toggled.connect(action.setChecked)

    def shut_down(self) -> None:
        self.loading.close()
        self.canvas.close_world()

    def _choose(self, name: str, checked: bool = False) -> None:
        self.viewpoint.choose(name)

    def _add_switch(self, switch: Switch) -> None:
        self._keys[switch.text] = switch.key
        self.switches[switch.text] = tool(switch.text, self._read_switches, switch.tip, True)
        self._row.addWidget(self.switches[switch.text])

    def _read_switches(self) -> None:
        on = [text for text, button in self.switches.items() if button.isChecked()]
        self.canvas.switches = frozenset(on)
        self.canvas.redraw()

    def _offer_cameras(self) -> None:
        self.cameras.offer((name, name) for name in self.viewpoint.cameras)
        self._show_camera()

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
