"""What the mapping adds to its workspace."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.kit.menus import add_entry, add_submenu
from gtoc8gui.gui.kit.widgets import Choice
from gtoc8gui.gui.panels.porkchop import PORKCHOP_HELP
from gtoc8gui.gui.panels.timeline import Timeline
from gtoc8gui.gui.shell.extension import Extension, MainView, MenuKey
from gtoc8gui.gui.shell.header import Header
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.gui.space.overlay import Pick
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.studies.mapping.gui.dialogs.shapes import SHAPE_SUFFIXES, ShapeActions
from gtoc8gui.studies.mapping.gui.overlay.view import MappingOverlay, facet_of
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.gui.views.flat_map import FlatMapView
from gtoc8gui.studies.mapping.gui.views.header import MappingHeader
from gtoc8gui.studies.mapping.gui.views.timeline import CoverageStrip
from gtoc8gui.studies.mapping.scene import COLOURINGS
from gtoc8gui.studies.mapping.search.editing import added_pass

_HERE = "gtoc8gui.studies.mapping.gui"
_SEEING = (
    Panel(
        "cameras",
        "Cameras",
        "What each spacecraft sees",
        "M4 8h4l2-3h4l2 3h4v11H4z" + circle(12, 13, 3.2),
        f"{_HERE}.views.cameras:CamerasPanel",
    ),
    Panel(
        "facet",
        "Facet",
        "Who saw a place, or why nobody did",
        "M12 4l9 16H3zM12 14v.2",
        f"{_HERE}.views.facet:FacetPanel",
    ),
    Panel(
        "sizes",
        "Sizes",
        "Coverage against swarm size",
        "M4 4v16h16M7 16l3-6 4-3 6-1",
        f"{_HERE}.views.sizes:SizesPanel",
    ),
)
_DESIGNING = (
    Panel(
        "swarm",
        "Swarm",
        "Aim, add and remove spacecraft",
        circle(12, 12, 7) + "M12 2v6M12 16v6M2 12h6M16 12h6",
        f"{_HERE}.design.swarm:SwarmPanel",
    ),
    Panel(
        "cruise",
        "Cruise",
        "The launch and the arrival",
        circle(5, 18, 2) + circle(19, 7, 2) + "M5.5 15.5C7 9 11 6.5 16.5 6.8",
        f"{_HERE}.design.cruise:CruisePanel",
    ),
)


class MappingExtension(Extension[MappingSession]):
    session_type = MappingSession
    seeing, designing = _SEEING, _DESIGNING
    data_suffixes = SHAPE_SUFFIXES
    views_share = 0.38
    mouse_help = (
        "Moon and map: click a place to learn who saw it. With the Aim points camera, drag a ring "
        "to move that pass.",
        PORKCHOP_HELP,
    )

    def __init__(self, session: MappingSession, parent: QWidget) -> None:
        super().__init__(session, parent)
        self.shapes = ShapeActions(session, parent)
        self.centre = Choice(
            (("At the moon", False), ("At the planet", True)), "What the view is about"
        )
        self.centre.on_pick(session.look_about)
        self.colouring = Choice(((name, name) for name in COLOURINGS), "What the colours show")
        self.colouring.on_pick(session.colour_by)

    def fill_space(self, space: SpaceView) -> None:
        super().fill_space(space)
        space.set_overlay(MappingOverlay(self.session))
        space.add_control(self.centre)
        space.picked.connect(self._inspect)

    def _inspect(self, pick: Pick) -> None:
        if (facet := facet_of(pick)) is not None:
            self.session.inspect(facet)

    def make_header(self) -> Header:
        return MappingHeader(self.session)

    def make_main_views(self) -> Sequence[MainView]:
        view = FlatMapView(self.session)
        view.bar.addWidget(self.colouring)
        view.bar.setStretch(0, 1)
        return [MainView("map", "Map", view, view.bar)]

    def make_timeline(self) -> Timeline:
        return Timeline(self.session, CoverageStrip(self.session))

    def add_entries(self, key: MenuKey, menu: QMenu) -> None:
        if key == "file":
            shapes = add_submenu(menu, "S&hape")
            add_entry(shapes, "&Import…", self.shapes.choose_file, "Ctrl+I")
            add_entry(shapes, "&Download the real Phobos", self.shapes.use_real_phobos)
            add_entry(shapes, "Use the &practice shape", self.shapes.use_practice)
        elif key == "edit":
            add_entry(menu, "&Add a spacecraft", self.session.add_spacecraft, "Ins")
            add_entry(menu, "Re&move the spacecraft", self.session.remove_spacecraft, "Del")

    def open_data(self, path: Path) -> None:
        self.shapes.use_file(path)

    def preload(self) -> None:
        """An edit's kernels."""
        if mission := self.session.document.mission:
            with contextlib.suppress(InfeasibleError):
                added_pass(mission.case, mission.passes)


WORKSPACE = MappingExtension
