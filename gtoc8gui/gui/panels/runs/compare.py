"""Two missions side by side."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import STRETCH, Choice, Part, column, label, row
from gtoc8gui.gui.state.session import Session


class ComparePage(QWidget):
    def __init__(self, session: Session, below: Sequence[Part] = (STRETCH,)) -> None:
        """A subclass puts what it fills in `show_pair` `below` the table."""
        super().__init__()
        self.session = session
        self.choices = Choice().shrinkable(), Choice().shrinkable()
        self.table = Table(("", "A", "B", "B \N{MINUS SIGN} A"))
        self.table.setSortingEnabled(False)
        lines = len(session.study.measures) + 1
        self.table.setFixedHeight(lines * self.table.verticalHeader().defaultSectionSize() + 8)
        picks = row(label("A"), self.choices[0], label("B"), self.choices[1])
        self.setLayout(column(picks, self.table, *below, margin=10))
        for choice in self.choices:
            choice.activated.connect(self._compare)
        keep_fresh(self, self._offer, session.runs.listed, session.document.shown_changed)
        keep_fresh(self, self._compare, session.preferences.theme_changed)

    def _offer(self) -> None:
        """The best of each run, then the mission shown, then the runs' other alternatives."""
        done = [(run, run.result) for run in self.session.own_runs if run.result]
        options = [(run.title, result.mission) for run, result in done]
        if shown := self.session.document.shown:
            options.append((f"Shown: {shown.title}", shown.mission))
        for run, result in done:
            options += [(f"{run.number}. {x.label}", x.mission) for x in result.alternatives[1:]]
        for place, choice in enumerate(self.choices):
            before = choice.value
            choice.offer(options)
            # By identity: missions may hold arrays, which `==` cannot compare.
            kept = (index for index, (_, mission) in enumerate(options) if mission is before)
            choice.setCurrentIndex(next(kept, -1))
            if choice.value is None or (choice.value is self.choices[0].value and place):
                choice.setCurrentIndex(min(max(len(done) - 2, 0) + place, len(options) - 1))
        self._compare()

    def _compare(self) -> None:
        first, second = (choice.value for choice in self.choices)
        if first is not None and second is not None:
            self.show_pair(first, second)

    def show_pair(self, first: Any, second: Any) -> None:
        rows: list[list[Cell | str]] = []
        for measure in self.session.study.measures:
            a, b, digits = measure.value(first), measure.value(second), measure.decimals
            values = Cell(f"{a:,.{digits}f}", a), Cell(f"{b:,.{digits}f}", b)
            rows.append([measure.heading, *values, Cell(f"{b - a:+,.{digits}f}", b - a)])
        self.table.set_rows(rows)
