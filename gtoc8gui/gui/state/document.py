"""The present draft, its history, and what of it is saved."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Generic

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from gtoc8gui.core.result import MissionT
from gtoc8gui.core.study import ScenarioT
from gtoc8gui.gui.state.draft import Draft, Shown


class Document(QObject, Generic[ScenarioT, MissionT]):
    changed = Signal()
    shown_changed = Signal()
    """Emitted before `changed`, and only for another mission."""
    begun = Signal()

    def __init__(self, parent: QObject, draft: Draft[ScenarioT, MissionT]) -> None:
        super().__init__(parent)
        self.draft = draft
        self.history = QUndoStack(self)
        self.history.setUndoLimit(200)
        self.mission_path: Path | None = None
        self.scenario_path: Path | None = None
        self.typing_errors: dict[str, str] = {}
        """What is wrong with text in the scenario's forms that could not be applied, by form."""
        self._saved_mission: MissionT | None = None
        self._saved_scenario = draft.scenario
        self._gesture: object = None
        self._gestures = 0

    @property
    def scenario(self) -> ScenarioT:
        return self.draft.scenario

    @property
    def shown(self) -> Shown[MissionT] | None:
        return self.draft.shown

    @property
    def mission(self) -> MissionT | None:
        return self.shown.mission if self.shown else None

    @property
    def missions_in_history(self) -> list[tuple[str, MissionT]]:
        """Each one that undo and redo can reach, oldest first, with the change that brought it."""
        named: dict[int, tuple[str, MissionT]] = {}
        for index in range(self.history.count()):
            change = self.history.command(index)
            assert isinstance(change, _Change)
            for name, draft in (("At first", change.before), (change.text(), change.after)):
                if shown := draft.shown:
                    named.setdefault(id(shown.mission), (name, shown.mission))
        return list(named.values())

    @property
    def mission_unsaved(self) -> bool:
        mission, saved = self.mission, self._saved_mission
        return mission is not None and (saved is None or not self.same_file(mission, saved))

    def same_file(self, mission: MissionT, saved: MissionT) -> bool:
        return mission is saved

    @property
    def scenario_unsaved(self) -> bool:
        """A mission's file holds its scenario, so that one needs no file of its own."""
        mission: Any = self.mission
        in_mission = mission is not None and self.scenario == mission.scenario
        return self.scenario != self._saved_scenario and not in_mission

    @property
    def unsaved(self) -> bool:
        return self.mission_unsaved or self.scenario_unsaved

    def begin(self, draft: Draft, mission_path: Path | None = None, saved: bool = True) -> None:
        """Start afresh, with no history."""
        self.begun.emit()
        self.history.clear()
        self.mission_path, self.scenario_path = mission_path, None
        self._saved_mission = draft.shown.mission if draft.shown and saved else None
        self._saved_scenario = draft.scenario if saved else type(draft.scenario)()
        self.restore(draft)

    def mark_mission_saved(self, mission: MissionT, path: Path) -> None:
        self._saved_mission, self.mission_path = mission, path
        self.changed.emit()

    def mark_scenario_saved(self, scenario: ScenarioT, path: Path | None) -> None:
        """Without a path, Save asks for one."""
        self._saved_scenario, self.scenario_path = scenario, path
        self.changed.emit()

    def commit(self, name: str, draft: Draft, gesture: object = None) -> None:
        """Successive changes of one name and one `gesture`, such as a slider, undo as one."""
        if gesture is not self._gesture:
            self._gesture, self._gestures = gesture, self._gestures + 1
        self.history.push(_Change(self, name, draft, -1 if gesture is None else self._gestures))

    def change(self, name: str, gesture: object = None, **fields: Any) -> None:
        if any(getattr(self.draft, key) != value for key, value in fields.items()):
            self.commit(name, replace(self.draft, **fields), gesture)

    def change_scenario(self, name: str, /, **fields: Any) -> None:
        self.change(name, scenario=self.scenario.model_copy(update=fields))

    def change_table(self, name: str, table: str, gesture: object = None, /, **fields: Any) -> None:
        """Of the scenario."""
        changed = {table: getattr(self.scenario, table).model_copy(update=fields)}
        self.change(name, gesture, scenario=self.scenario.model_copy(update=changed))

    def restore(self, draft: Draft) -> None:
        """For the history's use: take a draft without recording a change."""
        before, self.draft = self.draft, draft
        if draft.shown is not before.shown:
            self.shown_changed.emit()
        self.changed.emit()


class _Change(QUndoCommand):
    def __init__(self, document: Document, name: str, after: Draft, merge_id: int) -> None:
        super().__init__(name)
        self._document, self._merge_id = document, merge_id
        self.before, self.after = document.draft, after

    def id(self) -> int:
        return self._merge_id

    def mergeWith(self, other: QUndoCommand) -> bool:
        if other.text() != self.text():
            return False
        self.after = self._document.draft
        return True

    def redo(self) -> None:
        self._document.restore(self.after)

    def undo(self) -> None:
        self._document.restore(self.before)
