"""The moon tour on show: its Tisserand graph, and the front from which to choose another."""

from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QWidget

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.gui.kit.widgets import Choice, column, holder, label, row
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.moons.facts import PHASING
from gtoc8gui.studies.transfer.model.summary import body_title, event_title
from gtoc8gui.studies.transfer.moon_scene import moon_inks, tour_map

_NO_TOUR = (
    "No moon tour is on show. Open the example Titan to Enceladus, or design one from that "
    "preset or Ganymede to Europa."
)
_TICKS = 6


class MoonGraph(Plot):
    """Both axes are logarithms. A point is the orbit that leads to an event."""

    def __init__(self) -> None:
        super().__init__(150)
        self.places: Array = np.empty((0, 2))
        self.events_shown: tuple[Event, ...] = ()
        self.ring = pg.ScatterPlotItem(size=15, brush=None)
        self.setAccessibleName("Tisserand graph")
        self.getViewBox().sigRangeChanged.connect(self._label_ticks)

    def draw(self, mission: TransferMission, theme: Theme) -> None:
        graph, inks = tour_map(mission), moon_inks(mission)
        radii = f"{body_title(mission.constants.centre.name)} radii"
        self.places, self.events_shown = np.log10(graph.orbits), mission.events
        self.reset(theme, f"Apoapsis, {radii}", f"Periapsis, {radii}")
        for moon, contours in graph.contours.items():
            for k, contour in enumerate(contours):
                apoapsis, periapsis = np.log10(contour).T
                self.curve(apoapsis, periapsis, inks[moon], "" if k else body_title(moon), width=1)
        apoapsis, periapsis = self.places.T
        burns = [event.kind == "burn" for event in mission.events]
        self.curve(apoapsis, periapsis, theme.text, width=1.2)
        self.points(apoapsis, periapsis, theme.text, "Orbit", size=4)
        self.points(apoapsis[burns], periapsis[burns], theme.accent, "Burn", size=8, symbol="d")
        self.ring.setPen(theme.text, width=1.5)
        self.addItem(self.ring, ignoreBounds=True)

    def look_at(self, moon: str | None) -> None:
        """The orbits into and out of that moon's flybys; with None, all."""
        met = np.array([moon in (None, event.body) for event in self.events_shown])
        places = self.places[met | np.r_[False, met[:-1]]]
        if len(places := places[np.isfinite(places).all(axis=1)]):
            x_range, y_range = zip(places.min(axis=0), places.max(axis=0), strict=True)
            self.setRange(xRange=x_range, yRange=y_range, padding=0.08)
        self._label_ticks()

    def ring_at(self, mjd: float) -> None:
        dates = [event.mjd for event in self.events_shown[:-1]]
        places = self.places[np.searchsorted(dates, mjd) :][:1]
        self.ring.setData(pos=places[np.isfinite(places).all(axis=1)])

    def event_near(self, place: QPointF) -> Event | None:
        apoapsis, periapsis = np.nan_to_num(self.places, nan=1e3).T
        index = self.point_near(apoapsis, periapsis, place)
        return None if index is None else self.events_shown[index]

    def words_at(self, place: QPointF) -> str:
        if not (event := self.event_near(place)):
            return f"Apoapsis {_radii(place.x())}\nPeriapsis {_radii(place.y())}"
        apoapsis, periapsis = self.places[self.events_shown.index(event)]
        speed = f"v∞ {event.v_infinity_in_km_s:.3f}" if event.body else f"{event.cost_km_s:.3f}"
        return (
            f"{event_title(event)}, day {event.mjd - self.events_shown[0].mjd:,.1f}: {speed} km/s\n"
            f"From an orbit of {_radii(apoapsis)} by {_radii(periapsis)}"
        )

    def _label_ticks(self, *_: object) -> None:
        for side, (low, high) in zip(("bottom", "left"), self.viewRange(), strict=True):
            digits = 2 if high - low > 0.2 else 3
            inner = np.linspace(low, high, 2 * _TICKS + 1)[1::2]
            values = {float(_radii(x, digits)) for x in inner}
            self.getAxis(side).setTicks([[(np.log10(x), f"{x:g}") for x in values]])


def _radii(logarithm: float, digits: int = 4) -> str:
    """The view may have been zoomed out to any size."""
    return f"{10 ** np.clip(logarithm, -9, 9):.{digits}g}"


class MoonTourPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._mission: TransferMission | None = None
        self.note, self.graph, self.front = label(role="muted", wrap=True), MoonGraph(), Plot(110)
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
        self.graph.draw(mission, theme)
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
