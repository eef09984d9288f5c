"""One gesture that moves the dates of the route on show."""

from weakref import WeakSet

from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.search.by_hand import RouteInHand


class DateMove:
    """Each step starts from the route as it was at first, and all undo as one."""

    def __init__(self, session: Session, mission: TransferMission, change: str) -> None:
        self._session, self._change, self._route = session, change, RouteInHand(mission)
        self._made = WeakSet([mission])
        self.dates_mjd: dict[int, float] = {}
        """As last asked for, by visit. The mission on show may lag behind."""

    @property
    def is_on_show(self) -> bool:
        return self._session.document.mission in self._made

    def to(self, dates_mjd: dict[int, float]) -> None:
        def make() -> TransferMission:
            self._made.add(mission := self._route.with_dates(dates_mjd))
            return mission

        self.dates_mjd = dates_mjd
        self._session.replace_mission(self._change, make, self)
