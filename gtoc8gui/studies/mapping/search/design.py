"""The paper's three designers in turn: spacecraft, cruise and swarm."""

from functools import partial

from gtoc8gui.core.errors import InfeasibleError
from gtoc8gui.core.result import DesignResult, Listener
from gtoc8gui.studies.mapping.model.mission import MEASURES, MappingCase, MappingMission
from gtoc8gui.studies.mapping.model.optics import optics_of
from gtoc8gui.studies.mapping.model.scenario import MappingScenario
from gtoc8gui.studies.mapping.model.shape import MoonShape
from gtoc8gui.studies.mapping.search.cruise import best_cruise
from gtoc8gui.studies.mapping.search.findings import Findings, SwarmRun
from gtoc8gui.studies.mapping.search.genetic import evolve
from gtoc8gui.studies.mapping.search.set_cover import cover_and_polish
from gtoc8gui.studies.mapping.verify.judge import verify_mission

_STRATEGIES = {"set-cover": cover_and_polish, "genetic": evolve}


def design_mission(
    scenario: MappingScenario,
    shape: MoonShape,
    workers: int | None = None,
    listener: Listener | None = None,
) -> DesignResult[MappingMission]:
    run = SwarmRun(scenario.search, MEASURES, verify_mission, workers, listener)
    return run.perform(partial(_search, scenario, shape, run))


def _search(scenario: MappingScenario, shape: MoonShape, run: SwarmRun) -> None:
    optics = optics_of(scenario, shape)
    if optics.reach_km <= optics.keep_out_km:
        raise InfeasibleError(
            f"the camera's range of {optics.range_km:,.3g} km does not reach the surface from the "
            f"keep-out, {optics.keep_out_km:,.4g} km from the centre; lower limits.keep_out_km, "
            "or raise camera.aperture_cm or camera.resolution_m"
        )
    with run.stage("Choosing the cruise", 0.02):
        cruise = best_cruise(scenario, run.map)
    with run.stage("Designing the swarm", 0.98):
        _STRATEGIES[scenario.search.strategy](Findings(MappingCase(scenario, shape, cruise), run))
