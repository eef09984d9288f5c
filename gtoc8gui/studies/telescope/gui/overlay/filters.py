"""How much of a mission the 3D view draws: which phase, and which spacecraft."""

from dataclasses import replace

from PySide6.QtCore import QObject, Signal

from gtoc8gui.core.scene import Scene
from gtoc8gui.gui.kit.widgets import Choice, holder, row, tool
from gtoc8gui.studies.telescope.gui.state.picture import Picture
from gtoc8gui.studies.telescope.gui.state.session import TelescopeSession
from gtoc8gui.studies.telescope.model.flight_facts import phases_of
from gtoc8gui.studies.telescope.model.mission import Phase

_PRESENT, _WHOLE = "Present phase", "Whole mission"


class Filters(QObject):
    """`bar` has the controls. Three years of three spacecraft at once would be a ball of wool."""

    changed = Signal()

    def __init__(self, parent: QObject, session: TelescopeSession) -> None:
        super().__init__(parent)
        self._stage, self._clock = session.stage, session.clock
        self._phases: tuple[Phase, ...] = ()
        self._drawn: Phase | None = None
        self.phases = Choice([(_PRESENT, _PRESENT)], "Which part of the flights is drawn")
        self.phases.on_pick(self._pick_phase)
        self.craft = [
            tool(str(number), self.changed.emit, f"Draw the flight of spacecraft {number}", True)
            for number in (1, 2, 3)
        ]
        for button in self.craft:
            button.setChecked(True)
        self.bar = holder(row(self.phases, *self.craft, spacing=2))
        self._clock.changed.connect(self._follow_clock)

    def restage(self) -> None:
        """The choice stays, if the new mission has such a phase."""
        mission, chosen = self._stage.mission, self.phases.currentText()
        self._phases = phases_of(mission) if mission else ()
        named = [(phase.name, phase) for phase in self._phases]
        self.phases.offer([(_PRESENT, _PRESENT), (_WHOLE, None), *named])
        self.phases.setCurrentText(chosen)
        self.phases.setEnabled(mission is not None)
        flights = self._stage.picture.paths if self._stage.picture else ()
        for index, button in enumerate(self.craft):
            button.setEnabled(index < len(flights))

    @property
    def phase(self) -> Phase | None:
        """None for all of the flight."""
        if self.phases.value != _PRESENT:
            return self.phases.value
        begun = [phase for phase in self._phases if phase.start_mjd <= self._clock.mjd]
        return next(iter(begun[-1:] or self._phases), None)

    @property
    def shown_craft(self) -> list[int]:
        return [index for index, button in enumerate(self.craft) if button.isChecked()]

    def covers(self, mjd: float) -> bool:
        return self._drawn is None or self._drawn.start_mjd <= mjd <= self._drawn.end_mjd

    def scene(self, picture: Picture) -> Scene:
        """Every spacecraft keeps its dot, since the triangle needs its corners."""
        whole, phase, shown = picture.scene, self.phase, self.shown_craft
        self._drawn, paths = phase, []
        for index, (path, flight) in enumerate(zip(whole.paths, picture.paths, strict=True)):
            paths.append(replace(path, weight="none", trailed=index in shown))
            if index in shown:
                part = flight.between(phase.start_mjd, phase.end_mjd) if phase else flight
                paths.append(replace(path, motion=part, solid=part.thrusting, craft=None))
        markers = tuple(each for each in whole.markers if each.ink in shown)
        return replace(whole, paths=tuple(paths), markers=markers)

    def _pick_phase(self, phase: Phase | str | None) -> None:
        if isinstance(phase, Phase) and not phase.start_mjd <= self._clock.mjd <= phase.end_mjd:
            self._clock.set((phase.start_mjd + phase.end_mjd) / 2)
        self.changed.emit()

    def _follow_clock(self) -> None:
        if self.phase is not self._drawn:
            self.changed.emit()
