"""The queue of all searches, with the best of each of this study's against time."""

import numpy as np
from pyqtgraph import PlotCurveItem
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.question import Answer, ask
from gtoc8gui.gui.kit.table import Cell, Table, number_cell
from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.gui.kit.widgets import STRETCH, Meter, button, column, holder, label, row, say
from gtoc8gui.gui.panels.runs.compare import ComparePage
from gtoc8gui.gui.state.runs import QueuedSearch
from gtoc8gui.gui.state.session import Session

_RECALLED_AT_ONCE = 5
"""Of earlier windows' searches, so that Compare has them. Any other is read when it is picked."""
_MOST_CHARACTERS = 200


def _staircase(run: QueuedSearch) -> tuple[Array, Array]:
    """The corners of the best so far: seconds, and the first measure. A score rises from 0."""
    start = [(0.0, 0.0)] if run.study.measures[0].goal == "most" else []
    seconds, values = np.array([*start, *run.history]).reshape(-1, 2).T
    return np.append(np.repeat(seconds, 2), run.seconds)[1:], np.repeat(values, 2)


class RunsPanel(QWidget):
    def __init__(self, session: Session, compare: ComparePage | None = None) -> None:
        """A subclass may bring its own comparison, and add to `buttons`."""
        super().__init__()
        self._measure = session.study.measures[0]
        self._session, self._runs = session, session.runs
        self.table = Table(("Search", "State", "Time", self._measure.heading), wide=0)
        self.table.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.table.setMinimumHeight(96)
        self.table.picked.connect(self._pick)
        self.table.doubleClicked.connect(self._open)
        self.stage, self.meter, self.plot = label(wrap=True), Meter(), Plot(100)
        self._drawn: object = None
        self._lines: list[PlotCurveItem] = []
        self.opening = button("Open", self._open, "Show its best mission so far")
        self.cancelling = button("Cancel", lambda: self._runs.cancel(self._chosen))
        self.deleting = button("Delete", self._delete, "Delete it and its missions for good")
        self.buttons = row(self.opening, self.cancelling, self.deleting, STRETCH)
        self._picked: QueuedSearch | None = None
        self._followed: QueuedSearch | None = None
        self.compare = compare or ComparePage(session)
        self.tabs = QTabWidget()
        queue = column(self.table, self.buttons, self.stage, self.meter, self.plot, margin=10)
        queue.setStretchFactor(self.table, 1)
        queue.setStretchFactor(self.plot, 2)
        self.tabs.addTab(holder(queue), "Queue")
        self.tabs.addTab(self.compare, "Compare")
        self.setLayout(column(self.tabs))
        # Progress can come hundreds of times a second, and the times run on without any.
        self._timer = QTimer(self, interval=250, singleShot=True)
        self._timer.timeout.connect(self._refresh)
        self._runs.changed.connect(self._refresh_soon)
        self._runs.listed.connect(self._refresh)
        session.document.shown_changed.connect(self._follow_shown)
        session.preferences.theme_changed.connect(self._refresh)
        self._follow_shown()

    def showEvent(self, event: object) -> None:
        self._session.recall(self._session.own_runs[::-1][:_RECALLED_AT_ONCE])
        self._refresh()

    @property
    def _chosen(self) -> QueuedSearch | None:
        """The last to be picked, to start, or to have a mission put on show; or else the last."""
        runs = self._runs.all
        return self._picked if self._picked in runs else next(reversed(runs), None)

    def _pick(self, index: int) -> None:
        self._picked = self._runs.all[index]
        if self._picked in self._session.own_runs:
            self._session.recall([self._picked])
        self._refresh()

    def _follow_shown(self) -> None:
        mission = self._session.document.mission
        source = next((run for run in self._runs.all if run.holds(mission)), None)
        if source and not self._runs.running:
            self._picked = source
        self._refresh()

    def _delete(self) -> None:
        if (run := self._chosen) is None:
            return
        if ask(self, f"Delete search {run.number} and its missions?", Answer.Yes) == Answer.Yes:
            self._runs.forget(run)

    def _refresh_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _refresh(self) -> None:
        if not self.isVisible():
            return
        self.table.set_rows(map(self._cells, self._runs.all))
        if (running := self._runs.running) and running is not self._followed:
            self._picked = self._followed = running
        run, progress = self._chosen, self._runs.job.progress
        self.table.show_row(self._runs.all.index(run) if run else None)
        self.deleting.setEnabled(bool(run and not run.open))
        self.opening.setEnabled(bool(run and run.result))
        self.cancelling.setEnabled(bool(run and run.open))
        self.meter.setVisible(self._runs.running is not None)
        self.meter.show_fraction(progress.fraction)
        if run and (run.fault or run.reason):
            say(self.stage, wording.sentence(run.fault or run.reason), "bad")
        elif self._runs.running:
            say(self.stage, progress.stage)
        elif run:
            say(self.stage, " · ".join([run.name, *run.differences])[:_MOST_CHARACTERS])
        else:
            say(self.stage, "Nothing has run yet. Press Design to start a search.")
        self._draw()
        if self._runs.running:
            self._refresh_soon()

    def _cells(self, run: QueuedSearch) -> list[Cell | str]:
        title, figure = run.title, Cell("", 0.0)
        if run.study is not self._session.study:
            title = f"{run.number}. {run.study.title}: {run.name}"
        elif (value := run.best) is not None:
            figure = number_cell(value, self._measure.decimals)
        state = f"{self._runs.job.progress.fraction:.0%}" if run.state == "running" else run.state
        return [title, state, Cell(wording.stopwatch(run.seconds), run.seconds), figure]

    def _draw(self) -> None:
        """Most of the time only the running search's line grows, which needs no new items."""
        theme, chosen = self._session.preferences.theme, self._chosen
        runs = [run for run in self._session.own_runs if not run.record or run is chosen]
        if (contents := (theme, [(x, x.state, len(x.history)) for x in runs])) != self._drawn:
            self._drawn = contents
            self._draw_anew(theme, runs)
        elif (running := self._runs.running) and running in runs:
            self._lines[runs.index(running)].setData(*_staircase(running))

    def _draw_anew(self, theme: Theme, runs: list[QueuedSearch]) -> None:
        self.plot.reset(theme, "Seconds", self._measure.heading)
        self._lines = []
        for index, run in enumerate(runs):
            colour, (x, y) = theme.series(index), _staircase(run)
            self._lines.append(self.plot.curve(x, y, colour, width=2))
            seconds, values = np.reshape(run.history, (-1, 2)).T
            self.plot.points(seconds, values, colour)
            if run.history:
                self.plot.note(x[-2], y[-2], str(run.number), colour)
        if self._measure.goal == "most":
            self.plot.setLimits(yMin=0)
        self.plot.setLimits(xMin=0, minXRange=10, minYRange=10 / 10**self._measure.decimals)
        self.plot.getViewBox().setDefaultPadding(0.15)

    def _open(self) -> None:
        if (run := self._chosen) and run.result:
            self._runs.opening_wanted.emit(run)
