"""The route on show, on the Tisserand graph."""

from PySide6.QtCore import QPointF

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.palette import PLANET_INKS
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.gui.drawing.tisserand import OrbitMapPlot
from gtoc8gui.studies.transfer.scene.route_map import route_map


class RouteGraph(OrbitMapPlot):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.clicked.connect(self._go_to)
        keep_fresh(
            self, self._fill, session.document.shown_changed, session.preferences.theme_changed
        )
        keep_fresh(self, lambda: self.ring_at(session.clock.mjd), session.clock.changed)

    def _fill(self) -> None:
        mission, theme = self._session.document.mission, self._session.preferences.theme
        if not mission:
            return
        unit, unit_km = ("AU", AU_KM) if mission.constants.centre.name == "sun" else ("km", 1.0)
        graph = route_map(mission, unit_km)
        inks = {x: PLANET_INKS.get(x, theme.series(k)) for k, x in enumerate(graph.contours)}
        self.draw(graph, mission.events, inks, unit, theme)
        self.look_at(None)
        self.ring_at(self._session.clock.mjd)

    def _go_to(self, place: QPointF) -> None:
        if event := self.event_near(place):
            self._session.clock.pause()
            self._session.clock.set(event.mjd)
