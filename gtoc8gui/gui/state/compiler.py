"""Compiling in the background, on a first start and after an update."""

from collections import deque
from collections.abc import Iterable
from functools import partial

from PySide6.QtCore import QObject, Signal

from gtoc8gui.astro.jit import interpret_small_calls
from gtoc8gui.core.result import Progress
from gtoc8gui.gui.state import rehearsals
from gtoc8gui.gui.state.background import Job, Lane
from gtoc8gui.gui.state.reading import Studies

_COMPILING = "Compiling for this computer"


class BackgroundCompiler(QObject):
    """Rehearses one study after another in a worker, which gives way to the user's own jobs."""

    changed = Signal()
    main_study_ready = Signal()
    """After `start`, once its kernels can be loaded without compiling them."""

    def __init__(self, parent: QObject, studies: Studies) -> None:
        super().__init__(parent)
        self._studies = studies
        self._waiting: deque[str] = deque()
        self._count, self._reached, self._opening = 0, 0.0, False
        self._others: list[Job] = []
        self.job = Job(self)
        self.job.changed.connect(self._follow)
        self.job.finished.connect(self._end_study)
        self.job.failed.connect(self._end_study)  # its first use will compile, or say what is wrong

    @property
    def progress(self) -> Progress | None:
        """None when there is nothing to compile."""
        if not self._waiting:
            return Progress(f"{_COMPILING}: the first mission", 0.0) if self._opening else None
        what = f"{self._studies[self._waiting[0]].title}, {self.job.progress.stage}"
        what = what if self.job.busy else "paused while your own work runs"
        return Progress(f"{_COMPILING}: {what}", self._reached)

    def note_first_mission(self) -> None:
        """Another process has had to compile for it."""
        self._opening = True
        self._changed()

    def give_way_to(self, jobs: Iterable[Job]) -> None:
        for job in set(jobs) - set(self._others):
            self._others.append(job)
            job.changed.connect(self._take_turn)

    def start(self) -> None:
        look = partial(rehearsals.unrehearsed, self._studies)
        Lane(self).submit(look, self._begin, lambda reason: self._begin([]))

    def close(self) -> None:
        self._waiting.clear()
        self._opening = False
        self.job.close()
        self._changed()

    def _begin(self, names: list[str]) -> None:
        self._waiting, self._count, self._opening = deque(names), len(names), False
        self._take_turn()
        self._changed()
        if next(iter(self._studies)) not in names:
            self.main_study_ready.emit()

    def _take_turn(self) -> None:
        if any(job.busy for job in self._others):
            self.job.close()
        elif self._waiting and not self.job.busy:
            self.job.start("starting", rehearsals.rehearse, self._waiting[0], self._studies)

    def _follow(self) -> None:
        if self.job.busy:
            done = self._count - len(self._waiting) + self.job.progress.fraction
            self._reached = max(self._reached, done / self._count)
        self._changed()

    def _end_study(self) -> None:
        name = self._waiting.popleft()
        self._take_turn()
        if name == next(iter(self._studies)):
            self.main_study_ready.emit()

    def _changed(self) -> None:
        interpret_small_calls(self._opening or bool(self._waiting))  # on the window's thread
        self.changed.emit()
