"""What the window does with small bodies: importing them, and acting on wishes about them."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from gtoc8gui.core.settings import with_keys
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.kit.file_dialogs import ask_for_file
from gtoc8gui.gui.kit.form import refusal_text
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.gui.state.session import Session
from gtoc8gui.studies.transfer.files.small_bodies.opening import catalogue_at
from gtoc8gui.studies.transfer.model.itinerary import Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.route_edits import with_tables
from gtoc8gui.studies.transfer.model.scenario import GOALS, TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.catalogue import SmallBodyCatalogue
from gtoc8gui.studies.transfer.model.small_bodies.names import answers_to, name_of
from gtoc8gui.studies.transfer.model.small_bodies.orbit import title_of
from gtoc8gui.studies.transfer.model.small_bodies.settings import PRACTICE, AsteroidSettings
from gtoc8gui.studies.transfer.model.small_bodies.tour import count_of, encounters_of
from gtoc8gui.studies.transfer.model.system import mission_of, system_for, with_small_bodies

REQUIRE, FORBID, RELEASE = "Require", "Forbid", "Release"
SUFFIXES = (".dat", ".gz", ".csv", ".tsv", ".txt", ".comet", ".numbr", ".unnum")


def wish_about(settings: AsteroidSettings | None, title: str) -> str:
    """In a word or two; empty if there is none."""
    if not settings:
        return ""
    called = partial(answers_to, name_of(title), title)
    if any(map(called, settings.required)) or any(map(called, settings.forbidden)):
        return "required" if any(map(called, settings.required)) else "forbidden"
    weights = [km_s for word, km_s in (settings.weights_km_s or {}).items() if called(word)]
    return f"worth {sum(weights):g} km/s" if weights else ""


def _wished(scenario: TransferScenario, title: str, wish: str) -> TransferScenario:
    settings, name = scenario.asteroids, name_of(title)
    assert settings
    called = partial(answers_to, name, title)
    required, forbidden = (
        (*(word for word in words if not called(word)), *[name] * (wish == kind))
        for words, kind in ((settings.required, REQUIRE), (settings.forbidden, FORBID))
    )
    weights = {x: km_s for x, km_s in (settings.weights_km_s or {}).items() if not called(x)}
    keys: dict[str, Any] = {
        "required": required,
        "forbidden": forbidden,
        "weights_km_s": weights or None,
    }
    keys["count"] = max(settings.count, len(required))
    return with_tables(scenario, asteroids=dict(settings) | keys)


def _replanned(mission: TransferMission, wishes: AsteroidSettings) -> TransferMission:
    from gtoc8gui.studies.transfer.search.asteroids.design import replanned

    keys = {key: getattr(wishes, key) for key in ("required", "forbidden", "weights_km_s")}
    count = max(count_of(mission.itinerary), len(wishes.required))
    return replanned(
        mission, with_keys(mission.scenario, "asteroids", count=count, **keys), catalogue_at
    )


class SmallBodyDesk(QObject):
    imported = Signal()

    def __init__(self, session: Session[TransferScenario, TransferMission]) -> None:
        super().__init__(session)
        self._session, self._document = session, session.document
        self._importing = Lane(self)

    @property
    def source(self) -> str:
        """The catalogue that is browsed."""
        return self._document.scenario.catalogue or PRACTICE

    def _change(
        self, change: str, make: Callable[[], TransferScenario], gesture: object = None
    ) -> bool:
        try:
            scenario = make()
        except ValidationError as refusal:
            self._session.notices.bad(wording.sentence(f"{change} failed: {refusal_text(refusal)}"))
            return False
        self._document.change(change, gesture, scenario=scenario)
        return True

    def choose_file(self, parent: QWidget) -> None:
        folder = self._session.preferences.folder
        if path := ask_for_file(parent, "Import small bodies", folder, "Catalogues", SUFFIXES):
            self.import_file(path)

    def use_practice(self) -> None:
        if self._change("Use the practice belt", partial(self._with_catalogue, PRACTICE)):
            self._session.notices.good("The next search uses the practice belt.")

    def import_file(self, path: Path) -> None:
        """It becomes the scenario's catalogue. The file stays where it is."""
        notices, source = self._session.notices, str(path.absolute())

        def take(catalogue: SmallBodyCatalogue) -> None:
            if self._change("Import small bodies", partial(self._with_catalogue, source)):
                post = notices.note if catalogue.warnings else notices.good
                post(" ".join([f"{catalogue.summary}.", *catalogue.warnings]))
                self._session.go_to("small_bodies")
                self.imported.emit()

        notices.note(f"Reading {path.name}…")
        self._importing.submit(partial(catalogue_at, source), take, notices.bad)

    def _with_catalogue(self, source: str) -> TransferScenario:
        """Wishes are about the bodies of the catalogue before."""
        scenario = self._document.scenario
        if source == scenario.catalogue:
            return scenario
        if scenario.asteroids:
            return with_keys(
                scenario,
                "asteroids",
                catalogue=source,
                required=(),
                forbidden=(),
                weights_km_s=None,
            )
        if scenario.comet:
            return with_tables(scenario, comet=dict(scenario.comet) | {"catalogue": source})
        return with_tables(scenario, system=dict(scenario.system) | {"small_bodies": source})

    def aim_at(self, title: str, and_back: bool) -> None:
        """Make the scenario a transfer to that body, or a sample return from it."""
        scenario, name, source = self._document.scenario, name_of(title), self.source
        tables: dict[str, Any] = dict.fromkeys([*GOALS, "inclination"])
        tables |= {"name": "", "arrival": {}, "legs": () if and_back else [{"to": name}]}
        tables["system"] = dict(scenario.system) | {"small_bodies": source}
        if and_back:
            tables["comet"] = dict(scenario.comet or {}) | {"catalogue": source, "body": name}
            tables["limits"] = dict(scenario.limits) | {"max_duration_days": None}
        if self._change(f"Aim at {title}", partial(with_tables, scenario, **tables)):
            goal = f"brings a sample back from {title}" if and_back else f"flies to {title}"
            self._session.notices.good(f"The scenario now {goal}.", self._session.design_offer)

    def is_in_tour(self, title: str) -> bool:
        mission = self._document.mission
        if not mission:
            return False
        passed = (mission.constants[str(x.body)] for x in encounters_of(mission.itinerary))
        return title in map(title_of, passed)

    def toggle(self, title: str) -> None:
        """For an asteroid of the mission on show."""
        if mission := self._document.mission:
            wish = FORBID if self.is_in_tour(title) else REQUIRE
            self.wish(title, wish, mission.scenario.catalogue)

    def wish(self, title: str, wish: str, source: str) -> None:
        """Changes the scenario and plans the tour on show again, where they use that catalogue."""
        document, session, mission = self._document, self._session, self._document.mission
        change, gesture = f"{wish} {title}", object()
        asks = document.scenario.asteroids and document.scenario.catalogue == source
        if asks and not self._change(
            change, partial(_wished, document.scenario, title, wish), gesture
        ):
            return
        if not (mission and mission.tour and mission.scenario.catalogue == source):
            session.notices.note("The wish holds for the next search.", session.design_offer)
            return
        # The scenario has every wish so far, even one whose tour is still being planned.
        asking = document.scenario if asks else mission.scenario

        def make() -> TransferMission:
            wishes = _wished(asking, title, wish).asteroids
            assert wishes
            return _replanned(mission, wishes)

        session.notices.good(f"{change}: planning the tour again.")
        session.replace_mission(change, make, gesture)

    def show_count(self, route: Itinerary) -> None:
        """Show one of the mission's tours of another length."""
        mission, count = self._document.mission, count_of(route)
        assert mission and mission.tour
        system = with_small_bodies(system_for(mission), mission.tour.bodies)
        scenario, tour = with_keys(mission.scenario, "asteroids", count=count), mission.tour
        change, gesture = f"Show the tour of {count}", object()
        if self._document.scenario == mission.scenario:
            self._document.change(change, gesture, scenario=scenario)
        found = replace(mission_of(scenario, system, route, [route], [route]), tour=tour)
        self._session.replace_mission(change, lambda: found, gesture)
