"""The Runs panel with campaigns, and with two missions' J through time."""

from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.widgets import button, label
from gtoc8gui.gui.panels.runs.compare import ComparePage
from gtoc8gui.gui.panels.runs.queue import RunsPanel
from gtoc8gui.studies.telescope.gui.dialogs.campaign import CampaignDialog
from gtoc8gui.studies.telescope.gui.drawing.score import cumulative_score
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.mission import Mission

_UNLIKE = "They differ in rules or sky, so their scores do not compare."


class TelescopeRuns(RunsPanel):
    def __init__(self, session: TelescopeSession) -> None:
        super().__init__(session, _ScoreComparison(session))
        self.campaign = button("Campaign…", lambda: CampaignDialog(session, self.window()).open())
        self.buttons.addWidget(self.campaign)


class _ScoreComparison(ComparePage):
    def __init__(self, session: TelescopeSession) -> None:
        warning, plot = label(_UNLIKE, "warning", wrap=True), Plot(110)
        super().__init__(session, [warning, plot])
        self.warning, self.plot = warning, plot
        self.warning.hide()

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
