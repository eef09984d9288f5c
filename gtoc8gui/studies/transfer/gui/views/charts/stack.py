"""One chart at a time, with the tabs that choose it."""

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from gtoc8gui.gui.kit.widgets import STRETCH, column, holder, row
from gtoc8gui.gui.panels.porkchop import PorkchopPlot
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.views.charts.front import FrontPlot
from gtoc8gui.studies.transfer.gui.views.charts.legs import LegPorkchop
from gtoc8gui.studies.transfer.gui.views.charts.porkchop import PorkchopView
from gtoc8gui.studies.transfer.gui.views.charts.tisserand import RouteGraph

_TITLES = _FRONT, _PORKCHOP, _ = "Front", "Porkchop", "Tisserand"


def _with_bar(plot: PorkchopPlot) -> QWidget:
    plot.bar.setContentsMargins(10, 0, 10, 4)
    return holder(column(plot.bar, plot, spacing=0))


class ChartStack(QStackedWidget):
    """A scenario of one leg opens on a porkchop of its own; others open on the front."""

    def __init__(self, session: TransferSession) -> None:
        super().__init__()
        self._document = session.document
        self._one_leg = False
        self.front, self.tisserand = FrontPlot(session), RouteGraph(session)
        self.porkchop, self.legs = PorkchopView(session), LegPorkchop(session)
        self._porkchops = QStackedWidget()
        for plot in (self.legs, self.porkchop):
            self._porkchops.addWidget(_with_bar(plot))
        self.tabs = QTabBar(drawBase=False, expanding=False)
        pages: list[QWidget] = [self.front, self._porkchops, self.tisserand]
        for title, page in zip(_TITLES, pages, strict=True):
            self.tabs.addTab(title)
            self.addWidget(page)
        self.tabs.currentChanged.connect(self.setCurrentIndex)
        self.bar = row(self.tabs, STRETCH)
        session.document.changed.connect(self._follow_scenario)

    def _follow_scenario(self) -> None:
        if (one_leg := self._document.scenario.is_one_leg) != self._one_leg:
            self._one_leg = one_leg
            self._porkchops.setCurrentIndex(int(one_leg))
            self.tabs.setCurrentIndex(_TITLES.index(_PORKCHOP if one_leg else _FRONT))
