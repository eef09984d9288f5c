"""The present draft, its history, and what of it is saved."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gtoc8gui.studies.telescope.gui.state.draft import Draft
from gtoc8gui.studies.telescope.gui.state.picture import Shown
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Scenario, SkyChoice


class Document(QObject):
    changed = Signal()
    shown_changed = Signal()
    """Emitted before `changed`, and only for another mission."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.draft = Draft()
        self.history = QUndoStack(self)
        self.history.setUndoLimit(200)
        self.mission_path: Path | None = None
        self.scenario_path: Path | None = None
        self.typing_errors: dict[str, str] = {}
        """What is wrong with text in the scenario's forms that could not be applied, by form."""
        self._saved_mission: Mission | None = None
        self._saved_scenario = self.draft.scenario

    @property
    def scenario(self) -> Scenario:
        return self.draft.scenario

    @property
    def shown(self) -> Shown | None:
        return self.draft.shown

    @property
    def mission(self) -> Mission | None:
        return self.shown.mission if self.shown else None

    @property
    def mission_unsaved(self) -> bool:
        """Finding the catalogue that a mission names changes nothing in its file."""
        mission, saved = self.mission, self._saved_mission
        return mission is not None and not (
            saved
            and (saved.trajectories, saved.observations)
            == (mission.trajectories, mission.observations)
        )

    @property
    def scenario_unsaved(self) -> bool:
        """A mission's file holds its scenario, so that one needs no file of its own."""
        in_mission = self.mission is not None and self.scenario == self.mission.scenario
        return self.scenario != self._saved_scenario and not in_mission

    @property
    def unsaved(self) -> bool:
        return self.mission_unsaved or self.scenario_unsaved

    def begin(self, draft: Draft, mission_path: Path | None = None, saved: bool = True) -> None:
        """Start afresh, with no history."""
        self.history.clear()
        self.mission_path, self.scenario_path = mission_path, None
        self._saved_mission = draft.shown.mission if draft.shown and saved else None
        self._saved_scenario = draft.scenario if saved else Scenario()
        self.restore(draft)

    def mark_mission_saved(self, mission: Mission, path: Path) -> None:
        self._saved_mission, self.mission_path = mission, path
        self.changed.emit()

    def mark_scenario_saved(self, scenario: Scenario, path: Path) -> None:
        self._saved_scenario, self.scenario_path = scenario, path
        self.changed.emit()

    def commit(self, name: str, draft: Draft, merge: bool = False) -> None:
        """With `merge`, successive changes of one name, such as a slider's, undo as one."""
        self.history.push(_Change(self, name, draft, merge))

    def change(self, name: str, merge: bool = False, **fields: Any) -> None:
        if any(getattr(self.draft, key) != value for key, value in fields.items()):
            self.commit(name, replace(self.draft, **fields), merge)

    def change_scenario(self, name: str, /, **fields: Any) -> None:
        self.change(name, scenario=self.scenario.model_copy(update=fields))

    def change_sky(self, name: str, **fields: Any) -> None:
        """Raises `ValueError`, with a sentence, for wishes that a scenario cannot hold."""
        try:
            sky = SkyChoice(**{**dict(self.scenario.sky), **fields})
        except ValidationError as error:
            raise ValueError(error.errors()[0]["msg"]) from None
        self.change_scenario(name, sky=sky)

    def use_catalogue(self, catalogue: Catalogue, reference: str) -> None:
        """`reference` names it in the scenario. Ids of one sky mean nothing on another."""
        sky = self.scenario.sky
        if catalogue.digest != self.draft.catalogue.digest:
            sky = SkyChoice(patch=sky.patch)
        scenario = self.scenario.model_copy(update={"catalogue": reference, "sky": sky})
        self.change("Change catalogue", scenario=scenario, catalogue=catalogue)

    def restore(self, draft: Draft) -> None:
        """For the history's use: take a draft without recording a change."""
        before, self.draft = self.draft, draft
        if draft.shown is not before.shown:
            self.shown_changed.emit()
        self.changed.emit()


class _Change(QUndoCommand):
    def __init__(self, document: Document, name: str, after: Draft, merge: bool) -> None:
        super().__init__(name)
        self._document, self._merge = document, merge
        self._before, self._after = document.draft, after

    def id(self) -> int:
        return 1 if self._merge else -1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if other.text() != self.text():
            return False
        self._after = self._document.draft
        return True

    def redo(self) -> None:
        self._document.restore(self._after)

    def undo(self) -> None:
        self._document.restore(self._before)
