"""Many searches, each saved as it ends, and a ranking of their verified results.

A run's file is named after all its inputs, so the folder is the whole state: running the same
campaign again, or a larger one, does only the runs that are missing.
"""

import contextlib
import hashlib
import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, Generic, NamedTuple

from gtoc8gui.core.checks import Judgement
from gtoc8gui.core.errors import InfeasibleError, InputError
from gtoc8gui.core.result import DesignResult, Listener, MissionT, Progress
from gtoc8gui.files.saving import check_writable, save_file
from gtoc8gui.files.spreadsheet import csv_bytes
from gtoc8gui.jobs.pools import Lost, on_cluster, on_this_machine
from gtoc8gui.jobs.versions import RunVersions
from gtoc8gui.search.run import default_workers

MAX_RUNS = 10_000


class RankingColumn(NamedTuple):
    key: str
    """Its name in `ranking.csv`."""
    heading: str
    format: str
    """For the terminal."""
    more_is_better: bool = False


class PlannedRun(NamedTuple):
    label: str
    inputs: tuple[Any, ...]
    """The first arguments of the search; the workers and the listener follow."""


@dataclass(frozen=True)
class CampaignPlan(Generic[MissionT]):
    """All that a campaign knows of a study. `design` and `store` are sent to the workers."""

    runs: Mapping[str, PlannedRun]
    """By the name of their files."""
    design: Callable[..., DesignResult[MissionT]]
    store: Callable[[MissionT], bytes]
    columns: tuple[RankingColumn, ...]
    """The first ranks the runs, and the others break ties."""
    judge: Callable[[Path], tuple[Judgement, tuple[float, ...]]]
    """The verdict on a saved mission, and its figure for each column."""


@dataclass(frozen=True)
class RankedRun:
    """A finished run: a verified mission in the file at `path`, or else a `failure`."""

    label: str
    path: Path | None = None
    figures: tuple[float, ...] = ()
    failure: str = ""
    lost: bool = False
    """It crashed, which says nothing of whether there is a mission."""


@dataclass(frozen=True)
class Standings:
    ranking: tuple[RankedRun, ...]
    """The runs finished so far: best first, and failures last."""
    total: int
    columns: tuple[RankingColumn, ...]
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
    def best(self) -> RankedRun | None:
        return next((record for record in self.ranking if record.path), None)


def check_run_count(count: int) -> None:
    if count > MAX_RUNS:
        raise InputError(f"a campaign has at most {MAX_RUNS:,} runs")


def seeds_from(first: int, count: int) -> list[int]:
    return [seed % 2**31 for seed in range(first, first + count)]


def inputs_digest(*inputs: object) -> str:
    """For a run's name, from plain values."""
    return hashlib.sha256(json.dumps(inputs, sort_keys=True).encode()).hexdigest()[:12]


def run_campaign(
    plan: CampaignPlan[Any],
    folder: Path,
    workers: int | None = None,
    scheduler: str | None = None,
    listener: Callable[[Standings], None] | None = None,
) -> Standings:
    """Run on `workers` local processes, or on the Dask cluster whose `scheduler` is given.

    The listener hears the standings at the start and whenever they change. Ctrl-C (so also
    `Worker.cancel`) stops the runs under way and returns the standings so far.
    """
    check_writable(folder)
    book = _Book(plan, folder, listener or (lambda standings: None))
    with contextlib.suppress(KeyboardInterrupt):
        tasks = {name: (plan.design, *plan.runs[name].inputs) for name in book.resume()}
        perform = partial(_perform, plan.store)
        if scheduler and tasks:
            outcomes = on_cluster(perform, tasks, scheduler, book.wait_for)
        else:
            outcomes = on_this_machine(perform, tasks, workers or default_workers())
        with contextlib.closing(outcomes):
            for name, outcome in outcomes:
                book.enter(name, outcome)
    return book.standings()


def _perform(
    store: Callable[[MissionT], bytes],
    design: Callable[..., DesignResult[MissionT]],
    *inputs: Any,
    listener: Listener,
) -> bytes | str:
    """A mission file's content, or the reason why there is no mission."""
    try:
        result = design(*inputs, 1, listener)
    except (InfeasibleError, InputError) as error:
        return str(error)
    if result.interrupted:
        raise KeyboardInterrupt  # half a search must not be saved as a whole one
    return store(result.mission)


class _Book:
    """The campaign's folder: a file for each finished run under `runs/`, and the two lists."""

    def __init__(
        self,
        plan: CampaignPlan[Any],
        folder: Path,
        listener: Callable[[Standings], None],
    ) -> None:
        self._plan, self._folder, self._listener = plan, folder, listener
        self._records: dict[str, RankedRun] = {}
        self._versions = RunVersions(folder)
        self._version_note = self._writing_note = self._waiting = ""

    def resume(self) -> list[str]:
        """Take in the runs that are already saved, and return the names of the others."""
        for name in self._plan.runs:
            with contextlib.suppress(InputError, OSError, UnicodeError):
                self._records[name] = self._read(name)
        self._version_note = self._versions.note_on(self._records)
        self._announce()
        return [name for name in self._plan.runs if name not in self._records]

    def wait_for(self, reason: str) -> None:
        self._waiting = reason
        self._listener(self.standings())

    def enter(self, name: str, outcome: bytes | str | Lost) -> None:
        label = self._plan.runs[name].label
        if isinstance(outcome, Lost):  # not saved, so it is tried again on resuming
            self._records[name] = RankedRun(label, failure=outcome.reason, lost=True)
        elif isinstance(outcome, str):
            save_file(self._path(name, ".txt"), outcome.encode())
            self._records[name] = RankedRun(label, failure=outcome)
        else:
            save_file(self._path(name, ".gtoc8"), outcome)
            self._records[name] = self._read(name)
        if not isinstance(outcome, Lost):
            self._versions.enter(name)
        self._announce()

    def standings(self) -> Standings:
        records = (self._records[name] for name in self._plan.runs if name in self._records)
        ranking = sorted(records, key=self._place)
        notes = tuple(filter(None, (self._version_note, self._writing_note)))
        return Standings(
            tuple(ranking), len(self._plan.runs), self._plan.columns, notes, self._waiting
        )

    def _place(self, record: RankedRun) -> tuple[float, ...]:
        figures = zip(self._plan.columns, record.figures, strict=False)
        return not record.path, *(-x if column.more_is_better else x for column, x in figures)

    def _path(self, name: str, suffix: str) -> Path:
        return self._folder / "runs" / f"{name}{suffix}"

    def _read(self, name: str) -> RankedRun:
        """What counts is the saved file, verified here, and not what a worker said of it."""
        label, path = self._plan.runs[name].label, self._path(name, ".gtoc8")
        if not path.exists():
            return RankedRun(label, failure=self._path(name, ".txt").read_text("utf-8"))
        verdict, figures = self._plan.judge(path)
        if not verdict.valid:
            return RankedRun(label, failure=f"{verdict.headline}. {verdict.breaches[0]}")
        return RankedRun(label, path, figures)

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
        keys = [column.key for column in self._plan.columns]
        rows = [
            (rank, x.label, *x.figures, f"runs/{x.path.name}", "")
            if x.path
            else ("", x.label, *[""] * len(keys), "", x.failure)
            for rank, x in enumerate(self.standings().ranking, 1)
        ]
        if rows:
            headings = ",".join(["rank", "run", *keys, "file", "failure"])
            save_file(self._folder / "ranking.csv", csv_bytes(headings, rows))
