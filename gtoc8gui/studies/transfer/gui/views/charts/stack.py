"""One chart at a time, with the tabs that choose it."""

from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from gtoc8gui.gui.kit.widgets import STRETCH, row
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.views.charts.front import FrontPlot
from gtoc8gui.studies.transfer.gui.views.charts.legs import LegPorkchop
from gtoc8gui.studies.transfer.gui.views.charts.porkchop import PorkchopView
from gtoc8gui.studies.transfer.gui.views.charts.tisserand import TisserandChart

_TITLES = _FRONT, _PORKCHOP, _TISSERAND = "Front", "Porkchop", "Tisserand"


class ChartStack(QStackedWidget):
    """It opens on the front; but one leg on its porkchop, and a moon tour on its graph."""

    def __init__(self, session: TransferSession) -> None:
        super().__init__()
        self._document = session.document
        self._opened_on = _FRONT
        self.front, self.tisserand = FrontPlot(session), TisserandChart(session)
        self.porkchop, self.legs = PorkchopView(session), LegPorkchop(session)
        self._porkchops = QStackedWidget()
        for plot in (self.legs, self.porkchop):
            self._porkchops.addWidget(plot)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        pages: list[QWidget] = [self.front, self._porkchops, self.tisserand]
        for title, page in zip(_TITLES, pages, strict=True):
            self.tabs.addTab(title)
            self.addWidget(page)
        self.tabs.currentChanged.connect(self.setCurrentIndex)
        self.bar = row(self.tabs, STRETCH, self.tisserand.bodies)
        self.tisserand.bodies.hide()
        self.currentChanged.connect(
            lambda: self.tisserand.bodies.setVisible(self.currentWidget() is self.tisserand)
        )
        session.document.changed.connect(self._follow_scenario)

    def _follow_scenario(self) -> None:
        scenario = self._document.scenario
        title = _PORKCHOP if scenario.is_one_leg else _TISSERAND if scenario.moons else _FRONT
        self._porkchops.setCurrentIndex(int(scenario.is_one_leg))
        if title != self._opened_on:
            self._opened_on = title
            self.tabs.setCurrentIndex(_TITLES.index(title))
