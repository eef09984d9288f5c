"""The JSON record inside a mission file, with the limits that a file must keep to."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from gtoc8gui.core.settings import Settings
from gtoc8gui.studies.telescope.model.catalogue import MAX_SOURCES
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.trajectory import JumpKind
from gtoc8gui.studies.telescope.verify.size import MAX_LINES, MAX_OBSERVATIONS

FIRST_MJD, LAST_MJD = 10_000.0, 99_999.0
"""Dates have five digits before the point, so that sixteen digits resolve a microsecond."""

Date = Annotated[float, Field(ge=FIRST_MJD, le=LAST_MJD)]
SourceId = Annotated[int, Field(ge=-(2**53), le=2**53)]


class JumpRecord(Settings):
    kind: JumpKind
    node: int = Field(ge=0)
    vector: list[float] = Field(max_length=7)


class TrajectoryRecord(Settings):
    nodes: int = Field(ge=1, le=MAX_LINES)
    start_state: list[float] = Field(min_length=7, max_length=7)
    jumps: list[JumpRecord] = Field(fail_fast=True)
    anchors: list[int] = Field(default_factory=list, fail_fast=True)
    """The nodes whose states are stored, in rising order. Version 1 has none."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        nodes = [jump.node for jump in self.jumps]
        if nodes != sorted(nodes) or max(nodes, default=0) >= self.nodes:
            raise ValueError("jumps are out of order")
        if any(a >= b for a, b in pairwise([0, *self.anchors, self.nodes])):
            raise ValueError("anchors are out of order")
        if any(len(jump.vector) != (7 if jump.kind == "restart" else 3) for jump in self.jumps):
            raise ValueError("a jump has a vector of the wrong length")
        return self


class SourcesRecord(Settings):
    ids: list[SourceId] = Field(min_length=1, max_length=MAX_SOURCES)
    ra_deg: list[Annotated[float, Field(ge=-360, le=360)]] = Field(max_length=MAX_SOURCES)
    dec_deg: list[Annotated[float, Field(ge=-90, le=90)]] = Field(max_length=MAX_SOURCES)
    names: list[str] = Field(max_length=MAX_SOURCES)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        columns = (set(self.ids), self.ra_deg, self.dec_deg, self.names or self.ids)
        if any(len(column) != len(self.ids) for column in columns):
            raise ValueError("the catalogue's columns do not match")
        return self


class ObservationRecord(Settings):
    mjd: Date
    source_id: SourceId
    normal: Literal[1, -1]
    """1 for the normal about which spacecraft 1, 2, 3 run anticlockwise."""


class PhaseRecord(Settings):
    name: str
    start_mjd: Date
    end_mjd: Date


class MissionRecord(Settings):
    scenario: Scenario
    catalogue_digest: str = Field(min_length=1, max_length=64)
    sources: SourcesRecord | None
    trajectories: list[TrajectoryRecord] = Field(min_length=3, max_length=3)
    observations: list[ObservationRecord] = Field(max_length=MAX_OBSERVATIONS)
    phases: list[PhaseRecord] = Field(max_length=1000)
    method: str = Field(max_length=20_000)

    @model_validator(mode="after")
    def _in_time_order(self) -> Self:
        dates = [item.mjd for item in self.observations]
        if dates != sorted(dates):
            raise ValueError("observations are out of order")
        return self
