"""The panels of the rail. Each is imported and made when it is first shown."""

import importlib
from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.state.session import Session


@dataclass(frozen=True)
class Panel:
    title: str
    summary: str
    shortcut: str
    module: str
    widget: str

    def make(self, session: Session) -> QWidget:
        return getattr(
            importlib.import_module(f"gtoc8gui.studies.telescope.gui.{self.module}"), self.widget
        )(session)


SEEING = (
    Panel("Mission", "The mission at a glance", "Ctrl+1", "views.summary", "SummaryPanel"),
    Panel("Table", "Every observation", "Ctrl+2", "views.observations", "ObservationsPanel"),
    Panel("Triangle", "One observation in detail", "Ctrl+3", "views.inspector", "Inspector"),
    Panel("Plots", "J, h, range, mass and thrust", "Ctrl+4", "views.plots", "PlotsPanel"),
    Panel("Checks", "Breaches and margins", "Ctrl+5", "views.checks", "ChecksPanel"),
)
DESIGNING = (
    Panel(
        "Scenario", "What the next search is asked", "Ctrl+6", "design.scenario", "ScenarioPanel"
    ),
    Panel("Formation", "Three orbits to play with", "Ctrl+7", "design.sandbox", "SandboxPanel"),
    Panel("Launch", "The spiral and the first flyby", "Ctrl+8", "design.launch", "LaunchPanel"),
    Panel("Edit", "Move, swap, remove or add", "Ctrl+9", "design.edit", "EditPanel"),
)
SEARCHING = (
    Panel("Runs", "Searches, and two side by side", "Ctrl+0", "design.runs", "RunsPanel"),
    Panel("Results", "Alternatives and charts", "Ctrl+-", "design.results", "ResultsPanel"),
)
GROUPS = (SEEING, DESIGNING, SEARCHING)


def import_panels() -> None:
    """Call it off the window's thread, so that no first click has to wait for pyqtgraph."""
    for group in GROUPS:
        for panel in group:
            importlib.import_module(f"gtoc8gui.studies.telescope.gui.{panel.module}")
