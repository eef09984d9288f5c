"""What a search leaves besides its best mission: alternatives, their trade-offs, and charts."""

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.core.result import Alternative, Chart, trade_off_front
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Table, number_cell
from gtoc8gui.gui.kit.widgets import Choice, column, holder, label, page, row, say
from gtoc8gui.gui.state.runs import QueuedSearch
from gtoc8gui.gui.state.session import Session

_MOST_FRONTS = 2
_EMPTY = "Design a mission to see its alternatives here."


class ResultsPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._alternatives: tuple[Alternative, ...] = ()
        self._followed: object = None
        self._newest: QueuedSearch | None = None
        self.run = Choice(tip="Which search").shrinkable()
        self.run.activated.connect(self._show_run)
        self.note = label(wrap=True)
        self._first, *others = session.study.measures
        traded = [measure for measure in others if measure.goal] or others[:1]
        self._measures = [self._first, *traded]
        self.table = Table(("Alternative", *(each.heading for each in self._measures)), wide=0)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.setMinimumHeight(96)
        self.table.picked.connect(self._open)
        self._traded = {measure.heading: measure for measure in traded[:_MOST_FRONTS]}
        self.fronts = {name: Plot(130) for name in self._traded}
        for name, plot in self.fronts.items():
            plot.setToolTip("Filled: no other is as good in every measure. Click one to show it.")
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
        keep_fresh(self, self._offer_runs, session.runs.listed, session.document.shown_changed)
        keep_fresh(self, self._show_run, session.preferences.theme_changed)

    def _offer_runs(self) -> None:
        """It turns to a search that has just ended, or whose mission has just been put on show."""
        runs = [
            run for run in self._session.own_runs[::-1] if run.best is not None and not run.open
        ]
        mission, chosen = self._session.document.mission, self.run.value
        if runs and (chosen not in runs or runs[0] is not self._newest):
            chosen = runs[0]
        if mission is not self._followed:
            chosen = next((run for run in runs if run.holds(mission)), chosen)
        self._followed, self._newest = mission, next(iter(runs), None)
        self.run.offer((run.title, run) for run in runs)
        self.run.show_value(chosen)
        self.run.setVisible(bool(runs))
        self._show_run()

    def _show_run(self) -> None:
        run: QueuedSearch | None = self.run.value
        result = run.result if run else None
        self._alternatives = result.alternatives if result else ()
        note = _EMPTY
        if run and not result:
            note = wording.sentence(run.fault) if run.fault else "Reading…"
            self._session.recall([run])
        if result:
            note = wording.polish_note(self._first, result.unpolished, result.mission)
        say(self.note, note)
        self.table.set_rows(
            [item.label, *(number_cell(x.value(item.mission), x.decimals) for x in self._measures)]
            for item in self._alternatives
        )
        self.charts.offer((chart.title, chart) for chart in (result.charts if result else ()))
        self.tabs.setTabVisible(1, self.charts.count() > 0)
        self.tabs.setEnabled(result is not None)
        self._draw_fronts()
        self._draw_chart()

    def _points(self, name: str, items: list[Alternative]) -> tuple[list[float], list[float]]:
        missions = [item.mission for item in items]
        return list(map(self._traded[name].value, missions)), list(map(self._first.value, missions))

    def _draw_fronts(self) -> None:
        theme = self._session.preferences.theme
        front = trade_off_front(self._alternatives, self._session.study.measures)
        beaten = [item for item in self._alternatives if item not in front]
        shown = [i for i in self._alternatives if i.mission is self._session.document.mission]
        self.table.show_row(self._alternatives.index(shown[0]) if shown else None)
        for place, (name, plot) in enumerate(self.fronts.items()):
            plot.reset(theme, name, "" if place else self._first.heading)
            plot.points(*self._points(name, beaten), theme.muted, hollow=True)
            plot.points(*self._points(name, list(front)), theme.accent, size=9)
            plot.ring_shown(*self._points(name, shown), theme, name="")
            plot.getViewBox().setDefaultPadding(0.2)
            plot.setLimits(minXRange=min(10, 100 / 10 ** self._traded[name].decimals))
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
