"""One search in progress: its threads, random streams and progress, and the missions handed in."""

import math
import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Generic, Protocol, TypeVar

import numpy as np

from gtoc8gui.core.checks import Judgement
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import (
    Alternative,
    BestSoFar,
    Chart,
    DesignResult,
    Listener,
    Measure,
    MissionT,
    Preview,
    Progress,
    Watcher,
    trade_off_front,
)
from gtoc8gui.core.settings import Effort
from gtoc8gui.search.conditions import repeatable_and_interruptible

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

BEST_KEPT = 8
_MOST_WORKERS = 8
_WAKE_S = 0.1


def default_workers() -> int:
    return min(os.cpu_count() or 1, _MOST_WORKERS)


def _outcome_of(future: Future[Outcome]) -> Outcome:
    """On Windows, Ctrl-C does not end a wait for a thread; it is noticed only between waits."""
    while not future.done():
        wait([future], _WAKE_S)
    return future.result()


class _EffortAndSeed(Protocol):
    @property
    def effort(self) -> Effort: ...

    @property
    def seed(self) -> int: ...


@dataclass
class _Stage:
    name: str
    parent: "_Stage | None" = None
    share: float = 1.0
    done: float = 0.0

    def advance_to(self, fraction: float) -> None:
        step = max(min(fraction, 1.0) - self.done, 0.0)
        self.done += step
        if self.parent:
            self.parent.advance_to(self.parent.done + step * self.share)


