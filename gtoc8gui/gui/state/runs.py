"""The one queue of all studies' searches. One runs at a time, and each keeps its best so far.

What a search has found is also written to disk, and is listed again after a restart.
"""

import shutil
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from gtoc8gui.core.result import Alternative, DesignResult
from gtoc8gui.core.study import Study
from gtoc8gui.gui.state import run_store
from gtoc8gui.gui.state.background import Job
from gtoc8gui.gui.state.run_names import Phrases, differences
from gtoc8gui.jobs.worker import explain

STARTING = "Starting"
_NAMED_DIFFERENCES, _NAME_CHARACTERS = 3, 120


@dataclass(eq=False)
class QueuedSearch:
    study: Study
    number: int
    name: str
    task: Callable[..., DesignResult] | None
    """None for a search of an earlier window."""
    arguments: tuple[Any, ...]
    folder: Path
    phrases: Phrases = field(default_factory=dict)
    """Of the scenario, as it stood when this was queued."""
    differences: list[str] = field(default_factory=list)
    """From the study's other runs."""
    state: run_store.State = "queued"
    record: run_store.RunRecord | None = None
    """Of an earlier window's search, whose `result` is read only when it is wanted."""
    fault: str = ""
    """Why that could not be read."""
    reason: str = ""
    """Why it failed."""
    result: DesignResult | None = None
    """While it runs, and if it ends early, the missions that were each the best so far."""
    history: list[tuple[float, float]] = field(default_factory=list)
    """Seconds from the start, and the best's first measure from then on."""
    started_s: float | None = None
    ended_s: float | None = None

    @property
    def title(self) -> str:
        named = ", ".join(self.differences[:_NAMED_DIFFERENCES])[:_NAME_CHARACTERS]
        return f"{self.number}. {f'{named} · ' * bool(named)}{self.name}"

    @property
    def best(self) -> float | None:
        """The first measure of its best mission."""
        if self.result:
            return self.study.measures[0].value(self.result.mission)
        return self.record.best if self.record else None

    def holds(self, mission: Any) -> bool:
        result = self.result
        found = (result.mission, *(x.mission for x in result.alternatives)) if result else ()
        return any(each is mission for each in found)

    @property
    def seconds(self) -> float:
        if self.record:
            return self.record.seconds
        return (self.ended_s or time.monotonic()) - self.started_s if self.started_s else 0.0

    @property
    def open(self) -> bool:
        return self.state in ("queued", "running")


class Runs(QObject):
    changed = Signal()
    ended = Signal(QueuedSearch)
    listed = Signal()
    """There are other results to choose from, or they have other titles."""
    storing_failed = Signal(str)
    opening_wanted = Signal(QueuedSearch)
    """Its best mission should be shown, in its study's workspace."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: list[QueuedSearch] = []
        self._root = run_store.runs_folder()
        self._writer = ThreadPoolExecutor(1, "gtoc8-runs")
        self.job = Job(self)
        self.job.changed.connect(self.changed)
        self.job.found.connect(self._keep)
        self.job.finished.connect(self._finish)
        self.job.failed.connect(self._fail)
        self.job.cancelled.connect(lambda: self._end("cancelled"))

    @property
    def running(self) -> QueuedSearch | None:
        return next((run for run in self.all if run.state == "running"), None)

    def submit(
        self,
        study: Study,
        name: str,
        task: Callable[..., DesignResult],
        arguments: tuple[Any, ...],
        phrases: Phrases,
    ) -> None:
        number = 1 + max([run_store.last_number(self._root), *(run.number for run in self.all)])
        folder = run_store.new_folder(self._root, study, number)
        self.all.append(QueuedSearch(study, number, name, task, arguments, folder, phrases))
        self._rename(study)
        self._start_next()

    def recall(self, study: Study) -> None:
        """List the searches that earlier windows made of a study."""
        for folder, record in run_store.read_records(self._root, study).items():
            run = QueuedSearch(study, record.number, record.name, None, (), folder, record.phrases)
            run.state = "cut short" if record.state == "running" else record.state
            run.record, run.reason, run.history = record, record.reason, record.history
            self.all.append(run)
        self.all.sort(key=lambda run: run.number)
        self._rename(study)

    def forget(self, run: QueuedSearch) -> None:
        """One that has ended. Its missions are deleted."""
        self.all.remove(run)
        self._writer.submit(shutil.rmtree, run.folder, ignore_errors=True)
        self._rename(run.study)

    def close(self) -> None:
        """Waits until all is on the disk."""
        self._writer.shutdown()

    def _rename(self, study: Study) -> None:
        runs = [run for run in self.all if run.study is study]
        for run, words in zip(runs, differences([run.phrases for run in runs]), strict=True):
            run.differences = words
        self.listed.emit()
        self.changed.emit()

    def _store(self, run: QueuedSearch) -> None:
        if (found := run.result) is None or (best := run.best) is None:
            return
        result = replace(found, alternatives=found.alternatives[:1]) if run.open else found
        known = {key: getattr(run, key) for key in ("number", "name", "state", "reason", "seconds")}
        record = run_store.RunRecord(
            **known, phrases=dict(run.phrases), history=list(run.history), best=best
        )

        def write() -> None:
            try:
                if run.result is found:  # or a later one is waiting
                    run_store.write_run(run.folder, run.study, record, result)
            except Exception as error:  # nobody else would hear of it on this thread
                self.storing_failed.emit(f"Search {run.number} is not kept: {explain(error)}")

        self._writer.submit(write)

    def cancel(self, run: QueuedSearch | None = None) -> None:
        """Without a run, the one that is running."""
        if run is None or run is self.running:
            self.job.cancel()
        elif run.state == "queued":
            run.state = "cancelled"
            self.changed.emit()

    def _start_next(self) -> None:
        run = next((run for run in self.all if run.open), None)
        if run and run.task and run.state == "queued":
            run.state, run.started_s = "running", time.monotonic()
            self.job.start(STARTING, run.task, *run.arguments)
        self.changed.emit()

    def _keep(self, mission: Any) -> None:
        run = self.running
        assert run is not None
        earlier = run.result.alternatives if run.result else ()
        found = Alternative(f"Best after {run.seconds:.0f} s", mission)
        run.result = DesignResult(mission, (found, *earlier[:7]), interrupted=True)
        run.history.append((run.seconds, run.study.measures[0].value(mission)))
        self._store(run)

    def _finish(self, result: DesignResult) -> None:
        assert self.running is not None
        self.running.result = result
        self._end("cancelled" if result.interrupted else "done")

    def _fail(self, reason: str) -> None:
        assert self.running is not None
        self.running.reason = reason
        self._end("failed")

    def _end(self, state: Literal["done", "cancelled", "failed"]) -> None:
        run = self.running
        assert run is not None
        run.state, run.ended_s = state, time.monotonic()
        self._store(run)
        self.ended.emit(run)
        self.listed.emit()
        self._start_next()
