"""The porkchop of one leg of the route on show. A pick moves that leg."""

from functools import partial
from itertools import pairwise

from gtoc8gui.core.porkchop_chart import PorkchopChart
from gtoc8gui.gui.kit.refreshing import keep_fresh
from gtoc8gui.gui.kit.widgets import Choice
from gtoc8gui.gui.panels.porkchop import PorkchopPlot
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.transfer.gui.state.moving import DateMove
from gtoc8gui.studies.transfer.gui.state.session import TransferSession
from gtoc8gui.studies.transfer.model.summary import body_title
from gtoc8gui.studies.transfer.search.by_hand import RouteInHand


class LegPorkchop(PorkchopPlot):
    def __init__(self, session: TransferSession) -> None:
        super().__init__(session.preferences)
        self._session, self._lane = session, Lane(session)
        self._move: DateMove | None = None
        self._gesture: object = None
        self.legs = Choice(tip="Which leg").shrinkable()
        self.legs.on_pick(lambda _: self._chart_anew())
        self.bar.insertWidget(1, self.legs, 100)
        self.plot.picked.connect(self._pick)
        keep_fresh(self, self._follow, session.document.shown_changed)

    def _follow(self) -> None:
        """The chart holds still while its own picks move the route."""
        if self._move and self._move.is_on_show:
            self._show_mark()
            return
        names, leg = [body_title(str(x.body)) for x in self._session.visits], self.legs.value or 0
        self.legs.offer((f"{k + 1}. {a} to {b}", k) for k, (a, b) in enumerate(pairwise(names)))
        self.legs.show_value(min(leg, len(names) - 2))
        self._chart_anew()

    def _chart_anew(self) -> None:
        mission, self._move = self._session.document.mission, None
        if mission and self.legs.value is not None:
            work = partial(RouteInHand(mission).leg_chart, self.legs.value)
            self._lane.submit(work, self._take, self.show_failure)
        else:
            self._lane.drop()
            self.show_failure("the dates of a tour or a sample return cannot be moved by hand")

    def _take(self, chart: PorkchopChart) -> None:
        self.show_chart(chart)
        self._show_mark()

    def _show_mark(self) -> None:
        if (leg := self.legs.value) is not None:
            start, end = self._session.visits[leg : leg + 2]
            self.plot.set_mark((start.mjd, end.mjd - start.mjd))

    def _pick(self, index: tuple[int, int], gesture: object) -> None:
        chart, leg, mission = self.chart, self.legs.value, self._session.document.mission
        if not (chart and mission) or self._lane.busy:
            return
        if not (self._move and gesture is not None and gesture is self._gesture):
            self._move = DateMove(self._session, mission, f"Move leg {leg + 1}")
        self._gesture, mjd = gesture, float(chart.launch_mjd[index[0]])
        self._move.to({leg: mjd, leg + 1: mjd + float(chart.durations_days[index[1]])})
