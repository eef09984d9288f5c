"""Cost against duration for the routes of the mission on show, coloured by sequence."""

from dataclasses import replace

from PySide6.QtCore import QPointF

from gtoc8gui.core.dates import YEAR_DAYS, date_text
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.theme import faded
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.summary import defects_text, sequence_title

_INKS = ("#3f8fdc", "#d9922e", "#3aa675", "#b06fd6", "#e0607e", "#2fb5c4", "#a39a2a", "#8a6f5a")
"""They show on both themes. Sequences past these share the muted colour."""


def _places(routes: list[Itinerary]) -> tuple[list[float], list[float]]:
    return [x.duration_days / YEAR_DAYS for x in routes], [x.cost_km_s for x in routes]


class FrontPlot(Plot):
    def __init__(self, session: Session) -> None:
        super().__init__(150)
        self.setAccessibleName("Front of cost against duration")
        self._session = session
        self._routes: list[Itinerary] = []
        self.clicked.connect(self._show_near)
        keep_fresh(
            self, self._draw, session.document.shown_changed, session.preferences.theme_changed
        )

    def _draw(self) -> None:
        mission, theme = self._session.document.mission, self._session.preferences.theme
        before, self._routes = self._routes, []
        self.reset(theme, "Duration, years", "Cost, km/s")
        if not mission:
            return
        front, on_front = list(mission.front), set(mission.front)
        beaten = [route for route in mission.shortlist if route not in on_front]
        self._routes = [*front, *beaten]
        sequences: dict[str, list[Itinerary]] = {}
        for route in sorted(front, key=lambda route: route.cost_km_s):
            # No two moon tours have the same visits.
            name = "Moon tours" if mission.scenario.moons else sequence_title(route.bodies)
            sequences.setdefault(name, []).append(route)
        self.curve(*_places(front), faded(theme.muted, 0.4), width=1)
        for (name, routes), ink in zip(sequences.items(), _INKS, strict=False):
            self.points(*_places(routes), ink, name, size=9 if len(front) < 100 else 5)
        if others := [x for routes in list(sequences.values())[len(_INKS) :] for x in routes]:
            self.points(*_places(others), theme.muted, "Others", size=6)
        if beaten:
            self.points(*_places(beaten), theme.muted, "Off the front", size=6, hollow=True)
        self.ring_shown(*_places([mission.itinerary]), theme)
        if self._routes != before:
            self.enableAutoRange()

    def _route_near(self, place: QPointF) -> Itinerary | None:
        index = self.point_near(*_places(self._routes), place)
        return None if index is None else self._routes[index]

    def words_at(self, place: QPointF) -> str:
        if not (route := self._route_near(place)):
            return f"{place.x():,.2f} years\n{place.y():,.3f} km/s"
        defects = f"\nOf which defects: {route.defects_km_s:.3f}" if defects_text(route) else ""
        return (
            f"{sequence_title(route.bodies)}, launch {date_text(route.launch_mjd)}\n"
            f"{route.cost_km_s:.3f} km/s in {route.duration_days / YEAR_DAYS:.2f} years{defects}"
        )

    def _show_near(self, place: QPointF) -> None:
        if (mission := self._session.document.mission) and (route := self._route_near(place)):
            other = replace(mission, itinerary=route)
            self._session.replace_mission("Show another route", lambda: other)
