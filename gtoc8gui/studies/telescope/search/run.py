"""One search in progress: what a strategy is given, and where it hands in missions."""

import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.result import (
    Alternative,
    Chart,
    DesignResult,
    Progress,
    trade_off_front,
)
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes
from gtoc8gui.studies.telescope.verify.judge import verify_mission

Listener = Callable[[Progress | Mission], None]
"""Told of progress, and of each verified mission that is the best so far."""

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

BEST_KEPT = 8


class Run:
    """Results must not depend on `workers` or on the clock, so offer missions in a fixed order."""

    def __init__(
        self,
        scenario: Scenario,
        catalogue: Catalogue,
        workers: int = 1,
        listener: Listener | None = None,
    ) -> None:
        self.scenario, self.rules, self.catalogue = scenario, scenario.rules, catalogue
        self.wishes = SkyWishes(scenario.sky, catalogue)
        self.workers = workers
        self.progress_span = (0.0, 1.0)
        """The part of the whole search that `report` fractions refer to."""
        self._listener = listener or (lambda event: None)
        self._lock = threading.Lock()
        self._stopping = threading.Event()
        self._fraction = 0.0
        self._found: list[Alternative] = []
        self._charts: list[Chart] = []
        self._complaint = ""

    def by_effort(self, quick: Item, standard: Item, thorough: Item) -> Item:
        choices = {"quick": quick, "standard": standard, "thorough": thorough}
        return choices[self.scenario.search.effort]

    def random(self, *stream: int) -> np.random.Generator:
        """A generator fixed by the seed and `stream`; give each parallel task its own."""
        return np.random.default_rng([self.scenario.search.seed, *stream])

    def report(self, stage: str, fraction: float = 0.0) -> None:
        """Tell the user; the fraction never goes back. An interrupted search stops here."""
        self.check_stop()
        start, end = self.progress_span
        with self._lock:
            self._fraction = max(self._fraction, start + (end - start) * min(fraction, 1.0))
            self._listener(Progress(stage, self._fraction))

    def watcher(self, stage: str, start: float, end: float) -> Callable[[float, object], None]:
        """For the optimiser: reports its steps as progress between two fractions."""
        return lambda share, _: self.report(stage, start + (end - start) * share)

    def check_stop(self) -> None:
        if self._stopping.is_set():
            raise KeyboardInterrupt

    def map(self, task: Callable[[Item], Outcome], items: Iterable[Item]) -> list[Outcome]:
        """Outcomes in order, computed on `workers` threads. Kernels and the solver free the GIL."""
        outcomes: list[Outcome] = []
        self.each(task, items, outcomes.append)
        return outcomes

    def each(
        self,
        task: Callable[[Item], Outcome],
        items: Iterable[Item],
        take: Callable[[Outcome], object],
    ) -> None:
        """As `map`, but `take` gets each outcome as soon as it and all before it are there."""
        pool = ThreadPoolExecutor(self.workers)
        try:
            for outcome in (map if self.workers == 1 else pool.map)(task, items):
                take(outcome)
        except KeyboardInterrupt:
            self._stopping.set()
            raise
        finally:
            pool.shutdown(wait=not self._stopping.is_set(), cancel_futures=True)

    def mission(
        self,
        trajectories: Iterable[Trajectory],
        observations: Iterable[Observation],
        phases: Iterable[Phase] = (),
        method: str = "",
    ) -> Mission:
        ordered = tuple(sorted(observations))
        return Mission(
            self.scenario, self.catalogue, tuple(trajectories), ordered, tuple(phases), method
        )

    def objection(self, mission: Mission) -> str:
        """Why a mission cannot be handed to the user, or "" if it can."""
        if not mission.observations:
            return "it makes no observation"
        if complaint := self.wishes.complaint(mission):
            return complaint
        breaches = verify_mission(mission).breaches
        return str(breaches[0]) if breaches else ""

    def offer(self, mission: Mission, label: str) -> bool:
        """Keep a mission if it is valid and obeys the scenario; say whether it was kept."""
        if objection := self.objection(mission):
            self._complaint = objection
            return False
        best = self.best
        self._found.append(Alternative(label, mission))
        if best is None or mission.score_km > best.score_km:
            with self._lock:
                self._listener(mission)
        return True

    def chart(self, chart: Chart) -> None:
        self._charts.append(chart)

    @property
    def best(self) -> Mission | None:
        missions = (item.mission for item in self._found)
        return max(missions, key=lambda mission: mission.score_km, default=None)

    def result(self) -> DesignResult:
        if not self._found:
            reason = f"; the last candidate failed: {self._complaint}" if self._complaint else ""
            raise InfeasibleError(f"no valid mission was found{reason}")
        ranked = tuple(sorted(self._found, key=lambda item: -item.mission.score_km))
        front = trade_off_front(ranked)
        kept = tuple(
            item for place, item in enumerate(ranked) if place < BEST_KEPT or item in front
        )
        return DesignResult(ranked[0].mission, kept, tuple(self._charts))
