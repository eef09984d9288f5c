"""Everything the user can change, as one immutable value. Worker processes use it: no Qt here."""

from dataclasses import dataclass, replace
from typing import Generic, Self

from gtoc8gui.core.checks import Judgement
from gtoc8gui.core.result import MissionT
from gtoc8gui.core.scene import Scene
from gtoc8gui.core.study import ScenarioT


@dataclass(frozen=True, eq=False)
class Shown(Generic[MissionT]):
    """A mission with all that the views need of it, made off the window's thread."""

    title: str
    mission: MissionT
    verdict: Judgement
    scene: Scene
    unpolished: MissionT | None = None
    """That of the search's result, if this is its best mission."""


@dataclass(frozen=True, eq=False)
class Draft(Generic[ScenarioT, MissionT]):
    """`scenario` is for the next search; the mission on show keeps the one it was made with."""

    scenario: ScenarioT
    shown: Shown[MissionT] | None = None

    def with_scenario_of(self, other: Self) -> Self:
        return replace(self, scenario=other.scenario)

    def with_new_scenario(self) -> Self:
        return replace(self, scenario=type(self.scenario)())
