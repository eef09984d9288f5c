"""Many searches, each saved as it ends, and a ranking of their verified results.

A run's file is named after its scenario and catalogue, so the folder is the whole state: running
the same campaign again, or a larger one, does only the runs that are missing.
"""

import contextlib
import hashlib
import itertools
import json
import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import DesignResult, Listener, Progress
from gtoc8gui.files.saving import check_writable, save_file
from gtoc8gui.files.spreadsheet import csv_bytes
from gtoc8gui.jobs.pools import Lost, on_cluster, on_this_machine
from gtoc8gui.jobs.versions import RunVersions
from gtoc8gui.search.run import default_workers
from gtoc8gui.studies.telescope.files.mission.storing import mission_bytes, read_mission
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission
from gtoc8gui.studies.telescope.model.scenario import Patch, Scenario, StrategyName
from gtoc8gui.studies.telescope.search.design import design_mission
from gtoc8gui.studies.telescope.verify.judge import verify_mission

MAX_RUNS = 10_000

Design = Callable[[Scenario, Catalogue, int, Listener], DesignResult[Mission]]


@dataclass(frozen=True)
class RunRecord:
    """A finished run: a verified mission in the file at `path`, or else a `failure`."""

    label: str
    path: Path | None = None
    score_km: float = 0.0
    source_count: int = 0
    final_mass_kg: float = 0.0
    failure: str = ""
    lost: bool = False
    """It crashed, which says nothing of whether there is a mission."""


@dataclass(frozen=True)
class Standings:
    ranking: tuple[RunRecord, ...]
    """The runs finished so far: best first, by J and the tie-breakers, and failures last."""
    total: int
    notes: tuple[str, ...] = ()
    """What the user should know: runs of another version, or a file that could not be written."""
    waiting: str = ""
    """Why no run is under way, if none can be."""

    @property
    def progress(self) -> Progress:
        done = len(self.ranking)
        return Progress(self.waiting or f"{done} of {self.total} runs done", done / self.total)

    @property
    def complete(self) -> bool:
        return len(self.ranking) == self.total

    @property
    def best(self) -> RunRecord | None:
        return next((record for record in self.ranking if record.path), None)


def plan_runs(
    scenario: Scenario,
    seed_count: int = 1,
    strategies: Sequence[StrategyName] = (),
    patches: Sequence[Patch] = (),
) -> list[Scenario]:
    """Every combination. Seeds count up from the scenario's; an empty choice keeps its own."""
    if seed_count * max(len(strategies), 1) * max(len(patches), 1) > MAX_RUNS:
        raise InputError(f"a campaign has at most {MAX_RUNS:,} runs")
    search, sky = scenario.search, scenario.sky
    combinations = itertools.product(
        range(search.seed, search.seed + seed_count),
        dict.fromkeys(strategies or [search.strategy]),
        dict.fromkeys(patches) or [sky.patch],
    )
    return [
        scenario.model_copy(
            update={
                "search": search.model_copy(update={"seed": seed % 2**31, "strategy": strategy}),
                "sky": sky.model_copy(update={"patch": patch}),
            }
        )
        for seed, strategy, patch in combinations
    ]


def run_campaign(
    runs: Sequence[Scenario],
    catalogue: Catalogue,
    folder: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    listener: Callable[[Standings], None] | None = None,
    cancel: threading.Event | None = None,
    design: Design = design_mission,
) -> Standings:
    """Run on `workers` local processes, or on the Dask cluster whose `scheduler` is given.

    The listener hears the standings at the start and whenever they change. Setting `cancel`, or
    Ctrl-C (so also `Worker.cancel`), stops the runs under way and returns the standings so far.
    """
    check_writable(folder)
    book = _Book(runs, catalogue, folder, listener or (lambda standings: None))
    cancel = cancel or threading.Event()
    with contextlib.suppress(KeyboardInterrupt):
        tasks = {name: (design, book.runs[name], catalogue) for name in book.resume()}
        if scheduler and tasks:
            outcomes = on_cluster(_perform, tasks, scheduler, cancel, book.wait_for)
        else:
            outcomes = on_this_machine(_perform, tasks, workers or default_workers(), cancel)
        with contextlib.closing(outcomes):
            for name, outcome in outcomes:
                book.enter(name, outcome)
    return book.standings()


def _perform(
    design: Design, scenario: Scenario, catalogue: Catalogue, listener: Listener
) -> bytes | str:
    """A mission file's content, or the reason why there is no mission."""
    try:
        result = design(scenario, catalogue, 1, listener)
    except (InfeasibleError, InputError) as error:
        return str(error)
    if result.interrupted:
        raise KeyboardInterrupt  # half a search must not be saved as a whole one
    return mission_bytes(result.mission)