class Run(Generic[MissionT]):
    """Results must not depend on `workers` or on the clock, so offer missions in a fixed order."""

    def __init__(
        self,
        search: _EffortAndSeed,
        measures: Sequence[Measure[MissionT]],
        verify: Callable[[MissionT], Judgement],
        workers: int | None = None,
        listener: Listener | None = None,
    ) -> None:
        self.workers = workers or default_workers()
        self._search, self._measures, self._verify = search, measures, verify
        self._listener = listener or (lambda event: None)
        self._watcher = listener if isinstance(listener, Watcher) else None
        self._previewed_s = -math.inf
        self._previewer: int | None = None
        """The one thread that is watched, so that the picture does not jump between tasks."""
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._whole = _Stage("")
        self._thread = threading.local()
        self._told: Progress | None = None
        self._found: list[Alternative[MissionT]] = []
        self._charts: list[Chart] = []
        self._complaint = ""
        self.best: MissionT | None = None
        self.notes: tuple[str, ...] = ()

    def perform(self, search: Callable[[], object]) -> DesignResult[MissionT]:
        """Call `search`, which offers missions to this run, and rank what it found.

        Ctrl-C marks the result as interrupted; with no mission yet, the interrupt goes on.
        """
        try:
            with repeatable_and_interruptible():
                search()
        except KeyboardInterrupt:
            if self.best is None:
                raise
            return replace(self.result(), interrupted=True)
        return self.result()

    def by_effort(self, quick: Item, standard: Item, thorough: Item) -> Item:
        return {"quick": quick, "standard": standard, "thorough": thorough}[self._search.effort]

    def random(self, *stream: int) -> np.random.Generator:
        """A generator fixed by the seed and `stream`; give each parallel task its own."""
        return np.random.default_rng([self._search.seed, *stream])

    @property
    def _stage(self) -> _Stage:
        return getattr(self._thread, "stage", self._whole)

    @contextmanager
    def _inside(self, stage: _Stage) -> Iterator[None]:
        outer, self._thread.stage = self._stage, stage
        try:
            self.advance(0.0)
            yield
            self.advance(1.0)
        finally:
            self._thread.stage = outer

    @contextmanager
    def stage(self, name: str, share: float = 1.0) -> Iterator[None]:
        """A part of the search that takes about `share` of the time of the stage around it."""
        with self._inside(_Stage(name, self._stage, share)):
            yield

    def advance(self, fraction: float) -> None:
        """Say how much of the present stage is done. An interrupted search stops here."""
        self.check_stop()
        with self._lock:
            self._stage.advance_to(fraction)
            progress = Progress(self._stage.name, self._whole.done)
            if progress.stage and progress != self._told:
                self._told = progress
                self._listener(progress)

    def preview(self, make: Callable[[], object]) -> None:
        """Show a watcher the work that `make` returns, unless that is None.

        It is called only when a preview is due, so it must change nothing that the search uses.
        """
        if self._watcher is None:
            return
        with self._lock:
            self._previewer = self._previewer or threading.get_ident()
            watched = self._previewer == threading.get_ident()
        due = time.monotonic() - self._previewed_s >= self._watcher.gap_s
        if watched and due and (work := make()) is not None:
            self._previewed_s = time.monotonic()
            with self._lock:
                self._watcher.show(Preview(work))

    def _let_others_preview(self) -> None:
        with self._lock:
            if self._previewer == threading.get_ident():
                self._previewer = None

    def check_stop(self) -> None:
        if self._stopping.is_set():
            raise KeyboardInterrupt

    def map(
        self, task: Callable[[Item], Outcome], items: Iterable[Item], share: float | None = None
    ) -> list[Outcome]:
        """Outcomes in order, computed on `workers` threads. Kernels and solvers free the GIL.

        The tasks take equal parts of `share` of the present stage; by default, of all that is left.
        """
        outcomes: list[Outcome] = []
        self.each(task, items, outcomes.append, share)
        return outcomes

    def each(
        self,
        task: Callable[[Item], Outcome],
        items: Iterable[Item],
        take: Callable[[Outcome], object],
        share: float | None = None,
    ) -> None:
        """As `map`, but `take` gets each outcome as soon as it and all before it are there."""
        items, around = list(items), self._stage
        if share is None:
            share = 1 - around.done
        part = share / len(items) if items and around.name else 0.0

        def staged(item: Item) -> Outcome:
            with self._inside(_Stage(around.name, around, part)):
                try:
                    return task(item)
                finally:
                    self._let_others_preview()

        pool = ThreadPoolExecutor(self.workers)
        try:
            if self.workers == 1:
                for item in items:
                    take(staged(item))
            else:
                self._let_others_preview()
                futures = deque(pool.submit(staged, item) for item in items)
                while futures:
                    take(_outcome_of(futures.popleft()))
                    self._let_others_preview()
        except KeyboardInterrupt:
            self._stopping.set()
            raise
        finally:
            pool.shutdown(wait=not self._stopping.is_set(), cancel_futures=True)

    def objection(self, mission: MissionT) -> str:
        """Why a mission cannot be handed to the user, or "" if it can."""
        breaches = self._verify(mission).breaches
        return str(breaches[0]) if breaches else ""

    def offer(self, mission: MissionT, label: str) -> bool:
        """Keep a mission if there is no objection to it; say whether it was kept."""
        return self._keep(mission, label, afresh=False)

    def offer_afresh(self, mission: MissionT, label: str) -> bool:
        """As `offer`, but it takes the place of all that were kept before."""
        return self._keep(mission, label, afresh=True)

    def _keep(self, mission: MissionT, label: str, afresh: bool) -> bool:
        if objection := self.objection(mission):
            self._complaint = objection
            return False
        self._found = [*([] if afresh else self._found), Alternative(label, mission)]
        cost = self._measures[0].cost
        if afresh or self.best is None or cost(mission) < cost(self.best):
            self.best = mission
            with self._lock:
                self._listener(BestSoFar(mission))
        return True

    def chart(self, chart: Chart) -> None:
        self._charts.append(chart)

    def result(self) -> DesignResult[MissionT]:
        if not self._found:
            reason = f"; the last candidate failed: {self._complaint}" if self._complaint else ""
            raise InfeasibleError(f"no valid mission was found{reason}")
        ranked = sorted(self._found, key=lambda item: self._measures[0].cost(item.mission))
        kept = {*ranked[:BEST_KEPT], *trade_off_front(ranked, self._measures)}
        alternatives = tuple(item for item in ranked if item in kept)
        return DesignResult(ranked[0].mission, alternatives, tuple(self._charts), notes=self.notes)
