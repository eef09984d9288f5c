"""The moon tour on show: its Tisserand graph, and the front from which to choose another."""

from dataclasses import replace

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QWidget

from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import Choice, column, holder, label, row
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.gui.drawing.tisserand import OrbitMapPlot
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import PHASING
from gtoc8gui.studies.transfer.model.summary import body_title
from gtoc8gui.studies.transfer.scene.moons import moon_inks, tour_map

_NO_TOUR = (
    "No moon tour is on show. Open the example Titan to Enceladus, or design one from that "
    "preset or Ganymede to Europa."
)


class MoonTourPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._mission: TransferMission | None = None
        self.note, self.graph, self.front = (
            label(role="muted", wrap=True),
            OrbitMapPlot(),
            Plot(110),
        )
        self.moons = Choice(tip="The part of the tour that the graph shows")
        self.front.setAccessibleName("Front of burns against duration")
        self._plots = holder(plots := column(self.graph, self.front, spacing=4))
        plots.setStretch(0, 5)
        plots.setStretch(1, 3)
        self.setLayout(layout := column(top := row(self.note, self.moons), self._plots, margin=8))
        top.setStretch(0, 1)
        layout.setStretch(1, 1)
        self.moons.on_pick(self.graph.look_at)
        self.graph.clicked.connect(self._go_to)
        self.front.clicked.connect(self._show_near)
        keep_fresh(
            self, self._fill, session.document.shown_changed, session.preferences.theme_changed
        )
        keep_fresh(self, self._follow_clock, session.clock.changed)

    def _fill(self) -> None:
        mission, theme = self._session.document.mission, self._session.preferences.theme
        self._mission = mission = mission if mission and mission.scenario.moons else None
        self.note.setText(f"Phasing: {PHASING}" if mission else _NO_TOUR)
        for widget in (self.moons, self._plots):
            widget.setVisible(bool(mission))
        if not mission:
            return
        names, chosen = mission.constants.names, self.moons.value
        self.moons.offer([("Whole tour", None), *((body_title(x), x) for x in names)])
        self.moons.show_value(chosen if chosen in names else None)
        unit = f"{body_title(mission.constants.centre.name)} radii"
        self.graph.draw(tour_map(mission), mission.events, moon_inks(mission), unit, theme)
        self.graph.look_at(self.moons.value)
        self._follow_clock()
        days, costs = _figures(mission)
        self.front.reset(theme, "Duration, days", "Burns, km/s")
        self.front.points(days, costs, theme.accent, "A tour: click to show it")
        self.front.points(
            [mission.duration_days], [mission.cost_km_s], theme.text, "On show", 15, hollow=True
        )
        self.front.enableAutoRange()

    def _follow_clock(self) -> None:
        self.graph.ring_at(self._session.clock.mjd)

    def _go_to(self, place: QPointF) -> None:
        if event := self.graph.event_near(place):
            self._session.clock.pause()
            self._session.clock.set(event.mjd)

    def _show_near(self, place: QPointF) -> None:
        if not (mission := self._mission):
            return
        if (index := self.front.point_near(*_figures(mission), place)) is not None:
            other = replace(mission, itinerary=mission.front[index])
            self._session.replace_mission("Choose a tour", lambda: other)


def _figures(mission: TransferMission) -> tuple[list[float], list[float]]:
    return [x.duration_days for x in mission.front], [x.cost_km_s for x in mission.front]
