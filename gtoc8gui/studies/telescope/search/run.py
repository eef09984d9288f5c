"""What a strategy is given: a run that knows the rules, the sky and the wishes about it."""

from collections.abc import Iterable

from gtoc8gui.core.result import Listener
from gtoc8gui.search.run import Run
from gtoc8gui.studies.telescope.model.catalogue import Catalogue
from gtoc8gui.studies.telescope.model.measures import MEASURES
from gtoc8gui.studies.telescope.model.mission import Mission, Phase
from gtoc8gui.studies.telescope.model.observation import Observation
from gtoc8gui.studies.telescope.model.scenario import Scenario
from gtoc8gui.studies.telescope.model.trajectory import Trajectory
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
        if not mission.observations:
            return "it makes no observation"
        return self.wishes.complaint(mission) or super().objection(mission)
