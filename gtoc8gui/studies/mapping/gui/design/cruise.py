"""The scenario's porkchop, on which another cruise can be chosen."""

from gtoc8gui.core.dates import mjd_of
from gtoc8gui.core.porkchop_chart import ARRIVAL
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import button
from gtoc8gui.gui.panels.porkchop import SOLVING, PorkchopPlot
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.mapping.gui.state.session import MappingSession
from gtoc8gui.studies.mapping.model.moons import cruise_limits, moon_of
from gtoc8gui.studies.mapping.search.cruise import launch_window


class CruisePanel(PorkchopPlot):
    def __init__(self, session: MappingSession) -> None:
        super().__init__(session.preferences)
        self._session, self._lane = session, Lane(self)
        self._asked: object = None
        tip = "Forget the chosen cruise; the search then takes the one that arrives slowest"
        self.freeing = button("Let the search choose", self._free, tip)
        self.bar.insertWidget(0, self.freeing)
        self.colouring.show_value(ARRIVAL)
        self.upright.show_value(False)  # against the arrival date, the arcs are a thin band
        self._choose_axis()
        self.plot.picked.connect(self._pick)
        keep_fresh(self, self._follow, session.document.changed)

    def _follow(self) -> None:
        scenario, mission = self._session.document.scenario, self._session.document.mission
        launch, planet = scenario.launch, moon_of(scenario).planet
        if (asked := (planet, launch.dates, cruise_limits(scenario))) != self._asked:
            self._asked = asked
            self.show_message(SOLVING)
            self._lane.submit(
                lambda: launch_window(scenario).chart, self.show_chart, self.show_failure
            )
        self.freeing.setEnabled(bool(launch.chosen_date or launch.chosen_days))
        if launch.chosen_date and launch.chosen_days:
            self.plot.set_mark((mjd_of(launch.chosen_date), launch.chosen_days))
        elif mission and moon_of(mission.scenario).planet == planet:
            self.plot.set_mark((mission.case.cruise.launch_mjd, mission.case.cruise.days))
        else:
            self.plot.set_mark(None)

    def _free(self) -> None:
        document = self._session.document
        document.change_table("Free the cruise", "launch", chosen_date=None, chosen_days=None)

    def _pick(self, index: tuple[int, int], gesture: object) -> None:
        if chart := self.chart:
            launch_mjd, days = chart.launch_mjd[index[0]], chart.durations_days[index[1]]
            self._session.choose_cruise(float(launch_mjd), float(days), gesture)
