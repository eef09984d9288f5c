"""The mission file, `gtoc8 transfer 1`: an envelope with one JSON record and no attachment."""

import os
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Self

from pydantic import Field, model_validator

from gtoc8gui.core.bodies import Body, BodySystem
from gtoc8gui.core.settings import Settings
from gtoc8gui.files.envelope import Envelope, damage_reported
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.summary import spk_name

ENVELOPE = Envelope("transfer", 1)
MOST_EVENTS = 1000

_Name = Annotated[str, Field(min_length=1, max_length=200)]
_Size = Annotated[float, Field(ge=0, le=1e15)]
_Events = Annotated[tuple[Event, ...], Field(min_length=2, max_length=MOST_EVENTS)]


class _BodyRecord(Settings):
    name: _Name
    mu_km3_s2: _Size
    radius_km: _Size
    min_altitude_km: _Size


class _Record(Settings):
    scenario: TransferScenario
    frame: _Name
    centre: _BodyRecord
    bodies: tuple[_BodyRecord, ...]
    events: _Events
    front: tuple[_Events, ...]

    @property
    def constants(self) -> BodySystem:
        return BodySystem(Body(**dict(self.centre)), tuple(Body(**dict(x)) for x in self.bodies))

    @model_validator(mode="after")
    def _can_be_drawn(self) -> Self:
        """Whether it can be flown is for the verifier to say."""
        names = set(self.constants.names)
        for events in (self.events, *self.front):
            if any(before.mjd >= after.mjd for before, after in pairwise(events)):
                raise ValueError("the events are not in order of date")
            for event in events:
                at_body = event.body in names and event.body_velocity_km_s is not None
                in_space = event.body is None and event.body_velocity_km_s is None
                if not (in_space if event.kind == "burn" else at_body):
                    raise ValueError(f"the body of a {event.kind} is wrong or missing")
                if not any(event.position_km):
                    raise ValueError("an event is at the very centre")
        return self


def mission_bytes(mission: TransferMission) -> bytes:
    centre, *bodies = (
        {key: getattr(body, key) for key in _BodyRecord.model_fields}
        for body in (mission.constants.centre, *mission.constants.bodies)
    )
    events, *front = (list(map(vars, x.events)) for x in (mission.itinerary, *mission.front))
    scenario = mission.scenario.model_dump(mode="json", by_alias=True)
    record = {"scenario": scenario, "frame": mission.frame, "centre": centre, "bodies": bodies}
    return ENVELOPE.pack(record | {"events": events, "front": front})


def parse_mission(content: bytes, path: Path | str) -> TransferMission:
    _, table, _ = ENVELOPE.unpack(content, path)
    with damage_reported(path):
        record = _Record.model_validate(table)
    itinerary, front = Itinerary(record.events), tuple(map(Itinerary, record.front))
    mission = TransferMission(record.scenario, record.constants, itinerary, front, record.frame)
    return _with_spk_found(mission, Path(path).absolute().parent)


def _with_spk_found(mission: TransferMission, folder: Path) -> TransferMission:
    """An SPK file that is not where it was may have come along with the mission file."""
    scenario, beside = mission.scenario, folder / spk_name(mission)
    is_file = os.path.isfile  # unlike Path's, it never raises
    if is_file(scenario.system.spk) or not is_file(beside):
        return mission
    system = scenario.system.model_copy(update={"spk": str(beside)})
    return replace(mission, scenario=scenario.model_copy(update={"system": system}))
