"""What a search leaves besides its best mission: alternatives, their trade-offs, and charts."""

from collections.abc import Callable

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.core.result import Alternative, Chart, trade_off_front
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import Choice, column, holder, label, page, row, say
from gtoc8gui.gui.state.runs import QueuedSearch
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.gui.views.summary import polish_note
from gtoc8gui.studies.telescope.model.measures import MEASURES
from gtoc8gui.studies.telescope.model.mission import Mission

_COSTS: dict[str, Callable[[Mission], float]] = {
    "Duration, days": lambda mission: mission.duration_days,
    "Propellant, kg": lambda mission: mission.propellant_kg,
}
_EMPTY = "Design a mission to see its alternatives here."


class ResultsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._alternatives: tuple[Alternative, ...] = ()
        self.run = Choice(tip="Which search").shrinkable()
        self.run.activated.connect(self._show_run)
        self.note = label(wrap=True)
        self.table = Table(("Alternative", "J, million km", "Days", "Propellant, kg"), wide=0)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.setMinimumHeight(96)
        self.table.picked.connect(self._open)
        self.fronts = {name: Plot(130) for name in _COSTS}
        for name, plot in self.fronts.items():
            plot.setToolTip("Filled: on the front of J, duration and propellant. Click to open.")
            plot.clicked.connect(lambda place, name=name: self._open_near(name, place))
        self.charts, self.chart = Choice(tip="How the strategy chose").shrinkable(), Plot(200)
        self.charts.activated.connect(self._draw_chart)
        self.tabs = QTabWidget()
        fronts = row(*self.fronts.values())
        alternatives = column(fronts, self.table, margin=10)
        alternatives.setStretchFactor(fronts, 1)
        alternatives.setStretchFactor(self.table, 1)
        self.tabs.addTab(holder(alternatives), "Alternatives")
        self.tabs.addTab(page(self.charts, self.chart), "Charts")
        top = column(self.run, self.note, spacing=4)
        top.setContentsMargins(10, 4, 10, 0)
        self.setLayout(column(top, self.tabs, spacing=2))
        keep_fresh(self, self._offer_runs, session.runs.ended)
        keep_fresh(self, self._draw_fronts, session.document.shown_changed)
        keep_fresh(self, self._show_run, session.preferences.theme_changed)

    def _offer_runs(self) -> None:
        runs = [run for run in self._session.runs.all if run.result and not run.open]
        self.run.offer((run.title, run) for run in reversed(runs))
        self.run.setVisible(bool(runs))
        self._show_run()

    def _show_run(self) -> None:
        run: QueuedSearch | None = self.run.value
        result = run.result if run else None
        self._alternatives = result.alternatives if result else ()
        polish = (
            result
            and result.unpolished
            and polish_note(result.unpolished.score_km, result.mission.score_km)
        )
        say(self.note, polish or ("" if result else _EMPTY))
        self.table.set_rows(
            [
                item.label,
                Cell(f"{item.mission.score_km / 1e6:.2f}", item.mission.score_km / 1e6),
                *(
                    Cell(f"{cost(item.mission):,.0f}", cost(item.mission))
                    for cost in _COSTS.values()
                ),
            ]
            for item in self._alternatives
        )
        self.charts.offer((chart.title, chart) for chart in (result.charts if result else ()))
        self.tabs.setTabEnabled(1, self.charts.count() > 0)
        self.tabs.setEnabled(result is not None)
        self._draw_fronts()
        self._draw_chart()

    def _points(self, name: str, items: list[Alternative]) -> tuple[list[float], list[float]]:
        missions = [item.mission for item in items]
        return list(map(_COSTS[name], missions)), [each.score_km / 1e6 for each in missions]

    def _draw_fronts(self) -> None:
        theme, front = (
            self._session.preferences.theme,
            trade_off_front(self._alternatives, MEASURES),
        )
        beaten = [item for item in self._alternatives if item not in front]
        shown = [i for i in self._alternatives if i.mission is self._session.document.mission]
        self.table.show_row(self._alternatives.index(shown[0]) if shown else None)
        for place, (name, plot) in enumerate(self.fronts.items()):
            plot.reset(theme, name, "" if place else "J, million km")
            plot.points(*self._points(name, beaten), theme.muted, hollow=True)
            plot.points(*self._points(name, list(front)), theme.accent, size=9)
            plot.points(*self._points(name, shown), theme.text, size=16, hollow=True)
            plot.getViewBox().setDefaultPadding(0.2)
            plot.setLimits(minXRange=10)
            plot.enableAutoRange()

    def _draw_chart(self) -> None:
        theme = self._session.preferences.theme
        chart: Chart = self.charts.value or Chart("", "", "", ())
        self.chart.reset(theme, chart.x_label, chart.y_label)
        for index, series in enumerate(chart.series):
            if series.style != "points":
                self.chart.curve(series.x, series.y, theme.series(index), series.label)
            if series.style != "line":
                name = series.label if series.style == "points" else ""
                size = 7 if len(series.x) < 200 else 4
                self.chart.points(series.x, series.y, theme.series(index), name, size)
        self.chart.enableAutoRange()

    def _open_near(self, name: str, place: QPointF) -> None:
        x, y = self._points(name, list(self._alternatives))
        if (index := self.fronts[name].point_near(x, y, place)) is not None:
            self._open(index)

    def _open(self, index: int) -> None:
        item = self._alternatives[index]
        if item.mission is not self._session.document.mission:
            self._session.open_found(self.run.value, item.mission, f"Open “{item.label}”")
