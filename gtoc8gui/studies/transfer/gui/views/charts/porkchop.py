"""The scenario's porkchop, with a ring on the mission on show."""

from gtoc8gui.gui.kit.widgets import Choice
from gtoc8gui.gui.panels.porkchop import SOLVING, PorkchopPlot
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.search.survey import kind_title


class PorkchopView(PorkchopPlot):
    def __init__(self, session: TransferSession) -> None:
        super().__init__(session.preferences)
        self._session = session
        self.kinds = Choice(tip="Which arcs: by revolutions and branch").shrinkable()
        self.kinds.on_pick(session.choose_kind)
        self.bar.insertWidget(1, self.kinds, 100)
        self.kinds.hide()
        self.plot.picked.connect(session.pick)
        session.survey_changed.connect(self._show_survey)
        session.document.shown_changed.connect(self._show_mark)
        self._show_survey()

    def _show_survey(self) -> None:
        session = self._session
        kinds = session.survey.grid.kinds if session.survey else ()
        self.kinds.offer([("Best arc", None), *((kind_title(x), k) for k, x in enumerate(kinds))])
        self.kinds.view().setMinimumWidth(self.kinds.view().sizeHintForColumn(0) + 24)
        self.kinds.show_value(session.kind)
        self.kinds.setVisible(len(kinds) > 1)
        if session.chart:
            self.show_chart(session.chart)
        elif session.failure:
            self.show_failure(session.failure)
        else:
            self.show_message(SOLVING)
        self._show_mark()

    def _show_mark(self) -> None:
        survey, mission, place = self._session.survey, self._session.document.mission, None
        ends = (survey.grid.origin.name, survey.grid.target.name) if survey else ()
        if mission and mission.itinerary.bodies == ends:
            place = mission.itinerary.launch_mjd, mission.duration_days
        self.plot.set_mark(place)
