"""Where the views sit: the docks around the 3D view, the rail that opens them, and their memory."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDockWidget, QLayout, QMainWindow, QToolBar, QWidget

from gtoc8gui.gui.kit.icons import icon
from gtoc8gui.gui.kit.widgets import ElidedLabel, holder, label, row, scrolling, tool
from gtoc8gui.gui.shell.images import save_image
from gtoc8gui.gui.shell.panels import GROUPS
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.gui.views.sky import SkyView
from gtoc8gui.studies.telescope.gui.views.timeline import TimelineView

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_LAYOUT_VERSION = 1
_HEADER_PX = 80


class Dock(QDockWidget):
    def __init__(
        self, session: Session, title: str, bar: QLayout, make: Callable[[], QWidget]
    ) -> None:
        """`bar` goes beside the title. `make` is called when the content is first needed."""
        super().__init__(title)
        self.setObjectName(title)
        self._session, self._make = session, make
        self._content: QWidget | None = None
        self._frame = scrolling(QWidget())
        self._frame.setMinimumSize(320, 130)
        self.setWidget(self._frame)
        self.save = tool("", lambda: save_image(session, self.content, title), "Save as an image")
        self._close = tool("", self.close, "Close; the View menu brings it back")
        layout = row(
            label(title, "heading"), bar, row(self.save, self._close, spacing=0), spacing=10
        )
        layout.setContentsMargins(10, 4, 4, 4)
        layout.setStretch(1, 1)
        self.setTitleBarWidget(holder(layout))
        session.preferences.theme_changed.connect(self._show_icons)
        self._show_icons()

    @property
    def content(self) -> QWidget:
        if self._content is None:
            self._content = self._make()
            self._frame.setWidget(self._content)
        return self._content

    def showEvent(self, event: object) -> None:
        self.content.show()

    def _show_icons(self) -> None:
        self.save.setIcon(icon("image", self._session.preferences.theme))
        self._close.setIcon(icon("close", self._session.preferences.theme))


class Docks(QObject):
    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        self.sky, self.timeline = SkyView(session), TimelineView(session)
        self.sky_dock = Dock(session, "Sky", self.sky.bar, lambda: self.sky)
        self.timeline_dock = Dock(session, "Timeline", self.timeline.bar, lambda: self.timeline)
        for dock in (self.sky_dock, self.timeline_dock):
            dock.content.show()
        self.panels: dict[str, Dock] = {}
        self.actions: dict[str, QAction] = {}
        self.rail = QToolBar("Panels", movable=False)
        self.rail.setObjectName("rail")
        self.rail.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextUnderIcon)
        self.rail.setIconSize(QSize(20, 20))
        self._fill_rail()
        window.addToolBar(Qt.ToolBarArea.RightToolBarArea, self.rail)
        self.rail.ensurePolished()
        self.rail.setFixedWidth(self.rail.sizeHint().width() + 4)  # or it shifts with each theme
        window.setCorner(Qt.Corner.BottomRightCorner, _RIGHT)
        window.setDockOptions(QMainWindow.DockOption.AllowNestedDocks)
        session.panel_wanted.connect(self.open)
        session.preferences.theme_changed.connect(self._show_icons)
        self._show_icons()

    def _fill_rail(self) -> None:
        for group in GROUPS:
            if self.panels:
                self.rail.addSeparator()
            for panel in group:
                summary = ElidedLabel("muted")
                summary.show_text(panel.summary)
                dock = Dock(
                    self._session, panel.title, row(summary), partial(panel.make, self._session)
                )
                action = self.rail.addAction(panel.title)
                action.setCheckable(True)
                action.setShortcut(panel.shortcut)
                action.setToolTip(
                    f"{panel.summary} ({panel.shortcut})\nShift-click keeps the others open"
                )
                action.triggered.connect(partial(self._clicked, panel.title))
                dock.toggleViewAction().toggled.connect(action.setChecked)
                self.panels[panel.title], self.actions[panel.title] = dock, action

    def _show_icons(self) -> None:
        for title, action in self.actions.items():
            action.setIcon(icon(title.lower(), self._session.preferences.theme))

    def _clicked(self, title: str, *_: object) -> None:
        self.open(
            title, alone=QApplication.keyboardModifiers() != Qt.KeyboardModifier.ShiftModifier
        )
        self.actions[title].setChecked(True)

    def open(self, title: str, alone: bool = True) -> None:
        """The panel takes the place and size of those that are open on its side of the window."""
        window, dock = self._window, self.panels[title]
        others = [
            other
            for other in self.panels.values()
            if other is not dock
            and not (other.isHidden() or other.isFloating() or dock.isFloating())
            and window.dockWidgetArea(other) == window.dockWidgetArea(dock)
        ]
        sky_px, size = self.sky_dock.height(), others[0].size() if others else None
        was_hidden = dock.isHidden()
        dock.show()
        dock.raise_()
        if alone and size:
            for other in others:
                other.hide()
            window.resizeDocks([self.sky_dock, dock], [sky_px, size.height()], _DOWN)
            window.resizeDocks([dock], [size.width()], _ACROSS)
        elif was_hidden and window.dockWidgetArea(dock) == window.dockWidgetArea(self.sky_dock):
            self._share_column([*others, dock], self.sky_dock.width())
        # Settle the sizes now, or the sky would flicker through a squeezed one.
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _share_column(self, panels: list[Dock], width_px: int) -> None:
        """The sky gets the height that its map needs, and the panels share the rest."""
        height_px = self._window.height() - _HEADER_PX
        sky_px = min(width_px // 2 + 36, round(0.45 * height_px))
        sizes = [sky_px, *[(height_px - sky_px) // len(panels)] * len(panels)]
        self._window.resizeDocks([self.sky_dock, *panels], sizes, _DOWN)

    def reset(self) -> None:
        window, first = self._window, next(iter(self.panels.values()))
        for dock in (self.sky_dock, self.timeline_dock, *self.panels.values()):
            dock.setFloating(False)
            window.removeDockWidget(dock)
            window.addDockWidget(_BOTTOM if dock is self.timeline_dock else _RIGHT, dock, _DOWN)
            dock.setVisible(dock in (self.sky_dock, self.timeline_dock, first))
        width_px = max(round(0.39 * window.width()), 400)
        timeline_px = max(round(0.26 * (window.height() - _HEADER_PX)), 180)
        window.resizeDocks([self.sky_dock], [width_px], _ACROSS)
        window.resizeDocks([self.timeline_dock], [timeline_px], _DOWN)
        self._share_column([first], width_px)

    def restore(self) -> None:
        preferences = self._session.preferences
        self._window.restoreGeometry(preferences.layout("geometry"))
        self.reset()
        self._window.restoreState(preferences.layout("docks"), _LAYOUT_VERSION)

    def remember(self) -> None:
        self._session.preferences.set_layout("geometry", self._window.saveGeometry())
        self._session.preferences.set_layout("docks", self._window.saveState(_LAYOUT_VERSION))
