"""What a search reports while it runs, and what it leaves."""

import operator
from dataclasses import dataclass
from typing import Literal

from gtoc8gui.astro.jit import Array
from gtoc8gui.studies.telescope.model.mission import Mission


@dataclass(frozen=True)
class Progress:
    stage: str
    fraction: float
    """Of the whole search, from 0 to 1."""


@dataclass(frozen=True, eq=False)
class Alternative:
    """A verified mission that a search found, with a few words on how."""

    label: str
    mission: Mission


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
class DesignResult:
    mission: Mission
    """The best one found. It is verified."""
    alternatives: tuple[Alternative, ...] = ()
    """The N best, and all on the front of J, duration and propellant; best first."""
    charts: tuple[Chart, ...] = ()
    unpolished_score_km: float | None = None
    """What a paper's method reached alone, if the common optimiser then polished it."""
    interrupted: bool = False


def trade_off_front(alternatives: tuple[Alternative, ...]) -> tuple[Alternative, ...]:
    """Those that no other matches in J, duration and propellant together and beats in one."""
    costs = [
        (-item.mission.score_km, item.mission.duration_days, item.mission.propellant_kg)
        for item in alternatives
    ]

    def beaten(cost: tuple[float, ...]) -> bool:
        return any(other != cost and all(map(operator.le, other, cost)) for other in costs)

    return tuple(item for item, cost in zip(alternatives, costs, strict=True) if not beaten(cost))
