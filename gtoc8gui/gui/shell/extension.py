"""All that a study can add to its workspace. docs/window.md has an example."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Generic, Literal, TypeVar

from PySide6.QtWidgets import QLayout, QMenu, QWidget

from gtoc8gui.gui.panels.timeline import Timeline, TimeStrip
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.gui.state.session import Session

SessionT = TypeVar("SessionT", bound=Session[Any, Any])
MenuKey = Literal["file", "edit", "view", "search"]


@dataclass(frozen=True, eq=False)
class MainView:
    """A view that stays open above the panels, beside the 3D view."""

    key: str
    title: str
    widget: QWidget
    bar: QLayout
    """It goes beside the title."""


class Extension(Generic[SessionT]):
    """As it is, it serves a bare record. `WORKSPACE` in gui/workspace.py is a subclass."""

    session_type: ClassVar[type[Session]] = Session
    seeing: ClassVar[Sequence[Panel]] = ()
    """Panels on the mission. They follow Mission on the rail, with Ctrl+2 to 4."""
    designing: ClassVar[Sequence[Panel]] = ()
    """Panels for design. They follow Scenario, with Ctrl+7 to 9."""
    replaced: ClassVar[Mapping[str, str]] = {}
    """Other widgets, as "module:Class", for mission, checks, scenario, runs or results."""
    views_share: ClassVar[float | None] = None
    """Of the column's height, for the main views; by default, what a map of a sphere needs."""
    data_suffixes: ClassVar[Sequence[str]] = ()
    """Of files, such as ".obj", that go to `open_data` while this workspace is on show."""
    mouse_help: ClassVar[Sequence[str]] = ()
    """A paragraph of the help on each of its own views."""

    def __init__(self, session: SessionT, parent: QWidget) -> None:
        """`parent` is for dialogs."""
        self.session, self.parent = session, parent

    def make_space(self, opengl: bool) -> SpaceView:
        session = self.session
        space = SpaceView(session.preferences, session.clock, opengl)
        space.give_way_while(lambda: session.runs.running)

        def show_loading() -> None:
            space.set_placeholder("Opening…" if session.loading.busy else "No mission yet")

        session.loading.busy_changed.connect(show_loading)
        self.fill_space(space)
        return space

    def fill_space(self, space: SpaceView) -> None:
        """Have it follow the mission on show. Give it an overlay here."""
        self.session.scene_changed.connect(lambda: space.show_scene(self.session.scene))

    def make_header(self) -> Header:
        """Add widgets to it with `add_control`."""
        return Header(self.session)

    def make_main_views(self) -> Sequence[MainView]:
        return ()

    def make_timeline(self) -> Timeline:
        """The clock's controls, over a canvas that may be the study's own."""
        return Timeline(self.session, TimeStrip(self.session))

    def add_entries(self, key: MenuKey, menu: QMenu) -> None:
        """Called once for each key, after the views are made. See `kit.menus.add_entry`."""

    def open_data(self, path: Path) -> None:
        """A file was opened that is neither a scenario nor a mission."""
        self.session.notices.bad(f"{path}: is neither a scenario nor a mission file")

    def unchecked_offers(self) -> Sequence[tuple[str, Callable[[], None]]]:
        """Buttons for the notice that an opened mission could not be checked in full."""
        return ()

    def preload(self) -> None:
        """Called on a thread once the window is idle, to load what a first click would wait for."""

    def start_workers(self) -> None:
        """Called after `preload`, on the window's thread, for processes that should stand ready."""
