"""The tour on show, its other lengths and its candidates; and the catalogue."""

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QTabWidget, QWidget

from gtoc8gui.core.bodies import AU_KM
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.plot import Plot
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.table import Cell, number_cell
from gtoc8gui.gui.kit.widgets import column, holder, label, scrolling
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.gui.views.small_bodies.browsing import CatalogueTab
from gtoc8gui.studies.transfer.gui.views.small_bodies.wishing import WishTable
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.small_bodies.orbit import title_of
from gtoc8gui.studies.transfer.model.small_bodies.tour import (
    count_of,
    encounters_of,
    phase_angle_deg,
)

_ENCOUNTER_HEADINGS = ("Asteroid", "Date", "Speed", "Phase", "Burn", "Size")
_CANDIDATE_HEADINGS = ("Asteroid", "Date", "MOID, AU", "Miss, AU", "Size, km")
_TOUR_TABS = 3


def _encounter_rows(mission: TransferMission) -> list[list[Cell]]:
    return [
        [
            Cell(title_of(body := mission.constants[str(event.body)])),
            Cell(wording.date(event.mjd)),
            number_cell(event.v_infinity_in_km_s, 2),
            number_cell(phase_angle_deg(event), 0),
            number_cell(event.cost_km_s, 3),
            number_cell(2 * body.radius_km or None, 1),
        ]
        for event in encounters_of(mission.itinerary)
    ]


def _candidate_rows(mission: TransferMission) -> list[list[Cell]]:
    if not (tour := mission.tour):
        return []
    bodies = {body.name: body for body in tour.bodies}
    return [
        [
            Cell(title_of(bodies[each.name])),
            Cell(wording.date(each.mjd)),
            number_cell(each.moid_km and each.moid_km / AU_KM, 4),
            number_cell(each.miss_km / AU_KM, 4),
            number_cell(2 * bodies[each.name].radius_km or None, 1),
        ]
        for each in tour.candidates
    ]


class SmallBodiesPanel(QWidget):
    def __init__(self, session: TransferSession) -> None:
        super().__init__()
        self._session, self._desk, clock = session, session.small_bodies, session.clock
        self._by_count: tuple[Itinerary, ...] = ()
        self._encounters_mjd: list[float] = []
        self._candidates_mjd: list[float] = []
        self.encounters = WishTable(self._desk, _ENCOUNTER_HEADINGS)
        self.encounters.table.setToolTip("Phase: between the Sun and the spacecraft on its way in")
        self.encounters.bar.addWidget(label("km/s, degrees and km", "muted"))
        self.encounters.table.picked.connect(lambda k: clock.stop_at(self._encounters_mjd[k]))
        self.candidates = WishTable(self._desk, _CANDIDATE_HEADINGS)
        self.candidates.table.picked.connect(lambda k: clock.stop_at(self._candidates_mjd[k]))
        self.plot = Plot(110)
        self.plot.setToolTip("The best tour found of each length. Click one to show it.")
        self.plot.clicked.connect(self._show_near)
        self.catalogue, self.tabs = CatalogueTab(session), QTabWidget()
        for title, widget in (
            ("Encounters", self.encounters),
            ("By count", self.plot),
            ("Candidates", self.candidates),
        ):
            self.tabs.addTab(holder(column(widget, margin=8)), title)
        self.tabs.addTab(scrolling(self.catalogue), "Catalogue")
        self.setLayout(column(self.tabs))
        keep_fresh(
            self, self._fill, session.document.shown_changed, session.preferences.theme_changed
        )
        self._desk.imported.connect(lambda: self.tabs.setCurrentIndex(_TOUR_TABS))

    def _fill(self) -> None:
        mission: TransferMission | None = self._session.document.mission
        tour, was_tour = mission.tour if mission else None, self.tabs.isTabVisible(0)
        is_tour = bool(mission and mission.scenario.asteroids)
        for place in range(_TOUR_TABS):
            self.tabs.setTabVisible(place, bool(tour) if place else is_tour)
        if is_tour and not was_tour:
            self.tabs.setCurrentIndex(0)
        self._by_count = tour.by_count if tour else ()
        if mission:
            self._encounters_mjd = [event.mjd for event in encounters_of(mission.itinerary)]
            self._candidates_mjd = [each.mjd for each in tour.candidates] if tour else []
            self.encounters.show_rows(_encounter_rows(mission), mission.scenario)
            self.candidates.show_rows(_candidate_rows(mission), mission.scenario)
            self._draw(mission.itinerary)

    def _points(self) -> np.ndarray:
        return np.reshape([(count_of(x), x.cost_km_s) for x in self._by_count], (-1, 2)).T

    def _draw(self, shown: Itinerary) -> None:
        theme, (counts, costs) = self._session.preferences.theme, self._points()
        self.plot.reset(theme, "Asteroids", "Cost, km/s")
        self.plot.curve(counts, costs, theme.line)
        self.plot.points(counts, costs, theme.accent, "Best found", size=9)
        self.plot.ring_shown([count_of(shown)], [shown.cost_km_s], theme)
        self.plot.getAxis("bottom").setTicks([[(count, f"{count:.0f}") for count in counts]])
        self.plot.enableAutoRange()

    def _show_near(self, place: QPointF) -> None:
        counts, costs = self._points()
        if (index := self.plot.point_near(counts, costs, place)) is not None:
            self._desk.show_count(self._by_count[index])
