"""The ring's tour as it is laid out by hand. It lives in the scenario, and so is under undo."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.notices import Notices
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.gui.state.stage import Stage
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.tour_estimate import TourEstimate
from gtoc8gui.studies.telescope.search.registry import STRATEGIES
from gtoc8gui.studies.telescope.search.strategies.polar_ring.settings import (
    MOST_SOURCES,
    PolarRingSettings,
    with_tour,
)

_LARGE_SHARE = 0.5
"""Of a mission's largest h, for an observation to count as one of its ring's."""


def _settings(scenario: Scenario) -> PolarRingSettings:
    settings = STRATEGIES["polar-ring"].settings(scenario)
    assert isinstance(settings, PolarRingSettings)
    return settings


def _estimate(scenario: Scenario, catalogue: Catalogue) -> TourEstimate:
    """On a lane, so that the window's thread never waits for the search's imports."""
    from gtoc8gui.studies.telescope.search.strategies.polar_ring.by_hand import estimating

    return estimating.estimate_tour(scenario, catalogue, _settings(scenario))


def tour_of(mission: Mission) -> tuple[int, ...]:
    """The sources that it faces with a large triangle, in the order of their last such visits."""
    least_km = _LARGE_SHARE * max((item.height_km for item in mission.scored), default=0.0)
    large = [item.source_id for item in mission.scored if item.height_km >= least_km]
    return tuple(dict.fromkeys(reversed(large)))[::-1][:MOST_SOURCES]


class HandTour(QObject):
    """While `laying`, clicks on the sky change the tour, and its estimate is kept up to date."""

    changed = Signal()

    def __init__(
        self, parent: QObject, document: TelescopeDocument, stage: Stage, notices: Notices
    ) -> None:
        super().__init__(parent)
        self._document, self._stage, self._notices = document, stage, notices
        self._lane = Lane(self)
        self._asked: tuple[Scenario, Catalogue] | None = None
        self.laying = False
        self.estimate: TourEstimate | None = None
        """While it is `stale`, that of the tour as it was a moment ago."""
        self.stale = True
        self.refusal = ""
        document.changed.connect(self._refresh)

    @property
    def source_ids(self) -> tuple[int, ...]:
        return _settings(self._document.scenario).tour

    @property
    def in_use(self) -> bool:
        """Whether the next search would fly it."""
        return self._document.scenario.search.strategy == "polar-ring" and bool(self.source_ids)

    @property
    def flown(self) -> bool:
        """Whether the mission on show was designed for it."""
        mission = self._document.mission
        return self.in_use and mission is not None and mission.scenario == self._document.scenario

    @property
    def obstacles(self) -> dict[int, str]:
        steps = self.estimate.steps if self.estimate and self.laying else ()
        return {step.source_id: step.obstacle for step in steps if step.obstacle}

    @property
    def copyable(self) -> Mission | None:
        """The mission on show, if its ids mean the same on the next search's sky."""
        mission, catalogue = self._document.mission, self._document.draft.catalogue
        return mission if mission and mission.catalogue.digest == catalogue.digest else None

    def lay(self, laying: bool) -> None:
        self.laying = laying
        self._stage.plan("tour", laying)
        self._refresh()
        self.changed.emit()

    def toggle(self, source_id: int) -> None:
        """Add a source at the end, or take it out if it is there."""
        ids = self.source_ids
        if source_id in ids:
            others = tuple(each for each in ids if each != source_id)
            self._set(f"Take source {source_id} off the tour", others)
        elif len(ids) < MOST_SOURCES:
            self._set(f"Add source {source_id} to the tour", (*ids, source_id))
        else:
            self._notices.bad(f"A tour holds at most {MOST_SOURCES} sources.")

    def take_back(self) -> None:
        if ids := self.source_ids:
            self.toggle(ids[-1])

    def clear(self) -> None:
        self._set("Clear the tour", ())

    def copy_mission(self) -> None:
        if mission := self.copyable:
            self._set("Take the mission's tour", tour_of(mission))

    def _set(self, name: str, source_ids: tuple[int, ...]) -> None:
        self._document.change(name, scenario=with_tour(self._document.scenario, source_ids))

    def _refresh(self) -> None:
        question = self._document.scenario, self._document.draft.catalogue
        if self.laying and question != self._asked:
            self._asked, self.stale = question, True
            self._lane.drop()
            self._lane.submit(
                partial(_estimate, *question), self._answer, partial(self._answer, None)
            )
            self.changed.emit()

    def _answer(self, estimate: TourEstimate | None, refusal: str = "") -> None:
        self.estimate, self.refusal, self.stale = estimate, refusal, False
        self.changed.emit()
