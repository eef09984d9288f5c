"""The mission file, `gtoc8 transfer 1`: a JSON record, and the other routes as arrays."""

import os
from collections.abc import Sequence
from dataclasses import astuple, replace
from itertools import pairwise
from pathlib import Path
from typing import Annotated

from pydantic import Field

from gtoc8gui.core.bodies import Body, BodySystem, PolynomialEphemeris
from gtoc8gui.core.errors import InputError
from gtoc8gui.core.planets import solar_system
from gtoc8gui.core.settings import Settings, with_keys
from gtoc8gui.files.envelope import Envelope, damage_reported, pack_arrays, unpack_arrays
from gtoc8gui.studies.transfer.files.own_system import MOST_COEFFICIENTS, polynomial_ephemeris
from gtoc8gui.studies.transfer.files.route_arrays import (
    routes_as_arrays,
    routes_from_arrays,
)
from gtoc8gui.studies.transfer.files.tour_record import StoredEvents, TourRecord, tour_table
from gtoc8gui.studies.transfer.model.itinerary import Event, Itinerary
from gtoc8gui.studies.transfer.model.mission import TransferMission
from gtoc8gui.studies.transfer.model.scenario import TransferScenario
from gtoc8gui.studies.transfer.model.small_bodies.orbit import SmallBodyOrbit, orbit_of
from gtoc8gui.studies.transfer.model.summary import spk_name
from gtoc8gui.studies.transfer.model.system import elements_epoch_mjd

ENVELOPE = Envelope("transfer", 1)

_Name = Annotated[str, Field(min_length=1, max_length=200)]
_Size = Annotated[float, Field(ge=0, le=1e15)]
_Polynomial = Annotated[tuple[float, ...], Field(min_length=1, max_length=MOST_COEFFICIENTS)]


class _BodyRecord(Settings):
    name: _Name
    mu_km3_s2: _Size
    radius_km: _Size
    min_altitude_km: _Size
    elements: Annotated[tuple[_Polynomial, ...], Field(min_length=6, max_length=6)] | None = None
    """Of a body of the user's own system, in the order of `PolynomialEphemeris`."""
    orbit: SmallBodyOrbit | None = None

    def body(self) -> Body:
        return Body(self.name, self.mu_km3_s2, self.radius_km, self.min_altitude_km, self.orbit)


class _Record(Settings):
    scenario: TransferScenario
    frame: _Name
    centre: _BodyRecord
    bodies: tuple[_BodyRecord, ...]
    events: StoredEvents
    front_routes: Annotated[int, Field(ge=0)]
    """So many of the attached routes are the front. The rest are the shortlist."""
    tour: TourRecord | None = None

    @property
    def constants(self) -> BodySystem:
        centre, epoch_mjd = self.centre.body(), elements_epoch_mjd(self.scenario)
        bodies = (
            replace(x.body(), ephemeris=polynomial_ephemeris(x.elements, epoch_mjd, centre))
            if x.elements
            else x.body()
            for x in self.bodies
        )
        return BodySystem(centre, tuple(bodies))


def _check_drawable(events: Sequence[Event], names: set[str]) -> None:
    """Whether they can be flown is for the verifier to say."""
    if any(before.mjd >= after.mjd for before, after in pairwise(events)):
        raise ValueError("the events are not in order of date")
    if "burn" in (events[0].kind, events[-1].kind) or events[-1].kind == "launch":
        raise ValueError("a route does not lead from one body to another")
    for event in events:
        at_body = event.body in names and event.body_velocity_km_s is not None
        in_space = event.body is None and event.body_velocity_km_s is None
        if not (in_space if event.kind == "burn" else at_body):
            raise ValueError(f"the body of a {event.kind} is wrong or missing")
        if not any(event.position_km):
            raise ValueError("an event is at the very centre")


def _body_table(body: Body) -> dict[str, object]:
    table = {key: value for key, value in vars(body).items() if key in _BodyRecord.model_fields}
    if isinstance(body.ephemeris, PolynomialEphemeris):
        table["elements"] = astuple(body.ephemeris)[:6]
    if orbit := orbit_of(body):
        table["orbit"] = vars(orbit)
    return table


def mission_bytes(mission: TransferMission) -> bytes:
    constants = mission.constants
    record = {
        "scenario": mission.scenario.model_dump(mode="json", by_alias=True),
        "frame": mission.frame,
        "centre": _body_table(constants.centre),
        "bodies": list(map(_body_table, constants.bodies)),
        "events": list(map(vars, mission.events)),
        "front_routes": len(mission.front),
    }
    if mission.tour:
        record["tour"] = tour_table(mission.tour)
    routes = routes_as_arrays((*mission.front, *mission.shortlist), constants.names)
    return ENVELOPE.pack(record, pack_arrays(routes))


def parse_mission(content: bytes, path: Path | str) -> TransferMission:
    _, table, attachment = ENVELOPE.unpack(content, path)
    with damage_reported(path):
        record = _Record.model_validate(table)
        try:
            constants = record.constants
        except InputError as error:
            raise ValueError(error.cause) from None
        itinerary, names = Itinerary(record.events), set(constants.names)
        routes = tuple(routes_from_arrays(unpack_arrays(attachment), constants.names))
        for route in (itinerary, *routes):
            _check_drawable(route.events, names)
        if tour := record.tour.choices() if record.tour else None:
            names = {*solar_system().names, *(body.name for body in tour.bodies)}
            for route in tour.by_count:
                _check_drawable(route.events, names)
    front, shortlist = routes[: record.front_routes], routes[record.front_routes :]
    mission = TransferMission(record.scenario, constants, itinerary, front, record.frame, shortlist)
    return _with_spk_found(replace(mission, tour=tour), Path(path).absolute().parent)


def _with_spk_found(mission: TransferMission, folder: Path) -> TransferMission:
    """An SPK file that is not where it was may have come along with the mission file."""
    scenario, beside = mission.scenario, folder / spk_name(mission)
    is_file = os.path.isfile  # unlike Path's, it never raises
    if is_file(scenario.system.spk) or not is_file(beside):
        return mission
    return replace(mission, scenario=with_keys(scenario, "system", spk=str(beside)))