def _label(scenario: Scenario) -> str:
    label = f"{scenario.search.strategy}, seed {scenario.search.seed}"
    if patch := scenario.sky.patch:
        return f"{label}, patch {patch.ra_deg:g} {patch.dec_deg:+g} ({patch.radius_deg:g} deg)"
    return label


def _name(scenario: Scenario, catalogue: Catalogue) -> str:
    inputs = [scenario.model_dump(mode="json", exclude={"name", "catalogue"}), catalogue.digest]
    digest = hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()
    return f"{scenario.search.strategy}-{scenario.search.seed}-{digest[:12]}"


class _Book:
    """The campaign's folder: a file for each finished run under `runs/`, and the two lists."""

    def __init__(
        self,
        runs: Sequence[Scenario],
        catalogue: Catalogue,
        folder: Path,
        listener: Callable[[Standings], None],
    ) -> None:
        self.runs = {_name(scenario, catalogue): scenario for scenario in runs}
        self._catalogue, self._folder, self._listener = catalogue, folder, listener
        self._records: dict[str, RunRecord] = {}
        self._versions = RunVersions(folder)
        self._version_note = self._writing_note = self._waiting = ""

    def resume(self) -> list[str]:
        """Take in the runs that are already saved, and return the names of the others."""
        for name in self.runs:
            with contextlib.suppress(InputError, OSError, UnicodeError):
                self._records[name] = self._read(name)
        self._version_note = self._versions.note_on(self._records)
        self._announce()
        return [name for name in self.runs if name not in self._records]

    def wait_for(self, reason: str) -> None:
        self._waiting = reason
        self._listener(self.standings())

    def enter(self, name: str, outcome: bytes | str | Lost) -> None:
        label = _label(self.runs[name])
        if isinstance(outcome, Lost):  # not saved, so it is tried again on resuming
            self._records[name] = RunRecord(label, failure=outcome.reason, lost=True)
        elif isinstance(outcome, str):
            save_file(self._path(name, ".txt"), outcome.encode())
            self._records[name] = RunRecord(label, failure=outcome)
        else:
            save_file(self._path(name, ".gtoc8"), outcome)
            self._records[name] = self._read(name)
        if not isinstance(outcome, Lost):
            self._versions.enter(name)
        self._announce()

    def standings(self) -> Standings:
        records = (self._records[name] for name in self.runs if name in self._records)
        ranking = sorted(records, key=lambda x: (-x.score_km, -x.source_count, -x.final_mass_kg))
        notes = tuple(filter(None, (self._version_note, self._writing_note)))
        return Standings(tuple(ranking), len(self.runs), notes, self._waiting)

    def _path(self, name: str, suffix: str) -> Path:
        return self._folder / "runs" / f"{name}{suffix}"

    def _read(self, name: str) -> RunRecord:
        """What counts is the saved file, verified here, and not what a worker said of it."""
        label, path = _label(self.runs[name]), self._path(name, ".gtoc8")
        if not path.exists():
            return RunRecord(label, failure=self._path(name, ".txt").read_text("utf-8"))
        mission = read_run(path, self._catalogue)
        verdict = verify_mission(mission)
        if not verdict.valid:
            return RunRecord(label, failure=f"{verdict.headline}. {verdict.breaches[0]}")
        masses_kg = mission.final_masses_kg
        return RunRecord(label, path, verdict.score_km, mission.source_count, sum(masses_kg))

    def _announce(self) -> None:
        """A list that is open in a spreadsheet is no reason to stop; it is tried again later."""
        self._writing_note = ""
        for save in (self._versions.save, self._save_ranking):
            try:
                save()
            except InputError as error:
                self._writing_note = f"{error}. It is out of date, but every run is saved."
        self._listener(self.standings())

    def _save_ranking(self) -> None:
        rows = [
            (rank, x.label, x.score_km, x.source_count, x.final_mass_kg, f"runs/{x.path.name}", "")
            if x.path
            else ("", x.label, "", "", "", "", x.failure)
            for rank, x in enumerate(self.standings().ranking, 1)
        ]
        if rows:
            headings = "rank,run,score_km,sources,final_mass_kg,file,failure"
            save_file(self._folder / "ranking.csv", csv_bytes(headings, rows))


def read_run(path: Path, catalogue: Catalogue) -> Mission:
    """A run's mission, on the campaign's catalogue even if that is not the usual one."""
    return replace(read_mission(path), catalogue=catalogue)
