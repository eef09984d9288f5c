"""A swarm as it is stored, shown and verified. Vectors are in the ICRF."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated

from pydantic import Field

from gtoc8gui.core.dates import DAY_S
from gtoc8gui.core.result import Measure
from gtoc8gui.studies.mapping.model.optics import Optics, optics_of
from gtoc8gui.studies.mapping.model.scenario import MOST_SPACECRAFT, MappingScenario
from gtoc8gui.studies.mapping.model.shape import MoonShape

# The bounds are for reading files.
_Number = Annotated[float, Field(ge=-1e10, le=1e10)]
_Percent = Annotated[float, Field(ge=0, le=100)]
Vector = tuple[_Number, _Number, _Number]


@dataclass(frozen=True)
class Cruise:
    """The arc from the Earth to the planet, which the whole swarm shares."""

    launch_mjd: _Number
    arrival_mjd: _Number
    launch_v_infinity_km_s: Vector
    arrival_v_infinity_km_s: Vector

    @property
    def days(self) -> float:
        return self.arrival_mjd - self.launch_mjd

    @property
    def c3_km2_s2(self) -> float:
        return math.hypot(*self.launch_v_infinity_km_s) ** 2

    @property
    def arrival_km_s(self) -> float:
        return math.hypot(*self.arrival_v_infinity_km_s)


@dataclass(frozen=True)
class MoonPass:
    """One spacecraft's state about the planet, at an instant at which it takes a frame."""

    time_s: _Number
    """From the arrival."""
    position_km: Vector
    velocity_km_s: Vector


@dataclass(frozen=True)
class Swarm:
    passes: Annotated[tuple[MoonPass, ...], Field(min_length=1, max_length=MOST_SPACECRAFT)]
    coverage_percent: _Percent


@dataclass(frozen=True)
class Prospects:
    """What a search learnt besides its best swarm."""

    front: Annotated[tuple[Swarm, ...], Field(max_length=MOST_SPACECRAFT)]
    """The best of each size, smallest first."""
    never_lit_percent: _Percent
    never_seen_percent: _Percent
    """Lit at times, but mapped by none of the passes that were tried."""


@dataclass(frozen=True)
class MappingCase:
    """All that is fixed before a swarm is chosen."""

    scenario: MappingScenario
    shape: MoonShape
    cruise: Cruise

    @cached_property
    def optics(self) -> Optics:
        return optics_of(self.scenario, self.shape)

    def mjd_at(self, time_s: float) -> float:
        return self.cruise.arrival_mjd + time_s / DAY_S


@dataclass(frozen=True, eq=False)
class MappingMission:
    case: MappingCase
    swarm: Swarm
    prospects: Prospects | None = None

    @property
    def scenario(self) -> MappingScenario:
        return self.case.scenario

    @property
    def passes(self) -> tuple[MoonPass, ...]:
        return self.swarm.passes

    @property
    def coverage_percent(self) -> float:
        return self.swarm.coverage_percent


class _SwarmSize(Measure[MappingMission]):
    def cost(self, mission: MappingMission) -> float:
        """Of two swarms of one size, the one that maps more is better."""
        return self.value(mission) - mission.coverage_percent / 1000


MEASURES: tuple[Measure[MappingMission], ...] = (
    _SwarmSize("Swarm", "spacecraft", lambda mission: len(mission.passes), 0, "least"),
    Measure("Coverage", "%", lambda mission: mission.coverage_percent, 2, "most"),
    Measure("Arrival v-infinity", "km/s", lambda mission: mission.case.cruise.arrival_km_s, 3),
)
