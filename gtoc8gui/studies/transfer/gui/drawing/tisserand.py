"""The Tisserand graph, about any centre."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF

from gtoc8gui.astro.jit import Array
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.theme import Theme
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.summary import body_title, event_title
from gtoc8gui.studies.transfer.scene.route_map import RouteMap

_TICKS = 6


class OrbitMapPlot(Plot):
    """Both axes are logarithms. A point is the orbit that leads to an event."""

    def __init__(self) -> None:
        super().__init__(150)
        self.places: Array = np.empty((0, 2))
        self.events_shown: tuple[Event, ...] = ()
        self.ring = pg.ScatterPlotItem(size=15, brush=None)
        self.setAccessibleName("Tisserand graph")
        self.getViewBox().sigRangeChanged.connect(self._label_ticks)

    def draw(
        self,
        graph: RouteMap,
        events: tuple[Event, ...],
        inks: Mapping[str, str],
        unit: str,
        theme: Theme,
    ) -> None:
        self.places, self.events_shown = np.log10(graph.orbits), events
        self.reset(theme, f"Apoapsis, {unit}", f"Periapsis, {unit}")
        for body, contours in graph.contours.items():
            for k, contour in enumerate(contours):
                apoapsis, periapsis = np.log10(contour).T
                self.curve(apoapsis, periapsis, inks[body], "" if k else body_title(body), width=1)
        apoapsis, periapsis = self.places.T
        burns = [event.kind == "burn" for event in events]
        self.curve(apoapsis, periapsis, theme.text, width=1.2)
        self.points(apoapsis, periapsis, theme.text, "Orbit", size=4)
        self.points(apoapsis[burns], periapsis[burns], theme.accent, "Burn", size=8, symbol="d")
        self.ring.setPen(theme.text, width=1.5)
        self.addItem(self.ring, ignoreBounds=True)

    def look_at(self, body: str | None) -> None:
        """The orbits into and out of that body's flybys; with None, all."""
        met = np.array([body in (None, event.body) for event in self.events_shown])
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
