"""What the edit under the pointer would give, and what is within an observation's reach.

The optimiser takes one step at a time on threads, always for the newest question. It is imported
there too, so the window starts without it.
"""

import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Signal

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.gui.kit import wording
from gtoc8gui.gui.state.background import Lane
from gtoc8gui.studies.telescope.gui import phrases
from gtoc8gui.studies.telescope.gui.state.document import TelescopeDocument
from gtoc8gui.studies.telescope.gui.state.editing import Editor
from gtoc8gui.studies.telescope.gui.state.stage import Selection
from gtoc8gui.studies.telescope.model.edits import (
    Forecast,
    MoveObservation,
    Reach,
    SwapSource,
)
from gtoc8gui.studies.telescope.model.mission import Mission

Question = MoveObservation | SwapSource
_LINE_LETTERS = 44
_ENDED = object()
_LIKE_MOVES = 0.5
"""Moves whose lengths differ by less than this share cost about the same for each day."""


@dataclass(frozen=True)
class Outlook:
    """What is known so far of one edit."""

    look: Forecast | None = None
    """The first, which leaves out what it costs to steer the spacecraft."""
    forecast: Forecast | None = None
    steered: bool = False
    """Whether the forecast counts that cost."""
    stepped: bool = False
    """Whether it comes from the optimiser."""
    settled: bool = False
    obstacle: str = ""

    @property
    def tone(self) -> str:
        """The name of its colour. Only a gain that has been worked out in full is good."""
        if self.obstacle:
            return "bad"
        if self.forecast and self.forecast.gain_km < 0:
            return "warning"
        gains = self.forecast and self.settled and phrases.is_gain(self.forecast.gain_km)
        return "good" if gains else "text"

    @property
    def sentence(self) -> str:
        return (" " if self.obstacle else " · ").join(self.lines)

    @property
    def lines(self) -> list[str]:
        if self.obstacle:
            return textwrap.wrap(wording.sentence(f"Out of reach: {self.obstacle}"), _LINE_LETTERS)
        if (forecast := self.forecast) is None:
            return ["Working out a forecast…"]
        score = f"Forecast: J {phrases.change(forecast.gain_km)}"
        if not self.settled:
            score += ", refining…" if self.steered else " before steering…"
        lines = [
            score,
            f"h = {wording.km(forecast.height_km)}, P = {forecast.factor}",
            f"Thrust margin {max(forecast.thrust_margin, 0):.0%}",
        ]
        if forecast.lowered:
            lines.append(f"P falls for {wording.count(forecast.lowered, 'other observation')}")
        return lines


def _first_look(mission: Mission, edit: Question) -> Forecast:
    from gtoc8gui.studies.telescope.search.editing.forecasting import first_look
    from gtoc8gui.studies.telescope.search.editing.rescheduling import request_of

    return first_look(request_of(mission, edit))


def _forecasts(mission: Mission, edit: Question) -> Iterator[Forecast | None]:
    from gtoc8gui.studies.telescope.search.editing.forecasting import forecasts

    yield from forecasts(mission, edit)


def _survey(mission: Mission, index: int) -> Iterator[Reach]:
    from gtoc8gui.studies.telescope.search.editing.reach import survey

    yield from survey(mission, index)


