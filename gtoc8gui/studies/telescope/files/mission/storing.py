"""The telescope's mission file: a JSON record, and the three spacecraft's controls and anchors."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.envelope import Envelope, damage_reported, first_problem
from gtoc8gui.files.text import read_bytes
from gtoc8gui.studies.telescope.files.catalogue.stand_in import stand_in_catalogue
from gtoc8gui.studies.telescope.files.catalogue.store import CatalogueChoice, official_catalogue
from gtoc8gui.studies.telescope.files.mission.migration import facing_the_sources, meeting_the_moon
from gtoc8gui.studies.telescope.files.mission.schema import (
    FIRST_MJD,
    LAST_MJD,
    MissionRecord,
    TrajectoryRecord,
)
from gtoc8gui.studies.telescope.model.catalogue import OFFICIAL_DIGEST, Catalogue, practice_sky
from gtoc8gui.studies.telescope.model.mission import Mission, Phase, corners_km
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.trajectory import Jump, Trajectory
from gtoc8gui.studies.telescope.verify.size import MAX_LINES, MAX_SPAN_DAYS, estimated_lines

ENVELOPE = Envelope("mission", 2)

_NODES_BETWEEN_ANCHORS = 64
"""A few revolutions of a spiral. With one at each flyby too, they add a tenth to a file."""


def read_mission(path: Path, catalogue: CatalogueChoice = None) -> Mission:
    """`catalogue` is one more place to look for the official one; without it, a stand-in serves."""
    return parse_mission(read_bytes(path, ENVELOPE.max_bytes), path, catalogue)


def mission_bytes(mission: Mission) -> bytes:
    """The same bytes for the same mission."""
    try:
        record = MissionRecord.model_validate(_record(mission)).model_dump(mode="json")
    except ValidationError as error:
        raise InputError(f"the mission cannot be saved: {first_problem(error)}") from None
    return ENVELOPE.pack(record, b"".join(map(_pack_flight, mission.trajectories)))


def parse_mission(
    content: bytes,
    path: Path | str,
    catalogue: CatalogueChoice = None,
    kind: type[Trajectory] = Trajectory,
) -> Mission:
    version, header, flights = ENVELOPE.unpack(content, path)
    with damage_reported(path):
        record = MissionRecord.model_validate(header)
        trajectories = _trajectories(record.trajectories, flights, record.scenario.rules, kind)
    if version == 1:
        trajectories = tuple(map(meeting_the_moon, trajectories))
    mission = Mission(
        record.scenario,
        _catalogue(record, trajectories, catalogue),
        trajectories,
        tuple(Observation(item.mjd, item.source_id) for item in record.observations),
        tuple(Phase(**phase.model_dump()) for phase in record.phases),
        record.method,
    )
    return facing_the_sources(mission) if version == 1 else mission


def _record(mission: Mission) -> dict[str, Any]:
    catalogue = mission.catalogue
    sources = None
    if catalogue.kind == "custom":
        sources = {key: getattr(catalogue, key).tolist() for key in ("ids", "ra_deg", "dec_deg")}
        sources["names"] = catalogue.names
    return {
        "scenario": mission.scenario,
        "catalogue_digest": catalogue.digest,
        "sources": sources,
        "trajectories": [
            {
                "nodes": len(trajectory.epochs_mjd),
                "start_state": trajectory.start_state.tolist(),
                "jumps": [
                    {"kind": jump.kind, "node": int(jump.node), "vector": jump.vector.tolist()}
                    for jump in trajectory.jumps
                ],
                "anchors": _anchored_nodes(trajectory),
            }
            for trajectory in mission.trajectories
        ],
        "observations": [
            {
                "mjd": item.mjd,
                "source_id": int(item.source_id),
                "normal": -1 if triangle.normals(item.corners_km) @ item.direction < 0 else 1,
            }
            for item in mission.scored
        ],
        "phases": [asdict(phase) for phase in mission.phases],
        "method": mission.method,
    }


def _anchored_nodes(trajectory: Trajectory) -> list[int]:
    regular = range(0, len(trajectory.epochs_mjd), _NODES_BETWEEN_ANCHORS)
    flybys = (int(jump.node) for jump in trajectory.jumps if jump.kind == "flyby")
    return sorted({*regular, *flybys, *trajectory.anchors} - {0})


def _pack_flight(trajectory: Trajectory) -> bytes:
    anchors = trajectory.arriving_states[_anchored_nodes(trajectory), :6]
    return _pack_controls(trajectory) + anchors.astype("<f8").tobytes()


def _pack_controls(trajectory: Trajectory) -> bytes:
    """Differences of the numbers' bit patterns, a byte plane at a time: exact, and compressible."""
    numbers = np.concatenate([trajectory.epochs_mjd, trajectory.thrusts_n.T.ravel()])
    steps = np.diff(numbers.astype("<f8").view("<i8"), prepend=0).astype("<i8")
    return steps.view(np.uint8).reshape(-1, 8).T.tobytes()


