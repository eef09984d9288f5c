"""The one queue of all studies' searches. One runs at a time, and each keeps its best so far."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Literal

from PySide6.QtCore import QObject, Signal

from gtoc8gui.core.result import Alternative, DesignResult
from gtoc8gui.core.study import Study
from gtoc8gui.gui.state.background import Job

STARTING = "Starting (the first search also compiles)"


@dataclass(eq=False)
class QueuedSearch:
    study: Study
    number: int
    name: str
    task: Callable[..., DesignResult]
    arguments: tuple[Any, ...]
    state: Literal["queued", "running", "done", "cancelled", "failed"] = "queued"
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
        return f"{self.number}. {self.name}"

    @property
    def seconds(self) -> float:
        return (self.ended_s or time.monotonic()) - self.started_s if self.started_s else 0.0

    @property
    def open(self) -> bool:
        return self.state in ("queued", "running")


class Runs(QObject):
    changed = Signal()
    ended = Signal(QueuedSearch)
    opening_wanted = Signal(QueuedSearch)
    """Its best mission should be shown, in its study's workspace."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.all: list[QueuedSearch] = []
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
        self, study: Study, name: str, task: Callable[..., DesignResult], arguments: tuple[Any, ...]
    ) -> None:
        self.all.append(QueuedSearch(study, len(self.all) + 1, name, task, arguments))
        self._start_next()

    def cancel(self, run: QueuedSearch | None = None) -> None:
        """Without a run, the one that is running."""
        if run is None or run is self.running:
            self.job.cancel()
        elif run.state == "queued":
            run.state = "cancelled"
            self.changed.emit()

    def _start_next(self) -> None:
        run = next((run for run in self.all if run.open), None)
        if run and run.state == "queued":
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
        self.ended.emit(run)
        self._start_next()
