"""Coverage against the size of the swarm."""

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import column, label, say
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.mission import Swarm
from gtoc8gui.studies.mapping.model.summary import out_of_reach_text


class SizesPanel(QWidget):
    def __init__(self, session: MappingSession) -> None:
        super().__init__()
        self._session = session
        self._front: tuple[Swarm, ...] = ()
        self.plot, self.note = Plot(170), label(wrap=True)
        self.plot.clicked.connect(self._show_near)
        self.setLayout(column(self.plot, self.note, margin=10))
        keep_fresh(
            self, self._draw, session.document.shown_changed, session.preferences.theme_changed
        )

    def _points(self) -> tuple[list[int], list[float]]:
        return [len(x.passes) for x in self._front], [x.coverage_percent for x in self._front]

    def _draw(self) -> None:
        mission, theme, plot = (
            self._session.document.mission,
            self._session.preferences.theme,
            self.plot,
        )
        prospects = mission.prospects if mission else None
        self._front = prospects.front if prospects else ()
        plot.reset(theme, "Spacecraft", "Coverage, %")
        note = "Press Design for the best swarm of each size."
        sizes, percents = self._points()
        if prospects:
            note = (
                f"Click a dot to show that swarm. {wording.sentence(out_of_reach_text(prospects))}"
            )
            plot.curve(sizes, percents, theme.accent)
            plot.points(sizes, percents, theme.accent, "Best found", size=9)
            for size, percent in zip(sizes, percents, strict=True):
                plot.note(size, percent + 3, f"{percent:.1f}", theme.muted, align=0.9)
        say(self.note, note)
        if mission:
            goal, most = (
                mission.scenario.target.coverage_percent,
                max([*sizes, len(mission.passes)]),
            )
            plot.level(goal, theme.good, f"Goal: {goal:g}%", at=0.98)
            plot.ring_shown([len(mission.passes)], [mission.coverage_percent], theme)
            plot.getAxis("bottom").setTicks([[(size, str(size)) for size in range(1, most + 1)]])
            plot.setRange(xRange=(0.5, most + 0.5), yRange=(0, 112), padding=0)

    def _show_near(self, place: QPointF) -> None:
        if self._front and (index := self.plot.point_near(*self._points(), place)) is not None:
            self._session.show_swarm(self._front[index])
