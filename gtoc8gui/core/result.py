"""What a search reports while it runs, what it leaves, and how its missions are compared."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, Literal, TypeVar

from gtoc8gui.astro.jit import Array
from gtoc8gui.core.checks import with_unit
from gtoc8gui.core.pareto import pareto_front

MissionT = TypeVar("MissionT")


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float
    """Of the whole search, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class BestSoFar(Generic[MissionT]):
    """A verified mission that is better than all that the search found before it."""

    mission: MissionT


Listener = Callable[[Progress | BestSoFar[Any]], None]


@dataclass(frozen=True, eq=False)
class Preview:
    """What a search is working on, in a form that its study can draw. Nothing has verified it."""

    work: object


@dataclass(frozen=True)
class Watcher:
    """A listener that wants previews too, `gap_s` or more apart. For any other, none is made."""

    listen: Listener
    show: Callable[[Preview], None]
    gap_s: float = 0.7

    def __call__(self, event: Progress | BestSoFar[Any]) -> None:
        self.listen(event)


@dataclass(frozen=True)
class Measure(Generic[MissionT]):
    """A figure of a mission. One with a `goal` counts in trade-offs; the others only describe."""

    name: str
    unit: str
    value: Callable[[MissionT], float]
    decimals: int = 0
    goal: Literal["most", "least"] | None = None

    @property
    def heading(self) -> str:
        return f"{self.name}, {self.unit}" if self.unit else self.name

    def cost(self, mission: MissionT) -> float:
        """Smaller is better."""
        return -self.value(mission) if self.goal == "most" else self.value(mission)

    def text(self, mission: MissionT) -> str:
        return with_unit(f"{self.value(mission):,.{self.decimals}f}", self.unit)


@dataclass(frozen=True, eq=False)
class Alternative(Generic[MissionT]):
    """A verified mission that a search found, with a few words on how."""

    label: str
    mission: MissionT


@dataclass(frozen=True, eq=False)
class Series:
    label: str
    x: Array
    y: Array
    style: Literal["line", "points", "both"] = "line"


@dataclass(frozen=True, eq=False)
class Chart:
    """A picture of how a strategy chose, such as its candidates or opportunities."""

    title: str
    x_label: str
    y_label: str
    series: tuple[Series, ...]


@dataclass(frozen=True, eq=False)
class DesignResult(Generic[MissionT]):
    mission: MissionT
    """The best one found. It is verified."""
    alternatives: tuple[Alternative[MissionT], ...] = ()
    """The N best, and all on the front of the study's measures; best first."""
    charts: tuple[Chart, ...] = ()
    unpolished: MissionT | None = None
    """What a published method reached alone, if an optimiser of ours then improved it."""
    interrupted: bool = False
    notes: tuple[str, ...] = ()
    """Sentences that the window and the command add to their notice of the result."""


def trade_off_front(
    alternatives: Sequence[Alternative[MissionT]], measures: Sequence[Measure[MissionT]]
) -> list[Alternative[MissionT]]:
    """Those that no other matches in every measure that has a goal; best first."""
    aims = [measure for measure in measures if measure.goal]
    return pareto_front(alternatives, lambda item: tuple(aim.cost(item.mission) for aim in aims))
