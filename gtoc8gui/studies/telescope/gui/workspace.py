"""What the telescope adds to its workspace."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QWidget

from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.kit.menus import add_entry, add_submenu
from gtoc8gui.gui.panels.timeline import Timeline
from gtoc8gui.gui.shell.extension import Extension, MainView, MenuKey
from gtoc8gui.gui.shell.panels import Panel
from gtoc8gui.gui.space.view import SpaceView
from gtoc8gui.studies.telescope.gui.dialogs.campaign import CampaignDialog
from gtoc8gui.studies.telescope.gui.dialogs.catalogue import CatalogueActions, CatalogueDialog
from gtoc8gui.studies.telescope.gui.overlay.live_strip import LiveStrip
from gtoc8gui.studies.telescope.gui.overlay.view import TelescopeOverlay
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.gui.views.header import TelescopeHeader
from gtoc8gui.studies.telescope.gui.views.sky import SkyView
from gtoc8gui.studies.telescope.gui.views.timeline import ScheduleStrip
from gtoc8gui.studies.telescope.model.edits import RemoveObservation

_VIEWS, _DESIGN = "gtoc8gui.studies.telescope.gui.views", "gtoc8gui.studies.telescope.gui.design"
_REPLACED = {
    "mission": f"{_VIEWS}.summary:SummaryPanel",
    "checks": f"{_VIEWS}.checks:TelescopeChecks",
    "scenario": f"{_DESIGN}.scenario:TelescopeScenarioPanel",
    "runs": f"{_DESIGN}.runs:TelescopeRuns",
}
_MOUSE = (
    "Sky: drag to pan, scroll to zoom. Click a source, and again for its next visit; right-click "
    "it to swap, add, require or forbid. The arrows, Enter and the Menu key do the same.",
    "Observations: drag a bar of the timeline to move one; or Shift+arrows, then Enter.",
)


class TelescopeExtension(Extension[TelescopeSession]):
    session_type = TelescopeSession
    seeing = (
        Panel(
            "table",
            "Table",
            "Every observation",
            "M4 5h16v14H4zM4 10h16M4 14.5h16M10 5v14",
            f"{_VIEWS}.observations:ObservationsPanel",
        ),
        Panel(
            "triangle",
            "Triangle",
            "One observation in detail",
            "M10 4l11 15H3zM10 4v15",
            f"{_VIEWS}.inspector:Inspector",
        ),
        Panel(
            "plots",
            "Plots",
            "J, h, range, mass and thrust",
            "M4 4v16h16M7.5 15l4-6 3 3.5L20 6",
            f"{_VIEWS}.plots:PlotsPanel",
        ),
        Panel(
            "spacecraft",
            "Spacecraft",
            "States, propellant and flybys",
            "M9.5 9h5v6h-5zM2 10h5v4H2zM17 10h5v4h-5zM7 12h2.5M14.5 12H17M12 9V5",
            f"{_VIEWS}.spacecraft:SpacecraftPanel",
            "Ctrl+K",
        ),
    )
    designing = (
        Panel(
            "formation",
            "Formation",
            "Three orbits to play with",
            circle(12, 12, 9) + "M12 3l7.8 13.5H4.2z",
            f"{_DESIGN}.sandbox:SandboxPanel",
        ),
        Panel(
            "launch",
            "Launch",
            "The spiral and its flybys",
            "M12 12a1.5 1.5 0 0 1 3 0 4 4 0 0 1-8 0 6.5 6.5 0 0 1 13 0c0 4-2.5 7-6 8.5",
            f"{_DESIGN}.launch:LaunchPanel",
        ),
        Panel(
            "edit",
            "Edit",
            "Move, swap, remove or add",
            "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5",
            f"{_DESIGN}.edit:EditPanel",
        ),
        Panel(
            "tour",
            "Tour",
            "The ring's sources, clicked in order",
            circle(5, 18, 2) + circle(10, 6, 2) + circle(19, 14, 2) + "M6 16l3-8M12 7.5l5.5 5",
            f"{_DESIGN}.tour:TourPanel",
            "Ctrl+T",
        ),
    )
    replaced = _REPLACED
    data_suffixes = (".zip", ".xz", ".gz", ".txt", ".csv", ".tsv")
    mouse_help = _MOUSE

    def __init__(self, session: TelescopeSession, parent: QWidget) -> None:
        super().__init__(session, parent)
        self._catalogues = CatalogueActions(session, parent)
        self._sky = SkyView(session)

    def fill_space(self, space: SpaceView) -> None:
        """The overlay follows the stage, which need not hold the mission on show."""
        space.set_overlay(TelescopeOverlay(space, self.session))
        space.add_row(LiveStrip(self.session))

    def make_header(self) -> TelescopeHeader:
        return TelescopeHeader(self.session)

    def make_main_views(self) -> Sequence[MainView]:
        return [MainView("sky", "Sky", self._sky, self._sky.bar)]

    def make_timeline(self) -> Timeline:
        return Timeline(self.session, ScheduleStrip(self.session), height_share=0.26)

    def add_entries(self, key: MenuKey, menu: QMenu) -> None:
        match key:
            case "file":
                catalogue = add_submenu(menu, "&Catalogue")
                add_entry(catalogue, "&Import…", self._catalogues.choose_file, "Ctrl+I")
                add_entry(catalogue, "&Download the official one", self._catalogues.use_official)
                add_entry(catalogue, "Use the &practice sky", self._catalogues.use_practice)
            case "edit":
                self._add_edits(menu)
            case "view":
                add_entry(menu, "&Zoom the sky in or out", self._sky.zoom.click, "Z")
                live = self.session.live
                watch = add_entry(menu, "&Watch the search, or go back", live.toggle, "L")
                watch.setEnabled(False)
                live.changed.connect(lambda: watch.setEnabled(live.run is not None))
            case "search":
                add_entry(
                    menu, "Ca&mpaign…", lambda: CampaignDialog(self.session, self.parent).open()
                )

    def _add_edits(self, menu: QMenu) -> None:
        session, selection, editor = self.session, self.session.selection, self.session.editor

        def remove() -> None:
            if (index := selection.index) is not None and session.stage.editable:
                editor.request(RemoveObservation(index))

        removal = add_entry(menu, "Remove the &observation", remove, "Del")
        selection.changed.connect(lambda: removal.setEnabled(bool(selection.observation)))
        add_entry(menu, "Move, &swap or add…", partial(session.go_to, "edit"))
        answers = (
            add_entry(menu, "&Accept the proposal", editor.accept, "Ctrl+Return"),
            add_entry(menu, "Re&ject the proposal", editor.reject, "Ctrl+Backspace"),
        )

        def enable_answers() -> None:
            for answer in answers:
                answer.setEnabled(editor.proposal is not None)

        editor.changed.connect(enable_answers)
        enable_answers()
        add_entry(menu, "Select &nothing", selection.clear, "Ctrl+Shift+A")

    def open_data(self, path: Path) -> None:
        CatalogueDialog(self.session, path, self.parent).open()

    def unchecked_offers(self) -> Sequence[tuple[str, Callable[[], None]]]:
        catalogues = self._catalogues
        return ("Download", catalogues.use_official), ("Import…", catalogues.choose_file)

    def preload(self) -> None:
        if mission := self.session.document.mission:
            from gtoc8gui.studies.telescope.search.editing.forecasting import rehearse

            mission.trajectories[0].states_at(mission.start_mjd)  # loads numba
            rehearse(mission)
            self.session.forecaster.loaded = True

    def start_workers(self) -> None:
        self.session.editor.warm_up()


WORKSPACE = TelescopeExtension
