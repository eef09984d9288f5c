"""The mission file: a line with the version, then an xz stream of a JSON line and the controls."""

import json
import lzma
import re
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from gtoc8gui.astro import triangle
from gtoc8gui.astro.jit import Array
from gtoc8gui.core.errors import InputError
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.text import MEGABYTE, check_size, read_bytes
from gtoc8gui.studies.telescope.files.catalogue.stand_in import stand_in_catalogue
from gtoc8gui.studies.telescope.files.catalogue.store import CatalogueChoice, official_catalogue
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

MAGIC, VERSION = b"gtoc8 mission ", 1
MISSION_NAME = "mission.gtoc8"
MAX_BYTES = MAX_UNPACKED_BYTES = 32 * MEGABYTE
MAX_VALUES = 1_500_000

# A dictionary long enough to notice that three spacecraft fly the same spiral.
_FILTERS = [{"id": lzma.FILTER_LZMA2, "preset": 1, "dict_size": 4 * MEGABYTE}]


def write_mission(mission: Mission, path: Path) -> None:
    save_file(path, mission_bytes(mission))


def read_mission(path: Path, catalogue: CatalogueChoice = None) -> Mission:
    """`catalogue` is one more place to look for the official one; without it, a stand-in serves."""
    return parse_mission(read_bytes(path, MAX_BYTES), path, catalogue)


def mission_bytes(mission: Mission) -> bytes:
    """The same bytes for the same mission."""
    try:
        record = MissionRecord.model_validate(_record(mission)).model_dump(mode="json")
    except ValidationError as error:
        raise InputError(f"the mission cannot be saved: {_first_problem(error)}") from None
    header = json.dumps(record, sort_keys=True, separators=(",", ":")).encode()
    payload = b"".join([header, b"\n", *map(_pack_controls, mission.trajectories)])
    check_size(len(payload) + 1, MAX_UNPACKED_BYTES, "the mission, unpacked")
    _check_values(header, "the mission")
    return b"%b%d\n" % (MAGIC, VERSION) + lzma.compress(payload, filters=_FILTERS)


def parse_mission(content: bytes, path: Path | str, catalogue: CatalogueChoice = None) -> Mission:
    header, _, controls = _unpack(content, path).partition(b"\n")
    _check_values(header, path)
    try:
        record = MissionRecord.model_validate(json.loads(header))
        trajectories = _trajectories(record.trajectories, controls, record.scenario.rules)
    except (ValueError, RecursionError) as error:
        cause = _first_problem(error) if isinstance(error, ValidationError) else error
        raise InputError(f"the mission file is damaged: {cause}", path) from None
    return Mission(
        record.scenario,
        _catalogue(record, trajectories, catalogue),
        trajectories,
        tuple(Observation(item.mjd, item.source_id) for item in record.observations),
        tuple(Phase(**phase.model_dump()) for phase in record.phases),
        record.method,
    )


def _check_values(header: bytes, path: Path | str) -> None:
    if header.count(b",") > MAX_VALUES:
        raise InputError(f"its record has more than the limit of {MAX_VALUES:,} values", path)


def _first_problem(error: ValidationError) -> str:
    problem = error.errors()[0]
    return f"{'.'.join(map(str, problem['loc']))[:100]}: {problem['msg']}".lstrip(": ")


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


def _pack_controls(trajectory: Trajectory) -> bytes:
    """Differences of the numbers' bit patterns, a byte plane at a time: exact, and compressible."""
    numbers = np.concatenate([trajectory.epochs_mjd, trajectory.thrusts_n.T.ravel()])
    steps = np.diff(numbers.astype("<f8").view("<i8"), prepend=0).astype("<i8")
    return steps.view(np.uint8).reshape(-1, 8).T.tobytes()


def _unpack_controls(packed: bytes, nodes: int) -> tuple[Array, Array]:
    planes = np.frombuffer(packed, np.uint8).reshape(8, -1)
    numbers = np.cumsum(planes.T.copy().view("<i8").ravel()).view(np.float64)
    return numbers[:nodes], numbers[nodes:].reshape(3, -1).T.copy()


def _unpack(content: bytes, path: Path | str) -> bytes:
    match = re.match(MAGIC + rb"([1-9]\d{0,8})\n", content)
    if not match:
        raise InputError("is not a gtoc8 mission file, or its start is damaged", path)
    if int(match[1]) > VERSION:
        cause = f"was saved by a newer gtoc8 (format {int(match[1])}; this one reads {VERSION})"
        raise InputError(f"{cause}; update gtoc8 to open it", path)
    unpacker = lzma.LZMADecompressor(lzma.FORMAT_XZ, memlimit=MAX_UNPACKED_BYTES)
    try:
        payload = unpacker.decompress(content[match.end() :], MAX_UNPACKED_BYTES)
    except lzma.LZMAError:
        raise InputError("the mission file is damaged: its checksum fails", path) from None
    if len(payload) == MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks past the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB", path)
    if not unpacker.eof:
        raise InputError("the mission file is damaged: it is cut short", path)
    return payload


def _trajectories(
    records: list[TrajectoryRecord], controls: bytes, rules: Rules
) -> tuple[Trajectory, ...]:
    ends = np.cumsum([0] + [8 * (4 * record.nodes - 3) for record in records])
    if ends[-1] != len(controls):
        raise ValueError("the controls have the wrong length")
    trajectories = []
    for record, start, end in zip(records, ends[:-1], ends[1:], strict=True):
        epochs, thrusts = _unpack_controls(controls[start:end], record.nodes)
        dated = ((epochs >= FIRST_MJD) & (epochs <= LAST_MJD)).all()
        if not (dated and (np.diff(epochs) > 0).all() and np.isfinite(thrusts).all()):
            raise ValueError("a date is out of order or a thrust is not finite")
        jumps = tuple(Jump(jump.kind, jump.node, np.array(jump.vector)) for jump in record.jumps)
        trajectory = Trajectory(rules, np.array(record.start_state), epochs, thrusts, jumps)
        if epochs[-1] - epochs[0] > MAX_SPAN_DAYS or estimated_lines(trajectory) > MAX_LINES:
            raise ValueError(f"a flight passes {MAX_SPAN_DAYS:,.0f} days or {MAX_LINES:,} lines")
        trajectories.append(trajectory)
    return tuple(trajectories)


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
