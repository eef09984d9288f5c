"""What a strategy is given: a run that knows the rules, the sky and the wishes about it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from gtoc8gui.astro.jit import Indices
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar, DesignResult, Listener, Progress
from gtoc8gui.search.run import Run
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.measures import MEASURES
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.preview import MissionPreview
from gtoc8gui.studies.telescope.model.rules import Rules
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
from gtoc8gui.studies.telescope.search.convex.optimiser import OnIterate
from gtoc8gui.studies.telescope.search.convex.previews import preview_of
from gtoc8gui.studies.telescope.search.flyable import under
from gtoc8gui.studies.telescope.search.limits import named
from gtoc8gui.studies.telescope.search.sky_wishes import SkyWishes
from gtoc8gui.studies.telescope.verify.judge import verify_mission


class TelescopeRun(Run[Mission]):
    def __init__(
        self,
        scenario: Scenario,
        catalogue: Catalogue,
        workers: int | None = 1,
        listener: Listener | None = None,
    ) -> None:
        super().__init__(scenario.search, MEASURES, verify_mission, workers, listener)
        self.scenario, self.rules, self.catalogue = scenario, scenario.rules, catalogue
        self.wishes = SkyWishes(scenario.sky, catalogue)

    @contextmanager
    def within(self, rules: Rules) -> Iterator[None]:
        """Plan under tighter `rules`. What is offered is judged and kept under the scenario's."""
        outer, self.rules = self.rules, rules
        try:
            yield
        finally:
            self.rules = outer

    @property
    def launch_rules(self) -> Rules:
        """A spiral can use all the thrust, propellant and room there is."""
        keys = {"max_thrust_n", "min_mass_kg", "max_range_km"}
        limits = self.scenario.rules.model_dump(include=keys)
        return self.rules.model_copy(update=limits)

    def relay(self, label: str) -> Listener:
        """Makes another search the present stage of this one, and takes its better missions."""
        stage = self._stage

        def listen(event: object) -> None:
            if isinstance(event, Progress):
                self._thread.stage = stage
                self.advance(event.fraction)
            elif isinstance(event, BestSoFar) and event.mission.score_km > self.best_km:
                self.offer(replace(event.mission, scenario=self.scenario), label)

        return replace(self._watcher, listen=listen) if self._watcher else listen

    def watching(self, chosen: Indices | None = None) -> OnIterate:
        """For the optimiser: previews its plans, with the `chosen` rows of the catalogue."""
        chosen_ids = () if chosen is None else tuple(self.catalogue.ids[chosen].tolist())
        rules = self.scenario.rules
        return lambda iterate: self.preview(lambda: preview_of(iterate, rules, chosen_ids))

    @property
    def best_km(self) -> float:
        return self.best.score_km if self.best else 0.0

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

    def offer(self, mission: Mission, label: str) -> bool:
        if any(path.rules != self.scenario.rules for path in mission.trajectories):
            paths = tuple(under(self.scenario.rules, path) for path in mission.trajectories)
            mission = replace(mission, trajectories=paths)
        self.preview(lambda: self._if_better(mission))
        return super().offer(mission, label)

    def _if_better(self, mission: Mission) -> MissionPreview | None:
        better = mission.score_km > self.best_km
        return MissionPreview(mission.trajectories, mission.observations) if better else None

    def result(self) -> DesignResult[Mission]:
        try:
            return super().result()
        except InfeasibleError as error:
            limits = named(
                self.rules, "duration_days", "max_thrust_n", "min_mass_kg", "min_height_km"
            )
            raise InfeasibleError(f"with {limits} {error}") from None

    def objection(self, mission: Mission) -> str:
        if not mission.observations:
            return "it makes no observation"
        return self.wishes.complaint(mission) or super().objection(mission)
