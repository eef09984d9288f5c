"""The route on show, on the Tisserand graph."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.core.palette import PLANET_INKS, Ink
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import Choice
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.summary import body_title, event_title
from gtoc8gui.studies.transfer.scene.moons import moon_inks, tour_map
from gtoc8gui.studies.transfer.scene.route_map import RouteMap, route_map

_TICKS = 6


def _graph_of(mission: TransferMission) -> tuple[RouteMap, str, dict[str, Ink]]:
    """With its unit, and each body's colour."""
    centre = mission.constants.centre.name
    if mission.scenario.moons:
        return tour_map(mission), f"{body_title(centre)} radii", {**moon_inks(mission)}
    unit, unit_km = ("AU", AU_KM) if centre == "sun" else ("km", 1.0)
    graph = route_map(mission, unit_km)
    return graph, unit, {name: PLANET_INKS.get(name, k) for k, name in enumerate(graph.contours)}


class TisserandChart(Plot):
    """Both axes are logarithms. A point is the orbit that leads to an event."""

    def __init__(self, session: Session) -> None:
        super().__init__(150)
        self._session = session
        self.places: Array = np.empty((0, 2))
        self.events_shown: tuple[Event, ...] = ()
        self.ring = pg.ScatterPlotItem(size=15, brush=None)
        self.bodies = Choice(tip="Zoom to the flybys of one body").shrinkable()
        self.bodies.setMinimumContentsLength(10)
        self.bodies.on_pick(self._look_at)
        self.setAccessibleName("Tisserand graph")
        self.getViewBox().sigRangeChanged.connect(self._label_ticks)
        self.clicked.connect(self._go_to)
        keep_fresh(
            self, self._draw, session.document.shown_changed, session.preferences.theme_changed
        )
        keep_fresh(self, self._follow_clock, session.clock.changed)

    def _draw(self) -> None:
        mission, theme = self._session.document.mission, self._session.preferences.theme
        if not mission:
            return
        graph, unit, inks = _graph_of(mission)
        self.places, self.events_shown = np.log10(graph.orbits), mission.events
        self.reset(theme, f"Apoapsis, {unit}", f"Periapsis, {unit}")
        for body, contours in graph.contours.items():
            for k, contour in enumerate(contours):
                apoapsis, periapsis = np.log10(contour).T
                name = "" if k else body_title(body)
                self.curve(apoapsis, periapsis, theme.colour(inks[body]), name, width=1)
        apoapsis, periapsis = self.places.T
        burns = [event.kind == "burn" for event in mission.events]
        self.curve(apoapsis, periapsis, theme.text, width=1.2)
        self.points(apoapsis, periapsis, theme.text, "Orbit", size=4)
        self.points(apoapsis[burns], periapsis[burns], theme.accent, "Burn", size=9, symbol="t1")
        self.ring.setPen(theme.text, width=1.5)
        self.addItem(self.ring, ignoreBounds=True)
        chosen = self.bodies.value if self.bodies.value in graph.contours else None
        self.bodies.offer([("All bodies", None), *((body_title(x), x) for x in graph.contours)])
        self.bodies.show_value(chosen)
        self._look_at(chosen)
        self._follow_clock()

    def _go_to(self, place: QPointF) -> None:
        if event := self._event_near(place):
            self._session.clock.stop_at(event.mjd)

    def _look_at(self, body: str | None) -> None:
        """The orbits into and out of that body's flybys; with None, all."""
        met = np.array([body in (None, event.body) for event in self.events_shown])
        places = self.places[met | np.r_[False, met[:-1]]]
        if len(places := places[np.isfinite(places).all(axis=1)]):
            x_range, y_range = zip(places.min(axis=0), places.max(axis=0), strict=True)
            self.setRange(xRange=x_range, yRange=y_range, padding=0.08)
        self._label_ticks()

    def _follow_clock(self) -> None:
        dates = [event.mjd for event in self.events_shown[:-1]]
        places = self.places[np.searchsorted(dates, self._session.clock.mjd) :][:1]
        self.ring.setData(pos=places[np.isfinite(places).all(axis=1)])

    def _event_near(self, place: QPointF) -> Event | None:
        apoapsis, periapsis = np.nan_to_num(self.places, nan=1e3).T
        index = self.point_near(apoapsis, periapsis, place)
        return None if index is None else self.events_shown[index]

    def words_at(self, place: QPointF) -> str:
        if not (event := self._event_near(place)):
            return f"Apoapsis {_size(place.x())}\nPeriapsis {_size(place.y())}"
        apoapsis, periapsis = self.places[self.events_shown.index(event)]
        v_infinity = event.v_infinity_in_km_s or event.v_infinity_out_km_s
        speed = f"v∞ {v_infinity:.3f}" if v_infinity else f"{event.cost_km_s:.3f}"
        return (
            f"{event_title(event)}, day {event.mjd - self.events_shown[0].mjd:,.1f}: {speed} km/s\n"
            f"From an orbit of {_size(apoapsis)} by {_size(periapsis)}"
        )

    def _label_ticks(self, *_: object) -> None:
        for side, (low, high) in zip(("bottom", "left"), self.viewRange(), strict=True):
            digits = 2 if high - low > 0.2 else 3
            inner = np.linspace(low, high, 2 * _TICKS + 1)[1::2]
            values = {float(_size(x, digits)) for x in inner}
            self.getAxis(side).setTicks([[(np.log10(x), f"{x:g}") for x in values]])


def _size(logarithm: float, digits: int = 4) -> str:
    """The view may have been zoomed out to any size."""
    return f"{10 ** np.clip(logarithm, -9, 9):.{digits}g}"
