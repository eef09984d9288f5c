"""Two missions side by side."""

from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.gui.kit.file_dialogs import ask_for_file
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table, number_cell
from gtoc8gui.gui.kit.widgets import Choice, Part, column, label, row, tool
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.reading import Opened
from gtoc8gui.gui.state.session import Session


class ComparePage(QWidget):
    def __init__(
        self,
        session: Session,
        above: Sequence[Part] = (),
        pages: Mapping[str, QWidget] | None = None,
    ) -> None:
        """What a subclass fills in `show_pair` goes `above` the table, or in `pages` beside it."""
        super().__init__()
        self.session = session
        self.choices = Choice().shrinkable(), Choice().shrinkable()
        self.table = Table(("", "A", "B", "B \N{MINUS SIGN} A"))
        self.table.setSortingEnabled(False)
        self.tabs = QTabWidget(tabBarAutoHide=True)
        for title, page in {"Figures": self.table, **(pages or {})}.items():
            self.tabs.addTab(page, title)
        self.browsing = tool("File…", self._choose_file, "Take A from a file")
        self._chosen: list[Any] = [None, None]
        self._from_files: list[tuple[str, Any]] = []
        self._reading = Lane(self)
        picks = row(label("A"), self.choices[0], label("B"), self.choices[1], self.browsing)
        self.setLayout(column(picks, *above, self.tabs, margin=10))
        for choice in self.choices:
            choice.activated.connect(self._choose)
        keep_fresh(self, self._offer, session.runs.listed, session.document.shown_changed)
        keep_fresh(self, self._compare, session.preferences.theme_changed)

    def _offer(self) -> None:
        """The runs' best, the mission shown, its history, files, and the runs' other missions."""
        document = self.session.document
        done = [(run, run.result) for run in self.session.own_runs if run.result]
        options = [(run.title, result.mission) for run, result in done]
        if shown := document.shown:
            options.append((f"Shown: {shown.title}", shown.mission))
        history = document.missions_in_history
        options += [
            (f"History: {name}", mission)
            for name, mission in reversed(history)
            if not any(mission is listed for _, listed in options)
        ]
        options += self._from_files
        for run, result in done:
            options += [(f"{run.number}. {x.label}", x.mission) for x in result.alternatives[1:]]
        # By identity: missions may hold arrays, which `==` cannot compare.
        places = {id(mission): place for place, (_, mission) in reversed([*enumerate(options)])}
        # Until the user chooses: the last change by hand, or else the last two runs.
        usual = [mission for _, mission in history[-2:]]
        found = {id(result.mission) for _, result in done}
        found |= {id(x.mission) for _, result in done for x in result.alternatives}
        if len(usual) < 2 or id(usual[1]) in found:
            usual = [mission for _, mission in options[max(len(done) - 2, 0) :][:2]]
        for side, choice in enumerate(self.choices):
            choice.offer(options)
            wanted = (self._chosen[side], *usual[side:], *usual)
            choice.setCurrentIndex(next((places[id(x)] for x in wanted if id(x) in places), -1))
        self._compare()

    def _choose(self) -> None:
        self._chosen = [choice.value for choice in self.choices]
        self._compare()

    def _choose_file(self) -> None:
        session = self.session
        if path := ask_for_file(self, "Compare with", session.preferences.folder):
            read = partial(session.reader.read_mission, path, session.document.draft)
            self._reading.submit(read, partial(self._take_file, path), session.notices.bad)

    def _take_file(self, path: Path, opened: Opened) -> None:
        if not (opened.draft and opened.draft.shown):
            self.session.notices.bad(f"{path.name} holds no mission.")
            return
        mission = opened.draft.shown.mission
        self._from_files.append((f"File: {path.name}", mission))
        self._chosen = [mission, self.choices[1].value]
        self._offer()

    def _compare(self) -> None:
        first, second = (choice.value for choice in self.choices)
        if first is not None and second is not None:
            self.show_pair(first, second)

    def show_pair(self, first: Any, second: Any) -> None:
        rows: list[list[Cell | str]] = []
        for measure in self.session.study.measures:
            a, b, digits = measure.value(first), measure.value(second), measure.decimals
            values = number_cell(a, digits), number_cell(b, digits)
            rows.append([measure.heading, *values, Cell(f"{b - a:+,.{digits}f}", b - a)])
        self.table.set_rows(rows)
