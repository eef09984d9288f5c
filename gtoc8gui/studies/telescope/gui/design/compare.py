"""Two missions side by side."""

from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, Table
from gtoc8gui.gui.kit.widgets import Choice, column, label, row
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.telescope.gui.views.plots import cumulative_score
from gtoc8gui.studies.telescope.model.mission import Mission


def _measures(mission: Mission) -> dict[str, tuple[float, int]]:
    """Each with its number of decimals."""
    return {
        "J, million km": (mission.score_km / 1e6, 2),
        "Observations": (len(mission.observations), 0),
        "With P = 6": (sum(item.factor == 6 for item in mission.scored), 0),
        "Sources": (mission.source_count, 0),
        "Duration, days": (mission.duration_days, 1),
        "Propellant, kg": (mission.propellant_kg, 1),
    }


class ComparePage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.choices = Choice().shrinkable(), Choice().shrinkable()
        self.table = Table(("", "A", "B", "B \N{MINUS SIGN} A"))
        self.table.setSortingEnabled(False)
        self.table.setFixedHeight(7 * self.table.verticalHeader().defaultSectionSize() + 8)
        self.warning, self.plot = label(role="warning", wrap=True), Plot(110)
        picks = row(label("A"), self.choices[0], label("B"), self.choices[1])
        self.setLayout(column(picks, self.table, self.warning, self.plot, margin=10))
        for choice in self.choices:
            choice.activated.connect(self._compare)
        keep_fresh(self, self._offer, session.runs.ended, session.document.shown_changed)
        keep_fresh(self, self._compare, session.preferences.theme_changed)

    def _offer(self) -> None:
        """The best of each run, then the mission shown, then the runs' other alternatives."""
        done = [(run.title, run.result) for run in self._session.runs.all if run.result]
        options = [(title, result.mission) for title, result in done]
        if shown := self._session.document.shown:
            options.append((f"Shown: {shown.title}", shown.mission))
        for title, result in done:
            number = title.partition(" ")[0]
            options += [
                (f"{number} {item.label}", item.mission) for item in result.alternatives[1:]
            ]
        for place, choice in enumerate(self.choices):
            before = choice.value
            choice.offer(options)
            choice.show_value(before)
            if choice.value is None or (choice.value is self.choices[0].value and place):
                choice.setCurrentIndex(min(max(len(done) - 2, 0) + place, len(options) - 1))
        self._compare()

    def _compare(self) -> None:
        theme, (first, second) = self._session.preferences.theme, (c.value for c in self.choices)
        self.plot.reset(theme, "MJD", "J, million km")
        if first is None or second is None:
            return
        self.table.set_rows(
            [
                name,
                Cell(f"{a:,.{decimals}f}", a),
                Cell(f"{b:,.{decimals}f}", b),
                Cell(f"{b - a:+,.{decimals}f}", b - a),
            ]
            for (name, (a, decimals)), (b, _) in zip(
                _measures(first).items(), _measures(second).values(), strict=True
            )
        )
        self.warning.setText("They differ in rules or sky, so their scores do not compare.")
        self.warning.setVisible(
            first.rules != second.rules or first.catalogue.digest != second.catalogue.digest
        )
        for index, (name, mission) in enumerate((("A", first), ("B", second))):
            self.plot.curve(*cumulative_score(mission), theme.series(index), name, 2)
        self.plot.enableAutoRange()
