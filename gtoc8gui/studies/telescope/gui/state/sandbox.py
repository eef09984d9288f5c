"""The sandbox's orbits as they are changed, and what a search would make of them."""

from PySide6.QtCore import QObject, QTimer, Signal

from gtoc8gui.gui.state.background import Job
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.jobs import tasks
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.formation import FormationForecast
from gtoc8gui.studies.telescope.model.scenario import Orbit, Scenario

SANDBOX_CAPTION = "Formation sandbox"
_STILL_MS = 400
"""A forecast takes seconds, so it waits for a drag to rest."""


class Sandbox(QObject):
    """`forecast` and `refusal` are both empty until the answer for the present orbits is in."""

    craft_changed = Signal()
    forecast_changed = Signal()

    def __init__(self, parent: QObject, document: TelescopeDocument) -> None:
        super().__init__(parent)
        self._document = document
        self.craft = 0
        """The spacecraft whose orbit has handles."""
        self.forecast: FormationForecast | None = None
        self.refusal = ""
        self._wanted = False
        self._asked: tuple[Scenario, Catalogue] | None = None
        self.job = Job(self)
        self.job.finished.connect(lambda forecast: self._answer(forecast, ""))
        self.job.failed.connect(lambda reason: self._answer(None, reason))
        self._still = QTimer(self, singleShot=True, interval=_STILL_MS)
        self._still.timeout.connect(self._start)
        document.changed.connect(self._refresh)

    @property
    def scenario(self) -> Scenario:
        """As it would be after a hand-over."""
        draft = self._document.draft
        search = draft.scenario.search.model_copy(update={"strategy": "target-formation"})
        return draft.scenario.model_copy(update={"formation": draft.sandbox, "search": search})

    def choose_craft(self, craft: int) -> None:
        if craft != self.craft:
            self.craft = craft
            self.craft_changed.emit()

    def change_orbit(self, name: str, gesture: object, craft: int, orbit: Orbit) -> None:
        orbits = list(self._document.draft.sandbox)
        orbits[craft] = orbit
        self._document.change(f"{name} of orbit {craft + 1}", gesture, sandbox=tuple(orbits))
        self.choose_craft(craft)

    def want_forecast(self, wanted: bool) -> None:
        self._wanted = wanted
        if not (wanted or self.forecast or self.refusal):
            self._asked = None
            self._still.stop()
            self.job.close()
        self._refresh()

    def _refresh(self) -> None:
        if (
            self._wanted
            and (question := (self.scenario, self._document.draft.catalogue)) != self._asked
        ):
            self._asked = question
            self.job.close()
            self._still.start()
            self._answer(None, "")

    def _start(self) -> None:
        if self._asked:
            self.job.start("Flying to the formation", tasks.forecast_formation, *self._asked)

    def _answer(self, forecast: FormationForecast | None, refusal: str) -> None:
        self.forecast, self.refusal = forecast, refusal
        self.forecast_changed.emit()
