"""What a strategy has found: the best swarm of each size, scored on the whole mesh and verified."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from gtoc8gui.astro.jit import Mask
from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import BestSoFar, Chart, Series
from gtoc8gui.core.settings import with_keys
from gtoc8gui.search.run import Run
from gtoc8gui.studies.mapping.model.coverage import lit_facets, scored_swarm, sighting_of
from gtoc8gui.studies.mapping.model.mission import (
    MappingCase,
    MappingMission,
    MoonPass,
    Prospects,
    Swarm,
)
from gtoc8gui.studies.mapping.model.summary import front_text, out_of_reach_text
from gtoc8gui.studies.mapping.search.scoring import FacetSample
from gtoc8gui.studies.mapping.verify.judge import GOAL_RULE, verify_mission


class SwarmRun(Run[MappingMission]):
    def renew(self, prospects: Prospects) -> None:
        """Missions that were offered early get all that the search learnt after them."""
        self._found = [
            replace(item, mission=replace(item.mission, prospects=prospects))
            for item in self._found
        ]
        self.best = self.result().mission
        self._listener(BestSoFar(self.best))


class Findings:
    def __init__(self, case: MappingCase, run: SwarmRun) -> None:
        self.case, self.run = case, run
        self.goal_percent = case.scenario.target.coverage_percent
        self.best: dict[int, Swarm] = {}
        """By size."""
        self._objection = "every swarm that was tried breaks a limit"

    @property
    def goal_met(self) -> bool:
        return self.run.best is not None

    def goal_met_by(self, size: int) -> bool:
        return self.run.best is not None and len(self.run.best.passes) <= size

    def scored(self, passes: Sequence[MoonPass]) -> Swarm:
        """On the whole mesh, with the passes in order of time."""
        self.run.map(lambda flown: sighting_of(self.case, flown), passes, share=0.0)
        return scored_swarm(self.case, sorted(passes, key=lambda flown: flown.time_s))

    def hand_in(self, passes: Sequence[MoonPass], label: str) -> None:
        """It is kept if it is the best of its size, and offered if it also meets the goal."""
        mission = MappingMission(self.case, swarm := self.scored(passes))
        rival = self.best.get(len(passes))
        if rival and rival.coverage_percent >= swarm.coverage_percent:
            return
        if faults := [x for x in verify_mission(mission).breaches if x.rule != GOAL_RULE]:
            self._objection = str(faults[0])
        else:
            self.best[len(passes)] = swarm
            self.run.offer(mission, label)

    def conclude(self, sample: FacetSample, ever_mapped: Mask) -> None:
        """`ever_mapped` is what all the passes that were tried map of the sample."""
        if not self.best:
            raise InfeasibleError(f"no swarm was found: {self._objection}")
        front = tuple(self.best[size] for size in sorted(self.best))
        most = max(front, key=lambda swarm: swarm.coverage_percent)
        ever_mapped = ~sample.missed_by([ever_mapped, *map(sample.mapped, most.passes)])
        lit = lit_facets(self.case, sample.rows) | ever_mapped
        prospects = Prospects(front, sample.percent(~lit), sample.percent(lit & ~ever_mapped))
        if not self.goal_met:
            self._fall_short(MappingMission(self.case, most, prospects))
        self.run.renew(prospects)
        sizes, percents = np.array([(len(x.passes), x.coverage_percent) for x in front]).T
        series = Series("Best found", sizes, percents, "both")
        self.run.chart(Chart("Coverage against swarm size", "Spacecraft", "Coverage, %", (series,)))

    def _fall_short(self, best: MappingMission) -> None:
        """Whoever listens is given the best swarm, under a goal that it does meet."""
        assert best.prospects is not None
        scenario, reached = best.scenario, math.floor(10 * best.coverage_percent) / 10
        if reached > 0:
            case = replace(
                self.case, scenario=with_keys(scenario, "target", coverage_percent=reached)
            )
            self.run.offer(replace(best, case=case), "The most that was reached")
        full = len(best.passes) == scenario.limits.max_spacecraft
        raise InfeasibleError(
            f"the goal of {self.goal_percent:g}% was not met; the most found is {reached:g}%, with "
            f"{len(best.passes)} spacecraft ({front_text(best.prospects)}). Of the surface, "
            f"{out_of_reach_text(best.prospects)}. Lower target.coverage_percent, "
            f"{'raise limits.max_spacecraft, ' * full}or change the camera or the season of arrival"
        )
