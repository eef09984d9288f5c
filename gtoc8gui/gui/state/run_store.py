"""Searches on disk, a folder each: `run.json`, and the mission files that it names.

Missions are written first and named after their content, so a kill leaves a whole run behind.
"""

import contextlib
import hashlib
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import platformdirs
from pydantic import BaseModel, ConfigDict, Field

from gtoc8gui.core.errors import InputError
from gtoc8gui.core.result import Alternative, Chart, DesignResult, Series
from gtoc8gui.core.study import Study
from gtoc8gui.files.saving import save_file
from gtoc8gui.files.text import MEGABYTE, read_bytes

_RECORD, _CHARTS = "run.json", "charts.json"
_MAX_BYTES = 64 * MEGABYTE
_FileName = Annotated[str, Field(pattern=r"^[0-9a-f]{16}\.gtoc8$")]
State = Literal["queued", "running", "done", "cancelled", "failed", "cut short"]


class RunRecord(BaseModel):
    """All that the list of runs shows, so that no mission has to be read for it."""

    number: int
    name: str
    phrases: dict[str, str]
    state: State
    reason: str
    seconds: float
    history: list[tuple[float, float]]
    best: float
    mission: _FileName | None = None
    unpolished: _FileName | None = None
    alternatives: list[tuple[str, _FileName]] = []


class _Charts(BaseModel):
    model_config = ConfigDict(ser_json_inf_nan="constants")

    charts: list[tuple[str, str, str, list[tuple[str, list[float], list[float], Any]]]]


def runs_folder() -> Path:
    return platformdirs.user_state_path("gtoc8", appauthor=False) / "runs"


def last_number(root: Path) -> int:
    numbers = (folder.name.partition("-")[0] for folder in root.glob("*/*"))
    return max((int(number) for number in numbers if number.isdecimal()), default=0)


def new_folder(root: Path, study: Study, number: int) -> Path:
    """Two windows may reach the same number."""
    return root / study.name / f"{number}-{uuid.uuid4().hex[:8]}"


def read_records(root: Path, study: Study) -> dict[Path, RunRecord]:
    """A folder with no sound record is passed over, and left as it is."""
    records = {}
    for path in root.glob(f"{study.name}/*/{_RECORD}"):
        with contextlib.suppress(InputError, OSError, ValueError):
            records[path.parent] = RunRecord.model_validate_json(read_bytes(path, _MAX_BYTES))
    return records


def write_run(folder: Path, study: Study, record: RunRecord, result: DesignResult) -> None:
    names: dict[int, str] = {}

    def stored(mission: Any) -> str:
        if id(mission) not in names:
            content = study.store(mission)
            names[id(mission)] = f"{hashlib.sha256(content).hexdigest()[:16]}.gtoc8"
            save_file(folder / names[id(mission)], content)
        return names[id(mission)]

    record.mission = stored(result.mission)
    record.unpolished = None if result.unpolished is None else stored(result.unpolished)
    record.alternatives = [(item.label, stored(item.mission)) for item in result.alternatives]
    charts = [
        (
            chart.title,
            chart.x_label,
            chart.y_label,
            [
                (s.label, np.ravel(s.x).tolist(), np.ravel(s.y).tolist(), s.style)
                for s in chart.series
            ],
        )
        for chart in result.charts
    ]
    save_file(folder / _CHARTS, _Charts(charts=charts).model_dump_json().encode())
    save_file(folder / _RECORD, record.model_dump_json().encode())
    for path in folder.glob("*.gtoc8"):
        if path.name not in names.values():
            path.unlink()


def read_result(folder: Path, load: Callable[[Path], Any]) -> DesignResult:
    record = RunRecord.model_validate_json(read_bytes(folder / _RECORD, _MAX_BYTES))
    names = {record.mission, record.unpolished, *(name for _, name in record.alternatives)}
    missions = {name: load(folder / name) if name else None for name in names}
    charts = _Charts.model_validate_json(read_bytes(folder / _CHARTS, _MAX_BYTES)).charts
    return DesignResult(
        missions[record.mission],
        tuple(Alternative(label, missions[name]) for label, name in record.alternatives),
        tuple(
            Chart(
                title,
                x_label,
                y_label,
                tuple(
                    Series(label, np.array(x), np.array(y), style) for label, x, y, style in rest
                ),
            )
            for title, x_label, y_label, rest in charts
        ),
        missions[record.unpolished],
        interrupted=record.state != "done",
    )
