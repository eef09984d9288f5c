"""The panels of the rail. Each is imported and made when it is first shown."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.icons import circle
from gtoc8gui.gui.state.session import Session


@dataclass(frozen=True)
class Panel:
    key: str
    """What `Session.go_to` and the remembered layout know it by."""
    title: str
    summary: str
    outline: str
    """Its icon: an SVG path on a grid of 24."""
    widget: str
    """As "module:Class". The class is called with the session."""
    shortcut: str = ""
    """The rail gives the first three of a group theirs, by their places."""

    def load(self) -> Callable[[Session], QWidget]:
        return pkgutil.resolve_name(self.widget)


_MISSION = Panel(
    "mission",
    "Mission",
    "The mission at a glance",
    circle(12, 12, 9) + "M12 11v6M12 7.4v.2",
    "gtoc8gui.gui.panels.mission:MissionPanel",
    "Ctrl+1",
)
_CHECKS = Panel(
    "checks",
    "Checks",
    "Breaches and margins",
    "M12 3l8 3v6c0 4.5-3.5 7.5-8 9-4.5-1.5-8-4.5-8-9V6zM8.5 12l2.5 2.5 4.5-5",
    "gtoc8gui.gui.panels.checks:ChecksPanel",
    "Ctrl+5",
)
_SCENARIO = Panel(
    "scenario",
    "Scenario",
    "What the next search is asked",
    "M4 7h8m5 0h3M4 17h3m5 0h8" + circle(14.5, 7, 2.5) + circle(9.5, 17, 2.5),
    "gtoc8gui.gui.panels.scenario:ScenarioPanel",
    "Ctrl+6",
)
_RUNS = Panel(
    "runs",
    "Runs",
    "Searches, and two side by side",
    circle(12, 13, 8) + "M12 9v4l3 2M9.5 2.5h5",
    "gtoc8gui.gui.panels.runs.queue:RunsPanel",
    "Ctrl+0",
)
_RESULTS = Panel(
    "results",
    "Results",
    "Alternatives and charts",
    "M4 20h16M6 20v-6h4v6M10 20V5h4v15M14 20V10h4v10",
    "gtoc8gui.gui.panels.results:ResultsPanel",
    "Ctrl+-",
)


def rail_groups(
    seeing: Sequence[Panel], designing: Sequence[Panel], replaced: Mapping[str, str]
) -> list[list[Panel]]:
    """A study's own panels among the shared ones, which keep their order and shortcuts."""
    groups = (
        (_MISSION, *_with_shortcuts(seeing, "234"), _CHECKS),
        (_SCENARIO, *_with_shortcuts(designing, "789")),
        (_RUNS, _RESULTS),
    )
    return [
        [replace(panel, widget=replaced.get(panel.key, panel.widget)) for panel in group]
        for group in groups
    ]


def _with_shortcuts(panels: Sequence[Panel], digits: str) -> list[Panel]:
    keyed = [replace(x, shortcut=f"Ctrl+{n}") for x, n in zip(panels, digits, strict=False)]
    return [*keyed, *panels[len(digits) :]]
