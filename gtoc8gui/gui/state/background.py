"""Work kept off the window's thread: short work on a thread, long work in a process."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Qt, Signal

from gtoc8gui.core.result import BestSoFar, Preview, Progress
from gtoc8gui.jobs.worker import (
    Cancelled,
    Failed,
    Finished,
    Outcome,
    ResidentWorker,
    Worker,
    explain,
)


@dataclass(frozen=True, eq=False)
class _Errand:
    work: Callable[[], Any]
    done: Callable[[Any], None]
    failed: Callable[[str], None]


class Lane(QObject):
    """One piece of work at a time on a thread. Of those that wait, only the newest is done."""

    busy_changed = Signal()
    _returned = Signal(object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread: threading.Thread | None = None
        self._wanted: _Errand | None = None
        self._waiting: _Errand | None = None
        self._closed = False
        self._returned.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._thread is not None and not self._closed

    def submit(
        self, work: Callable[[], Any], done: Callable[[Any], None], failed: Callable[[str], None]
    ) -> None:
        """`done` gets the value, or `failed` the reason, on the window's thread."""
        self._waiting = _Errand(work, done, failed)
        self._start_next()

    def drop(self) -> None:
        """Forget all work submitted so far."""
        self._wanted = self._waiting = None

    def close(self) -> None:
        """A thread cannot be stopped, so one that takes long is left to end with the program."""
        waited, self._closed = self._closed, True
        self.drop()
        if self._thread and not waited:
            self._thread.join(timeout=1)

    def _start_next(self) -> None:
        if self._waiting and not (self._thread or self._closed):
            self._wanted, self._waiting = self._waiting, None
            self._thread = threading.Thread(
                target=self._perform, args=(self._wanted,), name="gtoc8-lane", daemon=True
            )
            self._thread.start()
            self.busy_changed.emit()

    def _perform(self, errand: _Errand) -> None:
        try:
            outcome: Outcome = Finished(errand.work())
        except Exception as error:
            outcome = Failed(explain(error))
        if not self._closed:
            self._returned.emit(errand, outcome)

    def _deliver(self, errand: _Errand, outcome: Finished | Failed) -> None:
        wanted = errand is self._wanted
        self._thread = None
        self._start_next()
        if wanted and isinstance(outcome, Finished):
            errand.done(outcome.value)
        elif wanted and isinstance(outcome, Failed):
            errand.failed(outcome.reason)
        self.busy_changed.emit()


class Job(QObject):
    """A worker process whose events arrive as signals. It runs one task at a time."""

    changed = Signal()
    found = Signal(object)
    previewed = Signal(object)
    finished = Signal(object)
    failed = Signal(str)
    cancelled = Signal()
    _arrived = Signal(int, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.worker: Worker | None = None
        self.progress = Progress("", 0.0)
        self._serial = 0
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self.worker is not None

    def start(self, stage: str, task: Callable[..., Any], *arguments: Any) -> None:
        """`stage` is shown until the task reports one of its own."""
        self.close()
        serial = self._serial
        self.progress = Progress(stage, 0.0)
        self.worker = Worker(task, arguments, lambda event: self._arrived.emit(serial, event))
        self.changed.emit()

    def cancel(self) -> None:
        if self.worker:
            self.worker.cancel()
            self.progress = Progress("Stopping", self.progress.fraction)
            self.changed.emit()

    def close(self) -> None:
        """Stop at once, with no outcome."""
        self._serial += 1
        if self.worker:
            self.worker.close()
            self.worker = None
            self.changed.emit()

    def _deliver(self, serial: int, event: object) -> None:
        if serial != self._serial:
            return
        if isinstance(event, Outcome):
            self.worker = None
        match event:
            case Progress():
                self.progress = event
            case BestSoFar(mission):
                self.found.emit(mission)
            case Preview(work):
                self.previewed.emit(work)
            case Finished(value):
                self.finished.emit(value)
            case Failed(reason):
                self.failed.emit(reason)
            case Cancelled():
                self.cancelled.emit()
        self.changed.emit()


class ResidentJob(Job):
    """A job whose process is started ahead of its tasks, and kept between them."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._resident: ResidentWorker | None = None

    def warm_up(self, task: Callable[..., Any], *arguments: Any) -> None:
        """Have a process ready. If it is a new one, it does this task first, unheard."""
        if not (self._resident and self._resident.usable):
            self.close()
            serial = self._serial
            self._resident = ResidentWorker(
                task, arguments, lambda event: self._arrived.emit(serial, event)
            )

    def start(self, stage: str, task: Callable[..., Any], *arguments: Any) -> None:
        """Only while it is not busy, and after `warm_up`."""
        assert self._resident is not None and not self.busy
        self.progress, self.worker = Progress(stage, 0.0), self._resident
        self._resident.give(task, arguments)
        self.changed.emit()

    def close(self) -> None:
        resident, self._resident = self._resident, None
        super().close()
        if resident:
            resident.close()
