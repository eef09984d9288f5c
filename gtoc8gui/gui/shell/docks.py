"""Where the views sit: the docks around the 3D view, the rail that opens them, and their memory."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDockWidget, QLayout, QMainWindow, QToolBar, QWidget

from gtoc8gui.core.study import MAIN_STUDY
from gtoc8gui.gui.kit.icons import CLOSE, IMAGE, icon
from gtoc8gui.gui.kit.keyboard import move_focus
from gtoc8gui.gui.kit.widgets import ElidedLabel, holder, label, row, scrolling, tool
from gtoc8gui.gui.shell.extension import Extension, MainView
from gtoc8gui.gui.shell.images import save_image
from gtoc8gui.gui.shell.panels import Panel, rail_groups
from gtoc8gui.gui.state.session import Session

_RIGHT, _BOTTOM = Qt.DockWidgetArea.RightDockWidgetArea, Qt.DockWidgetArea.BottomDockWidgetArea
_ACROSS, _DOWN = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
_LAYOUT_VERSION = 1
_HEADER_PX = 80
_LEAST_HEIGHT_PX = 130


class Dock(QDockWidget):
    def __init__(
        self, session: Session, key: str, title: str, bar: QLayout, make: Callable[[], QWidget]
    ) -> None:
        """`bar` goes beside the title. `make` is called when the content is first needed."""
        super().__init__(title)
        self.setObjectName(key.capitalize())  # as remembered layouts name it
        self._session, self._make = session, make
        self._content: QWidget | None = None
        self._frame = scrolling(QWidget())
        self._frame.setMinimumSize(320, _LEAST_HEIGHT_PX)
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

    def set_least_height(self, height_px: int) -> None:
        self._frame.setMinimumHeight(height_px)

    def focusNextPrevChild(self, forwards: bool) -> bool:
        return move_focus(self.window(), forwards)

    def showEvent(self, event: object) -> None:
        self.content.show()

    def _show_icons(self) -> None:
        self.save.setIcon(icon(IMAGE, self._session.preferences.theme))
        self._close.setIcon(icon(CLOSE, self._session.preferences.theme))


class Docks(QObject):
    """`views`, `panels` and the panels' `actions` are by key."""

    def __init__(self, window: QMainWindow, extension: Extension) -> None:
        super().__init__(window)
        session = extension.session
        self._window, self._session = window, session
        self._groups = rail_groups(extension.seeing, extension.designing, extension.replaced)
        self._floating: list[Dock] = []
        self._views_share = extension.views_share
        self.views = {view.key: self._fixture(view) for view in extension.make_main_views()}
        self.timeline = extension.make_timeline()
        self.timeline_dock = self._fixture(
            MainView("timeline", "Timeline", self.timeline, self.timeline.bar)
        )
        least_px = min(self.timeline.canvas.minimumHeight(), _LEAST_HEIGHT_PX)
        self.timeline_dock.set_least_height(least_px)
        self.fixtures = [*self.views.values(), self.timeline_dock]
        """The docks that are not on the rail."""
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

    def _fixture(self, view: MainView) -> Dock:
        dock = Dock(self._session, view.key, view.title, view.bar, lambda: view.widget)
        dock.content.show()
        return dock

    def _fill_rail(self) -> None:
        for group in self._groups:
            if self.panels:
                self.rail.addSeparator()
            for panel in group:
                summary = ElidedLabel("muted")
                summary.show_text(panel.summary)
                make = partial(self._make_panel, panel)
                dock = Dock(self._session, panel.key, panel.title, row(summary), make)
                action = self.rail.addAction(panel.title)
                action.setCheckable(True)
                action.setShortcut(panel.shortcut)
                keys = f" ({panel.shortcut})" if panel.shortcut else ""
                action.setToolTip(f"{panel.summary}{keys}\nShift-click keeps the others open")
                action.triggered.connect(partial(self._clicked, panel.key))
                dock.toggleViewAction().toggled.connect(action.setChecked)
                self.panels[panel.key], self.actions[panel.key] = dock, action

    def _make_panel(self, panel: Panel) -> QWidget:
        return panel.load()(self._session)

    def import_panels(self) -> None:
        """Call it off the window's thread, so that no first click has to wait for pyqtgraph."""
        for panel in chain(*self._groups):
            panel.load()

    def _show_icons(self) -> None:
        for panel in chain(*self._groups):
            self.actions[panel.key].setIcon(icon(panel.outline, self._session.preferences.theme))

    def _clicked(self, key: str, *_: object) -> None:
        self.open(key, alone=QApplication.keyboardModifiers() != Qt.KeyboardModifier.ShiftModifier)
        self.actions[key].setChecked(True)
        self.panels[key].activateWindow()
        self.panels[key].widget().setFocus()  # not a field, which would take the single keys

    def open(self, key: str, alone: bool = True) -> None:
        """The panel takes the place and size of those that are open on its side of the window."""
        window, dock = self._window, self.panels[key]
        others = self._beside(dock, self.panels.values())
        views = self._beside(dock, self.views.values())
        views_px, size = [view.height() for view in views], others[0].size() if others else None
        was_hidden = dock.isHidden()
        dock.show()
        dock.raise_()
        if alone and size:
            for other in others:
                other.hide()
            window.resizeDocks([*views, dock], [*views_px, size.height()], _DOWN)
            window.resizeDocks([dock], [size.width()], _ACROSS)
        elif was_hidden and views:
            self._share_column(views, [*others, dock], views[0].width())
        elif was_hidden and not (others or dock.isFloating()):
            window.resizeDocks([dock], [self._column_px], _ACROSS)
        # Settle the sizes now, or the views would flicker through squeezed ones.
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)

    def _beside(self, dock: Dock, candidates: Iterable[Dock]) -> list[Dock]:
        """Those that are open on its side of the window."""
        return [
            other
            for other in candidates
            if other is not dock
            and not (other.isHidden() or other.isFloating() or dock.isFloating())
            and self._window.dockWidgetArea(other) == self._window.dockWidgetArea(dock)
        ]

    @property
    def _column_px(self) -> int:
        return max(round(0.39 * self._window.window().width()), 400)

    @property
    def _height_px(self) -> int:
        return self._window.window().height() - _HEADER_PX

    def _share_column(self, views: list[Dock], panels: list[Dock], width_px: int) -> None:
        """The views get their height, and the panels share the rest."""
        views_px = min(width_px // 2 + 36, round(0.4 * self._height_px)) if views else 0
        if views and self._views_share:
            views_px = round(self._views_share * self._height_px)
        sizes = [views_px // len(views) for _ in views]
        sizes += [(self._height_px - views_px) // len(panels) for _ in panels]
        self._window.resizeDocks([*views, *panels], sizes, _DOWN)

    def reset(self) -> None:
        window, first = self._window, self.panels["mission"]
        for dock in (*self.fixtures, *self.panels.values()):
            dock.setFloating(False)
            window.removeDockWidget(dock)
            window.addDockWidget(_BOTTOM if dock is self.timeline_dock else _RIGHT, dock, _DOWN)
            dock.setVisible(dock in (*self.fixtures, first))
        timeline_px = max(round(self.timeline.height_share * self._height_px), 1)
        window.resizeDocks([*self.views.values(), first][:1], [self._column_px], _ACROSS)
        window.resizeDocks([self.timeline_dock], [timeline_px], _DOWN)
        self._share_column(list(self.views.values()), [first], self._column_px)

    @property
    def _memory(self) -> str:
        name = self._session.study.name
        return "docks" if name == MAIN_STUDY else f"docks-{name}"

    def restore(self) -> None:
        self.reset()
        self._window.restoreState(self._session.preferences.layout(self._memory), _LAYOUT_VERSION)
        self._hide_floating()

    def leave(self) -> None:
        """Remember the layout, and hide the floating docks, which would not go with the rest."""
        self._session.preferences.set_layout(self._memory, self._window.saveState(_LAYOUT_VERSION))
        self._hide_floating()

    def _hide_floating(self) -> None:
        docks = (*self.fixtures, *self.panels.values())
        self._floating = [dock for dock in docks if dock.isFloating() and not dock.isHidden()]
        for dock in self._floating:
            dock.hide()

    def come_back(self) -> None:
        """Not before the window is on screen, or the floating docks would open behind it."""
        window = self._window.window()
        while self._floating and window.isVisible():
            dock = self._floating.pop()
            dock.winId()  # makes its native window
            dock.windowHandle().setTransientParent(window.windowHandle())
            dock.show()
            dock.raise_()
