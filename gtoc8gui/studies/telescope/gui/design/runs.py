"""The Runs panel with campaigns, and with two missions compared in every view."""

from functools import partial

from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.widgets import button, label
from gtoc8gui.gui.panels.runs.compare import ComparePage
from gtoc8gui.gui.panels.runs.queue import RunsPanel
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.telescope.gui.dialogs.campaign import CampaignDialog
from gtoc8gui.studies.telescope.gui.drawing.differences import DifferencesTable
from gtoc8gui.studies.telescope.gui.drawing.score import cumulative_score
from gtoc8gui.studies.telescope.gui.state.comparison import Comparison, comparison_of
from gtoc8gui.studies.telescope.gui.state.picture import picture_of
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.scene import drawn_dates

_OWNER = "compare"
_UNLIKE = "They differ in rules or sky, so their scores do not compare."


class TelescopeRuns(RunsPanel):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session, _ScoreComparison(session))
        self.campaign = button("Campaign…", lambda: CampaignDialog(session, self.window()).open())
        self.buttons.addWidget(self.campaign)


def _comparison(first: Mission, second: Mission) -> Comparison:
    ghost, picture = (picture_of(each.trajectories, *drawn_dates(each)) for each in (first, second))
    return comparison_of(first, ghost, second, picture, ("A", "B"))


class _ScoreComparison(ComparePage):
    """While it is open, the views show B, with A as a ghost."""

    session: TelescopeSession

    def __init__(self, session: TelescopeSession) -> None:
        warning, plot = label(_UNLIKE, "warning", wrap=True), Plot(110)
        differences = DifferencesTable(session)
        super().__init__(session, [warning], {"Observations": differences, "J through time": plot})
        self.warning, self.plot, self.differences = warning, plot, differences
        self.warning.hide()
        self._pair: tuple[Mission, Mission] | None = None
        self._lane = Lane(self)

    def show_pair(self, first: Mission, second: Mission) -> None:
        super().show_pair(first, second)
        self.warning.setVisible(
            first.rules != second.rules or first.catalogue.digest != second.catalogue.digest
        )
        theme = self.session.preferences.theme
        self.plot.reset(theme, "MJD", "J, million km")
        for index, (name, mission) in enumerate((("A", first), ("B", second))):
            self.plot.curve(*cumulative_score(mission), theme.series(index), name, 2)
        self.plot.enableAutoRange()
        if (first, second) != self._pair:
            self._pair = first, second
            self._lane.drop()
            if first is second:
                self._take(None)
            else:
                self._lane.submit(
                    partial(_comparison, first, second), self._take, self.session.notices.bad
                )

    def _take(self, comparison: Comparison | None) -> None:
        self.differences.show_comparison(comparison)
        self.session.stage.compare(_OWNER, comparison if self.isVisible() else None)

    def showEvent(self, event: object) -> None:
        self._take(self.differences.comparison)

    def hideEvent(self, event: object) -> None:
        self.session.stage.compare(_OWNER, None)