def _unpack_controls(packed: bytes, nodes: int) -> tuple[Array, Array]:
    planes = np.frombuffer(packed, np.uint8).reshape(8, -1)
    numbers = np.cumsum(planes.T.copy().view("<i8").ravel()).view(np.float64)
    return numbers[:nodes], numbers[nodes:].reshape(3, -1).T.copy()


def _trajectories(
    records: list[TrajectoryRecord], flights: bytes, rules: Rules, kind: type[Trajectory]
) -> tuple[Trajectory, ...]:
    ends = np.cumsum([0] + [8 * (4 * x.nodes - 3 + 6 * len(x.anchors)) for x in records])
    if ends[-1] != len(flights):
        raise ValueError("the controls have the wrong length")
    return tuple(
        _trajectory(record, flights[start:end], rules, kind)
        for record, start, end in zip(records, ends[:-1], ends[1:], strict=True)
    )


def _trajectory(
    record: TrajectoryRecord, packed: bytes, rules: Rules, kind: type[Trajectory]
) -> Trajectory:
    control_bytes = 8 * (4 * record.nodes - 3)
    epochs, thrusts = _unpack_controls(packed[:control_bytes], record.nodes)
    dated = ((epochs >= FIRST_MJD) & (epochs <= LAST_MJD)).all()
    if not (dated and (np.diff(epochs) > 0).all() and np.isfinite(thrusts).all()):
        raise ValueError("a date is out of order or a thrust is not finite")
    jumps = tuple(Jump(jump.kind, jump.node, np.array(jump.vector)) for jump in record.jumps)
    states = np.frombuffer(packed[control_bytes:], "<f8").reshape(-1, 6)
    anchors = dict(zip(record.anchors, states, strict=True))
    trajectory = kind(rules, np.array(record.start_state), epochs, thrusts, jumps, anchors)
    if epochs[-1] - epochs[0] > MAX_SPAN_DAYS or estimated_lines(trajectory) > MAX_LINES:
        raise ValueError(f"a flight passes {MAX_SPAN_DAYS:,.0f} days or {MAX_LINES:,} lines")
    return trajectory


def _catalogue(
    record: MissionRecord, trajectories: tuple[Trajectory, ...], choice: CatalogueChoice
) -> Catalogue:
    if sources := record.sources:
        angles = np.array(sources.ra_deg), np.array(sources.dec_deg)
        return Catalogue(np.array(sources.ids, dtype=np.int64), *angles, tuple(sources.names))
    if record.catalogue_digest == practice_sky().digest:
        return practice_sky()
    if record.catalogue_digest == OFFICIAL_DIGEST and (official := official_catalogue(choice)):
        return official
    seen = record.observations
    normals = triangle.normals(corners_km(trajectories, np.array([item.mjd for item in seen])))
    directions = normals * np.array([item.normal for item in seen])[:, None]
    return stand_in_catalogue(
        [item.source_id for item in seen], directions, record.catalogue_digest
    )