class Forecaster(QObject):
    changed = Signal()

    def __init__(
        self, parent: QObject, document: TelescopeDocument, selection: Selection, editor: Editor
    ) -> None:
        super().__init__(parent)
        self._document, self._selection, self._editor = document, selection, editor
        self._looking, self._stepping, self._surveying = Lane(self), Lane(self), Lane(self)
        self.edit: Question | None = None
        self._outlooks: dict[Question, Outlook] = {}
        self.loaded = False
        """Whether the optimiser has been imported."""
        self._steps: tuple[Question, Iterator[Forecast | None]] | None = None
        self._reaches: dict[int, Reach] = {}
        self._surveys: dict[int, Iterator[Reach] | None] = {}
        """None for one that has ended."""
        self._reach_wanted = False
        document.shown_changed.connect(self._forget)
        selection.changed.connect(self._follow)
        editor.changed.connect(self._follow)
        self._stepping.busy_changed.connect(self._step)
        self._surveying.busy_changed.connect(self._step)

    @property
    def outlook(self) -> Outlook | None:
        return self._outlooks.get(self.edit, Outlook()) if self.edit else None

    @property
    def reach(self) -> Reach | None:
        """Of the selected observation, while anybody asks about it."""
        index = self._selection.index
        asked = (self.edit or self._reach_wanted) and not self._editor.pending
        return self._reaches.get(index) if asked and index is not None else None

    def want_reach(self, wanted: bool) -> None:
        self._reach_wanted = wanted
        self._step()
        self.changed.emit()

    def ask(self, edit: Question | None) -> None:
        mission = self._document.mission
        if edit == self.edit or mission is None:
            return
        self.edit = edit
        if edit and edit not in self._outlooks:
            self._look(mission, edit)
        self.changed.emit()
        self._step()

    def _look(self, mission: Mission, edit: Question) -> None:
        """It takes milliseconds, and so is done at once, unless it has to wait for imports."""
        if not self.loaded:
            look = partial(_first_look, mission, edit)
            done, failed = partial(self._take_look, edit), partial(self._take_obstacle, edit)
            self._looking.submit(look, done, failed)
            return
        try:
            self._take_look(edit, _first_look(mission, edit))
        except (InputError, InfeasibleError) as error:
            self._take_obstacle(edit, str(error))

    def _forget(self) -> None:
        for lane in (self._looking, self._stepping, self._surveying):
            lane.drop()
        self.edit = self._steps = None
        self._outlooks, self._reaches, self._surveys = {}, {}, {}
        self._step()
        self.changed.emit()

    def _follow(self) -> None:
        """A question is over once another observation is picked, or an edit is asked for."""
        if self._editor.pending or (self.edit and self.edit.index != self._selection.index):
            self.edit = None
        self._step()
        self.changed.emit()

    def _note(self, edit: Question, **known: Any) -> None:
        self._outlooks[edit] = replace(self._outlooks.get(edit, Outlook()), **known)
        self.changed.emit()

    def _steering_cost_km(self, move: MoveObservation) -> float | None:
        """In proportion to that of the most like move that has been worked out."""
        assert self._document.mission is not None
        mjd = self._document.mission.observations[move.index].mjd
        costs_km = {
            (move.mjd - mjd) / (other.mjd - mjd): known.look.gain_km - known.forecast.gain_km
            for other, known in self._outlooks.items()
            if isinstance(other, MoveObservation) and other.index == move.index and other.mjd != mjd
            if known.look and known.forecast and known.stepped and not known.obstacle
        }
        ratio = min(costs_km, key=lambda ratio: abs(ratio - 1), default=0.0)
        return ratio * costs_km[ratio] if abs(ratio - 1) < _LIKE_MOVES else None

    def _take_look(self, edit: Question, look: Forecast) -> None:
        self.loaded = True
        if edit not in self._outlooks:
            cost_km = self._steering_cost_km(edit) if isinstance(edit, MoveObservation) else None
            forecast = replace(look, gain_km=look.gain_km - (cost_km or 0.0))
            self._note(edit, look=look, forecast=forecast, steered=cost_km is not None)
        self._step()

    def _take_obstacle(self, edit: Question, reason: str) -> None:
        self._note(edit, obstacle=reason, settled=True)

    def _take_step(self, edit: Question, forecast: object) -> None:
        if isinstance(forecast, Forecast):
            self._note(edit, forecast=forecast, steered=True, stepped=True)
        elif forecast is _ENDED:
            self._note(edit, settled=True)

    def _take_reach(self, index: int, reach: Reach | None) -> None:
        if reach is None:
            self._surveys[index] = None
        elif reach != self._reaches.get(index):
            self._reaches[index] = reach
            self.changed.emit()

    def _step(self) -> None:
        mission, edit, index = self._document.mission, self.edit, self._selection.index
        if self._editor.pending or mission is None:
            return
        outlook = self._outlooks.get(edit) if edit else None
        if edit and outlook and not (outlook.settled or self._stepping.busy):
            if self._steps is None or self._steps[0] != edit:
                self._steps = edit, _forecasts(mission, edit)
            self._stepping.submit(
                partial(next, self._steps[1], _ENDED),
                partial(self._take_step, edit),
                partial(self._take_obstacle, edit),
            )
        if index is None or self._surveying.busy or not (edit or self._reach_wanted):
            return
        if survey := self._surveys.setdefault(index, _survey(mission, index)):
            self._surveying.submit(
                partial(next, survey, None),
                partial(self._take_reach, index),
                lambda _: self._take_reach(index, None),
            )
