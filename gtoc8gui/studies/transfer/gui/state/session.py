"""The transfer's session: the scenario's porkchop, picking from it, and refining a route."""

from functools import partial

from PySide6.QtCore import Signal

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.core.study import Study
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.session import Session
from gtoc8gui.gui.state.workbench import Workbench
from gtoc8gui.search.porkchop import PorkchopCell
from gtoc8gui.studies.transfer.files.system import system_of
from gtoc8gui.studies.transfer.gui.state.small_bodies import SmallBodyDesk
from gtoc8gui.studies.transfer.jobs import tasks
from gtoc8gui.studies.transfer.model.itinerary import Event
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.summary import sequence_title
from gtoc8gui.studies.transfer.search.by_hand import has_free_dates
from gtoc8gui.studies.transfer.search.survey import Survey, survey_of


class TransferSession(Session[TransferScenario, TransferMission]):
    survey_changed = Signal()

    def __init__(self, workbench: Workbench, study: Study) -> None:
        super().__init__(workbench, study)
        self.survey: Survey | None = None
        self.chart: PorkchopChart | None = None
        self.failure = ""
        """Why there is no chart, if there will be none."""
        self.kind: int | None = None
        """The kind of arc on the chart, by its place in the survey; None for the best of all."""
        self._asked: TransferScenario | None = None
        self._surveying = Lane(self)
        self.small_bodies = SmallBodyDesk(self)
        self.document.changed.connect(self._follow_scenario)

    def _follow_scenario(self) -> None:
        if self.document.scenario != self._asked:
            self._asked = self.document.scenario
            work = partial(_charted, self._asked)
            self._surveying.submit(
                work, lambda found: self._take(*found), partial(self._take, None, None)
            )

    def _take(self, survey: Survey | None, chart: PorkchopChart | None, failure: str = "") -> None:
        self.survey, self.chart, self.failure, self.kind = survey, chart, failure, None
        self.survey_changed.emit()

    def choose_kind(self, kind: int | None) -> None:
        if self.survey:
            self.chart, self.kind = self.survey.chart(kind), kind
            self.survey_changed.emit()

    def pick(self, index: tuple[int, int], gesture: object) -> None:
        """Show the transfer at a launch date and duration of the chart."""
        if not (survey := self.survey):
            return
        kind = int(survey.best_kinds[index]) if self.kind is None else self.kind
        shown = self.document.mission

        def make() -> TransferMission:
            itinerary = survey.itinerary(PorkchopCell(kind, *index))
            if shown and shown.scenario == survey.scenario:
                return survey.mission(itinerary, shown.front)
            return survey.mission(itinerary, survey.front)

        title = survey.scenario.name or self.study.title
        self.replace_mission("Pick a transfer", make, gesture, title)

    @property
    def visits(self) -> list[Event]:
        """The launch, flybys and arrival of the route on show, if their dates can be moved."""
        mission = self.document.mission
        return mission.itinerary.visits if mission and has_free_dates(mission) else []

    def refine(self) -> None:
        if mission := self.document.mission:
            self.notices.dismiss()
            self.queue(f"Refine {sequence_title(mission.itinerary.bodies)}", tasks.refine, mission)

    def fit_clock(self) -> None:
        """It keeps its share of the flight, so that neighbouring transfers are seen alike."""
        clock = self.clock
        left = (clock.end_mjd - clock.mjd) / (clock.end_mjd - clock.start_mjd or 1)
        super().fit_clock()
        clock.set(clock.end_mjd - left * (clock.end_mjd - clock.start_mjd))


def _charted(scenario: TransferScenario) -> tuple[Survey, PorkchopChart]:
    if scenario.moons:
        raise InputError("a moon tour has no launch dates")
    if not scenario.is_one_leg:
        raise InputError("the scenario has more than one leg")
    survey = survey_of(scenario, system_of(scenario))
    return survey, survey.chart()
